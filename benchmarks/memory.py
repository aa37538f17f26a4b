"""Each job's peak memory beside its estimate, by which a job that is too large is refused."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

import graphkron as gk
from benchmarks.harness import TRILLION, Row
from graphkron.support import compiled, memory

ROOT = Path(__file__).resolve().parents[1]


def _irregular(n: int) -> gk.KronGraph:
    """The square of a factor that has n vertices, many triangles, and few twins."""
    factor = nx.powerlaw_cluster_graph(n, 4, 0.5, seed=0)
    return gk.kron(factor, factor)


def _long(n: int) -> gk.KronGraph:
    return gk.kron(gk.path(n), gk.complete(3))


def _two_paths(n: int) -> gk.KronGraph:
    return gk.kron(gk.path(n), gk.path(n))


def _weighted_paths(n: int) -> gk.KronGraph:
    return gk.kron(*[gk.path(n)] * 3).with_weights(seed=0)


def _looped(n: int) -> gk.KronGraph:
    """A product that drops a loop, so that PageRank and labels run on the classes of twins."""
    factor = nx.powerlaw_cluster_graph(n, 4, 0.5, seed=0)
    factor.add_edge(0, 0)
    return gk.kron(factor, factor)


def _stars(_: int) -> gk.KronGraph:
    return gk.power_law(TRILLION, "center")


def _distinct_values(n: int) -> gk.KronVector:
    counting, ones = np.arange(n), np.ones(n, int)
    return gk.KronVector([n * counting, ones]) + gk.KronVector([ones, counting])


# For each job: its input of size n, the job itself, and n for the warm-up and for the measurement.
JOBS: dict[str, tuple[Any, Any, int, int]] = {
    "PageRank, 5,000 iterations": (_long, lambda C, n: C.pagerank(1, n * 5 // 4), 40, 4000),
    "PageRank, converged": (_long, lambda C, _: C.pagerank(0.99), 40, 4000),
    "PageRank on twins": (_looped, lambda C, _: C.pagerank(0.85, 5), 30, 1500),
    "Weighted distances": (_weighted_paths, lambda C, _: C.weighted_distance(0), 30, 1500),
    "Dependencies": (_two_paths, lambda C, _: C.dependencies([0]), 30, 1600),
    "Core numbers": (_irregular, lambda C, _: C.core_numbers(), 30, 450),
    "Truss numbers": (_irregular, lambda C, _: C.truss_numbers(), 30, 220),
    "Label propagation": (_looped, lambda C, _: C.label_propagation(2), 30, 280),
    "`materialize`": (_irregular, lambda C, _: C.materialize(), 30, 600),
    "Forming triangles": (_irregular, lambda C, _: C.edge_triangles().materialize(), 30, 400),
    "`to_scipy`": (_irregular, lambda C, _: C.to_scipy(), 30, 450),
    "`to_numpy`, degrees": (_two_paths, lambda C, _: C.degrees().to_numpy(), 30, 4000),
    "`to_numpy`, scaled distances": (
        _two_paths, lambda C, _: (2 * C.distance(0) + 1).to_numpy(), 30, 3000,
    ),
    "`to_numpy`, fractions": (_two_paths, lambda C, _: (C.degrees() / 7).to_numpy(), 30, 1300),
    "A sample of vertices": (_stars, lambda C, n: C.sample_vertices(n), 100, 1_000_000),
    "A sample of edges": (_stars, lambda C, n: C.sample_edges(n), 100, 600_000),
    "A histogram": (_distinct_values, lambda v, _: v.histogram(), 30, 1200),
}  # fmt: skip


def _status(field: str) -> int:
    words = Path("/proc/self/status").read_text().split()
    return 1024 * int(words[words.index(field + ":") + 1])


def _record_estimates() -> list[float]:
    """A list that from now on gets each size that `require_memory` is asked about."""
    estimates: list[float] = []
    require_memory = memory.require_memory

    def recording(nbytes: float, *arguments: Any, **options: Any) -> None:
        estimates.append(nbytes)
        require_memory(nbytes, *arguments, **options)

    for module in list(sys.modules.values()):
        if getattr(module, "__dict__", {}).get("require_memory") is require_memory:
            vars(module)["require_memory"] = recording
    return estimates


def measure(name: str) -> tuple[int, int]:
    """How far the job raises this interpreter's peak (Linux), and its largest estimate."""
    make, job, small, large = JOBS[name]
    compiled.PATIENCE = 0  # so that Numba, whose memory is the same for any job, loads beforehand
    job(make(small), small)
    subject = make(large)
    estimates, before = _record_estimates(), _status("VmRSS")
    job(subject, large)
    return _status("VmHWM") - before, int(max(estimates))


def run(names: Any = JOBS) -> Iterator[Row]:
    for name in names:
        code = f"from benchmarks.memory import measure; print(*measure({name!r}))"
        output = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT)
        growth, estimate = map(int, output.split())
        beside = f"estimate, {memory.format_bytes(estimate)}"
        yield Row(name, memory.format_bytes(growth), beside, growth / estimate, at_most=1)
