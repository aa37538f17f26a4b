"""A chunk of an answer against the truth."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from graphkron.algebra import Scramble
from graphkron.algebra.factors import exact
from graphkron.algebra.factors.exact import Array
from graphkron.catalogue import EDGES
from graphkron.checking.forms import cells
from graphkron.checking.forms.answer import Chunk
from graphkron.checking.forms.roles import ORBITS
from graphkron.checking.judging import coverage, marks, rules
from graphkron.checking.judging.findings import EVIDENCE, Findings, merge_label_pairs
from graphkron.checking.judging.owned import OwnedEntries, OwnedVertices
from graphkron.checking.judging.sorted_runs import SortedRunMatcher
from graphkron.checking.report import SHOWN, Mismatch
from graphkron.errors import InputError
from graphkron.graph.methods.ground_truth import GroundTruth
from graphkron.graph.methods.structure import product_of
from graphkron.support.compiled import thread_map

_NEGLIGIBLE_GAIN = 1e-6  # of a distance: a link that gains less is kept, to look for cycles
_ROUNDING = 1e-14  # of a distance that is a sum of real weights
_LOOSEST_LINK = 0.5  # the greatest tolerance of a tree's link, as a part of its weight


class Comparer:
    """The rule by which one answer is judged. Its options are those of `check`.

    With `as_graphalytics`, the answer is held to all that the suite's driver asks, and no more.
    With `vertices`, its items are those that are `owned`, and `once` says which entries they are.
    """

    def __init__(
        self,
        truth: GroundTruth,
        seed: int | None,
        sample: bool,
        tolerance: float | None,
        sum_tolerance: float | None,
        *,
        approximate: float | None = None,
        unreached: float | None = None,
        as_graphalytics: bool = False,
        vertices: range | None = None,
        once: bool = False,
    ) -> None:
        self.approximate, self.unreached = approximate, unreached
        self.as_graphalytics = as_graphalytics
        self.truth, self.row, self.seed, self.sample = truth, truth.row, seed, sample
        self.graph: Any = truth.graph
        self.product = product_of(truth.graph)
        self.scramble = None if seed is None else Scramble(self.product.size, seed)
        self.ids = self.product.origin.ids  # where they are not the vertices' own numbers
        self.items = self.product.num_edges if self.row.on == EDGES else self.product.size
        self.owned: OwnedVertices | None = None
        if vertices is not None:
            ours = self.product, vertices, self.scramble if self.ids is None else None
            self.owned = OwnedEntries(*ours, once) if self.row.on == EDGES else OwnedVertices(*ours)
            self.items = self.owned.count
        if self.row.rule != "close":  # it was given for another answer
            sum_tolerance = None
        self.sum_tolerance = sum_tolerance
        is_a_quotient = self.row.unweighted_name in ("betweenness", "closeness")
        weighs = (self.row.is_weighted and not is_a_quotient) or self.row.rule == "tree"
        is_whole = weighs and rules.has_whole_weights(self.product)
        is_loosened = as_graphalytics or tolerance is not None or sum_tolerance is not None
        self.is_exact = is_whole and not is_loosened
        by_default = rules.TOLERANCE if sum_tolerance is None else np.inf
        self.tolerance = by_default if tolerance is None else tolerance
        if self.row.rule == "tree":
            self.tolerance = rules.TOLERANCE if tolerance is None else min(tolerance, _LOOSEST_LINK)

    @property
    def unit(self) -> str:
        """What the report calls the items."""
        if self.row.on != EDGES:
            return "vertices"
        if self.product.is_directed:
            return "arcs"
        return "entries" if self.owned and not self.owned.once else "edges"

    @property
    def has_two_directions(self) -> bool:
        """Whether (p, q) and (q, p) are one item. Arcs are not, nor are the entries of a range."""
        return self.row.on == EDGES and not (self.owned or self.product.is_directed)

    @cached_property
    def run_matcher(self) -> SortedRunMatcher | None:
        is_streamed = self.row.on == EDGES and not self.sample and self.row.name != "k_truss"
        return (
            SortedRunMatcher(self.truth, self.seed)
            if is_streamed and self.items and self.ids is None and not self.owned
            else None
        )

    def run(
        self, chunks: Iterable[Chunk], keep: Callable[[Array], None], threads: int | None,
        advance: Callable[[int], Any] = int, quickly: bool = True,
    ) -> Findings:  # fmt: skip
        """`keep` is given a note of each row that is a vertex or an edge, for the `Coverage`."""
        total = Findings()

        def one(chunk: Chunk) -> tuple[Findings, Array | None, int]:
            if quickly and self.run_matcher and (found := self.run_matcher.match(chunk)):
                return found, None, len(chunk.ids[0])
            return *self._compare(chunk, len(total.right) < EVIDENCE), len(chunk.ids[0])

        for found, notes, count in thread_map(one, chunks, threads):
            total.update(found)
            if notes is not None:
                keep(notes)
            advance(count)
        return total

    def internal_ids(self, ids: Sequence[Array], base: int) -> tuple[list[Array], Array]:
        """The product's own numbers, 0 where a row is out of range; and which rows are in range."""
        n, valid = self.product.size, np.ones(len(ids[0]), bool)
        if (named := self.ids) is not None:
            places = [named.searchsorted(x).clip(0, n - 1) for x in ids]
            return places, np.logical_and.reduce(
                [named[t] == x for t, x in zip(places, ids, strict=True)]
            )
        if not all(base <= x.min(initial=base) and x.max(initial=base) < n + base for x in ids):
            valid = np.logical_and.reduce([(x >= base) & (x < n + base) for x in ids])
            ids = [np.where(valid, x, base) for x in ids]
        own = [exact.integers(x, n + 1) - base if base else exact.integers(x, n) for x in ids]
        return list(map(self.scramble.inverse, own)) if self.scramble and n else own, valid

    def _compare(self, chunk: Chunk, wants_evidence: bool) -> tuple[Findings, Array]:
        found = Findings(base=chunk.base)
        found.extent = [int(end(x)) - chunk.base for x in chunk.ids for end in (np.min, np.max)]
        ids, valid = self.internal_ids(chunk.ids, chunk.base)
        given, got = chunk.ids, chunk.values
        in_graph = valid
        if self.owned:
            valid = valid & self.owned.owns(ids)
        if not valid.all():
            outside = np.flatnonzero(~valid)
            found.count("out of range", len(outside))
            for t in outside[:SHOWN]:
                found.mismatches.append(
                    Mismatch("out of range", tuple(x.item(t) for x in given), None, None, None)
                )
            found.wrong += self._evidence(given, got, np.flatnonzero(~in_graph), chunk.base)
            ids, given = [x[valid] for x in ids], [x[valid] for x in given]
            got = None if got is None else got[valid]
        if not len(ids[0]):
            return found, np.empty(0, np.int64)
        items, is_item = ids[0], np.ones(len(ids[0]), bool)
        if self.owned:
            items = self.owned.numbers(ids)
            is_item = items >= 0
        elif self.row.on == EDGES:
            ends = [np.minimum(*ids), np.maximum(*ids)] if self.has_two_directions else ids
            items = self.product.edge_numbers.numbers(*ends)
            is_item = items >= 0
        if got is None:
            is_item = is_item if self.row.name == "edges" else self.truth.at(*ids)
            expected, wrong = None, ~is_item
        else:
            if np.ma.isMaskedArray(got):  # the orbits that a sample does not list are no faults
                true_orbits = self._true_orbits(self.truth, ids, got).astype(object)
                got = np.where(np.ma.getmaskarray(got), true_orbits, np.ma.getdata(got))
            expected, wrong = self.judge(ids, got, chunk.base, found)
            if self.row.name == "weights":  # the truth's -1 for "no edge" is no weight
                wrong = wrong | ~is_item
        if self.row.on == EDGES:
            # A wrong edge is counted from its notes, and so once, whichever ways it is listed.
            is_backward = ids[0] > ids[1] if self.has_two_directions else False
            notes = coverage.notes_of(items, self.items, is_backward, wrong)
            if not is_item.all():
                notes = notes[is_item]
                found.count("extra", int(np.count_nonzero(wrong & ~is_item)))
        else:
            notes = coverage.notes_of(items, self.items)
            found.count("wrong", int(np.count_nonzero(wrong)))
        places = np.flatnonzero(wrong)
        for t in places[: SHOWN - len(found.mismatches)]:
            right_value, given_value = self._shown_values(expected, got, t)
            kind, right_value = ("wrong", right_value) if is_item[t] else ("extra", None)
            at = [x.item(t) for x in ids]
            found.mismatches.append(self.mismatch(kind, at, chunk.base, right_value, given_value))
        found.wrong += self._evidence(given, got, places, chunk.base)
        if wants_evidence:
            telling = (
                ~wrong
                if expected is None or expected.ndim > 1 or self.row.rule == "partition"
                else ~wrong & (expected != 0)
            )
            found.right = self._evidence(given, got, np.flatnonzero(telling), chunk.base)
        return found, notes

    @staticmethod
    def _evidence(
        ids: Sequence[Array], got: Array | None, places: Array, base: int
    ) -> list[tuple[Any, ...]]:
        places = places[:EVIDENCE]
        values = [None] * len(places) if got is None else got[places].tolist()
        return list(
            zip(*((x[places].astype(object) - base).tolist() for x in ids), values, strict=True)
        )

    def _shown_values(self, expected: Array | None, got: Array | None, t: int) -> tuple[Any, Any]:
        if expected is None or got is None:
            return None, None
        if got.ndim == 2:
            orbits = np.flatnonzero(rules.differ(expected[t], got[t]))[:3].tolist()
            return tuple({f"orbit {k}": x.item(t, k) for k in orbits} for x in (expected, got))  # type: ignore[return-value]
        value = expected.item(t)
        if self.row.rule == "tree":
            value = "none" if value < 0 else "a neighbour on a shortest path from the source"
        return value, cells.number(got.item(t))

    def given_ids(self, ids: Sequence[int], base: int) -> list[int]:
        """The answer's numbers of these vertices: the inverse of `internal_ids`."""
        if self.ids is not None:
            return self.ids[list(ids)].tolist()
        p = exact.integers(list(ids), self.product.size + 1)
        return ((self.scramble(p) if self.scramble and len(p) else p) + base).tolist()

    def as_given(self, values: Array, base: int) -> Array:
        """True values as the answer has them: those that are vertices under its numbers."""
        if not self.row.names_vertices:
            return values
        return values + base if self.ids is None else self.ids[values]

    def mismatch(
        self, kind: str, ids: Sequence[int], base: int, expected: Any = None, got: Any = None
    ) -> Mismatch:
        at = tuple(self.given_ids(ids, base))
        return Mismatch(
            kind, at, tuple(tuple(self.product.coordinates(p)) for p in ids), expected, got
        )

    def judge(
        self,
        ids: Sequence[Array],
        got: Array,
        base: int,
        found: Findings,
        truth: GroundTruth | None = None,
    ) -> tuple[Array, Array]:
        """The truth at these rows, and which are wrong. What cannot be told yet goes to `found`."""
        truth = truth or self.truth
        if self.row.rule == "tree":
            return self._parents(ids[0], got, base, found, truth)
        if got.ndim == 2:
            expected = self._true_orbits(truth, ids, got)
            return expected, np.asarray(self._differ(expected, got, found).any(1))
        expected = self.as_given(truth.at(*ids), base)
        if self.row.rule == "partition":
            return expected, self._labels(ids[0], expected, got, found)
        if self.row.sparse != "reach":
            if self.row.name == "clustering" and not self.as_graphalytics:
                got = self._with_undefined_as_zero(ids[0], got)
            return expected, self._differ(expected, got, found)
        wrong, reached = np.zeros(len(got), bool), expected >= 0
        wrong[reached] = self._differ(expected[reached], got[reached], found)
        found.farthest = expected.max(initial=0).item()
        beyond = got[~reached]
        self._note_marks(ids[0][~reached], beyond, self._is_sure_mark(beyond), base, found)
        return expected, wrong

    def _true_orbits(self, truth: GroundTruth, ids: Sequence[Array], got: Array) -> Array:
        """The orbits of these vertices, which must be as many as the answer has."""
        size = truth.parameters.get("size", ORBITS[got.shape[1]])
        expected = truth.of(self.row.name, size=size).at(*ids)
        if expected.shape != got.shape:
            raise InputError(
                f"the answer has {got.shape[1]} orbits, and size {size} has {expected.shape[1]}"
            )
        return expected

    def _with_undefined_as_zero(self, p: Array, got: Array) -> Array:
        """igraph leaves the clustering of a vertex with under two neighbours as 0/0."""
        if not np.isnan(rules.reals(got)).any():
            return got
        is_gap = np.array([rules.is_gap(x) for x in got.tolist()], bool)
        C = self.graph
        neighbours = C.out_degrees()[p]
        if self.product.is_directed:
            neighbours = neighbours + C.in_degrees()[p] - C.mutual_arcs().reduce_rowwise()[p]
        return np.where(is_gap & (neighbours < 2), 0, got)

    @cached_property
    def longest_path(self) -> float:
        return marks.longest_path(self.product, self.row)

    def _is_sure_mark(self, got: Array) -> Array:
        is_named = marks.equals(got, self.unreached)
        if self.as_graphalytics:
            return is_named | marks.equals(got, marks.GRAPHALYTICS_MARKS[self.row.name][0])
        return is_named | marks.is_sure_mark(got, self.longest_path)

    def _differ(self, expected: Array, got: Array, found: Findings) -> Array:
        if self.approximate:
            relative = rules.errors(expected, got)[1]
            found.largest_error = float(relative.max(initial=0))
            return relative > self.approximate
        if self.row.rule != "close":
            return rules.differ(expected, got)
        absolute, relative = rules.errors(expected, got)
        found.largest_error = float(relative.max(initial=0))
        if self.sum_tolerance is not None:
            found.total_error = Fraction(min(float(absolute[absolute < np.inf].sum()), 1e308))
        if not self.tolerance:
            return rules.differ(expected, got)
        wrong = absolute == np.inf if self.tolerance == np.inf else relative > self.tolerance
        if self.is_exact:  # a whole number for a whole number was not rounded
            values = rules.reals(got)
            are_whole = rules.is_unrounded(expected) & (values == np.floor(values))
            wrong |= rules.differ(expected, got) & are_whole
        return wrong

    def _note_marks(self, p: Array, got: Array, is_sure: Array, base: int, found: Findings) -> None:
        found.unreached, odd = len(p), np.flatnonzero(~is_sure)
        found.marks = Counter(
            x if isinstance(x, int | float) else None for x in map(cells.number, got[odd].tolist())
        )
        found.marked = [
            self.mismatch(
                "wrong",
                [p.item(t)],
                base,
                "none" if self.row.rule == "tree" else -1,
                cells.number(got.item(t)),
            )
            for t in odd[:SHOWN]
        ]

    def _labels(self, p: Array, components: Array, got: Array, found: Findings) -> Array:
        wrong = np.zeros(len(p), bool)
        if got.dtype != np.int64:
            got = np.fromiter(map(cells.label, got.tolist()), object, len(got))
            wrong = np.array([rules.is_gap(x) for x in got], bool)
        found.pairs = [
            merge_label_pairs(
                [[x[~wrong] for x in (components, got, p, np.ones(len(p), np.int64))]]
            )
        ]
        return wrong

    def _parents(
        self, p: Array, got: Array, base: int, found: Findings, truth: GroundTruth
    ) -> tuple[Array, Array]:
        """Graph500's conditions: each link leads from the parent, and gains its whole weight."""
        C, source = truth.graph, truth.parameters["source"]
        is_weighted, n = product_of(C).is_weighted, self.product.size
        distance = truth.of("weighted_distances" if is_weighted else "distances").at
        named = (
            got
            if got.dtype == np.int64
            else np.array(
                [x if type(x) is int else -1 for x in map(cells.number, got.tolist())], object
            )
        )
        (parent,), is_vertex = self.internal_ids([named], base)
        is_named = marks.equals(got, self.unreached)
        is_below_first = (named == 0) & (base == 1)
        is_sure = ~is_vertex & (marks.is_sure_mark(got, n + base - 1) | is_below_first) | is_named
        here, there = distance(p), distance(parent)
        step = truth.of("weights").at(parent, p) if is_weighted else 2 * C.has_edge(parent, p) - 1
        slack = self.tolerance * step + _ROUNDING * here if exact.is_float(here) else 0
        if self.is_exact and exact.is_float(here):
            slack = np.where(rules.is_unrounded(here), 0, slack)
        # An arc may come from a vertex out of reach, whose distance of -1 is no length.
        is_from_reached = is_vertex & (there >= 0) & (step >= 0)
        is_link = is_from_reached & (abs(there + step - here) <= slack)
        is_source, is_beyond = p == source, here < 0
        is_level = is_link & ~is_source & (step <= _NEGLIGIBLE_GAIN * here)
        found.links = dict(zip(p[is_level].tolist(), parent[is_level].tolist(), strict=True))
        # The source may be its own parent, or have none. An unusual mark is judged at the end.
        has_none = ~is_vertex | is_named
        is_marked = has_none & (is_beyond | (is_source & ~is_sure))
        self._note_marks(p[is_marked], got[is_marked], is_sure[is_marked], base, found)
        is_right = np.where(is_source, has_none | (parent == source), is_link)
        return here, ~np.where(is_beyond, has_none, is_right)
