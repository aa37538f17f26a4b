"""From groups of vertices to edge weights: each group is a clique, without its loops."""

from itertools import combinations

import graphblas as gb
import numpy as np

from graphkron.models.hypertype.lexicon import SMALLER
from graphkron.support.memory import require_memory

_BACKLOG = 1 << 20


class Tally:
    """Counts how often each edge is typed, in memory that grows only with the different edges."""

    def __init__(self) -> None:
        self._upper = gb.Matrix(gb.dtypes.INT64, 0, 0)
        self._backlog: list[tuple[np.ndarray, np.ndarray]] = []
        self._num_vertices = self._waiting = 0
        self._limit = _BACKLOG

    def add(self, groups: np.ndarray) -> None:
        """Count the edges within each row of `groups`, whose vertices are below 2³¹."""
        pairs = [np.minimum(u, v) << 32 | np.maximum(u, v) for u, v in combinations(groups.T, 2)]
        # Most pairs are repeats, and sorting a page in the cache is the cheap way to shed them.
        self._backlog.append(np.unique(np.concatenate(pairs), return_counts=True))
        self._waiting += len(self._backlog[-1][0])
        self._num_vertices = max(self._num_vertices, int(groups.max(initial=-1)) + 1)
        # Waiting for a backlog as large as the sum keeps the merging linear in all.
        if self._waiting > self._limit:
            self._limit = max(_BACKLOG, self.upper().nvals)

    def upper(self) -> gb.Matrix:
        """The weights so far, above the diagonal. The matrix changes as more are added."""
        U, n = self._upper, self._num_vertices
        U.resize(n, n)
        if self._backlog:
            entries = U.nvals + self._waiting
            require_memory(64 * entries, f"summing {entries:,} edge weights", SMALLER)
            pairs, counts = map(np.concatenate, zip(*self._backlog, strict=True))
            self._backlog, self._waiting = [], 0
            typed = gb.Matrix.from_coo(
                pairs >> 32, pairs & 0xFFFFFFFF, counts, nrows=n, ncols=n, dup_op=gb.binary.plus
            )
            U(gb.binary.plus) << typed.select("offdiag")
        return U
