"""A lazy matrix times a dense vector, beside GraphBLAS on the formed matrix."""

from collections.abc import Iterator
from functools import partial

import graphblas as gb
import numpy as np
from graphblas import semiring

import graphkron as gk
from benchmarks.answers.counts import attachment_factors
from benchmarks.harness import TRILLION, Row, best_times, seconds


def run() -> Iterator[Row]:
    C, stars = gk.kron(attachment_factors(500)), gk.power_law(TRILLION[:6], "center")
    for job, L, op in (
        ("`mxv`, two attachment graphs", C.adjacency, None),
        ("The same, over min-plus", C.adjacency, semiring.min_plus),
        ("Six stars with centre loops, over min-plus", stars.adjacency, semiring.min_plus),
        ("Their triangles, over min-plus: by blocks", stars.edge_triangles(), semiring.min_plus),
    ):
        x, F = gb.Vector.from_dense(np.random.default_rng(0).random(L.ncols)), L.materialize()
        formed = lambda F=F, x=x, op=op: F.mxv(x, op or semiring.plus_times).new()  # noqa: E731
        assert L.mxv(x, op).isclose(formed())
        ours, peer = best_times(partial(L.mxv, x, op), formed, repeats=3)
        yield Row(job, seconds(ours), f"the formed matrix, {seconds(peer)}", peer / ours)
