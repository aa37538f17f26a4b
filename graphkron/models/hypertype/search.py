"""Where `HyperType.fit` searches.

The vertices grow as a power of the counts that the keys set, so a search over keys and counts is
badly conditioned. Here the space bar is solved for from the expected number of vertices. That
leaves two coordinates: the logarithm of the words typed for each vertex, which steers the edges
for each vertex, and the share of the words that are in pairs, which steers the clustering.
"""

import math
from collections.abc import Callable
from statistics import fmean
from typing import Any

import numpy as np
from scipy.optimize import brentq

from graphkron.errors import InputError
from graphkron.graph import Graph, KronGraph
from graphkron.models.fitting import FitReport, fit_model
from graphkron.models.hypertype.laws import expected_distinct
from graphkron.models.measures import measure
from graphkron.models.sampler import substream
from graphkron.support.arguments import whole_number
from graphkron.support.progress import progress_bar

# Few letters reach a given density in few words, and unequal ones grow without oscillation.
_LETTERS = np.array([0.6, 0.4])
_SPACE_BAR = (0.01, 0.95)
_MOST_WORDS_PER_EDGE = 50
_STEPS, _REPORT_SAMPLES = 4, 5
_NEAR, _NEIGHBOURHOOD = 0.03, np.array([0.05, 0.015])


def fit_mixture(
    build: Callable[[list[float], int, int], Any],
    graph: Graph | KronGraph,
    seed: int,
    evaluations: int,
    progress: bool | None,
) -> Any:
    """The `build(keys, triples, pairs)` nearest to `graph`, with a `fit_report`."""
    seed, evaluations = whole_number(seed, "seed"), whole_number(evaluations, "evaluations", 1)
    target = _measures(graph)
    vertices, edges = target["vertices"], target["edges"]
    if edges == 0:
        raise InputError("the graph has no edges, which leaves nothing to fit")

    def model_at(point: np.ndarray) -> Any:
        words, share = vertices * math.exp(point[0]), float(point[1])
        q = round(_space_bar(round(words), vertices), 6)
        keys = [*(_LETTERS * (1 - q)).round(7).tolist(), q]
        return build(keys, round(words * (1 - share) / 3), round(words * share / 2))

    low = np.array([0.1, 0])
    high = np.array([math.log(max(2, _MOST_WORDS_PER_EDGE * edges / vertices)), 1])
    shape = _shape(target)
    point = np.clip(_guess(shape), low, high)
    with progress_bar(_STEPS, "aiming", "samples", progress) as bar:
        for step in range(_STEPS):
            found = _shape(_measures(model_at(point).sample(substream(seed, 0, step))))
            point = np.clip(point + _guess(shape) - _guess(found), low, high)
            bar.update()
    if FitReport(shape, found).error < _NEAR:
        low, high = np.clip([point - _NEIGHBOURHOOD, point + _NEIGHBOURHOOD], low, high)

    model = fit_model(
        model_at, shape, list(zip(low, high, strict=True)), starts=[point.tolist()], seed=seed,
        evaluations=evaluations, samples=2, measure=lambda G: _shape(_measures(G)),
        progress=progress,
    )  # fmt: skip
    unseen = [_measures(model.sample(substream(seed, 1, n))) for n in range(_REPORT_SAMPLES)]
    model.fit_report = FitReport(target, {name: fmean(x[name] for x in unseen) for name in target})
    return model


def _measures(graph: Graph | KronGraph) -> dict[str, float]:
    measured = measure(graph)
    return {name: measured[name] for name in ("vertices", "edges", "mean_clustering")}


def _shape(measures: dict[str, float]) -> dict[str, float]:
    """A sample's edges rise and fall with its vertices, so their ratio is the less noisy guide."""
    return {
        "density": measures["edges"] / max(1, measures["vertices"]),
        "clustering": measures["mean_clustering"],
    }


def _guess(shape: dict[str, float]) -> np.ndarray:
    """Roughly the point that gives `shape`, from straight lines through samples.

    It only has to be near enough for the steps that correct it to converge.
    """
    share = (0.88 - shape["clustering"]) / 0.63
    triples_alone = shape["density"] / (1 - 0.39 * min(1, share))
    return np.array([(triples_alone - 1.66) / 0.82, share])


def _space_bar(words: int, vertices: float) -> float:
    """The q at which so many independent words are expected to make so many vertices.

    At the default α and β, the words that are rare enough to matter are all but independent.
    """

    def surplus(q: float) -> float:
        return math.log(expected_distinct(_LETTERS * (1 - q), q, words) / vertices)

    low, high = _SPACE_BAR
    if surplus(low) <= 0:
        return low
    return high if surplus(high) >= 0 else float(brentq(surplus, low, high, xtol=1e-7))
