"""The ends of one factor's spectrum, each eigenvalue as often as it occurs.

    A·v = λ·v,    over the plus-times semiring of the reals

GraphBLAS has no eigensolver, so SciPy's LAPACK and ARPACK do this.
"""

from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh, splu

from graphkron.algebra.factors.exact import Array
from graphkron.errors import InputError
from graphkron.support.memory import require_memory
from graphkron.support.progress import progress_bar

DENSE = 1200  # rows up to which LAPACK is quicker than ARPACK
_RESTARTS = 1000
_BAND = 1 << 24


def ends(A: sparse.csr_array, k: int) -> Array:
    """The k least and the k greatest eigenvalues, ascending; all of them if those overlap."""
    if _is_dense(A, k):
        with progress_bar(None, "seeking eigenvalues", "steps"):
            return outermost(linalg.eigvalsh(_dense(A)), k)
    return np.sort(np.concatenate([-greatest(-A, k)[0], greatest(A, k)[0]]))


def outermost(values: Array, k: int) -> Array:
    values = np.sort(values, axis=None)
    return values if len(values) <= 2 * k else np.concatenate([values[:k], values[-k:]])


def greatest(A: sparse.csr_array, k: int) -> tuple[Array, Array]:
    """The k greatest eigenvalues, descending, and their vectors as columns."""
    n = A.shape[0]
    if _is_dense(A, k):
        with progress_bar(None, "seeking eigenvalues", "steps"):
            values, vectors = linalg.eigh(_dense(A))
        return values[::-1][:k], vectors[:, ::-1][:, :k]
    require_memory(64 * n * (k + 10), f"{k:,} eigenvectors of size {n:,}", "Ask for fewer.")
    # Both operators are positive definite and rank the eigenvectors as A does.
    is_formed = sparse.issparse(A)  # else it is an operator, with no negative entry
    bound = max((abs(A).sum(1) if is_formed else A @ np.ones(n)).max(), 1.0)
    if is_formed and _is_thin(A):
        # A long path is thin, and inverting pulls its crowded eigenvalues apart.
        apply = splu(((1 + 1e-9) * bound * sparse.eye_array(n) - A).tocsc()).solve
    else:

        def apply(x: Array) -> Array:
            return A @ x + 2 * bound * x

    try:
        with progress_bar(None, "seeking eigenvalues", "steps") as bar:
            return _lanczos(A, lambda x: (bar.update(), apply(x))[1], k, bound)
    except ArpackError as error:
        raise InputError(
            f"the eigenvalues of a factor of {n:,} vertices lie too close to be told apart"
        ) from error


def _is_thin(A: sparse.csr_array) -> bool:
    """Whether some order keeps the entries in a narrow band, so that factorising is cheap."""
    place = np.argsort(reverse_cuthill_mckee(A, symmetric_mode=True))
    rows, cols = A.nonzero()
    return A.shape[0] * int(np.abs(place[rows] - place[cols]).max(initial=0)) <= _BAND


def _lanczos(
    A: sparse.csr_array, apply: Callable[[Array], Array], k: int, bound: float
) -> tuple[Array, Array]:
    """Lanczos may miss copies of a repeated eigenvalue, so look again beside those found."""
    n = A.shape[0]
    random = np.random.default_rng(0)
    values, V = np.empty(0), np.empty((n, 0))

    def beside(x: Array) -> Array:
        return x - V @ (V.T @ x)

    operator = LinearOperator((n, n), lambda x: beside(apply(beside(x))), dtype=float)
    while True:
        wanted = 1 if len(values) else k
        start = beside(random.standard_normal(n))
        _, new = eigsh(operator, wanted, which="LA", v0=start, maxiter=_RESTARTS,
                       ncv=min(n, 2 * wanted + 30))  # fmt: skip
        found = np.array([_rayleigh(A, v) for v in new.T])
        if len(values) and found[0] <= values[k - 1] + 1e-13 * bound:
            return values[:k], V[:, :k]
        values, V = np.concatenate([values, found]), np.hstack([V, new])
        order = np.argsort(-values)
        values, V = values[order], V[:, order]
        if k == 1:
            return values, V


def _rayleigh(A: sparse.csr_array, v: Array) -> float:
    """vᵀAv / vᵀv. NumPy sums in pairs, where `A @ v` would lose digits in a hub's row."""
    if sparse.issparse(A):
        terms = v.repeat(np.diff(A.indptr)) * A.data * v[A.indices]
    else:
        terms = v * (A @ v)
    return float(terms.sum() / (v * v).sum())


def _is_dense(A: sparse.csr_array, k: int) -> bool:
    return A.shape[0] <= max(DENSE, 8 * k)


def _dense(A: sparse.csr_array) -> Array:
    n = A.shape[0]
    require_memory(32 * n * n, f"the spectrum of a factor of {n:,} vertices", "Ask for fewer.")
    return A.toarray() if sparse.issparse(A) else A @ np.eye(n)


def seen_from(A: sparse.csr_array, i: int, most: int) -> tuple[Array, Array] | None:
    """The eigenvalues that vertex i takes part in, and its squared share in each.

    None if they are more than `most`. A star has three, however large.
    """
    if _is_dense(A, 1):
        values, vectors = linalg.eigh(_dense(A))
        starts = np.flatnonzero(np.diff(values, prepend=-np.inf) > 1e-12)
        shares = np.add.reduceat(vectors[i] ** 2, starts)
        return values[starts][shares > 1e-24], shares[shares > 1e-24]
    basis = np.zeros((1, A.shape[0]))
    basis[0, i] = 1
    for _ in range(most):
        x = A @ basis[-1]
        for _ in range(2):
            x -= basis.T @ (basis @ x)
        if np.linalg.norm(x) < 1e-9:
            values, vectors = linalg.eigh(basis @ (A @ basis.T))
            return values, vectors[0] ** 2
        basis = np.vstack([basis, x / np.linalg.norm(x)])
    return None
