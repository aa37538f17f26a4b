"""The tensors of the levels: their checks, their entries, and the expected number of cells."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from graphkron.errors import InputError, OperandError, RangeError


def weights(x: Any, name: str) -> np.ndarray:
    """A read-only copy of `x` as an array of finite numbers, none of them negative."""
    try:
        array = np.asarray(x)
    except ValueError:
        raise InputError(f"{name} is ragged: give all its rows the same length") from None
    try:
        if array.dtype.kind not in "biufO":
            raise TypeError
        array = np.array(array, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise OperandError(f"{name} must be an array of real numbers") from None
    if array.size == 0:
        raise InputError(f"{name} is empty")
    _refuse(~np.isfinite(array) | (array < 0), array, name, "finite and not negative")
    array.flags.writeable = False
    return array


def probabilities(x: Any, name: str) -> np.ndarray:
    """A read-only copy of `x` as an array of numbers in [0, 1]."""
    array = weights(x, name)
    _refuse(array > 1, array, name, "probabilities, in [0, 1]")
    return array


def _refuse(wrong: np.ndarray, array: np.ndarray, name: str, rule: str) -> None:
    if wrong.any():
        place = np.argwhere(wrong)[0].tolist()
        where = f" at {place}" if place else ""
        raise InputError(f"{name} holds {array[tuple(place)]}{where}: its entries must be {rule}")


def check_levels(tensors: Sequence[np.ndarray], symmetric: bool = False) -> None:
    """Refuse levels that have no Kronecker product, or one that `int64` cannot index."""
    if not tensors:
        raise InputError("there must be at least one level")
    orders = sorted({tensor.ndim for tensor in tensors})
    if orders not in ([2], [3], [4]):
        raise InputError(f"the levels must all have 2, all 3 or all 4 axes, not {orders}")
    if symmetric and any(len(set(tensor.shape)) > 1 for tensor in tensors):
        raise InputError("symmetric=True needs tensors whose axes are equally long")
    for lengths in zip(*(tensor.shape for tensor in tensors), strict=True):
        if math.prod(lengths) > 2**63:
            raise RangeError(
                f"{len(tensors)} levels give indices of {math.log2(math.prod(lengths)):.1f} bits, "
                "and int64 holds 63. Use fewer levels."
            )


def entries(tensor: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The nonzero entries: their indices, of shape (order, count), and their values."""
    digits = np.nonzero(tensor)
    return np.array(digits, dtype=np.int64), tensor[digits]


def ascending(cells: np.ndarray) -> np.ndarray:
    """Which columns have i ≤ j ≤ …."""
    return np.logical_and.reduce(cells[:-1] <= cells[1:])


def tie_steps(digits: np.ndarray) -> np.ndarray:
    """The automaton that decides i ≤ j ≤ … from the leading digits.

    Bit x of a state says that indices x and x + 1 agree so far, so the last state is the start.
    `steps[state, entry]` is the state after that entry's digits, or -1 if the order is broken.
    """
    bits = 1 << np.arange(len(digits) - 1)
    equal, falling = bits @ (digits[:-1] == digits[1:]), bits @ (digits[:-1] > digits[1:])
    state = np.arange(2 * bits[-1])[:, None]
    return np.where(state & falling, -1, state & equal)


def expected_cells(tensors: Sequence[np.ndarray], *, symmetric: bool = False) -> float:
    """The sum of the product's cells, or with `symmetric` of those with i ≤ j ≤ ….

    >>> expected_cells([np.ones((2, 2))] * 3), expected_cells([np.ones((2, 2))] * 3, symmetric=True)
    (64.0, 36.0)
    """
    if not symmetric:
        return math.prod(float(tensor.sum()) for tensor in tensors)
    rest = np.ones(1 << (tensors[0].ndim - 1))
    for tensor in reversed(tensors):
        digits, values = entries(tensor)
        steps = tie_steps(digits)
        rest = np.where(steps < 0, 0, rest[steps]) @ values
    return float(rest[-1])
