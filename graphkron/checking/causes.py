"""The usual reasons for wrong numbers, named where they explain all the evidence."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

_MULTIPLES = {
    Fraction(2): "every value is doubled: each thing is counted from both ends, or both ways round",
    Fraction(3): "every value is three-fold: a triangle is counted at each of its vertices",
    Fraction(4): "every value is four-fold: a square is counted at each of its vertices",
    Fraction(6): "every value is six-fold: a triangle is counted in each order of its vertices",
    Fraction(8): "every value is eight-fold: a square is counted from each vertex, both ways round",
    Fraction(1, 2): "every value is halved: it is divided once too often",
}
LOOPS = "self loops are counted; the product's own loops must be dropped"


def of_values(expected: Sequence[int], got: Sequence[Any]) -> Iterator[str]:
    """The evidence has a mismatch, and may have matches too, which a cause must also fit."""
    if not all(isinstance(y, int | float) for y in got):
        return
    pairs = list(zip(expected, got, strict=True))
    for ratio, cause in _MULTIPLES.items():
        if all(y == x * ratio or x == y == -1 for x, y in pairs):
            yield cause
    for bits in (32, 64):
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


def off_by_one(shift: int) -> str:
    """For an answer that fits once `shift` is added to its ids."""
    meant = "from 1; pass base=1 (--base 1)" if shift < 0 else "from 0; pass base=0 (--base 0)"
    return f"the vertex ids are off by one: they seem to count {meant}"
