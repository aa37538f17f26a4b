"""Finding, from the first rows, how a table is laid out: its separator, title and header."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from graphkron.io import headings
from graphkron.io.messages import AGAIN, listing
from graphkron.io.numbers import is_number
from graphkron.io.options import Options
from graphkron.io.rows import Rows, read_rows, split_block
from graphkron.io.text import Text

_SEPARATORS = "\t;,| "  # in order of preference
_MAX_TITLE = 20
_MISSING = {"", "na", "n/a", "#n/a", "null", "none", "-", "?", "\\n"}
_TWO_NUMBERS = re.compile(r"""["']?[+-]?[0-9][0-9.]*["']?([\s,;|]+["']?[+-]?[0-9]|[\s,;|]*$)""")
_SEPARATOR_HINT = re.compile(rb'"?sep=(.)"?[ \t,;]*\n', re.IGNORECASE)


@dataclass
class Layout:
    """How to split a table. `sample` holds its first rows of data, from line `line`."""

    separator: str
    line: int
    sample: list[list[str]]
    header: list[str] | None = None
    doubtful: bool = False  # the first row is text, and nothing shows yet that it is an edge
    repeated: bytes | None = None  # the header's line, which comes again in joined files


def find_separator(text: Text, options: Options) -> str:
    if hint := _SEPARATOR_HINT.match(text.head):
        text.skip_to(text.line + 1)
        return options.separator or chr(hint[1][0])
    if options.separator is not None:
        return options.separator
    sample = text.sample()
    scores = {
        separator: _score(split_block(text, sample, separator).without_blanks(), separator)
        for separator in _SEPARATORS
        if separator == " " or separator.encode() in sample
    }
    best = max(scores, key=scores.__getitem__)
    if not scores[best][0]:  # one column, perhaps with a separator after it
        trailing = re.search(rb'[0-9"]([,;|])\1*\n\Z', sample)
        return trailing[1].decode() if trailing else " "
    rivals = [s for s in ";,|" if scores.get(s) == scores[best]]
    if "," in rivals and not re.search(rb"(?<![0-9]),|,(?![0-9])", sample):
        rivals.remove(",")  # decimal commas
    if best != "\t" and len(rivals) > 1:
        raise text.fault(
            text.line,
            f"its fields could be separated by any of {listing(rivals)}. "
            "Choose with separator= (--separator).",
        )
    return best


def _score(rows: Rows, separator: str) -> tuple[float, ...]:
    """How well a separator splits the rows; the first ones may be a title, and count last."""
    if not len(rows):
        return (0,)
    cells = rows[rows.filled < 1000].cells() if rows.filled.max() >= 1000 else rows.cells()
    numeric = [len(row) > 1 and is_number(row[0]) and is_number(row[1]) for row in cells]
    top = min(len(rows) // 2, _MAX_TITLE)
    top = next((k for k, row in enumerate(cells[:top]) if _TWO_NUMBERS.match(" ".join(row))), top)
    body = rows[top:]
    return (
        float((body.widths > 1).mean()) if body.filled.max() > 1 else 0,
        2 * sum(numeric[top:]) > len(body),
        separator != " ",
        max(Counter(body.widths.tolist()).values()) / len(body),
        float((rows.filled > 1).mean()),
    )


def find_layout(text: Text, options: Options) -> Layout:
    """Look at the first rows, and leave `text` at the first row of data."""
    separator = find_separator(text, options)
    sample = text.sample()
    rows = split_block(text, sample, separator).without_blanks()
    cells = rows.cells()
    if not cells:
        return Layout(separator, text.line, [])
    lines = [*rows.lines.tolist(), text.line + sample.count(b"\n")]
    width = Counter(map(len, reversed(cells[len(cells) // 2 :]))).most_common(1)[0][0]
    at = _find_header(cells, lines, width, options)
    if at is None:
        start = _title_above_numbers(cells, width)
        layout = Layout(separator, lines[start], cells[start:])
        layout.doubtful = options.header is None and not any(map(is_number, cells[start]))
    else:
        header = cells[at]
        layout = Layout(separator, lines[at + 1], cells[at + 1 :], header)
        if at + 1 == len(cells):
            layout.line = lines[at] + 1
        if len(header) == width - 1 and _numbers_rows(layout.sample):
            layout.header = ["", *header]  # R gives the row names no heading
        if options.header is None:
            layout.repeated = sample.split(b"\n")[lines[at] - text.line]
    text.skip_to(layout.line)
    return layout


def _numbers_rows(cells: list[list[str]]) -> bool:
    return [row[0] for row in cells] == [str(k + 1) for k in range(len(cells))]


def _is_prose(row: list[str]) -> bool:
    return not _TWO_NUMBERS.match(" ".join(row).strip()) and not all(map(is_number, row))


def _find_header(
    cells: list[list[str]], lines: list[int], width: int, options: Options
) -> int | None:
    """The row that names the columns. Only lines that cannot be data may stand above it."""
    if options.header is False:
        return None
    wanted = {c.casefold() for c in options.columns or () if isinstance(c, str)}
    for at, row in enumerate(cells[:_MAX_TITLE]):
        if wanted and wanted <= {name.casefold() for name in row}:
            return at
    could_be_edges = False
    for at, row in enumerate(cells[:_MAX_TITLE]):
        below = cells[at + 1 :]
        if row[0] == "" and row[1:] == [str(k) for k in range(len(row) - 1)] and at == 0:
            return at  # pandas, with its index and no names
        if not _is_prose(row):
            break
        fits = len(row) >= width or (len(row) == width - 1 and _numbers_rows(below))
        set_apart = lines[at + 1] > lines[at] + 1
        titled = bool(below) and headings.look_like_header(below[0]) and below[0] != row
        titled = titled and not headings.look_like_header(row)
        if fits and not titled:
            if headings.named_ends(row) is not None and len(row) <= width + 2:
                return at
            if not could_be_edges and _heads(row, below, width):
                return at
        could_be_edges |= len(row) == width and not set_apart and not titled
    if options.header:
        return next((at for at, row in enumerate(cells[:_MAX_TITLE]) if len(row) >= width), 0)
    return None


def _heads(row: list[str], below: list[list[str]], width: int) -> bool:
    """Whether `row` is a header: by its words, or as text above a column of numbers."""
    body = [other for other in below if other != row]
    ends = [name for name in row[:2] if name]
    if any(map(is_number, ends)) or any(name in other[:2] for other in body for name in ends):
        return False
    if headings.look_like_header(row):
        return True
    if len(row) > max(map(len, body), default=0) and row[0]:
        return False
    for k, name in enumerate(row[:width]):
        column = [other[k] for other in body if k < len(other) and other[k].lower() not in _MISSING]
        numbers = sum(map(is_number, column))
        mostly = bool(column) and is_number(column[0]) and 2 * numbers > len(column)
        if mostly and not is_number(name) and name.lower() not in _MISSING:
            return True
    return False


def _title_above_numbers(cells: list[list[str]], width: int) -> int:
    """How many lines of prose, none as wide as the table, stand above rows of numbers."""
    for at, row in enumerate(cells[:_MAX_TITLE]):
        if not _is_prose(row):
            return at
        if len(row) == width:
            break
    return 0


def table_rows(text: Text, layout: Layout, ragged: bool = False, way: str = "") -> Iterator[Rows]:
    """The rows of data, block by block, each as wide as the first unless `ragged`.

    Below a header, a row may lack its last cells, as some spreadsheets leave them out.
    """
    least = most = 0
    names = [name for name in layout.header or () if name]
    for rows in read_rows(text, layout.separator):
        rows = rows.without_blanks()
        if layout.repeated and layout.repeated in rows.block:
            rows = rows[np.array([[c for c in row if c] != names for row in rows.cells()], bool)]
        if not most and len(rows):
            least, most = int(rows.filled[0]), int(rows.widths[0])
            most = max(least, len(layout.header)) if layout.header else most
        wrong = rows.filled > most
        if not layout.header or layout.separator == " ":
            wrong |= rows.widths < least
        if wrong.any() and not ragged:
            at = int(wrong.argmax())
            found = rows[at : at + 1].cells()[0]
            cut = text.unterminated and rows.lines[at] == text.last_line and len(found) < least
            raise rows.fault(
                at,
                f"{len(found)} field{'s' * (len(found) != 1)} ({listing(found)}), where line "
                f"{layout.line} has {least}. {f'It is cut off. {AGAIN}' if cut else way}".strip(),
            )
        yield rows
