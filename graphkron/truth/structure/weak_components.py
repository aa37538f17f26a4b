"""The weak components of a product of directed graphs, by contracting each factor in rounds.

    weak components of ⊗Aᵢ = its isolated vertices + the weak components of ⊗Aᵢ′

Give each vertex of A a tail copy and a head copy, and join them along the arcs. The components that
have an arc are the vertices of A′. It has an arc from the head copy's component to the tail copy's,
for each vertex that has both. The rounds end when a factor has no arc, or when all are disjoint
cycles, where weak and strong components are the same. Joining the copies is a product over the
min-second semiring, for which SciPy's search stands in because it is faster on the many small
rounds.
"""

from collections.abc import Sequence
from functools import cached_property
from math import prod

import numpy as np

from graphkron.algebra.entries.patterns import Pattern
from graphkron.algebra.factors import indices
from graphkron.algebra.factors.exact import Array
from graphkron.algebra.values.tropical import MinPlus
from graphkron.support.memory import require_memory
from graphkron.support.progress import progress_bar
from graphkron.truth.structure import strong_components
from graphkron.truth.structure.strong_components import StrongComponents, labelled


class _Contraction:
    """One round in one factor. A vertex goes to `of_tail[v]` or `of_head[v]`, which may be −1."""

    def __init__(self, A: Pattern) -> None:
        n = self.size = A.shape[0]
        copies = labelled(A.rows, A.cols + n, 2 * n, "weak")
        kept, first_arc = np.unique(copies[A.rows], return_index=True)
        number = np.full(2 * n, -1, np.int32)
        number[kept] = np.arange(len(kept))
        self.of_tail, self.of_head = number[copies[:n]], number[copies[n:]]
        self.a_tail = A.rows[first_arc]  # for each vertex of A′, one that goes to it

    def contracted(self) -> Pattern:
        has_both, m = (self.of_tail >= 0) & (self.of_head >= 0), len(self.a_tail)
        arcs = np.unique(self.of_head[has_both].astype(np.int64) * m + self.of_tail[has_both])
        return Pattern(*np.divmod(arcs, max(m, 1)), (m, m))


class WeakComponents:
    def __init__(self, factors: Sequence[Pattern]) -> None:
        self._sizes = [A.shape[0] for A in factors]
        self._rounds: list[list[_Contraction]] = []
        with progress_bar(None, "contracting", "rounds") as bar:
            while all(map(len, factors)) and not all(map(_is_disjoint_cycles, factors)):
                if len(self._rounds).bit_count() == 1:  # each time that the rounds have doubled
                    needed = 16 * len(self._rounds) * sum(A.shape[0] for A in factors)
                    what = f"contracting the factors for over {len(self._rounds):,} rounds"
                    require_memory(needed, what, "Take factors with shorter directed paths.")
                self._rounds.append(list(map(_Contraction, factors)))
                factors = [step.contracted() for step in self._rounds[-1]]
                bar.update()
        self._last = list(map(StrongComponents, factors))

    @property
    def num_rounds(self) -> int:
        return len(self._rounds)

    def count(self) -> int:
        return sum(map(_isolated, self._rounds)) + strong_components.num_components(self._last)

    @cached_property
    def _last_labels(self) -> MinPlus:
        return strong_components.least_vertices(self._last)

    def labels(self, digits: Array) -> Array:
        """One vertex of each vertex's component, the same for all its vertices.

        A vertex follows the rounds until it is isolated or they end, and its label comes back.
        """
        digits, moving = digits.copy(), np.arange(digits.shape[1])
        rounds_moved = np.zeros(digits.shape[1], np.int64)
        for steps in self._rounds:
            here = digits[:, moving]
            tails = np.array([step.of_tail[i] for step, i in zip(steps, here, strict=True)])
            heads = np.array([step.of_head[i] for step, i in zip(steps, here, strict=True)])
            there = np.where((tails >= 0).all(0), tails, heads)
            has_arc = (there >= 0).all(0)
            moving = moving[has_arc]
            digits[:, moving] = there[:, has_arc]
            rounds_moved[moving] += 1
        if len(moving):
            least = self._last_labels.at(digits[:, moving])
            digits[:, moving] = indices.split(least, [A.size for A in self._last])
        for t, steps in reversed(list(enumerate(self._rounds))):
            moved = np.flatnonzero(rounds_moved > t)
            digits[:, moved] = [
                step.a_tail[i] for step, i in zip(steps, digits[:, moved], strict=True)
            ]
        return indices.join(digits, self._sizes)


def _is_disjoint_cycles(A: Pattern) -> bool:
    n = A.shape[0]
    return len(A) == n == len(np.unique(A.rows)) == len(np.unique(A.cols))


def _isolated(steps: Sequence[_Contraction]) -> int:
    """A vertex has an arc out if all its coordinates have, and likewise an arc in."""
    with_out = prod(int((step.of_tail >= 0).sum()) for step in steps)
    with_in = prod(int((step.of_head >= 0).sum()) for step in steps)
    with_both = prod(int(((step.of_tail >= 0) & (step.of_head >= 0)).sum()) for step in steps)
    return prod(step.size for step in steps) - with_out - with_in + with_both
