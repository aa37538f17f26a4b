"""Binary tables, a chunk at a time, and the edges that they list."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from graphkron.io.formats.edges.columns import choose_columns, refuse_dense
from graphkron.io.source import limits
from graphkron.io.source.messages import fault, quote
from graphkron.io.source.options import Options
from graphkron.io.tables.numbers import exact_column, integer_array
from graphkron.io.vertices.entries import Entries, joined, require_room
from graphkron.io.vertices.names import NameColumn
from graphkron.io.vertices.pairs import check_sides, number_pairs


@dataclass
class ArrayTable:
    """`chunks` yields a list of columns: numbers as they are stored, or objects."""

    name: str
    header: list[str] | None
    numeric: list[bool]
    count: int
    chunks: Iterator[list[np.ndarray]]


def as_numbers(table: ArrayTable, k: int, column: np.ndarray, before: int) -> np.ndarray:
    """Column `k` of a chunk that follows `before` rows, as exact integers or else as floats."""
    if column.dtype != object:
        return exact_column(column)
    for at, value in enumerate(column):
        if value is None or not table.numeric[k]:
            heading = quote(table.header[k] if table.header else k)
            found = "nothing" if value is None else quote(value)
            raise fault(
                table.name, None, f"row {before + at + 1} has {found} for a number in {heading}."
            )
    if all(value == int(value) for value in column):
        return integer_array([int(value) for value in column])
    return column.astype(np.float64)


def read_array_table(table: ArrayTable, options: Options) -> Entries:
    name = table.name
    limits.require_declared(name, table.count, "entries", limits.MAX_ENTRIES)
    require_room(name, table.count)
    if not table.count:
        raise fault(name, None, "it holds no edges.")
    if table.count == 2 and len(table.numeric) > 6 and not (table.header or options.columns):
        raise fault(name, None, "it has two rows and many columns. Save it with a row an edge.")
    u, v, weight = choose_columns(name, table.header, table.numeric, options)
    ends, values, before = (NameColumn(name), NameColumn(name)), [], 0
    for chunk in table.chunks:
        if not (before or table.header or options.columns):
            refuse_dense(name, np.stack([column[:200] for column in chunk[:200]], axis=1))
        for end, k in zip(ends, (u, v), strict=True):
            column = chunk[k]
            if column.dtype.kind == "f" and (np.abs(column) < 2.0**53).all():
                column = exact_column(column)
            if column.dtype.kind in "iu" and int(column.max()) < 2**63:
                end.add_integers(column.astype(np.int64))
            else:
                texts = ["" if value is None else str(value) for value in column.tolist()]
                end.add_texts(texts, before + 1 + np.arange(len(texts)))
        if options.weighted and weight is not None:
            column = chunk[weight]
            floats = column.dtype.kind == "f"
            values.append(
                column.astype(np.float64) if floats else as_numbers(table, weight, column, before)
            )
        before += len(chunk[0])
    entries = number_pairs(name, ends, bool(options.bipartite), options)
    entries.values = joined(values) if values else None
    if table.header and options.bipartite is None:
        check_sides(entries, table.header[u], table.header[v])
    return entries
