"""The tables of walks of exactly h steps, over the min-plus semiring.

    D⁰ = 0 at the source's coordinate,    Dʰ⁺¹ = Wᵀ min.+ Dʰ

A walk in a product is a walk of the same length in every factor. If Dᵍ ≤ Dʰ everywhere in every
factor, for some g < h, then Dᵍ⁺ᵗ ≤ Dʰ⁺ᵗ for every t, so no later column gives a shorter distance.
In an undirected graph a walk can be lengthened out and back, and g = h − 2 always comes to serve.
"""

from collections.abc import Iterator
from math import lcm
from typing import Any

import graphblas as gb
import numpy as np
from graphblas import binary, semiring

from graphkron.algebra.factors import numpy_interop
from graphkron.algebra.factors.exact import Array
from graphkron.algebra.values.columns import column_of, side_by_side
from graphkron.errors import RangeError, TooLargeError
from graphkron.support.memory import available_memory, require_memory
from graphkron.support.progress import progress_bar
from graphkron.truth.paths.dijkstra import TOO_LONG, formed_bytes
from graphkron.truth.structure.factor_graph import FactorGraph
from graphkron.truth.structure.product import Product

BYTES_A_CELL = 26
_RECENT = 6  # steps back that each step of a directed graph is compared with
_FEW_STEPS = 64  # which are always taken
_CELLS_A_CALL = 5000  # that take as long to work out as a call of GraphBLAS does to start
_CELLS_AN_ENTRY = 4  # that take as long as one entry of the formed graph
_MAX_STEPS = 1 << 20
_INSTEAD = "Take factors that are smaller, or of a smaller diameter."


class TooDeep(Exception):
    """The formed graph fits in memory, and is the quicker to search."""


def require_room(P: Product, steps: int) -> None:
    what = f"a table of the lightest walks of {steps:,} steps or more, in each factor,"
    require_memory(BYTES_A_CELL * steps * sum(P.sizes), what, _INSTEAD)


def table_of_walks(P: Product, source: int, by_weight: bool, never: Any) -> Array:
    """Row v of each factor's part has D⁰[v], D¹[v], …. Without weights, each walk weighs 0."""
    starts = list(zip(P.factors, P.coordinates(source), strict=True))
    dtype = P.weight_type if by_weight else np.int64
    walks = [_walks_in_factor(A, i, by_weight, dtype, never) for A, i in starts]
    columns: list[Array] = []
    with progress_bar(None, "searching", "steps") as bar:
        for h, parts in enumerate(zip(*walks, strict=False)):
            D = column_of(parts)
            if any((columns[g] <= D).all() for g in _earlier_steps(h, P.is_directed)):
                break
            if h == _FEW_STEPS and P.is_directed:
                _go_on_to(P, _common_period(starts))
            if h.bit_count() == 1:  # each time that the steps have doubled
                _go_on_to(P, 2 * h)
            columns.append(D)
            bar.update()
    return side_by_side(columns)


def _common_period(starts: list[tuple[FactorGraph, int]]) -> int:
    """The cycles through the source's coordinates come round together only after so many steps."""
    return lcm(*(int(A.strong_components.periods[A.strong_components.of[i]]) for A, i in starts))


def _earlier_steps(h: int, is_directed: bool) -> list[int]:
    """The g to try. Powers of two catch a cycle of any length, within three times its onset."""
    if not is_directed:
        return [h - 2] if h >= 2 else []
    if not h:
        return []
    return sorted({0, 1 << h.bit_length() - 1, *range(max(h - _RECENT, 0), h)} - {h})


def _go_on_to(P: Product, steps: int) -> None:
    """Give up on the tables, or refuse, if so many steps are too many."""
    if P.is_directed and steps > _FEW_STEPS:
        cells = steps * (sum(P.sizes) + _CELLS_A_CALL * len(P.sizes))
        is_dearer = cells > _CELLS_AN_ENTRY * (P.num_entries + P.size)
        is_too_large = steps > _MAX_STEPS or BYTES_A_CELL * cells > available_memory()
        if (is_dearer or is_too_large) and formed_bytes(P) < available_memory():
            raise TooDeep
        if steps > _MAX_STEPS:
            raise TooLargeError(
                f"the walks in these factors do not repeat within {steps // 2:,} steps, as where "
                f"cycles have coprime lengths, and the product is too large to form. {_INSTEAD}"
            )
    require_room(P, steps)


def _walks_in_factor(
    A: FactorGraph, i: int, by_weight: bool, dtype: type, never: Any
) -> Iterator[Array]:
    """D⁰, D¹, …, until no walk is left."""
    into = A.reverse.weighted if by_weight else A.reverse.factor.matrix
    step = semiring.min_plus if by_weight else semiring.min_second
    D = gb.Vector.from_coo([i], [0], dtype, size=A.size)
    while D.nvals:
        if by_weight and dtype is np.int64 and D.reduce(binary.max).get(0) >= never:
            raise RangeError(TOO_LONG)
        yield numpy_interop.to_dense(D, never)
        D << into.mxv(D, step)
