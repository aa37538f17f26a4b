"""Answers in binary files that are no tables: raw numbers, and GAP's serialised graphs."""

import codecs
import io
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from graphkron.catalogue import EDGES
from graphkron.checking.forms.batches import ColumnBatch, ReadOptions, matrix_entries
from graphkron.errors import InputError, MissingFileError, OperandError
from graphkron.io.formats.binary import sg
from graphkron.io.source.opening import open_source, source_name
from graphkron.io.source.options import Options

RAW_HINT = "if it holds raw binary numbers, name their type, as in dtype='int64' (--dtype int64)"
_ROWS_AT_ONCE = 1 << 17
_SNIFFED_BYTES = 1 << 12
_COMPRESSED = (".gz", ".bz2", ".xz")
_SERIALISED_GRAPH = re.compile(r"(?i)\.w?sg(\.(gz|bz2|xz))?$")
_NUMPY = b"\x93NUMPY"
_KNOWN_STARTS = (
    _NUMPY, b"PAR1", b"\x1f\x8b", b"BZh", b"\xfd7zXZ", b"PK", codecs.BOM_UTF16_BE,
    codecs.BOM_UTF16_LE,
)  # fmt: skip


def raw_type(dtype: Any) -> np.dtype:
    """The user's `dtype`, if it is a type of integers or floats."""
    try:
        found = np.dtype(dtype)
    except (TypeError, ValueError, SyntaxError):
        found = np.dtype(object)
    if found.kind not in "iuf":
        raise InputError(
            f"dtype must be a NumPy type of integers or floats, such as int64, uint32, float32 or "
            f">i8, not {dtype!r}"
        )
    return found


def raw_batches(reading: ReadOptions, source: Any) -> Iterator[ColumnBatch]:
    """A value for each vertex in order; or, of edges or with the form "rows", whole rows."""
    if reading.form not in (None, "rows", "in-order") or reading.header is not None:
        raise InputError("raw values have no header, and their form is 'rows' or 'in-order'")
    width = reading.row_width if reading.row.on == EDGES or reading.form == "rows" else 1
    dtype = np.dtype(reading.dtype)
    for rows in _rows(source, np.dtype((dtype, (width,))), f"{width} × {dtype}"):
        yield ColumnBatch([column.astype(dtype.newbyteorder("=")) for column in rows.T])


def record_type(names: Sequence[str], types: Sequence[str]) -> np.dtype:
    """The type of a row of raw parts, from their manifest."""
    if len(names) != len(types):
        raise InputError("the manifest does not give a type for each column")
    return np.dtype(list(zip(names, map(raw_type, types), strict=True)))


def record_batches(source: Any, record: np.dtype) -> Iterator[ColumnBatch]:
    """The named columns of a raw part."""
    names = record.names or ()
    for rows in _rows(source, record, f"{len(names)} columns"):
        columns = [rows[name].astype(record[name].newbyteorder("=")) for name in names]
        yield ColumnBatch(columns, names, base=0, values_base=0)


def _rows(source: Any, row: np.dtype, described: str) -> Iterator[np.ndarray]:
    name, row_bytes, pending = source_name(source), row.itemsize, b""
    with ExitStack() as stack:
        file = _opened(source, stack)
        while data := file.read(_ROWS_AT_ONCE * row_bytes):
            if isinstance(data, str):
                raise OperandError(f"{name} is open as text; with dtype=, open it with 'rb'")
            pending += data
            count = len(pending) // row_bytes
            rows = np.frombuffer(pending, row, count)
            pending = pending[count * row_bytes :]
            yield rows
    if pending:
        raise InputError(
            f"{name} ends {len(pending)} bytes into a row of {described}: it is cut off, or "
            "its values have another type"
        )


def _opened(source: Any, stack: ExitStack) -> Any:
    """Raw values may begin with any bytes, so only a file's name says that it is compressed."""
    if hasattr(source, "read"):
        return source
    if not (path := Path(source).expanduser()).exists():
        raise MissingFileError(f"{path} does not exist")
    if path.suffix.lower() in _COMPRESSED:
        return stack.enter_context(open_source(path, Options(), limited=False))
    return stack.enter_context(path.open("rb"))


def looks_raw(source: Any) -> bool:
    """Whether a file begins neither as text nor as a known format. Nothing of it is used up."""
    if isinstance(source, io.BufferedReader) and not source.closed:
        start = source.peek(_SNIFFED_BYTES)
    elif isinstance(source, io.BytesIO) and not source.closed:
        start = bytes(source.getbuffer()[source.tell() :][:_SNIFFED_BYTES])
    elif isinstance(source, str | os.PathLike) and os.path.isfile(os.path.expanduser(source)):
        with open(os.path.expanduser(source), "rb") as file:
            start = file.read(_SNIFFED_BYTES)
    else:
        return False
    has_control_bytes = re.search(rb"[\x00-\x08\x0e-\x19\xff]", start) is not None
    return has_control_bytes and not start.startswith(_KNOWN_STARTS)


def is_serialised_graph(reading: ReadOptions, source: Any) -> bool:
    return reading.row.on == EDGES and bool(_SERIALISED_GRAPH.search(source_name(source)))


def _sorted_arcs(sources: np.ndarray, targets: np.ndarray, weights: Any) -> np.ndarray:
    arcs = np.array([sources, targets] if weights is None else [sources, targets, weights])
    return arcs[:, np.lexsort(arcs)]


def serialised_graph(reading: ReadOptions, source: Any) -> ColumnBatch:
    """The arcs of a `.sg` or `.wsg` file as they are stored, with any loops and repeats."""
    with open_source(source, Options()) as stream:
        arcs, *transposes = sg.stored_matrices(stream)
    # GAP takes the arcs into a vertex from the transpose or, if there is none, from the same rows.
    if transposes or reading.product.is_directed:
        inward = transposes[0] if transposes else arcs
        forward = _sorted_arcs(arcs.rows, arcs.columns, arcs.values)
        if not np.array_equal(forward, _sorted_arcs(inward.columns, inward.rows, inward.values)):
            what = "its transpose is not that of its arcs"
            if not transposes:
                what = "it says that it is undirected, and its arcs are not symmetric"
            raise InputError(f"{source_name(source)} contradicts itself: {what}")
    values = None if reading.row.rule == "listed" else arcs.values
    return matrix_entries(reading, arcs.rows, arcs.columns, values, arcs.shape)
