"""A program's answer, in whatever form, as chunks of columns."""

import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import graphblas as gb
import numpy as np

from graphkron.algebra import KronMatrix, KronVector
from graphkron.algebra.factors import exact
from graphkron.algebra.factors.convert import computed, entries_of, is_graphblas
from graphkron.algebra.factors.exact import Array
from graphkron.checking.roles import roles
from graphkron.errors import InputError, OperandError
from graphkron.generate.folder import manifest_in, read_manifest
from graphkron.graph import Graph, KronGraph, adjacency
from graphkron.io import stream_columns

_CHUNK = 1 << 16


@dataclass
class Chunk:
    """Rows of an answer: the vertex or the two ends, counting from `base`, and the value."""

    ids: Sequence[Array]
    values: Array | None
    base: int


class Answer:
    """`arity` is 1 for vertices and 2 for edges. `names` are what the values' column may be
    called; an edge list has none. What the answer says of itself is known once it has been read.
    """

    def __init__(
        self, x: Any, n: int, arity: int, names: Sequence[str], base: int, column: int | str | None
    ) -> None:
        self._x, self._n, self._arity, self._names = x, n, arity, names
        self._base, self._column = base, column
        self.shape: tuple[int, ...] | None = None  # where it declares one, absent values are zeros
        self.is_positional = False  # then none may be absent
        self.once: bool | None = None  # whether its form says that an edge has one direction
        self.manifest: dict[str, Any] | None = None
        if isinstance(x, str | os.PathLike) and manifest_in(Path(x)):
            self.manifest = read_manifest(Path(x))
            self.once = self.manifest["output"].get("once")
        self._position = 0

    def __iter__(self) -> Iterator[Chunk]:
        for columns, header, base in self._tables(self._x):
            if len({len(column) for column in columns}) > 1:
                lengths = ", ".join(str(len(column)) for column in columns)
                raise InputError(f"the answer's columns differ in length: {lengths}")
            if columns and len(columns[0]):
                yield from self._chunks(columns, header, base)

    def _chunks(self, columns: Sequence[Array], header: Any, base: int) -> Iterator[Chunk]:
        if len(columns) == 1 == self._arity:
            start, self._position = self._position, self._position + len(columns[0])
            columns, header, base = [np.arange(start, self._position), columns[0]], None, 0
            self.is_positional = True
        keys, value = self._roles(len(columns), header)
        for start in range(0, len(columns[0]), _CHUNK):
            part = slice(start, start + _CHUNK)
            values = None if value is None else whole_where_possible(columns[value][part])
            yield Chunk([_ids(columns[k][part]) for k in keys], values, base)

    def _roles(self, width: int, header: Sequence[Any] | None) -> tuple[list[int], int | None]:
        return roles(width, header, self._arity, self._names, self._column)

    def _tables(self, x: Any) -> Iterator[tuple[Sequence[Array], Any, int]]:
        """Columns, their names if any, and the number of the first vertex."""
        sparse = sys.modules.get("scipy.sparse")
        if isinstance(x, str | os.PathLike) or hasattr(x, "read"):
            yield from self._files(x)
        elif (self._arity == 1 and is_graphblas(x, gb.Vector)) or (
            self._arity == 2 and is_graphblas(x, gb.Matrix)
        ):
            self._declare(x.shape)
            yield computed(x).to_coo(), None, 0
        elif self._arity == 2 and (
            (sparse and sparse.issparse(x))
            or (isinstance(x, np.ndarray) and x.shape == (self._n, self._n))
        ):
            self._declare(x.shape)
            if isinstance(x, np.ndarray):
                yield entries_of(x)[:3], None, 0
            else:  # as stored, for adding up repeated entries would hide them
                x = x.tocoo()
                yield [column[x.data != 0] for column in (x.row, x.col, x.data)], None, 0
        elif isinstance(x, Graph) and not self._names:
            yield from self._tables(x.matrix)
        elif adjacency.is_networkx(x) and not self._names:
            self.once = not x.is_directed()
            if len(x) > self._n:
                self.shape = (len(x), len(x))
            yield from self._tables(list(x.edges()))
        elif isinstance(x, KronGraph | KronMatrix | KronVector) or hasattr(x, "to_coo"):
            raise OperandError(f"a {type(x).__name__} cannot be this answer")
        elif hasattr(x, "keys"):
            yield self._mapping(x)
        elif isinstance(x, tuple) and all(np.ndim(column) == 1 for column in x):
            yield list(map(_array, x)), None, self._base
        elif isinstance(x, Iterator):
            for chunk in x:
                if not (isinstance(chunk, tuple) and all(np.ndim(y) == 1 for y in chunk)):
                    raise OperandError("an iterator must give tuples of columns; else pass a list")
                yield from self._tables(chunk)
        elif isinstance(x, list) and x and all(isinstance(S, set | frozenset) for S in x):
            labelled = [(p, label) for label, members in enumerate(x) for p in members]
            yield from self._tables(labelled)
        else:
            array = _array(x)
            if array.ndim not in (1, 2) or (
                array.dtype == object and np.ndim(array.flat[:1].tolist()) > 1
            ):
                raise OperandError(
                    f"an answer cannot be this {type(x).__name__}: it is a value a vertex, or rows "
                    "of equal length; components may also be a list of sets"
                )
            yield list(array.T) if array.ndim == 2 else [array], None, self._base

    def _declare(self, shape: tuple[int, ...], symmetric: bool = False) -> None:
        """Half of an adjacency matrix is not the graph. Half of a matrix of counts has them all."""
        self.shape = shape
        if symmetric or not self._names:
            self.once = symmetric

    def _mapping(self, x: Any) -> tuple[Sequence[Array], Any, int]:
        """A table of named columns, or else values by vertex or by pair."""
        if hasattr(x, "reset_index") and x.ndim == 2:  # a DataFrame, whose index may be the ids
            if any(x.index.names) or x.shape[1] < self._arity + bool(self._names):
                x = x.reset_index()
            x = x.rename(columns=str)
        keys = list(x.keys())
        if keys and all(isinstance(key, str) for key in keys):
            columns = [_array(x[key]) for key in keys]
            if any(column.ndim != 1 for column in columns):
                raise OperandError("the answer's keys must be vertex numbers, or name columns")
            return columns, keys, self._base
        ids = _array(keys).reshape(len(keys), -1 if keys else 1)
        return [*ids.T, _array([x[key] for key in keys])], None, self._base

    def _files(self, source: Any) -> Iterator[tuple[Sequence[Array], Any, int]]:
        sources, base, names = [source], self._base, None
        if not hasattr(source, "read") and Path(source).is_dir():
            sources = [path for path in Path(source).iterdir() if path.name[0] not in "._"]
            sources.sort(key=lambda path: re.sub("[0-9]+", lambda n: n[0].zfill(40), path.name))
        if self.manifest:
            output = self.manifest["output"]
            sources = [path for path in sources if path.name.startswith("part-")]
            base, names = int(output["format"] == "graph-challenge"), output["columns"]
        for one in sources:
            with stream_columns(one) as stream:
                header = stream.header or names
                if header and len(header) > self._arity:
                    keys, value = self._roles(len(header), header)
                    stream.unused = set(range(len(header))) - {*keys, value}
                if stream.format != "mtx":
                    self.shape = stream.shape[: self._arity] if stream.shape else self.shape
                    yield from ((columns, header, base) for columns in stream)
                    continue
                assert stream.shape is not None
                if self._arity == 2:
                    self._declare(stream.shape, stream.symmetric)
                    yield from ((columns, None, 1) for columns in stream)
                    continue
                at = int(stream.shape[0] == 1)  # a matrix of one row, or of one column
                self.shape = (stream.shape[at],) if stream.shape[1 - at] == 1 else stream.shape
                for columns in stream:
                    yield [columns[at], *columns[2:]] if len(columns) > 1 else columns, None, 1


def _array(x: Any) -> Array:
    """As an array, without letting NumPy round large integers or turn numbers into text."""
    if hasattr(x, "__array__"):
        return np.asarray(x)
    if not isinstance(x, Iterable):
        raise OperandError(f"this answer is an array, a table or a file, not a {type(x).__name__}")
    return np.array(list(x), object)


def whole_where_possible(x: Array) -> Array:
    """`int64`, or else Python objects, whose comparisons with integers are exact."""
    if x.dtype.kind in "biu":
        return exact.as_values(x)
    if x.dtype.kind == "f" and (np.abs(x) < 2.0**63).all() and (x == np.floor(x)).all():
        return x.astype(np.int64)
    values = np.fromiter(map(whole, x.tolist()), object, len(x))
    return exact.narrowed(values) if all(type(value) is int for value in values) else values


def whole(value: Any) -> Any:
    """A whole number of any type as an `int`; anything else as it is."""
    with suppress(TypeError, ValueError, OverflowError):
        if int(value) == value:
            return int(value)
    return value


def _ids(x: Array) -> Array:
    ids = whole_where_possible(x)
    for value in ids if ids.dtype == object else ():
        if type(value) is not int:
            raise InputError(f"a vertex number must be an integer, not {value!r}")
    return ids
