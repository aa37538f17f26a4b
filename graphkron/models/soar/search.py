"""SOAR's initiators from a graph, by the method of moments.

If repeated draws did not merge, the expected count of a small subgraph would be a polynomial of
the initiator, raised to the number of levels. Least squares on those polynomials is cheap. What
they miss (merged repeats, dropped loops, noise) is measured on samples as one ratio for each count,
and the fit is made again with those ratios, a few times over.
"""

import math
from collections.abc import Callable, Iterable
from statistics import fmean
from typing import Any

import graphblas as gb
import numpy as np
from scipy.optimize import least_squares

from graphkron.errors import InputError
from graphkron.graph import Graph, KronGraph
from graphkron.models.affiliation.graph import AffiliationGraph
from graphkron.models.fitting import FitReport
from graphkron.models.sampler import Seed, generator, substream
from graphkron.models.soar.sampling import friendships, memberships
from graphkron.support.arguments import whole_number
from graphkron.support.progress import progress_bar

Counts = dict[str, float]
Draw = Callable[[np.ndarray, int, float, Seed], Any]

_ROUNDS = 5
_STARTS = 4
_USUAL_SIDE, _LONGEST_SIDE = 6, 12
_PULL = 0.01  # toward the start: a large initiator has more entries than there are counts


def measure_affiliations(graph: AffiliationGraph) -> Counts:
    """The counts that the two initiators are fitted to."""
    return _measure_friendships(graph.graph) | _measure_memberships(graph.membership)


def report(target: Counts, measured: Iterable[Counts]) -> FitReport:
    """The means of `measured` beside the `target`."""
    rows = list(measured)
    return FitReport(
        {name: target[name] for name in rows[0]},
        {name: fmean(row[name] for row in rows) for name in rows[0]},
    )


def _stars(degrees: dict[int, int], points: int) -> int:
    return sum(count * math.comb(degree, points) for degree, count in degrees.items())


def _measure_friendships(graph: KronGraph) -> Counts:
    degrees = graph.degrees().histogram()
    return {
        "friendships": graph.num_edges,
        "wedges": _stars(degrees, 2),
        "3-stars": _stars(degrees, 3),
        "triangles": graph.triangle_count(),
    }


def _friendship_moments(A: np.ndarray, levels: int) -> np.ndarray:
    """A pair is drawn in either order, hence the powers of 2."""
    d = A.sum(axis=1)
    sums = np.array([d.sum(), d @ d, d @ d**2, np.trace(A @ A @ A)])
    return sums**levels * [2 / 2, 4 / 2, 8 / 6, 8 / 6]


def _measure_memberships(F: gb.Matrix) -> Counts:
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


def _membership_moments(F: np.ndarray, levels: int) -> np.ndarray:
    r, c = F.sum(axis=1), F.sum(axis=0)
    sums = np.array([r.sum(), r @ r, r @ r**2, c @ c, c @ c**2, ((F.T @ F) ** 2).sum()])
    return sums**levels / [1, 2, 6, 2, 6, 4]


def fit_initiators(
    graph: AffiliationGraph,
    target: Counts,
    levels: int | None,
    noise: float,
    seed: Seed,
    samples: int,
    progress: bool | None,
) -> tuple[np.ndarray, np.ndarray, int]:
    """A₁, F₁ and the levels."""
    for name in ("friendships", "memberships"):
        if not target[name]:
            raise InputError(f"the graph has no {name}, so there is nothing to fit")
    n, k, depth = _shape(graph.num_users, graph.num_attributes, levels)
    counts = list(target.values())

    def fit(wanted: list, shape: tuple, moments: Callable, draw: Draw, measure: Callable) -> Any:
        def judge(initiator: np.ndarray) -> FitReport:
            found = []
            for i in range(samples):
                found.append(measure(draw(initiator, depth, noise, substream(seed, i))))
                bar.update()
            return report(target, found)

        symmetric = draw is friendships
        return _calibrate(lambda X: moments(X, depth), judge, wanted, shape, symmetric, seed)

    with progress_bar(2 * _ROUNDS * samples, "fitting", "samples", progress) as bar:
        A = fit(counts[:4], (n, n), _friendship_moments, friendships, _measure_friendships)
        F = fit(counts[4:], (n, k), _membership_moments, memberships, _measure_memberships)
    return A, F, depth


def _shape(users: int, attributes: int, levels: int | None) -> tuple[int, int, int]:
    """The rows of A₁, the columns of F₁ and the levels."""

    def sides(levels: int, longest: int) -> tuple[int, int, int] | None:
        n = next((n for n in range(2, longest + 1) if n**levels >= users), None)
        k = next((k for k in range(1, longest + 1) if k**levels >= attributes), None)
        return (n, k, levels) if n and k else None

    if levels is None:
        shapes = filter(None, (sides(levels, _USUAL_SIDE) for levels in range(60, 0, -1)))
        return min(shapes, key=lambda shape: (shape[0] * shape[1]) ** shape[2])
    if whole_number(levels, "levels", 1) > 60:
        raise InputError(f"levels must be at most 60, not {levels}")
    if shape := sides(int(levels), _LONGEST_SIDE):
        return shape
    raise InputError(
        f"with levels={levels}, {users:,} users and {attributes:,} attributes need an initiator "
        f"of more than {_LONGEST_SIDE} rows or columns. Use more levels, or leave them out."
    )


def _calibrate(
    moments: Callable[[np.ndarray], np.ndarray],
    judge: Callable[[np.ndarray], FitReport],
    wanted: list[float],
    shape: tuple[int, int],
    symmetric: bool,
    seed: Seed,
) -> np.ndarray:
    """The initiator whose samples `judge` finds nearest, over the rounds."""
    goal = np.log1p(np.array(wanted, float))

    def initiator(x: np.ndarray) -> np.ndarray:
        X = x.reshape(shape)
        return (X + X.T) / 2 if symmetric else X

    def solve(start: np.ndarray, bias: np.ndarray) -> Any:
        def residuals(x: np.ndarray) -> np.ndarray:
            misses = np.log1p(moments(initiator(x))) + bias - goal
            misses[0] *= 4  # the size matters most
            return np.append(misses, _PULL * (x - start))

        return least_squares(residuals, start, bounds=(0, 1), ftol=1e-5, max_nfev=60)

    rng, bias = generator(seed), np.zeros(len(goal))
    slope = np.outer(*(np.linspace(1, 0.4, side) for side in shape)).ravel()
    starts = [slope * rng.uniform(0.5, 1, slope.size) for _ in range(_STARTS)]
    x = min((solve(start, bias) for start in starts), key=lambda found: found.cost).x
    tried = []
    for _ in range(_ROUNDS):
        X = initiator(x)
        verdict = judge(X)
        tried.append((verdict.error, X))
        bias = np.log1p(list(verdict.achieved.values())) - np.log1p(moments(X))
        x = solve(x, bias).x
    X = min(tried, key=lambda pair: pair[0])[1]
    # Heavy rows come first in both initiators, so users with many friends have many attributes.
    rows, columns = (np.argsort(-X.sum(axis=axis), kind="stable") for axis in (1, 0))
    return X[np.ix_(rows, rows if symmetric else columns)]
