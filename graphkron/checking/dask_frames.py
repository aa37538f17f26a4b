"""Checking a Dask frame or series where it lies: a task for each partition, and no files.

The notes of each partition's rows stay on the workers, sorted, and the task for a range of the
vertices or edges fetches only its own.
"""

import pickle
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib.util import find_spec
from itertools import accumulate, chain, islice
from typing import Any

import numpy as np

from graphkron.algebra.factors.exact import Array
from graphkron.catalogue import VERTICES
from graphkron.checking.forms.answer import counts_from_zero
from graphkron.checking.forms.batches import ReadOptions
from graphkron.checking.forms.cells import library
from graphkron.checking.forms.frames import FramePartition
from graphkron.checking.judging import coverage, verdict
from graphkron.checking.judging.comparer import Comparer
from graphkron.checking.judging.findings import Findings
from graphkron.support.extras import import_extra
from graphkron.support.tasks import SharedTask, run_shared


def client_of(x: Any, reading: ReadOptions, client: Any) -> Any:
    """The client on whose workers this answer is checked, if it is a Dask frame of rows."""
    if library(x) != "dask" or not hasattr(x, "index") or _may_be_a_grid(x, reading):
        return None
    if client is not None or "distributed" not in sys.modules:
        return client
    try:
        client = sys.modules["distributed"].default_client()
    except ValueError:  # there is no cluster, so the frame lies here
        return None
    # A lambda travels as code, so a worker can answer that it does not have this package.
    has_graphkron = client.run(lambda: find_spec("graphkron") is not None)
    return client if all(has_graphkron.values()) else None


def _may_be_a_grid(frame: Any, reading: ReadOptions) -> bool:
    """Whether it may be a matrix, or have a column for each row. Those must be read whole."""
    if reading.form is not None:
        return reading.form not in ("rows", "in-order")
    names = list(map(str, frame.columns)) if frame.ndim == 2 else []
    is_wide = len(names) > reading.row_width or len(names) == reading.product.size
    is_numbered = all(name.isdecimal() for name in names)
    return is_wide and is_numbered and reading.value_column is None and not reading.row.is_many


class OnDaskFrame:
    def __init__(self, comparer: Comparer, client: Any) -> None:
        self.client, self.comparer = client, comparer
        self._delayed = import_extra("dask", "dask").delayed
        self._notes: list[tuple[Any, int, int]] = []  # a future, with its first and last item
        self._futures: list[Any] = []

    def _shared(self, task: Callable[..., Any], shared: Any) -> Any:
        return self._delayed(SharedTask)(pickle.dumps((task, shared)))

    def _gathered(self, tasks: Sequence[Any], advance: Any) -> list[Findings]:
        """Run tasks that each give (summary, notes). Only the summaries come back."""
        futures = self.client.compute([task[k] for task in tasks for k in (0, 1)])
        self._futures += futures
        findings = []
        for summary, notes in zip(futures[::2], futures[1::2], strict=True):
            found, items = summary.result()
            advance(found.declared.rows)
            findings.append(found)
            if items:
                self._notes.append((notes, *items))
        return findings

    def compare(self, reading: ReadOptions, sources: Sequence[Any], advance: Any) -> list[Findings]:
        (frame,) = sources
        partitions = frame.to_delayed()  # Dask's optimiser may make more than `npartitions`
        starts = [0] * len(partitions)
        if reading.form == "in-order":
            lengths = self._of_each(len, partitions)
            starts = list(accumulate(lengths[:-1], initial=0))
        if reading.row.on == VERTICES and (reading.base or reading.vertices is not None):
            heads = (self._of_each(_index_head, [x])[0] for x in partitions)
            first_two = list(islice(chain.from_iterable(heads), 2))
            reading = replace(reading, index_counts_rows=counts_from_zero(first_two))
        task = self._shared(_compare, (self.comparer, reading))
        run = self._delayed(run_shared)
        parts = zip(starts, partitions, strict=True)
        return self._gathered([run(pickle.dumps(k), x, task=task) for k, x in parts], advance)

    def _of_each(self, function: Callable[[Any], Any], partitions: Sequence[Any]) -> list[Any]:
        tasks = [self._delayed(function)(partition) for partition in partitions]
        return list(self._delayed(tasks).compute(scheduler=self.client.get))

    def replay(self, findings: Sequence[Findings], advance: Any) -> list[Findings]:
        task, run = self._shared(_replay, self.comparer), self._delayed(run_shared)
        runs = (Findings(base=x.base, sorted_runs=x.sorted_runs) for x in findings)
        return self._gathered([run(pickle.dumps(x), task=task) for x in runs], advance)

    def each(self, job: Any) -> list[Any]:
        task, between = self._shared(_on_item_range, job), self._delayed(_between)
        tasks = []
        for start, stop in coverage.spans(self.comparer.items):
            ours = [
                between(notes, start, stop)
                for notes, first, last in self._notes
                if first < stop and last >= start
            ]
            tasks.append(self._delayed(run_shared)(pickle.dumps((start, stop)), *ours, task=task))
        futures = self.client.compute(tasks)
        self._futures += futures
        return self.client.gather(futures)

    def close(self) -> None:
        # Cancelling futures that depend on each other can drop the client from its scheduler.
        for future in self._futures:
            future.release()


def _index_head(frame: Any) -> list[Any]:
    return list(frame.index[:2])


def _with_notes(found: Findings, pieces: list[Array]) -> tuple[Any, Array]:
    notes = np.sort(np.concatenate([np.empty(0, np.int64), *pieces]))
    items = [int(notes[k]) // coverage.NOTES_PER_ITEM for k in (0, -1)] if len(notes) else []
    return (found, items), notes


def _compare(shared: Any, position: int, frame: Any) -> tuple[Any, Array]:
    (comparer, reading), notes = shared, list[Array]()
    source = FramePartition(frame, position)
    return _with_notes(verdict.compare_part(comparer, reading, source, notes.append, 1), notes)


def _replay(comparer: Comparer, found: Findings) -> tuple[Any, Array]:
    notes: list[Array] = []
    return _with_notes(verdict.replay_sorted_runs(comparer, found, notes.append, 1), notes)


def _between(notes: Array, start: int, stop: int) -> Array:
    return coverage.notes_between(notes, start, stop) - coverage.NOTES_PER_ITEM * start


def _on_item_range(job: Any, span: tuple[int, int], *notes: Array) -> Any:
    return coverage.on_item_range(job, *span, notes)
