"""Matrix Market, with the liberties that Network Repository takes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from graphkron.io.formats.edges import edge_list
from graphkron.io.source import limits
from graphkron.io.source.messages import AGAIN, count_mismatch_error, listing, place, quote
from graphkron.io.source.options import Options
from graphkron.io.source.text import Text, decode
from graphkron.io.tables.layout import Layout, table_rows
from graphkron.io.tables.numbers import sizes
from graphkron.io.tables.rows import Rows, sample_rows
from graphkron.io.tables.separators import find_separator
from graphkron.io.vertices.entries import Entries, joined

_BANNER = re.compile(rb'(?im)^[ \t"]*[%#]*[ \t]*MatrixMarket[\s,;|"]+(?:matrix|vector)\b(.*)')
_FIELDS = ("pattern", "integer", "real", "double", "complex", "unsigned-integer")
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")
_OTHER_WORDS = ("coordinate", "array", "asymmetric", "unsymmetric", "weighted", "unweighted")
_AS_EDGES = (
    "To read the pairs as they are, pass format='edges' (--input-format edges) and pass over "
    "the size line with skip_rows= (--skip-rows)."
)


@dataclass
class MatrixMarketHeader:
    """What the banner and the size line say. `count` is the number of lines of data."""

    dense: bool
    field: str | None
    symmetry: str
    shape: tuple[int, int]
    count: int
    line: int
    layout: Layout


def recognise(text: Text, options: Options) -> bool:
    named = text.inner_name.endswith((".mtx", ".mmio")) and options.header is None
    return bool(find_banner(text) or (named and not edge_list.is_declared(text, options)))


def find_banner(text: Text) -> re.Match[bytes] | None:
    return text.find_above_numbers(_BANNER, 4096)


def read_header(text: Text, options: Options) -> MatrixMarketHeader:
    """Read the banner, if there is one, and the size line."""
    words = []
    if banner := find_banner(text):
        line = text.line_of(banner)
        words = re.findall(r'[^\s,;|"]+', decode(banner[1]).lower())
        for word in set(words) - {*_FIELDS, *_SYMMETRIES, *_OTHER_WORDS}:
            raise text.fault(line, f"{quote(word)} is no word of a Matrix Market banner.")
        text.skip_to(line + 1)
    dense = "array" in words
    field = next((word for word in words if word in _FIELDS), None)
    symmetry = next((w for w in words if w in _SYMMETRIES), "general" if words else "unstated")

    separator = " " if dense and not text.separator else find_separator(text)
    rows = sample_rows(text, separator)
    if not len(rows):
        raise text.fault(None, f"it has no size line: it is cut off. {AGAIN}")
    line, first = int(rows.lines[0]), rows[:1].cells(most=6)[0]
    start, size = line + 1, sizes(first)
    comments = [comment for comment in text.preamble() if comment[0] < line]
    if size and len(size) == 2 and not dense and comments:
        commented = sizes(comments[-1][1].lstrip("%#").split())
        if commented and len(commented) == 3:
            line, start, size = comments[-1][0], line, commented
    if size is None or len(size) != (2 if dense else 3):
        wanted = "rows and columns" if dense else "rows, columns and entries"
        raise text.fault(
            line,
            f"expected the numbers of {wanted}, and found "
            f"{listing(first)}. For plain edges, pass format='edges' (--input-format edges).",
        )
    nrows, ncols = size[:2]
    mirrored = symmetry in _SYMMETRIES[1:]
    if mirrored and nrows != ncols:
        raise text.fault(
            line, f"a {symmetry} matrix cannot be {nrows} by {ncols}. Correct the banner."
        )
    count = size[-1] if not dense else nrows * ncols
    if dense and mirrored:
        count = nrows * (nrows + (-1 if symmetry == "skew-symmetric" else 1)) // 2
    text.skip_to(start)
    layout = Layout(separator, start, [])
    return MatrixMarketHeader(dense, field, symmetry, (nrows, ncols), count, line, layout)


def market_rows(text: Text, market: MatrixMarketHeader) -> Iterator[Rows]:
    """The lines of data, as many as the file declares."""
    found = 0
    for rows in table_rows(text, market.layout):
        if found + len(rows) > market.count:
            raise rows.fault(
                market.count - found,
                f"it goes on past the {market.count:,} entries that line {market.line} declares. "
                f"{_AS_EDGES}",
            )
        found += len(rows)
        yield rows
    if found < market.count:
        raise count_mismatch_error(text.name, market.line, market.count, found)


def read(text: Text, options: Options) -> Entries:
    market = read_header(text, options)
    where = place(text.name, market.line)
    limits.require_declared(where, max(market.shape), market.count, matrix=options.weighted)
    limits.require_room(where, market.count)
    u, v = [], []
    values: list[np.ndarray] = []
    for rows in market_rows(text, market):
        if not market.dense:
            u.append(rows.column(0).indices(1, market.shape[0], _AS_EDGES))
            v.append(rows.column(1).indices(1, market.shape[1], _AS_EDGES))
        elif rows.filled.max() > 1 + (market.field == "complex"):
            raise rows.fault(0, "an array has one value to a line.")
        k = 0 if market.dense else 2
        if market.dense or (options.weighted and (values or rows.filled.max() > k)):
            values.append(rows.column(k).numbers(options.decimal))
            if market.field == "complex":
                imaginary = rows.column(k + 1).numbers(options.decimal).astype(np.float64)
                values[-1] = values[-1].astype(np.complex128)
                values[-1].imag = imaginary
    if market.field in ("real", "double"):
        values.append(np.empty(0, np.float64))
    stored = joined(values)
    entries = Entries(text.name, joined(u), joined(v), market.shape, symmetry=market.symmetry)
    if market.dense:
        at = np.flatnonzero(stored)
        entries.rows, entries.columns = _array_places(market, at)
        stored = stored[at]
    if options.weighted and len(stored) == len(entries.rows):
        entries.values = stored
    return entries


def _array_places(market: MatrixMarketHeader, at: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where values stand that are listed column by column, of a symmetric matrix its lower part."""
    n = market.shape[0]
    if market.symmetry not in _SYMMETRIES[1:]:
        return at % max(n, 1), at // max(n, 1)
    columns, rows = np.triu_indices(n, int(market.symmetry == "skew-symmetric"))
    return rows[at], columns[at]
