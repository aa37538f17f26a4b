"""A product's triangles p < q < r, numbered so that any part of them starts at once.

    triangles of K = ⊗ᵢ (the summands of Aᵢ² ∘ Aᵢ),    over the plus-times semiring

A triangle takes a closed triple from each factor. There is a first factor in which p and q differ,
and one in which q and r do. For each choice of those two, the triangles are a product of sets.
"""

from collections.abc import Iterator
from functools import cache
from itertools import product
from math import prod

import numpy as np

from graphkron.algebra.factors import exact, indices
from graphkron.algebra.factors.exact import Array
from graphkron.support.arguments import part_range
from graphkron.truth.motifs import joins
from graphkron.truth.structure.factor_graph import FactorGraph
from graphkron.truth.structure.product import Product

_INSTEAD = "A factor's own triangles have to fit in memory: split it into factors."


def boxes(P: Product) -> list[list[Array]]:
    """Each product of sets that is not empty, as the triples of each factor."""
    P, triples = P.simplified, cache(_triples)
    firsts = range(len(P.sizes)) if P.factors[0].loops else range(1)
    found = []
    for pq, qr in product(firsts, repeat=2):
        box = [
            triples(A, np.sign(f - pq) + 1, np.sign(f - qr) + 1) for f, A in enumerate(P.factors)
        ]
        if all(x.size for x in box):
            found.append(box)
    return found


def _triples(A: FactorGraph, pq: int, qr: int) -> Array:
    """The closed triples (i, j, k), as three rows, in which i stands so to j, and j so to k.

    0 asks that the two be equal, 1 that the first be less, and 2 takes any.
    """
    E = A.pattern
    X = E.where([E.cols == E.rows, E.cols < E.rows, E.cols >= 0][pq])
    Y = E.where([E.rows == E.cols, E.rows < E.cols, E.cols >= 0][qr])
    x, y, _ = joins.triples(X, Y, E, _INSTEAD)
    return np.array([X.cols[x], X.rows[x], Y.cols[y]])


def chunks(P: Product, part: int, parts: int, size: int) -> Iterator[tuple[Array, ...]]:
    sized = [(box, [x.shape[1] for x in box]) for box in P.memoized(boxes)]
    start, stop = part_range(sum(prod(sizes) for _, sizes in sized), part, parts)

    def stream(start: int, stop: int) -> Iterator[tuple[Array, ...]]:
        for box, sizes in sized:
            count = prod(sizes)
            for first in range(max(start, 0), min(stop, count), size):
                steps = np.arange(min(size, min(stop, count) - first))
                digits = indices.split(exact.integers(steps, count) + first, sizes)
                yield tuple(
                    indices.join(
                        [x[corner].take(t) for x, t in zip(box, digits, strict=True)], P.sizes
                    )
                    for corner in range(3)
                )
            start, stop = start - count, stop - count

    return stream(start, stop)
