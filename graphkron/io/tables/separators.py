"""Telling what separates the fields of a table."""

import re
from collections import Counter

from graphkron.io.source.messages import listing
from graphkron.io.source.options import Options
from graphkron.io.source.text import Text
from graphkron.io.tables.numbers import is_number
from graphkron.io.tables.rows import Rows, split_block

MAX_TITLE = 20  # rows

_SEPARATORS = "\t;,| "  # in order of preference
_HINT = re.compile(rb'"?sep=(.)"?[ \t,;]*\n', re.IGNORECASE)  # Excel's
_NUMBERS = re.compile(r"""["']?[+-]?[0-9][0-9.]*["']?([\s,;|]+["']?[+-]?[0-9]|[\s,;|]*$)""")


def is_prose(row: list[str]) -> bool:
    """Whether a row could be a title or a header: it is not numbers, however it is separated."""
    return not _NUMBERS.match(" ".join(row).strip()) and not all(map(is_number, row))


def find_separator(text: Text, options: Options) -> str:
    if hint := _HINT.match(text.head):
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
    """How well a separator splits the rows. The first ones may be a title, and count last."""
    if not len(rows):
        return (0,)
    cells = rows.cells(most=3)
    top = min(len(rows) // 2, MAX_TITLE)
    top = next((k for k, row in enumerate(cells[:top]) if not is_prose(row)), top)
    numeric = sum(len(row) > 1 and is_number(row[0]) and is_number(row[1]) for row in cells[top:])
    body = rows[top:]
    return (
        float((body.widths > 1).mean()) if body.filled.max() > 1 else 0,
        2 * numeric > len(body),
        separator != " ",
        max(Counter(body.widths.tolist()).values()) / len(body),
        float((rows.filled > 1).mean()),
    )
