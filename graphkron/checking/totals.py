"""Answers that are judged whole: a total, a census, or a lazy sum of any size."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import inf
from numbers import Real
from sys import float_info
from typing import Any

import numpy as np

from graphkron.algebra import KronMatrix, KronVector
from graphkron.algebra.factors.exact import EXACT_IN_FLOATS
from graphkron.algebra.sums import sum_of
from graphkron.checking.causes import diagnosis
from graphkron.checking.forms import cells
from graphkron.checking.judging import rules
from graphkron.checking.report import SHOWN, Comparison, Mismatch
from graphkron.errors import OperandError
from graphkron.graph import KronGraph
from graphkron.graph.methods.ground_truth import GroundTruth
from graphkron.graph.methods.structure import product_of
from graphkron.truth.motifs import graphlets


def total(
    truth: GroundTruth,
    x: Any,
    approximate: float | None = None,
    tolerance: float | None = None,
    sum_tolerance: float | None = None,
) -> Comparison:
    name = truth.row.name
    if truth.row.is_many:
        return _census(truth, x, approximate)
    result = Comparison(name, "total", total=1, compared=1)
    got = _number(name, x)
    if truth.row.rule == "close":
        is_right = _is_close(truth, got, tolerance, sum_tolerance, result)
    else:
        is_right = _passes(truth.values, got, approximate, result)
    if not is_right:
        result.faults["wrong"] = 1
        result.mismatches.append(Mismatch("wrong", None, None, truth.values, got))
        diagnosis.explain_total(truth, got, result)
    return result


def _is_close(
    truth: GroundTruth, got: Any, tolerance: float | None, sum_tolerance: float | None,
    result: Comparison,
) -> bool:  # fmt: skip
    """Whether a length is right, by the rule for each of the weighted distances."""
    expected = truth.values
    if tolerance is None and sum_tolerance is None:
        is_unrounded = isinstance(expected, int) or expected < EXACT_IN_FLOATS
        is_exact = is_unrounded and rules.has_whole_weights(product_of(truth.graph))
        is_whole = is_exact and -inf < got < inf and got == int(got)
        tolerance = 0 if is_whole else rules.TOLERANCE  # a whole number was not rounded
    is_near = _passes(expected, got, tolerance, result) if tolerance not in (None, inf) else True
    if not (is_near and -inf < got < inf):
        return False
    return sum_tolerance is None or abs(Fraction(got) - Fraction(expected)) <= sum_tolerance


def _passes(expected: Any, got: Any, approximate: float | None, result: Comparison) -> bool:
    """Whether a total is right, or near enough. The result keeps the largest relative error."""
    if approximate is None:
        return bool(got == expected)
    error: Fraction | float = 0 if got == expected else inf
    if expected and -inf < got < inf:
        error = abs(Fraction(got) / Fraction(cells.number(expected)) - 1)
    shown = float(error) if error < float_info.max else inf
    result.largest_error = max(result.largest_error or 0.0, shown)
    return error <= Fraction(str(approximate))  # 0.3 as it was written, not the double below it


def _number(name: str, x: Any) -> Any:
    if cells.library(x) == "graphblas" and getattr(x, "ndim", None) == 0:
        x = (x.new() if hasattr(x, "new") else x).get(0)  # a sum over no entries is an empty scalar
    elif hasattr(x, "as_py"):
        x = x.as_py()
    elif isinstance(x, np.ndarray) and x.size == 1:
        x = np.nan if np.ma.is_masked(x) else x.item()
    if isinstance(x, bool | np.bool_) or not isinstance(got := cells.number(x), Real):
        raise OperandError(f"{name} is a total, and takes a number, not a {type(x).__name__}")
    return got


def _census(truth: GroundTruth, x: Any, approximate: float | None) -> Comparison:
    """The patterns of which there are no copies may be left out."""
    if truth.row.name == "triad_census":
        expected = truth.values
        x = _by_triad(x, list(expected))
    elif isinstance(x, Mapping):  # its names say its size
        sizes = [H.size for name, H in graphlets.named().items() if name in x]
        size = truth.parameters.get("size", max(sizes, default=3))
        expected = truth.of(truth.row.name, size=size).values
    else:
        raise OperandError(f"{truth.row.name} takes a dict by name, not a {type(x).__name__}")
    result = Comparison(truth.row.name, "patterns", len(expected), len(expected) if x else 0)
    for name in {**expected, **x}:
        got = _number(str(name), x[name]) if name in x else None
        if name not in expected or not _passes(expected[name], got or 0, approximate, result):
            kind = "missing" if got is None else "wrong" if name in expected else "extra"
            result.faults[kind] = result.faults.get(kind, 0) + 1
            result.mismatches += [Mismatch(kind, (name,), None, expected.get(name), got)]
    del result.mismatches[SHOWN:]
    return result


def _by_triad(x: Any, names: list[str]) -> Mapping[Any, Any]:
    """A census by name. Bare numbers are in the order of the `names`, which is NetworkX's."""
    if hasattr(x, "keys") and list(x.keys()) != list(range(len(names))):
        return dict(x)
    if hasattr(x, "keys"):
        x = [x[k] for k in range(len(names))]
    if isinstance(x, Iterable) and not isinstance(x, str | bytes | set | frozenset):
        counts = list(x)
        if len(counts) == len(names):
            return dict(zip(names, counts, strict=True))
    raise OperandError(
        f"triad_census takes a dict by name, or {len(names)} numbers for {', '.join(names)}"
    )


def equals_lazily(truth: GroundTruth, x: Any, base: int) -> bool:
    """Whether a lazy answer is right, where the algebra can tell without going through it."""
    graph: Any = truth.graph
    x = (
        x.adjacency
        if isinstance(x, KronGraph) and truth.row.name == "edges" and len(x.factors) > 1
        else x
    )
    if not isinstance(x, KronMatrix | KronVector):
        return False
    if truth.row.name != "edges" and (truth.row.looks_up or truth.row.rule != "equal"):
        return False
    if truth.row.names_vertices and (base or product_of(graph).origin.ids is not None):
        return False  # the right values are then not the truth's own
    ours = graph.adjacency if truth.row.name == "edges" else truth.values
    if not (type(ours) is type(x) and ours.factor_shapes == x.factor_shapes and ours.isequal(x)):
        return False
    # The algebra compares exact sums, but the values that the user looks up are rounded.
    if truth.row.name != "edges" and sum_of(x).is_float and _may_pass_a_double(ours):
        raise OperandError(
            f"{truth.row.name} may pass 2⁵³ on this graph, and floats would round them. Give the "
            "lazy answer as integers, or a sample of its values with sample=True"
        )
    return True


def _may_pass_a_double(counts: KronMatrix | KronVector) -> bool:
    values = counts if isinstance(counts, KronVector) else counts.reduce_rowwise()
    return sum_of(values).evaluator.bound > EXACT_IN_FLOATS
