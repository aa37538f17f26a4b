"""Brandes's dependencies, and betweenness, from the factors, over the plus-times semiring.

A walk of L steps to a vertex at distance L is a shortest path. With σₕ = Kʰ·e the walks from the
source, and ℓ_L the vertices at distance L, the dependencies are

    Σ_L Σ_{0<h<L} σₕ ∘ K^(L−h)·(ℓ_L / σ_L).

All of that is a Kronecker product but ℓ_L: the ends of walks of L steps that are not ends of L − 1
steps, nor of L − 2. By the first factor in which each of the two fails, it is a disjoint union of
k² products. So no term is negative, and sums over whole factors of sources are products too.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import product
from math import prod
from typing import Any

import numpy as np

from graphkron.algebra.factors.exact import Array
from graphkron.algebra.factors.factor import Factor
from graphkron.algebra.values.evaluator import Evaluator
from graphkron.algebra.values.plus_times import FloatTables
from graphkron.algebra.values.tropical import MinMax
from graphkron.errors import TooLargeError
from graphkron.support.memory import available_memory, require_memory
from graphkron.support.progress import with_progress
from graphkron.truth.paths import brandes, directed_dependencies, distances
from graphkron.truth.paths.path_counts import OutOfRange, scaled_walks
from graphkron.truth.structure.blocked_summation import multiplier
from graphkron.truth.structure.factor_graph import FactorGraph
from graphkron.truth.structure.product import Product

IN, OUT, EITHER = range(3)  # a coordinate, against the ends of a shorter walk
_DEEPEST_DIRECTED = 64  # levels, beyond which a directed product is formed if it fits
_CELLS = 1 << 22  # of the matrix that is multiplied at a time
_ROWS = 1 << 10  # of a table that are put together at a time, which the cache holds
_KEPT = 1 << 27  # cells of tables, beyond which each source's are made again at each look-up
_A_CLASS, _AN_ENTRY = 128, 32  # bytes, of a search on the classes
_A_CELL = 24  # bytes, at the peak of making the tables
MAX_STEPS = 1 << 40  # multiplications: some tens of minutes


def dependencies(P: Product, sources: tuple[int, ...]) -> Evaluator:
    P.require_floats("a dependency")
    if P.is_directed:
        return _along_arcs(P, sources)
    P, Q = P.simplified, P.simplified.quotient
    digits = P.digits(P.vertices(list(sources)))
    groups = [[(i[None], np.ones(1)) for i in column] for column in digits.T]
    depth = max((_depth(A, i) for A, i in zip(P.factors, digits, strict=True) if len(i)), default=0)

    def on_classes() -> Evaluator:
        return Q.table(brandes.dependencies(Q, *np.unique(Q.of(digits), return_counts=True)))

    def on_factors() -> Evaluator:
        if len(groups) * _cells(P, depth) <= _KEPT or len(groups) == 1:
            parts = [_tables(P, group, depth) for group in groups]
            return FloatTables(parts[0] if len(parts) == 1 else np.hstack(parts), P.sizes)
        return _SumOverSources(P, [partial(_tables, P, group, depth) for group in groups])

    return _cheaper(
        P,
        "dependencies",
        depth,
        [len(sources)] * len(P.sizes),
        len(sources),
        on_factors,
        on_classes,
    )


def betweenness(P: Product) -> Evaluator:
    P.require_floats("betweenness")
    if P.is_directed:
        _require_formed(P, "betweenness", P.size)
        return P.quotient.table(brandes.dependencies(P.quotient, np.arange(P.size), P.quotient.m))
    P, Q = P.simplified, P.simplified.quotient
    # One search shows half the depth or more, which will do for an estimate.
    depth = max(_depth(A, A.pattern.rows[:1]) for A in P.factors) if P.num_edges else 0

    def on_classes() -> Evaluator:
        return Q.table(brandes.dependencies(Q, np.arange(Q.size), Q.m) / 2)

    def on_factors() -> Evaluator:
        depth = max(_depth(A, A.twins.first) for A in P.factors)
        if not _tables_fit(P, depth):
            raise OutOfRange
        stacked = _tables(P, [(T.first, T.m.astype(float)) for T in Q.twins], depth)
        first, *rest = np.split(stacked, np.cumsum(P.sizes[:-1]))
        # One source stood for its twins, and so did what it gave to each vertex's twins.
        tables = list(map(_mean_over_twins, P.factors, [first / 2, *rest]))
        return FloatTables(np.vstack(tables), P.sizes)

    return _cheaper(P, "betweenness", depth, Q.sizes, Q.size, on_factors, on_classes)


def _along_arcs(P: Product, sources: tuple[int, ...]) -> Evaluator:
    if len(P.sizes) > 1 and P.has_one_directed_factor and sources:
        searches = (P.memoized(distances.search, source).lengths for source in sources)
        depths = [x.extreme(1)[0] + 1 if isinstance(x, MinMax) else P.size for x in searches]
        fits = _A_CLASS * P.size + _AN_ENTRY * P.num_entries < available_memory()
        if max(depths) <= _DEEPEST_DIRECTED or not fits:
            makers = [
                partial(_directed_tables, P, *pair) for pair in zip(sources, depths, strict=True)
            ]
            if len(sources) > 1 and len(sources) * _cells(P, max(depths)) > _KEPT:
                return _SumOverSources(P, makers)
            with suppress(OutOfRange):
                tables = [make() for make in makers]
                return FloatTables(tables[0] if len(tables) == 1 else np.hstack(tables), P.sizes)
    _require_formed(P, "dependencies", len(sources))
    distinct, counts = np.unique(np.array(sources, np.int64), return_counts=True)
    return P.quotient.table(brandes.dependencies(P.quotient, distinct, counts))


def _directed_tables(P: Product, source: int, depth: int) -> Array:
    require_memory(
        8 * _cells(P, depth) // 4,
        f"a table of the dependencies over {depth:,} levels",
        "Take factors that are smaller or of a smaller diameter.",
    )
    return directed_dependencies.tables(P, source, depth)


def _require_formed(P: Product, what: str, sources: int) -> None:
    instead = "dependencies() from a few sources has a rule at any size if one factor is directed."
    P.quotient.require(what, instead, _A_CLASS, _AN_ENTRY)
    if (steps := sources * (P.num_entries + P.size)) > MAX_STEPS:
        raise TooLargeError(f"{what} needs about {steps:.1e} steps on this product. {instead}")


def _cheaper(
    P: Product, what: str, depth: int, in_factors: Sequence[int], in_classes: int,
    on_factors: Callable[[], Evaluator], on_classes: Callable[[], Evaluator],
) -> Evaluator:  # fmt: skip
    """Take the way of fewer steps. `in_factors` and `in_classes` count their sources."""
    Q = P.quotient
    each = (n * (A.factor.nvals + 8 * A.size) for n, A in zip(in_factors, P.factors, strict=True))
    by_factors = depth**2 * sum(each) + 4 * _cells(P, depth)
    by_classes = 8 * in_classes * (Q.nvals + Q.size)
    fits = _tables_fit(P, depth)
    if len(P.sizes) > 1 and depth and fits and by_factors <= min(by_classes, MAX_STEPS):
        try:
            return on_factors()
        except OutOfRange:
            pass
    instead = "Take factors that are smaller or of a smaller diameter."
    classes_fit = _A_CLASS * Q.size + _AN_ENTRY * Q.nvals < available_memory()
    if in_classes > 1 and (fits or classes_fit):
        fewer = "dependencies() from a few sources" if what == "betweenness" else "fewer sources"
        instead = instead.replace("Take", f"Take {fewer}, or")
    if by_classes > 8 * MAX_STEPS:
        raise TooLargeError(
            f"{what} needs about {min(by_factors, by_classes):.1e} steps on this product, whose "
            f"factors have walks of {depth:,} steps to follow. {instead}"
        )
    Q.require(what, instead, _A_CLASS, _AN_ENTRY)
    return on_classes()


def _depth(A: FactorGraph, sources: Array) -> int:
    """How many lengths of walk, from 0, reach a vertex that those two steps shorter do not."""
    return len(A.searches.reach(sources)) - 1


def _cells(P: Product, depth: int) -> int:
    return sum(P.sizes) * depth**2 // 2 * max(4, len(P.sizes) ** 2)


def _tables_fit(P: Product, depth: int) -> bool:
    return _A_CELL * _cells(P, depth) < available_memory()


def _tables(P: Product, sources: Sequence[tuple[Array, Array]], depth: int) -> Array:
    """The factors' tables of the terms, stacked. Each one's `sources` are vertices, and weights."""
    k = len(P.sizes)
    shares = [_shares(A, *group, depth) for A, group in zip(P.factors, sources, strict=True)]
    chosen = [slice(0, 1), slice(1, 2), slice(0, 2)]

    def of(f: int, first: int) -> slice:
        return chosen[IN if f < first else OUT if f == first else EITHER]

    used: list[Any] = [share.any(-1) for share in shares]
    terms = [
        (a, b, np.flatnonzero(prod(x[of(f, a), of(f, b)].any((0, 1)) for f, x in enumerate(used))))
        for a, b in product(range(k), repeat=2)
    ]
    table = np.empty((sum(P.sizes), sum(len(kept) for _, _, kept in terms)))
    for f, part in enumerate(np.split(table, np.cumsum(P.sizes[:-1]))):
        share = np.moveaxis(shares.pop(0), -1, 0)
        for start in range(0, len(part), _ROWS):
            some = np.ascontiguousarray(share[start : start + _ROWS])
            sums = [some[:, of(f, a), of(f, b)].take(kept, -1).sum((1, 2)) for a, b, kept in terms]
            part[start : start + _ROWS] = np.hstack(sums)
    return table


def _shares(A: FactorGraph, sources: Array, weights: Array, depth: int) -> Array:
    """σₕ ∘ A^(L−h)·(χ / σ_L), summed over the sources: of shape (2, 2, pairs h < L, vertices).

    χ marks the ends of L steps, by whether L − 1 steps, and L − 2, do not also end there. Many
    of those sets are empty, and their shares are never touched, so they take no time or memory.
    """
    n = A.size
    result = np.zeros((2, 2, (depth - 1) * (depth - 2) // 2, n))
    batch = max(1, _CELLS // (4 * n * depth))
    for start in with_progress(range(0, len(sources), batch), "following paths", "batches"):
        these = slice(start, start + batch)
        sigma, scales = map(list, zip(*scaled_walks(A, sources[these], depth), strict=True))
        X, done = np.empty((n, 0, sigma[0].shape[1])), 0
        kinds: list[tuple[int, int, int]] = []  # of the columns of X: the set, and depth − 1 − L
        for length, h in enumerate(range(depth - 2, 0, -1)):
            ends = np.divide(1, sigma[h + 1], out=np.zeros_like(sigma[h]), where=sigma[h + 1] > 0)
            columns = [X]
            for a, b in product((IN, OUT), repeat=2):
                new = ends * (((sigma[h] == 0) == a) & ((sigma[h - 1] == 0) == b))
                if new.any():
                    columns.append(new[:, None])
                    kinds.append((a, b, length))
            if kinds:
                X = np.concatenate(columns, 1)
                X = A.times(X.reshape(n, -1)).reshape(X.shape) / scales[h + 1]
                # Where no walk has come, it has no effect, and could grow to infinity.
                X *= (sigma[h] > 0)[:, None]
                first, second, lengths = np.transpose(kinds)
                found = np.einsum("vcs,vs->vc", X, sigma[h] * weights[these])
                result[first, second, done + lengths] += found.T
            done += length + 1
    return result


def _mean_over_twins(A: FactorGraph, table: Array) -> Array:
    if not table.size or len(A.twins.m) == A.size:
        return table
    members = Factor.ones(A.twins.of, np.arange(A.size), (len(A.twins.m), A.size))
    return (multiplier(members)(table) / A.twins.m[:, None])[A.twins.of]


class _SumOverSources(Evaluator):
    """The sources' tables do not fit in memory together, so each is made again when needed."""

    is_float = True

    def __init__(self, P: Product, makers: Sequence[Callable[[], Array]]) -> None:
        self.sizes, self._makers = P.sizes, makers

    def _sum(self, value: Callable[[FloatTables], Any]) -> Any:
        makers = with_progress(self._makers, "summing", "sources")
        try:
            return sum(value(FloatTables(make(), self.sizes)) for make in makers)
        except OutOfRange:
            raise TooLargeError(
                "the numbers of paths pass the range of floats. Take the sources one at a time"
            ) from None

    def at(self, rows: Array) -> Array:
        return self._sum(lambda tables: tables.at(rows))

    def to_numpy(self) -> Array:
        return self._sum(FloatTables.to_numpy)

    def sum(self) -> float:
        return float(self._sum(FloatTables.sum))
