"""Results that are made from other results, a value at a time."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from math import ceil
from operator import add, mul
from typing import Any

import numpy as np

from graphkron.algebra.factors import exact
from graphkron.algebra.factors.exact import Array
from graphkron.algebra.factors.nodes import Diagonal
from graphkron.algebra.values import histogram
from graphkron.algebra.values.classes import Classes
from graphkron.algebra.values.evaluator import DenseTerm, Evaluator
from graphkron.algebra.values.plus_times import EvaluatedTerms

_QUICK_SCAN = 1 << 24  # combinations of classes; more are reduced through their terms if possible
_FEW_TERMS = 1 << 10


class Affine(Evaluator):
    """slope · x + offset, which keeps every rule that x has."""

    def __init__(self, x: Evaluator, slope: exact.Number, offset: exact.Number = 0) -> None:
        self._x, self.sizes = x, x.sizes
        self._slope, self._offset = exact.simplified(slope), exact.simplified(offset)
        kinds = {type(self._slope), type(self._offset)}
        self.is_float = x.is_float or float in kinds
        if not self.is_float:
            self.has_fractions = x.has_fractions or Fraction in kinds
            self.bound = ceil(abs(Fraction(slope)) * max(x.bound, 1) + abs(Fraction(offset)))

    def _of(self, values: Array) -> Array:
        if self.is_float:
            return exact.rounded(values) * exact.rounded(self._slope) + exact.rounded(self._offset)
        if not self._slope:  # then x's values need not fit this result's type
            values = np.zeros(len(values), np.int64)
        return _simplified(values.astype(self.dtype) * self._slope + self._offset, self)

    def _of_one(self, value: Any) -> Any:
        return self._of(np.array([value], object)).item()

    def at(self, rows: Array) -> Array:
        return self._of(self._x.at(rows))

    def to_numpy(self) -> Array:
        return self._of(self._x.to_numpy())

    @property
    def classes(self) -> list[Classes]:
        return self._x.classes

    def sum(self) -> Any:
        total = Fraction(self._x.sum()) * Fraction(self._slope) + Fraction(self._offset) * self.size
        return exact.rounded(total) if self.is_float else exact.simplified(total)

    def extreme(self, sign: int, floor: int | None = None) -> tuple[Any, list[int]]:
        value, rows = self._x.extreme(-sign if self._slope < 0 else sign)
        return self._of_one(value), rows

    def histogram(self, max_values: int) -> dict[Any, int]:
        found = self._x.histogram(max_values)
        values = self._of(np.array(list(found), object))
        return histogram.merged(values.tolist(), found.values())

    def count_nonzero(self) -> int:
        if self._offset:
            return super().count_nonzero()
        return self._x.count_nonzero() if self._slope else 0

    @property
    def num_terms(self) -> int:
        return self._x.num_terms + bool(self._offset)

    def terms(self) -> list[DenseTerm]:
        constant = (self._offset, [np.ones(n, np.int64) for n in self.sizes])
        return [*((c * self._slope, vectors) for c, vectors in self._x.terms()), constant]


class _OfTwo(Evaluator):
    def __init__(self, x: Evaluator, y: Evaluator) -> None:
        self.x, self.y, self.sizes = x, y, x.sizes

    @cached_property
    def classes(self) -> list[Classes]:
        pairs = zip(self.x.classes, self.y.classes, strict=True)
        return [Classes(len(C.of), [C.of, D.of]) for C, D in pairs]


class Entrywise(_OfTwo):
    """x + y or x · y, where the `operation` is `operator.add` or `operator.mul`."""

    def __init__(self, operation: Callable[[Any, Any], Any], x: Evaluator, y: Evaluator) -> None:
        super().__init__(x, y)
        self._operation, self.is_float = operation, x.is_float or y.is_float
        if not self.is_float:
            self.has_fractions = x.has_fractions or y.has_fractions
            self.bound = operation(max(x.bound, 1), max(y.bound, 1))

    def at(self, rows: Array) -> Array:
        x, y = self.x.at(rows), self.y.at(rows)
        if self.is_float:
            return self._operation(exact.rounded(x), exact.rounded(y))
        return _simplified(self._operation(x.astype(self.dtype), y.astype(self.dtype)), self)

    @property
    def num_terms(self) -> int:
        return self._operation(self.x.num_terms, self.y.num_terms)

    def terms(self) -> list[DenseTerm]:
        self.require_room_for_terms()
        ours, theirs = self.x.terms(), self.y.terms()
        if self._operation is add:
            return ours + theirs
        return [(a * b, list(map(exact.multiply, xs, ys))) for a, xs in ours for b, ys in theirs]

    @cached_property
    def _as_terms(self) -> Evaluator | None:
        """The same values over plus-times, if that is the quicker way to reduce them."""
        if self.num_combinations <= _QUICK_SCAN or self.num_terms > _FEW_TERMS:
            return None
        terms = [(c, tuple(map(Diagonal, vectors))) for c, vectors in self.terms()]
        return EvaluatedTerms(terms, self.sizes, lambda _, x: x.values, self.is_float)

    def sum(self) -> Any:
        if self._operation is mul:
            return self._as_terms.sum() if self._as_terms else super().sum()
        return exact.simplified(self.x.sum() + self.y.sum())

    def extreme(self, sign: int, floor: int | None = None) -> tuple[Any, list[int]]:
        if not self._as_terms:
            return super().extreme(sign, floor)
        rows = self._as_terms.extreme(sign, floor)[1]
        return self.at(np.array(rows)[:, None]).item(), rows

    def histogram(self, max_values: int) -> dict[Any, int]:
        if not self._as_terms:
            return super().histogram(max_values)
        return self._as_terms.histogram(max_values)

    def is_zero(self) -> bool:
        return self._as_terms.is_zero() if self._as_terms else super().is_zero()


class Ratio(_OfTwo):
    """x / y of two counts, correctly rounded. It is 0 where y is, as in NetworkX's clustering."""

    is_float = True

    def at(self, rows: Array) -> Array:
        return ratios(self.x.at(rows), self.y.at(rows))


def ratios(numerators: Array, denominators: Array) -> Array:
    """The quotients, correctly rounded: past 2⁵³ the integers must not become floats first."""
    denominators = np.where(denominators > 0, denominators, 1)
    if max(exact.magnitude(numerators), exact.magnitude(denominators)) > exact.EXACT_IN_FLOATS:
        numerators, denominators = numerators.astype(object), denominators.astype(object)
    return (numerators / denominators).astype(np.float64)


def _simplified(values: Array, of: Evaluator) -> Array:
    """Whole fractions as integers, and those in machine words if the bound allows."""
    if not of.has_fractions:
        return values
    values = np.array(list(map(exact.simplified, values.tolist())), object)
    is_whole = not any(isinstance(value, Fraction) for value in values)
    return exact.integers(values, of.bound) if is_whole else values
