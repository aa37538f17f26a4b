"""Edge lists: CSV, TSV, KONECT, SNAP, the Graph Challenge's and LLNL's."""

import re
from dataclasses import replace

import numpy as np

from graphkron.io.formats.claims import Claim, sure
from graphkron.io.formats.edges import declarations, doubts
from graphkron.io.formats.edges.columns import CHOOSE, choose_columns
from graphkron.io.formats.edges.declarations import Declared
from graphkron.io.source.options import Options
from graphkron.io.source.text import Text
from graphkron.io.tables import headings
from graphkron.io.tables.layout import Layout, find_layout, table_rows
from graphkron.io.tables.numbers import integer_array, is_number, spelled_number
from graphkron.io.tables.rows import Fields
from graphkron.io.vertices.entries import Entries, joined, require_room_to_grow
from graphkron.io.vertices.names import NameColumn
from graphkron.io.vertices.pairs import check_sides, number_pairs

_RAGGED = (
    "Correct the line, or pass separator= (--separator) or skip_rows= (--skip-rows). If the rows "
    "list neighbours, pass format='adjlist' or format='metis' (--input-format). If each is one "
    f"edge, {CHOOSE} names its ends and drops the rest."
)
_WEIGHT = re.compile(
    r"\{(?:[^{}]*'weight': (?:np\.\w+\()?([^,(){}]+)\)?(?:,[^{}]*)?|(?!.*weight).*)\}"
)
_NO_WEIGHT = (
    "Pass decimal=',' for a decimal comma, or columns= to name the values or, with two columns, "
    "to read none."
)


def is_declared(text: Text, options: Options) -> bool:
    """Whether an argument or a comment says so, which outweighs a suffix or a shape."""
    if options.columns or options.size_line is not None:
        return True
    return declarations.from_comments(text, Options()).by is not None


def recognise(text: Text, options: Options) -> Claim:
    """Without such a suffix, a table must have no rival reading, and pass the `doubts`."""
    return sure(text.inner_name.endswith((".edges", ".edgelist", ".ncol", ".e")))


def read(text: Text, options: Options) -> Entries:
    declared = declarations.from_comments(text, options)
    if options.format == "konect" and declared.by != "konect":
        raise text.fault(text.line, "a KONECT file starts with '% bip', '% sym' or '% asym'.")
    top, top_line, preamble = text.head, text.line, text.preamble()
    layout = find_layout(text, options)
    declarations.take_size_line(text, layout, options, declared)
    declared.require_limits(text.name, options)
    if not layout.sample:
        for rows in table_rows(text, layout):
            raise rows.fault(0, "pass over the empty rows above with skip_rows= (--skip-rows).")
        return _without_edges(text, declared, options)
    header = layout.header or _commented_header(preamble, layout, options)
    numeric = [
        all(k >= len(row) or not row[k] or is_number(row[k]) for row in layout.sample)
        for k in range(max(map(len, layout.sample)))
    ]
    if options.columns is None and declared.by is None:
        doubts.check_default_columns(text.name, layout, header)
    u, v, weight = choose_columns(text.name, header, numeric, options)
    if options.comments is None and not numeric[0]:
        doubts.refuse_names_as_comments(text, layout, top, top_line)

    ends, values = (NameColumn(text.name), NameColumn(text.name)), []
    ragged = options.columns is not None or declared.by == "konect"
    count = 0
    for rows in table_rows(text, layout, ragged, _RAGGED):
        if declared.by == "konect" and declared.shape:
            for end, k, size in zip(ends, (u, v), declared.shape, strict=True):
                end.add_integers(rows.column(k).indices(1, size, declarations.IGNORE) + 1)
        else:
            ends[0].add_fields(rows.column(u))
            ends[1].add_fields(rows.column(v))
        if options.comments is None and not numeric[0]:
            doubts.refuse_names_as_comments(text, layout, rows.block, rows.line)
        if options.weighted and weight is not None:
            values.append(_weights(rows.column(weight), options))
        require_room_to_grow(text.name, count, count + len(rows))
        count += len(rows)
    declared.require_count(text.name, count)

    two_sided = declared.two_sided or bool(options.bipartite)
    entries = number_pairs(text.name, ends, two_sided, options)
    entries.symmetry, entries.values = declared.symmetry, joined(values) if values else None
    if options.header is None and not _names_columns(options):
        doubts.refuse_doubtful_header(entries, layout, (u, v))
    if header and options.bipartite is None and not two_sided and max(u, v) < len(header):
        check_sides(entries, header, (u, v))
    if not header and declared.by is None and options.columns is None:
        doubts.warn_of_guess(entries, layout, options)
    if declared.shape is not None:
        return _with_declared_size(entries, declared, options)
    if options.size_line is None and declared.by is None and not layout.header and (u, v) == (0, 1):
        _refuse_hidden_size_line(entries, layout)
    return entries


def _weights(fields: Fields, options: Options) -> np.ndarray:
    """Numbers, or NetworkX's `{'weight': 3}`, which is searched and never evaluated."""
    if fields.data[fields.starts[0]] != ord("{"):
        return fields.numbers(options.decimal, _NO_WEIGHT)
    numbers = []
    for at, attributes in enumerate(fields.texts()):
        found = _WEIGHT.fullmatch(attributes)
        numbers.append(spelled_number(found[1] or "1") if found else None)
        if numbers[-1] is None:
            raise fields.fault(at, f"expected a number and found {{}}. {_NO_WEIGHT}")
    whole = [number for number in numbers if isinstance(number, int)]
    return (
        integer_array(whole)
        if len(whole) == len(numbers)
        else np.array(list(map(str, numbers)), np.float64)
    )


def _without_edges(text: Text, declared: Declared, options: Options) -> Entries:
    if declared.shape is None:
        raise text.fault(
            None,
            "it holds no edges. If its one row is an edge, pass header=False (--no-header); if "
            "names begin with # or %, pass comments='' (--comments '').",
        )
    declared.require_count(text.name, 0)
    if declared.count is None and not options.size_line:
        declarations.refuse_doubtful_count(text.name, declared, 0, 0)
    none, base = np.empty(0, np.int64), int(declared.by == "konect")
    return Entries(text.name, none, none, declared.shape, two_sided=declared.two_sided, base=base)


def _commented_header(
    preamble: list[tuple[int, str]], layout: Layout, options: Options
) -> list[str] | None:
    """Names in the last comment, as SNAP and `numpy.savetxt` write them."""
    above = [comment for line, comment in preamble if line < layout.line]
    if not above or options.header is False:
        return None
    comment = above[-1].lstrip("#% \t")
    names = [name.strip(' "') for name in comment.split(layout.separator.strip(" ") or None)]
    # Any sentence has spaces, but hardly a tab or a comma for each of many columns.
    split_alike = layout.separator != " " and len(names) > 2 and not any(map(is_number, names))
    split_alike &= layout.separator == "\t" or f"{layout.separator} " not in comment
    wanted = _names_columns(options) or (split_alike and not options.columns)
    if len(names) == len(layout.sample[0]) and (wanted or headings.look_like_header(names)):
        layout.doubtful = False
        return names
    return None


def _names_columns(options: Options) -> bool:
    return any(isinstance(column, str) for column in options.columns or ())


def _integer_labels(entries: Entries) -> tuple[np.ndarray, np.ndarray] | None:
    labels = entries.labels
    return labels if labels and all(side.dtype == np.int64 for side in labels) else None


def _refuse_hidden_size_line(entries: Entries, layout: Layout) -> None:
    first, labels = declarations.sizes(layout.sample[0]), _integer_labels(entries)
    if first and labels and first[-1] in (len(entries.rows) - 1, 2 * len(entries.rows) - 2):
        u, v = labels[0][entries.rows], labels[1][entries.columns]
        declarations.refuse_hidden_size_line(entries.name, layout, u, v)


def _with_declared_size(entries: Entries, declared: Declared, options: Options) -> Entries:
    """Number the vertices by their ids, so that those on no edge are kept."""
    assert declared.shape is not None
    labels = _integer_labels(entries)
    base = declared.base(entries, labels)
    if base is None or labels is None:
        return entries
    if declared.by == "line" and declared.count is None and not options.size_line:
        declarations.refuse_doubtful_count(entries.name, declared, len(entries.rows), labels[0][-1])
    u, v = labels[0][entries.rows] - base, labels[1][entries.columns] - base
    return replace(entries, rows=u, columns=v, shape=declared.shape, labels=None, base=base)
