"""PageRank, weighted distances and dependencies, beside igraph on the formed product."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import graphkron as gk
from benchmarks.answers.peers import as_igraph
from benchmarks.harness import DATA, TRILLION, Row, best_time, seconds, timed

SOURCE = 12_345
KERNELS: dict[str, Callable[[gk.KronGraph, Any], Any]] = {
    "PageRank": lambda C, p: C.pagerank()[p],
    "weighted distances": lambda C, p: C.with_weights().weighted_distance(SOURCE, p),
    "one source's dependencies": lambda C, p: C.dependencies([SOURCE])[p],
    "labels after 10 rounds": lambda C, p: C.label_propagation()[p],
}


def _beside_igraph(title: str, matrices: list[Any], at_least: float | None) -> Iterator[Row]:
    C = gk.kron(matrices)
    G, every = as_igraph(C.with_weights()), np.arange(C.num_vertices)
    jobs = {
        "PageRank": (lambda C: C.pagerank().to_numpy(), G.pagerank),
        "weighted distances": (
            partial(KERNELS["weighted distances"], p=every),
            lambda: G.distances(SOURCE, weights="weight")[0],
        ),
        "one source's dependencies": (
            lambda C: C.dependencies([SOURCE]).to_numpy(),
            lambda: 2 * np.array(G.betweenness(sources=[SOURCE])),
        ),
    }
    for name, (job, peer_job) in jobs.items():
        peer, expected = timed(peer_job)
        assert np.allclose(job(C), expected, 1e-6, 0)
        ours = best_time(lambda job=job: job(gk.kron(matrices)), 5)
        beside = f"igraph, {seconds(peer)}"
        yield Row(f"{title}: {name}", seconds(ours), beside, peer / ours, at_least=at_least)


def _look_ups(title: str, C: gk.KronGraph) -> Iterator[Row]:
    p, W = C.sample_vertices(10**6, truth=())["vertex"], C.with_weights()
    for name, look_up in KERNELS.items():
        if name == "weighted distances":
            look_up = lambda _, p: W.weighted_distance(SOURCE, p)  # noqa: E731
        first = timed(partial(look_up, C, p[:1]))[0]
        each = best_time(partial(look_up, C, p), 2, warm_up=False)
        yield Row(
            f"{title}: look-ups of {name}",
            "",
            f"after {seconds(first)} on the factors",
            1 / each,
            " M/s",
        )


def run() -> Iterator[Row]:
    if DATA.is_dir():
        graphs = [gk.read(DATA / name) for name in ("ia-email-univ.mtx", "jazz.graph")]
        yield from _beside_igraph("email ⊗ jazz", [G.matrix for G in graphs], 20)
        looped = [G.with_self_loops().matrix for G in graphs]
        yield from _beside_igraph("With every loop", looped, None)
    yield from _look_ups("The trillion-edge graph", gk.power_law(TRILLION, "center"))
    yield from _look_ups("`social:36`", gk.benchmark_graph("social", 36))
