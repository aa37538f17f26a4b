"""Parquet, with the index that pandas or Dask may have saved in it."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from graphkron.io.formats.binary.tables import read_table
from graphkron.io.source.messages import fault
from graphkron.io.source.options import Options
from graphkron.io.source.streams import Stream, naming_failures
from graphkron.io.tables.arrays import ArrayTable
from graphkron.io.vertices.entries import Entries
from graphkron.support.extras import import_extra

_CHUNK_BYTES, _CHUNK_ROWS = 1 << 20, 1 << 16
_JOINT = b"PAR1PAR1"  # the end of one file, and the start of the next
_UNNAMED = re.compile("__index_level_[0-9]+__|__null_dask_index__")


def recognise(stream: Stream) -> bool:
    return bool(re.match(rb"PAR1[\x15\x00-\x08]", stream.peek()))


def read(stream: Stream, options: Options) -> Entries:
    return read_table(open_table(stream), options)


def open_table(stream: Stream) -> ArrayTable:
    arrow = import_extra("pyarrow", "parquet")
    parquet = import_extra("pyarrow.parquet", "parquet")
    name, stream = stream.name, stream.random_access()

    with naming_failures(name, arrow.ArrowException):
        file = parquet.ParquetFile(stream, pre_buffer=False, buffer_size=_CHUNK_BYTES)
        groups = map(file.metadata.row_group, range(file.metadata.num_row_groups))
        stream.require(sum(group.total_byte_size for group in groups))
        _require_one_file(stream, file.metadata)
        schema, count = file.schema_arrow, file.metadata.num_rows
    with naming_failures(name, Exception):  # pandas' description is JSON of any shape
        fields, (index, span) = schema.names, _index(schema, count)
    stored = [k for k in range(len(fields)) if fields[k] not in index]
    header = [*index.values(), *(fields[k] for k in stored)]
    stored = [fields.index(level) for level in index if span is None] + stored
    types = arrow.types
    tests = (types.is_integer, types.is_floating, types.is_decimal, types.is_boolean)
    numeric = [any(test(kind) for test in tests) for kind in schema.types]

    def column(array: Any, is_numeric: bool) -> np.ndarray:
        if is_numeric and not array.null_count and not types.is_decimal(array.type):
            return array.to_numpy(zero_copy_only=False)
        return np.fromiter(array.to_pylist(), object, len(array))

    def chunks() -> Iterator[list[np.ndarray]]:
        at = 0
        with naming_failures(name, arrow.ArrowException, OverflowError):
            for batch in file.iter_batches(_CHUNK_ROWS, use_threads=False):
                ids = [] if span is None else [span[at : at + len(batch)]]
                ranges = [np.arange(len(x)) * x.step + x.start for x in ids]
                yield ranges + [column(batch.column(k), numeric[k]) for k in stored]
                at += len(batch)

    kinds = [True] * (span is not None) + [numeric[k] for k in stored]
    return ArrayTable(name, header, kinds, count, chunks(), len(index), span is not None)


def _require_one_file(stream: Stream, metadata: Any) -> None:
    """Of files that were joined end to end, the last one's footer can fit the first one's rows."""
    end_of_rows = 0
    if metadata.num_row_groups and metadata.num_columns:
        last = metadata.row_group(metadata.num_row_groups - 1).column(metadata.num_columns - 1)
        start = last.dictionary_page_offset or last.data_page_offset
        end_of_rows = start + last.total_compressed_size
    stream.seek(min(end_of_rows, stream.size or 0))
    overlap = b""
    while piece := stream.read(_CHUNK_BYTES):
        if _JOINT in overlap + piece:
            cause = "it is several Parquet files, joined end to end"
            raise fault(stream.name, None, f"{cause}. Keep each in a file of its own.")
        overlap = piece[-len(_JOINT) :]


def _index(schema: Any, count: int) -> tuple[dict[str | None, str], range | None]:
    """The levels of a data frame's index, as the heading of each field; and its range, if any."""
    pandas_metadata = schema.pandas_metadata or {}
    levels = pandas_metadata.get("index_columns") or filter(_UNNAMED.fullmatch, schema.names)
    names = {
        column.get("field_name"): column["name"] for column in pandas_metadata.get("columns", ())
    }
    index: dict[str | None, str] = {}
    for level in levels:
        if isinstance(level, dict):
            span = range(level["start"], level["stop"], level["step"])
            if len(span) == count:  # as in pandas, a range that no longer fits is dropped
                return {None: _heading(level["name"])}, span
        elif level in schema.names:
            index[level] = _heading(names.get(level, level))
    return index, None


def _heading(name: Any) -> str:
    return "" if name is None or _UNNAMED.fullmatch(str(name)) else str(name)
