"""One answer against the truth, a chunk at a time."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from graphkron.algebra import Scramble
from graphkron.algebra.factors import exact
from graphkron.algebra.factors.exact import Array
from graphkron.algebra.values.classes import Classes
from graphkron.checking import causes
from graphkron.checking.answers import Answer, Chunk
from graphkron.checking.coverage import BACKWARD, FORWARD, REPEATED, Coverage
from graphkron.checking.quantities import marked, weights, with_loops
from graphkron.checking.report import SHOWN, Comparison, Mismatch
from graphkron.graph import KronGraph
from graphkron.graph.fronts.structure import product_of
from graphkron.graph.fronts.truths import Truth
from graphkron.support.kernels import thread_map
from graphkron.support.progress import progress_bar

_EVIDENCE = 1000  # rows of each kind, right and wrong, against which causes are tried
_GAPS = 500  # runs of absent items that are searched for an example


class _Rows(NamedTuple):
    """A chunk looked up. `ids` are the product's own numbers, and 0 where not `valid`."""

    chunk: Chunk
    ids: list[Array]
    valid: Array
    notes: Array
    expected: Array
    got: Array


class Comparer:
    def __init__(self, C: KronGraph, truth: Truth, scramble: Scramble | None, sample: bool) -> None:
        self.C, self.truth, self.row, self.name = C, truth, truth.row, truth.row.name
        self.scramble, self.sample = scramble, sample
        self.weight, self.mass = weights(truth)
        unit, total = [("vertices", C.num_vertices), ("edges", C.num_edges)][truth.row.on - 1]
        self.result = Comparison(self.name, unit, total)
        self.base = 0
        self.evidence: dict[bool, list[tuple[Any, ...]]] = {True: [], False: []}
        self.label_of: dict[Any, Any] = {}
        self.component_of: dict[Any, Any] = {}

    def run(self, answer: Answer, once: bool | None) -> Comparison:
        with closing(Coverage(self.result.total)) as coverage:
            with progress_bar(None, f"checking {self.name}", "rows") as bar:
                for rows in thread_map(self._look_up, answer):
                    self._compare(rows)
                    coverage.add(rows.notes)
                    bar.update(len(rows.valid))
            self._diagnose()
            self._account(coverage, answer, once)
        return self.result

    def _look_up(self, chunk: Chunk, shift: int = 0) -> _Rows:
        n, first = self.C.num_vertices, chunk.base - shift
        valid = np.logical_and.reduce([(x >= first) & (x < n + first) for x in chunk.ids])
        ids = [
            exact.integers(x if valid.all() else np.where(valid, x, first), n + 1) - first
            for x in chunk.ids
        ]
        if not n:
            return _Rows(chunk, ids, valid, np.empty(0, np.int64), ids[0], ids[0])
        if self.scramble:
            ids = list(map(self.scramble.inverse, ids))
        items, backward = ids[0], np.zeros(1, bool)
        if len(ids) == 2:
            items = product_of(self.C).edge_numbers.numbers(np.minimum(*ids), np.maximum(*ids))
            backward = ids[0] > ids[1]
        notes = (2 * exact.integers(items, 2 * self.result.total) + backward)[valid & (items >= 0)]
        if self.row.rule == "listed" or chunk.values is None:
            return _Rows(chunk, ids, valid, notes, items >= 0, np.ones(len(items), bool))
        got = marked(chunk.values) if self.row.sparse == "reach" else chunk.values
        return _Rows(chunk, ids, valid, notes, self.truth.at(*ids), got)

    def _compare(self, rows: _Rows) -> None:
        self.base = rows.chunk.base
        expected = self._renamed(rows) if self.row.rule == "partition" else rows.expected
        wrong = rows.valid & (expected != rows.got)
        listed = self.row.rule == "listed"
        for t in self._count("out of range", ~rows.valid):
            at = tuple(x.item(t) for x in rows.chunk.ids)
            self.result.mismatches.append(Mismatch("out of range", at, None, None, None))
        kind = "extra" if listed else "wrong"
        for t in self._count(kind, wrong):
            values = (None, None) if listed else (expected.item(t), rows.got.item(t))
            self._show(kind, [x.item(t) for x in rows.ids], *values)
        for is_wrong, kept in self.evidence.items():
            if len(kept) < _EVIDENCE:
                chosen = wrong | ~rows.valid if is_wrong else rows.valid & ~wrong & (expected != 0)
                first = np.flatnonzero(chosen)[:_EVIDENCE]
                ids = [x[first].astype(object) - self.base for x in rows.chunk.ids]
                kept += zip(*ids, rows.got[first].tolist(), strict=True)

    def _renamed(self, rows: _Rows) -> Array:
        """The label that each row's component has in this answer. Commoner pairs are believed."""
        pairs = Classes(len(rows.got), [rows.valid.astype(np.int64), rows.expected, rows.got])
        labels = np.empty(len(pairs), object)
        valid, components, given = (x.tolist() for x in pairs.columns)
        for c in np.argsort(-np.bincount(pairs.of), kind="stable").tolist():
            component, label = components[c], given[c]
            is_label = valid[c] and label is not None and label == label  # NaN differs from itself
            if is_label and component not in self.label_of and label not in self.component_of:
                self.label_of[component], self.component_of[label] = label, component
            labels[c] = self.label_of.get(component, "a label of its own")
        is_plain = all(type(label) is int for label in labels)
        return (exact.narrowed(labels) if is_plain else labels)[pairs.of]

    def _count(self, kind: str, faulty: Array) -> list[int]:
        """Count faults, and return the places of those that there is still room to show."""
        places = np.flatnonzero(faulty)
        self._add(kind, len(places))
        return places[: SHOWN - len(self.result.mismatches)].tolist()

    def _add(self, kind: str, count: int) -> None:
        if count:
            self.result.faults[kind] = self.result.faults.get(kind, 0) + count

    def _show(self, kind: str, ids: Sequence[int], expected: Any = None, got: Any = None) -> None:
        at = tuple((self.scramble(p) if self.scramble else p) + self.base for p in ids)
        coordinates = tuple(map(self.C.split, ids))
        self.result.mismatches.append(Mismatch(kind, at, coordinates, expected, got))

    def _diagnose(self) -> None:
        if not self.evidence[True] or not self.C.num_vertices:
            return
        *ids, values = np.array(self.evidence[True] + self.evidence[False], object).T
        chunk = Chunk(ids, values, 0)
        found = self.result.causes
        for shift in (-1, 1):
            rows = self._look_up(chunk, shift)
            pairs = set(zip(rows.expected.tolist(), rows.got.tolist(), strict=True))
            if self.row.rule == "partition":
                fits = len(pairs) == len(dict(pairs)) == len({label for _, label in pairs})
            else:
                fits = all(x == y for x, y in pairs)
            if rows.valid.all() and fits:
                found.append(causes.off_by_one(shift))
        rows = self._look_up(chunk)
        if not rows.valid.all() or self.row.rule == "partition":
            return
        if self.row.rule == "listed":
            p, q = (x[~rows.expected] for x in rows.ids)
            loops = (p == q).all() and product_of(self.C).dropped_loops
            found += [causes.LOOPS] * bool(loops)
            return
        expected, got = rows.expected.tolist(), rows.got.tolist()
        found += causes.of_values(expected, got)
        if self.name == "distances" and all(
            y == x + 1 or x == y == -1 for x, y in zip(expected, got, strict=True)
        ):
            found.append("every distance is one too great: the levels count from 1")
        for guess in with_loops(product_of(self.C), self.name):
            if all(y in (x, x // 1) for x, y in zip(guess(*rows.ids).tolist(), got, strict=True)):
                found.append(causes.LOOPS)

    def _ends(self, items: Array) -> Sequence[Array]:
        return product_of(self.C).edge_numbers.ends(items) if self.row.on == 2 else [items]

    def _account(self, coverage: Coverage, answer: Answer, once: bool | None) -> None:
        """What was listed twice, or not at all."""
        result, twice = self.result, 0
        strict = (
            not self.sample or self.row.rule == "listed"
        )  # a sample of values may draw one twice
        for items, marks in coverage.blocks():
            result.compared += len(items)
            twice += int(np.count_nonzero(marks & (FORWARD | BACKWARD) == FORWARD | BACKWARD))
            self._flag("repeated", items[(marks & REPEATED > 0) & strict])
        if answer.shape not in (None, (self.C.num_vertices,) * self.row.on):
            self._add("wrong shape", 1)
            result.notes.append(f"its shape is {answer.shape}, for {self.C.num_vertices} vertices")
        once = answer.once if once is None else once
        if self.row.on == 2 and (once or not self.sample):
            once = 2 * twice <= result.compared if once is None else once
            result.once = once
            if twice != (0 if once else result.compared):
                self._directions(coverage, once)
            if not (once or twice) and result.compared:
                result.notes.append("if one direction an edge is meant, pass once=True (--once)")
        if not self.sample and result.compared < result.total:
            self._absent(coverage, answer)

    def _flag(self, kind: str, items: Array, backward: Array | None = None) -> None:
        for t in self._count(kind, np.ones(len(items), bool)):
            ids = [x.item() for x in self._ends(items[t : t + 1])]
            self._show(kind, ids[::-1] if backward is not None and backward[t] else ids)

    def _directions(self, coverage: Coverage, once: bool) -> None:
        for items, marks in coverage.blocks():
            odd = (marks & (FORWARD | BACKWARD) == FORWARD | BACKWARD) == once
            if self.weight and not once:
                odd[odd] = self.weight(*self._ends(items[odd])) != 0
            self._flag("repeated" if once else "missing", items[odd], marks[odd] & FORWARD > 0)

    def _absent(self, coverage: Coverage, answer: Answer) -> None:
        """Weights are not negative, so the absent ones are all 0 if the listed ones sum to all."""
        result, weight = self.result, None if answer.is_positional else self.weight
        absent = result.total - result.compared
        if weight:
            listed = sum(
                exact.total(weight(*self._ends(items)) * 1) for items, _ in coverage.blocks()
            )
            if listed == self.mass:
                if result.compared or answer.shape:
                    result.compared = result.total
                    result.notes.append(f"{absent:,} absent values were rightly left out")
                return
        found = list(islice(self._missing(coverage.gaps(), weight), 10 * SHOWN))
        for ids in found[: SHOWN - len(result.mismatches)]:
            truth = self.truth.at if self.row.rule == "equal" else None
            self._show("missing", [x.item() for x in ids], truth(*ids).item() if truth else None)
        if weight and sum(weight(*ids).item() for ids in found) == self.mass - listed:
            absent = len(found)
        elif weight:
            result.notes.append("the missing ones are counted with any absent zeros")
        self._add("missing", absent)
        if not result.compared:
            result.notes.append("an empty answer is not a pass")
        elif 2 * absent > result.total:
            result.notes.append("if this answer is only a sample, pass sample=True (--sample)")

    def _missing(self, gaps: Iterator[Array], weight: Any) -> Iterator[list[Array]]:
        for items in islice(gaps, _GAPS):
            ids = self._ends(items)
            for t in np.flatnonzero(weight(*ids)) if weight else range(len(items)):
                yield [x[t : t + 1] for x in ids]
