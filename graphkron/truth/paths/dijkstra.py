"""Searches of a formed graph: for a plain one, or one too deep for a table of walks.

    distance[w] = minᵥ (distance[v] + weight[v, w]),    over the min-plus semiring

LAGraph repeats that product by delta-stepping. Dijkstra's algorithm stands in for it here because
it is faster on deep graphs, where each product would move only a few vertices.
"""

import heapq

import numpy as np

from graphkron.algebra.entries import forming
from graphkron.algebra.entries.patterns import Pattern
from graphkron.algebra.factors import exact
from graphkron.algebra.factors.exact import Array
from graphkron.algebra.factors.factor import Factor
from graphkron.algebra.values.evaluator import ClassTable
from graphkron.errors import RangeError
from graphkron.support.compiled import deferred, kernel
from graphkron.support.memory import require_memory
from graphkron.support.progress import progress_bar
from graphkron.truth.structure.product import Product
from graphkron.truth.structure.searches import breadth_first

BYTES_AN_ENTRY = 72
TOO_LONG = "the distances pass 64 bits; give smaller weights, or floats"
_BLOCK = 1 << 18


def formed_bytes(P: Product) -> int:
    """What a search of the formed graph needs."""
    return BYTES_AN_ENTRY * (P.num_entries + P.size)


def search_formed(P: Product, source: int, by_weight: bool) -> tuple[ClassTable, Array]:
    """The distances, and each vertex's parent. Both are −1 out of reach."""
    if by_weight:
        E, weights = P.memoized(formed_pattern), P.memoized(formed_weights)
        lengths, parents = np.full(P.size, -1, weights.dtype), np.full(P.size, -1)
        with progress_bar(None, "searching", "steps"):
            _search(E.indptr, E.cols, weights, source, lengths, parents)
        if not exact.is_float(weights) and lengths.max() >= exact.LIMIT // 2:
            raise RangeError(TOO_LONG)
    else:
        lengths, parents = breadth_first(P.memoized(formed_pattern), np.array([source]))
    return ClassTable([np.arange(n) for n in P.sizes], lengths), parents


def formed_pattern(P: Product) -> Pattern:
    if len(P.sizes) == 1:
        return P.simplified.factors[0].pattern
    what = f"a search of the formed graph, with {P.num_entries:,} entries,"
    require_memory(formed_bytes(P), what, "Take smaller factors, or ones with shorter paths.")
    return Pattern.of(Factor(forming.form(P.entries(False))))


def formed_weights(P: Product) -> Array:
    if len(P.sizes) == 1:
        return P.simplified.each("weights")[0]
    E, weights = P.memoized(formed_pattern), np.empty(P.num_entries, P.weight_type)
    for start in range(0, len(E), _BLOCK):
        block = slice(start, start + _BLOCK)
        weights[block] = P.weight(P.digits(E.rows[block]), P.digits(E.cols[block]))
    return weights


@deferred(lambda indptr, cols, *_: 2000 * len(indptr) + 600 * len(cols))
@kernel
def _search(
    indptr: Array, cols: Array, weights: Array, source: int, lengths: Array, parents: Array
) -> None:
    lengths[source], parents[source] = 0, source
    heap = [(lengths[source], source)]
    while heap:
        length, v = heapq.heappop(heap)
        if length == lengths[v] and length + length >= 0:  # else it is stale, or about to wrap
            for e in range(indptr[v], indptr[v + 1]):
                w, longer = cols[e], length + weights[e]
                if parents[w] < 0 or longer < lengths[w]:
                    lengths[w], parents[w] = longer, v
                    heapq.heappush(heap, (longer, w))
