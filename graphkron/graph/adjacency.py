"""Symmetric 0/1 matrices out of what users have."""

import sys
from typing import Any

import graphblas as gb
import numpy as np

from graphkron.algebra import exact
from graphkron.algebra.convert import entries_of, require_rows
from graphkron.algebra.exact import Array
from graphkron.algebra.factor import Factor
from graphkron.errors import InputError, TooLargeError
from graphkron.support.kernels import kernel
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
    if n > 1 << 32:
        raise TooLargeError(f"a factor may have 2^32 vertices, not {n:,}; split it into factors")
    if not len(sources):
        return Factor(gb.Matrix("INT64", n, n), symmetric=True)
    require_memory(16 * len(sources), f"a graph of {len(sources):,} edges", "Take a smaller one.")
    # NumPy's vectorised sort of packed pairs is several times faster than GraphBLAS's build.
    keys = _packed(*(np.require(x, np.int64, ["C", "W"]) for x in (sources, targets)))
    keys.sort()
    indptr = np.zeros(n + 1, np.uint64)
    keys.resize(_unpack(keys, indptr), refcheck=False)
    matrix = gb.Matrix.ss.import_csr(
        nrows=n, ncols=n, indptr=np.cumsum(indptr, out=indptr), col_indices=keys,
        values=np.ones(1, np.int64), is_iso=True, sorted_cols=True, take_ownership=True,
    )  # fmt: skip
    return Factor(matrix, symmetric=True)


def _packed(sources: Array, targets: Array) -> Array:
    keys = np.empty(2 * len(sources), np.uint64)  # GraphBLAS adopts only what NumPy allocated
    _pack(sources, targets, keys)
    return keys


@kernel
def _pack(sources: Array, targets: Array, keys: Array) -> None:
    for e in range(len(sources)):
        keys[2 * e] = sources[e] << 32 | targets[e]
        keys[2 * e + 1] = targets[e] << 32 | sources[e]


@kernel
def _unpack(keys: Array, counts: Array) -> int:
    """Turn sorted keys into their distinct columns, in place, and count each row's."""
    kept, last = 0, ~keys[0]
    for e in range(len(keys)):
        if keys[e] != last:
            last = keys[e]
            keys[kept] = last & np.uint64(0xFFFFFFFF)
            counts[(last >> np.uint64(32)) + np.uint64(1)] += np.uint64(1)
            kept += 1
    return kept
