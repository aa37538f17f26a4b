"""The paper's graph of 1.1 × 10¹² entries: rates on one thread, over evenly spaced parts."""

import tempfile
from collections import deque
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import graphkron as gk
from benchmarks.harness import TRILLION, Row, best_time, best_times, rate

PARTS = 100_000


def _windows() -> Iterator[Row]:
    C, size = gk.power_law(TRILLION, "center"), 1 << 25
    buffers, found = next(C.edges()), []

    def fill() -> None:
        for value in range(size // len(buffers[0])):
            for buffer in buffers:
                buffer.fill(value)

    def stream(start: int) -> None:
        deque(C.edges(window=(start, start + size), reuse=True), maxlen=0)

    for w in range(20):
        start = (2 * C.num_edges - size) * w // 19
        found.append(best_times(partial(stream, start), fill, repeats=7))
    found.sort(key=lambda pair: pair[1] / pair[0])
    for name, place, target in (("best", -1, None), ("median", 10, None), ("worst", 0, 0.2)):
        (ours, peer), job = found[place], f"Stream with centre loops, the {name} of 20 windows"
        beside = f"`ndarray.fill`, {rate(size, peer)}"
        yield Row(job, rate(size, ours), beside, peer / ours, at_least=target)


def run() -> Iterator[Row]:
    yield from _windows()
    C = gk.power_law(TRILLION)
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
