"""What can be checked, and where its truth comes from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from graphkron.algebra import KronMatrix
from graphkron.algebra.factors.exact import Array
from graphkron.graph import KronGraph
from graphkron.truth.counts import squares, triangles

TOTALS: dict[str, Callable[[KronGraph], int]] = {
    "num_vertices": lambda C: C.num_vertices,
    "num_edges": lambda C: C.num_edges,
    "wedges": KronGraph.wedge_count,
    "triangles": KronGraph.triangle_count,
    "squares": KronGraph.square_count,
    "num_components": KronGraph.num_components,
    "diameter": KronGraph.diameter,
}
_FORMULAS: dict[str, Callable[[KronMatrix], Any]] = {
    "degrees": KronMatrix.reduce_rowwise,
    "vertex_triangles": triangles.vertex_triangles,
    "vertex_squares": squares.vertex_squares,
    "edge_triangles": triangles.edge_triangles,
    "edge_squares": squares.edge_squares,
}
# Programs mark a vertex out of reach by a negative number, NaN, or the greatest of their type.
_UNREACHED = 2**31 - 1

Lookup = Callable[..., Array]


@dataclass
class Quantity:
    """`truth(p)` or `truth(p, q)` is the right value; an edge list has none.

    A value may be absent where its `weight` is 0, and the weights sum to `mass`. Without a weight,
    none may be.
    """

    arity: int
    names: Sequence[str]
    truth: Lookup | None
    weight: Lookup | None = None
    mass: int = 0
    read: Callable[[Array], Array] = field(default=lambda values: values)


def quantity(C: KronGraph, name: str, source: Array | None) -> Quantity:
    if name == "edges":
        return Quantity(2, (), None)
    if name == "components":
        return Quantity(1, ("component", "components", "label"), C.component)
    if name == "distances":
        assert source is not None
        truth = C._distances_from(source)
        reached = sum(C.distance_histogram(source).values()) - 1
        names = ("distance", "distances", "level")
        return Quantity(1, names, truth, lambda p: truth(p) > 0, reached, _distances)
    lazy = getattr(C, name)()
    arity, names = len(lazy.shape), (name.rpartition("_")[2], name, name.rstrip("s"))
    return Quantity(arity, names, _lookup(lazy), _lookup(lazy), lazy.sum() // arity)


def _lookup(lazy: Any) -> Lookup:
    return lambda *ids: lazy[ids if len(ids) > 1 else ids[0]]


def _distances(values: Array) -> Array:
    if values.dtype != object:
        return np.where((values < 0) | (values >= _UNREACHED), -1, values)
    marks = [x is None or (isinstance(x, int | float) and not 0 <= x < _UNREACHED) for x in values]
    return np.where(marks, -1, values)


def with_loops(C: KronGraph, name: str) -> list[Lookup]:
    """What programs get that keep the product's self loops. A total takes no ids."""
    if not C._dropped_loops:
        return []
    K = KronMatrix(C.factors)
    if name in _FORMULAS:
        guesses = [_FORMULAS[name](K)]
        if name == "degrees":  # some count a loop once, and some at both its ends
            guesses.append(guesses[0] + K.diag())
        return list(map(_lookup, guesses))
    totals: dict[str, Callable[[], list[Any]]] = {
        "num_edges": lambda: [C.num_edges + C._dropped_loops, K.sum() // 2, K.sum()],
        "wedges": lambda: [triangles.vertex_wedges(K.reduce_rowwise()).sum()],
        "triangles": lambda: [triangles.vertex_triangles(K).sum() // 3],
        "squares": lambda: [squares.vertex_squares(K).sum() // 4],
    }
    return [lambda x=x: np.array([x], object) for x in totals.get(name, list)()]
