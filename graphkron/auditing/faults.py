"""Telling failures apart, and naming the cause of each."""

import re
import shlex
from collections import defaultdict
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import NamedTuple

from graphkron import factor_texts
from graphkron.auditing import limits, shrinking
from graphkron.auditing.cases import AuditCase, Dirt, Factors, has_an_isolated_vertex, size_of
from graphkron.auditing.report import Failure, Outcome, Status
from graphkron.auditing.runner import Runner
from graphkron.checking.cause import CauseKind, established
from graphkron.checking.report import clues_of

MOST_TIME_OUTS = 4  # after which the audit stops
_MOST_GRAPHS_IN_SHRINKING = 150
_MOST_REPEATS = 3  # small graphs that lead to a known fault, after which no more are shrunk
_FEW_EDGES = 100  # within which a failure is not put down to the graph's size
_MOST_SHOWN_ROWS = 24  # of dirty input
_ZERO_WEIGHT = re.compile(r"=0(\.0)?(?=[,+]|$)")
_DIRT_IN_WORDS = {
    "gaps": "gaps in the ids",
    "wide_ids": "ids past 32 bits",
    "repeats": "repeated edges",
    "loops": "self loops",
    "shuffled": "rows out of order",
}


class Trigger(Enum):
    """What a graph must have for the answer to be wrong."""

    NOTHING_SPECIAL = auto()
    ISOLATED_VERTEX = auto()
    LARGE_SIZE = auto()
    ZERO_WEIGHT = auto()
    CHANCE = auto()  # the program is right on the same graph at other times


class Signature(NamedTuple):
    """Failures with one signature are taken for one fault."""

    status: Status
    location: str
    trigger: Trigger
    dirt: Dirt


class ShrunkFailure(NamedTuple):
    """A failure on the graph where it was `first` seen, and `last` on the smallest."""

    case: AuditCase
    first: Outcome
    last: Outcome
    starts_at_a_limit: bool = False  # the program is right just below a limit of some type
    recurs: bool = True


@dataclass
class Fault:
    """`witnesses` are its outcomes on the graphs that were not chosen for their large numbers."""

    failures: list[ShrunkFailure] = field(default_factory=list)
    witnesses: list[Outcome] = field(default_factory=list)


class FaultCollector:
    """Groups the failing graphs by fault, and if it `shrinks`, makes them smaller first."""

    def __init__(self, runner: Runner, shrinks: bool) -> None:
        self.runner, self.shrinks = runner, shrinks
        self.faults: dict[Signature, Fault] = {}
        # The faults to which shrinking has led, by the signature of the graph that it began on.
        self._led_to: dict[Signature, list[Signature]] = defaultdict(list)

    def add(self, case: AuditCase, outcome: Outcome) -> None:
        if case.dirt and self._fails_alike(case._replace(dirt=()), outcome):
            return  # the clean case has been added already
        led_to = self._led_to[_apparent_signature(case, outcome)]
        well_known = [x for x in led_to if led_to.count(x) > _MOST_REPEATS]
        fault = self.faults[well_known[0]] if well_known and not case.family else None
        if fault is None:
            failure, trigger = self._examined(case, outcome)
            dirt = () if trigger is Trigger.CHANCE else failure.case.dirt
            signature = Signature(failure.last.status, failure.last.location, trigger, dirt)
            fault = self.faults.setdefault(signature, Fault())
            fault.failures.append(failure)
            led_to.append(signature)
        if not case.family:
            fault.witnesses.append(outcome)

    def failures(self) -> list[tuple[AuditCase, Failure]]:
        """The smallest failure of each fault, with its case, smallest first."""
        found = []
        for signature, fault in self.faults.items():
            smallest = min(fault.failures, key=lambda x: (size_of(x.case.factors), x.case.dirt))
            case, last = smallest.case, smallest.last
            _name_cause(smallest, fault.witnesses)
            notes = self._notes(smallest, signature.trigger)
            cause = self._cause_in_the_input(smallest, signature.trigger)
            if last.comparison is None:
                notes = [f"likely cause: {cause}", *notes] if cause else notes
            elif cause or signature.trigger is Trigger.CHANCE:
                last.comparison.causes = [cause] if cause else []
            given = self.runner.input_of(case)
            failure = Failure(
                given.graph,
                case.factors,
                self.runner.parameters(given, case.source),
                last.status.value,
                last.report,
                last.error,
                inputs=case.dirt,
                notes=notes,
                recurs=smallest.recurs,
            )
            found.append((case, failure))
        return sorted(found, key=lambda x: size_of(x[0].factors))

    def _passes(self, case: AuditCase) -> bool:
        return self.runner.outcome(case).status is Status.PASSED

    def _fails_alike(self, case: AuditCase, first: Outcome) -> bool:
        if first.status is Status.TIME_OUT and self.runner.time_outs >= MOST_TIME_OUTS - 1:
            return False
        other = self.runner.outcome(case)
        return (other.status, other.location) == (first.status, first.location)

    def _with_least_dirt(self, case: AuditCase, first: Outcome) -> AuditCase:
        dirt = shrinking.least_dirt(
            case.dirt, lambda dirt: self._fails_alike(case._replace(dirt=dirt), first)
        )
        return case._replace(dirt=dirt)

    def _examined(self, case: AuditCase, first: Outcome) -> tuple[ShrunkFailure, Trigger]:
        """Shrinking trusts each run, so it is only for a failure that comes every time."""
        again = self.runner.run_anew(case)
        recurs = again.status.is_a_failure
        if not recurs or first.passes_before or again.passes_before:
            return ShrunkFailure(case, first, first, recurs=recurs), Trigger.CHANCE
        case = self._with_least_dirt(case, first)
        if not self.shrinks:
            return ShrunkFailure(case, first, self.runner.outcome(case)), Trigger.NOTHING_SPECIAL
        return self._shrunk(case, first)

    def _shrunk(self, case: AuditCase, first: Outcome) -> tuple[ShrunkFailure, Trigger]:
        runner = self.runner
        at_a_limit = case.family is not None and _may_be_at_a_limit(first)

        def fails_alike(factors: Factors) -> bool:
            smaller = case._replace(factors=factors)
            if not self._fails_alike(smaller, first):
                return False
            if case.dirt and self._fails_alike(smaller._replace(dirt=()), first):
                return False  # that is another fault, which needs no dirt
            return not at_a_limit or _may_be_at_a_limit(runner.outcome(smaller))

        is_large = False
        if case.family:
            case = shrinking.smallest_member(case, fails_alike)
            # If the graph below the limit is wrong as well, the value only looks wrapped.
            if at_a_limit and runner.outcome(case.member(case.n - 1)).status is first.status:
                at_a_limit = False
                case = shrinking.smallest_member(case, fails_alike)
            is_large = at_a_limit or size_of(case.factors).edges > _FEW_EDGES
        if not is_large:
            most = _MOST_GRAPHS_IN_SHRINKING
            factors = shrinking.smallest_subgraph(case.factors, fails_alike, most)
            case = case._replace(factors=factors, family=None)
        # The larger graph may have needed a kind of dirt only because it changed the shuffle.
        case = self._with_least_dirt(case, first)

        last = runner.outcome(case)
        if last.passes_before:
            return ShrunkFailure(case, first, last), Trigger.CHANCE
        return ShrunkFailure(case, first, last, at_a_limit), self._trigger(case, last, is_large)

    def _trigger(self, case: AuditCase, last: Outcome, is_large: bool) -> Trigger:
        # Zero weights are tried last, so a fault that can do without them is known by now.
        plain = Signature(last.status, last.location, Trigger.NOTHING_SPECIAL, case.dirt)
        if _without_zero_weights(case) != case and plain not in self.faults:
            return Trigger.ZERO_WEIGHT
        if last.status is Status.WRONG and is_large:
            return Trigger.LARGE_SIZE
        if last.status is Status.WRONG and not case.dirt and _has_an_isolated_vertex(case.factors):
            return Trigger.ISOLATED_VERTEX
        return Trigger.NOTHING_SPECIAL

    def _cause_in_the_input(self, failure: ShrunkFailure, trigger: Trigger) -> str | None:
        """What the input has, without which the program is right."""
        case = failure.case
        if trigger is Trigger.CHANCE:
            return None
        if case.dirt and self._passes(case._replace(dirt=())):
            words = [_DIRT_IN_WORDS[kind] for kind in case.dirt]
            if case.dirt == ("wide_ids",) and not self._passes(case._replace(dirt=("gaps",))):
                words = [_DIRT_IN_WORDS["gaps"]]  # which wide ids have too
            return f"{' together with '.join(words)}; it is right on the same graph without them"
        if trigger is Trigger.ZERO_WEIGHT and self._passes(_without_zero_weights(case)):
            return "edges that weigh 0; it is right when they weigh 1"
        return None

    def _notes(self, failure: ShrunkFailure, trigger: Trigger) -> list[str]:
        case, runner, notes = failure.case, self.runner, []
        if not failure.recurs:
            notes.append(
                "it did not recur when it was run again, so the graph was not shrunk; "
                "repeats= (--repeats) runs each graph more often"
            )
        elif trigger is Trigger.CHANCE:
            notes.append("it fails in some runs on this graph, and is right in others")
        elif case.family and self._passes(below := case.member(case.n - 1)):
            limit = " or ".join(limits.limits_passed(runner.row, runner.settled, case))
            if limit:
                right = shlex.join(below.factors)
                notes.append(f"it begins exactly at a limit, {limit}, and is right on {right}")
        if case.dirt:
            edges = runner.input_of(case).edge_list()
            columns = [x for x in (edges.sources, edges.targets, edges.weights) if x is not None]
            if max(len(edges.sources), len(edges.vertices)) <= _MOST_SHOWN_ROWS:
                rows = list(zip(*(x.tolist() for x in columns), strict=True))
                notes.append(f"the input has the ids {edges.vertices.tolist()} and the rows {rows}")
        return notes


def _apparent_signature(case: AuditCase, outcome: Outcome) -> Signature:
    """That of a failure before it is shrunk."""
    trigger = Trigger.NOTHING_SPECIAL
    if _without_zero_weights(case) != case:
        trigger = Trigger.ZERO_WEIGHT
    elif _has_an_isolated_vertex(case.factors):
        trigger = Trigger.ISOLATED_VERTEX
    return Signature(outcome.status, outcome.location, trigger, case.dirt)


def _without_zero_weights(case: AuditCase) -> AuditCase:
    return case._replace(factors=tuple(_ZERO_WEIGHT.sub("=1", text) for text in case.factors))


def _has_an_isolated_vertex(factors: Factors) -> bool:
    return has_an_isolated_vertex(factor_texts.product(factors))


def _may_be_at_a_limit(outcome: Outcome) -> bool:
    return any(cause.kind.is_a_numeric_limit for cause in outcome.fitting_causes)


def _name_cause(failure: ShrunkFailure, witnesses: list[Outcome]) -> None:
    """Leave in the small graph's report only a cause that fits every graph with this fault.

    One of those graphs must rule out chance, or else the failures must begin just at a limit.
    """
    comparison = failure.last.comparison
    if comparison is None:
        return
    outcomes = [failure.last, failure.first, *witnesses]
    confirmed = []
    for cause in failure.last.fitting_causes:
        if cause.kind is CauseKind.FACTOR_ORDER:  # the program was given the product itself
            continue
        if not all(cause in outcome.fitting_causes for outcome in outcomes):
            continue
        fits = [x for outcome in outcomes for x in outcome.fitting_causes if x == cause]
        begins_at_its_limit = failure.starts_at_a_limit and cause.kind.is_a_numeric_limit
        is_conclusive = begins_at_its_limit or any(x.is_conclusive for x in fits)
        # It is the audit that gave the graph its weights, so they cannot be taken off.
        advice = "" if cause.kind is CauseKind.BREADTH_FIRST_TREE else cause.advice
        confirmed.append(replace(cause, is_conclusive=is_conclusive, advice=advice))
    observations = list(map(str, clues_of(comparison).observed_causes))
    comparison.causes = established(confirmed) or observations
