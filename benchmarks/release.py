"""This checkout beside an earlier release, which is unpacked from git. The two take turns."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.harness import DATA, FIGURE_7, TRILLION, Row, seconds

RELEASE = "67b7803"
ROOT = Path(__file__).resolve().parents[1]
_START = f"""
import collections, timeit, numpy as np, graphblas as gb, graphkron as gk
C = gk.power_law({TRILLION}, "center")
def real():
    return gk.kron(*(gk.read("{DATA}/" + x) for x in ("ia-email-univ.mtx", "jazz.graph")))
def drain(**options):
    for w in range(10):
        start = (2 * C.num_edges - size) * w // 9
        collections.deque(C.edges(window=(start, start + size), reuse=True, **options), 0)
"""
_SAMPLE = "p = C.sample_vertices(300_000)['vertex']"
_HUGE_SAMPLE = f"C = gk.power_law({FIGURE_7}, 'leaf'); {_SAMPLE}"
# What each job is, its set-up, and the statement that is timed. These are to be no slower.
JOBS = [
    ("The stream, 10 windows", "size = 1 << 24", "drain()"),
    ("The scrambled stream, 10 windows", "size = 1 << 21", "drain(scramble=1)"),
    ("300,000 look-ups of squares, past 64 bits", _SAMPLE, "C.vertex_squares()[p]"),
    ("The same, at 10³⁰ edges", _HUGE_SAMPLE, "C.vertex_squares()[p]"),
    ("`distance(p, qs)` at 10³⁰ edges, 300,000 targets", _HUGE_SAMPLE, "C.distance(12345, p)"),
    ("`summary()`, from fresh factors", "", f"gk.power_law({TRILLION}, 'center').summary()"),
]
REAL_JOBS = [
    *(
        (
            f"Checking the edges of email ⊗ jazz, `{x}`",
            f"C = real(); gk.write(C, 'g.{x}', overwrite=True)",
            f"assert gk.check(C, edges='g.{x}')",
        )
        for x in ("npy", "tsv")
    ),
    ("Forming it", "C = real()", "C.materialize()"),
    (
        "Writing it, `tsv`",
        f"C = real(); null = open({os.devnull!r}, 'wb')",
        "gk.write(C, null)",
    ),
    ("Reading it", "gk.write(real(), 'g.tsv', once=True, overwrite=True)", "gk.read('g.tsv')"),
]
NO_SLOWER = 0.9
# These are timed once, so the set-up also runs their compiled loops. Each has the gain aimed at.
SLOW_JOBS = [
    (
        "Building `social:36`",
        "gk.benchmark_graph('social', 12)",
        "gk.benchmark_graph('social', 36)",
        5,
    ),
    (
        "`mxv` of six stars' triangles over min-plus, by blocks",
        f"L = gk.power_law({TRILLION[:6]}, 'center').edge_triangles()\n"
        "x = gb.Vector.from_dense(np.random.default_rng(0).random(L.ncols))\n"
        "L.mxv(gb.Vector.from_coo([0, 1], 1.0, size=x.size), gb.semiring.min_plus)",
        "L.mxv(x, gb.semiring.min_plus)",
        4,
    ),
]
SLOW_REAL_JOBS = [
    (
        "Wings of karate ⊗ jazz",
        f"K, J = (gk.read('{DATA}/' + x) for x in ('karate.mtx', 'jazz.graph'))\n"
        "gk.kron(K, K).wing_numbers()",
        "assert gk.kron(K, J).wing_numbers().sum() == 5_041_661_878",
        10,
    ),
]
_TURNS = 3
_TURN = 0.3  # seconds
# A process that runs what it is sent, and answers with the least time of some runs.
_WORKER = f"""{_START}
import contextlib, importlib, json, sys
with contextlib.suppress(ImportError):
    importlib.import_module("graphkron.support.compiled").PATIENCE = 0
for line in sys.stdin:
    statement, duration = json.loads(line)
    if duration is None:
        exec(statement)
        print(0, flush=True)
        continue
    times = []
    while not times or sum(times) < duration:
        times.append(timeit.timeit(statement, globals=globals(), number=1))
    print(min(times), flush=True)
"""


@contextmanager
def unpacked_release() -> Iterator[Path | None]:
    """A folder with the release's package, or None outside a checkout that has its commit."""
    line = ["git", "archive", RELEASE, "graphkron"]
    archive = subprocess.run(line, cwd=ROOT, capture_output=True)
    if archive.returncode:
        yield None
        return
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        yield Path(folder)


@contextmanager
def _worker(source: Path) -> Iterator[Callable[[str, float | None], float]]:
    """A function that times a statement for so many seconds, or with None runs it as a set-up."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    line, variables = [sys.executable, "-c", _WORKER], os.environ | {"PYTHONPATH": str(source)}
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(line, cwd=folder, env=variables, **pipes) as process,
    ):

        def send(statement: str, duration: float | None) -> float:
            print(json.dumps([statement, duration]), file=process.stdin, flush=True)
            return float(process.stdout.readline())

        yield send


def _row(job: str, ours: float, theirs: float, target: float) -> Row:
    return Row(job, seconds(ours), f"{RELEASE}, {seconds(theirs)}", theirs / ours, at_least=target)


def run() -> Iterator[Row]:
    with unpacked_release() as old:
        if not old:
            return
        with _worker(ROOT) as ours, _worker(old) as theirs:
            for job, setup, statement in JOBS + (REAL_JOBS if DATA.is_dir() else []):
                for send in (ours, theirs):
                    send(f"{setup}\n{statement}", None)
                turns = [send(statement, _TURN) for send in (ours, theirs) * _TURNS]
                yield _row(job, min(turns[::2]), min(turns[1::2]), NO_SLOWER)
            slow_jobs = SLOW_JOBS + (SLOW_REAL_JOBS if DATA.is_dir() else [])
            for job, setup, statement, target in slow_jobs:
                for send in (ours, theirs):
                    send(setup, None)
                best = min(ours(statement, 0) for _ in range(2))
                yield _row(job, best, theirs(statement, 0), target)
