"""What can be written: tables whose rows are computed on demand, from any rank on."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Sequence
from typing import Any

import graphblas as gb
import numpy as np

from graphkron.algebra import KronMatrix
from graphkron.algebra.entries.stream import EntryStream
from graphkron.algebra.factors import exact
from graphkron.algebra.factors.exact import Array
from graphkron.algebra.sums import sum_of
from graphkron.algebra.values.plus_times import PlusTimes
from graphkron.catalogue import EDGES, VERTICES, columns
from graphkron.errors import InputError, RangeError
from graphkron.graph import KronGraph
from graphkron.graph.dirty_input import DirtyInput
from graphkron.graph.methods import ground_truth
from graphkron.graph.methods.streaming import SCATTERED, rank_window
from graphkron.graph.methods.structure import product_of
from graphkron.support.arguments import range_size, vertex_range, whole_number

AS_TEXT = "Write text (tsv or mtx), whose numbers can have any size."
_COUNTED_AT_ONCE = 1 << 17


class Table(ABC):
    names: tuple[str, ...]
    count: int
    shape: tuple[int, int]  # of the matrix that the rows are about
    once = False
    reals: frozenset[str] = frozenset()  # the columns of floats

    @abstractmethod
    def rows(self, start: int, stop: int) -> Sequence[Array]:
        """The columns of some rows, of which there is at least one."""

    def num_rows(self, start: int, stop: int) -> int:
        """How many rows `rows` would give."""
        return stop - start

    def require_int64(self) -> None:
        if max(self.shape) >= exact.LIMIT:
            raise RangeError(f"numbers up to {max(self.shape):,} do not fit 64 bits. {AS_TEXT}")


class GraphTable(Table):
    """A table that a recipe and `options` define wholly, so that it can be written in parts."""

    options: dict[str, Any]

    def __init__(
        self, C: KronGraph, on: int, truth: Any, scramble: int | None, parameters: dict[str, Any]
    ) -> None:
        self.graph, self.shape = C, (C.num_vertices, C.num_vertices)
        self.seed = None if scramble is None else whole_number(scramble, "the seed")
        self.truths = ground_truth.columns(C, on, truth, parameters, self.seed)
        ids = ("vertex",) if on == VERTICES else ("source", "target")
        types = {name: x for truth in self.truths for name, x in truth.empty_table().items()}
        self.names = (*ids, *types)
        self.reals = frozenset(name for name, x in types.items() if exact.is_float(x))

    def _restrict(self, vertices: range | None) -> None:
        """Record the vertices that the rows are for, in the manifest too unless they are all."""
        self.vertices = range(self.graph.num_vertices)
        if vertices is not None:
            self.vertices = ours = vertex_range(vertices, self.graph.num_vertices)
            self.options["vertices"] = [ours.start, ours.stop, ours.step]

    def require_int64(self) -> None:
        super().require_int64()
        for truth in self.truths:
            row = truth.row
            if row.is_many:
                # The greatest hub tells, and each block is checked again as it is written.
                hub = np.array([self.graph.degrees().argmax()])
                exact.require_int64(0, truth.at(hub).max(), AS_TEXT)
            elif not (row.looks_up or row.column in self.reals or row.names_vertices):
                sum_of(truth.values).require_int64(AS_TEXT)


class EdgeTable(GraphTable):
    def __init__(
        self, C: KronGraph, once: bool, truth: Any, scramble: int | None,
        vertices: range | None = None,
    ) -> None:  # fmt: skip
        super().__init__(C, EDGES, truth, scramble, {})
        if vertices is not None and scramble is not None:
            raise InputError(SCATTERED)
        self.once = bool(once)
        self._first, last = rank_window(product_of(C), self.once, vertices)
        self.count = last - self._first
        self.options = {"table": "edges", "once": self.once, "scramble": self.seed}
        self._restrict(vertices)

    def rows(self, start: int, stop: int) -> Sequence[Array]:
        (chunk,) = self.graph.edges(
            once=self.once, truth=self.names[2:], scramble=self.seed, chunk_size=stop - start,
            window=(self._first + start, self._first + stop),
        )  # fmt: skip
        return chunk


class DirtyEdgeTable(EdgeTable):
    """The edges with some kinds of dirt, which makes any number of rows from each place.

    There is a place for each entry of the stream. With "loops", each vertex has one too, just
    before its entries. `is_triangle` keeps the ends of an edge that is listed `once` in order.
    """

    def __init__(
        self, C: KronGraph, once: bool, kinds: Sequence[str], is_triangle: bool = False
    ) -> None:
        super().__init__(C, once, (), None)
        self.dirt = DirtyInput(C.num_vertices, kinds)
        self.options["inputs"] = list(kinds)
        self._may_turn = self.once and not is_triangle
        self._entries = self.count
        self.count += C.num_vertices if "loops" in kinds else 0

    def _vertices_before(self, place: int) -> int:
        """The vertices whose own places come before this one."""
        if place == 0 or self.count == self._entries:
            return 0
        if place == self.count:
            return self.graph.num_vertices
        entries = product_of(self.graph).entries(self.once)
        return bisect_left(self.vertices, place, key=lambda v: v + entries.entries_before(v))

    def rows(self, start: int, stop: int) -> Sequence[Array]:
        vertices = range(self._vertices_before(start), self._vertices_before(stop))
        first, last = start - vertices.start, stop - vertices.stop
        chunk: Sequence[Array] = [
            np.empty(0, float if name in self.reals else np.int64) for name in self.names
        ]
        if first < last:
            chunk = super().rows(first, last)
        return self.dirt.rows(chunk, vertices, self._may_turn)

    def num_rows(self, start: int, stop: int) -> int:
        if not {"repeats", "loops"} & set(self.dirt.kinds):
            return stop - start
        starts = range(start, stop, _COUNTED_AT_ONCE)
        return sum(len(self.rows(x, min(x + _COUNTED_AT_ONCE, stop))[0]) for x in starts)


class VertexTable(GraphTable):
    def __init__(
        self,
        C: KronGraph,
        truth: Any,
        scramble: int | None,
        vertices: range | None = None,
        **parameters: Any,
    ) -> None:
        super().__init__(C, VERTICES, truth, scramble, parameters)
        if not self.truths:
            raise InputError(f"truth must name at least one of {', '.join(columns(VERTICES))}")
        self.options = {"table": "vertices", "scramble": self.seed}
        self._restrict(vertices)
        self.count = range_size(self.vertices)
        if used := {name: x for truth in self.truths for name, x in truth.parameters.items()}:
            self.options["parameters"] = used

    def rows(self, start: int, stop: int) -> Sequence[Array]:
        ours = self.vertices[start:stop]
        step = ours.step if stop - start > 1 else 1
        new = exact.integers(np.arange(stop - start), self.graph.num_vertices) * step + ours.start
        scramble = None if self.seed is None else self.graph.scramble(self.seed)
        p = scramble.inverse(new) if scramble else new
        return [
            new,
            *(x for truth in self.truths for x in truth.table(p, renumbered=scramble).values()),
        ]


class MatrixTable(Table):
    """The entries of one Kronecker product of integer factors, and the values unless all are 1."""

    def __init__(self, M: KronMatrix) -> None:
        terms = sum_of(M)
        form = terms.evaluator
        if (
            not isinstance(form, PlusTimes)
            or M.num_terms > 1
            or not terms.is_explicit
            or form.is_float
            or form.denominator > 1
        ):
            raise InputError(
                "only a single Kronecker product of integer factors can be written; write "
                "KronMatrix([M.materialize()]) instead"
            )
        self._terms, self._entries = terms, EntryStream(terms.table.patterns)
        self._columns = [self._entries.rows, self._entries.cols]
        self.names = ("source", "target")
        if (form.coefficients != 1).any() or any((T != 1).any() for T in form.tables):
            self._columns.append(self._entries.values(form))
            self.names += ("value",)
        self.count, self.shape = self._entries.count, M.shape

    def rows(self, start: int, stop: int) -> Sequence[Array]:
        (chunk,) = self._entries.chunks(self._columns, start, stop, stop - start)
        return chunk

    def require_int64(self) -> None:
        super().require_int64()
        self._terms.require_int64(AS_TEXT)


class WeightTable(Table):
    """A formed integer matrix, with its values even where all are 1. `once` needs it symmetric."""

    def __init__(self, weights: gb.Matrix, once: bool) -> None:
        sources, targets, values = (weights.select("triu").new() if once else weights).to_coo()
        self._columns = sources.view(np.int64), targets.view(np.int64), values
        self.names = ("source", "target", "value")
        self.count, self.shape, self.once = len(values), weights.shape, once

    def rows(self, start: int, stop: int) -> Sequence[Array]:
        return [column[start:stop] for column in self._columns]
