"""A product of graphs as the formulas see it: the inside of a `KronGraph`.

C = K − diag(K),    where K = A₁ ⊗ … ⊗ Aₖ over the plus-times semiring
"""

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from math import prod
from typing import Any, TypeVar

import numpy as np

from graphkron.algebra import KronMatrix, KronVector
from graphkron.algebra.entries.numbering import EdgeNumbers
from graphkron.algebra.entries.stream import EntryStream
from graphkron.algebra.entries.tiles import ALL, OFF_DIAGONAL, UPPER
from graphkron.algebra.factors import exact, indices
from graphkron.algebra.factors.exact import Array
from graphkron.algebra.sums import Lazy, lazy, sum_of
from graphkron.errors import InputError, RangeError
from graphkron.support.arguments import whole_number
from graphkron.truth.structure import components
from graphkron.truth.structure.factor_graph import FactorGraph
from graphkron.truth.structure.origin import Origin
from graphkron.truth.structure.quotient import Quotient
from graphkron.truth.structure.twins import Twins

T = TypeVar("T")
_REMEMBERED = 64  # results


class Product:
    """C = K − diag(K), where K = A₁ ⊗ … ⊗ Aₖ."""

    def __init__(self, factors: Sequence[FactorGraph]) -> None:
        self.factors = tuple(factors)
        self.sizes = [A.size for A in factors]
        self.size = prod(self.sizes)
        self.origin = Origin()
        # The answers in the key that it was loaded from, under the keys that `memoized` uses.
        self.stored: dict[Hashable, Callable[[Product], Any]] = {}
        self._results: dict[Hashable, Any] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Product, (self.factors,), {"origin": self.origin}  # workers read answers by its ids

    def each(self, what: str) -> list[Any]:
        """That attribute of each factor."""
        return [getattr(A, what) for A in self.factors]

    @cached_property
    def dropped_loops(self) -> int:
        return prod(self.each("loops"))

    @property
    def num_entries(self) -> int:
        """Of the adjacency matrix: one for each arc, and two for each undirected edge."""
        return prod(A.factor.nvals for A in self.factors) - self.dropped_loops

    @property
    def num_edges(self) -> int:
        return self.num_entries if self.is_directed else self.num_entries // 2

    @property
    def reverse(self) -> "Product":
        return self._reversed if self.is_directed else self

    @cached_property
    def _reversed(self) -> "Product":
        return Product(self.each("reverse"))

    @property
    def has_one_directed_factor(self) -> bool:
        """Whether at most one factor is directed, so that the transpose differs in that alone."""
        return sum(self.each("is_directed")) <= 1

    @property
    def simplified(self) -> "Product":
        """The same graph. One factor alone is better taken without its loops."""
        alone = len(self.factors) == 1 and self.dropped_loops
        return self._loopless if alone else self

    @cached_property
    def _loopless(self) -> "Product":
        return Product(self.each("loopless"))

    @property
    def looped(self) -> KronMatrix:
        """K."""
        return lazy(KronMatrix, ((n, n) for n in self.sizes), [(1, tuple(self.each("leaf")))])

    @cached_property
    def adjacency(self) -> KronMatrix:
        K = self.simplified.looped
        return K - K.diagonal_part() if self.simplified.dropped_loops else K

    @cached_property
    def side(self) -> KronVector | None:
        return components.sides(self.each("cover"), lambda f: self.factors[f].loopless.cover)

    @cached_property
    def edge_numbers(self) -> EdgeNumbers:
        return EdgeNumbers(self.each("pattern"), self.is_directed)

    @cached_property
    def quotient(self) -> Quotient:
        if self.is_directed:
            return Quotient([Twins(A.factor, A.pattern, merges=False) for A in self.factors], True)
        return Quotient(self.each("twins"))

    @property
    def is_directed(self) -> bool:
        return any(self.each("is_directed"))

    @property
    def is_weighted(self) -> bool:
        return self.factors[0].weights is not None

    @cached_property
    def weight_type(self) -> type[np.int64] | type[np.float64]:
        if any(exact.is_float(x) for x in self.each("weights")):
            return np.float64
        if sum(map(exact.magnitude, self.each("weights"))) >= exact.LIMIT:
            raise RangeError("the edges' weights pass 64 bits; give smaller weights, or floats")
        return np.int64

    @property
    def weight_bound(self) -> Any:
        """The sum of the factors' greatest weights, which no edge passes. Without weights, 1."""
        if not self.is_weighted:
            return 1
        return sum(x.max(initial=0).item() for x in self.each("weights"))

    def require_floats(self, what: str) -> None:
        if self.size > 1 << 480:  # so that the pairs, and a vertex's share, are within range
            raise RangeError(
                f"{what} is in floats, which cannot hold the values of so many vertices"
            )

    def entries(self, once: bool) -> EntryStream:
        if once and self.is_directed:
            raise InputError(
                "a directed graph lists each arc once already; leave out once (--once)"
            )
        region = UPPER if once else OFF_DIAGONAL if self.dropped_loops else ALL
        return self.memoized(_entries, region)

    def memoized(self, rule: Callable[..., T], *arguments: Hashable) -> T:
        """`rule(self, *arguments)`, remembered while it is among those last asked for."""
        key = (rule, *arguments)
        if (result := self._results.get(key, self)) is self:
            result = self.stored[key](self) if key in self.stored else rule(self, *arguments)
        self._results.pop(key, None)
        self._results[key] = result
        for stale in list(self._results)[:-_REMEMBERED]:
            self._results.pop(stale, None)
        return result

    def forget(self) -> None:
        """Let go of the results that are remembered."""
        self._results.clear()

    def formula(self, formula: Callable[[KronMatrix], Lazy]) -> Lazy:
        """A formula for counts in terms of the adjacency matrix, worked out once."""
        return self.memoized(of_adjacency, formula)

    def vertices(self, p: Any) -> Array:
        return indices.as_indices(p, self.size, "vertex")

    def pairs(self, p: Any, q: Any) -> Sequence[Array]:
        return indices.as_pairs(p, q, (self.size, self.size), "vertex")

    def has_edge(self, rows: Array, cols: Array) -> Array:
        """Whether these coordinates differ, and are adjacent or looped in every factor."""
        adjacent = (rows != cols).any(0)
        for A, i, j in zip(self.factors, rows, cols, strict=True):
            adjacent &= A.pattern.find(i, j) >= 0
        return adjacent

    def weight(self, rows: Array, cols: Array) -> Array:
        """The weight of each pair of coordinates, or -1 where there is no edge."""
        total, is_edge = np.zeros(rows.shape[1], self.weight_type), (rows != cols).any(0)
        for A, i, j in zip(self.factors, rows, cols, strict=True):
            entry = A.pattern.find(i, j)
            is_edge &= entry >= 0
            total += A.weights[entry] if A.weights is not None and len(A.weights) else 0
        return np.where(is_edge, total, -1)

    def vertex(self, p: Any, name: str) -> int:
        return self.vertices(whole_number(p, name)).item()

    def coordinates(self, p: int) -> list[int]:
        return self.digits(self.vertices(p))[:, 0].tolist()

    def digits(self, p: Array) -> Array:
        return indices.split(p, self.sizes)


def of_adjacency(P: Product, formula: Callable[[KronMatrix], Lazy]) -> Lazy:
    counts = formula(P.adjacency)
    sum_of(counts).floor = 0
    return counts


def _entries(P: Product, region: int) -> EntryStream:
    return EntryStream(P.each("pattern"), region)
