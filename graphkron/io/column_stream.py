"""The numeric columns of a table of any size, in constant memory."""

from collections.abc import Generator
from typing import Self

import numpy as np

from graphkron.io.formats.detection import BINARY, binary_format, refuse_other_text
from graphkron.io.formats.edges.arrays import as_numbers
from graphkron.io.formats.text.market import find_banner, market_rows, read_header
from graphkron.io.source.messages import fault
from graphkron.io.source.opening import Source, open_source
from graphkron.io.source.options import Options
from graphkron.io.source.streams import Stream
from graphkron.io.source.text import Text
from graphkron.io.tables.layout import find_layout, table_rows
from graphkron.io.tables.numbers import spelled_number

_Chunks = Generator[list[np.ndarray], None, None]


class ColumnStream:
    """An iterator over chunks of a table, each a list of equally long, non-empty columns.

    A column of a chunk is `int64`; Python integers where a value passes 64 bits; or `float64`
    where a value is not an integer. Values are as the file has them: none is shifted or mirrored.

    Attributes
    ----------
    name
        What messages call the file.
    header
        The names of the columns, or None.
    format
        "mtx" for Matrix Market, else "table".
    symmetric
        Whether the file declares that each entry stands for its mirror too.
    shape
        The size that Matrix Market or LLNL's first line declares, or None.
    unused
        Columns that the caller has no use for. They may hold text, and come as zeros.
    """

    def __init__(self, source: Source, options: Options) -> None:
        self.name, self.format, self.symmetric = "", "table", False
        self.header: list[str] | None = None
        self.shape: tuple[int, int] | None = None
        self.unused: set[int] = set()
        self._chunks = self._open(source, options)
        next(self._chunks)

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> list[np.ndarray]:
        return next(self._chunks)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._chunks.close()

    def _open(self, source: Source, options: Options) -> _Chunks:
        """Yield an empty list once the attributes are set, and then the chunks."""
        with open_source(source, options, limited=False) as stream:
            self.name = stream.name
            format = binary_format(stream, options)
            if format == "mat":
                raise fault(self.name, None, "a MATLAB file is no table. Use gk.read_matrix.")
            yield from self._arrays(stream, format) if format else self._text(stream, options)

    def _arrays(self, stream: Stream, format: str) -> _Chunks:
        table = BINARY[format].open_table(stream)
        self.header, before = table.header, 0
        yield []
        for chunk in table.chunks:
            yield [
                np.zeros(len(x), np.int64) if k in self.unused else as_numbers(table, k, x, before)
                for k, x in enumerate(chunk)
            ]
            before += len(chunk[0])

    def _text(self, stream: Stream, options: Options) -> _Chunks:
        text = Text(stream, options)
        refuse_other_text(text)
        if find_banner(text):
            market = read_header(text, options)
            if market.dense and min(market.shape) > 1:
                raise text.fault(market.line, "a full matrix is no table. Use gk.read_matrix.")
            self.format, self.shape = "mtx", market.shape
            self.symmetric = market.symmetry not in ("general", "unstated")
            blocks = market_rows(text, market)
        else:
            layout = find_layout(text, options)
            widths = [len(row) for row in layout.sample]
            if widths[:1] == [1] and min(widths[1:], default=0) > 1:  # LLNL's number of vertices
                if isinstance(n := spelled_number(layout.sample[0][0]), int):
                    self.shape = (n, n)
                text.skip_to(text.line + 1)
                layout.line = text.line
            elif layout.doubtful and len(widths) == 1:  # a header, and no row below it
                layout.header = layout.sample[0]
                text.skip_to(text.line + 1)
            self.header = layout.header
            blocks = table_rows(text, layout, way="Correct the line.")
        yield []
        width = len(self.header or ())
        for rows in blocks:
            width = max(width, int(rows.filled.max()))
            yield [
                np.zeros(len(rows), np.int64) if k in self.unused else rows.column(k).numbers()
                for k in range(width)
            ]


def stream_columns(
    source: Source,
    *,
    header: bool | None = None,
    separator: str | None = None,
    skip_rows: int = 0,
    encoding: str | None = None,
    member: str | None = None,
) -> ColumnStream:
    """Open a text table, a Matrix Market file, a `.npy` or a Parquet file of numbers.

    There is no limit on its size. The options are those of `read`.

    >>> import io
    >>> table = stream_columns(io.StringIO("vertex,triangles\\n0,3.0\\n1,1.2e+18\\n"))
    >>> table.header, [[column.tolist() for column in chunk] for chunk in table]
    (['vertex', 'triangles'], [[[0, 1], [3, 1200000000000000000]]])
    """
    options = Options(
        header=header, separator=separator, skip_rows=skip_rows, encoding=encoding, member=member
    )
    return ColumnStream(source, options)
