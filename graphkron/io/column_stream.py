"""The numeric columns of a table of any size, in constant memory."""

from collections.abc import Callable, Generator, Iterable
from decimal import Decimal
from typing import Self

import numpy as np

from graphkron.io.formats.detection import BINARY, binary_format, marked_format
from graphkron.io.formats.text.market import find_banner, market_rows, read_header
from graphkron.io.source.messages import fault, place
from graphkron.io.source.opening import Source, open_source
from graphkron.io.source.options import Options
from graphkron.io.source.streams import Stream
from graphkron.io.source.text import Text
from graphkron.io.tables.arrays import ArrayTable
from graphkron.io.tables.digits import WHOLE
from graphkron.io.tables.layout import Layout, find_layout, table_rows
from graphkron.io.tables.numbers import spelled_number
from graphkron.io.tables.rows import Fields, Rows

_Chunks = Generator[list[np.ndarray], None, None]
_DOUBLE_DIGITS = 15  # a number with no more digits than this is whole only if its double is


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
    skew_symmetric
        Whether it also declares that the mirror has the opposite sign.
    complex
        Whether it declares that each value has a real and an imaginary part, in two columns.
    shape
        The size that Matrix Market or LLNL's first line declares, or None.
    unused
        Columns that the caller has no use for. They may hold text, and come as zeros.
    lenient
        Columns in which a cell need not be a number. A chunk with such a cell has that column as
        objects: integers, floats, None for a blank, null or NA, and strings. So has a chunk that
        holds floats beside an integer that a float might round. A fraction that a double might
        round to a whole number stays a `Decimal` or a long double. Where the only column is
        lenient, an empty line is a blank cell, unless it stands above the header or the first cell
        of a table that has none, or below the last cell.
    index
        How many leading columns were the index of a data frame that was saved as Parquet.
    index_is_range
        Whether that index was stored as a range, and not as a column.
    """

    def __init__(self, source: Source, options: Options) -> None:
        self.name, self.format, self.symmetric = "", "table", False
        self.skew_symmetric = self.complex = False
        self.header: list[str] | None = None
        self.shape: tuple[int, int] | None = None
        self.unused: set[int] = set()
        self.lenient: set[int] = set()
        self.index, self.index_is_range = 0, False
        self._lines: np.ndarray | None = None  # of the last chunk's rows, in text
        self._before = 0  # the rows above the last chunk, in a binary file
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

    def places(self) -> Callable[[int], str]:
        """From a row of the last chunk to the file and its line, or its row from 1."""
        lines, before = self._lines, self._before
        if lines is None:
            return lambda k: f"{self.name}, row {before + k + 1}"
        return lambda k: place(self.name, int(lines[k]))

    def place(self, k: int) -> str:
        return self.places()(k)

    def _open(self, source: Source, options: Options) -> _Chunks:
        """Yield an empty list once the attributes are set, and then the chunks."""
        with open_source(source, options, limited=False) as stream:
            self.name = stream.name
            format = binary_format(stream, options)
            self._require_table(format)
            yield from self._arrays(stream, format) if format else self._text(stream, options)

    def _require_table(self, format: str | None) -> None:
        if format not in (None, "mtx", "npy", "parquet"):
            raise fault(
                self.name, None, f"its format, {format!r}, is no table. Use gk.read_matrix."
            )

    def _arrays(self, stream: Stream, format: str) -> _Chunks:
        table = BINARY[format].open_table(stream)
        self.header, before = table.header, 0
        self.index, self.index_is_range = table.index, table.index_is_range
        yield []
        for chunk in filter(lambda chunk: chunk and len(chunk[0]), table.chunks):
            self._before, before = before, before + len(chunk[0])
            yield [self._stored_column(table, k, x) for k, x in enumerate(chunk)]

    def _stored_column(self, table: ArrayTable, k: int, stored: np.ndarray) -> np.ndarray:
        if k in self.unused:
            return np.zeros(len(stored), np.int64)
        if k in self.lenient and _is_finer_than_doubles(stored):
            return stored
        return table.numbers(k, stored, self._before, k in self.lenient)

    def _text(self, stream: Stream, options: Options) -> _Chunks:
        text = Text(stream, options)
        self._require_table(marked_format(text, options))
        if find_banner(text):
            market = read_header(text, options)
            if market.dense and min(market.shape) > 1:
                raise text.fault(market.line, "a full matrix is no table. Use gk.read_matrix.")
            self.format, self.shape = "mtx", market.shape
            self.symmetric = market.symmetry not in ("general", "unstated")
            self.skew_symmetric = market.symmetry == "skew-symmetric"
            self.complex = market.field == "complex"
            blocks = market_rows(text, market)
        else:
            layout = find_layout(text, options)
            if _starts_with_size(text, layout):
                if isinstance(n := spelled_number(layout.sample[0][0]), int):
                    self.shape = (n, n)
                text.skip_to(layout.line + 1)
                layout.line = text.line
            elif layout.doubtful and len(layout.sample) == 1:  # a header, and no row below it
                layout.header = layout.sample[0]
                text.skip_to(layout.line + 1)
            self.header = layout.header
            if all(len(row) == 1 for row in [self.header or [""], *layout.sample]):
                yield []
                yield from self._one_column(text, layout)
                return
            blocks = table_rows(text, layout)
        yield []
        yield from self._columns(blocks)

    def _one_column(self, text: Text, layout: Layout) -> _Chunks:
        """For a missing value pandas writes `""`, and Polars and Arrow an empty line."""
        begun = bool(self.header)
        held: list[range] = []  # empty lines, which count once a cell follows them
        for rows in table_rows(text, layout, blanks=True):
            if not rows.filled.all() or held:
                cells = np.flatnonzero(_is_written(rows))
                for lines in held if len(cells) else ():
                    self._lines = np.array(lines)
                    yield [np.full(len(lines), None)]
                held = [] if len(cells) else held
                if 0 in self.lenient and 0 not in self.unused and (begun or len(cells)):
                    start, end = 0 if begun else cells[0], cells.max(initial=-1) + 1
                    if end < len(rows):
                        held.append(range(rows.lines[end], rows.lines[end] + len(rows) - end))
                    cells = np.arange(start, end)
                rows = rows[cells]
            if len(rows):
                begun = True
                yield from self._columns([rows])

    def _columns(self, blocks: Iterable[Rows]) -> _Chunks:
        width = len(self.header or [""])
        for rows in blocks:
            width, self._lines = max(width, int(rows.filled.max())), rows.lines
            yield [
                np.zeros(len(rows), np.int64)
                if k in self.unused
                else _numbers(rows.column(k), k in self.lenient)
                for k in range(width)
            ]


def _is_finer_than_doubles(stored: np.ndarray) -> bool:
    if stored.dtype == object:
        return any(
            _rounds_to_whole(x) if isinstance(x, str) else isinstance(x, Decimal) and x != int(x)
            for x in stored
        )
    return stored.dtype.kind == "f" and stored.dtype.itemsize > 8


def _rounds_to_whole(text: str) -> bool:
    """Whether this spells a fraction whose nearest double is a whole number."""
    number = spelled_number(text.strip())
    return isinstance(number, float) and number.is_integer()


def _numbers(fields: Fields, lenient: bool) -> np.ndarray:
    """The fields as numbers. If `lenient`, no fraction is rounded to a whole number."""
    values = fields.numbers(lenient=lenient)
    if not lenient or values.dtype == np.int64:
        return values
    if values.dtype == object:
        is_whole = np.array([isinstance(x, float) and x.is_integer() for x in values], bool)
    else:
        is_whole = values == np.floor(values)
    lengths = fields.ends - fields.starts
    may_have_underflowed = (lengths >= len("1e-400")) & (values == 0)
    places = np.flatnonzero(is_whole & ((lengths > _DOUBLE_DIGITS) | may_have_underflowed))
    if len(places):
        places = places[fields[places].parse()[1] > WHOLE]
    for k, text in zip(places, fields[places].texts() if len(places) else [], strict=True):
        if _rounds_to_whole(text):
            values = values.astype(object, copy=False)
            values[k] = Decimal(text)
    return values


def _is_written(rows: Rows) -> np.ndarray:
    """Which rows hold anything, if only a pair of quotes."""
    written, has_field = rows.filled > 0, rows.widths > 0
    written[has_field] |= rows.data[rows.starts[rows.first[has_field]] - 1] == ord('"')
    return written


def _starts_with_size(text: Text, layout: Layout) -> bool:
    """Whether the first row is LLNL's number of vertices, and not a vertex with a blank value."""
    rows = layout.sample
    if len(rows) < 2 or len(rows[0]) > 1 or min(map(len, rows[1:])) < 2:
        return False
    if layout.separator == " " or layout.separator.encode() not in text.head.partition(b"\n")[0]:
        return True
    n, *ids = (spelled_number(row[0]) for row in rows)
    return not layout.header and n is not None and all(i is not None and i < n for i in ids)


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
