"""`mxm` of two lazy matrices, over the semirings for which it separates into the factors.

An entry of (A ⊗ B) ⊕.⊗ (C ⊗ D) is ⊕ over the pairs (k, l) of (a·b) ⊗ (c·d). That is the product of
one such sum for each factor if (a·b) ⊗ (c·d) = (a ⊗ c)·(b ⊗ d), and if · distributes over ⊕.
"""

from sys import float_info
from typing import Any

import graphblas as gb

from graphkron.algebra.factors import nodes
from graphkron.algebra.factors.exact import LIMIT
from graphkron.algebra.factors.factor import Factor
from graphkron.algebra.multiplying import pieces
from graphkron.algebra.multiplying.monoids import IDEMPOTENT
from graphkron.algebra.multiplying.pieces import SingleProduct
from graphkron.algebra.multiplying.semirings import operator_names
from graphkron.algebra.terms import Sum
from graphkron.errors import OperandError, RangeError

# For each product that commutes with the Kronecker product: whether it reads its two operands.
_READS = {
    "times": (True, True),
    "first": (True, False),
    "second": (False, True),
    "pair": (False, False),
    "oneb": (False, False),
}
_WOULD_WRAP = "a value would wrap in 64-bit integers; multiply a matrix by 1.0"
_INSTEAD = "Use mxv or vxm, which take any semiring, or call materialize()"


def mxm(M: Sum, N: Sum, semiring: Any) -> Sum:
    M.line_up(N, "@")
    shapes = list(zip(M.rows, N.cols, strict=True))
    op = _typed(M, N, gb.semiring.plus_times if semiring is None else semiring)
    add, multiply = operator_names(op)
    is_float = op.return_type == gb.dtypes.FP64
    if add == "plus" and multiply in _READS and op.return_type != gb.dtypes.BOOL:
        reads_left, reads_right = _READS[multiply]
        left, right = M if reads_left else _pattern(M, op), N if reads_right else _pattern(N, op)
        return Sum(shapes, left.pair(right, "@", nodes.multiply), is_float)
    if add not in IDEMPOTENT or op.binaryop.is_positional or not multiply:
        raise _refusal(op, "its sum or its product does not commute with the Kronecker product")
    if not M.num_terms or not N.num_terms:
        return Sum(shapes, [], is_float)

    K, L = _single(M, op), _single(N, op)
    if K.drops_diagonal or L.drops_diagonal:
        raise _refusal(op, "a dropped diagonal is a subtraction, which only plus can undo")
    is_boolean = op.type == gb.dtypes.BOOL and multiply in ("land", "lor", *_READS)
    if is_boolean or multiply in ("pair", "oneb") or None not in (K.constant, L.constant):
        # Every product has the same value, so all that is left to find is where there is one.
        coefficient = _product_of(K.constant or 1, L.constant or 1, op)
        per_factor = gb.semiring.any_pair["INT64"]
    elif multiply not in _READS:
        raise _refusal(
            op, f"a Kronecker product multiplies its factors' values, and {multiply} does not"
        )
    elif add == "any" or (add in ("min", "max") and K.is_positive and L.is_positive):
        reads_left, reads_right = _READS[multiply]
        coefficient, per_factor = (K.c if reads_left else 1) * (L.c if reads_right else 1), op
    else:
        raise _refusal(
            op, f"multiplication distributes over {add} only for min and max of positives"
        )
    factors = (_factor_product(A, B, per_factor) for A, B in zip(K.factors, L.factors, strict=True))
    return Sum(shapes, [(coefficient, tuple(factors))], is_float)


def _typed(M: Sum, N: Sum, semiring: Any) -> Any:
    left, right = (gb.Matrix(float if X.is_float else int, 1, 1) for X in (M, N))
    try:
        op = left.mxm(right, semiring).op
    except (TypeError, ValueError, KeyError):
        raise OperandError(
            f"mxm takes a semiring, such as semiring.max_times, and {semiring!r} is none"
        ) from None
    own_type = gb.dtypes.FP64 if M.is_float or N.is_float else gb.dtypes.INT64
    counts_pairs = op.type == gb.dtypes.INT64 and op.binaryop.name in ("pair", "oneb")
    if op.type not in (own_type, gb.dtypes.BOOL) and not counts_pairs:
        raise _refusal(op, f"casting a value to {op.type} is not the same as casting its factors")
    return op


def _refusal(op: Any, reason: str) -> OperandError:
    return OperandError(f"the product does not separate over {op.name}: {reason}. {_INSTEAD}")


def _single(M: Sum, op: Any) -> SingleProduct:
    if K := pieces.single(M):
        return K
    raise _refusal(op, "an operand is a sum of Kronecker products, or has values past 64 bits")


def _pattern(M: Sum, op: Any) -> Sum:
    """The matrix that has 1 at each of M's nonzeros."""
    if not M.num_terms:
        return Sum(M.shapes, [])
    K = _single(M, op)
    ones = tuple(nodes.leaf(Factor.ones(*X.coo()[:2], X.shape)) for X in K.factors)
    diagonal = [(-1, tuple(map(nodes.diagonal, ones)))] if K.drops_diagonal else []
    return Sum(M.shapes, [(1, ones), *diagonal])


def _product_of(a: Any, b: Any, op: Any) -> Any:
    """a ⊗ b in the semiring, as a number."""

    def product(kind: Any) -> Any:
        left, right = (gb.Matrix.from_coo([0], [0], [x]) for x in (a, b))
        return left.mxm(right, kind).new().get(0, 0)

    value = product(op)
    may_wrap = op.return_type == gb.dtypes.INT64 and float in op.parent
    if may_wrap and abs(product(op.parent[float])) >= LIMIT:
        raise RangeError(_WOULD_WRAP)
    return value if isinstance(value, float) else int(value)


def _factor_product(A: Factor, B: Factor, op: Any) -> nodes.Node:
    multiplies_integers = op.type == gb.dtypes.INT64 and op.binaryop.name == "times"
    if multiplies_integers and A.bound * B.bound >= LIMIT:
        raise RangeError(_WOULD_WRAP)
    if op.type == gb.dtypes.FP64 and op.binaryop.name == "times":
        _require_float_range(A, B)
    A.require_room_for_product(B)
    return nodes.leaf(Factor(gb.select.valuene(A.matrix.mxm(B.matrix, op), 0).new()))


def _require_float_range(A: Factor, B: Factor) -> None:
    """A value that vanished or overflowed in one factor could not be brought back by the others."""
    ends = zip(A.extreme_magnitudes.tolist(), B.extreme_magnitudes.tolist(), strict=True)
    least, greatest = (a * b for a, b in ends)
    if least < float_info.min or greatest > float_info.max:
        raise RangeError(
            "a product of two factors' values could leave the range of floats; scale the factors"
        )
