"""The exact expected number of edges, when every cell that comes up becomes a clique.

A pair {i, j} is no edge with probability ∏(1 − P_cell), over the cells that hold both. The
logarithm of that is −Σₘ (1/m) Σ_cell P_cellᵐ. The inner sum is a product over the levels, so it
depends only on how many levels have each pair of digits, and the pairs fall into few classes.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, combinations, islice, product

import numpy as np
from scipy.special import factorial

from graphkron.errors import TooLargeError

Term = tuple[float, np.ndarray]
"""A coefficient, and the cells Q[i, j, t] of one level that hold the digits i and j."""

_MOST_CLASSES = 20_000_000
_CHUNK = 1 << 12
_LOG_ZERO = -1e250  # unlike −∞, it may be multiplied by a count of 0
_SMALL, _FEW_TERMS = 0.01, 9  # below this probability, so many terms give 18 digits


def covering_cells(initiator: np.ndarray, symmetric: bool) -> list[Term]:
    """Terms that count once each coin whose cell holds both i and j."""
    side, order = len(initiator), initiator.ndim
    if symmetric and order == 4:  # the other two indices are an unordered pair
        return [(0.5, initiator.reshape(side, side, -1)), (0.5, np.einsum("ijtt->ijt", initiator))]
    if symmetric:
        return [(1.0, initiator.reshape(side, side, -1))]
    terms = []
    for roles in product("ij.", repeat=order):  # inclusion and exclusion over their places
        if "i" in roles and "j" in roles:
            axes = "".join("wxyz"[n] if role == "." else role for n, role in enumerate(roles))
            free = "".join(axis for axis in axes if axis not in "ij")
            cells = np.einsum(f"{axes}->ij{free}", initiator).reshape(side, side, -1)
            terms.append(((-1.0) ** (order - len(free)), cells))
    return terms


def expected_covered(terms: Sequence[Term], levels: int) -> float:
    """The expected number of pairs i < j with a head among the coins that `terms` count."""
    powers, weights = _series()
    kinds, classes = _pair_classes([cells for _, cells in terms], levels)
    log_sums, log_maxima = [], []
    for _, cells in terms:
        rows = cells.reshape(-1, cells.shape[2])[kinds]
        largest = rows.max(axis=1, keepdims=True)
        scaled = (rows / np.where(largest > 0, largest, 1))[:, :, None]
        log_sums.append(powers * _log(largest) + _log((scaled**powers).sum(axis=1)))
        log_maxima.append(_log(largest[:, 0]))
    total = 0.0
    for counts, pairs in classes:
        small = (counts @ np.transpose(log_maxima)).max(axis=1) < math.log(_SMALL)
        for rows, used in ((small, _FEW_TERMS), (~small, len(powers))):
            rate = sum(
                coefficient * np.exp(counts[rows] @ log_sum[:, :used]) @ weights[:used]
                for (coefficient, _), log_sum in zip(terms, log_sums, strict=True)
            )
            total -= pairs[rows] @ np.expm1(-rate)
    return float(total)


def expected_hit(initiator: np.ndarray, levels: int, balls: int) -> float:
    """The expected number of pairs i < j that one of `balls` hits, in either direction."""
    shares = [initiator / initiator.sum(), initiator.T / initiator.sum()]
    kinds, classes = _pair_classes([share[:, :, None] for share in shares], levels)
    logs = np.transpose([_log(share.ravel()[kinds]) for share in shares])
    total = 0.0
    for counts, pairs in classes:
        chance = np.minimum(np.exp(counts @ logs).sum(axis=1), np.nextafter(1, 0))
        total -= pairs @ np.expm1(float(balls) * np.log1p(-chance))
    return float(total)


def _log(x: np.ndarray) -> np.ndarray:
    return np.log(x, out=np.full(x.shape, _LOG_ZERO), where=x > 0)


def _pair_classes(
    tables: Sequence[np.ndarray], levels: int
) -> tuple[np.ndarray, Iterator[tuple[np.ndarray, np.ndarray]]]:
    """The pairs of digits that `tables` tell apart, and the classes of pairs of vertices.

    The classes come in chunks of (levels with each kind of digit pair, pairs i < j in the class).
    """
    side = len(tables[0])
    traits = np.concatenate([np.eye(side)[:, :, None], *tables], axis=2).reshape(side**2, -1)
    _, kinds, repeats = np.unique(traits, axis=0, return_index=True, return_counts=True)
    unequal, places = traits[kinds, 0] == 0, levels + len(kinds) - 1
    if (count := math.comb(places, levels)) > _MOST_CLASSES:
        raise TooLargeError(
            f"the exact expectation is a sum over {count:,} classes of pairs, and the limit is "
            f"{_MOST_CLASSES:,}. Average the edges of a few samples instead."
        )

    def chunks() -> Iterator[tuple[np.ndarray, np.ndarray]]:
        bars = combinations(range(places), len(kinds) - 1)  # stars and bars
        while (flat := np.fromiter(chain.from_iterable(islice(bars, _CHUNK)), int)).size:
            counts = np.diff(flat.reshape(-1, len(kinds) - 1), prepend=-1, append=places) - 1
            counts = counts[counts @ unequal > 0]
            ways = (repeats.astype(float) ** counts / factorials[counts]).prod(axis=1)
            yield counts.astype(float), factorials[levels] * ways / 2

    factorials = factorial(np.arange(levels + 1))
    return kinds, chunks()


@cache
def _series() -> tuple[np.ndarray, np.ndarray]:
    """Powers m and weights w with Σ w·pᵐ = −ln(1 − p) to 13 digits, for every double p < 1.

    The series Σ pᵐ/m needs 1/(1 − p) terms. So past the 128th it becomes an integral, by Euler and
    Maclaurin's midpoint formula, and that is taken over ln m by Gauss's rule. At p = 1 the sum is
    above 45, and e⁻⁴⁵ is as good as 0.
    """
    last, panels = 128, 41
    whole = np.arange(1.0, last + 3)
    share = (whole <= last).astype(float)
    share[-4:] += np.array([0, -1, 1, 0]) / 24 - np.array([-1, 3, -3, 1]) * 17 / 5760
    nodes, node_weights = np.polynomial.legendre.leggauss(8)
    logs = math.log(last + 0.5) + (np.arange(panels)[:, None] + (nodes + 1) / 2).ravel()
    weights = np.concatenate([share / whole, np.tile(node_weights / 2, panels)])
    return np.concatenate([whole, np.exp(logs)]), weights


def estimate_edges(P: np.ndarray, levels: int) -> float:
    """Eq. (7) of HyperKron: the edges that triangles place, less the pairs of them that meet."""

    def total(x: np.ndarray) -> float:
        return float(x.sum()) ** levels

    iij, iji, ijj = (np.einsum(f"{axes}->ij", P) for axes in ("iij", "iji", "ijj"))
    placed = (total(P) + total(iij) + total(iji) + total(ijj)) / 2 - 2 * total(iij.diagonal())
    twice = total(P.sum(axis=2) ** 2) - total(P**2) - total(iij.sum(axis=1) ** 2) + total(iij**2)
    return placed - twice / 4
