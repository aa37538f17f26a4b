"""This checkout beside the first release, which is unpacked from git. The two take turns."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import DATA, FIGURE_7, TRILLION, Row, seconds

RELEASE = "9a7e260"
ROOT = Path(__file__).resolve().parents[1]
_START = f"""
import collections, timeit, numpy as np, graphkron as gk
C = gk.power_law({TRILLION}, "center")
def real():
    return gk.kron(*(gk.read("{DATA}/" + x) for x in ("ia-email-univ.mtx", "jazz.graph")))
def drain(**options):
    for w in range(10):
        start = (2 * C.num_edges - size) * w // 9
        collections.deque(C.edges(window=(start, start + size), reuse=True, **options), 0)
"""
_SAMPLE = "p = C.sample_vertices(300_000)['vertex']"
# What each job is, its set-up, the statement that is timed, and the gain that is aimed at.
JOBS = [
    ("The stream, 10 windows", "size = 1 << 24", "drain()", 1),
    ("The scrambled stream, 10 windows", "size = 1 << 21", "drain(scramble=1)", None),
    ("300,000 look-ups of squares, past 64 bits", _SAMPLE, "C.vertex_squares()[p]", 5),
    (
        "The same, at 10³⁰ edges",
        f"C = gk.power_law({FIGURE_7}, 'leaf'); {_SAMPLE}",
        "C.vertex_squares()[p]",
        5,
    ),
    ("`distance(p, qs)`, 300,000 targets", _SAMPLE, "C.distance(12345, p)", 5),
    ("`summary()`, from fresh factors", "", f"gk.power_law({TRILLION}, 'center').summary()", 0.9),
]
REAL_JOBS = [
    *(
        (
            f"Checking the edges of email ⊗ jazz, `{x}`",
            f"C = real(); gk.write(C, 'g.{x}', overwrite=True)",
            f"assert gk.check(C, edges='g.{x}')",
            5,
        )
        for x in ("npy", "tsv")
    ),
    ("Forming it", "C = real()", "C.materialize()", 0.9),
    (
        "Writing it, `tsv`",
        f"C = real(); null = open({os.devnull!r}, 'wb')",
        "gk.write(C, null)",
        0.9,
    ),
    ("Reading it", "gk.write(real(), 'g.tsv', once=True, overwrite=True)", "gk.read('g.tsv')", 0.9),
]


def _time(source: Path, setup: str, statement: str, folder: str) -> float:
    """The least of the runs after the first, for about a second."""
    code = (
        f"{_START}\n{setup}\nrun = timeit.Timer({statement!r}, globals=globals()).timeit\n"
        "run(1); times = [run(1)]\nwhile sum(times) < 1: times.append(run(1))\nprint(min(times))"
    )
    variables = os.environ | {"PYTHONPATH": str(source)}
    line = [sys.executable, "-c", code]
    return float(subprocess.check_output(line, cwd=folder, env=variables))


def run() -> Iterator[Row]:
    archive = subprocess.run(
        ["git", "archive", RELEASE, "graphkron"], cwd=ROOT, capture_output=True
    )
    if archive.returncode:
        return
    cpu = Path("/proc/cpuinfo")
    for_scramble = 5 if cpu.exists() and "avx512dq" in cpu.read_text() else 1.5
    with tempfile.TemporaryDirectory() as old, tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(old, filter="data")
        for job, setup, statement, target in JOBS + REAL_JOBS * DATA.is_dir():
            turns = [_time(Path(source), setup, statement, folder) for source in (ROOT, old) * 3]
            ours, peer = min(turns[::2]), min(turns[1::2])
            beside = f"{RELEASE}, {seconds(peer)}"
            yield Row(job, seconds(ours), beside, peer / ours, at_least=target or for_scramble)
