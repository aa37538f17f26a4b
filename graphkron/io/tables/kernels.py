"""The compiled loops that split text into fields and read integers from them."""

from typing import Any

import numpy as np

from graphkron.support.kernels import kernel

# What a field spells: an integer as `str` writes it; one written otherwise, as 007 or 3.0;
# a number with a true fraction; anything else, which includes integers past 64 bits.
PLAIN, WHOLE, FRACTION, OTHER = range(4)

_TAB, _END, _SPACE, _QUOTE, _HASH, _BRACE = b'\t\n "#{'
_PLUS, _MINUS, _POINT, _ZERO, _NINE, _LOWER_E, _UPPER_E = b"+-.09eE"
_TENTH = (2**63 - 1) // 10


@kernel
def split_fields(
    data: np.ndarray, separator: int, is_comment: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray, int, int]:
    """Split lines, the last of which has its line feed. A space separates by any run of blanks.

    Returns each field's start and end; each row's first field, its width up to its last field
    that is not empty, and its line from 0; and the bytes and lines taken. Comments make no row.
    It stops before a row whose quote is not closed.
    """
    size, most_rows = len(data), 0
    for i in range(size):
        most_rows += data[i] == _END
    starts, ends = np.empty(size, np.int32), np.empty(size, np.int32)
    first, filled = np.empty(most_rows + 1, np.int32), np.empty(most_rows, np.int32)
    lines = np.empty(most_rows, np.int32)
    loose = separator == _SPACE
    tab = _SPACE if separator == _TAB else _TAB  # the blank, beside the space, that pads a field
    also = _TAB if loose else separator
    at = fields = rows = line = 0
    first[0] = 0
    while at < size:
        i = at
        while data[i] == _SPACE or data[i] == _TAB:
            i += 1
        if is_comment[data[i]]:
            while data[i] != _END:
                i += 1
            at, line = i + 1, line + 1
            continue
        i, width, used, breaks = at, 0, 0, 0
        while True:
            while data[i] == _SPACE or data[i] == tab:
                i += 1
            c = data[i]
            if loose and (c == _END or (c == _HASH and width >= 2 and is_comment[c])):
                break
            start, end = i, -1
            if c == _QUOTE:
                j, inside = i + 1, 0
                while j < size and (data[j] != _QUOTE or data[j + 1] == _QUOTE):
                    inside += data[j] == _END
                    j += 2 if data[j] == _QUOTE else 1
                k = j + 1
                while k < size and not loose and (data[k] == _SPACE or data[k] == tab):
                    k += 1
                if k < size and (data[k] == separator or data[k] == also or data[k] == _END):
                    start, end, i, breaks = i + 1, j, k, breaks + inside
                elif inside:
                    used = -1
                    break
            if end < 0:
                if loose and c == _BRACE and width >= 2:  # NetworkX's attributes are one field
                    while data[i] != _END:
                        i += 1
                while c != separator and c != also and data[i] != _END:
                    i += 1
                    c = data[i]
                end = i
                while end > start and (data[end - 1] == _SPACE or data[end - 1] == tab):
                    end -= 1
            starts[fields + width], ends[fields + width] = start, end
            width += 1
            if end > start:
                used = width
            if data[i] == _END:
                break
            i += 1
        if used < 0:
            break
        while data[i] != _END:
            i += 1
        fields += width
        filled[rows], lines[rows], first[rows + 1] = used, line, fields
        at, line, rows = i + 1, line + 1 + breaks, rows + 1
    return starts[:fields], ends[:fields], first[: rows + 1], filled[:rows], lines[:rows], at, line


@kernel
def _digit(byte: Any) -> Any:
    return np.int64(byte) - _ZERO


@kernel
def parse_integers(
    data: np.ndarray, starts: np.ndarray, ends: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each field's exact value, where its kind is `PLAIN` or `WHOLE`, and its kind."""
    values, kinds = np.zeros(len(starts), np.int64), np.empty(len(starts), np.uint8)
    for k in range(len(starts)):
        start, end = np.int64(starts[k]), np.int64(ends[k])
        i, value = start, 0
        while _ZERO <= data[np.uint64(i)] <= _NINE and i < end:
            value = 10 * value + _digit(data[np.uint64(i)])
            i += 1
        # Nineteen digits that overflow wrap to a negative number.
        if i == end and 0 < end - start <= 19 and value >= 0:
            values[k] = value
            kinds[k] = WHOLE if data[start] == _ZERO and end - start > 1 else PLAIN
            continue

        # The number is value · 10^power, with no zero at the end of value.
        kinds[k] = OTHER
        negative = data[start] == _MINUS
        i = start + (negative or data[start] == _PLUS)
        value = digits = zeros = power = 0
        point = overflow = False
        while i < end:
            if data[i] == _POINT and not point:
                point = True
            elif _ZERO <= data[i] <= _NINE:
                digits, zeros, power = digits + 1, zeros + 1, power - point
                if data[i] != _ZERO:
                    for _ in range(zeros):
                        overflow |= value >= _TENTH
                        value *= 10
                    value, zeros = value + _digit(data[i]), 0
            else:
                break
            i += 1
        power += zeros
        if i + 1 < end and (data[i] == _LOWER_E or data[i] == _UPPER_E):
            sign = -1 if data[i + 1] == _MINUS else 1
            i += 2 if i + 2 < end and (sign < 0 or data[i + 1] == _PLUS) else 1
            exponent = 0
            while i < end and _ZERO <= data[i] <= _NINE and exponent < 1000:
                exponent = 10 * exponent + _digit(data[i])
                i += 1
            power += sign * exponent
        if i != end or digits == 0:
            continue
        if power < 0 and (value or overflow):
            kinds[k] = FRACTION
            continue
        for _ in range(min(power, 20)):
            overflow |= value >= _TENTH
            value *= 10
        if not overflow:
            values[k], kinds[k] = -value if negative else value, WHOLE
    return values, kinds


@kernel
def join_fields(data: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The fields, each followed by a zero byte, with the doubled quotes of quoted ones undone."""
    size = len(starts)
    for k in range(len(starts)):
        size += ends[k] - starts[k]
    joined, at = np.empty(size, np.uint8), 0
    for k in range(len(starts)):
        i = np.int64(starts[k])
        quoted = i > 0 and data[i - 1] == _QUOTE
        while i < ends[k]:
            joined[at] = data[i]
            at, i = at + 1, i + (2 if quoted and data[i] == _QUOTE else 1)
        joined[at] = 0
        at += 1
    return joined[:at]
