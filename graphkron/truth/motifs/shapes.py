"""Small patterns, and the sums of homomorphism counts that count their copies.

    one-to-one maps of H = Σ μ(π) · hom(H/π)

This is arithmetic on small patterns. The homomorphisms are counted over plus-times elsewhere.

The sum is over the partitions π of H's vertices, and
μ(π) = ∏ (−1)^(b−1) (b − 1)! over the blocks' sizes b. The induced ones follow by inclusion and
exclusion over the edges that H lacks.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations, permutations
from math import factorial, prod
from typing import NamedTuple

import numpy as np

from graphkron.algebra.factors.exact import Array
from graphkron.errors import TooLargeError
from graphkron.support.progress import with_progress

MAX_VERTICES = 9
_MAX_LACKING = 12  # edges, of a pattern whose induced copies are counted


class Shape(NamedTuple):
    """A pattern with its edges (u ≤ v), loops among them. If `rooted`, vertex 0 is set apart."""

    size: int
    edges: frozenset[tuple[int, int]]
    rooted: bool = False


def shape(size: int, edges: Iterable[tuple[int, int]], rooted: bool = False) -> Shape:
    """The same `Shape` for any numbering of the same pattern."""
    return _least(Shape(size, frozenset((min(e), max(e)) for e in edges), rooted))[0]


def automorphisms(H: Shape) -> int:
    return _least(H)[1]


@cache
def _orders(size: int, rooted: bool) -> Array:
    fixed = (0,) if rooted else ()
    return np.array(
        [fixed + order for order in permutations(range(rooted, size))], np.int8
    ).T.copy()


@cache
def _least(H: Shape) -> tuple[Shape, int]:
    """The numbering whose edges, as bits, make the least number; and how many numberings do."""
    orders = _orders(H.size, H.rooted)
    bit = np.zeros((H.size, H.size), np.int64)
    bit[np.triu_indices(H.size)] = 1 << np.arange(H.size * (H.size + 1) // 2)
    bit |= bit.T
    codes = sum(
        (bit[orders[u], orders[v]] for u, v in H.edges), np.zeros(orders.shape[1], np.int64)
    )
    new = orders[:, codes.argmin()].tolist()
    edges = frozenset((min(new[u], new[v]), max(new[u], new[v])) for u, v in H.edges)
    return H._replace(edges=edges), int((codes == codes.min()).sum())


def _partitions(size: int) -> Iterator[tuple[int, ...]]:
    """Each vertex's block. Vertex 0 is in block 0."""
    if size == 1:
        yield (0,)
        return
    for blocks in _partitions(size - 1):
        yield from ((*blocks, b) for b in range(max(blocks) + 2))


@cache
def one_to_one(H: Shape) -> Counter[Shape]:
    """The coefficient of each homomorphism count. An edge inside a block becomes a loop."""
    terms: Counter[Shape] = Counter()
    for block in _partitions(H.size):
        mu = prod((-1) ** (b - 1) * factorial(b - 1) for b in Counter(block).values())
        terms[shape(max(block) + 1, ((block[u], block[v]) for u, v in H.edges), H.rooted)] += mu
    return terms


@cache
def induced(H: Shape) -> Counter[Shape]:
    lacking = [e for e in combinations(range(H.size), 2) if e not in H.edges]
    if len(lacking) > _MAX_LACKING:
        raise TooLargeError(
            f"this pattern lacks {len(lacking)} edges, and induced copies are counted for those "
            f"that lack {_MAX_LACKING} at most. Leave out induced=True, or take a smaller pattern"
        )
    fuller: Counter[Shape] = Counter()
    for k in with_progress(range(len(lacking) + 1), "expanding", "edges"):
        for added in combinations(lacking, k):
            fuller[shape(H.size, [*H.edges, *added], H.rooted)] += (-1) ** k
    terms: Counter[Shape] = Counter()
    for G, sign in with_progress(fuller.items(), "expanding", "patterns"):
        terms.update({F: sign * mu for F, mu in one_to_one(G).items()})
    return terms
