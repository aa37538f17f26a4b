"""The compiled loops that fill the stream's columns, from the tiles that `tiles.walk` cuts."""

from typing import Any

import numpy as np

from graphkron.algebra.entries.tiles import WIDEST
from graphkron.algebra.factors.exact import Array
from graphkron.support.compiled import deferred, inlined, kernel

TERMS_A_PASS = 4
_SHORT = 16  # entries of a row, which are too few for a loop of their own


def _time_to_fill(ptr: Array, runs: Array, tiles: Array, share: Array, out: Array) -> float:
    return 400.0 * (len(out) + 4 * tiles.size)


@deferred(_time_to_fill)
@kernel
def fill_rows(ptr: Array, runs: Array, tiles: Array, share: Array, out: Array) -> None:
    """Each entry's row: the sum of its factor entries' shares, which a whole tile has in common.

    `runs[r]` counts the rows from r on that are as long as it.
    """
    at = np.uint64(0)
    for t in range(len(tiles)):
        if tiles[t, 0] < 0:
            at = _sweep_rows(tiles[t], ptr, runs, share, out, at)
            continue
        row = 0
        for f in range(2, tiles.shape[1]):
            row += share[np.uint64(tiles[t, f])]
        size = np.uint64(tiles[t, 0] * tiles[t, 1])
        for e in range(size):
            out[at + e] = row
        at += size


@inlined
def _sweep_rows(tile: Array, ptr: Array, runs: Array, share: Array, out: Array, at: Any) -> Any:
    lead, r, stop = 0, tile[-1], tile[-1] - tile[0]
    for f in range(2, len(tile) - 1):
        lead += share[ptr[tile[f]]]
    while r < stop:
        first, length = np.uint64(ptr[r]), np.uint64(ptr[r + 1] - ptr[r])
        size, rows = np.uint64(tile[1]) * length, np.uint64(min(runs[r], stop - r))
        if tile[1] == 1:
            for e in range(rows * length):
                out[at + e] = lead + share[first + e]
        elif size <= _SHORT and at + rows * size + np.uint64(_SHORT) <= len(out):
            # A loop of fixed length is unrolled, and the next row mends its excess.
            for k in range(rows):
                row, start = lead + share[first + k * length], at + k * size
                for e in range(np.uint64(8)):
                    out[start + e] = row
                if size > 8:
                    for e in range(np.uint64(8), np.uint64(_SHORT)):
                        out[start + e] = row
        else:
            for k in range(rows):
                row, start = lead + share[first + k * length], at + k * size
                for e in range(size):
                    out[start + e] = row
        at += rows * size
        r += np.int64(rows)
    return at


@inlined
def _sweep_columns(
    tile: Array, ptr: Array, runs: Array, share: Array, leads: Array, out: Array, at: Any
) -> Any:
    leads[0], count = 0, 1
    for f in range(2, len(tile) - 1):  # backwards, so that it can grow in place
        start, degree = ptr[tile[f]], ptr[tile[f] + 1] - ptr[tile[f]]
        for h in range(count - 1, -1, -1):
            lead = leads[h]
            for j in range(degree):
                leads[h * degree + j] = lead + share[start + j]
        count *= degree
    width, r, stop = np.uint64(tile[1]), tile[-1], tile[-1] - tile[0]
    skipped = np.uint64(count) - width  # those left of the diagonal
    while r < stop:
        first, length = np.uint64(ptr[r]), np.uint64(ptr[r + 1] - ptr[r])
        size, rows = width * length, np.uint64(min(runs[r], stop - r))
        if width == 1:
            lead = leads[skipped]
            for e in range(rows * length):
                out[at + e] = lead + share[first + e]
        elif length == 1 and width <= _SHORT and at + rows * size + np.uint64(_SHORT) <= len(out):
            for k in range(rows):
                last, place = share[first + k], at + k * size
                for h in range(np.uint64(8)):
                    out[place + h] = leads[skipped + h] + last
                if width > 8:
                    for h in range(np.uint64(8), np.uint64(_SHORT)):
                        out[place + h] = leads[skipped + h] + last
        elif size < _SHORT:
            for h in range(width):
                lead = leads[skipped + h]
                for e in range(length):
                    for k in range(rows):
                        out[at + k * size + h * length + e] = lead + share[first + k * length + e]
        elif length < 8 <= width:
            for k in range(rows):
                for e in range(length):
                    last, place = share[first + k * length + e], at + k * size + e
                    if length == 1:
                        for h in range(width):
                            out[place + h] = leads[skipped + h] + last
                    else:
                        for h in range(width):
                            out[place + h * length] = leads[skipped + h] + last
        else:
            for k in range(rows):
                for h in range(width):
                    lead, place, inner = (
                        leads[skipped + h],
                        at + k * size + h * length,
                        first + k * length,
                    )
                    for e in range(length):
                        out[place + e] = lead + share[inner + e]
        at += rows * size
        r += np.int64(rows)
    return at


@deferred(lambda tiles, *_: 300 * tiles.size)
@kernel
def count_rows(tiles: Array, share: Array, counts: Array) -> None:
    """Add the size of each tile to the count of its row."""
    for t in range(len(tiles)):
        row = 0
        for f in range(2, tiles.shape[1]):
            row += share[tiles[t, f]]
        counts[row] += tiles[t, 0] * tiles[t, 1]


@inlined
def _runs(height: Any, length: Any, outer: Any, inner: Any) -> tuple[Any, Any, Any, Any]:
    """A tile's two loops. One that is a single entry wide, as stars make many, is one long run.

    Unsigned indices spare the loops Numba's test for negative ones.
    """
    if length == 1:
        height, length, outer, inner = length, height, inner, outer
    return np.uint64(height), np.uint64(length), np.uint64(outer), np.uint64(inner)


@deferred(_time_to_fill)
@kernel
def fill_columns(ptr: Array, runs: Array, tiles: Array, share: Array, out: Array) -> None:
    """Each entry's column: the sum of its factor entries' shares."""
    at = np.uint64(0)
    z = tiles.shape[1] - 1
    leads = np.zeros(WIDEST + _SHORT, np.int64)
    for t in range(len(tiles)):
        if tiles[t, 0] < 0:
            at = _sweep_columns(tiles[t], ptr, runs, share, leads, out, at)
            continue
        lead = 0
        for f in range(2, z - 1):
            lead += share[np.uint64(tiles[t, f])]
        height, length, outer, inner = _runs(tiles[t, 0], tiles[t, 1], tiles[t, z - 1], tiles[t, z])
        for h in range(height):
            base = lead + share[outer + h]
            for e in range(length):
                out[at + e] = base + share[inner + e]
            at += length


@deferred(lambda tiles, values, steady, add, out: 1500 * (len(out) + tiles.size))
@kernel
def fill_values(tiles: Array, values: Array, steady: bool, add: bool, out: Array) -> None:
    """Each entry's Σᵣ Πf values[r, entry in f] over four terms, added to `out` or in its place.

    `steady` says that the last two terms are constant along each row, and so over each tile.
    """
    at = np.uint64(0)
    z = tiles.shape[1] - 1
    A, B, C, D = values[0], values[1], values[2], values[3]
    for t in range(len(tiles)):
        a: Any = 1
        b: Any = 1
        c: Any = 1
        d: Any = 1
        for f in range(2, z - 1):
            i = np.uint64(tiles[t, f])
            a, b, c, d = a * A[i], b * B[i], c * C[i], d * D[i]
        height, length, outer, inner = _runs(tiles[t, 0], tiles[t, 1], tiles[t, z - 1], tiles[t, z])
        if steady:
            rest = c * C[outer] * C[inner] + d * D[outer] * D[inner]
            for h in range(height):
                ah, bh = a * A[outer + h], b * B[outer + h]
                for e in range(length):
                    value = ah * A[inner + e] + bh * B[inner + e] + rest
                    out[at + e] = out[at + e] + value if add else value
                at += length
            continue
        for h in range(height):
            i = outer + h
            ah, bh, ch, dh = a * A[i], b * B[i], c * C[i], d * D[i]
            for e in range(length):
                j = inner + e
                value = ah * A[j] + bh * B[j] + ch * C[j] + dh * D[j]
                out[at + e] = out[at + e] + value if add else value
            at += length
