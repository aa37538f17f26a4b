"""The edges that a binary table lists."""

import numpy as np

from graphkron.io.formats.edges.columns import choose_columns, refuse_dense
from graphkron.io.source import limits
from graphkron.io.source.messages import fault
from graphkron.io.source.options import Options
from graphkron.io.tables.arrays import ArrayTable
from graphkron.io.tables.numbers import exact_column
from graphkron.io.vertices.entries import Entries, joined, require_room
from graphkron.io.vertices.names import NameColumn
from graphkron.io.vertices.pairs import check_sides, number_pairs


def _without_index(table: ArrayTable) -> ArrayTable:
    """Without the levels of the index that have no name, and with a lone named one last."""
    if not table.header or not table.index:
        return table
    named = [k for k in range(table.index) if table.header[k] and not table.index_is_range]
    rest = list(range(table.index, len(table.header)))
    kept = rest + named if len(named) == 1 or len(rest) > 1 else named + rest
    header, numeric = [table.header[k] for k in kept], [table.numeric[k] for k in kept]
    chunks = ([chunk[k] for k in kept] for chunk in table.chunks)
    return ArrayTable(table.name, header, numeric, table.count, chunks)


def read_array_table(table: ArrayTable, options: Options) -> Entries:
    name, table = table.name, _without_index(table)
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
                column.astype(np.float64) if floats else table.numbers(weight, column, before)
            )
        before += len(chunk[0])
    entries = number_pairs(name, ends, bool(options.bipartite), options)
    entries.values = joined(values) if values else None
    if table.header and options.bipartite is None:
        check_sides(entries, table.header[u], table.header[v])
    return entries
