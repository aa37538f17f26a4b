"""From all of an answer's findings to its `Comparison`."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from fractions import Fraction
from typing import Any, Protocol

import numpy as np

from graphkron.checking.cause import Cause, CauseKind
from graphkron.checking.causes import diagnosis
from graphkron.checking.forms.answer import AnswerPart
from graphkron.checking.forms.batches import ReadOptions
from graphkron.checking.forms.files import AnswerFile
from graphkron.checking.judging import marks
from graphkron.checking.judging.comparer import Comparer
from graphkron.checking.judging.completeness import CompletenessCheck
from graphkron.checking.judging.coverage import Coverage
from graphkron.checking.judging.findings import Findings, merge_label_pairs
from graphkron.checking.judging.sharing import fill_share
from graphkron.checking.report import (
    SHOWN,
    TOO_FAR,
    Comparison,
    add_observed_cause,
    clues_of,
    with_share,
)
from graphkron.checking.shares import CYCLE, LabelRow, Share, on_cycles, pair_off, partition_causes
from graphkron.errors import TooLargeError
from graphkron.support.progress import progress_bar


class Workers(Protocol):
    """Where the rows are compared, and their notes kept."""

    def compare(
        self, reading: ReadOptions, sources: Sequence[Any], advance: Any
    ) -> list[Findings]: ...

    def replay(self, findings: Sequence[Findings], advance: Any) -> list[Findings]: ...

    def each(self, job: Any) -> list[Any]: ...

    def close(self) -> None: ...


class ThisProcess:
    def __init__(self, comparer: Comparer) -> None:
        self.comparer, self.coverage = comparer, Coverage(comparer.items)
        self.each, self.close = self.coverage.each, self.coverage.close

    def compare(self, reading: ReadOptions, sources: Sequence[Any], advance: Any) -> list[Findings]:
        total = Findings()
        for source in sources:
            source = (
                replace(source, position=total.declared.rows)
                if isinstance(source, AnswerFile)
                else source
            )
            total.update(
                compare_part(self.comparer, reading, source, self.coverage.add, None, advance)
            )
        return [total]

    def replay(self, findings: Sequence[Findings], advance: Any) -> list[Findings]:
        return [
            replay_sorted_runs(self.comparer, x, self.coverage.add, None, advance) for x in findings
        ]


def compare_part(
    comparer: Comparer, reading: ReadOptions, source: Any, keep: Any, threads: int | None,
    advance: Any = int,
) -> Findings:  # fmt: skip
    """What one file or partition shows. Each may declare a shape, so each is judged on its own."""
    piece = AnswerPart(reading, source)
    found = comparer.run(piece, keep, threads, advance)
    found.declared = declared = piece.declared
    if declared.shape not in (None, reading.own_shape, *_whole_shapes(comparer)):
        found.count("wrong shape", 1)
        declared.notes.append(f"its shape is {declared.shape}, for {reading.own_shape[0]} vertices")
    return found


def _whole_shapes(comparer: Comparer) -> list[tuple[int, ...]]:
    """A whole vector or matrix has a row for each vertex, or for each number up to the last id."""
    lengths = [n := comparer.product.size]
    if comparer.ids is not None and n:
        lengths.append(int(comparer.ids[[n - 1]][0]) + 1)
    return [(length,) * comparer.row.on for length in lengths]


def replay_sorted_runs(
    comparer: Comparer, found: Findings, keep: Any, threads: int | None, advance: Any = int
) -> Findings:
    """Take note of the rows that were sorted runs of the stream, as of any others."""
    stream = comparer.run_matcher
    spans = ((order, *span) for order, spans in sorted(found.sorted_runs.items()) for span in spans)
    chunks = (chunk for span in spans if stream for chunk in stream.chunks(*span, found.base or 0))
    return comparer.run(chunks, keep, threads, advance, quickly=False)


def verdict(
    comparer: Comparer,
    workers: Workers,
    reading: ReadOptions,
    sources: Sequence[Any],
    once: bool | None,
    share: Share | None = None,
) -> Comparison:
    """Judge an answer. That of a range fills in its `share`."""
    row, completeness = comparer.row, CompletenessCheck(comparer)
    total = completeness.total()
    result = with_share(Comparison(row.name, comparer.unit, total), share)
    found = Findings(reading.declared)
    with closing(workers), progress_bar(None, f"checking {row.name}", "rows") as bar:
        for piece in (pieces := workers.compare(reading, sources, bar.update)):
            found.update(piece)
        if found.base is None:  # there was no row
            found.base = reading.base
        if once is None and comparer.has_two_directions:
            once = found.declared.once
        if (
            comparer.run_matcher
            and not found.extent
            and (order := comparer.run_matcher.covered(found, once))
        ):
            result.compared = total
            result.once = order.once if comparer.has_two_directions else None
            found.largest_error = 0.0 if row.rule == "close" or comparer.approximate else None
        else:
            for piece in workers.replay([x for x in pieces if x.sorted_runs], bar.update):
                found.update(piece)
            labels = _partition(comparer, found, result)
            _cycles(comparer, found, result)
            mark = _marks(completeness, found, result)
            completeness.report_faults(workers.each, found, result, once)
    declared = found.declared
    if comparer.as_graphalytics and declared.counts_rows:
        found.count("wrong shape", 1)
        result.notes.append("Graphalytics' driver wants each row to begin with its vertex")
    result.largest_error = found.largest_error
    if comparer.sum_tolerance is not None:
        result.total_error = float(min(found.total_error, Fraction(1e308)))
        found.count(TOO_FAR, result.total_error > comparer.sum_tolerance)
    result.faults, result.mismatches = dict(sorted(found.faults.items())), found.mismatches[:SHOWN]
    result.notes += dict.fromkeys(declared.notes)
    clues_of(result).hints += dict.fromkeys(declared.hints)
    if share:
        fill_share(share, completeness, found, result, labels, mark, reading.base)
    if not result.ok:
        diagnosis.explain(completeness, found, result)
        clues_of(result).other_forms = list(dict.fromkeys(declared.other_forms))
        result.notes += dict.fromkeys(declared.ambiguities)
    return result


def _partition(comparer: Comparer, found: Findings, result: Comparison) -> list[LabelRow]:
    """Components and labels must pair off. Returns the pairs that do."""
    is_partial = bool(comparer.owned or comparer.sample)
    if is_partial and (stated := found.declared.components) is not None:
        # Some of the labels do not show how many there are, so the count is judged as a total.
        true_count = comparer.truth.of(f"num_{comparer.row.name}").values
        if stated != true_count:
            found.count("wrong", 1)
            result.notes.append(f"it says {stated:,} components, and the graph has {true_count:,}")
    if not found.pairs:
        return []
    found.pairs = [merge_label_pairs(found.pairs)]
    components, labels, vertices, counts = (x.tolist() for x in found.pairs[0])
    num_labels = len(set(labels))
    if not is_partial and found.declared.components not in (None, num_labels):
        found.count("wrong", 1)
        result.notes.append(
            f"it says {found.declared.components:,} components, and has {num_labels:,} labels"
        )
    is_one_to_one = len(counts) == num_labels == len(set(components))
    if is_one_to_one and not comparer.owned:
        return []  # only a merge asks for them
    rows = list(zip(components, labels, vertices, counts, strict=True))
    if is_one_to_one:
        return rows
    right, wrong = pair_off(rows)
    for (_, label, vertex, count), expected in wrong:
        found.count("wrong", count)
        if len(found.mismatches) < SHOWN:
            found.mismatches.append(
                comparer.mismatch("wrong", [vertex], found.base or 0, expected, label)
            )
    for sentence in partition_causes(rows):
        add_observed_cause(result, Cause(CauseKind.PARTITION, sentence, is_conclusive=True))
    return right


def _cycles(comparer: Comparer, found: Findings, result: Comparison) -> None:
    """Only links that gain no distance can go round."""
    for p in on_cycles(found.links):
        del found.links[p]  # so that a merge does not count it again
        found.count("wrong", 1)
        found.mismatches.append(
            comparer.mismatch("wrong", [p], found.base or 0, "a way to the source", "a cycle")
        )
        if not result.causes:
            add_observed_cause(result, Cause(CauseKind.CYCLE, CYCLE, is_conclusive=True))


def _marks(completeness: CompletenessCheck, found: Findings, result: Comparison) -> float | None:
    """Judge the values out of reach that were not sure to be marks. Returns one that passes."""
    if not found.marks:
        return None
    comparer, (mark, count) = completeness.comparer, next(iter(found.marks.items()))
    is_uniform = mark is not None and count == found.unreached
    if comparer.as_graphalytics:
        _, spelling = marks.GRAPHALYTICS_MARKS[comparer.row.name]
        result.notes.append(f"Graphalytics' driver takes only {spelling} to mean out of reach")
    elif is_uniform and _may_be_the_mark(completeness, found, mark):
        result.notes.append(f"{mark} was taken to mean out of reach")
        return mark
    elif is_uniform:
        result.notes.append(
            f"if {mark} means out of reach, pass unreached={mark} (--unreached {mark})"
        )
    found.count("wrong", found.marks.total())
    found.mismatches += found.marked
    return None


def _may_be_the_mark(completeness: CompletenessCheck, found: Findings, mark: float) -> bool:
    """A small mark must stand at every vertex out of reach, and exceed the true distances."""
    comparer = completeness.comparer
    if comparer.row.rule == "tree":  # it is no vertex, so no tree could have it
        return True
    if not marks.is_mark(np.array([mark], float), comparer.longest_path).item():
        return False
    if not comparer.sample and found.unreached != completeness.out_of_reach(found):
        return False
    if comparer.row.is_weighted and not comparer.sample:
        return bool(mark > found.farthest)
    source = comparer.truth.parameters["source"]
    most_steps = max(comparer.graph.distance_histogram(source))
    if not comparer.row.is_weighted:
        return bool(mark > most_steps)
    if mark > most_steps * float(comparer.product.weight_bound):
        return True
    try:
        return bool(mark > comparer.graph.weighted_distance(source).max())
    except TooLargeError:  # the user can still name the mark
        return False
