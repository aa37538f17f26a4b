"""The method of moments for a symmetric stochastic Kronecker graph (Gleich and Owen)."""

import math
from itertools import product

import numpy as np
from scipy.optimize import least_squares

from graphkron.graph import Graph, KronGraph


def counted_moments(graph: Graph | KronGraph) -> dict[str, float]:
    """The edges, the wedges, the claws (three edges at one vertex) and the triangles."""
    degrees = graph.degrees().histogram().items()
    return {
        "edges": graph.num_edges,
        "wedges": sum(n * math.comb(d, 2) for d, n in degrees),
        "claws": sum(n * math.comb(d, 3) for d, n in degrees),
        "triangles": graph.triangle_count(),
    }


def expected_moments(P: np.ndarray, levels: int) -> dict[str, float]:
    """The expectations of `counted_moments`, when each pair i < j has one coin.

    A sum over distinct vertices is a signed sum of sums over all, and each of those is the sum
    for one level, to the power `levels`.
    """

    def total(x: np.ndarray) -> float:
        return float(x.sum()) ** levels

    l, d, q, c = P.diagonal(), P.sum(axis=1), (P**2).sum(axis=1), (P**3).sum(axis=1)
    claws = total(d**3) - 3 * total(d * q) + 2 * total(c)
    claws_with_loops = 3 * total(d**2 * l) - 6 * total(d * l**2) - 3 * total(q * l)
    return {
        "edges": (total(d) - total(l)) / 2,
        "wedges": (total(d**2) - total(q) - 2 * total(d * l) + 2 * total(l**2)) / 2,
        "claws": (claws - claws_with_loops - 6 * total(l**3)) / 6,
        "triangles": (total(P @ P * P) - 3 * total(q * l) + 2 * total(l**3)) / 6,
    }


def match_moments(target: dict[str, float], levels: int) -> np.ndarray:
    """The initiator [[a, b], [b, c]], a ≥ c, with the least sum of squared relative errors."""
    wanted = np.array(list(target.values()), dtype=float)

    def errors(x: np.ndarray) -> np.ndarray:
        expected = expected_moments(x[[[0, 1], [1, 2]]], levels)
        return (np.array([expected[name] for name in target]) - wanted) / np.maximum(wanted, 1)

    # The errors are flat where the graph is too sparse, so each start has about the right edges.
    mass = (2 * target["edges"]) ** (1 / levels)
    starts = [
        np.clip([a, (mass - a - a * ratio) / 2, a * ratio], 0.01, 0.99)
        for a, ratio in product((0.3, 0.7, 0.95), (0.1, 0.5, 0.9))
    ]
    a, b, c = min((least_squares(errors, x, bounds=(0, 1)) for x in starts), key=lambda r: r.cost).x
    return np.array([[max(a, c), b], [b, min(a, c)]])
