"""Checks of random draws against their exact distribution."""

from functools import reduce

import numpy as np
from scipy import stats

# With fixed seeds nothing is left to chance. This is how rarely a fair sampler would fail.
UNLIKELY = 1e-4


def dense_power(tensors, symmetric=False):
    """Every cell's probability."""
    P = reduce(np.kron, [np.asarray(tensor, dtype=float) for tensor in tensors])
    return P * (np.diff(np.indices(P.shape), axis=0) >= 0).all(axis=0) if symmetric else P


def assert_binomial(heads, trials, p):
    """Each of `heads` could come from `trials` coins of its `p`, singly and all together."""
    heads, p = np.ravel(heads), np.ravel(p)
    tails = np.minimum(stats.binom.cdf(heads, trials, p), stats.binom.sf(heads - 1, trials, p))
    assert tails.min() > UNLIKELY / (2 * len(p))
    variance = trials * p * (1 - p)
    assert abs(heads.sum() - (trials * p).sum()) <= 4 * np.sqrt(variance.sum()) + 1e-6
    if (normal := variance > 10).any():
        chi_square = ((heads - trials * p)[normal] ** 2 / variance[normal]).sum()
        assert UNLIKELY < stats.chi2.sf(chi_square, normal.sum()) < 1 - UNLIKELY


def assert_variance(totals, p):
    """`totals` spread as a sum of independent coins does, and not, say, as a Poisson count."""
    variance = (p * (1 - p)).sum()
    fourth_cumulant = (p * (1 - p) * (1 - 6 * p * (1 - p))).sum()
    error = np.sqrt((2 * variance**2 + fourth_cumulant) / len(totals))
    assert abs(np.var(totals, ddof=1) - variance) <= 4 * error


def assert_mean(values, expected):
    assert abs(np.mean(values) - expected) <= 4 * stats.sem(values)
