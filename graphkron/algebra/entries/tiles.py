"""The compiled loops under the sorted stream of a Kronecker product's entries.

A row of the product is the Cartesian product of one row from each factor. `walk` cuts it into
tiles. Of the last two factors whose rows have several entries, a tile has `height` consecutive
entries and `length` consecutive entries; of each other factor it has one. All that is subtle (the
order, the diagonal, the end of a chunk) is there, and each `fill` is a plain double loop over the
tiles.

The factors' entries are numbered through, one factor after the other, and so are their rows that
have entries. A tile is (height, length, the first entry in each factor, those two last).

Short rows would make tiny tiles. So where the columns allow, whole rows that differ only in the
last factor make one sweep: (−rows, the entries of the leading factors' row, the first row in each
factor). That leading row is multiplied out once, and reused all the way down.
"""

from typing import Any

import numpy as np

from graphkron.algebra.factors.exact import Array
from graphkron.support.kernels import inlined, kernel

ALL, OFF_DIAGONAL, UPPER = range(3)
TERMS_A_PASS = 4
_FEW = 4  # rows, which are not worth a sweep
_WIDEST = 1 << 12  # leading row that is multiplied out
_SHORT = 16  # entries of a row, which are too few for a loop of their own
_PATIENCE = 4096  # rows in a row with nothing to give, after which seeking is quicker


@kernel
def walk(
    ptr: Array, first: Array, pivot: Array, loop: Array, region: int,
    row: Array, pos: Array, wanted: int, tiles: Array, may_sweep: bool,
) -> tuple[int, int, bool]:  # fmt: skip
    """Write tiles for up to `wanted` entries, from the state (`row`, `pos`), which moves on.

    Row r has the entries `ptr[r]:ptr[r + 1]`; `pivot[r]` is the first of them not left of the
    diagonal, and `loop[r]` the one on it, or -1. Factor f has the rows `first[f]:first[f + 1]`.
    Returns the number of tiles, the number of entries, and whether the state is still good.
    """
    k = len(row) - 1
    y, z = _spanned(ptr, row)
    n = done = idle = 0
    new_row = False
    while done < wanted and n < len(tiles):
        if new_row and may_sweep and n + 1 < len(tiles) and first[k + 1] - row[k] > _FEW:
            n, done = _sweep(
                ptr, first[k + 1] - 1, pivot, loop, region, row, pos, wanted, tiles, n, done
            )
        if new_row and _rows_are_tiles(ptr, loop, region, row, pos):
            n, done = _whole_rows(ptr, first[k + 1] - 1, row, pos, wanted, tiles, n, done)
        if new_row:
            y, z = _spanned(ptr, row)
        new_row = False
        start, stop, own = ptr[row[z]], ptr[row[z] + 1], loop[row[z]]
        crossing = -1  # the entry of factor y under which this row meets the diagonal
        if region != ALL and own >= 0:
            crossing = loop[row[y]]
            for f in range(k + 1):
                if f != y and f != z and pos[f] != loop[row[f]]:
                    crossing = -1

        if pos[y] == crossing and pos[z] == own:
            pos[z] += 1
        else:
            room = wanted - done
            if pos[z] > start or pos[y] == crossing or room < stop - start:
                end = own if pos[y] == crossing and pos[z] < own else stop
                height, length = 1, min(end - pos[z], room)
            else:
                end = crossing if crossing > pos[y] else ptr[row[y] + 1]
                height, length = end - pos[y], stop - start
                if height * length > room:
                    height = room // length
            tiles[n, 0], tiles[n, 1] = height, length
            place = 2
            for f in range(k + 1):
                tiles[n, place] = pos[f]
                place += f != y and f != z
            tiles[n, k + 1], tiles[n, k + 2] = pos[y], pos[z]
            n, done, idle = n + 1, done + height * length, 0
            pos[y] += height - 1
            pos[z] += length

        f = z
        while pos[f] == ptr[row[f] + 1]:
            pos[f] = ptr[row[f]]
            if f > 0:
                f -= 1
                pos[f] += 1
                continue
            # The product's row is finished: on to the next.
            f = k
            while f >= 0 and row[f] + 1 == first[f + 1]:
                row[f] = first[f]
                pos[f] = ptr[row[f]]
                f -= 1
            idle, new_row = idle + 1, True
            if f < 0 or idle > _PATIENCE:
                return n, done, False
            row[f] += 1
            pos[f] = ptr[row[f]]
            if region == UPPER:
                f = 0
                pos[0] = pivot[row[0]]
                while f < k and pos[f] == loop[row[f]]:
                    f += 1
                    pos[f] = pivot[row[f]]
    return n, done, True


@inlined
def _spanned(ptr: Array, row: Array) -> tuple[int, int]:
    """The last two factors whose rows have several entries, or else any others."""
    y = z = -1
    for f in range(len(row)):
        if ptr[row[f] + 1] - ptr[row[f]] > 1:
            y, z = z, f
    z = len(row) - 1 if z < 0 else z
    return (z - 1 if z > 0 else 1) if y < 0 else y, z


@inlined
def _sweep(
    ptr: Array, last: int, pivot: Array, loop: Array, region: int, row: Array, pos: Array,
    wanted: int, tiles: Array, n: int, done: int,
) -> tuple[int, int]:  # fmt: skip
    """A sweep from here up to row `last`, if the leading row is narrow and off the diagonal."""
    z = len(row) - 1
    width, right, tied = 1, 0, 1
    for f in range(z):
        r = row[f]
        if width <= _WIDEST:
            degree = ptr[r + 1] - ptr[r]
            width, right = (
                width * degree,
                right * degree + tied * (ptr[r + 1] - pivot[r] - (loop[r] >= 0)),
            )
        tied *= loop[r] >= 0
    if width <= _WIDEST and (region == ALL or tied == 0):
        width, r = right if region == UPPER else width, row[z]
        stop = last
        if width * (ptr[last] - ptr[r]) >= wanted - done:  # it leaves room for one more entry
            stop = (
                r + np.searchsorted(ptr[r:last], ptr[r] + (wanted - done - 1) // width, "right") - 1
            )
        if width and stop > r:
            tiles[n, 0], tiles[n, 1] = r - stop, width
            for f in range(z + 1):
                tiles[n, 2 + f] = row[f]
            n, done = n + 1, done + width * (ptr[stop] - ptr[r])
        row[z], pos[z] = stop, ptr[stop]
    return n, done


@inlined
def _rows_are_tiles(ptr: Array, loop: Array, region: int, row: Array, pos: Array) -> bool:
    """Whether the row that starts here is one tile, whatever its row in the last factor."""
    y = len(row) - 2
    single, clear = True, region == ALL or loop[row[y]] < 0
    for f in range(y):
        single &= pos[f] + 1 == ptr[row[f] + 1]
        clear |= loop[row[f]] < 0
    return single and clear


@inlined
def _whole_rows(
    ptr: Array, last: int, row: Array, pos: Array, wanted: int, tiles: Array, n: int, done: int
) -> tuple[int, int]:
    """A quick way through such rows, up to row `last`. It leaves room for one more tile."""
    z = len(row) - 1
    r, height = row[z], ptr[row[z - 1] + 1] - pos[z - 1]
    while r < last and n + 1 < len(tiles):
        length = ptr[r + 1] - ptr[r]
        if done + height * length >= wanted:
            break
        tiles[n, 0], tiles[n, 1], tiles[n, 2 + z] = height, length, ptr[r]
        for f in range(z):
            tiles[n, 2 + f] = pos[f]
        r, n, done = r + 1, n + 1, done + height * length
    row[z], pos[z] = r, ptr[r]
    return n, done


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
            for k in range(
                rows
            ):  # a loop of fixed length is unrolled, and the next row mends its excess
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


@kernel
def fill_columns(ptr: Array, runs: Array, tiles: Array, share: Array, out: Array) -> None:
    """Each entry's column: the sum of its factor entries' shares."""
    at = np.uint64(0)
    z = tiles.shape[1] - 1
    leads = np.zeros(_WIDEST + _SHORT, np.int64)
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
