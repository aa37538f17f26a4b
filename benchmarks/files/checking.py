"""Checking a file, beside reading it into a graph."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import graphkron as gk
from benchmarks.counts import attachment_factors
from benchmarks.harness import Row, best_times, rate


def run() -> Iterator[Row]:
    C = gk.kron(*attachment_factors(320))
    n = 2 * C.num_edges
    with tempfile.TemporaryDirectory() as folder:
        for answer, truth in (("edges", ""), ("edge_squares", "squares")):
            path = Path(folder, f"{answer}.tsv")
            gk.write(C, path, truth=truth, progress=False)
            assert gk.check(C, **{answer: path})
            jobs = partial(gk.check, C, **{answer: path}), partial(gk.read, path)
            ours, peer = best_times(*jobs, repeats=5)
            job, beside = f"Checking `{answer}`, 10⁷ lines", f"`gk.read` of it, {rate(n, peer)}"
            yield Row(job, rate(n, ours), beside, peer / ours, at_least=0.5)
