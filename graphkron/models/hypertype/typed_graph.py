"""What a typing model samples."""

from typing import Any

import graphblas as gb
import numpy as np

from graphkron.graph import Graph
from graphkron.models.hypertype.weights import Tally


class TypedGraph(Graph):
    """A `Graph` whose labels are words, and which knows how often each edge was typed.

    Every statistic of `Graph` ignores the weights.
    """

    _typed: gb.Matrix | None = None

    def __init__(
        self, x: Any, *, labels: Any = None, name: str | None = None, symmetrize: bool = False
    ) -> None:
        if isinstance(x, Tally):
            x = self._typed = x.upper()
            symmetrize = True
        super().__init__(x, labels=labels, name=name, symmetrize=symmetrize)

    @property
    def _upper(self) -> gb.Matrix:
        # One made by a constructor of `Graph` has had each edge typed once.
        return self.matrix.select("triu", 1).new() if self._typed is None else self._typed

    @property
    def weights(self) -> gb.Matrix:
        """How often each edge was typed: a new symmetric `INT64` matrix, with an empty diagonal."""
        return self._upper.ewise_add(self._upper.T).new()

    @property
    def total_weight(self) -> int:
        """The sum of the weights, each edge counting once."""
        return int(self._upper.reduce_scalar(allow_empty=False).value)

    def strengths(self) -> dict[str, np.ndarray]:
        """Fig. 7(d) as a table: each vertex's `word`, `degree` and `strength`, its total weight."""
        return {
            "word": self.labels,
            "degree": self.degrees().to_numpy(),
            "strength": self.weights.reduce_rowwise().new().to_dense(fill_value=0),
        }
