"""Columns of integers as lines of text."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from graphkron.algebra.exact import Array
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
    return out[: _format(columns[0], columns[1], rest, base, ord(separator), _QUADS, out)].data


@intrinsic
def _store(_: Any, out: Any, at: Any, word: Any) -> Any:
    """Write eight bytes at any alignment, which Numba has no way to say."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        start = builder.gep(context.make_array(out)(context, builder, args[0]).data, [args[1]])
        builder.store(args[2], builder.bitcast(start, args[2].type.as_pointer()), align=1)

    return types.void(out, at, word), generate


@intrinsic
def _trailing_zeros(_: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], context.get_constant(types.boolean, False))

    return types.uint64(word), generate


@inlined
def _eight(x: Any, quads: Array) -> Any:
    """The eight digits of x < 10⁸, with leading zeros."""
    high = x // _E4
    return np.uint64(quads[high]) | np.uint64(quads[x - high * _E4]) << np.uint64(32)


@inlined
def _put(out: Array, at: Any, value: Any, quads: Array) -> Any:
    x = np.uint64(value)
    if value < 0:
        out[at] = 45
        at, x = at + 1, np.uint64(-value)
    lead = x if x < _E8 else x // _E8 if x < _E16 else x // _E16
    word = _eight(lead, quads)
    blank = _trailing_zeros(word | np.uint64(1 << 56)) & np.uint64(56)
    _store(out, at, (word | _ZEROS) >> blank)
    at += 8 - np.int64(blank >> np.uint64(3))
    if x >= _E8:
        if x >= _E16:
            _store(out, at, _eight(x // _E8 % _E8, quads) | _ZEROS)
            at += 8
        _store(out, at, _eight(x % _E8, quads) | _ZEROS)
        at += 8
    return at


@kernel
def _format(
    first: Array, second: Array, rest: Array, base: int, separator: int, quads: Array, out: Array
) -> int:
    # The first column comes in runs, so its text is made once a run and copied as three words.
    words = np.zeros(4, np.uint64)
    text = words.view(np.uint8)
    at = length = 0
    a = b = c = np.uint64(0)
    for t in range(len(first)):
        if t == 0 or first[t] != first[t - 1]:
            length = _put(text, 0, first[t] + base, quads) + 1
            text[length - 1] = separator
            a, b, c = words[0], words[1], words[2]
        _store(out, at, a)
        if length > 8:
            _store(out, at + 8, b)
            _store(out, at + 16, c)
        at = _put(out, at + length, second[t] + base, quads)
        for r in range(len(rest)):
            out[np.uint64(at)] = separator
            at = _put(out, at + 1, rest[r, t], quads)
        out[np.uint64(at)] = 10
        at += 1
    return at
