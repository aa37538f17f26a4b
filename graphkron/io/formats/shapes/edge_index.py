"""A row of sources above a row of targets, as in PyTorch Geometric."""

from collections.abc import Iterable
from itertools import islice

import numpy as np

from graphkron.io.formats.claims import Claim, faint
from graphkron.io.source.options import Options
from graphkron.io.source.text import Text
from graphkron.io.tables import headings
from graphkron.io.tables.digits import WHOLE
from graphkron.io.tables.rows import Fields, Rows, read_rows
from graphkron.io.tables.separators import find_separator, first_rows
from graphkron.io.vertices.entries import Entries
from graphkron.io.vertices.margins import is_numbering
from graphkron.io.vertices.names import NameColumn
from graphkron.io.vertices.pairs import number_pairs

TWO_ROWS = "an edge index has two rows of one length, the sources above the targets."


def recognise(text: Text, options: Options) -> Claim:
    rows, _ = first_rows(text)
    if not (lines := _two_lines([rows])) or len(lines[0]) < 3:
        return Claim.NO
    values, kinds = np.stack([line.parse() for line in lines], axis=1)
    if kinds.max() > WHOLE:
        return Claim.NO
    if _are_named(rows[-2:].column(0).texts()):
        return Claim.SURE
    if len(rows) == 3:  # a list of edges or a matrix is likelier to have a header
        return Claim(max(evidence(values) - 1, 0))
    # Two weighted edges are far more common as text than an index of three.
    return min(evidence(values), Claim.SURE if len(lines[0]) > 3 else Claim.FAINT)


def evidence(array: np.ndarray) -> Claim:
    """What two rows of integers say: they may also be two edges with attributes, or a matrix."""
    width = array.shape[1]
    if width < 3 or array.min() < 0:
        return Claim.NO
    if width < 7 and array[:, 2:].max() > 1000 * (array[:, :2].max() + 1.0):
        return Claim.NO
    first = array[:, :1000]
    distinct = np.unique(first, axis=1).shape[1]
    like_a_matrix = (first == 0).all(axis=0).mean() > 0.05 or 2 * distinct < first.shape[1]
    simple = distinct == width and (first[0] != first[1]).all()
    small = array.max() <= 4 * width
    if width < 5:
        fills = distinct == width and len(np.unique(array)) == array.max() + 1
        return (
            Claim.MAYBE if fills and simple else faint(width == 4 and (fills or (simple and small)))
        )
    if width == 5 and not simple:
        return Claim.FAINT
    return Claim.MAYBE if like_a_matrix or (width < 7 and not (small and simple)) else Claim.SURE


def read(text: Text, options: Options) -> Entries:
    if not (lines := _two_lines(read_rows(text, find_separator(text)))):
        raise text.fault(None, TWO_ROWS)
    ends = NameColumn(text.name), NameColumn(text.name)
    for end, line in zip(ends, lines, strict=True):
        end.add_fields(line)
    return number_pairs(ends, bool(options.bipartite), options)


def _two_lines(blocks: Iterable[Rows]) -> list[Fields] | None:
    """The sources and the targets, without the names that pandas and R put above and before."""
    found = list(islice((rows[k : k + 1] for rows in blocks for k in range(len(rows))), 4))
    if len(found) not in (2, 3) or found[-1].filled[0] != found[-2].filled[0]:
        return None
    lines = [row.flat()[0] for row in found[-2:]]
    names = [row.column(0).texts()[0] for row in found[-2:]]
    named = _are_named(names)
    if len(found) == 3:
        header = found[0].cells()[0]
        columns = header[1:] if headings.is_row_number(header[0]) else header
        # Bare numbers above two more rows may be sources above targets and weights.
        if not is_numbering(columns) or header[0].isdigit():
            return None
        named = named or (len(columns) < len(lines[0]) and is_numbering(names))
        if len(columns) + named != len(lines[0]):
            return None
    return [line[np.arange(int(named), len(line))] for line in lines]


def _are_named(names: list[str]) -> bool:
    return headings.named_ends(names) == (0, 1)
