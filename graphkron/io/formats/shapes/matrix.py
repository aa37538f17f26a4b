"""A matrix written out in full, square or of two modes, with or without names."""

from itertools import takewhile

import numpy as np

from graphkron.io.formats.claims import Claim
from graphkron.io.formats.shapes.frames import CORNER, MARKS, Frame, best_frame, cell_value
from graphkron.io.source.messages import fault
from graphkron.io.source.options import Options
from graphkron.io.source.text import Text
from graphkron.io.tables.arrays import ArrayTable
from graphkron.io.tables.layout import Layout, table_rows
from graphkron.io.tables.numbers import number_array
from graphkron.io.tables.rows import Fields
from graphkron.io.tables.separators import MAX_TITLE, first_rows
from graphkron.io.vertices.entries import Entries, Gathered, joined
from graphkron.io.vertices.margins import with_names

_NO_MATRIX = "it is no full matrix: its rows differ in length, or have words among their values."
_ZERO = "Write 0 where there is no edge."


def recognise(text: Text, options: Options) -> Claim:
    found = _find(text, options)
    return found[0].claim if found else Claim.NO


def read(text: Text, options: Options) -> Entries:
    if not (found := _find(text, options)):
        raise text.fault(text.line, _NO_MATRIX)
    frame, layout, width = found
    text.skip_to(layout.line)
    side, nonzeros, names = frame.side, Gathered(text.name), []
    height, has_blanks = 0, False
    for rows in table_rows(text, layout):
        if (wrong := rows.filled > width).any():
            raise rows.fault(int(wrong.argmax()), f"a row of this matrix has {width} fields.")
        fields, row, k = rows.flat()
        names += rows.column(side - 1).texts() if side else []
        has_blanks |= bool((fields.starts == fields.ends).any() or (rows.filled < width).any())
        values = _values(fields[k >= side], options)
        at = np.flatnonzero(k >= side)[values != 0]
        nonzeros.add(height + row[at], k[at] - side, values[values != 0])
        height += len(rows)
    if has_blanks and not side and not (layout.header and height == width):
        raise text.fault(None, f"with blank cells and no names, its size is not known. {_ZERO}")
    entries = nonzeros.entries((height, width - side), "general")
    return with_names(entries, names, (layout.header or [])[side:], options)


def _find(text: Text, options: Options) -> tuple[Frame, Layout, int] | None:
    """The best reading of the first rows below any title, with the number of fields in a row."""
    rows, separator = first_rows(text)
    if len(rows) < 2:
        return None
    cells, filled = rows.cells(most=CORNER + 1), rows.filled.tolist()
    worded = len(list(takewhile(_is_worded, cells[: min(MAX_TITLE, len(rows) - 1)])))
    # A header may stand above columns that are blank all the way down.
    in_table = (np.arange(len(rows)) >= max(worded, 1)) | (rows.widths == rows.widths[-1])
    body_width = int(rows.filled[in_table].max())
    if body_width in filled[: max(worded - 1, 0)] and (
        separator != " " or any(map(_has_value, cells[:worded]))
    ):
        worded, body_width = 1, max(body_width, *filled[1:])  # these are rows, and no title
    starts = [max(worded - 1, 0)]
    is_size = cells[0] in ([str(body_width)], [str(len(rows) - 1), str(body_width)])
    if (worded and filled[worded - 1] != body_width) or is_size:
        starts.append(max(worded, 1))
    found = []
    for start in starts:
        table, widths = cells[start:], [*filled[start:]]
        is_short = widths[0] == body_width - 1 and table[0][0] != ""  # R writes no corner
        if is_short and not worded and widths[0] <= 3:  # more likely the size of a list
            is_short = table[0] == [row[0] for row in table[1:]]
        if is_short and rows.widths[start] < rows.widths[start + 1 :].max(initial=0):
            table, widths[0] = [["", *table[0]], *table[1:]], body_width
        width, is_short = max(widths), widths[0] != filled[start]
        ragged = min(widths if separator == " " else rows.widths[start + is_short :]) < width
        shown = min(width, CORNER + 1)
        table = [(row + [""] * shown)[:shown] for row in table]
        height = len(table) if text.is_all_sampled() else None
        frame = best_frame(table, height, width, is_short or options.header)
        if frame is None or (is_short and not frame.side):
            continue
        if ragged and (separator == " " or not frame.has_header or widths[0] < width):
            continue
        header = [""] * is_short + rows[start : start + 1].cells()[0] if frame.has_header else None
        line = int(rows.lines[start + frame.has_header])
        found.append((frame, Layout(separator, line, [], header), width))
    return max(found, key=lambda reading: reading[0], default=None)


def _is_worded(row: list[str]) -> bool:
    return any(cell_value(cell) is None and cell.lower() != "x" for cell in row[1:] or row)


def _has_value(row: list[str]) -> bool:
    return any(cell_value(cell) is not None for cell in row)


def _values(fields: Fields, options: Options) -> np.ndarray:
    values = fields.numbers(options.decimal, lenient=True)
    if values.dtype == object:
        marked = np.flatnonzero([not isinstance(value, int | float) for value in values])
        # Beside weights, an x more likely crosses a cell out than ticks it.
        marks = MARKS if np.delete(values, marked).any() else MARKS | {"x": 1}
        values[marked] = [marks.get(x.strip().lower(), np.nan) for x in fields[marked].texts()]
        values = number_array(values)
    if values.dtype.kind == "f" and not (finite := np.isfinite(values)).all():
        raise fields.fault(int(finite.argmin()), f"{{}} is no weight of an edge. {_ZERO}")
    return values


def table_frame(table: ArrayTable) -> Frame | None:
    """The best reading of a binary table that has a header."""
    assert table.header is not None
    columns = [column[:CORNER].tolist() for column in table.peek()[: CORNER + 1]]
    rows = [["" if x is None else str(x) for x in row] for row in zip(*columns, strict=True)]
    header = table.header[: CORNER + 1]
    return best_frame([header, *rows], table.count + 1, len(table.header), header=True)


def read_table(table: ArrayTable, options: Options) -> Entries:
    if not table.header or not (frame := table_frame(table)):
        raise fault(table.name, None, _NO_MATRIX)
    side, nonzeros, names, height = frame.side, Gathered(table.name), [], 0
    for chunk in table.chunks:
        names += (
            ["" if name is None else str(name) for name in chunk[side - 1].tolist()] if side else []
        )
        # A null is a blank cell.
        cells = [np.where(x == None, 0, x) if x.dtype == object else x for x in chunk]  # noqa: E711
        values = joined([table.numbers(k, cells[k], height) for k in range(side, len(chunk))])
        require_finite(table.name, values)
        columns, rows = np.divmod(np.flatnonzero(values), max(len(chunk[0]), 1))
        nonzeros.add(height + rows, columns, values[values != 0])
        height += len(chunk[0])
    entries = nonzeros.entries((height, len(table.header) - side), "general")
    return with_names(entries, names, table.header[side:], options)


def require_finite(name: str, values: np.ndarray) -> None:
    if values.dtype.kind in "fc" and not np.isfinite(values).all():
        raise fault(name, None, f"the matrix holds NaN or an infinity. {_ZERO}")
