"""Answers that are lists of vertices: adjacency lists, the layers of a search, and components."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from typing import Any

import numpy as np

from graphkron.algebra.factors.exact import Array
from graphkron.checking.forms.batches import ColumnBatch, ReadOptions
from graphkron.checking.forms.cells import column
from graphkron.errors import OperandError


def by_group(groups: Sequence[Any], labels: Array | None = None) -> ColumnBatch:
    """Rows of (member, its group's label). By default the groups are labelled from 0."""
    if any(isinstance(group, Mapping) and not isinstance(group, Set) for group in groups):
        raise OperandError(
            "a group of vertices is a set or a list, and not a dict, whose values would not be "
            "compared. Give one dict with a value for each vertex"
        )
    labels = np.arange(len(groups)) if labels is None else labels
    members = column(p for group in groups for p in group)
    return ColumnBatch([members, np.repeat(labels, list(map(len, groups)))])


def components(reading: ReadOptions, groups: Sequence[Any], labels: Any = None) -> ColumnBatch:
    """Rows of (member, label). A group with no label is a whole component.

    Positions serve as labels only in a whole answer, since every rank has a first group.
    """
    if reading.vertices is None:
        return by_group(groups)
    if labels is None:
        labels = [f"the set that holds {next(iter(group), None)}" for group in groups]
    return by_group(groups, column(labels))


def _are_vertex_lists(reading: ReadOptions, answer: Iterable[Any], items: list[Any]) -> bool:
    """A tuple of lists is a tuple of columns, and `form` describes a grid."""
    if reading.form or isinstance(answer, tuple):
        return False
    return all(isinstance(item, list | set | frozenset | np.ndarray) for item in items)


def are_layers(reading: ReadOptions, answer: Iterable[Any], items: list[Any]) -> bool:
    """Whether these are the vertices at each distance, as `nx.bfs_layers` yields them."""
    if reading.row.name != "distances" or not _are_vertex_lists(reading, answer, items):
        return False
    if len(items[0]) != 1:
        return False
    if any(len(layer) > 1 for layer in items):
        return True
    # The layers of a path look like a column of distances, which has a row for each vertex.
    are_distinct = len({p for layer in items for p in layer}) == len(items)
    may_be_column = len(items) == reading.product.size or reading.sample
    return are_distinct and (isinstance(answer, Iterator) or not may_be_column)


def are_adjacency_lists(reading: ReadOptions, answer: Iterable[Any], items: list[Any]) -> bool:
    """Whether these are each vertex's neighbours, as igraph's `get_adjlist` returns them."""
    n = reading.product.size
    if reading.row.rule != "listed" or len(items) != n:
        return False
    if not _are_vertex_lists(reading, answer, items):
        return False
    degrees = set(map(len, items))
    if len(degrees) > 1:
        return True
    if degrees == {n}:
        return False
    if reading.product.is_directed:  # as the rows of an edge list, they would be n arcs
        (degree,) = degrees
        return degree < 2 or n * degree == reading.product.num_edges
    # Lists of one length could be the rows of an edge list, but those do not mirror each other.
    arcs = {(p, q) for p, near in enumerate(items, reading.base) for q in near}
    return all(p != q and (q, p) in arcs for p, q in arcs)


def adjacency_lists(reading: ReadOptions, items: list[Any]) -> ColumnBatch:
    """The arcs of the lists. Like a matrix, they have an undirected edge in both directions."""
    reading.declare((len(items), len(items)))
    reading.note_ambiguity("a list of neighbours for each vertex", "rows")
    targets, sources = by_group(items, np.arange(len(items)) + reading.base).columns
    return ColumnBatch([sources, targets])
