"""Least squares on cheap expectations, corrected by samples.

What the expectations miss (merged repeats, dropped loops, noise) is measured on samples as one
offset for each quantity, and the fit is made again with those offsets, a few times over.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.optimize import least_squares

ROUNDS = 5
_PULL = 0.01  # toward the start: a large initiator has more entries than there are quantities


def calibrate(
    expect: Callable[[np.ndarray], np.ndarray],
    observe: Callable[[np.ndarray], tuple[float, np.ndarray]],
    goal: np.ndarray,
    weights: np.ndarray,
    starts: Sequence[np.ndarray],
) -> np.ndarray:
    """The point of the unit cube, of one for each round, whose samples have the least error.

    `expect` gives about the quantities at a point. `observe` gives the error of its samples, and
    their quantities, with NaN for one that they lack.
    """

    def solve(start: np.ndarray, bias: np.ndarray) -> Any:
        def residuals(x: np.ndarray) -> np.ndarray:
            return np.append(weights * (expect(x) + bias - goal), _PULL * (x - start))

        return least_squares(residuals, start, bounds=(0, 1), ftol=1e-5, max_nfev=60)

    bias = np.zeros(len(goal))
    x = min((solve(start, bias) for start in starts), key=lambda found: found.cost).x
    tried: list[tuple[float, np.ndarray]] = []
    while True:
        error, found = observe(x)
        tried.append((error, x))
        if len(tried) == ROUNDS:
            return min(tried, key=lambda pair: pair[0])[1]
        bias = np.where(np.isnan(found), bias, found - expect(x))
        x = solve(x, bias).x
