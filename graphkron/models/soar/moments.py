"""The counts of small subgraphs that SOAR is fitted to, in a graph and in expectation.

If repeated draws did not merge, the expected count of a small subgraph would be a polynomial of
the initiator, raised to the number of levels.
"""

import math

import graphblas as gb
import numpy as np

from graphkron.graph import Graph, KronGraph
from graphkron.models.affiliation.graph import AffiliationGraph

Counts = dict[str, float]


def measure_affiliations(graph: AffiliationGraph) -> Counts:
    """The counts that the two initiators are fitted to."""
    return measure_friendships(graph.graph) | measure_memberships(graph.membership)


def _stars(degrees: dict[int, int], points: int) -> int:
    return sum(count * math.comb(degree, points) for degree, count in degrees.items())


def measure_friendships(graph: KronGraph) -> Counts:
    """The counts that A₁ is fitted to."""
    degrees = graph.degrees().histogram()
    return {
        "friendships": graph.num_edges,
        "wedges": _stars(degrees, 2),
        "3-stars": _stars(degrees, 3),
        "triangles": graph.triangle_count(),
    }


def friendship_moments(A: np.ndarray, levels: int) -> np.ndarray:
    """About `measure_friendships`. A pair is drawn in either order, hence the powers of 2."""
    d = A.sum(axis=1)
    sums = np.array([d.sum(), d @ d, d @ d**2, np.trace(A @ A @ A)])
    return sums**levels * [2 / 2, 4 / 2, 8 / 6, 8 / 6]


def measure_memberships(F: gb.Matrix) -> Counts:
    """The counts that F₁ is fitted to."""
    users, attributes = (
        dict(zip(*(x.tolist() for x in np.unique_counts(sums.new().to_coo()[1])), strict=True))
        for sums in (F.reduce_rowwise(), F.reduce_columnwise())
    )
    return {
        "memberships": F.nvals,
        "user wedges": _stars(users, 2),
        "user 3-stars": _stars(users, 3),
        "attribute wedges": _stars(attributes, 2),
        "attribute 3-stars": _stars(attributes, 3),
        "squares": Graph.from_biadjacency(F).square_count(),
    }


def membership_moments(F: np.ndarray, levels: int) -> np.ndarray:
    """About `measure_memberships`."""
    r, c = F.sum(axis=1), F.sum(axis=0)
    sums = np.array([r.sum(), r @ r, r @ r**2, c @ c, c @ c**2, ((F.T @ F) ** 2).sum()])
    return sums**levels / [1, 2, 6, 2, 6, 4]
