"""The stream and the writers. Files go to the null device, so that no disk is measured."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial, reduce
from multiprocessing import get_context
from typing import Any

import pyarrow as pa
import pyarrow.csv
from scipy import sparse

import graphkron as gk
from benchmarks.answers.counts import attachment_factors
from benchmarks.harness import Row, best_time, best_times, peak_memory, rate

STARS = [3, 4, 5, 9, 16, 25, 7]


@cache
def product(name: str) -> gk.KronGraph:
    return gk.power_law(STARS) if name == "7 stars" else gk.kron(*attachment_factors())


def stream(name: str, part: int = 0, parts: int = 1, times: int = 1, **options: Any) -> None:
    for _ in range(times):
        deque(product(name).edges(part, parts, reuse=True, **options), maxlen=0)


def fill(name: str, part: int = 0, parts: int = 1, times: int = 1) -> None:
    """Write as many bytes as `stream` does, and compute nothing."""
    C = product(name)
    buffers = next(C.edges())
    for value in range(times * 2 * C.num_edges // parts // len(buffers[0])):
        for buffer in buffers:
            buffer.fill(value)


def _each(job: Callable[..., None], name: str, parts: range) -> None:
    for part in parts:
        job(name, part, 16, 3)


def _rates(name: str) -> Iterator[Row]:
    C = product(name)
    n = 2 * C.num_edges
    factors = [A.to_scipy() for A in C.factors]
    peer = best_time(lambda: reduce(lambda A, B: sparse.kron(A, B, format="csr"), factors), 1)
    plain, bare, truth = best_times(
        lambda: stream(name), lambda: fill(name), lambda: stream(name, truth="squares")
    )
    beside = f"`scipy.sparse.kron`, {rate(n, peer)}"
    yield Row(f"Sorted stream, {name}", rate(n, plain), beside, peer / plain, at_least=15)
    yield Row("The same", "", f"`ndarray.fill` of its buffers, {rate(n, bare)}", bare / plain)
    job = "With squares at each edge"
    yield Row(job, rate(n, truth), "the plain stream", plain / truth, at_least=0.333)

    table = pa.table(next(C.edges(chunk_size=n)), names=["source", "target"])
    options = pyarrow.csv.WriteOptions(include_header=False, delimiter="\t")
    pyarrow.csv.write_csv(table[:100_000], os.devnull, options)
    with open(os.devnull, "wb") as null:
        peer = best_time(lambda: pyarrow.csv.write_csv(table, os.devnull, options), 1, False)
        ours = best_time(lambda: gk.write(C, null, threads=1, progress=False))
        both = best_time(lambda: gk.write(C, null, progress=False))
    beside = f"`pyarrow.csv.write_csv`, {rate(n, peer)}"
    yield Row("TSV, one thread", rate(n, ours), beside, peer / ours, at_least=4)
    yield Row("TSV, all threads", rate(n, both), "the same", peer / both)

    with ProcessPoolExecutor(2, get_context("spawn")) as pool:

        def in_parts(job: Callable[..., None], processes: int) -> None:
            """The same 16 windows, whether one process takes them all, or two take turns."""
            shares = [range(first, 16, processes) for first in range(processes)]
            for task in [pool.submit(_each, job, name, share) for share in shares]:
                task.result()

        jobs = [partial(in_parts, job, parts) for job in (stream, fill) for parts in (2, 1)]
        two, one, two_fills, one_fill = best_times(*jobs)
    beside = f"one, {rate(3 * n, one)}"
    yield Row("Two parts at once", rate(3 * n, two), beside, one / two, at_least=1.7)
    job, beside = "The machine: two `ndarray.fill` at once", f"one, {rate(3 * n, one_fill)}"
    yield Row(job, rate(3 * n, two_fills), beside, one_fill / two_fills)


def run() -> Iterator[Row]:
    yield from _rates("two attachment graphs")
    yield from _rates("7 stars")
    code = (
        "import os, graphkron as gk; "
        "from benchmarks.answers.counts import attachment_factors as f; "
        "gk.write(gk.kron(*f({})), open(os.devnull, 'wb'))"
    )
    small, large = (peak_memory(code.format(n)) for n in (1000, 3170))
    job = "Peak memory in writing 10⁹ entries"
    yield Row(
        job, f"{large >> 20} MiB", f"10⁸ entries, {small >> 20} MiB", large / small, at_most=1.1
    )
