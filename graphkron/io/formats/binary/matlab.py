"""MATLAB's `.mat` files, up to version 7."""

import io
import math
import re
import struct
import zlib
from typing import Any

from graphkron.io.source import limits
from graphkron.io.source.messages import fault, listing, quote
from graphkron.io.source.options import Options
from graphkron.io.source.streams import Stream, naming_failures
from graphkron.io.vertices.entries import Entries, from_matrix
from graphkron.support.memory import require_memory

_NOT_NUMBERS = ("cell", "char", "object", "function", "opaque", "unknown")
_HEADER, _MATRIX, _COMPRESSED, _STEP = 128, 14, 15, 1 << 20
_DATA_TYPES = (1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18)


def recognise(stream: Stream) -> bool:
    start = stream.peek()
    is_version_4 = stream.inner_name.endswith(".mat") and b"\0\0" in start[:4]  # it has no mark
    return is_version_4 or bool(re.match(rb"MATLAB [57]\.[03] MAT", start))


def read(stream: Stream, options: Options) -> Entries:
    import scipy.io  # slow to load

    name = stream.name
    if stream.peek().startswith(b"MATLAB 7.3"):
        raise fault(name, None, "it is in MATLAB's HDF5 format. Save it with save(..., '-v7').")
    data = stream.read()
    with naming_failures(name, Exception):  # SciPy raises a dozen kinds for a damaged file
        size = _unpacked_size(data, stream) if data.startswith(b"MATLAB") else len(data)
        require_memory(4 * size, f"reading {name}", limits.SMALLER)
        shapes = {
            variable: shape
            for variable, shape, kind in scipy.io.whosmat(io.BytesIO(data))
            if kind == "struct" or (kind not in _NOT_NUMBERS and len(shape) == 2)
        }
        variable, *fields = _choose(name, shapes, options.variable).split(".")
        limits.require_declared(name, max(shapes[variable]))
        matrix = scipy.io.loadmat(io.BytesIO(data), variable_names=[variable])[variable]
        matrix = _field(name, variable, matrix, fields)
        if matrix.ndim != 2 or matrix.dtype.kind not in "biufc":
            raise fault(name, None, f"{quote(variable)} is no matrix of numbers.")
        return from_matrix(name, matrix)


def _unpacked_size(data: bytes, stream: Stream) -> int:
    """Walk the variables, which SciPy would unpack without a limit and list though cut off."""
    order = "<" if data[_HEADER - 2 : _HEADER] == b"IM" else ">"
    at, total = _HEADER, 0
    while at < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        at += 8 + size
        if at > len(data):
            raise EOFError("a variable ends early")
        total += size
        if kind == _MATRIX:
            _check_tags(data, at - size, at, order)
        elif kind == _COMPRESSED:
            unpacker = zlib.decompressobj()
            for start in range(at - size, at, _STEP):
                packed = data[start : min(start + _STEP, at)]
                while packed and not unpacker.eof:
                    total += len(unpacker.decompress(packed, _STEP))
                    packed = unpacker.unconsumed_tail
                    stream.require(total)
    return total


def _check_tags(data: bytes, at: int, end: int, order: str) -> None:
    """An unknown data type crashes SciPy, and only compressed variables have a checksum."""
    while at < end:
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if kind >> 16:  # a small element lies inside its tag
            kind, size = kind & 0xFFFF, 0
        if kind != _MATRIX and kind not in _DATA_TYPES:
            raise ValueError(f"byte {at} names no data type")
        at += 8 if kind == _MATRIX else 8 + size + -size % 8


def _choose(name: str, shapes: dict[str, tuple[int, ...]], variable: str | None) -> str:
    if variable is not None and variable.partition(".")[0] in shapes:
        return variable
    matrices = [key for key, shape in shapes.items() if math.prod(shape) > max(shape)]
    if variable is None and len(matrices or shapes) == 1:
        return next(iter(matrices or shapes))
    if not shapes:
        raise fault(name, None, "it holds no matrix of numbers.")
    cause = "it holds several matrices" if variable is None else f"{quote(variable)} is no matrix"
    choices = ", ".join(
        f"{quote(key)} ({' by '.join(map(str, shape))})" for key, shape in list(shapes.items())[:20]
    )
    raise fault(name, None, f"{cause}. Choose with variable= (--variable) among {choices}.")


def _field(name: str, variable: str, value: Any, fields: list[str]) -> Any:
    """Go down into structs. The SuiteSparse Matrix Collection keeps its matrix in `Problem.A`."""
    if variable == "Problem" and value.dtype.names and not fields:
        fields = ["A"]
    for field in [*fields, None]:
        names = value.dtype.names or ()
        if field is None and not names:
            break
        if field not in names or value.size != 1:
            choices = listing([f"{variable}.{key}" for key in names] or [variable])
            raise fault(name, None, f"choose a matrix with variable= (--variable): {choices}.")
        variable, value = f"{variable}.{field}", value.ravel()[0][field]
    return value
