"""Parquet."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from graphkron.io.formats.edges.arrays import ArrayTable, read_array_table
from graphkron.io.source.options import Options
from graphkron.io.source.streams import Stream, naming_failures
from graphkron.io.vertices.entries import Entries
from graphkron.support.extras import import_extra

_CHUNK_BYTES, _CHUNK_ROWS = 1 << 20, 1 << 16


def recognise(stream: Stream) -> bool:
    return bool(re.match(rb"PAR1[\x15\x00-\x08]", stream.peek()))


def read(stream: Stream, options: Options) -> Entries:
    return read_array_table(open_table(stream), options)


def open_table(stream: Stream) -> ArrayTable:
    arrow = import_extra("pyarrow", "parquet")
    parquet = import_extra("pyarrow.parquet", "parquet")
    name, stream = stream.name, stream.random_access()

    with naming_failures(name, arrow.ArrowException):
        file = parquet.ParquetFile(stream, pre_buffer=False, buffer_size=_CHUNK_BYTES)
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
        with naming_failures(name, arrow.ArrowException):
            for batch in file.iter_batches(_CHUNK_ROWS, columns=header, use_threads=False):
                yield list(map(column, batch.columns, numeric))

    return ArrayTable(name, header, numeric, file.metadata.num_rows, chunks())
