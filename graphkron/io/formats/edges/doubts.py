"""Tables that would read without a fault, and may mean another graph."""

import re

import numpy as np

from graphkron.io.formats.edges.columns import CHOOSE, refuse_dense
from graphkron.io.source.messages import fault, listing, quote, warn
from graphkron.io.source.text import Text, decode
from graphkron.io.tables import headings
from graphkron.io.tables.layout import Layout
from graphkron.io.tables.numbers import is_number, spelled_number
from graphkron.io.tables.rows import split_block
from graphkron.io.vertices.entries import Entries


def check_default_columns(name: str, layout: Layout) -> None:
    """Look for signs that the first two columns are not the ends of edges."""
    rows = layout.sample
    if layout.header and headings.look_like_header(layout.header):
        return
    if all(row[0][:1] in ("(", "[") and not re.search(r"[)\]]", row[0]) for row in rows):
        raise fault(
            name, layout.line,
            f"{quote(rows[0][0])} opens a bracket that it does not close. Remove the brackets or, "
            "if they are parts of names, pass columns=(0, 1) (--columns 0,1).",
        )  # fmt: skip
    if all(re.fullmatch("[0-9]+:", row[0]) for row in rows):
        raise fault(
            name, layout.line,
            f"{quote(rows[0][0])} starts a list of neighbours, and graphkron reads a row an edge. "
            "If the colons are parts of names, pass columns=(0, 1) (--columns 0,1).",
        )  # fmt: skip
    if len(rows[0]) > 2 and all(len(row) == len(rows[0]) for row in rows):
        _refuse_full_matrix(name, layout)
        if not layout.header:
            _refuse_other_layouts(name, layout)
            _refuse_relations(name, layout)
            _warn_of_row_numbers(name, layout)


def _refuse_full_matrix(name: str, layout: Layout) -> None:
    rows = layout.sample
    if layout.header and [row[0] for row in rows] == layout.header[1 : len(rows) + 1]:
        rows = [row[1:] for row in rows]
    table = np.array([[spelled_number(cell) for cell in row[:200]] for row in rows], object)
    if None not in table.ravel().tolist():
        refuse_dense(name, table)


def _refuse_other_layouts(name: str, layout: Layout) -> None:
    """All sources on one line and all targets on the next; or rows such as `e 1 2`."""
    rows = layout.sample
    if len(rows) == 2 and len(rows[0]) > 6 and all(map(is_number, rows[0] + rows[1])):
        raise fault(
            name, layout.line,
            "it has two rows and many columns. Save it with a row an edge or, if it has two "
            "edges, pass columns=(0, 1) (--columns 0,1).",
        )  # fmt: skip
    tag = rows[0][0]
    if tag in ("a", "e") and all(x[0] == tag and all(map(is_number, x[1:3])) for x in rows):
        raise fault(
            name, layout.line,
            f"{quote(tag)} looks like a mark in front of each edge. If so, pass columns=(1, 2) "
            "(--columns 1,2), and otherwise columns=(0, 1).",
        )  # fmt: skip


def _refuse_relations(name: str, layout: Layout) -> None:
    """Rows such as `1 -> 2` or `Ada knows Bo`."""
    first, middle, last = ({row[k] for row in layout.sample} for k in range(3))
    arrows = all(re.fullmatch("<?[-=]+>?", cell) for cell in middle)
    if arrows or (first.isdisjoint(middle) and not all(map(is_number, first & last))):
        raise fault(
            name, layout.line,
            f"{quote(layout.sample[0][1])} looks like a relation between the columns beside it. "
            "If so, pass columns=(0, 2) (--columns 0,2), and otherwise columns=(0, 1).",
        )  # fmt: skip


def _warn_of_row_numbers(name: str, layout: Layout) -> None:
    """pandas writes its index even where it is told to write no header."""
    rows = layout.sample
    counts = len(rows) >= 10 and all(row[0] == str(k) for k, row in enumerate(rows))
    is_path = all(row[1] == str(k + 1) for k, row in enumerate(rows[:-1]))
    if layout.separator == "," and counts and not is_path:
        warn(name, f"its first column counts the rows. If it holds no vertices, pass {CHOOSE}.")


def refuse_names_as_comments(text: Text, layout: Layout, block: bytes, line: int) -> None:
    """Among text labels, `#python,alice` may be a comment or an edge."""
    for found in re.finditer(rb"(?m)^[ \t]*[#%]([^\s#%].*\n)", block):
        for row in split_block(text, found[1], layout.separator).cells():
            if len(row) == len(layout.sample[0]) and not headings.look_like_header(row):
                raise text.fault(
                    line + block.count(b"\n", 0, found.start()),
                    f"{quote(decode(found[0]).strip())} could be a comment or an edge. "
                    "Pass comments='' (--comments '') for edges, or comments='#%' for comments.",
                )


def refuse_doubtful_header(entries: Entries, layout: Layout, ends: tuple[int, int]) -> None:
    """An edge's names are apt to come again further down, and a header's are not."""
    if layout.header:
        names = {layout.header[k] for k in ends if k < len(layout.header)}
        texts = [side.tolist() for side in entries.labels or () if side.dtype == object]
        plain = {name.lower() for name in names} == {"source", "target"}
        doubtful = not plain and not all(map(names.isdisjoint, texts))
    else:
        doubtful = layout.doubtful and not _recurs(entries)
    if doubtful:
        raise fault(
            entries.name,
            layout.header_line or layout.line,
            f"{listing(layout.header or layout.sample[0])} could be a header or an edge. "
            "Pass header=True (--header) or header=False (--no-header).",
        )


def _recurs(entries: Entries) -> bool:
    u, v = entries.rows, entries.columns
    if entries.two_sided:
        return bool(((u == u[0]) ^ (v == v[0])).any())
    others = (u != u[0]) | (v != v[0])
    return bool((others & (np.isin(u, (u[0], v[0])) | np.isin(v, (u[0], v[0])))).any())
