"""`gk.check`."""

from numbers import Real
from typing import Any

from graphkron.checking import causes
from graphkron.checking.answers import Answer, whole
from graphkron.checking.comparer import Comparer
from graphkron.checking.quantities import TOTALS, quantity, with_loops
from graphkron.checking.report import CheckReport, Comparison, Mismatch
from graphkron.errors import InputError, OperandError
from graphkron.graph import KronGraph
from graphkron.support.arguments import one_of, whole_number


def check(
    graph: KronGraph,
    *,
    num_vertices: Any = None,
    num_edges: Any = None,
    wedges: Any = None,
    triangles: Any = None,
    squares: Any = None,
    num_components: Any = None,
    diameter: Any = None,
    degrees: Any = None,
    vertex_triangles: Any = None,
    vertex_squares: Any = None,
    edge_triangles: Any = None,
    edge_squares: Any = None,
    distances: Any = None,
    components: Any = None,
    edges: Any = None,
    source: int | None = None,
    sample: bool = False,
    base: int = 0,
    scramble: int | None = None,
    once: bool | None = None,
    value_column: int | str | None = None,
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
    answers = {
        "num_vertices": num_vertices, "num_edges": num_edges, "wedges": wedges,
        "triangles": triangles, "squares": squares, "num_components": num_components,
        "diameter": diameter, "degrees": degrees, "vertex_triangles": vertex_triangles,
        "vertex_squares": vertex_squares, "edge_triangles": edge_triangles,
        "edge_squares": edge_squares, "distances": distances, "components": components,
        "edges": edges,
    }  # fmt: skip
    answers = {name: x for name, x in answers.items() if x is not None}
    if not isinstance(graph, KronGraph):
        raise OperandError(f"check takes a graph, not a {type(graph).__name__}")
    if not answers:
        raise InputError("there is nothing to check; give an answer, such as triangles")
    if (distances is None) != (source is None):
        raise InputError("distances and source (--distances and --source) go together")
    one_of(base := whole_number(base, "base"), "base", (0, 1))
    origin = None
    if source is not None:
        origin = graph._vertices(whole_number(source, "source", base) - base)
        origin = (
            origin
            if scramble is None
            else graph._vertices(graph.scramble(scramble).inverse(origin))
        )

    comparisons = {}
    for name, x in answers.items():
        if name in TOTALS:
            comparisons[name] = _total(graph, name, x)
            continue
        if isinstance(x, Real):
            total = {"edges": "num_edges", "components": "num_components"}.get(name)
            hint = f"; their number is {total}" if total else ""
            raise OperandError(f"{name} takes an array, a table or a file, not a number{hint}")
        what = quantity(graph, name, origin)
        answer = Answer(x, graph.num_vertices, what.arity, what.names, base, value_column)
        recorded = answer.manifest["output"] if answer.manifest else {}
        seed = recorded.get("scramble") if scramble is None else scramble
        renumbering = None if seed is None else graph.scramble(seed)
        comparer = Comparer(graph, name, what, renumbering, sample)
        comparisons[name] = comparer.run(answer, once)
    return CheckReport(comparisons)


def _total(C: KronGraph, name: str, x: Any) -> Comparison:
    if type(x).__module__.startswith("graphblas.") and getattr(x, "ndim", None) == 0:
        x = x.get(0)  # GraphBLAS's sum over no entries is an empty scalar
    if isinstance(x, bool) or not isinstance(got := whole(x), Real):
        raise OperandError(f"{name} is a total, and takes a number, not a {type(x).__name__}")
    expected = TOTALS[name](C)
    result = Comparison(name, "total", total=1, compared=1)
    if got != expected:
        result.faults["wrong"] = 1
        result.mismatches.append(Mismatch("wrong", None, None, expected, got))
        result.causes += causes.of_values([expected], [got])
        if any(guess().item() == got for guess in with_loops(C, name)):
            result.causes.append(causes.LOOPS)
    return result
