"""Binary tables, a chunk at a time: NumPy's `.npy` and Parquet."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib import format as npy

from graphkron.errors import GraphkronError
from graphkron.io import limits
from graphkron.io.columns import choose_columns, refuse_dense
from graphkron.io.entries import Entries, joined, require_room
from graphkron.io.messages import AGAIN, fault, miscount, quote
from graphkron.io.names import NameColumn
from graphkron.io.numbers import exact_column, integer_array
from graphkron.io.options import Options
from graphkron.io.pairs import check_sides, number_pairs
from graphkron.io.streams import Stream
from graphkron.support.extras import import_extra

_CHUNK_BYTES, _CHUNK_ROWS = 1 << 20, 1 << 16
_MAX_WIDTH = 1 << 16


@dataclass
class ArrayTable:
    """`chunks` yields a list of columns: numbers as they are stored, or objects."""

    name: str
    header: list[str] | None
    numeric: list[bool]
    count: int
    chunks: Iterator[list[np.ndarray]]


def open_npy(stream: Stream) -> ArrayTable:
    name = stream.name
    try:
        start = io.BytesIO(stream.peek(1 << 14))
        older = npy.read_magic(start) == (1, 0)
        read_header = npy.read_array_header_1_0 if older else npy.read_array_header_2_0
        shape, by_column, dtype = read_header(start)
    except GraphkronError:
        raise
    except Exception as error:  # the header is a Python literal, which fails in many ways
        raise fault(name, None, f"its NumPy header is cut off or damaged. {AGAIN}") from error
    stream.read(start.tell())
    kinds = [dtype[key] for key in dtype.names] if dtype.names else [dtype]
    flat = all(kind.kind in "biuf" for kind in kinds)
    if not flat or not 1 <= len(shape) <= 2 - bool(dtype.names) or min(shape) < 0:
        raise fault(
            name, None,
            f"it holds an array of {quote(dtype)} and shape {shape}. Save numbers, a row an entry.",
        )  # fmt: skip
    count, width = (*shape, 1)[:2]
    if not 0 < width <= _MAX_WIDTH:
        raise fault(name, None, f"it has {width:,} columns. Save the array with a row an entry.")
    by_column = by_column and width > 1
    if by_column:
        stream = stream.random_access()
    origin = stream.tell()

    def values(at: int, size: int) -> np.ndarray:
        if by_column:
            stream.seek(origin + at * dtype.itemsize)
        data = stream.read(size * dtype.itemsize)
        if len(data) < size * dtype.itemsize:
            raise miscount(name, None, count, (at + len(data) // dtype.itemsize) // width)
        return np.frombuffer(data, dtype)

    def chunks() -> Iterator[list[np.ndarray]]:
        step = max(_CHUNK_BYTES // (dtype.itemsize * width), 200)
        for at in range(0, count, step):
            size = min(step, count - at)
            if by_column:
                yield [values(k * count + at, size) for k in range(width)]
            else:
                block = values(at * width, size * width)
                yield [block[key] for key in dtype.names or ()] or list(block.reshape(size, -1).T)
        if stream.read(1):
            raise fault(name, None, "it goes on past its array. Save one array to a file.")

    header = list(dtype.names) if dtype.names else None
    return ArrayTable(name, header, [True] * (len(kinds) * width), count, chunks())


def open_parquet(stream: Stream) -> ArrayTable:
    arrow = import_extra("pyarrow", "parquet")
    parquet = import_extra("pyarrow.parquet", "parquet")
    name, stream = stream.name, stream.random_access()

    def damaged(error: Exception) -> Exception:
        if isinstance(error, GraphkronError):
            return error
        return fault(name, None, f"it is cut off or damaged ({quote(error)}). {AGAIN}")

    try:
        file = parquet.ParquetFile(stream, pre_buffer=False, buffer_size=_CHUNK_BYTES)
    except (arrow.ArrowException, OSError, ValueError) as error:
        raise damaged(error) from error
    groups = map(file.metadata.row_group, range(file.metadata.num_row_groups))
    stream.require(sum(group.total_byte_size for group in groups))
    fields = [field for field in file.schema_arrow if not field.name.startswith("__index_level_")]
    header, types = [field.name for field in fields], arrow.types
    tests = (types.is_integer, types.is_floating, types.is_decimal, types.is_boolean)
    numeric = [any(test(field.type) for test in tests) for field in fields]

    def column(array: Any, is_numeric: bool) -> np.ndarray:
        if is_numeric and not array.null_count and not types.is_decimal(array.type):
            return array.to_numpy(zero_copy_only=False)
        return np.fromiter(array.to_pylist(), object, len(array))

    def chunks() -> Iterator[list[np.ndarray]]:
        try:
            for batch in file.iter_batches(_CHUNK_ROWS, columns=header, use_threads=False):
                yield list(map(column, batch.columns, numeric))
        except (arrow.ArrowException, OSError, ValueError) as error:
            raise damaged(error) from error

    return ArrayTable(name, header, numeric, file.metadata.num_rows, chunks())


def as_numbers(table: ArrayTable, k: int, column: np.ndarray, before: int) -> np.ndarray:
    """Column `k` of a chunk that follows `before` rows, as exact integers or else as floats."""
    if column.dtype != object:
        return exact_column(column)
    for at, value in enumerate(column):
        if value is None or not table.numeric[k]:
            heading = quote(table.header[k] if table.header else k)
            found = "nothing" if value is None else quote(value)
            raise fault(
                table.name, None, f"row {before + at + 1} has {found} for a number in {heading}."
            )
    if all(value == int(value) for value in column):
        return integer_array([int(value) for value in column])
    return column.astype(np.float64)


def read_array_table(table: ArrayTable, options: Options) -> Entries:
    name = table.name
    limits.require_declared(name, table.count, "entries", limits.MAX_ENTRIES)
    require_room(name, table.count)
    if not table.count:
        raise fault(name, None, "it holds no edges.")
    if table.count == 2 and len(table.numeric) > 6 and not (table.header or options.columns):
        raise fault(name, None, "it has two rows and many columns. Save it with a row an edge.")
    u, v, weight = choose_columns(name, table.header, table.numeric, options)
    ends, values, before = (NameColumn(name), NameColumn(name)), [], 0
    for chunk in table.chunks:
        if not (before or table.header or options.columns):
            refuse_dense(name, np.stack([column[:200] for column in chunk[:200]], axis=1))
        for end, k in zip(ends, (u, v), strict=True):
            column = chunk[k]
            if column.dtype.kind == "f" and (np.abs(column) < 2.0**53).all():
                column = exact_column(column)
            if column.dtype.kind in "iu" and int(column.max()) < 2**63:
                end.add_integers(column.astype(np.int64))
            else:
                texts = ["" if value is None else str(value) for value in column.tolist()]
                end.add_texts(texts, before + 1 + np.arange(len(texts)))
        if options.weighted and weight is not None:
            column = chunk[weight]
            floats = column.dtype.kind == "f"
            values.append(
                column.astype(np.float64) if floats else as_numbers(table, weight, column, before)
            )
        before += len(chunk[0])
    entries = number_pairs(name, ends, bool(options.bipartite), options)
    entries.values = joined(values) if values else None
    if table.header and options.bipartite is None:
        check_sides(entries, table.header[u], table.header[v])
    return entries
