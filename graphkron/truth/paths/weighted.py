"""Weights and shortest paths: the Kronecker product over the min-plus semiring.

    distance = minₕ Σᵢ Dᵢʰ,    where Dᵢʰ⁺¹ = Wᵢ min.+ Dᵢʰ

An edge weighs the sum of its coordinates' weights. With Dᵢʰ the lightest walks of exactly h steps
from the source's coordinate in factor i, the distance is minₕ Σᵢ Dᵢʰ. No weight is negative, so
dropping the product's loops changes nothing.
"""

from contextlib import suppress

import numpy as np

from graphkron.algebra.factors import exact
from graphkron.algebra.values.tropical import MinPlus
from graphkron.errors import RangeError
from graphkron.support.memory import available_memory
from graphkron.truth.paths import walks
from graphkron.truth.paths.dijkstra import TOO_LONG, formed_bytes
from graphkron.truth.paths.trees import ShortestPaths
from graphkron.truth.structure.product import Product

_SMALL = 1 << 11  # vertices in all the factors
_TABLE_TO_FORMED = 8  # how much dearer a byte of the tables is than one of the formed graph


def search(P: Product, source: int) -> ShortestPaths:
    """By the factors' walks, unless their table would be larger than the graph itself."""
    if len(P.sizes) > 1 and not _is_quicker_formed(P, source):
        with suppress(walks.TooDeep):
            return ShortestPaths(P, source, True, _lightest_walks(P, source))
    return ShortestPaths.of_formed(P, source, by_weight=True)


def _is_quicker_formed(P: Product, source: int) -> bool:
    """The steps are at least those of a breadth-first search, which an undirected graph knows."""
    if P.is_directed or sum(P.sizes) <= _SMALL:
        return False
    coordinates = zip(P.each("searches"), P.digits(P.vertices(source)), strict=True)
    steps = max(len(A.reach(i)) for A, i in coordinates)
    table_bytes = walks.BYTES_A_CELL * steps * sum(P.sizes)
    if formed_bytes(P) < min(_TABLE_TO_FORMED * table_bytes, available_memory() // 2):
        return True
    walks.require_room(P, steps)
    return False


def _lightest_walks(P: Product, source: int) -> MinPlus:
    # Absent walks weigh `never`, of which each factor can add one without overflow.
    never = np.inf if P.weight_type is np.float64 else exact.LIMIT // (len(P.sizes) + 1)
    table = walks.table_of_walks(P, source, True, never)
    longest = table.max(initial=0, where=table < never).item()
    if not exact.is_float(table) and len(P.sizes) * longest >= never:
        raise RangeError(TOO_LONG)
    return MinPlus(table, P.sizes, never)
