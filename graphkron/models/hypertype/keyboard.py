"""A keyboard: the keys' probabilities, and how the imbalance ties words typed together."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from graphkron.errors import InputError, OperandError
from graphkron.support.memory import require_memory

# Wide enough for float32 input, and for thirds written with seven digits.
_SUM_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Keyboard:
    """Types `order` words at a time. `keys` holds p₁ … pₖ and then q, the space bar."""

    keys: tuple[float, ...]
    order: int
    alpha: float
    beta: float

    @property
    def letters(self) -> np.ndarray:
        return np.array(self.keys[:-1])

    @property
    def space(self) -> float:
        return self.keys[-1]

    @property
    def kept(self) -> np.ndarray:
        """The share of its probability that an entry of 1, 2 or 3 different keys keeps."""
        return np.array([1.0, self.beta, self.alpha * self.beta])

    @property
    def is_independent(self) -> bool:
        """Whether the words of a group are independent of one another."""
        types = min(self.order, np.count_nonzero(self.keys))
        return bool(np.all(self.kept[:types] == 1))

    def initiator(self) -> np.ndarray:
        """The matrix M or the tensor T of Algorithm 1."""
        p, size = np.array(self.keys), len(self.keys)
        require_memory(
            32 * size**self.order,
            f"the initiator of {size:,} keys, with {size**self.order:,} entries,",
            "Use fewer keys. Sampling without `levels` needs no initiator.",
        )
        axes = np.indices((size,) * self.order, sparse=True)
        i, j, l = axes[0], axes[1], axes[-1]
        types = 1 + (j != i) + ((l != i) & (l != j))
        independent = math.prod(p[axis] for axis in axes)
        T = independent * self.kept[types - 1]
        T[np.diag_indices(size, self.order)] += (independent - T).reshape(size, -1).sum(axis=1)
        return T


def key_probabilities(keys: Any, name: str) -> tuple[float, ...]:
    """`keys` as probabilities that sum to 1, of which the last, the space bar's, is not 0."""
    try:
        p = np.asarray(keys)
        if p.dtype.kind not in "iufO":
            raise TypeError
        p = p.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        p = None
    if p is None or p.ndim != 1:
        raise OperandError(
            f"{name} must be a list of probabilities with the space bar last, such as "
            f"[0.3, 0.3, 0.4], not {keys!r:.60}"
        )
    if len(p) < 2:
        raise InputError(f"{name} needs at least one key and then the space bar, as in [0.6, 0.4]")
    wrong = p[~((p >= 0) & (p <= 1))]
    if len(wrong):
        raise InputError(f"{name} are probabilities and must lie in [0, 1], but one is {wrong[0]}")
    total = math.fsum(p)
    if abs(total - 1) > _SUM_TOLERANCE:
        raise InputError(
            f"{name} must sum to 1, with the space bar last, but they sum to {total:.9g}"
        )
    if p[-1] == 0:
        raise InputError(
            f"the space bar, the last of {name}, has probability 0, so no word would ever end. "
            "Give it a positive probability."
        )
    # Sums that are off by rounding alone stay as given, so that a repr shows the user's numbers.
    return tuple((p if abs(total - 1) < 1e-15 else p / total).tolist())
