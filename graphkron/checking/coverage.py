"""Which of the items 0 to n − 1 an answer has listed, and how, exactly and in bounded memory."""

import tempfile
from collections.abc import Iterator
from typing import IO

import numpy as np

from graphkron.algebra.factors.exact import LIMIT, Array
from graphkron.support.kernels import kernel
from graphkron.support.memory import require_memory

FORWARD, BACKWARD, REPEATED = 1, 2, 4
MAPPED = 1 << 25  # items up to which each has a byte of memory
HELD = 1 << 21  # rows that are held before they go to temporary files
_FILES = 64
_BLOCK = 1 << 20


class Coverage:
    """A row is noted as 2 · item, plus 1 if it is an edge listed from its higher end.

    Too many items for a byte each are noted in a list. A long list is dealt by range into
    temporary files, and each of those is read back as a smaller `Coverage`.
    """

    def __init__(self, count: int) -> None:
        self.count = count
        self._marks = np.zeros(count, np.uint8) if count <= MAPPED else None
        self._held: list[Array] = []
        self._size = 0
        self._files: list[IO[bytes]] = []
        self._span = -(-count // _FILES)

    def add(self, notes: Array) -> None:
        if self._marks is not None:
            _mark(notes.astype(np.int64, copy=False), self._marks)
            return
        self._held.append(notes)
        self._size += len(notes)
        if self._size > HELD and 2 * self.count < LIMIT:
            self._spill()
        elif self._size > HELD:
            require_memory(
                40 * self._size, f"sorting {self._size:,} rows", "Check fewer at a time."
            )

    def _spill(self) -> None:
        self._files = self._files or [tempfile.TemporaryFile() for _ in range(_FILES)]  # noqa: SIM115
        notes = self._sorted()
        starts = 2 * self._span * np.arange(_FILES)
        pieces = np.split(notes, np.searchsorted(notes, starts[1:]))
        for file, piece, start in zip(self._files, pieces, starts, strict=True):
            file.write((piece - start).data)
        self._held, self._size = [], 0

    def _sorted(self) -> Array:
        return np.sort(np.concatenate([np.empty(0, np.int64), *self._held]))

    def blocks(self) -> Iterator[tuple[Array, Array]]:
        """The items that were listed, ascending, and their marks."""
        if self._marks is not None:
            for start in range(0, self.count, _BLOCK):
                items = np.flatnonzero(self._marks[start : start + _BLOCK]) + start
                yield items, self._marks[items]
        elif self._files:
            self._spill()
            for f, file in enumerate(self._files):
                part = Coverage(self._span)
                file.seek(0)
                while data := file.read(8 * _BLOCK):
                    part.add(np.frombuffer(data, np.int64).copy())
                try:
                    yield from ((items + f * self._span, marks) for items, marks in part.blocks())
                finally:
                    part.close()
        else:
            notes = self._sorted()
            items, which = np.unique(notes >> 1, return_inverse=True)
            marks = np.zeros(len(items), np.uint8)
            _mark(2 * which + (notes & 1).astype(np.int64), marks)
            yield items, marks

    def gaps(self) -> Iterator[Array]:
        """The items that were not listed, ascending."""
        start = 0
        for items, _ in self.blocks():
            if len(items):
                for t in np.flatnonzero(np.diff(items, prepend=start - 1) > 1).tolist():
                    yield from self._range(int(items[t - 1]) + 1 if t else start, int(items[t]))
                start = int(items[-1]) + 1
        yield from self._range(start, self.count)

    def _range(self, start: int, stop: int) -> Iterator[Array]:
        for first in range(start, stop, 1 << 12):
            steps = np.arange(min(1 << 12, stop - first))
            yield (steps if self.count < LIMIT else steps.astype(object)) + first

    def close(self) -> None:
        for file in self._files:
            file.close()


@kernel
def _mark(notes: Array, marks: Array) -> None:
    for note in notes:
        way = BACKWARD if note & 1 else FORWARD
        marks[note >> 1] |= REPEATED if marks[note >> 1] & way else way
