"""A row of sources above a row of targets, as in PyTorch Geometric."""

from collections.abc import Sequence

import numpy as np

from graphkron.io.formats.claims import Claim, maybe
from graphkron.io.source.options import Options
from graphkron.io.source.text import Text
from graphkron.io.tables import headings
from graphkron.io.tables.digits import WHOLE
from graphkron.io.tables.rows import Fields, read_rows
from graphkron.io.tables.separators import find_separator, first_rows
from graphkron.io.vertices.entries import Entries
from graphkron.io.vertices.names import NameColumn
from graphkron.io.vertices.pairs import number_pairs

TWO_ROWS = "an edge index has two rows of one length, the sources above the targets."


def recognise(text: Text, options: Options) -> Claim:
    rows, _ = first_rows(text)
    if len(rows) != 2 or rows.filled[0] != rows.filled[1] or rows.filled[0] < 3:
        return Claim.NO
    fields, _, k = rows.flat()
    named = headings.named_ends(fields[k == 0].texts()) == (0, 1)
    values, kinds = fields[k >= named].parse()
    if kinds.max() > WHOLE:
        return Claim.NO
    if named:
        return Claim.SURE
    # Two weighted edges are far more common as text than an index of three.
    return evidence(values.reshape(2, -1)) if len(values) > 6 else Claim.NO


def evidence(array: np.ndarray) -> Claim:
    """What two rows of integers say: they may also be two edges with attributes, or a matrix."""
    width = array.shape[1]
    if width < 5:
        return maybe(width > 2 and fills_range(*array.tolist()))
    if array.min() < 0 or (width < 7 and array[:, 2:].max() > 1000 * (array[:, :2].max() + 1.0)):
        return Claim.NO
    first = array[:, :1000]
    distinct = np.unique(first, axis=1).shape[1]
    like_a_matrix = (first == 0).all(axis=0).mean() > 0.05 or 2 * distinct < first.shape[1]
    simple = distinct == width and (first[0] != first[1]).all()
    like_attributes = width < 7 and (array.max() > 4 * width or not simple)
    return Claim.MAYBE if like_a_matrix or like_attributes else Claim.SURE


def fills_range(sources: Sequence[object], targets: Sequence[object]) -> bool:
    """Whether these are distinct pairs that use every id from 0 up. Of three, none is a loop."""
    pairs, ids = set(zip(sources, targets, strict=False)), {*sources, *targets}
    simple = len(pairs) == len(sources) and (len(pairs) > 3 or all(u != v for u, v in pairs))
    return simple and ids == set(range(len(ids)))


def read(text: Text, options: Options) -> Entries:
    lines: list[Fields] = []
    for rows in read_rows(text, find_separator(text)):
        lines += [rows[k : k + 1].flat()[0] for k in range(min(len(rows), 3))]
        if len(lines) > 2:
            break
    if len(lines) != 2 or len(lines[0]) != len(lines[1]):
        raise text.fault(None, TWO_ROWS)
    named = headings.named_ends([line[np.arange(1)].texts()[0] for line in lines]) == (0, 1)
    ends = NameColumn(text.name), NameColumn(text.name)
    for end, line in zip(ends, lines, strict=True):
        end.add_fields(line[np.arange(int(named), len(line))])
    return number_pairs(text.name, ends, bool(options.bipartite), options)
