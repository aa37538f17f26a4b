"""A binary table with headings, which lists edges or is a full matrix."""

from graphkron.io.formats.claims import Claim, settle
from graphkron.io.formats.edges.arrays import read_edges
from graphkron.io.formats.shapes import edge_index, matrix
from graphkron.io.source.messages import fault
from graphkron.io.source.options import Options
from graphkron.io.tables.arrays import ArrayTable
from graphkron.io.vertices.entries import Entries


def read_table(table: ArrayTable, options: Options) -> Entries:
    if options.format == "edge_index":
        raise fault(table.name, None, f"{edge_index.TWO_ROWS} Save it as text or a plain array.")
    if table.index_is_range:
        table = table.select(range(1, len(table.numeric)))
    format = options.format
    if format not in ("edges", "matrix") and table.header and options.columns is None:
        frame = matrix.table_frame(table)
        format = settle(table.name, [("matrix", frame.claim if frame else Claim.NO)])
    return (matrix.read_table if format == "matrix" else read_edges)(table, options)
