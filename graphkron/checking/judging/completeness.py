"""What an answer listed twice, or not at all."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from graphkron.algebra.factors import exact
from graphkron.algebra.factors.exact import Array
from graphkron.catalogue import EDGES
from graphkron.checking.judging.comparer import Comparer
from graphkron.checking.judging.coverage import BACKWARD, FORWARD, REPEATED, WRONG, ItemRange
from graphkron.checking.judging.findings import Findings
from graphkron.checking.report import SHOWN, Comparison, add_hint
from graphkron.checking.shares import EMPTY, LEFT_OUT
from graphkron.graph.methods.ground_truth import GroundTruth

Each = Callable[[Callable[[ItemRange], Any]], list[Any]]
_BOTH = FORWARD | BACKWARD
# How many absent items are looked up one by one: fewer where a sum of the listed ones can tell.
_MOST_ABSENT_WITH_SUM = 1 << 22
_MOST_ABSENT_WITHOUT_SUM = 1 << 31
_SEARCHED_PER_GAP = 1 << 10  # absent items, when a few examples are enough


class ItemTally(NamedTuple):
    """How many items are of a kind, and the first of them, each with whether to turn it round."""

    size: int = 0
    first: tuple[tuple[int, bool], ...] = ()

    def __add__(self, other: Any) -> "ItemTally":
        return ItemTally(self.size + other.size, (self.first + other.first)[:SHOWN])


def _tally(items: Array, turned: Array | None = None) -> ItemTally:
    turned = np.zeros(SHOWN, bool) if turned is None else turned
    return ItemTally(
        len(items), tuple(zip(items[:SHOWN].tolist(), turned[:SHOWN].tolist(), strict=False))
    )


class ListedCounts(NamedTuple):
    """How many items were listed at all, in both directions, and with a wrong value."""

    listed: int
    both_ways: int
    wrong: int
    repeated: ItemTally


class CompletenessCheck:
    """An item may be absent where its requirement is 0. Those sum to `required_total`."""

    def __init__(self, comparer: Comparer) -> None:
        self.comparer, self.row, self.truth = comparer, comparer.row, comparer.truth
        self.owned, self.left_out = comparer.owned, 0

    def _ends(self, items: Array) -> Sequence[Array]:
        if self.owned:
            return self.owned.ends(items)
        return self.comparer.product.edge_numbers.ends(items) if self.row.on == EDGES else [items]

    def _requirement(self, items: Array) -> Array:
        ids, sparse = self._ends(items), self.row.sparse
        if sparse == "reach":
            return (self.truth.of("distances").at(*ids) > 0).astype(np.int64)
        if sparse == "zeros" or self.row.name == "k_truss":
            return (self.truth.at(*ids) > 0).astype(np.int64)
        if not sparse:
            return np.ones(len(items), np.int64)
        return np.sum([count.at(*ids) for count in self._counts], axis=0)

    @cached_property
    def _counts(self) -> list[GroundTruth]:
        """The counts that are all 0 exactly where the answer is."""
        if self.row.name == "clustering" and self.comparer.product.is_directed:
            return [self.truth.of("vertex_cycles"), self.truth.of("vertex_feed_forward_loops")]
        return [self.truth.of(self.row.sparse)] if self.row.sparse else []

    @cached_property
    def required_total(self) -> int | None:
        C, sparse = self.comparer.graph, self.row.sparse
        if self.owned:  # no formula sums over a range
            return None
        if sparse == "reach":
            return sum(C.distance_histogram(self.truth.parameters["source"]).values()) - 1
        if self.row.name == "k_truss":
            return self.truss_size(self.truth.parameters["k"])
        if sparse is None or sparse == "zeros":
            return None
        total = sum(count.values.sum() for count in self._counts)
        return total // 2 if self.comparer.has_two_directions else total

    def total(self) -> int:
        """How many items a whole answer has, with its zeros."""
        if not self.owned:
            return self.required_total or 0 if self.row.name == "k_truss" else self.comparer.items
        if self.row.name == "k_truss":
            return sum(int(self.truth.at(*ids).sum()) for ids in self.owned.blocks())
        if self.owned.once:
            return sum(len(ids[0]) for ids in self.owned.blocks())
        return self.owned.count

    def whole_total(self) -> int:
        """The sum of `total` over ranges that cover the graph."""
        product, once = self.comparer.product, bool(self.owned and self.owned.once)
        if self.row.name == "k_truss":
            return self.truss_size(self.truth.parameters["k"]) * (1 if once else 2)
        return product.entries(once).count if self.row.on == EDGES else product.size

    def out_of_reach(self, found: Findings) -> int:
        """How many vertices the source does not reach, or -1 if it takes too long to tell."""
        if not self.owned:
            return self.comparer.items - 1 - (self.required_total or 0)
        if found.declared.is_positional and found.declared.rows == self.owned.count:
            return found.unreached
        if self.owned.count - found.declared.rows > _MOST_ABSENT_WITHOUT_SUM:
            return -1
        distances = self.truth.of("distances")
        return sum(int((distances.at(*ids) < 0).sum()) for ids in self.owned.blocks())

    def truss_size(self, k: int) -> int:
        return sum(n for number, n in self.truth.values.histogram().items() if number >= k) // 2

    def report_faults(
        self, each: Each, found: Findings, result: Comparison, once: bool | None
    ) -> None:
        sample, declared = self.comparer.sample, found.declared
        counts = each(_listed)
        result.compared = sum(x.listed for x in counts)
        twice = sum(x.both_ways for x in counts)
        found.count("wrong", sum(x.wrong for x in counts))
        # A sample of values may draw one twice, but a sparse vector or matrix adds the two up.
        if not sample or self.row.rule == "listed" or declared.shape:
            self._flag("repeated", sum((x.repeated for x in counts), ItemTally()), found)
        if self.owned:
            result.once = self.owned.once or None
        elif self.comparer.has_two_directions and (once or not sample):
            result.once = once = 2 * twice <= result.compared if once is None else once
            if twice != (0 if once else result.compared):
                odd = sum(each(partial(self._wrong_directions, once)), ItemTally())
                self._flag("repeated" if once else "missing", odd, found)
            if not (once or twice) and result.compared:
                add_hint(result, "if one direction an edge is meant, pass once=True (--once)")
        if not sample and result.compared < result.total:
            needs_every_row = declared.is_positional or self.comparer.as_graphalytics
            self._absent(each, found, result, bool(self.row.sparse) and not needs_every_row)
            if self.comparer.as_graphalytics:
                result.notes.append("Graphalytics' driver wants a row for each vertex")
            if result.unit == "entries" and "missing" in found.faults:
                add_hint(result, "if only source < target is listed, pass once=True (--once)")

    def _wrong_directions(self, once: bool, item_range: ItemRange) -> ItemTally:
        found = ItemTally()
        for items, marks in item_range.blocks():
            odd = (marks & _BOTH == _BOTH) == once
            if self.row.sparse and not once:
                odd[odd] = self._requirement(items[odd]) != 0
            found += _tally(items[odd], marks[odd] & FORWARD > 0)
        return found

    def _flag(self, kind: str, tally: ItemTally, found: Findings, with_truth: bool = False) -> None:
        found.count(kind, tally.size)
        comparer, base = self.comparer, found.base or 0
        for item, is_turned in tally.first[: max(SHOWN - len(found.mismatches), 0)]:
            ids = self._ends(exact.integers([item], comparer.items))
            is_told = with_truth and self.row.rule in ("equal", "close") and not self.row.is_many
            expected = comparer.as_given(self.truth.at(*ids), base).item() if is_told else None
            at = [x.item() for x in ids][:: -1 if is_turned else 1]
            found.mismatches.append(comparer.mismatch(kind, at, base, expected))

    def _absent(self, each: Each, found: Findings, result: Comparison, is_sparse: bool) -> None:
        absent, is_known = result.total - result.compared, True
        if not is_sparse:
            first = sum(
                each(partial(self._missing, self.row.name == "k_truss", 2)), ItemTally()
            ).first
            missing = ItemTally(absent, first)
        elif absent <= (
            _MOST_ABSENT_WITHOUT_SUM if self.required_total is None else _MOST_ABSENT_WITH_SUM
        ):
            missing = sum(each(partial(self._missing, True, None)), ItemTally())
        elif (
            self.required_total is not None and sum(each(self._listed_total)) == self.required_total
        ):
            missing = ItemTally()
        elif self.owned and not any(x.size for x in each(partial(self._missing, True, 1))):
            missing = sum(each(partial(self._missing, True, None)), ItemTally())  # no sum can tell
        else:
            missing, is_known = (
                ItemTally(absent, sum(each(partial(self._missing, True, 1)), ItemTally()).first),
                False,
            )
        # One rank may well have nothing to list. The merge refuses it if none has.
        if not missing.size and (result.compared or found.declared.shape or self.owned):
            result.compared, self.left_out = result.total, absent
            result.notes.append(f"{absent:,} {LEFT_OUT}")
            return
        self._flag(
            "missing", missing if missing.size else ItemTally(absent), found, with_truth=True
        )
        if not is_known:
            result.notes.append("the missing ones are counted with any absent zeros")
        if not result.compared:
            result.notes.append(EMPTY)
        elif 2 * missing.size > result.total:
            add_hint(result, "if this answer is only a sample, pass sample=True (--sample)")

    def _listed_total(self, item_range: ItemRange) -> int:
        return sum(exact.total(self._requirement(items)) for items, _ in item_range.blocks())

    def _missing(self, is_weighed: bool, most: int | None, item_range: ItemRange) -> ItemTally:
        """Among all the absent items, or the first few thousand."""
        gaps = (
            items[: None if most is None else _SEARCHED_PER_GAP]
            for items in islice(item_range.gaps(), most)
        )
        if (owned := self.owned) and owned.once:
            gaps = (items[owned.is_wanted(owned.ends(items))] for items in gaps)
        return sum(
            (
                _tally(items[self._requirement(items) != 0] if is_weighed else items)
                for items in gaps
            ),
            ItemTally(),
        )


def _listed(item_range: ItemRange) -> ListedCounts:
    listed, both_ways, wrong, repeated = 0, 0, 0, ItemTally()
    for items, marks in item_range.blocks():
        listed += len(items)
        both_ways += int(np.count_nonzero(marks & _BOTH == _BOTH))
        wrong += int(np.count_nonzero(marks & WRONG))
        repeated += _tally(items[marks & REPEATED > 0])
    return ListedCounts(listed, both_ways, wrong, repeated)
