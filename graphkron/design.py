"""Choosing stars whose product has a wanted number of edges and an exact power law."""

from bisect import bisect_left
from decimal import Decimal
from fractions import Fraction
from functools import cache
from math import exp, isqrt, log, log10, prod
from numbers import Real

import numpy as np

from graphkron.errors import InputError
from graphkron.graph import KronGraph, power_law
from graphkron.graph.families import Loop
from graphkron.support.arguments import one_of, whole_number

_MAX_POINTS = 100_000
_MAX_STARS = 200


def design_power_law(
    num_edges: int | float, loop: Loop = None, *, tolerance: float = 0.05
) -> KronGraph:
    """A product of stars with `num_edges` edges, to within the relative `tolerance`.

    All subset products of the stars' points differ, so without loops exactly ∏points / d vertices
    have degree d. `loop` gives no triangles (None), a few ("leaf") or many ("center").

    >>> import graphkron as gk
    >>> C = gk.design_power_law(10**12, loop="center")
    >>> len(C.factors), round(C.num_edges / 10**12, 2)
    (7, 1.0)
    """
    if isinstance(num_edges, float) and num_edges.is_integer():
        num_edges = int(Decimal(repr(num_edges)))
    num_edges = whole_number(num_edges, "num_edges", 1)
    one_of(loop, "loop", (None, "center", "leaf"))
    if not (isinstance(tolerance, Real) and 0 <= float(tolerance) < 1):
        raise InputError(f"tolerance must be at least 0 and below 1, not {tolerance!r}")

    def edges(points: list[int]) -> int:
        return prod(2 * m + bool(loop) for m in points) // 2

    # About as many stars as Kepner et al. take: 15 for 10³⁰ edges.
    most = min(_MAX_STARS, max(2, round(1.5 + 0.45 * log10(num_edges))))
    designs = []
    for stars in range(most, 1, -1):
        designs.append(_points(log(2 * num_edges), stars, bool(loop)))
        if abs(edges(designs[-1]) - num_edges) <= Fraction(tolerance) * num_edges:
            return power_law(designs[-1], loop)
    nearest = min(designs, key=lambda points: abs(edges(points) - num_edges))
    raise InputError(
        f"no design was found within {100 * tolerance:g}% of the edges asked for; the nearest has "
        f"{edges(nearest):,}, from stars of {', '.join(map(str, nearest))} points"
    )


@cache
def _pool() -> list[int]:
    """The numbers p^(2ᵏ), p prime. Each integer is the product of just one set of them."""
    is_prime = np.arange(_MAX_POINTS) > 1
    for p in range(2, isqrt(_MAX_POINTS) + 1):
        is_prime[p * p :: p] = False
    powers = (p**e for p in np.flatnonzero(is_prime).tolist() for e in (1, 2, 4, 8, 16))
    return sorted(m for m in powers if m < _MAX_POINTS)


def _points(log_entries: float, stars: int, loop: bool) -> list[int]:
    """Points that grow about geometrically from 3. The last two are searched for the best fit."""
    free, chosen = _pool().copy(), list[int]()

    def weight(m: int) -> float:
        return log(2 * m + loop)

    def near(wanted: float) -> list[int]:
        at = bisect_left(free, wanted, key=weight)
        return free[max(at - 2, 0) : at + 2]

    wanted = weight(3)
    for left in range(stars, 2, -1):
        m = min(near(wanted), key=lambda m: abs(weight(m) - wanted))
        chosen.append(m)
        free.remove(m)
        log_entries -= weight(m)
        # The step by which the remaining weights, rising evenly, would add up to what is missing.
        wanted = weight(m) + (log_entries - (left - 1) * weight(m)) / (left * (left - 1) / 2)
    middle = bisect_left(free, log_entries / 2, key=weight)
    pairs = [
        (a, b)
        for a in free[max(middle - 12, 0) : middle + 1]
        for b in near(log_entries - weight(a))
        if a != b
    ]
    miss = [abs(exp(min(weight(a) + weight(b) - log_entries, 99)) - 1) for a, b in pairs]
    return sorted([*chosen, *pairs[miss.index(min(miss))]])
