"""Symmetric 0/1 matrices out of what users have."""

import sys
from typing import Any

import numpy as np

from graphkron.algebra.factors import exact
from graphkron.algebra.factors.building import MOST_ROWS, pattern
from graphkron.algebra.factors.convert import entries_of, require_rows
from graphkron.algebra.factors.exact import Array
from graphkron.algebra.factors.factor import Factor
from graphkron.errors import InputError, TooLargeError
from graphkron.support.memory import require_memory


def is_networkx(x: Any) -> bool:
    return "networkx" in sys.modules and isinstance(x, sys.modules["networkx"].Graph)


def positions(x: Any) -> tuple[Array, Array, tuple[int, int]]:
    """The rows and columns of a matrix's entries, or of a NetworkX graph's, and the shape."""
    if is_networkx(x):
        number = {node: i for i, node in enumerate(x)}
        pairs = [(number[u], number[v]) for u, others in x.adjacency() for v in others]
        rows, cols = np.array(pairs, np.int64).reshape(-1, 2).T
        return rows, cols, (len(number), len(number))
    rows, cols, values, shape = entries_of(x)
    if exact.is_float(values) and np.isnan(values).any() and not hasattr(x, "to_coo"):
        raise InputError("the matrix has NaN entries; make them 0 for no edge, or 1 for an edge")
    return rows, cols, shape


def undirected(sources: Array, targets: Array, n: int) -> Factor:
    """Both directions of each pair, once each. The indices have been checked."""
    require_rows(n)
    if n > MOST_ROWS:
        raise TooLargeError(f"a factor may have 2^32 vertices, not {n:,}; split it into factors")
    require_memory(32 * len(sources), f"a graph of {len(sources):,} edges", "Take a smaller one.")
    return Factor(pattern(sources, targets, (n, n), mirror=True), symmetric=True)
