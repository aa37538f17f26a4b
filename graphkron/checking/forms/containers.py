"""Answers in plain containers: dicts, lists, tuples, sets, iterators and NumPy's arrays."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from itertools import chain, islice
from typing import Any

import numpy as np

from graphkron.algebra.factors.exact import Array
from graphkron.catalogue import EDGES, VERTICES
from graphkron.checking.forms import cells, frames, nested
from graphkron.checking.forms.batches import (
    ColumnBatch,
    ReadOptions,
    as_rows,
    stored_edges,
)
from graphkron.checking.forms.cells import column, library
from graphkron.checking.forms.roles import ORBITS
from graphkron.errors import InputError, OperandError


def of_mapping(reading: ReadOptions, x: Any) -> ColumnBatch:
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
        frames.note_unread_index(reading, values)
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
        return next(frames.batches(reading, columns[0].rename(names[0]) if names else columns[0]))
    if any(isinstance(x, Mapping | set | frozenset) for x in columns):
        raise OperandError("a column is a list or an array, and not a dict or a set")
    # An index that the columns share is of no concern if one of them names the vertices.
    has_no_ids = reading.form == "in-order" or (reading.row.is_many and len(columns) in ORBITS)
    if columns and (has_no_ids or not frames.share_an_index(columns)):
        frames.note_unread_index(reading, columns)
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
    lengths = set(map(cells.length, values))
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


def of_array(reading: ReadOptions, x: np.ndarray) -> Iterator[ColumnBatch]:
    if x.dtype.names:
        yield ColumnBatch([x[name] for name in x.dtype.names], x.dtype.names)
    elif x.ndim == 2:
        yield from as_rows(reading, [ColumnBatch(list(x.T))])
    elif x.ndim != 1:
        raise OperandError(f"an answer cannot be an array of shape {x.shape}")
    elif x.dtype == object and not np.ma.isMaskedArray(x):
        yield from of_iterable(reading, x.tolist())
    else:
        yield ColumnBatch([x])


def of_iterable(reading: ReadOptions, x: Iterable[Any]) -> Iterator[ColumnBatch]:
    """Values in order; rows; the members of each component; columns; or chunks of columns."""
    rest = iter(x)
    items = list(islice(rest, 1))
    if isinstance(x, Iterator) and items and _is_chunk(reading, items[0]):
        for chunk in chain(items, rest):
            yield from (
                [_named_columns(reading, chunk, _field_names(reading, chunk))]
                if isinstance(chunk, tuple)
                else frames.batches(reading, chunk)
            )
        return
    items += rest
    lengths = set(map(cells.length, items))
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
        frames.note_unread_index(reading, items)
        columns = list(map(column, zip(*items, strict=True)))
        grid = ColumnBatch(columns, _field_names(reading, items[0]))
        is_rows = (
            all(isinstance(y, tuple) for y in items) and len(grid.columns) == reading.row_width
        )
        yield from [grid] if is_rows and reading.form is None else as_rows(reading, [grid])


def _is_chunk(reading: ReadOptions, item: Any) -> bool:
    if not isinstance(item, tuple):
        return library(item) in ("pandas", "pyarrow", "polars") and not frames.is_array(item)
    is_edge = reading.row.on == EDGES and all(
        isinstance(y, tuple) and len(cells.flattened(y)) == len(reading.product.sizes) > 1
        for y in item
    )
    return not is_edge and all(
        cells.length(y) is not None and not isinstance(y, Mapping) for y in item
    )


def _are_parents(reading: ReadOptions, items: list[Any]) -> bool:
    """Whether these are tuples of coordinates among marks, and no rows."""
    return len({cells.length(y) for y in items}) > 1 and not any(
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
