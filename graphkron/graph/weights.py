"""The weights of a factor's entries: drawn from a seed, or taken from a user's matrix."""

from numbers import Integral, Real
from typing import Any

import numpy as np

from graphkron.algebra.factors import exact
from graphkron.algebra.factors.convert import entries_of
from graphkron.algebra.factors.exact import Array
from graphkron.algebra.factors.factor import summed
from graphkron.errors import InputError, RangeError
from graphkron.graph.adjacency import is_networkx
from graphkron.support.splitmix import SplitMix64
from graphkron.truth.structure.factor_graph import FactorGraph

HEAVIEST_DRAWN = 255
_HEAVIEST = exact.EXACT_IN_FLOATS  # integer, so that a product's weights add up
_TOO_HEAVY = "an integer weight may be 2^53 at most, and a float 1e290"


def drawn(A: FactorGraph, seed: int, place: int) -> Array:
    """From 1 to 255, the same in every release for a seed, a factor's place and an edge's ends."""
    ends = np.array([A.pattern.rows, A.pattern.cols], np.uint64)
    if not A.is_directed:
        ends.sort(axis=0)
    words = SplitMix64(f"weights {seed} {place}").at(ends[0] << np.uint64(32) | ends[1])
    return (words % np.uint64(HEAVIEST_DRAWN)).astype(np.int64) + 1


def given(A: FactorGraph, x: Any, place: int) -> Array:
    """From a matrix with a weight for each edge, in one direction or in both, and each loop."""

    def fault(text: str, i: Array, j: Array, where: Array) -> None:
        if where.any():
            at = f"({i[where.argmax()]}, {j[where.argmax()]})"
            raise InputError(f"the weights of factor {place} {text.format(at)}")

    i, j, values, shape, is_dense = _entries(x, A, place)
    if shape != A.factor.shape:
        if shape != A.sides:
            raise InputError(
                f"factor {place} has {A.size:,} vertices, and its weights the shape {shape}"
            )
        j = j + shape[0]
        if A.is_directed:  # such a matrix has no place for a loop, or for an arc that leads back
            rows, cols = A.pattern.rows, A.pattern.cols
            fault("have none for the edge {}", rows, cols, (rows >= shape[0]) | (cols < shape[0]))
    fault("have NaN at {}", i, j, values != values)
    fault("are negative at {}", i, j, values < 0)
    E = A.pattern
    entry = E.find(i, j)
    if not is_dense:
        fault("have an entry at {}, where there is no edge", i, j, (entry < 0) & (values != 0))
    stray = ((entry < 0) & (values < np.inf)).any()
    i, j, values, entry = (y[entry >= 0] for y in (i, j, values, entry))
    fault("are infinite at the edge {}", i, j, values == np.inf)
    values = checked(exact.as_values(values))
    weights, is_given = np.zeros(len(E), values.dtype), np.zeros(len(E), bool)
    mirrored = entry if A.is_directed else E.find(j, i)
    for places in (mirrored, entry):
        weights[places], is_given[places] = values, True
    clash = (
        "are given twice, and differ, at" if A.is_directed else "differ in the two directions of"
    )
    fault(clash + " {}", i, j, weights[mirrored] != values)
    if not is_dense or stray:  # in a full matrix that fits the graph, a 0 is a weight
        fault("have none for the edge {}", E.rows, E.cols, ~is_given)
    return weights


def checked(weights: Array) -> Array:
    if (weights < 0).any():
        raise InputError("a weight is negative")
    if weights.max(initial=0) > (1e290 if exact.is_float(weights) else _HEAVIEST):
        raise RangeError(_TOO_HEAVY)
    return weights + 0  # no negative zero


def _entries(
    x: Any, A: FactorGraph, place: int
) -> tuple[Array, Array, Array, tuple[int, int], bool]:
    if is_networkx(x):
        number = _vertex_numbers(x, A, place)
        edges = [(number[u], number[v], w) for u, v, w in x.edges(data="weight") if w is not None]
        if A.is_directed and not x.is_directed():
            edges += [(v, u, w) for u, v, w in edges]
        i, j = (np.array([edge[end] for edge in edges], np.int64) for end in (0, 1))
        return i, j, _numbers([w for *_, w in edges], place), (len(x), len(x)), False
    if hasattr(x, "tocoo"):  # SciPy's stored zeros are weights
        x = x.tocoo(copy=True)
        if x.dtype.kind in "iu" and not x.has_canonical_format:  # SciPy's own sums would wrap
            values = exact.integers(x.data, exact.magnitude(x.data) * x.nnz)
            return (*summed(x.row.astype(np.int64), x.col.astype(np.int64), values), x.shape, False)
        x.sum_duplicates()
        return x.row.astype(np.int64), x.col.astype(np.int64), x.data, x.shape, False
    return (*entries_of(x), not type(x).__module__.startswith("graphblas."))


def _vertex_numbers(G: Any, A: FactorGraph, place: int) -> dict[Any, int]:
    """The factor's vertex for each node of a NetworkX graph: by its label, or else its number."""
    for names in ([] if A.labels is None else A.labels.tolist(), range(A.size)):
        if len(G) == A.size == len(names) and all(name in G for name in names):
            number = {name: i for i, name in enumerate(names)}
            if len(number) == A.size:
                return number
    theirs = "its labels or " if A.labels is not None else ""
    raise InputError(
        f"the {len(G):,} nodes of the weights of factor {place} do not match its {A.size:,} "
        f"vertices. They must be {theirs}the numbers 0 to {A.size - 1}"
    )


def _numbers(weights: list[Any], place: int) -> Array:
    """Integers of any type stay integers, which NumPy would not see to."""
    for weight in weights:
        if not isinstance(weight, Real | np.bool_):
            raise InputError(f"the weights of factor {place} must be numbers, not {weight!r}")
        if isinstance(weight, Integral) and int(weight) > _HEAVIEST:
            raise RangeError(_TOO_HEAVY)
    if all(isinstance(weight, Integral | np.bool_) for weight in weights):
        return exact.narrowed(np.array(list(map(int, weights)), object))
    return np.array(weights, np.float64)
