"""What may be left out of an answer, and what programs get that keep the loops."""

from collections.abc import Callable
from typing import Any

import numpy as np

from graphkron.algebra import KronMatrix
from graphkron.algebra.factors.exact import Array
from graphkron.catalogue import QUANTITIES
from graphkron.graph.fronts.truths import Truth
from graphkron.truth.counts import squares, triangles
from graphkron.truth.structure.product import Product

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


def weights(truth: Truth) -> tuple[Lookup | None, int]:
    """A value may be absent where its weight is 0. The second result is the weights' sum."""
    if truth.row.sparse is None:
        return None, 0
    if truth.row.sparse == "reach":
        C: Any = truth.graph
        source = truth.parameters["source"]
        return lambda p: C.distance(source, p) > 0, sum(C.distance_histogram(source).values()) - 1
    weight = Truth(truth.graph, QUANTITIES[truth.row.sparse], truth.parameters)
    return weight.at, weight.values.sum() // truth.row.on


def _lookup(lazy: Any) -> Lookup:
    return lambda *ids: lazy[ids if len(ids) > 1 else ids[0]]


def marked(values: Array) -> Array:
    if values.dtype != object:
        return np.where((values < 0) | (values >= _UNREACHED), -1, values)
    marks = [x is None or (isinstance(x, int | float) and not 0 <= x < _UNREACHED) for x in values]
    return np.where(marks, -1, values)


def with_loops(C: Product, name: str) -> list[Lookup]:
    """What programs get that keep the product's self loops. A total takes no ids."""
    if not C.dropped_loops:
        return []
    K = C.looped
    if name in _FORMULAS:
        guesses = [_FORMULAS[name](K)]
        if name == "degrees":  # some count a loop once, and some at both its ends
            guesses.append(guesses[0] + K.diag())
        return list(map(_lookup, guesses))
    totals: dict[str, Callable[[], list[Any]]] = {
        "num_edges": lambda: [C.num_edges + C.dropped_loops, K.sum() // 2, K.sum()],
        "wedges": lambda: [triangles.vertex_wedges(K.reduce_rowwise()).sum()],
        "triangles": lambda: [triangles.vertex_triangles(K).sum() // 3],
        "squares": lambda: [squares.vertex_squares(K).sum() // 4],
    }
    return [lambda x=x: np.array([x], object) for x in totals.get(name, list)()]
