"""When a value is right: equal, close, a mark for out of reach, or a valid parent."""

from typing import Any

import numpy as np

from graphkron.algebra.factors import exact
from graphkron.algebra.factors.exact import Array

TOLERANCE = 1e-4  # relative, as in Graphalytics
# Programs mark a vertex out of reach by a negative number, NaN, or the greatest of their type.
_UNREACHED = 2**31 - 1


def differ(expected: Array, got: Array) -> Array:
    """Exactly, whatever the types. NumPy would compare a large integer with a float as floats."""
    if exact.is_float(got) != exact.is_float(expected):
        whole = expected if exact.is_float(got) else got
        if whole.dtype != object and exact.magnitude(whole) > 1 << 53:
            expected, got = expected.astype(object), got.astype(object)
    if got.dtype == object:  # a cell may be anything, even an array
        got = np.array(
            [x if isinstance(x, int | float) else None for x in got.flat] + [None], object
        )[:-1].reshape(got.shape)
    return np.asarray(expected != got, bool)


def reals(got: Array) -> Array:
    """As floats, with NaN for what is no number."""
    if got.dtype != object:
        return got.astype(np.float64, copy=False)
    return np.array(
        [
            x if isinstance(x, float) or (isinstance(x, int) and abs(x) < 1e308) else np.nan
            for x in got.tolist()
        ],
        float,
    )


def errors(expected: Array, got: Array) -> tuple[Array, Array]:
    """The absolute and the relative errors. NaN is infinitely wrong, and so is a miss of 0."""
    expected = expected.astype(np.float64, copy=False)
    absolute = np.abs(reals(got) - expected)
    with np.errstate(all="ignore"):
        relative = absolute / np.abs(expected)
    if (odd := np.flatnonzero(np.isnan(relative))).size:
        absolute[odd] = relative[odd] = np.where(absolute[odd] == 0, 0, np.inf)
    return absolute, relative


def is_usual_mark(got: Array, n: int | None = None) -> Array:
    """Of a distance; or of a parent, which counts from 0, among n vertices."""
    least = _UNREACHED if n is None else max(n, _UNREACHED)
    if got.dtype != object:
        return ~((got >= 0) & (got < min(least, exact.LIMIT - 1)))
    return np.array(
        [is_gap(x) or (isinstance(x, int | float) and not 0 <= x < least) for x in got], bool
    )


def is_gap(x: Any) -> bool:
    return x is None or (isinstance(x, float) and x != x)
