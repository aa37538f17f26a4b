"""A graph as a factor, with all that is worked out about it once, whatever product it is in."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

from graphblas import select

from graphkron.algebra.entries.patterns import Pattern
from graphkron.algebra.factors import nodes
from graphkron.algebra.factors.exact import Array
from graphkron.algebra.factors.factor import Factor
from graphkron.truth.structure.cover import Cover
from graphkron.truth.structure.searches import Searches


@dataclass(eq=False)
class Operand:
    """A symmetric 0/1 matrix, with its loops. `sides` are the rows and columns it was given as."""

    factor: Factor
    labels: Array | None = None
    name: str | None = None
    sides: tuple[int, int] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Operand, tuple(getattr(self, field.name) for field in fields(self))

    @property
    def size(self) -> int:
        return self.factor.shape[0]

    @cached_property
    def loops(self) -> int:
        return self.factor.matrix.diag().nvals if self.factor.nvals else 0

    @property
    def loopless(self) -> "Operand":
        return self._offdiagonal if self.loops else self

    @cached_property
    def _offdiagonal(self) -> "Operand":
        factor = Factor(select.offdiag(self.factor.matrix).new(), symmetric=True)
        return replace(self, factor=factor, name=self.name and f"{self.name} without loops")

    @cached_property
    def leaf(self) -> nodes.Node:
        return nodes.leaf(self.factor)

    @cached_property
    def pattern(self) -> Pattern:
        return Pattern.of(self.factor)

    @cached_property
    def cover(self) -> Cover:
        return Cover(self.factor, self.sides[0] if self.sides else None)

    @cached_property
    def searches(self) -> Searches:
        return Searches(self.factor, self.pattern)
