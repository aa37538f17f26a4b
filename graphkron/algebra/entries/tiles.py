"""The compiled loops under the sorted stream of a Kronecker product's entries.

A row of the product is the Cartesian product of one row from each factor. `walk` cuts it into
tiles: one entry of each leading factor, `height` consecutive entries of the last but one, and
`length` consecutive entries of the last. All that is subtle (the order, the diagonal, the end of
a chunk) is there, and each `fill` is a plain double loop over the tiles.

The factors' entries are numbered through, one factor after the other, and so are their rows that
have entries. A tile is (height, length, the first entry in each factor).
"""

from typing import Any

import numpy as np

from graphkron.algebra.factors.exact import Array
from graphkron.support.kernels import inlined, kernel

ALL, OFF_DIAGONAL, UPPER = range(3)
TERMS_A_PASS = 4
_PATIENCE = 4096  # rows in a row with nothing to give, after which seeking is quicker


@kernel
def walk(
    ptr: Array, first: Array, pivot: Array, loop: Array, region: int,
    row: Array, pos: Array, wanted: int, tiles: Array,
) -> tuple[int, int, bool]:  # fmt: skip
    """Write tiles for up to `wanted` entries, from the state (`row`, `pos`), which moves on.

    Row r has the entries `ptr[r]:ptr[r + 1]`; `pivot[r]` is the first of them not left of the
    diagonal, and `loop[r]` the one on it, or -1. Factor f has the rows `first[f]:first[f + 1]`.
    Returns the number of tiles, the number of entries, and whether the state is still good.
    """
    z = len(row) - 1
    y = z - 1
    n = done = idle = 0
    new_row = False
    while done < wanted and n < len(tiles):
        if new_row and _rows_are_tiles(ptr, loop, region, row, pos):
            n, done = _whole_rows(ptr, first[z + 1] - 1, row, pos, wanted, tiles, n, done)
        new_row = False
        start, stop, own = ptr[row[z]], ptr[row[z] + 1], loop[row[z]]
        crossing = -1  # the entry of factor y under which this row meets the diagonal
        if region != ALL and own >= 0:
            crossing = loop[row[y]]
            for f in range(y):
                if pos[f] != loop[row[f]]:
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
            for f in range(z + 1):
                tiles[n, 2 + f] = pos[f]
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
            f = z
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
                while f < z and pos[f] == loop[row[f]]:
                    f += 1
                    pos[f] = pivot[row[f]]
    return n, done, True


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
def fill_rows(tiles: Array, share: Array, out: Array) -> None:
    """Each entry's row: the sum of its factor entries' shares, which a whole tile has in common."""
    at = np.uint64(0)
    for t in range(len(tiles)):
        row = 0
        for f in range(2, tiles.shape[1]):
            row += share[np.uint64(tiles[t, f])]
        size = np.uint64(tiles[t, 0] * tiles[t, 1])
        for e in range(size):
            out[at + e] = row
        at += size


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
def fill_columns(tiles: Array, share: Array, out: Array) -> None:
    """Each entry's column: the sum of its factor entries' shares."""
    at = np.uint64(0)
    z = tiles.shape[1] - 1
    for t in range(len(tiles)):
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
