"""NumPy's `.npy`: a row an edge, an edge index or a full matrix."""

import io
import math
from collections.abc import Iterator

import numpy as np
from numpy.lib import format as npy

from graphkron.io.formats.adjacency import edge_index, matrix, matrix_values
from graphkron.io.formats.adjacency.matrix_layout import SAMPLE_SIZE
from graphkron.io.formats.binary.tables import read_edges, read_table
from graphkron.io.formats.confidence import Confidence, choose_format
from graphkron.io.source import limits
from graphkron.io.source.messages import AGAIN, count_mismatch_error, fault, quote
from graphkron.io.source.options import Options
from graphkron.io.source.streams import Stream, naming_failures
from graphkron.io.tables.arrays import ArrayTable
from graphkron.io.tables.numbers import exact_column
from graphkron.io.vertices.entries import Entries, from_matrix
from graphkron.support.memory import require_memory

_CHUNK_BYTES, _MAX_WIDTH = 1 << 21, 1 << 16


def recognise(stream: Stream) -> bool:
    return stream.peek().startswith(npy.MAGIC_PREFIX)


def read(stream: Stream, options: Options) -> Entries:
    name = stream.name
    shape, _, dtype = _header(stream, consume=False)
    if len(shape) != 2 or dtype.kind not in "biufc":
        return read_table(open_table(stream), options)
    array = load(stream)
    format = options.format if options.format in ("edges", "edge_index", "matrix") else None
    if format is None and options.columns is None and array.size:
        format = choose_format(name, _confidences(array))
    if format == "matrix":
        matrix.require_finite(name, array)
        limits.require_declared(name, max(shape))
        return from_matrix(name, array, base=0)
    if format == "edge_index":
        if len(array) != 2:
            raise fault(name, None, edge_index.TWO_ROWS)
        array = array.T
    _require_table(name, array.shape, dtype)
    parts = np.array_split(array, 1 + (len(array) >> 16))
    chunks = (list(part.T) for part in parts)
    return read_edges(ArrayTable(name, None, [True] * array.shape[1], len(array), chunks), options)


def _confidences(array: np.ndarray) -> Iterator[tuple[str, Confidence]]:
    if array.dtype.kind in "bc":
        yield "matrix", Confidence.CERTAIN
    if len(array) == 2 and exact_column(array[:, :1000].ravel()).dtype == np.int64:
        yield "edge_index", edge_index.evidence(array[:, :1000])
    yield (
        "matrix",
        matrix_values.matrix_confidence(
            array[:SAMPLE_SIZE, :SAMPLE_SIZE].astype(np.float64), *array.shape
        ),
    )


def load(stream: Stream) -> np.ndarray:
    """The whole array. Nothing is unpickled, and nothing allocated for bytes that are not there."""
    shape, by_column, dtype = _header(stream)
    if dtype.kind not in "biufcSU" or not dtype.itemsize:
        raise fault(stream.name, None, f"it holds an array of {quote(dtype)}. Save numbers.")
    size = math.prod(shape) * dtype.itemsize
    stream.require(size)
    require_memory(2 * size, f"reading {stream.name}", limits.SMALLER)
    if len(data := stream.read(size)) < size:
        raise count_mismatch_error(
            stream.name, None, size // dtype.itemsize, len(data) // dtype.itemsize
        )
    _require_end(stream)
    with naming_failures(stream.name):
        return np.frombuffer(data, dtype).reshape(shape, order="F" if by_column else "C")


def _header(stream: Stream, consume: bool = True) -> tuple[tuple[int, ...], bool, np.dtype]:
    start = io.BytesIO(stream.peek(1 << 14))
    try:
        older = npy.read_magic(start) == (1, 0)
        read_header = npy.read_array_header_1_0 if older else npy.read_array_header_2_0
        shape, by_column, dtype = read_header(start)
        if min(shape, default=0) < 0:
            raise ValueError(shape)
    except Exception as error:  # the header is a Python literal, which fails in many ways
        message = f"its NumPy header is cut off or damaged. {AGAIN}"
        raise fault(stream.name, None, message) from error
    if consume:
        stream.read(start.tell())
    return tuple(map(int, shape)), by_column, dtype


def _require_end(stream: Stream) -> None:
    if stream.read(1):
        raise fault(stream.name, None, "it goes on past its array. Save one array to a file.")


def _require_table(name: str, shape: tuple[int, ...], dtype: np.dtype) -> None:
    kinds = [dtype[key] for key in dtype.names] if dtype.names else [dtype]
    flat = all(kind.kind in "biuf" for kind in kinds)
    if not flat or not 1 <= len(shape) <= 2 - bool(dtype.names):
        raise fault(
            name, None,
            f"it holds an array of {quote(dtype)} and shape {shape}. Save numbers, a row an entry.",
        )  # fmt: skip
    if not 0 < (width := (*shape, 1)[1]) <= _MAX_WIDTH:
        raise fault(name, None, f"it has {width:,} columns. Save the array with a row an entry.")


def open_table(stream: Stream) -> ArrayTable:
    name, (shape, by_column, dtype) = stream.name, _header(stream)
    _require_table(name, shape, dtype)
    count, width = (*shape, 1)[:2]
    by_column = by_column and width > 1
    if by_column:
        stream = stream.random_access()
    origin = stream.tell()

    def values(at: int, size: int) -> np.ndarray:
        if by_column:
            stream.seek(origin + at * dtype.itemsize)
        data = stream.read(size * dtype.itemsize)
        if len(data) < size * dtype.itemsize:
            raise count_mismatch_error(
                name, None, count, (at + len(data) // dtype.itemsize) // width
            )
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
        _require_end(stream)

    header = list(dtype.names) if dtype.names else None
    return ArrayTable(name, header, [True] * len(header or range(width)), count, chunks())
