"""Directed products from their factors, beside igraph and SciPy on the formed product."""

from collections.abc import Callable, Iterator
from typing import Any

import igraph
import numpy as np
from scipy.sparse import csgraph

import graphkron as gk
from benchmarks.harness import DATA, Row, best_time, seconds, timed


def ring(n: int) -> gk.DiGraph:
    return gk.DiGraph.from_edges(np.arange(n), np.arange(1, n + 1) % n)


def line(n: int) -> gk.DiGraph:
    return gk.DiGraph.from_edges(np.arange(n - 1), np.arange(1, n))


def _beside(
    job: str, factors: list[gk.Graph], ours: Callable[[Any], Any], peer: str,
    theirs: Callable[[], Any], target: float | None = None,
) -> Row:  # fmt: skip
    """Our side starts from fresh factors each time."""
    copies = [(type(A), A.matrix) for A in factors]
    own = best_time(lambda: ours(gk.kron([kind(A) for kind, A in copies])).to_numpy())
    other = best_time(theirs, 2, warm_up=False)
    return Row(job, seconds(own), f"{peer}, {seconds(other)}", other / own, at_least=target)


def _on_real_factors() -> Iterator[Row]:
    factors = [gk.read(DATA / "Wiki-Vote.txt", directed=True), gk.read(DATA / "karate.mtx")]
    S = gk.kron(factors).to_scipy().astype(float)
    G = igraph.Graph(S.shape[0], np.transpose(S.nonzero()), directed=True)
    for job, ours, peer, theirs in (
        ("PageRank", lambda C: C.pagerank(), "igraph", G.pagerank),
        ("distances", lambda C: C.distance(0), "igraph", lambda: G.distances(0)),
        ("weak components", lambda C: C.component(), "SciPy", _components(S, "weak")),
        ("strong components", lambda C: C.strong_component(), "SciPy", _components(S, "strong")),
    ):
        yield _beside(f"Wiki-Vote ⊗ karate: {job}", factors, ours, peer, theirs, 20)


def _components(S: Any, connection: str) -> Callable[[], Any]:
    return lambda: csgraph.connected_components(S, connection=connection)


def run() -> Iterator[Row]:
    if DATA.is_dir():
        yield from _on_real_factors()
    rings, lines = [ring(1009), ring(1013)], [line(300), line(300)]
    R, L = (gk.kron(factors).to_scipy().astype(float) for factors in (rings, lines))
    yield _beside(
        "Cycles of 1,009 and 1,013 vertices: distances", rings, lambda C: C.distance(0),
        "SciPy", lambda: csgraph.shortest_path(R, indices=0, unweighted=True),
    )  # fmt: skip
    yield _beside(
        "Two paths of 300 vertices: weak components", lines, lambda C: C.component(),
        "SciPy", _components(L, "weak"),
    )  # fmt: skip
    duration, _ = timed(gk.kron([line(2000)] * 3).num_components)
    yield Row("Three paths of 2,000: counting weak components", "", "", duration, " s")
