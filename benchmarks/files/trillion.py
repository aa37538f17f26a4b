"""The paper's graph of 1.1 × 10¹² entries: rates on one thread, over evenly spaced parts."""

import tempfile
from collections import deque
from collections.abc import Iterator
from pathlib import Path

import graphkron as gk
from benchmarks.harness import Row, best_time, rate

STARS = [3, 4, 5, 9, 16, 25, 81, 256]
PARTS = 100_000


def run() -> Iterator[Row]:
    C = gk.power_law(STARS)
    entries = 2 * C.num_edges

    def row(job: str, parts: range, duration: float, beside: str = "") -> Row:
        done = entries * len(parts) // PARTS
        hours = duration * entries / done / 3600
        return Row(f"{job}, {len(parts)} parts", rate(done, duration), beside, hours, " core-hours")

    def stream() -> None:
        for part in many:
            deque(C.edges(part, PARTS, reuse=True), maxlen=0)

    many, few = range(250, PARTS, 500), range(5000, PARTS, 10_000)
    yield row("Stream", many, best_time(stream))

    for format in ("npy", "tsv"):
        duration = size = 0
        for part in few:
            with tempfile.TemporaryDirectory() as folder:
                options = {"part": part, "parts": PARTS, "threads": 1, "progress": False}
                duration += best_time(
                    lambda: gk.write(C, folder, format, **options),  # noqa: B023
                    repeats=1,
                    warm_up=False,
                )
                size += sum(path.stat().st_size for path in Path(folder).glob("part-*"))
        beside = f"{size * PARTS / len(few) / 1e12:.1f} TB in all"
        yield row(f"`{format}` on disk, with checksums", few, duration, beside)
