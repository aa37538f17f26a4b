"""NumPy's `.npy`."""

import io
from collections.abc import Iterator

import numpy as np
from numpy.lib import format as npy

from graphkron.errors import GraphkronError
from graphkron.io.formats.edges.arrays import read_array_table
from graphkron.io.source.messages import AGAIN, fault, miscount, quote
from graphkron.io.source.options import Options
from graphkron.io.source.streams import Stream
from graphkron.io.tables.arrays import ArrayTable
from graphkron.io.vertices.entries import Entries

_CHUNK_BYTES, _MAX_WIDTH = 1 << 20, 1 << 16


def recognise(stream: Stream) -> bool:
    return stream.peek().startswith(npy.MAGIC_PREFIX)


def read(stream: Stream, options: Options) -> Entries:
    return read_array_table(open_table(stream), options)


def open_table(stream: Stream) -> ArrayTable:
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
