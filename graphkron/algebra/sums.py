"""What lazy matrices and vectors share: the linear operations, and their displays."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import isfinite
from numbers import Number, Rational, Real
from operator import attrgetter
from typing import Any, NoReturn, Self, TypeVar

import graphblas as gb

from graphkron.algebra.factors.nodes import Shapes, Term
from graphkron.algebra.terms import Sum
from graphkron.errors import InputError, OperandError
from graphkron.support.display import card, show

Lazy = TypeVar("Lazy", bound="KronSum")


class Unformed:
    """What keeps a lazy object from being formed, or compared, by accident."""

    __array_ufunc__ = None  # so that `np.int64(2) * M` comes to `__rmul__`

    def _refuse_to_form(self, *_: Any, **__: Any) -> NoReturn:
        raise OperandError(
            f"a {type(self).__name__} is lazy, and is never formed by accident. Index it for the "
            "entries that you need, or call materialize()"
        )

    __iter__ = __array__ = __len__ = _refuse_to_form

    def __eq__(self, other: object) -> bool:
        if other is not self and (
            isinstance(other, Number | list | tuple) or hasattr(other, "shape")
        ):
            raise OperandError(
                "== does not compare lazy entries. Call x.isequal(y), where y is lazy or formed, "
                "or take histogram() to count values"
            )
        return other is self

    __hash__ = object.__hash__

    def __bool__(self) -> bool:
        return True


class KronSum(Unformed):
    """A front over a `Sum`, which `sum_of` gives to the layers above."""

    _sum: Sum

    @property
    def factor_shapes(self) -> Shapes:
        """The shape of each factor."""
        return self._sum.shapes

    @property
    def num_terms(self) -> int:
        """How many Kronecker products this sums: a guide to cost, which releases may lower."""
        return len(self._sum.terms)

    @property
    def dtype(self) -> Any:
        """The GraphBLAS type that `materialize` gives: INT64 or FP64."""
        return gb.dtypes.FP64 if self._sum.is_float else gb.dtypes.INT64

    def _with(self, terms: Iterable[Term], *others: Any) -> Self:
        return lazy(type(self), self.factor_shapes, terms, self, *others)

    def _operand(self, other: Any) -> Self | None:
        return other if isinstance(other, type(self)) else None

    def _scaled(self, scalar: Any, invert: bool = False) -> Self:
        if not isinstance(scalar, Real):
            return NotImplemented
        c: Fraction | float
        if isinstance(scalar, Rational):
            c = Fraction(int(scalar.numerator), int(scalar.denominator))
        elif not isfinite(c := float(scalar)):
            raise InputError(f"cannot scale by {scalar}")
        if invert and not c:
            raise InputError("cannot divide by zero")
        return self._with(((a / c if invert else a * c, nodes) for a, nodes in self._sum.terms), c)

    def __add__(self, other: Any) -> Self:
        if (other := self._operand(other)) is None:
            return NotImplemented
        self._sum.line_up(sum_of(other), "+")
        return self._with(self._sum.terms + sum_of(other).terms, other)

    def __radd__(self, other: Any) -> Self:
        # The built-in `sum` starts from 0.
        return self if isinstance(other, int) and other == 0 else self.__add__(other)

    def __sub__(self, other: Any) -> Self:
        if (other := self._operand(other)) is None:
            return NotImplemented
        self._sum.line_up(sum_of(other), "-")
        return self + -other

    def __rsub__(self, other: Any) -> Self:
        return (-self).__add__(other)

    def __neg__(self) -> Self:
        return self._scaled(-1)

    def __rmul__(self, scalar: Any) -> Self:
        return self._scaled(scalar)

    def __truediv__(self, scalar: Any) -> Self:
        return self._scaled(scalar, invert=True)

    def _formula(self, most: int) -> list[Sequence[str]]:
        """The first terms as text, the given factors lettered in their order of appearance."""
        letters: dict[str, str] = {}

        def letter(token: re.Match[str]) -> str:
            n = len(letters)
            return letters.setdefault(token[0], chr(ord("A") + n) if n < 8 else f"M{n + 1}")

        label = attrgetter("label" if len(self.factor_shapes[0]) == 2 else "name")
        return [
            (str(c), re.sub(r"\{\w+\}", letter, " ⊗ ".join(map(label, nodes))))
            for c, nodes in self._sum.terms[:most]
        ]

    def _facts(self) -> dict[str, Any]:
        size = " × ".join(map(show, self._sum.shape[: len(self.factor_shapes[0])]))
        return {"shape": size, "factors": str(self._sum), "terms": self.num_terms}

    def __repr__(self) -> str:
        facts = self._facts()
        terms = f"{self.num_terms} term{'' if self.num_terms == 1 else 's'}"
        return f"<{type(self).__name__} {facts['shape']}: {terms} over {facts['factors']}>"

    def _repr_html_(self) -> str:
        return card(type(self).__name__, self._facts(), ("coefficient", "term"), self._formula(20))


def sum_of(x: KronSum) -> Sum:
    return x._sum


def lazy(
    kind: type[Lazy], shapes: Iterable[tuple[int, ...]], terms: Iterable[Term], *operands: Any
) -> Lazy:
    """The result of an operation, which is of floats if any of its operands is."""
    is_float = any(
        sum_of(x).is_float if isinstance(x, KronSum) else isinstance(x, float) for x in operands
    )
    result = object.__new__(kind)
    result._sum = Sum(shapes, terms, is_float)
    return result


def factor_list(factors: Any, owner: str) -> Sequence[Any]:
    if not isinstance(factors, list | tuple) or not factors:
        raise OperandError(f"{owner} takes a list of one factor or more, as in {owner}([A, B])")
    return factors


def require_whole(x: Unformed, axis: Any, numpy: dict[str, Any]) -> None:
    """`np.sum` and its like call our methods with arguments of their own."""
    if axis not in ((None, 0, -1) if len(x.shape) == 1 else (None,)) or any(  # type: ignore[attr-defined]
        name not in ("dtype", "out", "keepdims") or value not in (None, False)
        for name, value in numpy.items()
    ):
        raise OperandError(
            "a lazy object is reduced as a whole, exactly. For other options, form it first with "
            "to_numpy() or materialize(); a matrix has reduce_rowwise() and reduce_columnwise()"
        )
