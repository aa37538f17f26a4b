"""The spectrum of C = K − D, where K = A₁ ⊗ … ⊗ Aₖ and D holds its loops.

K's eigenvalues are the products of the factors'. C's follow from them if D is 0, or I, or a single
loop. Otherwise no rule gives them, and K's would be those of a different graph.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from math import prod

import numpy as np
from scipy import sparse

from graphkron.algebra import KronVector
from graphkron.algebra.factors.exact import Array
from graphkron.errors import InputError
from graphkron.support.memory import require_memory
from graphkron.truth.spectral import eigensolver

_MAX_POLES = 1 << 25
_ROUNDING = 1e-14


def eigenvalues(factors: Sequence[sparse.csr_array], k: int) -> Array:
    """The k greatest, descending."""
    loops, n = _loops(factors), prod(A.shape[0] for A in factors)
    if loops in (0, n):
        return _of_product(factors, k) - bool(loops)
    if loops > 1:
        raise _no_rule(loops, n)
    # The eigenvalues of K − eeᵀ interlace K's, within 1 of them. Between two of K's, C's is where
    # the increasing function eᵀ(K − x)⁻¹e passes 1.
    resolvent = _resolvent(factors, n)
    upper = _of_product(factors, k + 1)
    lower = np.maximum(upper - 1, np.append(upper[1:], -np.inf))
    values = []
    for low, high in zip(lower[:k], upper[:k], strict=True):
        while high - low > 1e-15 * max(upper[0], 1):
            x = (low + high) / 2
            low, high = (x, high) if resolvent(x) < 1 else (low, x)
        values.append((low + high) / 2)
    return np.array(values)


def leading_eigenvector(factors: Sequence[sparse.csr_array]) -> KronVector:
    pairs = [eigensolver.greatest(A, 1) for A in factors]
    vectors = [np.abs(V[:, 0]) for _, V in pairs]
    loops, n = _loops(factors), prod(A.shape[0] for A in factors)
    # K's vector leaves the residual D·v in C. It serves where that is lost in rounding.
    residual = prod(np.linalg.norm(A.diagonal() * v) for A, v in zip(factors, vectors, strict=True))
    if loops < n and residual > _ROUNDING * prod(values[0] for values, _ in pairs):
        raise _no_rule(loops, n)
    return KronVector(vectors)


def _loops(factors: Sequence[sparse.csr_array]) -> int:
    return prod(int(np.count_nonzero(A.diagonal())) for A in factors)


def _no_rule(loops: int, n: int) -> InputError:
    return InputError(
        f"this product drops {loops:,} self loop{'s' * (loops > 1)} among its {n:,} vertices, and "
        "no exact rule gives that from the factors. Remove one factor's loops, give every factor "
        "all its loops, or, if it fits in memory, ask gk.Graph(C.materialize())"
    )


def _of_product(factors: Sequence[sparse.csr_array], k: int) -> Array:
    """The greatest products come from the ends of the factors' spectra."""
    if k == 1:  # by Perron and Frobenius, no negative eigenvalue outweighs the greatest
        return np.array([prod(eigensolver.greatest(A, 1)[0][0] for A in factors)])
    if len(factors) == 1:
        return eigensolver.greatest(factors[0], k)[0].copy()
    values = np.ones(1)
    for A in factors:
        ends = eigensolver.ends(A, k)
        require_memory(16 * len(values) * len(ends), f"{k:,} eigenvalues", "Ask for fewer.")
        values = eigensolver.outermost(np.outer(values, ends), k)
    return values[::-1][:k].copy()


def _resolvent(factors: Sequence[sparse.csr_array], n: int) -> Callable[[float], float]:
    """x ↦ eᵀ(K − x)⁻¹e = Σ share / (eigenvalue − x), where e is the vertex with the loop."""
    views = [eigensolver.seen_from(A, int(A.diagonal().argmax()), 30) for A in factors]
    seen = [view for view in views if view is not None]
    if len(seen) < len(views) or prod(len(values) for values, _ in seen) > _MAX_POLES:
        raise _no_rule(1, n)
    poles, shares = (reduce(np.kron, columns) for columns in zip(*seen, strict=True))

    def resolvent(x: float) -> float:
        blocks = (slice(start, start + (1 << 15)) for start in range(0, len(poles), 1 << 15))
        with np.errstate(divide="ignore"):
            return sum((shares[block] / (poles[block] - x)).sum() for block in blocks)

    return resolvent
