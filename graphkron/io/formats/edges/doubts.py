"""Tables that would read without a fault, and may mean another graph."""

import re

import numpy as np

from graphkron.io.formats.edges.columns import warn_of_first_two
from graphkron.io.formats.shapes.edge_index import fills_range
from graphkron.io.source.messages import fault, listing, quote, warn
from graphkron.io.source.options import Options
from graphkron.io.source.text import Text, decode
from graphkron.io.tables import headings
from graphkron.io.tables.layout import Layout
from graphkron.io.tables.numbers import is_number, spelled_number
from graphkron.io.tables.rows import split_block
from graphkron.io.vertices.entries import Entries


def check_default_columns(name: str, layout: Layout, header: list[str] | None) -> None:
    """Refuse a table whose first two columns do not look like the ends of edges."""
    rows = layout.sample
    _refuse_lists_in_cells(name, layout)
    if header and headings.look_like_header(header):
        return
    refuse_open_brackets(name, layout.line, rows)
    if not header and len(rows[0]) > 2 and all(len(row) == len(rows[0]) for row in rows):
        _refuse_marks(name, layout)
        _refuse_relations(name, layout)
        _refuse_row_numbers(name, layout)


def refuse_open_brackets(name: str, line: int, rows: list[list[str]]) -> None:
    if all(row[0][:1] in ("(", "[") and not re.search(r"[)\]]", row[0]) for row in rows):
        raise fault(
            name, line,
            f"{quote(rows[0][0])} opens a bracket that it does not close. Remove the brackets or, "
            "if they are parts of names, pass columns=(0, 1) (--columns 0,1).",
        )  # fmt: skip


def _refuse_lists_in_cells(name: str, layout: Layout) -> None:
    """Rows such as `a,"b c"`, where b and c have rows of their own."""
    heads = {row[0] for row in layout.sample}
    for row in layout.sample if len(heads) == len(layout.sample) else ():
        cell = "".join(row[1:2])
        parts = re.split(r"[\s,;|]+", cell)
        if len(parts) > 1 and cell not in heads and heads.issuperset(parts):
            raise fault(
                name, None,
                f"{quote(cell)} looks like a list of neighbours in one cell. Give each a cell and "
                "pass format='adjlist' or, if it is one name, columns=(0, 1) (--columns 0,1).",
            )  # fmt: skip


def _refuse_marks(name: str, layout: Layout) -> None:
    """Rows such as `e 1 2`."""
    rows, tag = layout.sample, layout.sample[0][0]
    if tag in ("a", "e", "E") and all(x[0] == tag and all(map(is_number, x[1:3])) for x in rows):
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


def _refuse_row_numbers(name: str, layout: Layout) -> None:
    """Rows such as `0,a,b` and `1,b,c`: pandas writes its index even where it writes no header."""
    rows = layout.sample
    second, third = ({row[k] for row in rows} for k in (1, 2))
    like_weights = layout.separator in " \t" and len(rows[0]) == 3 and all(map(is_number, third))
    if (
        len(rows) > 2
        and _counts_rows(rows)
        and len(third) > 1
        and second & third
        and not like_weights
    ):
        raise fault(
            name, layout.line,
            "its first column counts the rows. If it holds no vertices, pass columns=(1, 2) "
            "(--columns 1,2), and otherwise columns=(0, 1).",
        )  # fmt: skip


def warn_of_guess(entries: Entries, layout: Layout, options: Options) -> None:
    """With no header the first two columns are the ends. Say so where others might be."""
    rows = [row for row in layout.sample if len(row) > 2]
    if layout.separator == "::" and options.bipartite is None and options.separator is None:
        warn(
            entries.name,
            "it is laid out like MovieLens's ratings, and was read as one set of vertices. Pass "
            "bipartite=True (--bipartite) or bipartite=False (--no-bipartite).",
        )
    if len(rows) < len(layout.sample):
        return
    first, second, third = ({_kind(row[k]) for row in rows} for k in range(3))
    may_be_ends = "real" not in third and (layout.separator == "," or len({x[2] for x in rows}) > 1)
    if _counts_rows(rows) and may_be_ends and (layout.separator != " " or len(rows) > 2):
        cause = "its first column counts the rows"
    elif first != second and (
        "date" in first | second or (second == third and not entries.two_sided)
    ):
        cause = "its first two columns are unlike"
    elif len(rows[0]) > 4:
        cause = f"no header names its {len(rows[0])} columns"
    elif options.format is None and len(rows) == 2 and fills_range(*map(_numbers, rows)):
        cause = "it might be a row of sources above a row of targets (format='edge_index')"
    else:
        return
    warn_of_first_two(entries.name, cause, rows[0])


def _numbers(row: list[str]) -> list[int | float | None]:
    return list(map(spelled_number, row))


def _kind(cell: str) -> str:
    if re.match(r"[0-9]{1,4}([-/])[0-9]{1,2}\1[0-9]{2}", cell):
        return "date"
    return {int: "integer", float: "real"}.get(type(spelled_number(cell)), "word")


def _counts_rows(rows: list[list[str]]) -> bool:
    is_path = all(row[1] == str(k + 1) for k, row in enumerate(rows[:-1]))
    return all(row[0] == str(k) for k, row in enumerate(rows)) and not is_path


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
        below = zip(layout.header[2:], layout.sample[0][2:], strict=False)
        plain |= any(headings.is_one_of(a, headings.ATTRIBUTES) and is_number(b) for a, b in below)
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
