"""Which pairs of some rows and some columns are entries of a Kronecker product."""

from collections.abc import Sequence

import numpy as np

from graphkron.algebra.entries.lookups import descend
from graphkron.algebra.entries.patterns import Pattern
from graphkron.algebra.factors.exact import Array
from graphkron.support.memory import require_memory

_ROWS_A_CALL = 256  # so that Ctrl-C, and the count of what is found, come round often


def intersect(patterns: Sequence[Pattern], rows: Array, cols: Array) -> tuple[Array, Array]:
    """The places (s, t) for which (`rows[:, s]`, `cols[:, t]`) is an entry in every factor.

    The sorted columns form a tree of coordinates, and each row descends it, leapfrogging against
    its own entries in each factor. Neither a hub's degree nor the number of pairs is ever paid.
    """
    order = np.lexsort(cols[::-1])
    cols = np.ascontiguousarray(cols[:, order])
    offsets = np.cumsum([0] + [len(P) for P in patterns])
    columns = np.concatenate([P.cols for P in patterns])
    starts, stops = (
        np.array([P.indptr[rows[f] + end] + offsets[f] for f, P in enumerate(patterns)]).T.copy()
        for end in (0, 1)
    )
    blocks = [slice(s, s + _ROWS_A_CALL) for s in range(0, len(starts), _ROWS_A_CALL)]
    counts, none = np.zeros(len(starts), np.int64), np.empty(0, np.int64)
    total = 0
    for block in blocks:
        total += descend(columns, starts[block], stops[block], cols, counts[block], none)
        require_memory(
            (64 + 24 * len(patterns)) * total,
            f"a submatrix of {total:,} entries or more",
            "Ask for fewer rows or columns at a time.",
        )
    found, at = np.empty(total, np.int64), 0
    for block in blocks:
        at += descend(columns, starts[block], stops[block], cols, counts[block], found[at:])
    return np.repeat(np.arange(len(counts)), counts), order[found]
