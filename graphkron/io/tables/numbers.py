"""Numbers as people spell them, read exactly."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import numpy as np

from graphkron.io.source import limits

MISSING = frozenset({"", "na", "n/a", "#n/a", "<na>", "null", "none", "\\n"})

_NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]{1,9})?")
_NOT_FINITE = re.compile(r"[+-]?(inf|infinity|nan)", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"[+-]?[0-9]+,[0-9]+([eE][+-]?[0-9]+)?")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")


def spelled_number(text: str) -> int | float | None:
    """The integer that `text` spells, or else the nearest float, or None for other text.

    >>> spelled_number("1.2e+18"), spelled_number("0.5"), spelled_number("NA")
    (1200000000000000000, 0.5, None)
    """
    if len(text) > limits.MAX_DIGITS:
        return None
    if text.isascii() and text.isdigit():
        return int(text)
    if not _NUMBER.fullmatch(text):
        return float(text) if _NOT_FINITE.fullmatch(text) else None
    number = Decimal(text)
    if number.adjusted() >= limits.MAX_DIGITS:
        return None
    return int(number) if number == number.to_integral_value() else float(text)


def is_number(text: str) -> bool:
    return spelled_number(text) is not None or bool(_DECIMAL_COMMA.fullmatch(text))


def word_or_none(text: str) -> str | None:
    """Text that is no number: None if it is blank or marks a missing value."""
    return None if text.strip().lower() in MISSING else text.strip()


def has_decimal_comma(text: str) -> bool:
    """Whether `text` is a number whose comma cannot be a mark of thousands."""
    return bool(_DECIMAL_COMMA.fullmatch(text)) and not _THOUSANDS.fullmatch(text)


def may_be_rounded(reals: np.ndarray) -> bool:
    """Whether one is so large that the integer it came from may have been another."""
    return bool((np.isfinite(reals) & (np.abs(reals) >= 2.0**53)).any())


def integer_array(values: list[int]) -> np.ndarray:
    """`int64` where the values fit, else Python integers."""
    try:
        return np.array(values, np.int64)
    except OverflowError:
        return np.array(values, object)


def number_array(values: Iterable[Any]) -> np.ndarray:
    """As `integer_array` if all are integers, else the nearest floats."""
    values = list(values)
    if all(isinstance(value, int) for value in values):
        return integer_array(values)
    return np.array(list(map(str, values)), np.float64)  # as text, a huge integer is an infinity


def exact_column(column: np.ndarray) -> np.ndarray:
    """A numeric array as integers if every value is one, else as `float64`."""
    if column.dtype.kind == "f" and not (np.isfinite(column) & (column == np.floor(column))).all():
        return column.astype(np.float64)
    if column.dtype.kind in "fu" and len(column) and int(np.abs(column).max()) >= 2**63:
        return integer_array([int(value) for value in column])
    return np.ascontiguousarray(column, np.int64)


def sizes(row: list[str], most: int = 3) -> list[int] | None:
    """The row as sizes, if it has nothing else and at `most` that many."""
    whole = [n for n in map(spelled_number, row) if isinstance(n, int) and n >= 0]
    return whole if 1 <= len(whole) == len(row) <= most else None
