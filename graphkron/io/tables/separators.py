"""Telling what separates the fields of a table."""

import re
from collections import Counter

import numpy as np

from graphkron.io.source.messages import listing
from graphkron.io.source.text import Text
from graphkron.io.tables.numbers import is_number
from graphkron.io.tables.rows import Rows, sample_rows

MAX_TITLE = 20  # rows

_SEPARATORS = "\t;,| "  # in order of preference
_DOUBLE_COLON = re.compile(rb"(?m)^[0-9]+::[0-9]+(::|$)")  # MovieLens's
_NUMBERS = re.compile(r"""["']?[+-]?[0-9][0-9.]*["']?([\s,;|]+["']?[+-]?[0-9]|[\s,;|]*$)""")


def is_prose(row: list[str]) -> bool:
    """Whether a row could be a title or a header: it is not numbers, however it is separated."""
    return not _NUMBERS.match(" ".join(row).strip()) and not all(map(is_number, row))


def first_rows(text: Text) -> tuple[Rows, str]:
    """The rows of the sample that are not blank, and what separates their fields."""
    separator = find_separator(text)
    return sample_rows(text, separator), separator


def find_separator(text: Text) -> str:
    if text.separator is not None:
        return text.separator
    sample = text.sample()
    scores = {
        separator: _score(sample_rows(text, separator), separator)
        for separator in [*_SEPARATORS, *(["::"] if _DOUBLE_COLON.search(sample) else [])]
        if separator == " " or separator.encode() in sample
    }
    best = max(scores, key=scores.__getitem__)
    if not scores[best][0]:  # one column, perhaps with a separator after it
        trailing = re.search(rb'[0-9"]([,;|])\1*\n\Z', sample)
        return trailing[1].decode() if trailing else " "
    if best == " " and "\t" in scores and _has_blank_cells(sample_rows(text, "\t")):
        return "\t"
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


def _has_blank_cells(rows: Rows) -> bool:
    """Whether the rows are equally wide and blank in different places, as no padding is."""
    if not len(rows) or rows.widths.min() < max(rows.widths.max(), 4):
        return False
    at = rows.first[:, None] + np.arange(rows.widths[0])
    blank = rows.starts[at] == rows.ends[at]
    return bool((blank != blank[0]).any())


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
