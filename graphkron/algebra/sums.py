"""What lazy matrices and vectors share: Σ c · (M₁ ⊗ … ⊗ Mₖ) as a list of terms."""

import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from math import isfinite
from numbers import Rational, Real
from typing import Any, Generic, NoReturn, Self, TypeVar

import numpy as np

from graphkron.algebra.factors.exact import Number, simplified
from graphkron.algebra.factors.nodes import Node
from graphkron.errors import InputError, OperandError, ShapeError, TooLargeError
from graphkron.support.display import card, show

N = TypeVar("N", bound=Node)
Shapes = tuple[tuple[int, ...], ...]
Term = tuple[Number, tuple[N, ...]]

MAX_TERMS = 1 << 14  # before equal ones merge


class KronSum(Generic[N]):
    """The linear operations. Zero terms are dropped and equal terms merged as they arise."""

    _shapes: Shapes
    _terms: tuple[Term[N], ...]

    __array_ufunc__ = None  # so that `np.int64(2) * M` comes to `__rmul__`

    @classmethod
    def _of(cls, shapes: Iterable[tuple[int, ...]], terms: Iterable[Term[N]]) -> Self:
        result = object.__new__(cls)
        result._set(shapes, terms)
        return result

    def _set(self, shapes: Iterable[tuple[int, ...]], terms: Iterable[Term[N]]) -> None:
        merged: dict[tuple[bytes, ...], Term[N]] = {}
        for c, nodes in terms:
            if not any(X.is_zero for X in nodes):
                key = tuple(X.key for X in nodes)
                earlier, nodes = merged.get(key, (0, nodes))
                merged[key] = (simplified(earlier + c), nodes)
        self._shapes = tuple(shapes)
        self._terms = tuple(term for term in merged.values() if term[0])

    @property
    def factor_shapes(self) -> Shapes:
        """The shape of each factor."""
        return self._shapes

    @property
    def num_terms(self) -> int:
        """How many Kronecker products this sums: a guide to cost, which releases may lower."""
        return len(self._terms)

    def _map(self, rule: Callable[[N], Any]) -> list[Term[Any]]:
        """The terms, with `rule` applied to each factor, once to each distinct one."""
        distinct = {X.key: X for _, nodes in self._terms for X in nodes}
        results = {key: rule(X) for key, X in distinct.items()}
        return [(c, tuple(results[X.key] for X in nodes)) for c, nodes in self._terms]

    def _pair(self, other: "KronSum[Any]", rule: Callable[[N, Any], Any]) -> list[Term[Any]]:
        """The terms of a bilinear operation, which `rule` carries out on a pair of factors."""
        if self.num_terms * other.num_terms > MAX_TERMS:
            raise TooLargeError(
                f"multiplying sums of {self.num_terms:,} and {other.num_terms:,} terms passes the "
                f"limit of {MAX_TERMS:,} terms. Multiply into a vector first, or take a lower power"
            )
        results: dict[tuple[bytes, bytes], Any] = {}

        def once(X: N, Y: Node) -> Any:
            if (X.key, Y.key) not in results:
                results[X.key, Y.key] = rule(X, Y)
            return results[X.key, Y.key]

        return [
            (a * b, tuple(map(once, Xs, Ys))) for a, Xs in self._terms for b, Ys in other._terms
        ]

    def _line_up(self, other: "KronSum[Any]", sign: str) -> None:
        """Refuse operands whose factors do not fit each other."""
        if sign == "@":
            fits = [shape[-1] for shape in self._shapes] == [shape[0] for shape in other._shapes]
        else:
            fits = self._shapes == other._shapes
        if not fits:
            raise ShapeError(
                f"the factors do not line up for {sign}: {self._shapes_text()} against "
                f"{other._shapes_text()}. Both operands must be split into factors in the same way"
            )

    def _operand(self, other: Any) -> Self | None:
        return other if isinstance(other, type(self)) else None

    def _scaled(self, scalar: Any, invert: bool = False) -> Self:
        if not isinstance(scalar, Real):
            return NotImplemented
        c: Number
        if isinstance(scalar, Rational):
            c = Fraction(int(scalar.numerator), int(scalar.denominator))
        elif not isfinite(c := float(scalar)):
            raise InputError(f"cannot scale by {scalar}")
        if invert and not c:
            raise InputError("cannot divide by zero")
        terms = ((a / c if invert else a * c, nodes) for a, nodes in self._terms)
        return self._of(self._shapes, terms)

    def __add__(self, other: Any) -> Self:
        if (other := self._operand(other)) is None:
            return NotImplemented
        self._line_up(other, "+")
        return self._of(self._shapes, self._terms + other._terms)

    def __radd__(self, other: Any) -> Self:
        # The built-in `sum` starts from 0.
        return self if isinstance(other, int) and other == 0 else self.__add__(other)

    def __sub__(self, other: Any) -> Self:
        if (other := self._operand(other)) is None:
            return NotImplemented
        self._line_up(other, "-")
        return self + -other

    def __rsub__(self, other: Any) -> Self:
        return (-self).__add__(other)

    def __neg__(self) -> Self:
        return self._scaled(-1)

    def __rmul__(self, scalar: Any) -> Self:
        return self._scaled(scalar)

    def __truediv__(self, scalar: Any) -> Self:
        return self._scaled(scalar, invert=True)

    def _refuse_to_form(self, *_: Any, **__: Any) -> NoReturn:
        raise OperandError(
            f"a {type(self).__name__} is lazy, and is never formed by accident. Index it for the "
            "entries that you need, or call materialize()"
        )

    __iter__ = __array__ = __len__ = _refuse_to_form

    def __eq__(self, other: object) -> bool:
        if other is not self and isinstance(other, KronSum | Real | np.ndarray):
            raise OperandError(
                "== does not compare lazy entries. Take histogram() to count values; "
                "x and y are equal if ((x - y) * (x - y)).sum() is 0"
            )
        return other is self

    __hash__ = object.__hash__

    def __getstate__(self) -> dict[str, Any]:
        return {"_shapes": self._shapes, "_terms": self._terms}

    def __bool__(self) -> bool:
        return True

    def _label(self, node: N) -> str:
        return node.label

    def _shapes_text(self) -> str:
        return " ⊗ ".join(f"({'×'.join(map(str, shape))})" for shape in self._shapes)

    def _formula(self, most: int) -> list[Sequence[str]]:
        """The first terms as text, the given factors lettered in their order of appearance."""
        letters: dict[str, str] = {}

        def letter(token: re.Match[str]) -> str:
            n = len(letters)
            return letters.setdefault(token[0], chr(ord("A") + n) if n < 8 else f"M{n + 1}")

        return [
            (str(c), re.sub(r"\{\w+\}", letter, " ⊗ ".join(map(self._label, nodes))))
            for c, nodes in self._terms[:most]
        ]

    def _facts(self, shape: Sequence[int]) -> dict[str, Any]:
        size = " × ".join(map(show, shape))
        return {"shape": size, "factors": self._shapes_text(), "terms": self.num_terms}

    def _repr(self, shape: Sequence[int]) -> str:
        facts = self._facts(shape)
        terms = f"{self.num_terms} term{'' if self.num_terms == 1 else 's'}"
        return f"<{type(self).__name__} {facts['shape']}: {terms} over {facts['factors']}>"

    def _html(self, shape: Sequence[int]) -> str:
        rows = self._formula(20)
        return card(type(self).__name__, self._facts(shape), ("coefficient", "term"), rows)


def has_floats(terms: Iterable[Term[Any]]) -> bool:
    return any(isinstance(c, float) or any(X.is_float for X in nodes) for c, nodes in terms)


def factor_list(factors: Any, owner: str) -> Sequence[Any]:
    if not isinstance(factors, list | tuple) or not factors:
        raise OperandError(f"{owner} takes a list of one factor or more, as in {owner}([A, B])")
    return factors
