"""From two columns of names to numbered vertices, on one side or two."""

from collections.abc import Sequence

import numpy as np

from graphkron.io.source.messages import fault, quote, warn
from graphkron.io.source.options import Options
from graphkron.io.tables import headings
from graphkron.io.vertices.entries import Entries
from graphkron.io.vertices.names import NameColumn, number_vertices, read_names, warn_of_lookalikes


def number_names(
    ends: Sequence[NameColumn], ids: str | None
) -> tuple[list[np.ndarray], np.ndarray]:
    """Equally long columns that name one set of vertices, numbered from 0; and the labels."""
    columns, labels = number_vertices(*read_names(ends, ids))
    if ids is None:
        warn_of_lookalikes(ends[0].file, labels)
    return columns, labels


def number_pairs(ends: tuple[NameColumn, NameColumn], two_sided: bool, options: Options) -> Entries:
    """The pairs, with the distinct names as vertices."""
    if two_sided:
        ((u,), rows), ((v,), columns) = (number_names([end], options.ids) for end in ends)
    else:
        (u, v), rows = number_names(ends, options.ids)
        columns = rows
    shape = len(rows), len(columns)
    return Entries(ends[0].file, u, v, shape, two_sided=two_sided, labels=(rows, columns))


def number_lists(names: NameColumn, heads: list[np.ndarray], options: Options) -> Entries:
    """The pairs of a column in which each head is followed by its neighbours."""
    if not names.count:
        raise fault(names.file, None, "it lists no vertex.")
    is_head = np.concatenate(heads)
    owner = (np.cumsum(is_head) - 1)[~is_head]
    if options.bipartite:
        (codes,), texts = read_names([names], options.ids)
        ((u,), rows), ((v,), columns) = (
            number_vertices([codes[side]], texts) for side in (is_head, ~is_head)
        )
    else:
        (codes,), rows = number_names([names], options.ids)
        u, v, columns = codes[is_head], codes[~is_head], rows
    shape, two_sided = (len(rows), len(columns)), bool(options.bipartite)
    return Entries(names.file, u[owner], v, shape, two_sided=two_sided, labels=(rows, columns))


def check_sides(entries: Entries, header: list[str], ends: tuple[int, int]) -> None:
    """Refuse to take user 7 and item 7 for one vertex, and warn where the names are unknown."""
    first, second = (header[k] for k in ends)
    rated = any("rating" in headings.words(name) for name in header)
    named = headings.words(first) | headings.words(second)
    # A bare `id` beside `user` is the id of something else.
    bare = "id" in named and len(named) == 2 and bool(named & (headings.PEOPLE | headings.THINGS))
    unknown = rated and len(named) > 1 and not headings.look_like_header([first, second])
    if not (bare or unknown or headings.may_be_two_kinds(first, second)):
        return
    is_row = np.zeros(entries.shape[0], np.bool_)
    is_row[entries.rows] = True
    shared = entries.columns[is_row[entries.columns]]
    if not len(shared):
        return
    message = (
        f"{quote(entries.label(0, shared[0]))} is in both {quote(first)} and {quote(second)}. "
        "If these are different kinds of thing, pass bipartite=True (--bipartite); if they "
        "are one, pass bipartite=False (--no-bipartite)."
    )
    if named & headings.THINGS or (bare and rated):
        raise fault(entries.name, None, message)
    if entries.labels and entries.labels[0].dtype != object:
        warn(entries.name, message)
