"""Blocks of text as rows of fields, and fields as numbers or strings."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from graphkron.errors import InputError
from graphkron.io.source import limits
from graphkron.io.source.messages import fault, quote
from graphkron.io.source.text import Text, decode
from graphkron.io.tables.kernels import FRACTION, WHOLE, join_fields, parse_integers, split_fields
from graphkron.io.tables.numbers import has_decimal_comma, integer_array, spelled_number


@dataclass
class Fields:
    """Some fields of a block, each with the number of its line."""

    name: str
    data: np.ndarray
    starts: np.ndarray
    ends: np.ndarray
    lines: np.ndarray

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, which: np.ndarray) -> "Fields":
        return replace(
            self, starts=self.starts[which], ends=self.ends[which], lines=self.lines[which]
        )

    def fault(self, index: int, message: str) -> InputError:
        """An error at one field, whose text takes the place of `{}`."""
        text = self[np.array([index])].texts()[0]
        found = quote(text) if text else "an empty field"
        return fault(self.name, int(self.lines[index]), message.replace("{}", found, 1))

    def parse(self) -> tuple[np.ndarray, np.ndarray]:
        return parse_integers(self.data, self.starts, self.ends)

    def texts(self) -> list[str]:
        return decode(join_fields(self.data, self.starts, self.ends).tobytes()).split("\0")[:-1]

    def numbers(self, decimal: str | None = None, way: str = "") -> np.ndarray:
        """`int64`; Python integers if one passes 64 bits; `float64` if one is not an integer."""
        values, kinds = self.parse()
        if kinds.max(initial=0) <= WHOLE and decimal != ",":
            return values
        texts = self.texts()
        if kinds.max(initial=0) == FRACTION and decimal != ",":
            return np.array(texts, np.float64)
        if decimal is None and any(map(has_decimal_comma, texts)):
            decimal = ","
        if decimal == ",":
            texts = [text.translate({ord(","): ".", ord("."): ","}) for text in texts]
        numbers = [spelled_number(text.strip()) for text in texts]
        if None in numbers:
            index = numbers.index(None)
            raise self.fault(index, f"expected a number and found {{}}. {way}".strip())
        whole = [number for number in numbers if isinstance(number, int)]
        return integer_array(whole) if len(whole) == len(texts) else np.array(texts, np.float64)

    def indices(self, low: int, high: int, way: str = "") -> np.ndarray:
        """Integers from `low` to `high`, counted from 0."""
        values, kinds = self.parse()
        wrong = (kinds > WHOLE) | (values < low) | (values > high)
        if wrong.any():
            raise self.fault(
                int(wrong.argmax()),
                f"expected a vertex from {low} to {high} and found {{}}. {way}".strip(),
            )
        values -= low
        return values


@dataclass
class Rows:
    """The rows of a block. `filled` is a row's width without the empty fields at its end."""

    name: str
    block: bytes
    line: int  # where the block starts
    starts: np.ndarray
    ends: np.ndarray
    first: np.ndarray
    widths: np.ndarray
    filled: np.ndarray
    lines: np.ndarray

    def __len__(self) -> int:
        return len(self.first)

    def __getitem__(self, which: np.ndarray | slice) -> "Rows":
        parts = (self.first, self.widths, self.filled, self.lines)
        kept = (part[which] for part in parts)
        return Rows(self.name, self.block, self.line, self.starts, self.ends, *kept)

    @cached_property
    def data(self) -> np.ndarray:
        return np.frombuffer(self.block, np.uint8)

    def without_blanks(self) -> "Rows":
        return self if self.filled.all() else self[self.filled > 0]

    def column(self, k: int) -> Fields:
        """Field `k` of every row; empty where the row is too short."""
        at = self.first + np.intp(k)
        starts, ends = self.starts.take(at, mode="clip"), self.ends.take(at, mode="clip")
        if self.widths.min(initial=k + 1) <= k:
            ends = np.where(self.widths > k, ends, starts)
        return Fields(self.name, self.data, starts, ends, self.lines)

    def flat(self) -> tuple[Fields, np.ndarray, np.ndarray]:
        """All the fields, with the row of each and its place in that row."""
        row = np.repeat(np.arange(len(self)), self.filled)
        k = np.arange(len(row)) - (np.cumsum(self.filled) - self.filled)[row]
        at = self.first[row] + k
        return Fields(self.name, self.data, self.starts[at], self.ends[at], self.lines[row]), row, k

    def cells(self, most: int | None = None) -> list[list[str]]:
        """Each row as a list of strings, at `most` that many. For a few rows only."""
        if most is not None:
            return replace(self, filled=np.minimum(self.filled, most)).cells()
        texts, ends = [text.strip() for text in self.flat()[0].texts()], np.cumsum(self.filled)
        return [texts[end - width : end] for end, width in zip(ends, self.filled, strict=True)]

    def fault(self, index: int, message: str) -> InputError:
        return fault(self.name, int(self.lines[index]), message)


def _split(text: Text, block: bytes, line: int, separator: str) -> tuple[Rows, int, int]:
    is_comment = np.zeros(256, np.bool_)
    is_comment[list(text.comments.encode())] = True
    starts, ends, first, filled, lines, taken, count = split_fields(
        np.frombuffer(block, np.uint8), ord(separator), is_comment
    )
    widths, lines = first[1:] - first[:-1], lines + np.int64(line)
    rows = Rows(text.name, block, line, starts, ends, first[:-1], widths, filled, lines)
    return rows, taken, count


def split_block(text: Text, block: bytes, separator: str) -> Rows:
    """The rows of `block`, a piece from the start of `text.head`, blank ones included."""
    return _split(text, block, text.line, separator)[0]


def read_rows(text: Text, separator: str) -> Iterator[Rows]:
    """All the rows that are left in `text`, blank ones included, a block at a time."""
    line, held = text.line, b""
    for block in text.blocks():
        block = held + block
        rows, taken, count = _split(text, block, line, separator)
        line, held = line + count, block[taken:]
        yield rows
        if len(held) > limits.MAX_QUOTED:
            break
    if held:
        raise text.fault(line, "a quote is never closed. Close it, or the file is cut off.")
