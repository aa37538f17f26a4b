"""Distances and components."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csgraph

import graphkron as gk
from benchmarks.harness import DATA, Row, best_time, seconds


def _email() -> Iterator[Row]:
    matrix = gk.read(DATA / "ia-email-univ.mtx").with_self_loops().matrix
    # In the types that SciPy works in, so that it converts nothing on the clock.
    formed = gk.kron(matrix, matrix).to_scipy().astype(np.float64)
    formed.indices, formed.indptr = (x.astype(np.int32) for x in (formed.indices, formed.indptr))
    p = 123_456

    def levels() -> list[int]:
        return np.bincount(
            csgraph.dijkstra(formed, indices=p, unweighted=True).astype(int)
        ).tolist()

    def components() -> int:
        return csgraph.connected_components(formed, connection="strong")[0]

    jobs = [
        ("distance_histogram(p)", lambda C: list(C.distance_histogram(p).values()), levels),
        ("num_components()", gk.KronGraph.num_components, components),
    ]
    for name, job, peer_job in jobs:
        assert job(gk.kron(matrix, matrix)) == peer_job()
        fresh = [gk.kron(matrix, matrix) for _ in range(10)]
        ours = best_time(lambda job=job, fresh=fresh: job(fresh.pop()), 9)
        peer = best_time(peer_job, 2, warm_up=False)
        beside = f"`csgraph` on the formed product, {seconds(peer)}"
        yield Row(
            f"`{name}` of (email + I) ⊗ (email + I)",
            seconds(ours),
            beside,
            peer / ours,
            at_least=100,
        )
    matrix = gk.read(DATA / "CA-CondMat.txt").matrix
    diameter = best_time(lambda: gk.kron(matrix, matrix).diameter(), 1, warm_up=False)
    yield Row("`diameter()` of CondMat ⊗ CondMat", "", "", diameter, " s")


def run() -> Iterator[Row]:
    if DATA.is_dir():
        yield from _email()
    small, large = (
        best_time(lambda n=n: gk.kron(gk.path(n), gk.cycle(4)).component_sizes(), 5)
        for n in (10**5, 10**6)
    )
    job = "Components, with a path of 10⁶ vertices as a factor"
    yield Row(job, seconds(large), f"10⁵ vertices, {seconds(small)}", large / small, at_most=15)
