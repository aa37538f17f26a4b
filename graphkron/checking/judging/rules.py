"""When a value is right: equal, or close."""

from fractions import Fraction
from typing import Any

import numpy as np

from graphkron.algebra.factors import exact
from graphkron.algebra.factors.exact import EXACT_IN_FLOATS, Array
from graphkron.truth.structure.product import Product

TOLERANCE = 1e-4  # relative, as in Graphalytics


def has_whole_weights(product: Product) -> bool:
    """Whether every weight is a whole number, of whatever type. With no weights, each is 1."""
    if not (product.is_weighted and product.weight_type is np.float64):
        return True
    return all((weights == np.floor(weights)).all() for weights in product.each("weights"))


def is_unrounded(lengths: Array) -> Array:
    """Which of these sums of whole weights are exact. Large floats may have been rounded."""
    if exact.is_float(lengths):
        return lengths < EXACT_IN_FLOATS
    return np.ones(lengths.shape, bool)


def differ(expected: Array, got: Array) -> Array:
    """Exactly, whatever the types. NumPy would compare a large integer with a float as floats."""
    if exact.is_float(got) != exact.is_float(expected):
        whole = expected if exact.is_float(got) else got
        if whole.dtype != object and exact.magnitude(whole) > EXACT_IN_FLOATS:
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
    return np.array(list(map(_real, got.ravel().tolist())), float).reshape(got.shape)


def _real(x: Any) -> float:
    is_exact = isinstance(x, int | Fraction) and -1e308 < x < 1e308
    return float(x) if is_exact or isinstance(x, float) else np.nan


def errors(expected: Array, got: Array) -> tuple[Array, Array]:
    """The absolute and the relative errors. NaN is infinitely wrong, and so is a miss of 0."""
    true_reals, given_reals = expected.astype(np.float64, copy=False), reals(got)
    absolute = np.abs(given_reals - true_reals)
    if not exact.is_float(expected) and true_reals.max(initial=0) >= EXACT_IN_FLOATS:
        is_large = (true_reals >= EXACT_IN_FLOATS) & (absolute < np.inf)  # so perhaps rounded
        pairs = zip(got[is_large].tolist(), expected[is_large].tolist(), strict=True)
        absolute[is_large] = [abs(int(x) - y) for x, y in pairs]
    with np.errstate(all="ignore"):
        relative = absolute / np.abs(true_reals)
    is_undefined = np.isnan(relative)
    if is_undefined.any():
        errors_there = np.where(absolute[is_undefined] == 0, 0, np.inf)
        absolute[is_undefined] = relative[is_undefined] = errors_there
    return absolute, relative


def is_gap(x: Any) -> bool:
    return x is None or (isinstance(x, float) and x != x)
