"""Copies of a pattern in a product: in all, and at each vertex by its place in the pattern.

    copies of H = Σ_F c_F · ∏ᵢ hom(F, Aᵢ) / automorphisms(H),    over the plus-times semiring

hom(H, K) = ∏ᵢ hom(H, Aᵢ), also with a vertex pinned. A one-to-one map uses no loop, so those that
the product drops need no correction.
"""

from collections import Counter
from functools import reduce
from math import prod

import numpy as np

from graphkron.algebra.factors import exact
from graphkron.algebra.factors.exact import Array
from graphkron.errors import TooLargeError
from graphkron.support.memory import require_memory
from graphkron.support.progress import with_progress
from graphkron.truth.motifs import graphlets, homomorphisms, shapes
from graphkron.truth.motifs.shapes import Shape
from graphkron.truth.structure.factor_graph import FactorGraph
from graphkron.truth.structure.product import Product

_MAX_WALKS = 3 * 10**8
_BLOCK = 1 << 12  # vertices that are looked up at a time


def motif_count(P: Product, H: Shape, induced: bool) -> int:
    P = P.simplified
    for A in P.factors:
        _require_few_classes(A, H)
    terms = _needed(P, shapes.induced(H) if induced else shapes.one_to_one(H))
    maps = sum(
        c * prod(exact.total(exact.multiply(A.twins.m, _pinned(A, F))) for A in P.factors)
        for F, c in with_progress(terms.items(), "counting", "patterns")
    )
    return maps // shapes.automorphisms(H)


class Orbits:
    """The induced copies of each rooted graphlet, as a table of homomorphisms for each factor."""

    def __init__(self, P: Product, size: int) -> None:
        P, orbits = P.simplified, graphlets.orbits(size)
        sums = [_needed(P, shapes.induced(H)) for H in orbits]
        patterns = list(dict.fromkeys(F for terms in sums for F in terms))
        self._coefficients = np.array([[terms.get(F, 0) for terms in sums] for F in patterns])
        self._divisors = np.array(list(map(shapes.automorphisms, orbits)))
        self._classes = [A.twins.of for A in P.factors]
        what = f"the orbits of {sum(P.quotient.sizes):,} vertices of the factors"
        require_memory(24 * len(patterns) * sum(P.quotient.sizes), what, "Take smaller factors.")
        columns = [
            [_pinned(A, F) for A in P.factors]
            for F in with_progress(patterns, "counting", "patterns")
        ]
        bounds = [prod(max(exact.magnitude(x), 1) for x in row) for row in columns]
        # Integers may wrap on the way to a sum that fits. Floats must hold every partial sum.
        sums_bound = (np.array(bounds, object) @ abs(self._coefficients)).max()
        self._dtype: type = np.int64 if max(bounds) < exact.LIMIT else object
        if sums_bound < exact.EXACT_IN_FLOATS:
            self._dtype = float
        self._tables = [
            np.array([x.astype(self._dtype) for x in xs]).T.copy()
            for xs in zip(*columns, strict=True)
        ]

    def at(self, digits: Array) -> Array:
        count, width = digits.shape[1], len(self._divisors)
        what = f"the orbits of {count:,} vertices"
        require_memory(
            (64 if self._dtype is object else 8) * count * width, what, "Take fewer at a time."
        )
        out = np.empty((count, width), object if self._dtype is object else np.int64)
        for t in with_progress(range(0, count, _BLOCK), "looking up", "blocks"):
            rows = zip(self._tables, self._classes, digits[:, t : t + _BLOCK], strict=True)
            maps = reduce(np.multiply, (T[of[i]] for T, of, i in rows))
            if self._dtype is float:
                out[t : t + len(maps)] = maps @ self._coefficients / self._divisors
                continue
            for k, c in enumerate(self._coefficients.T):
                out[t : t + len(maps), k] = maps[:, c != 0] @ c[c != 0] // self._divisors[k]
        return out


def _needed(P: Product, terms: Counter[Shape]) -> dict[Shape, int]:
    """A pattern with a loop has no image unless every factor has a loop."""
    return {
        F: c for F, c in terms.items() if c and (P.dropped_loops or all(u != v for u, v in F.edges))
    }


def _pinned(A: FactorGraph, F: Shape) -> Array:
    if A.loops == A.size:  # then a loop in the pattern asks nothing
        F = shapes.shape(F.size, (e for e in F.edges if e[0] != e[1]), F.rooted)
    if (found := A.homomorphisms.get(F)) is None:
        found = A.homomorphisms[F] = homomorphisms.pinned(F, A.twins)
    return found


def _require_few_classes(A: FactorGraph, H: Shape) -> None:
    walks = np.ones(len(A.twins.m))
    for _ in range(H.size - 3):
        walks = A.twins.Q.spread(walks)
    if H.size > 5 and walks.sum() > _MAX_WALKS:
        raise TooLargeError(
            f"a pattern of {H.size} vertices needs some {walks.sum():.1e} steps or more in a "
            f"factor with {len(walks):,} classes of twins. Take a pattern of five vertices at "
            "most, or factors that are smaller or have many twins, such as stars and bicliques"
        )
