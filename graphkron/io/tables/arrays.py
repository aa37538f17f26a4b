"""Binary tables, a chunk at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain, islice
from typing import Any

import numpy as np

from graphkron.io.source.messages import fault, quote
from graphkron.io.tables.numbers import (
    exact_column,
    may_be_rounded,
    number_array,
    spelled_number,
    word_or_none,
)


@dataclass
class ArrayTable:
    """`chunks` yields a list of columns: numbers as they are stored, or objects.

    The first `index` columns were a data frame's index, perhaps one stored only as a range.
    """

    name: str
    header: list[str] | None
    numeric: list[bool]
    count: int
    chunks: Iterator[list[np.ndarray]]
    index: int = 0
    index_is_range: bool = False

    def select(self, kept: Sequence[int]) -> "ArrayTable":
        """Some of the columns, none of them an index any more."""
        header = self.header and [self.header[k] for k in kept]
        chunks = ([chunk[k] for k in kept] for chunk in self.chunks)
        return ArrayTable(self.name, header, [self.numeric[k] for k in kept], self.count, chunks)

    def peek(self) -> list[np.ndarray]:
        """The first chunk, which `chunks` still yields."""
        first = list(islice(self.chunks, 1))
        self.chunks = chain(first, self.chunks)
        return first[0] if first else []

    def numbers(self, k: int, column: np.ndarray, before: int, lenient: bool = False) -> np.ndarray:
        """Column `k` of a chunk that follows `before` rows, typed as by `Fields.numbers`."""
        if column.dtype != object:
            return exact_column(column)
        cells = list(map(_cell, column))
        if set(map(type, cells)) <= {int, float}:
            numbers = number_array(cells)
            if not (lenient and numbers.dtype.kind == "f" and may_be_rounded(numbers)):
                return numbers
        if lenient:
            return np.array(cells, object)
        at = next(at for at, cell in enumerate(cells) if not isinstance(cell, int | float))
        found = "nothing" if column[at] is None else quote(column[at])
        heading = quote(self.header[k] if self.header else k)
        raise fault(
            self.name, None, f"row {before + at + 1} has {found} for a number in {heading}."
        )


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return int(value) if value.is_integer() else value
    if isinstance(value, int | Decimal):
        return int(value) if value == int(value) else float(value)
    if value is None:
        return None
    number = spelled_number(str(value).strip())
    return word_or_none(str(value)) if number is None else number
