"""Reading the graph files that people have."""

from graphkron.io.column_stream import ColumnStream, stream_columns
from graphkron.io.reader import read, read_matrix

__all__ = ["ColumnStream", "read", "read_matrix", "stream_columns"]
