"""Columns of integers as lines of text."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from graphkron.algebra.factors.exact import Array
from graphkron.support.kernels import inlined, kernel

# The four digits of each number below 10,000, a byte each, the first digit in the lowest byte.
_QUADS = np.frombuffer(b"".join(b"%04d" % n for n in range(10_000)), "<u4") & 0x0F0F0F0F
_ZEROS = np.uint64(0x3030303030303030)
_E4, _E8, _E16 = np.uint64(10**4), np.uint64(10**8), np.uint64(10**16)
_WIDEST = 21  # a sign, 19 digits and a separator


def lines(columns: Sequence[Array], base: int, separator: str) -> bytes | memoryview:
    """A line for each row, with `base` added to the first two columns. There are two or more."""
    if any(x.dtype != np.int64 for x in columns):
        shifted = [x + base for x in columns[:2]] + list(columns[2:])
        rows = zip(*(map(str, x.tolist()) for x in shifted), strict=True)
        return "".join(separator.join(row) + "\n" for row in rows).encode()
    n = len(columns[0])
    rest = np.array(columns[2:], np.int64).reshape(len(columns) - 2, n)
    out = np.empty(_WIDEST * len(columns) * n + 32, np.uint8)
    start = out.ctypes.data
    end = _format(columns[0], columns[1], rest, base, ord(separator), start)
    return out[: end - start].data


@intrinsic
def _store(_: Any, address: Any, value: Any) -> Any:
    """Write a value at any alignment, which Numba has no way to say."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[1], builder.inttoptr(args[0], args[1].type.as_pointer()), align=1)

    return types.void(address, value), generate


@intrinsic
def _trailing_zeros(_: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], context.get_constant(types.boolean, False))

    return types.uint64(word), generate


@inlined
def _eight(x: Any) -> Any:
    """The eight digits of x < 10⁸, with leading zeros."""
    high = x // _E4
    return np.uint64(_QUADS[high]) | np.uint64(_QUADS[x - high * _E4]) << np.uint64(32)


@inlined
def _put(at: Any, value: Any) -> Any:
    x = np.uint64(value)
    if value < 0:
        _store(at, np.uint8(45))
        at, x = at + 1, np.uint64(-value)
    lead = x if x < _E8 else x // _E8 if x < _E16 else x // _E16
    word = _eight(lead)
    blank = _trailing_zeros(word | np.uint64(1 << 56)) & np.uint64(56)
    _store(at, (word | _ZEROS) >> blank)
    at += 8 - np.int64(blank >> np.uint64(3))
    if x >= _E8:
        if x >= _E16:
            _store(at, _eight(x // _E8 % _E8) | _ZEROS)
            at += 8
        _store(at, _eight(x % _E8) | _ZEROS)
        at += 8
    return at


@kernel
def _format(first: Array, second: Array, rest: Array, base: int, separator: int, at: int) -> int:
    """Write the lines from the address `at`, and return the address after them."""
    # The first column comes in runs, so its text is made once a run and copied as three words.
    words = np.zeros(4, np.uint64)
    text, length = np.int64(words.ctypes.data), 0
    a = b = c = np.uint64(0)
    for t in range(len(first)):
        if t == 0 or first[t] != first[t - 1]:
            length = _put(text, first[t] + base) + 1 - text
            _store(text + length - 1, np.uint8(separator))
            a, b, c = words[0], words[1], words[2]
        _store(at, a)
        if length > 8:
            _store(at + 8, b)
            _store(at + 16, c)
        at = _put(at + length, second[t] + base)
        for r in range(len(rest)):
            _store(at, np.uint8(separator))
            at = _put(at + 1, rest[r, t])
        _store(at, np.uint8(10))
        at += 1
    return at
