"""What a product is: its factors, its size, its vertices' coordinates and its adjacency."""

from collections.abc import Sequence
from functools import cached_property, reduce
from math import prod
from typing import TYPE_CHECKING, Any

from graphkron.algebra import KronMatrix
from graphkron.algebra.factors import exact, indices
from graphkron.algebra.factors.exact import Array
from graphkron.errors import InputError
from graphkron.support.memory import require_memory

if TYPE_CHECKING:
    from graphkron.graph.graph import Graph


class Structure:
    """The part of `KronGraph` that all the others build on."""

    _factors: tuple["Graph", ...]

    @property
    def factors(self) -> tuple["Graph", ...]:
        """The factors, with their loops."""
        return self._factors

    @property
    def _sizes(self) -> list[int]:
        return [A._factor.shape[0] for A in self.factors]

    @property
    def num_vertices(self) -> int:
        return prod(self._sizes)

    @property
    def _dropped_loops(self) -> int:
        return prod(A.num_self_loops for A in self.factors)

    @property
    def num_edges(self) -> int:
        """The undirected edges, each counted once. Loops are not edges."""
        return (prod(A._factor.nvals for A in self.factors) - self._dropped_loops) // 2

    @cached_property
    def _adjacency(self) -> KronMatrix:
        if len(self.factors) == 1:
            return KronMatrix([self.factors[0].without_self_loops()])
        K = KronMatrix(self.factors)
        return K - K.diagonal_part() if self._dropped_loops else K

    @property
    def adjacency(self) -> KronMatrix:
        """The lazy adjacency matrix K − diag(K), where K = A₁ ⊗ … ⊗ Aₖ."""
        return self._adjacency

    def _vertices(self, p: Any) -> Array:
        return indices.as_indices(p, self.num_vertices, "vertex")

    def _pairs(self, p: Any, q: Any) -> Sequence[Array]:
        return indices.as_pairs(p, q, (self.num_vertices, self.num_vertices), "vertex")

    def _digits(self, p: Array) -> Array:
        return indices.split(p, self._sizes)

    def split(self, p: Any) -> tuple[Any, ...]:
        """The coordinates of a vertex, one for each factor.

        >>> import graphkron as gk
        >>> C = gk.kron(gk.cycle(3), gk.path(4))
        >>> C.split(9), C.join(2, 1)
        ((2, 1), 9)
        """
        p = self._vertices(p)
        return tuple(indices.in_kind(digit, p) for digit in self._digits(p))

    def join(self, *coordinates: Any) -> Any:
        """The vertex that has these coordinates."""
        if len(coordinates) != len(self.factors):
            raise InputError(f"{len(coordinates)} coordinates for {len(self.factors)} factors")
        checked = zip(coordinates, self._sizes, strict=True)
        digits = indices.broadcast([indices.as_indices(i, n, "coordinate") for i, n in checked])
        return indices.in_kind(indices.join([i.ravel() for i in digits], self._sizes), digits[0])

    def has_edge(self, p: Any, q: Any) -> Any:
        """Whether p and q are adjacent: distinct, and adjacent or looped in every factor."""
        p, q = self._pairs(p, q)
        rows, cols = self._digits(p), self._digits(q)
        adjacent = (rows != cols).any(0)
        for A, i, j in zip(self.factors, rows, cols, strict=True):
            adjacent &= A._pattern.find(i, j) >= 0
        return indices.in_kind(adjacent, p)

    def neighbors(self, p: Any, *, max_bytes: int | None = None) -> Any:
        """The sorted array of a vertex's neighbours; for an array of vertices, a list of those."""
        p = self._vertices(p)
        digits = self._digits(p)
        spans = [A._pattern.indptr[[i, i + 1]] for A, i in zip(self.factors, digits, strict=True)]
        count = exact.total(reduce(exact.multiply, (stop - start for start, stop in spans)))
        require_memory(
            count * (20 if self.num_vertices < exact.LIMIT else 100),
            f"a list of about {count:,} neighbours",
            "Stream them with edges(), or use degrees()[p] and has_edge(p, qs).",
            max_bytes,
        )
        found = list(map(self._neighbors, p.ravel().tolist(), digits.T))
        return found if p.ndim else found[0]

    def _neighbors(self, p: int, digits: Array) -> Array:
        rows = [A._pattern.row(i) for A, i in zip(self.factors, digits, strict=True)]
        found = exact.integers([0] if all(map(len, rows)) else [], self.num_vertices)
        for row, n in zip(rows, self._sizes, strict=True):
            found = (found[:, None] * n + row).ravel()
        return found[found != p]

    def __getstate__(self) -> dict[str, Any]:
        """What was computed is left behind."""
        return {
            name: value
            for name, value in vars(self).items()
            if not isinstance(getattr(type(self), name, None), cached_property)
        }
