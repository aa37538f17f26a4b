"""`gk.check`."""

from numbers import Real
from typing import Any

from graphkron.catalogue import PARAMETERS, QUANTITIES, TOTAL
from graphkron.checking import causes
from graphkron.checking.answers import Answer, whole
from graphkron.checking.comparer import Comparer
from graphkron.checking.quantities import with_loops
from graphkron.checking.report import CheckReport, Comparison, Mismatch
from graphkron.errors import InputError, OperandError
from graphkron.graph import KronGraph
from graphkron.graph.fronts.structure import product_of
from graphkron.graph.fronts.truths import Truth, truths
from graphkron.support.arguments import one_of, whole_number, with_keywords


def check(
    graph: KronGraph,
    *,
    sample: bool = False,
    base: int = 0,
    scramble: int | None = None,
    once: bool | None = None,
    value_column: int | str | None = None,
    **arguments: Any,
) -> CheckReport:
    """Compare a program's answers with the ground truth. The report is true if all are right.

    `num_vertices` to `diameter` are numbers. `degrees` to `edges` are each a GraphBLAS object, an
    array, a `dict` by vertex or by pair, a table, a tuple of columns, an iterator of those, a
    file, or a folder of parts. `distances` are from the vertex `source`; `components` are labels,
    under any names; `edges` is an edge list.

    An answer must be whole, but may leave out zeros, and distances out of reach. With `sample`,
    only what it lists is compared. Its ids count from `base`, under the `scramble` seed if any.
    `once` says whether an edge is listed in one direction or both, where that should not be
    judged from the answer. `value_column` picks the values from a table that has several.

    >>> import graphkron as gk
    >>> C = gk.power_law([5, 3], loop="center")
    >>> gk.check(C, triangles=90, degrees=C.materialize().reduce_rowwise())
    triangles: FAILED
      wrong: expected 15, got 90
      likely cause: every value is six-fold: a triangle is counted in each order of its vertices
    degrees: ok, 24 of 24 vertices compared
    """
    for name in arguments.keys() - QUANTITIES.keys() - PARAMETERS.keys():
        raise OperandError(f"check has no argument {name!r}; answers are {', '.join(QUANTITIES)}")
    answers = {name: x for name in QUANTITIES if (x := arguments.pop(name, None)) is not None}
    if not isinstance(graph, KronGraph):
        raise OperandError(f"check takes a graph, not a {type(graph).__name__}")
    if not answers:
        raise InputError("there is nothing to check; give an answer, such as triangles")
    one_of(base := whole_number(base, "base"), "base", (0, 1))
    given = {name: x for name, x in arguments.items() if name in PARAMETERS}
    comparisons = {}
    for truth in truths(graph, map(QUANTITIES.__getitem__, answers), given, scramble, base):
        row, x = truth.row, answers[truth.row.name]
        if row.on == TOTAL:
            comparisons[row.name] = _total(truth, x)
            continue
        if isinstance(x, Real):
            hint = f"; their number is num_{row.name}" if f"num_{row.name}" in QUANTITIES else ""
            raise OperandError(f"{row.name} takes an array, a table or a file, not a number{hint}")
        answer = Answer(x, graph.num_vertices, row.on, row.headings, base, value_column)
        recorded = answer.manifest["output"] if answer.manifest else {}
        seed = recorded.get("scramble") if scramble is None else scramble
        renumbering = None if seed is None else graph.scramble(seed)
        comparisons[row.name] = Comparer(graph, truth, renumbering, sample).run(answer, once)
    return CheckReport(comparisons)


check.__signature__ = with_keywords(check, [*QUANTITIES, *PARAMETERS])  # type: ignore[attr-defined]


def _total(truth: Truth, x: Any) -> Comparison:
    name = truth.row.name
    if type(x).__module__.startswith("graphblas.") and getattr(x, "ndim", None) == 0:
        x = x.get(0)  # GraphBLAS's sum over no entries is an empty scalar
    if isinstance(x, bool) or not isinstance(got := whole(x), Real):
        raise OperandError(f"{name} is a total, and takes a number, not a {type(x).__name__}")
    expected = truth.values
    result = Comparison(name, "total", total=1, compared=1)
    if got != expected:
        result.faults["wrong"] = 1
        result.mismatches.append(Mismatch("wrong", None, None, expected, got))
        result.causes += causes.of_values([expected], [got])
        if any(guess().item() == got for guess in with_loops(product_of(truth.graph), name)):
            result.causes.append(causes.LOOPS)
    return result
