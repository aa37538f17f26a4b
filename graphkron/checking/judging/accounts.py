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
from graphkron.checking.judging.coverage import BACKWARD, FORWARD, REPEATED, Share
from graphkron.checking.judging.findings import Findings
from graphkron.checking.report import SHOWN, Comparison

Each = Callable[[Callable[[Share], Any]], list[Any]]
_BOTH = FORWARD | BACKWARD
_LOOKED_AT = 1 << 22  # absent values, where their sum can tell instead; and else
_AT_MOST = 1 << 31


class Some(NamedTuple):
    """How many items are of a kind, and the first of them, each with whether to turn it round."""

    size: int = 0
    first: tuple[tuple[int, bool], ...] = ()

    def __add__(self, other: Any) -> "Some":
        return Some(self.size + other.size, (self.first + other.first)[:SHOWN])


def _some(items: Array, turned: Array | None = None) -> Some:
    turned = np.zeros(SHOWN, bool) if turned is None else turned
    return Some(
        len(items), tuple(zip(items[:SHOWN].tolist(), turned[:SHOWN].tolist(), strict=False))
    )


class Accountant:
    """An item may be absent where its weight is 0. None is negative, and they sum to `mass`."""

    def __init__(self, comparer: Comparer) -> None:
        self.comparer, self.row, self.truth = comparer, comparer.row, comparer.truth

    def _ends(self, items: Array) -> Sequence[Array]:
        return self.comparer.product.edge_numbers.ends(items) if self.row.on == EDGES else [items]

    def _weight(self, items: Array) -> Array:
        ids, sparse = self._ends(items), self.row.sparse
        if sparse == "reach":
            return (self.truth.of("distances").at(*ids) > 0) * 1
        if sparse == "zeros" or self.row.name == "k_truss":
            return (self.truth.at(*ids) > 0) * 1
        return self.truth.of(sparse).at(*ids) if sparse else np.ones(len(items), np.int64)

    @cached_property
    def mass(self) -> int | None:
        C, sparse = self.comparer.graph, self.row.sparse
        if sparse == "reach":
            return sum(C.distance_histogram(self.truth.parameters["source"]).values()) - 1
        if self.row.name == "k_truss":
            return self.truss_size(self.truth.parameters["k"])
        if sparse is None or sparse == "zeros":
            return None
        return self.truth.of(sparse).values.sum() // self.row.on

    def truss_size(self, k: int) -> int:
        return sum(n for number, n in self.truth.values.histogram().items() if number >= k) // 2

    def settle(self, each: Each, found: Findings, result: Comparison, once: bool | None) -> None:
        sample, declared = self.comparer.sample, found.declared
        counts = each(_listed) or [(0, 0, Some())]
        result.compared, twice = (sum(x[k] for x in counts) for k in (0, 1))
        if not sample or self.row.rule == "listed":  # a sample of values may draw one twice
            self._flag("repeated", sum((x[2] for x in counts), Some()), found)
        if self.row.on == EDGES and (once or not sample):
            result.once = once = 2 * twice <= result.compared if once is None else once
            if twice != (0 if once else result.compared):
                odd = sum(each(partial(self._odd, once)), Some())
                self._flag("repeated" if once else "missing", odd, found)
            if not (once or twice) and result.compared:
                result.notes.append("if one direction an edge is meant, pass once=True (--once)")
        if not sample and result.compared < result.total:
            self._absent(each, found, result, bool(self.row.sparse) and not declared.is_positional)

    def _odd(self, once: bool, share: Share) -> Some:
        found = Some()
        for items, marks in share.blocks():
            odd = (marks & _BOTH == _BOTH) == once
            if self.row.sparse and not once:
                odd[odd] = self._weight(items[odd]) != 0
            found += _some(items[odd], marks[odd] & FORWARD > 0)
        return found

    def _flag(self, kind: str, some: Some, found: Findings, with_truth: bool = False) -> None:
        found.count(kind, some.size)
        for item, is_turned in some.first[: max(SHOWN - len(found.mismatches), 0)]:
            ids = self._ends(exact.integers([item], self.comparer.items))
            is_told = with_truth and self.row.rule in ("equal", "close") and not self.row.is_many
            expected = self.truth.at(*ids).item() if is_told else None
            at = [x.item() for x in ids][:: -1 if is_turned else 1]
            found.mismatches.append(self.comparer.mismatch(kind, at, found.base or 0, expected))

    def _absent(self, each: Each, found: Findings, result: Comparison, is_sparse: bool) -> None:
        absent, is_known = result.total - result.compared, True
        if not is_sparse:
            first = sum(each(partial(self._missing, self.row.name == "k_truss", 2)), Some()).first
            missing = Some(absent, first)
        elif absent <= (_AT_MOST if self.mass is None else _LOOKED_AT):
            missing = sum(each(partial(self._missing, True, None)), Some())
        elif self.mass is not None and sum(each(self._mass_of)) == self.mass:
            missing = Some()
        else:
            missing, is_known = (
                Some(absent, sum(each(partial(self._missing, True, 1)), Some()).first),
                False,
            )
        if not missing.size and (result.compared or found.declared.shape):
            result.compared = result.total
            result.notes.append(f"{absent:,} absent values were rightly left out")
            return
        self._flag("missing", missing if missing.size else Some(absent), found, with_truth=True)
        if not is_known:
            result.notes.append("the missing ones are counted with any absent zeros")
        if not result.compared:
            result.notes.append("an empty answer is not a pass")
        elif 2 * missing.size > result.total:
            result.notes.append("if this answer is only a sample, pass sample=True (--sample)")

    def _mass_of(self, share: Share) -> int:
        return sum(exact.total(self._weight(items)) for items, _ in share.blocks())

    def _missing(self, is_weighed: bool, most: int | None, share: Share) -> Some:
        """Among all the absent items, or the first few thousand."""
        gaps = (items[: None if most is None else 1 << 10] for items in islice(share.gaps(), most))
        return sum(
            (_some(items[self._weight(items) != 0] if is_weighed else items) for items in gaps),
            Some(),
        )


def _listed(share: Share) -> tuple[int, int, Some]:
    count, twice, repeated = 0, 0, Some()
    for items, marks in share.blocks():
        count += len(items)
        twice += int(np.count_nonzero(marks & _BOTH == _BOTH))
        repeated += _some(items[marks & REPEATED > 0])
    return count, twice, repeated
