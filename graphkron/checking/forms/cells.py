"""The cells of an answer as arrays, with no integer rounded and no gap filled in."""

import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from numbers import Real
from typing import Any

import numpy as np

from graphkron.algebra.factors import exact, indices
from graphkron.algebra.factors.exact import Array
from graphkron.errors import InputError, OperandError
from graphkron.io.tables.numbers import spelled_number
from graphkron.truth.structure.product import Product

_GLANCED = 8
_COORDINATES = re.compile(r"[(\[][-0-9, ()\[\]]*,[-0-9, ()\[\]]*[)\]]")


def library(x: Any) -> str:
    return type(x).__module__.partition(".")[0]


def length(x: Any) -> int | None:
    """The number of items in a cell, or None if it is a single value."""
    is_scalar = isinstance(x, str) or getattr(x, "ndim", None) == 0
    return None if is_scalar or not hasattr(x, "__len__") else len(x)


def column(x: Any) -> Array:
    """A null becomes None. A masked array stays one."""
    if library(x) == "dask":  # its chunks may be masked
        x = x.compute()
    if isinstance(x, np.ma.MaskedArray):
        return x
    if library(x) == "pyarrow" and x.null_count:
        x = x.to_pylist()
    elif library(x) == "polars" and (x.null_count() or str(x.dtype).endswith("Int128")):
        x = x.to_list()
    elif library(x) == "pandas" and not isinstance(x.dtype, np.dtype):
        x = x.to_numpy(object, na_value=None) if x.isna().any() else x.to_numpy()
    if hasattr(x, "__array__"):
        return np.asarray(x)
    if not isinstance(x, Iterable) or isinstance(x, str | bytes):
        raise OperandError(f"this answer is an array, a table or a file, not a {type(x).__name__}")
    return np.fromiter(x, object)


def attribute(x: Array, choose: Callable[[set[Any]], Any]) -> Array:
    """Of cells that are dicts of attributes, as in NetworkX's views, the one that is chosen."""
    if not len(x) or not isinstance(x[0], Mapping):
        return x
    name = choose({name for y in x if isinstance(y, Mapping) for name in y})
    return column(y.get(name, y) if isinstance(y, Mapping) else y for y in x)


def joined(pieces: Sequence[Array]) -> Array:
    """The pieces of a column end to end, with their masks and with no integer rounded."""
    if len({x.dtype for x in pieces}) > 1:
        pieces = [x.astype(object) for x in pieces]
    is_masked = any(map(np.ma.isMaskedArray, pieces))
    return np.ma.concatenate(pieces) if is_masked else np.concatenate(pieces)


def as_matrix(columns: Sequence[Array]) -> Array:
    """The columns side by side: as objects if their types differ, so that none is rounded."""
    return np.array(columns, object if len({x.dtype for x in columns}) > 1 else None).T


def numbers(x: Array) -> Array:
    """`int64` or `float64` where that loses nothing, and else Python's objects."""
    if x.dtype.kind in "biu":
        return x if x.dtype == np.int64 else exact.as_values(x)
    if x.dtype.kind == "f" and x.dtype.itemsize <= 8:
        # A glance at the first few values spares most columns of real numbers a whole pass.
        is_whole = _fit_int64(x[:_GLANCED]) and _fit_int64(x)
        return x.astype(np.int64 if is_whole else np.float64, copy=False)
    cells = x.ravel().tolist()
    if (kinds := set(map(type, cells))) == {float}:
        return numbers(np.array(cells).reshape(x.shape))
    values = np.fromiter(cells if kinds == {int} else map(number, cells), object, x.size).reshape(
        x.shape
    )
    return exact.narrowed(values) if all(type(value) is int for value in values.flat) else values


def _fit_int64(x: Array) -> bool:
    return bool((x == np.floor(x)).all() and (np.abs(x) < 2.0**63).all())


def number(value: Any) -> Any:
    """A whole number of any type as an `int`, another real as a `float`, and a gap as None.

    What is not whole never becomes whole. Where all doubles are whole, it is kept as a `Fraction`.
    """
    if value is np.ma.masked or type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, np.ndarray) and value.ndim == 0:
        return None if np.ma.is_masked(value) else number(value.item())
    if isinstance(value, Real | np.bool_) or type(value).__name__ == "Decimal":
        with suppress(ValueError, OverflowError):
            if int(value) == value:
                return int(value)
        rounded = float(value)
        if not rounded.is_integer():
            return rounded
        beside = float(np.nextafter(rounded, np.inf if value > rounded else -np.inf))
        return Fraction(*value.as_integer_ratio()) if beside.is_integer() else beside
    return value


def whole_labels(labels: Iterable[Any]) -> list[int]:
    """The labels as integers, if all are whole numbers or spell them. Otherwise there are none."""
    found = []
    for x in labels:
        if type(value := number(spelled_number(x) if isinstance(x, str) else x)) is not int:
            return []
        found.append(value)
    return found


def label(value: Any) -> Any:
    """A component's label as a key: an array or a list as a tuple, and None if it can be none."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple):
        parts = tuple(map(label, value))
        return None if any(part is None or part != part for part in parts) else parts
    if isinstance(value, set):
        return frozenset(value)
    return number(value) if isinstance(value, Hashable) or value is np.ma.masked else None


def vertices(
    x: Array, renamed: Callable[[list[Any]], Array], place: Callable[[int], str] | None
) -> Array:
    """A column of vertex numbers. `renamed` gives those of tuples of coordinates."""
    ids = numbers(x)
    if ids.dtype == np.int64:
        return ids
    cells = ids.tolist()
    if all(map(is_coordinates, cells)):
        return renamed(list(map(flattened, cells)))
    for k, value in enumerate(cells := list(map(number, cells))):
        if type(value) is not int:
            where = f"{place(k)}: " if place else ""
            shown = "a blank" if value is None else repr(value)[:60]
            raise InputError(f"{where}a vertex number must be an integer, not {shown}")
    return np.array(cells, object)


def is_coordinates(value: Any) -> bool:
    return isinstance(value, tuple) or (
        isinstance(value, str) and bool(_COORDINATES.fullmatch(value))
    )


def flattened(value: Any) -> tuple[Any, ...]:
    """NetworkX nests a pair in a pair for each further factor."""
    if isinstance(value, str) and is_coordinates(value):
        return tuple(map(int, re.findall("-?[0-9]+", value)))
    return (
        tuple(y for x in value for y in flattened(x))
        if isinstance(value, tuple)
        else (number(value),)
    )


def from_coordinates(P: Product, tuples: list[tuple[Any, ...]], base: int) -> Array:
    """The vertices with these coordinates, or -1. What is no integer is a factor's label."""
    if odd := [x for x in tuples if len(x) != len(P.sizes)]:
        raise InputError(
            f"the vertex {odd[0]!r:.60} has {len(odd[0])} coordinates, for {len(P.sizes)} factors"
        )
    digits = np.empty((len(P.sizes), len(tuples)), np.int64)
    for A, row, given in zip(P.factors, digits, zip(*tuples, strict=True), strict=True):
        if all(type(i) is int for i in given):
            row[:] = [i - base if 0 <= i - base < A.size else -1 for i in given]
        else:
            places = {x: i for i, x in enumerate(() if A.labels is None else A.labels.tolist())}
            row[:] = [places.get(i, -1) for i in given]
    return np.where((digits >= 0).all(0), indices.join(digits, P.sizes), -1)
