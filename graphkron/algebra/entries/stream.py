"""The entries of a Kronecker product of patterns, in sorted order, from any rank on."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from math import prod

import numpy as np

from graphkron.algebra.entries import fills, tiles
from graphkron.algebra.entries.fills import TERMS_A_PASS
from graphkron.algebra.entries.patterns import Pattern
from graphkron.algebra.entries.tiles import ALL, OFF_DIAGONAL, UPPER
from graphkron.algebra.factors import indices
from graphkron.algebra.factors.exact import Array
from graphkron.algebra.values.evaluator import Evaluator
from graphkron.algebra.values.plus_times import PlusTimes

MERGED = 1 << 16  # entries up to which neighbouring factors are multiplied out, for longer loops
_TILES = 1 << 11
_RUN = 256  # rows of one length that are filled together, which the cache holds


class Column:
    """One column of the stream: `fill(tiles, out)` writes its values at the tiles' entries.

    `sweeps` says whether it can fill those too.
    """

    def __init__(
        self, dtype: type, fill: Callable[[Array, Array], None], sweeps: bool = True
    ) -> None:
        self.dtype, self.fill, self.sweeps = dtype, fill, sweeps


class _Group:
    """Neighbouring factors multiplied out. `places[f]` is each entry's entry in factor f."""

    def __init__(self, patterns: dict[int, Pattern]) -> None:
        self.places: dict[int, Array | slice] = {}
        if len(patterns) == 1:
            ((f, P),) = patterns.items()
            self.places[f] = slice(None)
        else:
            grid = np.indices([len(P) for P in patterns.values()])
            places = grid.reshape(len(patterns), prod(grid.shape[1:]))
            rows = cols = np.zeros(places.shape[1], np.int64)
            for P, place in zip(patterns.values(), places, strict=True):
                rows, cols = rows * P.shape[0] + P.rows[place], cols * P.shape[1] + P.cols[place]
            order = np.argsort(rows, kind="stable")
            self.places = dict(zip(patterns, places[:, order], strict=True))
            shape = [prod(P.shape[axis] for P in patterns.values()) for axis in (0, 1)]
            P = Pattern(rows[order], cols[order], shape)
        self.pattern = P
        # Over the rows that have entries:
        self.ptr = np.append(np.flatnonzero(np.diff(P.rows, prepend=-1)), len(P))
        self.left, self.loops = (
            np.diff(np.concatenate([[0], np.cumsum(test(P.cols, P.rows))])[self.ptr])
            for test in (np.less, np.equal)
        )


def _groups(patterns: Sequence[Pattern]) -> list[_Group]:
    runs: list[dict[int, Pattern]] = []
    for f, P in reversed(list(enumerate(patterns))):
        run = {f: P, **runs[0]} if runs else {}
        size = prod(max(len(Q), 1) for Q in run.values())
        if (
            1 < len(run) < 32
            and size <= MERGED
            and prod(max(Q.shape) for Q in run.values()) < 2**40
        ):
            runs[0] = run
        else:
            runs.insert(0, {f: P})
    if len(runs) == 1:  # tiles span two factors, so put the 1 × 1 identity in front
        runs.insert(0, {})
    return list(map(_Group, runs))


class EntryStream:
    """The entries of P₁ ⊗ … ⊗ Pₖ: `ALL`, those `OFF_DIAGONAL`, or the strictly `UPPER` ones.

    Along a row's coordinates, a column prefix is either free, if it has left the diagonal on a
    side that counts, or still tied to it. Counting both kinds gives the rank of any row.
    """

    def __init__(self, patterns: Sequence[Pattern], region: int = ALL) -> None:
        self.shape = tuple(prod(P.shape[axis] for P in patterns) for axis in (0, 1))
        self._region = region
        self._groups = groups = _groups(patterns)
        self._starts = np.cumsum([0] + [len(G.pattern) for G in groups])
        self._first = np.cumsum([0] + [len(G.loops) for G in groups])
        heads = [G.ptr[:-1] + start for G, start in zip(groups, self._starts, strict=False)]
        self._ptr = np.concatenate([*heads, self._starts[-1:]])
        self._pivot = self._ptr[:-1] + np.concatenate([G.left for G in groups])
        self._loop = np.where(np.concatenate([G.loops for G in groups]), self._pivot, -1)

        lengths, every = np.diff(self._ptr), np.arange(len(self._ptr) - 1)
        ends = np.append(np.flatnonzero(np.diff(lengths)) + 1, len(lengths))
        self._rows = (
            self._ptr,
            np.minimum(ends[np.searchsorted(ends, every, "right")] - every, _RUN),
        )

        # For each group: running counts over its rows, and what the later groups multiply them by.
        self._ranks: list[tuple[Array, Array, int, int]] = []
        per_free, per_tied = 1, 0
        for G in reversed(groups):
            leaving = np.diff(G.ptr) - G.loops - (G.left if region == UPPER else 0)
            leaves, stays = (np.concatenate([[0], np.cumsum(x)]) for x in (leaving, G.loops))
            self._ranks.insert(0, (leaves, stays, per_free, per_tied))
            per_tied = int(leaves[-1]) * per_free + int(stays[-1]) * per_tied
            per_free *= len(G.pattern)
        self.count = per_free if region == ALL else per_tied

    def _seek(self, rank: int) -> tuple[Array, Array]:
        """The row and the entry of each group at the product's entry of this rank."""
        free, tied = (1, 0) if self._region == ALL else (0, 1)
        left = 0  # entries of the row that lie left of the diagonal
        rows, degrees = [], []
        for G, (leaves, stays, per_free, per_tied) in zip(self._groups, self._ranks, strict=True):

            def before(i: int) -> int:
                freed = free * int(G.ptr[i]) + tied * int(leaves[i])  # noqa: B023
                return freed * per_free + tied * int(stays[i]) * per_tied  # noqa: B023

            i = bisect_right(range(len(G.loops)), rank, key=before) - 1
            rank -= before(i)
            degree = int(G.ptr[i + 1] - G.ptr[i])
            free = free * degree + tied * int(leaves[i + 1] - leaves[i])
            left = left * degree + tied * int(G.left[i])
            tied *= int(G.loops[i])
            rows.append(i)
            degrees.append(degree)
        if self._region == UPPER:
            rank += left + tied
        elif self._region == OFF_DIAGONAL and rank >= left:
            rank += tied
        row = self._first[:-1] + rows
        pos = self._ptr[row]
        for g in reversed(range(len(rows))):
            rank, offset = divmod(rank, degrees[g])
            pos[g] += offset
        return row, pos

    def entries_before(self, p: int) -> int:
        """The number of entries in the rows before row p, which is the rank of its first entry."""
        rows = self.shape[0]
        if p >= rows:
            return self.count
        free, tied = (1, 0) if self._region == ALL else (0, 1)
        rank = 0
        for G, (leaves, stays, per_free, per_tied) in zip(self._groups, self._ranks, strict=True):
            P = G.pattern
            rows //= P.shape[0]
            row, p = divmod(p, rows)
            start, stop = bisect_left(P.rows, row), bisect_right(P.rows, row)
            i = bisect_left(G.ptr, start)
            freed = free * start + tied * int(leaves[i])
            rank += freed * per_free + tied * int(stays[i]) * per_tied
            if start == stop:  # no row that begins with these coordinates has an entry
                break
            free = free * (stop - start) + tied * int(leaves[i + 1] - leaves[i])
            tied *= int(G.loops[i])
        return rank

    def row_at(self, rank: int) -> int:
        """The row of the entry of this rank."""
        _, places = self._seek(rank)
        p = 0
        for G, place in zip(self._groups, places - self._starts[:-1], strict=True):
            p = p * G.pattern.shape[0] + int(G.pattern.rows[place])
        return p

    def rank(self, p: int, q: int) -> int | None:
        """The rank of an entry, or None if it is not among these: the inverse of `_seek`."""
        if self._region != ALL and (p == q or (self._region == UPPER and p > q)):
            return None
        free, tied = (1, 0) if self._region == ALL else (0, 1)
        rank = left = offset = 0
        rows, cols = self.shape
        for G, (leaves, stays, per_free, per_tied) in zip(self._groups, self._ranks, strict=True):
            P = G.pattern
            rows, cols = rows // P.shape[0], cols // P.shape[1]
            (row, p), (col, q) = divmod(p, rows), divmod(q, cols)
            # Unlike `searchsorted`, `bisect` keeps the GIL, which costs more to get back.
            start, stop = bisect_left(P.rows, row), bisect_right(P.rows, row)
            place = bisect_left(P.cols, col, start, stop)
            if place == stop or P.cols[place] != col:
                return None
            i, degree = bisect_left(G.ptr, start), stop - start
            freed = free * start + tied * int(leaves[i])
            rank += freed * per_free + tied * int(stays[i]) * per_tied
            offset = offset * degree + place - start
            free = free * degree + tied * int(leaves[i + 1] - leaves[i])
            left = left * degree + tied * int(G.left[i])
            tied *= int(G.loops[i])
        if self._region == UPPER:
            return rank + offset - left - tied
        return rank + offset - tied * (offset > left)

    def walk(
        self, start: int, stop: int, size: int, sweeps: bool = False
    ) -> Iterator[tuple[Array, int]]:
        """Tiles, and how many entries they have. No batch spans two chunks of `size`."""
        layout = (self._ptr, self._first, self._pivot, self._loop, self._region)
        buffer = np.empty((_TILES, 2 + len(self._groups)), np.int64)
        rank, good = start, False
        while rank < stop:
            if not good:
                row, pos = self._seek(rank)
            wanted = min(size - (rank - start) % size, stop - rank)
            n, done, good = tiles.walk(*layout, row, pos, wanted, buffer, sweeps)
            rank += done
            yield buffer[:n], done

    def chunks(
        self, columns: Sequence[Column], start: int, stop: int, size: int, reuse: bool = False
    ) -> Iterator[tuple[Array, ...]]:
        """The `columns` at the entries of rank `start` to `stop`, `size` entries at a time."""
        arrays: Sequence[Array] = ()
        filled = 0
        for batch, done in self.walk(start, stop, size, all(x.sweeps for x in columns)):
            if not filled:
                length = min(size, stop - start)
                if not (reuse and arrays and len(arrays[0]) == length):
                    arrays = [np.empty(length, column.dtype) for column in columns]
            for column, array in zip(columns, arrays, strict=True):
                column.fill(batch, array[filled : filled + done])
            filled += done
            if filled == length:
                yield tuple(arrays)
                start, filled = start + length, 0

    def _shares(self, axis: int) -> list[tuple[Array, int]]:
        """For each machine word of an index: what each entry adds to it, and the word's range."""
        sizes = [G.pattern.shape[axis] for G in self._groups]
        result = []
        for run in indices.words(sizes):
            share = np.zeros(self._starts[-1], np.int64)
            for g in range(run.start, run.stop):
                P = self._groups[g].pattern
                part = share[self._starts[g] : self._starts[g + 1]]
                np.multiply(P.cols if axis else P.rows, prod(sizes[g + 1 : run.stop]), out=part)
            result.append((share, prod(sizes[run])))
        return result

    def _index_column(self, axis: int, fill: Callable[[Array, Array, Array], None]) -> Column:
        words = self._shares(axis)
        if len(words) == 1:
            return Column(np.int64, lambda batch, out: fill(batch, words[0][0], out))

        def fill_wide(batch: Array, out: Array) -> None:
            word = np.empty(len(out), np.int64)
            for w, (share, size) in enumerate(words):
                fill(batch, share, word)
                out[:] = out * size + word.astype(object) if w else word

        return Column(object, fill_wide)

    @cached_property
    def rows(self) -> Column:
        return self._index_column(0, partial(fills.fill_rows, *self._rows))

    @cached_property
    def cols(self) -> Column:
        return self._index_column(1, partial(fills.fill_columns, *self._rows))

    def row_counter(self, counts: Array) -> Callable[[Array], None]:
        """A function that adds the entries of some tiles to their rows' `counts`."""
        ((share, _),) = self._shares(0)
        return lambda batch: fills.count_rows(batch, share, counts)

    def sums(self, values: Sequence[Array]) -> Column:
        """The sum over the factors of an integer for each of their entries."""
        share = np.zeros(self._starts[-1], np.int64)
        for g, G in enumerate(self._groups):
            for f, place in G.places.items():
                share[self._starts[g] : self._starts[g + 1]] += values[f][place]
        return Column(
            np.int64, lambda batch, out: fills.fill_columns(*self._rows, batch, share, out)
        )

    def looked_up(self, at: Callable[[Array, Array], Array], dtype: type) -> Column:
        """Any function of an entry's row and column."""

        def fill(batch: Array, out: Array) -> None:
            p: Array = np.empty(len(out), self.rows.dtype)
            q: Array = np.empty(len(out), self.cols.dtype)
            self.rows.fill(batch, p)
            self.cols.fill(batch, q)
            out[:] = at(p, q)

        return Column(dtype, fill)

    def values(self, form: Evaluator) -> Column:
        """The column of an evaluator whose rows are the entries of the same patterns."""
        if not isinstance(form, PlusTimes) or form.table_type is object or form.denominator > 1:
            return self._evaluated(form)
        R = len(form.coefficients)
        passes = np.zeros(
            (max(1, -(-R // TERMS_A_PASS)) * TERMS_A_PASS, self._starts[-1]), form.table_type
        )
        passes[:R] = 1
        passes[:R, : self._starts[1]] = form.coefficients[:, None]
        for g, G in enumerate(self._groups):
            for f, place in G.places.items():
                classes = form.classes[f].of[place]
                for r in range(R):
                    passes[r, self._starts[g] : self._starts[g + 1]] *= form.tables[f][classes, r]
        heads = np.repeat(self._ptr[:-1], np.diff(self._ptr))
        steady = np.array([np.array_equal(term, term[heads]) for term in passes])
        order = np.argsort(steady, kind="stable")
        passes, steady = passes[order], steady[order]

        def fill(batch: Array, out: Array) -> None:
            for r in range(0, len(passes), TERMS_A_PASS):
                fills.fill_values(batch, passes[r : r + TERMS_A_PASS], steady[r + 2], r > 0, out)

        return Column(form.table_type, fill, sweeps=False)

    def _evaluated(self, evaluator: Evaluator) -> Column:
        """The slow way, through each factor's entry, for Python's numbers and for other rules."""
        shares = np.zeros((len(evaluator.sizes), self._starts[-1]), np.int64)
        for g, G in enumerate(self._groups):
            for f, place in G.places.items():
                entries = np.arange(evaluator.sizes[f])[place]
                shares[f, self._starts[g] : self._starts[g + 1]] = entries

        def fill(batch: Array, out: Array) -> None:
            entries = np.empty((len(shares), len(out)), np.int64)
            for share, row in zip(shares, entries, strict=True):
                fills.fill_columns(*self._rows, batch, share, row)
            out[:] = evaluator.at(entries)

        is_wide = isinstance(evaluator, PlusTimes) and not evaluator.is_float
        return Column(object if is_wide else evaluator.dtype, fill)
