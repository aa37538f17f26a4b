"""Timing, peak memory, and the rows that each benchmark reports."""

import gc
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
TRILLION = [3, 4, 5, 9, 16, 25, 81, 256]
FIGURE_7 = [3, 4, 5, 7, 11, 9, 16, 25, 49, 81, 121, 256, 625, 2401, 14641]


@dataclass
class Row:
    """One measurement. `figure` is what the target is about, most often a ratio."""

    job: str
    ours: str
    peer: str
    figure: float
    unit: str = "×"
    at_least: float | None = None
    at_most: float | None = None

    def __str__(self) -> str:
        target, met = "", True
        if self.at_least is not None:
            target, met = f"≥ {self.at_least:g}{self.unit}", self.figure >= self.at_least
        if self.at_most is not None:
            target, met = f"≤ {self.at_most:g}{self.unit}", self.figure <= self.at_most
        figure = f"{self.figure:,.0f}" if self.figure >= 100 else f"{self.figure:.3g}"
        cells = (self.job, self.ours, self.peer, figure + self.unit, target)
        return f"| {' | '.join(cells)}{'' if met else ', **missed**'} |"


def best_time(job: Callable[[], object], repeats: int = 3, warm_up: bool = True) -> float:
    """The least wall-clock seconds of `repeats` runs, after one that is not timed."""
    if warm_up:
        job()
    times = []
    for _ in range(repeats):
        gc.collect()
        start = time.perf_counter()
        result = job()
        times.append(time.perf_counter() - start)
        del result
    return min(times)


def timed(job: Callable[[], Any]) -> tuple[float, Any]:
    """The seconds and the result of one run, for a job that is too slow to repeat."""
    start = time.perf_counter()
    result = job()
    return time.perf_counter() - start, result


def best_times(*jobs: Callable[[], object], repeats: int = 15) -> list[float]:
    """`best_time` of each job, taken in turns, so that slow spells fall on all alike."""
    rounds = [[best_time(job, 1, warm_up=not r) for job in jobs] for r in range(repeats)]
    return list(map(min, zip(*rounds, strict=True)))


def peak_memory(code: str) -> int:
    """The peak resident bytes of a fresh interpreter that runs `code` (Linux)."""
    report = "\nprint(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    done = subprocess.run(
        [sys.executable, "-c", code + report], check=True, capture_output=True, text=True
    )
    return int(done.stdout.split()[-1]) * 1024


def seconds(duration: float) -> str:
    return f"{duration:.3g} s" if duration >= 1 else f"{duration * 1000:.3g} ms"


def rate(count: int, duration: float) -> str:
    millions = count / duration / 1e6
    return f"{millions:,.0f} M/s" if millions >= 100 else f"{millions:.3g} M/s"
