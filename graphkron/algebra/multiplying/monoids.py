"""Reductions of a lazy matrix's nonzeros over any monoid but the exact sum."""

from typing import Any

import graphblas as gb
import numpy as np
from graphblas import binary
from graphblas.core.operator import get_semiring

from graphkron.algebra.factors import exact, numpy_interop
from graphkron.algebra.factors.nodes import Diagonal, Term
from graphkron.algebra.multiplying import pieces, semirings
from graphkron.algebra.terms import Sum
from graphkron.algebra.values import histogram
from graphkron.errors import OperandError, TooLargeError
from graphkron.support.memory import require_memory

IDEMPOTENT = ("min", "max", "any", "lor", "land", "bor", "band")
_INSTEAD = "Reduce M.row(p) or M.lazy_row(p) for the rows that you need."


def typed(M: Sum, op: Any) -> Any:
    """The monoid in the matrix's type, or None for the sum."""
    try:
        found = op and gb.Vector(float if M.is_float else int, 1).reduce(op).op
    except (TypeError, ValueError, KeyError):
        found = op
    if op is not None and getattr(found, "opclass", "") != "Monoid":
        raise OperandError(
            f"a reduction takes a monoid that has the matrix's type, such as monoid.max, and "
            f"{op!r} is none. For an aggregator or another type, call materialize() first"
        )
    return None if op is None or (found is not op and found.parent is gb.monoid.plus) else found


def rows_by_factor(M: Sum, op: Any) -> list[Term] | None:
    """The terms of the lazy result, if the algebra allows."""
    if op.parent is not getattr(gb.monoid, op.name or "", None) or op.name not in IDEMPOTENT:
        return None
    if not (K := pieces.single(M)):
        return None

    def each(rule: Any) -> tuple[Diagonal, ...]:
        return tuple(Diagonal(exact.as_values(rule(X))) for X in K.factors)

    if K.constant is not None:
        c = gb.Vector.from_coo([0], [K.constant]).reduce(op).new().value * 1
        terms: list[Term] = [(c, each(lambda X: X.row_counts() > 0))]
        if K.drops_diagonal:  # which empties each row that has nothing but its loop
            terms.append((-c, each(lambda X: X.where(np.equal).row_counts() * X.row_counts() == 1)))
        return terms
    is_own_type = op.type == (gb.dtypes.FP64 if M.is_float else gb.dtypes.INT64)
    if op.name in ("min", "max") and K.is_positive and not K.drops_diagonal and is_own_type:
        return [
            (K.c, each(lambda X: numpy_interop.to_dense(X.matrix.reduce_rowwise(op.parent).new())))
        ]
    return None


def rows(M: Sum, op: Any, may_wrap: bool) -> gb.Vector:
    require_memory(64 * max(M.shape), f"reducing {M.shape[0]:,} rows over {op.name}", _INSTEAD)
    ones = numpy_interop.filled(True, M.shape[1])
    semiring = get_semiring(op.parent, binary.first)
    y = semirings.times(M, ones, semiring[op.type])
    if not may_wrap and _can_wrap(op):
        semirings.require_unwrapped(y, semirings.times(M, ones, semiring[float]))
    return y


def whole(M: Sum, op: Any, may_wrap: bool) -> Any:
    """A value that stands n times is doubled log n times, so this serves at any size."""
    try:
        found = {x: n for x, n in M.evaluator.histogram(histogram.MAX_VALUES).items() if x}
        values = np.array(list(found), float if M.is_float else object)
        counts = exact.narrowed(np.array(list(found.values()), object))
        if len(values) and not may_wrap and op.parent in (gb.monoid.min, gb.monoid.max):
            return (min if op.parent is gb.monoid.min else max)(values.tolist())
        values = exact.storable(values, _INSTEAD)
    except TooLargeError:
        values = rows(M, op, may_wrap).to_coo(indices=False)[1]
        counts = np.ones(len(values), np.int64)
    if not len(values):
        return None

    def reduced(op: Any) -> gb.Vector:
        x, n, total = (
            numpy_interop.from_dense(values),
            counts,
            gb.Vector(op.return_type, len(values)),
        )
        while n.any():
            total(numpy_interop.from_dense(n % 2 == 1).V, op) << x.dup(op.type)
            x, n = x.ewise_add(x, op).new(), n // 2
        return numpy_interop.filled(total.reduce(op).new(), 1)

    y = reduced(op)
    if not may_wrap and _can_wrap(op):
        semirings.require_unwrapped(y, reduced(op.parent[float]))
    return y.get(0)


def _can_wrap(op: Any) -> bool:
    return op.parent is gb.monoid.times and op.type == gb.dtypes.INT64
