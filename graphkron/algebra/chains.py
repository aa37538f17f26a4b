"""The product of a chain of factors under a mask, without the unmasked product."""

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import add, matmul

import numpy as np

from graphkron.algebra.exact import Array
from graphkron.algebra.factor import Factor
from graphkron.support.progress import progress_bar

BLOCK = 1 << 23  # entries of an intermediate product that are held at a time
HUB_RATIO = 16  # two-step walks for each entry, above which ranking by degree pays


def masked_product(chain: Sequence[Factor], mask: Factor) -> Factor:
    """`chain[0] @ chain[1] @ …` at the entries of `mask`."""
    *front, last = chain
    if not front:
        return last.masked(mask)
    if len(front) == 1:
        return front[0].dot(last, mask)
    work = _row_work(front) * (mask.row_counts() > 0)
    if len(chain) == 3 and work.sum() > HUB_RATIO * sum(X.nvals for X in chain):
        return _ranked(chain[0], chain[1], last, mask)
    return reduce(add, (reduce(matmul, front, E).dot(last, mask) for E in _row_blocks(work)))


def _row_work(chain: Sequence[Factor]) -> Array:
    """A bound on the entries in each row of the chain's product."""
    widest = max(X.shape[1] for X in chain)
    work = np.ones(chain[-1].shape[1])
    for X in reversed(chain):
        work = np.minimum(X.spread(work), widest)
    return work


def _row_blocks(work: Array) -> Iterator[Factor]:
    """Diagonal matrices that select the rows with any work, about `BLOCK` of it each."""
    rows = np.flatnonzero(work)
    blocks = np.split(rows, np.flatnonzero(np.diff(np.cumsum(work[rows]) // BLOCK)) + 1)
    if len(blocks) == 1:
        yield Factor.ones(rows, rows, (len(work), len(work)))
        return
    with progress_bar(len(rows), "multiplying", "rows") as bar:
        for block in blocks:
            yield Factor.ones(block, block, (len(work), len(work)))
            bar.update(len(block))


def _ranked(X: Factor, Y: Factor, Z: Factor, M: Factor) -> Factor:
    """X·Y·Z under M, for work of the sum, over entries, of the smaller end's degree.

    Each summand is a cycle i –X– k –Y– l –Z– j –M– i. It is taken from its corner of the highest
    degree, through lower corners only, so no hub is ever the middle of a two-step walk. Ties go
    by the corner's letter.
    """
    Xt, Yt, Zt, Mt = X.T, Y.T, Z.T, M.T
    i, k, l, j = (
        4 * (P.row_counts() + Q.row_counts()) + letter
        for letter, (P, Q) in enumerate([(X, M), (Xt, Y), (Yt, Z), (Zt, Mt)])
    )
    from_i_or_k = reduce(add, _cycles(X, Y, Z, M, i, k, l, j))
    from_j_or_l = reduce(add, _cycles(Zt, Yt, Xt, Mt, j, l, k, i))
    return from_i_or_k + from_j_or_l.T


def _cycles(
    X: Factor, Y: Factor, Z: Factor, M: Factor, i: Array, k: Array, l: Array, j: Array
) -> Iterator[Factor]:
    """The shares of the cycles whose top corner is i, then k. The arrays hold the ranks."""
    down, lower_mask = _downhill(X, i, k), _downhill(M, i, j)
    for E in _row_blocks(_row_work([down, Y])):
        yield _downhill(E @ down @ Y, i, l).dot(Z, lower_mask)
    down, up = _downhill(Y, k, l), _downhill(X, -i, -k)
    for E in _row_blocks(_row_work([down, Z])):
        yield up.dot(_downhill(E @ down @ Z, k, j), M)


def _downhill(X: Factor, row_rank: Array, col_rank: Array) -> Factor:
    return X.where(lambda rows, cols: row_rank[rows] > col_rank[cols])
