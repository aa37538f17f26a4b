"""What can be written: tables whose rows are computed on demand, from any rank on."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import graphblas as gb
import numpy as np

from graphkron.algebra import KronMatrix
from graphkron.algebra.entries.stream import Entries
from graphkron.algebra.factors import exact
from graphkron.algebra.factors.exact import Array
from graphkron.algebra.values.histogram import require_storable
from graphkron.errors import InputError, RangeError
from graphkron.graph import KronGraph
from graphkron.graph.counts import EDGE_TRUTH, VERTEX_TRUTH
from graphkron.support.arguments import names_among

AS_TEXT = "Write text (tsv or mtx), whose numbers can have any size."


class Table(ABC):
    names: tuple[str, ...]
    count: int
    shape: tuple[int, int]  # of the matrix that the rows are about
    once = False

    @abstractmethod
    def rows(self, start: int, stop: int) -> Sequence[Array]:
        """The columns of some rows, of which there is at least one."""

    def require_int64(self) -> None:
        if max(self.shape) >= exact.LIMIT:
            raise RangeError(f"numbers up to {max(self.shape):,} do not fit 64 bits. {AS_TEXT}")


class GraphTable(Table):
    """A table that a recipe and `options` define wholly, so that it can be written in parts."""

    graph: KronGraph
    options: dict[str, Any]


class EdgeTable(GraphTable):
    def __init__(self, C: KronGraph, once: bool, truth: Any, scramble: int | None) -> None:
        self.graph, self.once = C, bool(once)
        self.truth = names_among(truth, "an edge's truth", EDGE_TRUTH)
        self.seed = None if scramble is None else C.scramble(scramble)._seed
        self.names = ("source", "target", *self.truth)
        self.count = C.num_edges * (1 if once else 2)
        self.shape = (C.num_vertices, C.num_vertices)
        self.options = {"table": "edges", "once": self.once, "scramble": self.seed}

    def rows(self, start: int, stop: int) -> Sequence[Array]:
        (chunk,) = self.graph.edges(
            once=self.once, truth=self.truth, scramble=self.seed, window=(start, stop),
            chunk_size=stop - start,
        )  # fmt: skip
        return chunk

    def require_int64(self) -> None:
        super().require_int64()
        for name in self.truth:
            require_storable(getattr(self.graph, EDGE_TRUTH[name])()._table.form, AS_TEXT)


class VertexTable(GraphTable):
    def __init__(self, C: KronGraph, truth: Any, scramble: int | None) -> None:
        self.graph = C
        self.truth = names_among(truth, "a vertex's truth", VERTEX_TRUTH)
        if not self.truth:
            raise InputError(f"truth must name at least one of {', '.join(VERTEX_TRUTH)}")
        self.scramble = None if scramble is None else C.scramble(scramble)
        self.names = ("vertex", *self.truth)
        self.count = C.num_vertices
        self.shape = (C.num_vertices, C.num_vertices)
        self.options = {"table": "vertices", "scramble": self.scramble and self.scramble._seed}

    def rows(self, start: int, stop: int) -> Sequence[Array]:
        new = exact.integers(np.arange(stop - start), self.count) + start
        p = self.scramble.inverse(new) if self.scramble else new
        return [new, *(getattr(self.graph, VERTEX_TRUTH[name])()[p] for name in self.truth)]

    def require_int64(self) -> None:
        super().require_int64()
        for name in self.truth:
            require_storable(getattr(self.graph, VERTEX_TRUTH[name])()._form, AS_TEXT)


class MatrixTable(Table):
    """The entries of one Kronecker product of integer factors, and the values unless all are 1."""

    def __init__(self, M: KronMatrix) -> None:
        form = M._table.form
        if (
            M.num_terms > 1
            or not M._is_explicit
            or form.dtype is np.float64
            or form.denominator > 1
        ):
            raise InputError(
                "only a single Kronecker product of integer factors can be written; write "
                "KronMatrix([M.materialize()]) instead"
            )
        self._form, self._entries = form, Entries(M._table.patterns)
        self._columns = [self._entries.rows, self._entries.cols]
        self.names = ("source", "target")
        if (form.coefficients != 1).any() or any((T[:-1] != 1).any() for T in form.tables):
            self._columns.append(self._entries.values(form))
            self.names += ("value",)
        self.count, self.shape = self._entries.count, M.shape

    def rows(self, start: int, stop: int) -> Sequence[Array]:
        (chunk,) = self._entries.chunks(self._columns, start, stop, stop - start)
        return chunk

    def require_int64(self) -> None:
        super().require_int64()
        require_storable(self._form, AS_TEXT)


class WeightTable(Table):
    """A formed integer matrix, with its values even where all are 1. `once` needs it symmetric."""

    def __init__(self, weights: gb.Matrix, once: bool) -> None:
        sources, targets, values = (weights.select("triu").new() if once else weights).to_coo()
        self._columns = sources.view(np.int64), targets.view(np.int64), values
        self.names = ("source", "target", "value")
        self.count, self.shape, self.once = len(values), weights.shape, once

    def rows(self, start: int, stop: int) -> Sequence[Array]:
        return [column[start:stop] for column in self._columns]
