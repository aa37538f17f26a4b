"""Which of the items 0 to n − 1 an answer has listed, and how, exactly and in bounded memory."""

import os
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from functools import partial
from itertools import chain
from typing import IO, Any, TypeVar

import numpy as np

from graphkron.algebra.factors.exact import LIMIT, Array, integers
from graphkron.support.compiled import deferred, kernel
from graphkron.support.memory import require_memory

FORWARD, BACKWARD, REPEATED, WRONG = 1, 2, 4, 8  # the bits of an item's marks
_FROM_HIGHER_END, _HAS_WRONG_VALUE = 1, 2  # the low bits of a note
_FLAG_BITS = 2
NOTES_PER_ITEM = 1 << _FLAG_BITS
MAPPED = 1 << 27  # items up to which each has a byte of memory
HELD = 1 << 21  # rows that are held before they go to temporary files
_FILES = 64
_BYTES_TO_SORT_A_ROW = 40  # as a Python integer
_BLOCK = 1 << 20
_GAP = 1 << 16
T = TypeVar("T")
Blocks = Iterator[tuple[Array, Array]]


def notes_of(items: Array, count: int, from_higher_end: Any = False, wrong: Any = False) -> Array:
    """One integer for each row of an answer: its item among `count`, and two flags."""
    flags = np.int8(_FROM_HIGHER_END) * from_higher_end + np.int8(_HAS_WRONG_VALUE) * wrong
    return NOTES_PER_ITEM * integers(items, NOTES_PER_ITEM * count) + flags


def notes_between(notes: Array, start: int, stop: int) -> Array:
    """Of sorted notes, those of the items from `start` to `stop`."""
    first, last = np.searchsorted(notes, [NOTES_PER_ITEM * start, NOTES_PER_ITEM * stop])
    return notes[first:last]


class Coverage:
    """The marks of each item, gathered from the notes of the rows.

    Too many items for a byte each are noted in a list. A long list is dealt by range into
    temporary files, and each of those is read back as a smaller `Coverage`.
    """

    def __init__(self, count: int) -> None:
        self.count = count
        self._marks = np.zeros(count, np.uint8) if count <= MAPPED else None
        self._held: list[Array] = []
        self._size = 0
        self._files: list[IO[bytes]] = []
        self._span = _span(count)

    def add(self, notes: Array) -> None:
        notes = integers(notes, NOTES_PER_ITEM * self.count)  # a range's may fit in 64 bits
        if self._marks is not None:
            _mark(notes, self._marks)
            return
        self._held.append(notes)
        self._size += len(notes)
        if self._size > HELD and NOTES_PER_ITEM * self.count < LIMIT:
            self._spill()
        elif self._size > HELD:
            require_memory(
                _BYTES_TO_SORT_A_ROW * self._size,
                f"sorting {self._size:,} rows",
                "Check fewer at a time.",
            )

    def _spill(self) -> None:
        self._files = self._files or [tempfile.TemporaryFile() for _ in range(_FILES)]  # noqa: SIM115
        notes = self._sorted()
        starts = NOTES_PER_ITEM * self._span * np.arange(_FILES)
        pieces = np.split(notes, np.searchsorted(notes, starts[1:]))
        for file, piece, start in zip(self._files, pieces, starts, strict=True):
            file.seek(0, os.SEEK_END)
            file.write((piece - start).data)
        self._held, self._size = [], 0

    def _sorted(self) -> Array:
        return np.sort(np.concatenate([np.empty(0, np.int64), *self._held]))

    def each(self, job: Callable[["ItemRange"], T]) -> list[T]:
        """`job` of each range of the items, in order."""
        if self._files:
            self._spill()
        notes = None if self._files or self._marks is not None else self._sorted()
        results = []
        for f, (start, stop) in enumerate(spans(self.count)):
            if self._marks is not None:
                results.append(
                    job(ItemRange(start, stop, partial(_mapped, self._marks, start, stop)))
                )
            elif notes is not None:
                ours = notes_between(notes, start, stop)
                results.append(job(ItemRange(start, stop, partial(_listed, ours))))
            else:
                results.append(on_item_range(job, start, stop, _read(self._files[f])))
        return results

    def blocks(self) -> Blocks:
        if self._marks is not None:
            yield from _mapped(self._marks, 0, self.count)
        elif not self._files:
            yield from _listed(self._sorted())
        else:
            self._spill()
            for (start, stop), file in zip(spans(self.count), self._files, strict=False):
                with closing(Coverage(stop - start)) as part:
                    for notes in _read(file):
                        part.add(notes)
                    yield from ((items + start, marks) for items, marks in part.blocks())

    def close(self) -> None:
        for file in self._files:
            file.close()


def _span(count: int) -> int:
    return max(-(-count // _FILES), min(MAPPED, _GAP), 1)


def spans(count: int) -> list[tuple[int, int]]:
    span = _span(count)
    return [(start, min(start + span, count)) for start in range(0, count, span)]


def on_item_range(
    job: Callable[["ItemRange"], T], start: int, stop: int, notes: Iterable[Array]
) -> T:
    """`job` of a range, from its notes, which count from its start."""
    with closing(Coverage(stop - start)) as part:
        for piece in notes:
            part.add(piece)

        def blocks() -> Blocks:
            return ((integers(items, stop) + start, marks) for items, marks in part.blocks())

        return job(ItemRange(start, stop, blocks))


class ItemRange:
    """The items from `start` to `stop`. `blocks()` gives the listed ones, and their marks."""

    def __init__(self, start: int, stop: int, blocks: Callable[[], Blocks]) -> None:
        self.start, self.stop, self.blocks = start, stop, blocks

    def gaps(self) -> Iterator[Array]:
        """The items that were not listed, ascending."""
        at, none = self.start, np.empty(0, np.int64)
        for items, _ in chain(self.blocks(), [(none, none)]):
            end = self.stop if items is none else int(items[-1]) + 1 if len(items) else at
            while at < end:
                width = min(_GAP, end - at)
                is_absent = np.ones(width, bool)
                listed = (
                    items[slice(*np.searchsorted(items, [at, at + width]))] if len(items) else none
                )
                is_absent[(listed - at if len(listed) else none).astype(np.int64)] = False
                if is_absent.any():
                    yield integers(np.flatnonzero(is_absent), self.stop) + at
                at += width


def _mapped(marks: Array, start: int, stop: int) -> Blocks:
    for first in range(start, stop, _BLOCK):
        items = np.flatnonzero(marks[first : min(first + _BLOCK, stop)]) + first
        yield items, marks[items]


def _listed(notes: Array) -> Blocks:
    items, which = np.unique(notes >> _FLAG_BITS, return_inverse=True)
    marks = np.zeros(len(items), np.uint8)
    _mark(NOTES_PER_ITEM * which + (notes % NOTES_PER_ITEM).astype(np.int64), marks)
    yield items, marks


def _read(file: IO[bytes]) -> Iterator[Array]:
    file.seek(0)
    while data := file.read(8 * _BLOCK):
        yield np.frombuffer(data, np.int64).copy()


def _next_marks(marks: int, flags: int) -> int:
    """An item's marks after a note that has these flags."""
    way = BACKWARD if flags & _FROM_HIGHER_END else FORWARD
    marks |= REPEATED if marks & way else way
    return marks | WRONG if flags & _HAS_WRONG_VALUE else marks


_NEXT_MARKS = np.array(
    [[_next_marks(marks, flags) for flags in range(NOTES_PER_ITEM)] for marks in range(2 * WRONG)],
    np.uint8,
)


@deferred(lambda notes, _: 1000 * len(notes))
@kernel
def _mark(notes: Array, marks: Array) -> None:
    for note in notes:
        item = note >> _FLAG_BITS
        # A table has no branch to mispredict, so the reads of many items' marks overlap.
        marks[item] = _NEXT_MARKS[marks[item], note & (NOTES_PER_ITEM - 1)]
