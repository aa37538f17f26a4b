"""Answers in memory, as the libraries return them. No library is imported that the user has not."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

import numpy as np

from graphkron.algebra import KronMatrix, KronVector
from graphkron.algebra.factors.convert import computed
from graphkron.algebra.factors.exact import Array
from graphkron.catalogue import EDGES, VERTICES
from graphkron.checking.forms import cells, nested
from graphkron.checking.forms.batches import (
    ColumnBatch,
    ReadOptions,
    as_rows,
    matrix_entries,
    stored_edges,
)
from graphkron.checking.forms.cells import column, library
from graphkron.errors import InputError, OperandError, TooLargeError
from graphkron.graph import Graph, KronGraph, adjacency
from graphkron.support.extras import import_extra

_BATCH = 1 << 16
_EDGE_VIEWS = ("EdgeView", "EdgeDataView")  # how the names of NetworkX's classes end
_FRAME_LIBRARIES = ("pandas", "pyarrow", "polars", "dask")
_NO_PARENT = -9999  # in SciPy
_STREAMED = 1 << 34  # values of a lazy answer


@dataclass
class FramePartition:
    """Some rows of a Dask frame or series, after `position` others."""

    frame: Any
    position: int


def batches(reading: ReadOptions, x: Any) -> Iterator[ColumnBatch]:
    if isinstance(x, FramePartition):
        yield from _frame_or_series(reading, x.frame)
        return
    x = _unwrapped(reading, x)
    if isinstance(x, KronGraph | KronMatrix | KronVector):
        yield from _lazy(reading, x)
    elif library(x) == "graphblas" or hasattr(x, "tocoo"):
        yield _sparse(reading, x)
    elif adjacency.is_networkx(x) or library(x) in ("igraph", "networkit"):
        yield _graph(reading, x)
    elif library(x) in _FRAME_LIBRARIES and not _is_array(x):
        yield from as_rows(reading, _frame_or_series(reading, x))
    elif hasattr(x, "__arrow_c_stream__") and library(x) not in _FRAME_LIBRARIES:
        yield from as_rows(reading, _arrow_stream(x))
    elif hasattr(x, "keys"):
        yield _mapping(reading, x)
    elif hasattr(x, "__array__"):
        yield from _array(reading, column(x))
    elif not isinstance(x, Iterable):
        raise OperandError(f"this answer is an array, a table or a file, not a {type(x).__name__}")
    else:
        yield from _items(reading, x)


def _unwrapped(reading: ReadOptions, x: Any) -> Any:
    """The answer itself, out of what a library wraps it in."""
    if library(x) == "igraph" and reading.row.rule == "partition" and hasattr(x, "membership"):
        return x.membership
    if library(x) == "igraph" and type(x).__name__ == "Matrix":
        return np.array(x.data)
    if library(x) == "networkx" and type(x).__name__.endswith(_EDGE_VIEWS):
        if reading.product.is_directed:
            reading.declared.once = not type(x).__name__.startswith(("Out", "In"))
        return _edges_of_view(x)
    if library(x) == "polars" and type(x).__name__ == "Series":
        return x.struct.unnest() if hasattr(x.dtype, "fields") else x
    if library(x) == "pandas" and reading.row.on == EDGES and _is_index_of_named_pairs(x):
        return {name: x.get_level_values(name) for name in x.names}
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
        reading.declared.components = int(x[0])
        return x[1]
    return _of_a_search(reading, x) if isinstance(x, tuple) and reading.row.sparse == "reach" else x


def _edges_of_view(view: Any) -> list[Any]:
    """NetworkX's edges, with their data if the view has any, and with no key of a multigraph."""
    if type(view).__name__.endswith("EdgeDataView"):
        return [(p, q, *rest[-1:]) for p, q, *rest in view]
    return [edge[:2] for edge in view]


def _is_index_of_named_pairs(x: Any) -> bool:
    names = set(x.names) if type(x).__name__ == "MultiIndex" and x.nlevels == EDGES else ()
    return len(names) == EDGES and all(isinstance(name, str) for name in names)


def _by_keys(reading: ReadOptions, x: Any) -> Any:
    """A graph of graphblas-algorithms numbers its nodes anew, in the order that it met them."""
    keys = list(x)
    if len(keys) >= reading.product.size and keys == list(range(len(keys))):
        return x.matrix
    entries = zip(*(y.tolist() for y in x.matrix.to_coo()), strict=True)
    return {(keys[i], keys[j]): value for i, j, value in entries}


def _of_a_search(reading: ReadOptions, x: tuple[Any, ...]) -> Any:
    """SciPy gives (order or distances, parents), and igraph (order, layers, parents)."""
    is_tree = reading.row.rule == "tree"
    if reading.form or len(x) not in (2, 3) or _length(x[-1]) != reading.product.size:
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
    return x[is_tree]


def _is_array(x: Any) -> bool:
    is_table = any(hasattr(x, name) for name in ("collect", "columns", "index", "schema"))
    return not is_table or type(x).__name__.endswith("Array")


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
    for start in range(0, count if on == VERTICES else 0, _BATCH):
        p = np.arange(start, min(start + _BATCH, count))
        yield ColumnBatch([p, x[p]], base=0)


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


def _frame_or_series(reading: ReadOptions, x: Any) -> Iterator[ColumnBatch]:
    """A Series by pair is a mapping, in which a value may say that its pair is no edge."""
    is_series = library(x) in ("pandas", "dask") and x.ndim == 1
    for batch in _frames(x):
        if is_series and len(batch.columns) > EDGES:
            *ids, values = batch.columns
            if values.dtype == object and reading.row.rule == "listed":
                values = column(np.nan if value is None else value for value in values)
            batch.columns = stored_edges(reading, [*ids, values])
        yield batch


def _frames(x: Any) -> Iterator[ColumnBatch]:
    """A data frame's index comes first, as it does in a file."""
    if library(x) == "dask":  # `partitions` would miss those that Dask's optimiser adds
        yield from (batch for part in x.to_delayed() for batch in _frames(part.compute()))
    elif library(x) == "pandas":
        frame = x.to_frame() if x.ndim == 1 else x
        index = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
        header = ["" if level.name is None else str(level.name) for level in index] + list(
            map(str, frame.columns)
        )
        columns = [*map(column, index), *(column(y) for _, y in frame.items())]
        yield ColumnBatch(columns, header, index=len(index))
    elif library(x) == "polars" and hasattr(x, "collect"):  # a lazy frame
        parts = x.collect_batches() if hasattr(x, "collect_batches") else [x.collect()]
        yield from (batch for part in parts for batch in _frames(part))
    elif library(x) == "polars":
        yield ColumnBatch(list(map(column, x.get_columns())), x.columns)
    elif not hasattr(x, "columns"):  # Arrow's data sets and readers
        position = 0
        for batch in x.to_batches() if hasattr(x, "to_batches") else x:
            yield _record_batch(batch, position)
            position += len(batch)
    elif x.schema.pandas_metadata:
        yield from _frames(x.to_pandas(integer_object_nulls=True))
    else:
        yield ColumnBatch(list(map(column, x.columns)), x.schema.names)


def _record_batch(batch: Any, position: int) -> ColumnBatch:
    """Arrow's rows after `position` others. The index of a pandas frame is put first again.

    Arrow keeps such an index in its last columns or, if it is a range, in the schema alone.
    """
    columns = list(zip(batch.schema.names, map(column, batch.columns), strict=True))
    levels = (batch.schema.pandas_metadata or {}).get("index_columns", [])
    columns.sort(key=lambda named: named[0] not in levels)
    for level in levels:
        if isinstance(level, dict) and (level["name"] or (level["start"], level["step"]) != (0, 1)):
            places = np.arange(position, position + len(batch))
            columns.insert(0, (str(level["name"] or ""), level["start"] + level["step"] * places))
    index = len(columns) - sum(name not in levels for name in batch.schema.names)
    return ColumnBatch([x for _, x in columns], [name for name, _ in columns], index=index)


def _arrow_stream(x: Any) -> Iterator[ColumnBatch]:
    """Whatever has Arrow's stream interface, as DuckDB's relations and Spark's frames do."""
    arrow = import_extra("pyarrow", "parquet")
    try:
        reader = arrow.RecordBatchReader.from_stream(x)
    except arrow.ArrowInvalid as error:
        if "non-struct" not in str(error):
            raise
        yield from (ColumnBatch([column(values)]) for values in arrow.chunked_array(x).chunks)
    else:
        with reader:
            yield from _frames(reader)


def _mapping(reading: ReadOptions, x: Any) -> ColumnBatch:
    """A table of named columns, or else values by vertex or by pair, or neighbours by vertex."""
    keys = list(x.keys())
    values = [x[key] for key in keys]
    is_nested = bool(keys) and all(
        isinstance(y, Sized) and not isinstance(y, str | tuple) for y in values
    )
    if _has_vertices_as_text(reading, keys, values):
        keys, values = list(map(int, keys)), list(map(_with_integer_keys, values))
    if keys and all(isinstance(key, str) for key in keys) and not cells.is_coordinates(keys[0]):
        if not all(isinstance(y, Sized) and not isinstance(y, str) for y in values):
            raise OperandError("the answer's keys must be vertex numbers, or name columns")
        return _named_columns(reading, values, keys)
    if reading.row.on == EDGES and is_nested and not _are_bare_edges(keys, values):
        if len(keys) > reading.product.size:
            reading.declared.shape = (len(keys), len(keys))
        rows = [
            (p, q, *value)
            for p, near in zip(keys, values, strict=True)
            for q in near
            for value in (_parallel_edges(near[q]) if isinstance(near, Mapping) else [()])
        ]
        columns: Sequence[Array] = [column(y) for y in zip(*rows, strict=True)]
        if len(columns) > EDGES:
            columns = stored_edges(reading, columns)
        return ColumnBatch(columns[: reading.row_width])
    if reading.row.rule == "partition" and is_nested:
        return nested.components(reading, values, keys)
    if reading.row.name == "distances" and is_nested:  # the vertices at each distance
        return nested.by_group(values, column(keys))
    if reading.row.is_many and keys:
        return ColumnBatch([column(keys), *map(column, zip(*values, strict=True))])
    if reading.row.on == EDGES and not all(
        isinstance(key, tuple | frozenset) and len(key) == 2 for key in keys
    ):
        raise OperandError("the answer's keys must be pairs of vertices, or name columns")
    _require_ordered(reading, keys)
    ids = [keys] if reading.row.on == VERTICES else list(zip(*keys, strict=True))
    return ColumnBatch(stored_edges(reading, [*map(column, ids), column(values)]))


def _are_bare_edges(keys: list[Any], values: list[Any]) -> bool:
    """Whether these are pairs with no attributes, as in `dict(G.edges)`."""
    are_pairs = all(isinstance(key, tuple) and len(key) == EDGES for key in keys)
    return are_pairs and all(isinstance(y, Mapping) and not y for y in values)


def _named_columns(
    reading: ReadOptions, columns: Sequence[Any], names: Sequence[str] | None
) -> ColumnBatch:
    """Columns that are matched by position. A Series that stands alone is read as a Series."""
    columns = [x.compute() if library(x) == "dask" else x for x in columns]
    if len(columns) == 1 and library(columns[0]) == "pandas" and hasattr(columns[0], "index"):
        return next(_frame_or_series(reading, columns[0].rename(names[0]) if names else columns[0]))
    if any(isinstance(x, Mapping | set | frozenset) for x in columns):
        raise OperandError("a column is a list or an array, and not a dict or a set")
    return ColumnBatch(list(map(column, columns)), names)


def _parallel_edges(value: Any) -> list[tuple[Any]]:
    """The value of each edge between two vertices. A multigraph has attributes for each key."""
    if not isinstance(value, Mapping) or not all(isinstance(x, Mapping) for x in value.values()):
        return [(value,)]
    are_keys = library(value) == "networkx" or not any(isinstance(key, str) for key in value)
    return [(x,) for x in value.values()] if value and are_keys else [(value,)]


def _field_names(reading: ReadOptions, x: Any) -> Sequence[str] | None:
    """The names of a row's cells, where they may tell an arc's direction or which is the value.

    Named tuples have such names, and so do the rows of Spark, SQLite and pandas.
    """
    names = getattr(x, "_fields", None) or getattr(x, "__fields__", None)
    if names is None and hasattr(x, "keys"):
        names = list(x.keys())
    if not names or not all(isinstance(name, str) for name in names):
        return None
    are_arcs = reading.row.on == EDGES and reading.product.is_directed
    names_the_value = any(name.lower() in reading.row.headings for name in names)
    return names if are_arcs or names_the_value else None


def _require_ordered(reading: ReadOptions, pairs: list[Any]) -> None:
    are_arcs = reading.row.on == EDGES and reading.product.is_directed
    if are_arcs and any(isinstance(pair, set | frozenset) for pair in pairs):
        raise OperandError("an arc is an ordered pair (source, target), and a set has no order")


def _has_vertices_as_text(reading: ReadOptions, keys: list[Any], values: list[Any]) -> bool:
    """JSON turns a dict's keys into strings. The columns of a table may be called 0, 1, … too."""
    if not keys or not all(map(_is_numeral, keys)):
        return False
    lengths = set(map(_length, values))
    if None in lengths or len(lengths) > 1 or isinstance(values[0], Mapping):
        return True
    return len(keys) == reading.product.size > reading.row_width


def _is_numeral(key: Any) -> bool:
    return isinstance(key, str) and key.isdecimal()


def _with_integer_keys(value: Any) -> Any:
    """Neighbours by their numbers. Two spellings of one number are left as text, to be refused."""
    if not isinstance(value, Mapping) or not all(map(_is_numeral, value)):
        return value
    by_number = {int(key): x for key, x in value.items()}
    return by_number if len(by_number) == len(value) else value


def _array(reading: ReadOptions, x: np.ndarray) -> Iterator[ColumnBatch]:
    if x.dtype.names:
        yield ColumnBatch([x[name] for name in x.dtype.names], x.dtype.names)
    elif x.ndim == 2:
        yield from as_rows(reading, [ColumnBatch(list(x.T))])
    elif x.ndim != 1:
        raise OperandError(f"an answer cannot be an array of shape {x.shape}")
    elif x.dtype == object and not np.ma.isMaskedArray(x):
        yield from _items(reading, x.tolist())
    else:
        yield ColumnBatch([x])


def _items(reading: ReadOptions, x: Iterable[Any]) -> Iterator[ColumnBatch]:
    """Values in order; rows; the members of each component; columns; or chunks of columns."""
    rest = iter(x)
    items = list(islice(rest, 1))
    if isinstance(x, Iterator) and items and _is_chunk(reading, items[0]):
        for chunk in chain(items, rest):
            yield from (
                [_named_columns(reading, chunk, _field_names(reading, chunk))]
                if isinstance(chunk, tuple)
                else _frame_or_series(reading, chunk)
            )
        return
    items += rest
    lengths = set(map(_length, items))
    if not items:
        return
    if lengths == {None} or (reading.row.rule == "tree" and _are_parents(reading, items)):
        if isinstance(x, set | frozenset):
            raise OperandError("a set has no order, so it cannot hold a value for each vertex")
        yield ColumnBatch([column(items)])
    elif nested.are_layers(reading, x, items):
        reading.note_ambiguity("the vertices at each distance", "rows")
        yield nested.by_group(items)
    elif nested.are_adjacency_lists(reading, x, items):
        yield nested.adjacency_lists(reading, items)
    elif (
        None not in lengths
        and reading.row.rule == "partition"
        and _are_groups(reading, x, items, lengths)
    ):
        yield nested.components(reading, items)
    elif isinstance(x, tuple) and None not in lengths and _are_columns(reading, items, lengths):
        yield _named_columns(reading, items, _field_names(reading, x))
    elif len(lengths) > 1:
        raise InputError("an answer is a value for each vertex, or rows of equal length")
    elif isinstance(items[0], Mapping):
        raise OperandError("a row is a tuple, a list or an array, and not a dict")
    else:
        _require_ordered(reading, items)
        columns = list(map(column, zip(*items, strict=True)))
        grid = ColumnBatch(columns, _field_names(reading, items[0]))
        is_rows = (
            all(isinstance(y, tuple) for y in items) and len(grid.columns) == reading.row_width
        )
        yield from [grid] if is_rows and reading.form is None else as_rows(reading, [grid])


def _is_chunk(reading: ReadOptions, item: Any) -> bool:
    if not isinstance(item, tuple):
        return library(item) in ("pandas", "pyarrow", "polars") and not _is_array(item)
    is_edge = reading.row.on == EDGES and all(
        isinstance(y, tuple) and len(cells.flattened(y)) == len(reading.product.sizes) > 1
        for y in item
    )
    return not is_edge and all(_length(y) is not None and not isinstance(y, Mapping) for y in item)


def _length(x: Any) -> int | None:
    is_scalar = isinstance(x, str) or getattr(x, "ndim", None) == 0
    return None if is_scalar or not hasattr(x, "__len__") else len(x)


def _are_parents(reading: ReadOptions, items: list[Any]) -> bool:
    """Whether these are tuples of coordinates among marks, and no rows."""
    return len({_length(y) for y in items}) > 1 and not any(
        isinstance(y, list | np.ndarray) for y in items
    )


def _are_columns(reading: ReadOptions, items: list[Any], lengths: set[int | None]) -> bool:
    if reading.form in ("rows", "columns"):
        return reading.form == "columns"
    if not all(isinstance(y, tuple) for y in items) or len(lengths) > 1:
        return True
    if len(items) == len(items[0]):
        reading.note_ambiguity("columns", "rows")
    return (
        len(items) == reading.row_width
        or len(items[0]) > reading.row_width + 1
        or len(items) == 1 == reading.row.on != len(items[0]) - 1
    )


def _are_groups(reading: ReadOptions, x: Any, items: list[Any], lengths: set[int | None]) -> bool:
    if any(isinstance(y, set | frozenset) for y in items):
        return True
    if isinstance(x, tuple) or reading.form or (lengths == {2} and reading.sample):
        return False
    members = [p for y in items for p in y]
    return (
        len(lengths) > 1
        or len(set(members)) == len(members)
        or (len(items) > 1 and lengths.isdisjoint((1, 2)))
    )
