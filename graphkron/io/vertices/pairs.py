"""From two columns of names to numbered vertices, on one side or two."""

import numpy as np

from graphkron.io.source.messages import fault, quote, warn
from graphkron.io.source.options import Options
from graphkron.io.tables import headings
from graphkron.io.vertices.entries import Entries
from graphkron.io.vertices.names import NameColumn, number_vertices, read_names


def number_pairs(
    name: str, ends: tuple[NameColumn, NameColumn], two_sided: bool, options: Options
) -> Entries:
    """The pairs, with the distinct names as vertices."""
    if two_sided:
        ((u,), rows), ((v,), columns) = (
            number_vertices(*read_names([end], options.ids)) for end in ends
        )
    else:
        (u, v), rows = number_vertices(*read_names(ends, options.ids))
        columns = rows
    shape = len(rows), len(columns)
    return Entries(name, u, v, shape, two_sided=two_sided, labels=(rows, columns))


def check_sides(entries: Entries, first: str, second: str) -> None:
    """Refuse to take user 7 and item 7 for one vertex, and warn where the names are unknown."""
    if not headings.may_be_two_kinds(first, second):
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
    if (headings.words(first) | headings.words(second)) & headings.THINGS:
        raise fault(entries.name, None, message)
    if entries.labels and entries.labels[0].dtype != object:
        warn(entries.name, message)
