"""Answers in memory, as the libraries return them. No library is imported that the user has not."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from graphkron.algebra import KronMatrix, KronVector
from graphkron.algebra.factors.convert import computed
from graphkron.catalogue import EDGES, VERTICES
from graphkron.checking.forms import cells, containers, frames
from graphkron.checking.forms.batches import (
    ColumnBatch,
    ReadOptions,
    as_rows,
    matrix_entries,
)
from graphkron.checking.forms.cells import column, library
from graphkron.errors import OperandError, TooLargeError
from graphkron.graph import Graph, KronGraph, adjacency
from graphkron.support.arguments import whole_number

_BATCH = 1 << 16
_EDGE_VIEWS = ("EdgeView", "EdgeDataView")  # how the names of NetworkX's classes end
_FRAME_LIBRARIES = ("pandas", "pyarrow", "polars", "dask")
_IGRAPH_NAMES = ("name", "_nx_name")  # where it keeps the ids of vertices that it numbered anew
_NO_PARENT = -9999  # in SciPy
_STREAMED = 1 << 34  # values of a lazy answer


def batches(reading: ReadOptions, x: Any) -> Iterator[ColumnBatch]:
    if isinstance(x, frames.FramePartition):
        yield from frames.batches(reading, x.frame)
        return
    x = _unwrapped(reading, x)
    if isinstance(x, KronGraph | KronMatrix | KronVector):
        yield from _lazy(reading, x)
    elif library(x) == "graphblas" or hasattr(x, "tocoo"):
        yield _sparse(reading, x)
    elif adjacency.is_networkx(x) or library(x) in ("igraph", "networkit"):
        yield _graph(reading, x)
    elif library(x) in _FRAME_LIBRARIES and not frames.is_array(x):
        yield from as_rows(reading, frames.batches(reading, x))
    elif hasattr(x, "__arrow_c_stream__") and library(x) not in _FRAME_LIBRARIES:
        yield from as_rows(reading, frames.arrow_stream(x))
    elif hasattr(x, "keys"):
        yield containers.of_mapping(reading, x)
    elif hasattr(x, "__array__"):
        yield from containers.of_array(reading, column(x))
    elif not isinstance(x, Iterable):
        raise OperandError(f"this answer is an array, a table or a file, not a {type(x).__name__}")
    else:
        yield from containers.of_iterable(reading, x)


def _unwrapped(reading: ReadOptions, x: Any) -> Any:
    """The answer itself, out of what a library wraps it in."""
    if library(x) == "igraph" and reading.row.rule == "partition" and hasattr(x, "membership"):
        if hasattr(x, "graph"):
            _note_unread_names(reading, x.graph)
        return x.membership
    if library(x) == "igraph" and type(x).__name__ == "Matrix":
        return np.array(x.data)
    if library(x) == "networkx" and type(x).__name__.endswith(_EDGE_VIEWS):
        if reading.product.is_directed:
            reading.declared.once = not type(x).__name__.startswith(("Out", "In"))
        return _edges_of_view(x)
    if library(x) == "polars" and type(x).__name__ == "Series":
        return x.struct.unnest() if hasattr(x.dtype, "fields") else x
    if library(x) == "pandas" and reading.row.on == EDGES and (names := _end_names(reading, x)):
        return {name: x.get_level_values(k) for k, name in enumerate(names)}
    if library(x) == "networkit":
        for name in ("getVector", "scores", "getDistances", "getComponents"):
            if hasattr(x, name):
                return getattr(x, name)()
    if library(x) == "graphblas_algorithms" and hasattr(x, "matrix"):
        return _by_keys(reading, x)
    if library(x) == "pyspark" and hasattr(x, "toArrow") and not hasattr(x, "__arrow_c_stream__"):
        return x.toArrow()
    is_pair = (
        isinstance(x, tuple) and len(x) == 2 and np.ndim(x[0]) == 0 and isinstance(x[1], np.ndarray)
    )
    if is_pair and reading.row.rule == "partition":  # SciPy's (count, labels)
        reading.declared.components = whole_number(cells.number(x[0]), "the count of components")
        return x[1]
    return _of_a_search(reading, x) if isinstance(x, tuple) and reading.row.sparse == "reach" else x


def _note_unread_names(reading: ReadOptions, graph: Any) -> None:
    """igraph's vertices are read by their indices. Say so if their names are other numbers."""
    in_order = list(range(reading.base, reading.base + graph.vcount()))
    for attribute in _IGRAPH_NAMES:
        names = graph.vs[attribute] if attribute in graph.vs.attributes() else []
        if cells.whole_labels(names) not in ([], in_order):
            reading.note(
                f"the vertex attribute {attribute!r} was NOT COMPARED, since igraph's indices were "
                "taken for the vertices; if it names them, give rows or a dict under those names"
            )


def _edges_of_view(view: Any) -> list[Any]:
    """NetworkX's edges, with their data if the view has any, and with no key of a multigraph."""
    if type(view).__name__.endswith("EdgeDataView"):
        return [(p, q, *rest[-1:]) for p, q, *rest in view]
    return [edge[:2] for edge in view]


def _end_names(reading: ReadOptions, x: Any) -> list[str]:
    """The names of the levels of an index of pairs. One name can tell an arc's direction."""
    if type(x).__name__ != "MultiIndex" or x.nlevels != EDGES:
        return []
    are_named = [isinstance(name, str) for name in x.names]
    if not (all(are_named) or (any(are_named) and reading.product.is_directed)):
        return []
    names = [name if isinstance(name, str) else str(k) for k, name in enumerate(x.names)]
    return names if len(set(names)) == EDGES else []


def _by_keys(reading: ReadOptions, x: Any) -> Any:
    """A graph or a map of graphblas-algorithms has a key, its vertex, for each matrix index."""
    if getattr(x, "_fill_value", None) and reading.row.rule != "listed":
        reading.note(
            "the map's fill value was NOT COMPARED, since only its stored entries were read; to "
            "check it, store it at the edges that it stands for"
        )
    keys, key_of = list(x), x.id_to_key
    if len(keys) >= reading.product.size and keys == list(range(len(keys))):
        indices = sorted(key_of, key=key_of.get)
        return x.matrix if indices == keys else x.matrix[indices, indices].new()
    entries = zip(*(y.tolist() for y in x.matrix.to_coo()), strict=True)
    return {(key_of[i], key_of[j]): value for i, j, value in entries}


def _of_a_search(reading: ReadOptions, x: tuple[Any, ...]) -> Any:
    """SciPy gives (order or distances, parents), and igraph (order, layers, parents)."""
    is_tree = reading.row.rule == "tree"
    if reading.form or len(x) not in (2, 3) or cells.length(x[-1]) != reading.product.size:
        return x
    if len(x) == 3:
        is_igraphs = all(isinstance(y, list) for y in x) and x[1][-1:] == [len(x[0])]
        return x[2] if is_tree and is_igraphs else x
    if not all(isinstance(y, np.ndarray) and y.ndim == 1 for y in x) or _NO_PARENT not in x[1]:
        return x
    if not is_tree and x[0].dtype.kind != "f":
        return x
    reading.note_ambiguity(
        "SciPy's pair, of which the second is the parents in the vertices' order", "columns"
    )
    if x[0].dtype.kind != "f" and not _may_be_order_or_vertices(reading, *x):
        reading.note(
            "the first array was NOT COMPARED, since the two were taken for SciPy's pair; if it "
            "names the vertices, pass form='columns' (--form columns)"
        )
    return x[is_tree]


def _may_be_order_or_vertices(reading: ReadOptions, first: np.ndarray, parents: np.ndarray) -> bool:
    """Whether it begins at a root, as the order of a search does, or has the vertices in order."""
    begins_at_a_root = np.isin(first[:1], np.flatnonzero(parents == _NO_PARENT)).all()
    return bool(begins_at_a_root) or np.array_equal(first, np.arange(len(parents)) + reading.base)


def _lazy(reading: ReadOptions, x: Any) -> Iterator[ColumnBatch]:
    on = EDGES if isinstance(x, KronGraph) else len(x.shape)
    if on != reading.row.on or (
        isinstance(x, KronGraph) and not (x.is_weighted or reading.row.rule == "listed")
    ):
        raise OperandError(f"a {type(x).__name__} cannot be this answer")
    if isinstance(x, Graph) and not x.is_weighted:
        x = x.matrix  # with its loops
    elif isinstance(x, KronMatrix):
        x = x.materialize()
    if library(x) == "graphblas":
        yield _sparse(reading, x)
        return
    if (count := x.size if on == VERTICES else x.num_edges) > _STREAMED:
        raise TooLargeError(
            f"a lazy answer of {count:,} values is too long to go through. Give a sample of it, "
            "with sample=True"
        )
    reading.declare(x.shape if on == VERTICES else x.adjacency.shape)
    if on == EDGES:
        yield from (ColumnBatch(chunk, base=0) for chunk in x.edges())
    if isinstance(x, Graph):  # its stream of edges leaves out its loops
        loops, _ = x.matrix.diag().to_coo()
        yield ColumnBatch([loops, loops, np.ones(len(loops))], base=0)
    is_in_order_of_ids = reading.product.origin.ids is not None  # so a position is no id
    for start in range(0, count if on == VERTICES else 0, _BATCH):
        p = np.arange(start, min(start + _BATCH, count))
        yield ColumnBatch([x[p]] if is_in_order_of_ids else [p, x[p]], base=0)


def _sparse(reading: ReadOptions, x: Any) -> ColumnBatch:
    if library(x) == "graphblas":
        if type(x).__name__.endswith("Mask"):
            # As a set of edges, a structural mask has every entry, whatever its value.
            has_values = x.structure and not x.complement and reading.row.rule != "listed"
            x = x.parent if has_values else x.new()
        *places, values = computed(x).to_coo() if x.ndim else [np.empty(0)]
    else:  # as stored, for adding up repeated entries would hide them
        x = x.tocoo()
        places, values = list(x.coords), x.data
    is_square_for_vertices = reading.row.on == VERTICES and len(places) == 2 and 1 not in x.shape
    if len(places) < reading.row.on or (is_square_for_vertices and reading.row.rule != "tree"):
        raise OperandError(f"a {type(x).__name__} of shape {x.shape} cannot be this answer")
    if len(places) == 2:
        return matrix_entries(reading, places[0], places[1], values, x.shape)
    reading.declare(x.shape)
    return ColumnBatch([places[0], values], base=0)


def _graph(reading: ReadOptions, x: Any) -> ColumnBatch:
    """Its edges, with the attribute that is named like the answer. A tree gives its parents."""
    name, values = None, None
    if adjacency.is_networkx(x):
        edges, size, is_directed = list(x.edges(data=True)), len(x), x.is_directed()
        if name := reading.attribute_among({name for *_, facts in edges for name in facts}):
            values = [facts.get(name) for *_, facts in edges]
    elif hasattr(x, "get_edgelist"):
        edges, size, is_directed = x.get_edgelist(), x.vcount(), x.is_directed()
        _note_unread_names(reading, x)
        if name := reading.attribute_among(x.es.attributes()):
            values = x.es[name]
    elif hasattr(x, "iterEdgesWeights"):
        edges, size, is_directed = list(x.iterEdgesWeights()), x.upperNodeIdBound(), x.isDirected()
        values = [w for *_, w in edges]
    else:
        raise OperandError(f"a {type(x).__name__} cannot be this answer")
    sources, targets = (column(edge[end] for edge in edges) for end in (0, 1))
    base = None if adjacency.is_networkx(x) else 0
    if reading.row.rule == "tree" and is_directed:
        return ColumnBatch([targets, sources], base=base, values_base=base)
    if reading.row.on == VERTICES or (reading.row_width > 2 and edges and values is None):
        raise OperandError(f"a {type(x).__name__} cannot be this answer: it has no such attribute")
    reading.declared.once = not is_directed
    if size > reading.product.size:
        reading.declared.shape = (size, size)
    columns = [sources, targets, column(values or ())][: reading.row_width]
    is_chosen = name is not None and name == reading.value_column and len(columns) > EDGES
    return ColumnBatch(columns, ["source", "target", str(name)] if is_chosen else None, base)
