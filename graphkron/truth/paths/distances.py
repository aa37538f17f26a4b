"""Distances in a product, from searches of its factors. The product's loops change none."""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce

import numpy as np

from graphkron.algebra.factors import exact
from graphkron.algebra.factors.exact import Array
from graphkron.truth.counts.clustering import ratios
from graphkron.truth.structure.searches import NEVER, Searches, extended

_CELLS = 1 << 22


def distance(walks: Iterable[Array], p: Array, q: Array) -> Array:
    """min(maxᵢ eᵢ, maxᵢ oᵢ) over each factor's shortest even and odd `walks`, or -1."""
    shortest = reduce(np.maximum, walks).min(0)
    return np.where(p == q, 0, np.where(shortest == NEVER, -1, shortest))


def _level_sizes(reaches: Sequence[Array]) -> Array:
    """How many vertices lie at each distance, a column a source.

    Those within h steps are the ends of the walks of h or of h − 1 steps, and the product's Rₕ is
    the Kronecker product of the factors'. So they number |Rₕ| + |Rₕ₋₁| − |Rₕ ∩ Rₕ₋₁|.
    """
    steps = max(map(len, reaches))
    counts = reduce(exact.multiply, (extended(reach, steps) for reach in reaches))
    R, both = exact.integers(counts, 2 * exact.magnitude(counts)).transpose(1, 0, 2)
    within = R - both
    within[1:] += R[:-1]
    return np.diff(within, axis=0, prepend=0)


def levels(factors: Sequence[Searches], p: Array, widest: int) -> Iterator[Array]:
    """The sizes of the breadth-first levels of the vertices, a block of columns at a time."""
    step = max(1, _CELLS // max(widest, 64))
    for start in range(0, p.shape[1], step):
        reaches = []
        for A, i in zip(factors, p[:, start : start + step], strict=True):
            distinct, which = np.unique(i, return_inverse=True)
            reaches.append(A.reach(distinct)[:, :, which])
        sizes = _level_sizes(reaches)
        sizes[0] = 1  # an isolated vertex too lies at distance 0 from itself
        yield sizes


def eccentricity(sizes: Array) -> Array:
    """The last level that has a vertex. No level before it is empty."""
    return np.count_nonzero(sizes[1:], axis=0)


def closeness(sizes: Array, n: int) -> Array:
    """(r / Σ distances) · (r / (n − 1)), over the r other vertices within reach."""
    sizes = sizes.astype(object)
    r = sizes[1:].sum(0)
    return ratios(r * r, np.arange(len(sizes)).astype(object) @ sizes * (n - 1))


def diameter(pooled_reaches: Sequence[Array]) -> int:
    """The rule of `_level_sizes` holds for all the sources together."""
    return int(eccentricity(_level_sizes(pooled_reaches))[0])
