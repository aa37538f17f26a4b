"""Other things that a program may have computed in the place of a quantity."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import numpy as np

from graphkron.algebra import KronMatrix
from graphkron.algebra.factors.exact import Array
from graphkron.algebra.factors.factor import Factor
from graphkron.catalogue import DAMPING, LABEL_ITERATIONS
from graphkron.checking.cause import Cause, CauseKind
from graphkron.checking.causes import evidence
from graphkron.graph.methods.ground_truth import GroundTruth
from graphkron.graph.methods.structure import product_of
from graphkron.truth.counts import squares, triangles
from graphkron.truth.paths import labels
from graphkron.truth.spectral import pagerank
from graphkron.truth.structure.factor_graph import FactorGraph
from graphkron.truth.structure.product import Product

LOOPS = "self loops are counted; the product's own loops must be dropped"
EARLY_STOP = "it stopped before it had converged; let it iterate longer, or loosen our tolerance"
_WEIGHTS_IGNORED = "the weights are ignored: each edge counts as one step"
_FORMULAS: dict[str, Callable[[KronMatrix], Any]] = {
    "degrees": KronMatrix.reduce_rowwise,
    "out_degrees": KronMatrix.reduce_rowwise,
    "in_degrees": KronMatrix.reduce_columnwise,
    "vertex_wedges": lambda K: triangles.vertex_wedges(K.reduce_rowwise()),
    "vertex_triangles": triangles.vertex_triangles,
    "vertex_squares": squares.vertex_squares,
    "edge_triangles": triangles.edge_triangles,
    "edge_squares": squares.edge_squares,
}
_MOST_ITERATIONS = 256  # of a PageRank that stopped early
_MOST_DAMPING = 0.99
_DAMPING_DIGITS = 2  # people choose round dampings, and chance does not
_NEWTON_STEPS = 6
_MOST_LOST_RANK = 0.01  # through rounding
Variants = Iterator[tuple[str, Callable[[], Array]]]


def of_total(truth: GroundTruth, got: Any) -> Iterator[Cause]:
    """The causes that fit a wrong total."""
    name, is_enough = truth.row.name, evidence.has_enough_integers([truth.values], [got])
    if got in _totals_with_loops(product_of(truth.graph), name):
        yield Cause(CauseKind.OTHER_QUANTITY, LOOPS, is_enough)
    if name == "weighted_diameter" and got == truth.of("diameter").values:
        yield Cause(CauseKind.OTHER_QUANTITY, _WEIGHTS_IGNORED, is_enough)
    if name == "triangles" and got == truth.of("wedges").values:
        sentence = "it is the number of wedges: the edge that closes a triangle is not looked for"
        yield Cause(CauseKind.OTHER_QUANTITY, sentence, is_enough)


def _totals_with_loops(P: Product, name: str) -> list[Any]:
    if not P.dropped_loops:
        return []
    if name == "num_edges" and P.is_directed:
        return [P.looped.sum()]
    if name == "num_edges":
        return [P.num_edges + P.dropped_loops, P.looped.sum() // 2, P.looped.sum()]
    shares = {"wedges": 1, "triangles": 3, "squares": 4}
    return [_FORMULAS[f"vertex_{name}"](P.looped).sum() // shares[name]] if name in shares else []


def variants(truth: GroundTruth, ids: list[Array], got: Array) -> Variants:
    """Each cause, and the values that it would give at these ids."""
    P, name = product_of(truth.graph), truth.row.name

    def at(x: Any) -> Array:
        return x[tuple(ids) if len(ids) > 1 else ids[0]]

    if name in _FORMULAS and P.dropped_loops:
        yield LOOPS, lambda: at(_FORMULAS[name](P.looped)) // 1
        if name == "degrees":  # some count a loop once, and some at both its ends
            yield LOOPS, lambda: at(P.looped.reduce_rowwise() + P.looped.diag())
    if name == "distances":
        yield (
            "every distance is one too great: the levels count from 1",
            lambda: (x := truth.at(*ids)) + (x >= 0),
        )
    if name == "weighted_distances":
        yield (
            "the weights are ignored: these are the steps",
            partial(truth.of("distances").at, *ids),
        )
    if truth.row.passes_weighted:
        yield _WEIGHTS_IGNORED, partial(truth.of(truth.row.unweighted_name).at, *ids)
    if name == "truss_numbers":
        cause = (
            "every value is 2 less: it counts the triangles on an edge, where a k-truss has k − 2"
        )
        yield cause, lambda: np.maximum(truth.at(*ids) - 2, 0)
    if "iterations" in truth.row.parameters:
        yield from _other_iterations(truth, ids, got)
    if name == "label_propagation":
        yield (
            "ties are broken upwards, and the least label should win",
            partial(_ties_upwards, truth, ids[0]),
        )
    if name == "pagerank":
        yield from _pageranks(truth, ids[0], got)
    if name == "dependencies":
        yield from _own_dependency(truth, ids[0], got)


def _other_iterations(truth: GroundTruth, ids: list[Array], got: Array) -> Variants:
    is_pagerank = truth.row.name == "pagerank"

    @cache
    def after(iterations: int | None) -> Array:
        return truth.of(truth.row.name, iterations=iterations).at(*ids)

    asked = truth.parameters.get("iterations", None if is_pagerank else LABEL_ITERATIONS)
    if asked is not None:
        yield "it ran one iteration more", partial(after, asked + 1)
        yield "it ran one iteration less", partial(after, asked - 1)
        if is_pagerank:
            yield "it ran until it converged", partial(after, None)
        return

    def error(ranks: Array) -> float:
        return float(np.abs(ranks - after(None)).sum())

    # The error shrinks with each iteration, so its size tells about where the program stopped.
    def is_as_near(t: int) -> bool:
        return error(after(t)) <= error(got)

    steps, enough = range(_MOST_ITERATIONS), 1
    while enough < _MOST_ITERATIONS and not is_as_near(enough):  # short runs cost the least
        enough *= 2
    nearest = bisect_left(steps, True, enough // 2, enough, key=is_as_near)
    for t in steps[max(nearest - 2, 1) : nearest + 2]:
        yield EARLY_STOP, partial(after, t)


def _ties_upwards(truth: GroundTruth, p: Array) -> Array:
    """The greatest label is the least when the vertices are numbered backwards."""
    P = product_of(truth.graph)
    turned = [
        Factor.ones(E.shape[0] - 1 - E.rows, E.shape[0] - 1 - E.cols, E.shape)
        for E in P.each("pattern")
    ]
    factors = zip(turned, P.each("is_directed"), strict=True)
    backwards = Product([FactorGraph(E, is_directed=is_directed) for E, is_directed in factors])
    found = labels.labels(backwards, truth.parameters.get("iterations", LABEL_ITERATIONS))
    return P.size - 1 - found[P.size - 1 - p]


def lost_rank(P: Product) -> str:
    kind = "dangling" if P.is_directed else "isolated"
    return f"the rank of {kind} vertices is lost, as in GAP, and should be shared among all"


def _pageranks(truth: GroundTruth, p: Array, got: Array) -> Variants:
    P, steps = product_of(truth.graph), truth.parameters.get("iterations")
    damping = float(truth.parameters.get("damping", DAMPING))
    yield lost_rank(P), lambda: pagerank.pagerank(P, damping, steps, keeps_all=False)[p]

    if len(p) == P.size and abs(got.sum() - 1) > _MOST_LOST_RANK:
        return  # the ranks sum to 1 under any damping

    def ranks(alpha: float) -> Array:
        return truth.of("pagerank", damping=alpha).at(p)

    # A damping of 0 gives every vertex the same rank, as many other bugs do.
    if (fitted := _fitted_damping(ranks, damping, got)) not in (0, damping):
        yield f"the damping is {fitted:g}, not {damping:g}", partial(ranks, fitted)


def _fitted_damping(ranks: Callable[[float], Array], damping: float, got: Array) -> float:
    """The round damping whose ranks are nearest, by the Gauss–Newton method on relative errors."""
    previous, previous_ranks = damping, ranks(damping)
    current = abs(damping - 0.05)
    for _ in range(_NEWTON_STEPS):
        current_ranks = ranks(current)
        if current == previous or not current_ranks.all():
            break
        slope = (current_ranks - previous_ranks) / current_ranks / (current - previous)
        if not slope.any():
            break
        step = float(slope @ (got / current_ranks - 1) / (slope @ slope))
        previous, previous_ranks = current, current_ranks
        current = round(min(max(current + step, 0), _MOST_DAMPING), _DAMPING_DIGITS + 1)
    return round(current, _DAMPING_DIGITS)


def _own_dependency(truth: GroundTruth, p: Array, got: Array) -> Variants:
    C: Any = truth.graph
    x = truth.at(p).copy()
    for source in truth.parameters["sources"]:
        x[p == source] += sum(C.distance_histogram(source).values()) - 1
    cause = "a source's own dependency is counted, as in GAP; ends are excluded"
    yield cause, lambda: x
    if x.any() and (x != truth.at(p)).any():
        yield f"{cause}, and nothing is scaled", lambda: x * (got.max() / x.max())
