"""Numbering the vertices that a table names: integers ascending, text as it first appears."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import chain

import numpy as np

from graphkron.errors import InputError
from graphkron.io.source import limits
from graphkron.io.source.messages import fault, quote, warn
from graphkron.io.tables.digits import PLAIN
from graphkron.io.tables.numbers import integer_array, spelled_number
from graphkron.io.tables.rows import Fields

_AS_TEXT = "pass ids='text' (--ids text)"
_PADDED = re.compile(r"[+-]?0[0-9]+|\+[0-9]+|[1-9][0-9]{0,2}\.000")  # 1.000 may be a thousand
_SHORTENED = re.compile(r"[+-]?[0-9](\.[0-9]{1,5})?E\+(1[1-9]|[2-9][0-9])")
_UNDECODED = re.compile("[\udc80-\udcff]")
_WINDOWS = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}


class NameColumn:
    """One column of vertex names, gathered a block at a time."""

    def __init__(self, file: str) -> None:
        self.file, self.count = file, 0
        self.spellings: dict[str, int] = {}
        # Plain integers, or else places in `spellings` with their lines.
        self._blocks: list[tuple[np.ndarray, np.ndarray | None]] = []

    def add_fields(self, fields: Fields) -> None:
        values, kinds = fields.parse()
        if kinds.max(initial=PLAIN) == PLAIN:
            self.add_integers(values)
        else:
            self.add_texts(fields.texts(), fields.lines)

    def add_integers(self, values: np.ndarray) -> None:
        if values.view(np.uint64).max(initial=0) < 2**31:  # until they are joined, half the memory
            values = values.astype(np.int32)
        self._blocks.append((values, None))
        self.count = limits.add_to_count(self.file, self.count, len(values))

    def add_texts(self, texts: list[str], lines: np.ndarray) -> None:
        known = self.spellings
        codes = [known.setdefault(text, len(known)) for text in texts]
        self._blocks.append((np.array(codes, np.int64), lines))
        self.count = limits.add_to_count(self.file, self.count, len(codes))

    def fault(self, spelling: str, message: str) -> InputError:
        """An error at the first line that has `spelling`."""
        code = self.spellings[spelling]
        found = (lines[codes == code] for codes, lines in self._blocks if lines is not None)
        return fault(self.file, next(int(at[0]) for at in found if len(at)), message)

    def plain_integers(self) -> np.ndarray:
        plain = [values for values, lines in self._blocks if lines is None]
        return np.unique(np.concatenate([*plain, np.empty(0, np.int64)]))

    def resolve(
        self, spelled: np.ndarray, plain: tuple[np.ndarray, np.ndarray] | None
    ) -> np.ndarray:
        """The column, given the value of each spelling and, unless they stay, of each integer."""
        parts = [spelled[:0]]
        for values, lines in self._blocks:
            if lines is not None:
                values = spelled[values]
            elif plain is not None:
                values = plain[1][np.searchsorted(plain[0], values)]
            parts.append(values)
        self._blocks.clear()
        return np.concatenate(parts)


def read_names(
    columns: Sequence[NameColumn], ids: str | None
) -> tuple[list[np.ndarray], np.ndarray | None]:
    """Columns that name one set of vertices, as integers, or else as places in a list of text."""
    if ids != "text" and not any(column.spellings for column in columns):
        return [column.resolve(np.empty(0, np.int64), None) for column in columns], None
    plains = [column.plain_integers() for column in columns]
    names = [_cleaned(column) for column in columns]
    if ids != "text":
        numbers = [[_number(name) for name in column] for column in names]
        whole = all(isinstance(number, int) for number in chain(*numbers))
        # Beside a column of words, a column may hold any names.
        wordy = any(
            2 * found.count(None) > len(found) + len(p) > 2
            for found, p in zip(numbers, plains, strict=True)
        )
        for column, plain, found in zip(columns, plains, numbers, strict=True):
            reals = None not in found and float in map(type, found)  # weights, more likely
            if not whole and (ids or reals or not (wordy or _has_many_words(found, len(plain)))):
                _refuse_strays(column, found)
        if ids is None:
            _refuse_merges(columns, plains, numbers, whole)
        if whole:
            values = [integer_array(found) for found in numbers]  # type: ignore[arg-type]
            return [c.resolve(v, None) for c, v in zip(columns, values, strict=True)], None
    index: dict[str, int] = {}

    def places(texts: list[str]) -> np.ndarray:
        return np.array([index.setdefault(text, len(index)) for text in texts], np.int64)

    codes = [
        column.resolve(places(spelled), (plain, places(list(map(str, plain.tolist())))))
        for column, spelled, plain in zip(columns, names, plains, strict=True)
    ]
    return codes, np.array(list(index), object)


def _number(name: str) -> int | float | None:
    number = spelled_number(name.removesuffix(",0").removesuffix(",00"))
    return None if name[-1].isalpha() else number  # `nan` and `Inf` are names


def _cleaned(column: NameColumn) -> list[str]:
    names = [unicodedata.normalize("NFC", spelling.strip()) for spelling in column.spellings]
    for spelling, name in zip(column.spellings, names, strict=True):
        if not name:
            raise column.fault(
                spelling,
                "a vertex is missing. Complete or remove the row, or check separator= "
                "(--separator), columns= (--columns) and, for a title, skip_rows= (--skip-rows).",
            )
        if "\n" in name:
            raise column.fault(spelling, f"the name {quote(name)} spans lines. Check its quotes.")
    return names


def _has_many_words(numbers: list[int | float | None], plain: int) -> bool:
    words = numbers.count(None)
    others = plain + len(numbers) - words
    return words > min(others, max(2, others // 100))


def _refuse_strays(column: NameColumn, numbers: list[int | float | None]) -> None:
    """Among numbers, a fraction or a rare word is more likely a fault than a name."""
    for spelling, number in zip(column.spellings, numbers, strict=True):
        if not isinstance(number, int):
            raise column.fault(
                spelling,
                f"{quote(spelling)} stands among integer ids. Correct the line, or choose other "
                f"columns with columns= (--columns). If it is a name, {_AS_TEXT}.",
            )


def _refuse_merges(
    columns: Sequence[NameColumn],
    plains: list[np.ndarray],
    numbers: list[list[int | float | None]],
    whole: bool,
) -> None:
    """Refuse ids that have lost digits, and spellings such as 7 and 007 that may be two ids."""
    seen = {value: str(value) for value in chain(*(plain.tolist() for plain in plains))}
    for column, found in zip(columns, numbers, strict=True):
        for spelling, number in zip(column.spellings, found, strict=True):
            if not isinstance(number, int):
                continue
            name = spelling.strip()
            rounded = abs(number) >= 2**53 and not name.lstrip("+-").isdigit()
            if whole and (rounded or _SHORTENED.fullmatch(name)):
                raise column.fault(
                    spelling,
                    f"the id {quote(name)} was saved as a float and may have lost digits. Export "
                    "the ids in full or, if they are exact, pass ids='integer' (--ids integer).",
                )
            other = seen.setdefault(number, name)
            if other != name and (not whole or any(map(_PADDED.fullmatch, (name, other)))):
                one = " If they are one, pass ids='integer' (--ids integer)." if whole else ""
                raise column.fault(
                    spelling,
                    f"{quote(name)} and {quote(other)} are the same number. If they are two "
                    f"vertices, {_AS_TEXT}.{one}",
                )


def normalized_name(name: str) -> str:
    """A name without what people vary unawares: letter case, width and a final full stop."""
    return unicodedata.normalize("NFKC", name).casefold().removesuffix(".")


def warn_of_lookalikes(file: str, labels: np.ndarray) -> None:
    seen: dict[str, str] = {}
    for name in labels.tolist() if labels.dtype == object else ():
        if (
            isinstance(name, str)
            and (other := seen.setdefault(normalized_name(name), name)) != name
        ):
            warn(
                file,
                f"{quote(other)} and {quote(name)} were taken as two vertices. If they are one, "
                f"spell them alike, and otherwise {_AS_TEXT}.",
            )
            return


def declared_labels(names: list[str], ids: str | None) -> np.ndarray:
    """The labels of vertices that a file lists in order: integers if all are written as such."""
    if ids != "text" and all(re.fullmatch("0|-?[1-9][0-9]{0,99}", name) for name in names):
        return integer_array(list(map(int, names)))
    return np.array(names, object)


def decoded_labels(file: str, labels: np.ndarray) -> np.ndarray:
    """Labels fit to show. Bytes that are not UTF-8 are taken as Windows-1252, with a warning."""
    if labels.dtype != object:
        return labels
    names = labels.tolist()
    odd = [k for k, name in enumerate(names) if isinstance(name, str) and _UNDECODED.search(name)]
    for k in odd:
        names[k] = names[k].translate(_WINDOWS)
    if odd:
        if not {names[k] for k in odd}.isdisjoint(labels.tolist()):
            raise fault(file, None, "it has one name in two encodings. Save all of it as UTF-8.")
        warn(
            file,
            f"it is not UTF-8, so names such as {quote(names[odd[0]])} were read as "
            "Windows-1252. Name its encoding with encoding= (--encoding).",
        )
    textual = all(isinstance(name, str) for name in names)
    return np.array(names, np.dtypes.StringDType() if textual else object)


def number_vertices(
    columns: list[np.ndarray], texts: np.ndarray | None
) -> tuple[list[np.ndarray], np.ndarray]:
    """Number from 0 what `read_names` found, and give each number's label. Overwrites it."""
    if texts is not None:
        order = np.stack(columns, axis=1).ravel()
        first = np.full(len(texts), len(order))
        np.minimum.at(first, order, np.arange(len(order)))
        labels = np.argsort(first)[: np.count_nonzero(first < len(order))]
        number = np.empty(len(texts), np.int64)
        number[labels] = np.arange(len(labels))
        return [number[column] for column in columns], texts[labels]
    if not len(columns[0]):
        return columns, np.empty(0, np.int64)
    low = min(int(column.min()) for column in columns)
    span = max(int(column.max()) for column in columns) - low + 1
    if span > 8 * len(columns[0]) + 1024 or any(column.dtype == object for column in columns):
        labels, inverse = np.unique(np.concatenate(columns), return_inverse=True)
        return np.split(inverse, len(columns)), labels
    present = np.zeros(span, np.bool_)
    for column in columns:
        if low:
            column -= low
        present[column] = True
    if not present.all():
        table = np.cumsum(present, dtype=np.int32 if span < 2**31 else np.int64) - 1
        for column in columns:
            for part in np.array_split(column, 1 + (len(column) >> 16)):
                part[:] = table.take(part)
    return columns, np.flatnonzero(present) + low
