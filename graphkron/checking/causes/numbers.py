"""What can happen to any number: a factor, a wrap, or a rounding."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from graphkron.algebra.factors.exact import Array

_MULTIPLES = {
    Fraction(2): "every value is doubled: each thing is counted from both ends, or both ways round",
    Fraction(3): "every value is three-fold: a triangle is counted at each of its vertices",
    Fraction(4): "every value is four-fold: a square is counted at each of its vertices",
    Fraction(6): "every value is six-fold: a triangle is counted in each order of its vertices",
    Fraction(8): "every value is eight-fold: a square is counted from each vertex, both ways round",
    Fraction(1, 2): "every value is halved: it is divided once too often",
}


def of_values(expected: Sequence[int], got: Sequence[Any]) -> Iterator[str]:
    """The evidence has a mismatch, and may have matches too, which a cause must also fit."""
    if not all(isinstance(y, int | float) for y in got):
        return
    pairs = list(zip(expected, got, strict=True))
    for ratio, cause in _MULTIPLES.items():
        if all(y == x * ratio or x == y == -1 for x, y in pairs):
            yield cause
    for bits in (64, 32, 16, 8):
        half = 1 << bits - 1
        if any(all(y == (x + low) % (2 * half) - low for x, y in pairs) for low in (0, half)):
            yield f"the values wrapped at {bits} bits"
            break
    # A sum of rounded terms strays a few places further than one rounding does.
    if all(y == x or (x > 1 << 53 and _within(x, y, 45)) for x, y in pairs):
        yield "the values were rounded through a double, which holds 53 bits"
    elif all(x < 1 << 127 and y == int(np.float32(x)) for x, y in pairs):
        yield "the values were rounded through a single-precision float, which holds 24 bits"


def _within(x: int, y: Any, bits: int) -> bool:
    return isinstance(y, int) and abs(x - y) <= x >> bits


def of_reals(expected: Array, got: Array, n: int, tolerance: float) -> Iterator[str]:
    """For floats, of a graph of n vertices."""
    if not np.isfinite(got).all():
        if np.isnan(got).any() and not expected[np.isnan(got)].any():
            yield "NaN stands where the value is 0: a coefficient with no denominator is 0 here"
        elif np.allclose(got[np.isfinite(got)], expected[np.isfinite(got)], 0.5, 0):
            yield "values are NaN or infinite: a count of paths, or a sum, passed a float's range"
        return
    ratio = float(np.median(got[expected > 0] / expected[expected > 0])) if expected.any() else 1
    if abs(ratio - 1) > tolerance and ratio and np.allclose(got, ratio * expected, tolerance, 0):
        scales = {
            "each pair is counted from both ends": 2,
            "it is divided by 2 once too often": 1 / 2,
        }
        if n > 2:
            scales |= {
                "it is divided by the pairs of other vertices": 2 / (n - 1) / (n - 2),
                "it is divided by the ordered pairs of other vertices": 1 / (n - 1) / (n - 2),
                "it sums to the number of vertices, not to 1": n,
            }
        known = [
            f", for {name}" for name, scale in scales.items() if abs(ratio / scale - 1) < tolerance
        ]
        yield f"another normalisation: each is {ratio:.6g} times the truth{''.join(known[:1])}"
    elif np.allclose(got, expected, 0.05, 0):
        with np.errstate(over="ignore"):
            single = got.astype(np.float32)
            is_rounded = not np.allclose(expected.astype(np.float32), expected, 1e-10, 0)
        is_single = (single == got).all() or (single.astype(str).astype(float) == got).all()
        if is_single and is_rounded and (got != np.round(got)).any():
            yield "the values were worked out in single precision, whose errors add up in long sums"
