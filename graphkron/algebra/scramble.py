"""An invertible renumbering of `range(size)` that needs no table."""

import hashlib
from typing import Any

import numpy as np

from graphkron.algebra.factors import indices
from graphkron.algebra.factors.exact import Array
from graphkron.support.arguments import whole_number
from graphkron.support.kernels import kernel

_ROUNDS = 6


class Scramble:
    """A permutation of `range(size)`, fixed by `size` and `seed` in every release.

    It is a Feistel network over the least number of bits that holds `size`, applied again until
    it lands below `size`. It hides structure from programs; it is no cipher.

    >>> from graphkron import Scramble
    >>> scramble = Scramble(10**30, seed=1)
    >>> scramble.inverse(scramble(12345))
    12345
    """

    def __init__(self, size: int, seed: int) -> None:
        self._network = Feistel(size, seed)

    def __call__(self, p: Any) -> Any:
        """The new number of each index."""
        return self._checked(p, False)

    def inverse(self, p: Any) -> Any:
        """The index that has each new number."""
        return self._checked(p, True)

    def _checked(self, p: Any, backwards: bool) -> Any:
        index = indices.as_indices(p, self._network.size)
        result = index.flatten()
        self._network.in_place(result, backwards)
        return indices.in_kind(result, index)

    def __repr__(self) -> str:
        return f"Scramble(size={self._network.size}, seed={self._network.seed})"


class Feistel:
    def __init__(self, size: int, seed: int) -> None:
        self.size, self.seed = whole_number(size, "size"), whole_number(seed, "the seed")
        bits = max(2, (self.size - 1).bit_length())
        low, high = bits // 2, bits - bits // 2
        word = 64 if bits < 64 else 2 * high + 8 - 2 * high % 8 + 8
        stream = hashlib.shake_256(b"graphkron scramble %d" % self.seed)
        data = stream.digest((_ROUNDS + 2) * word // 8)
        *self._keys, a, b = (
            int.from_bytes(data[start : start + word // 8], "little")
            for start in range(0, len(data), word // 8)
        )
        # The widths of the two halves, and the constants of the function that mixes them.
        self._constants = [low, high, word, (1 << word) - 1, a | 1, b | 1, 1, self.size]

    def in_place(self, x: Array, backwards: bool = False) -> None:
        if x.dtype == object:
            _permute(x, self._keys, self._constants, backwards)
        else:
            keys, constants = np.array(self._keys, np.uint64), np.array(self._constants, np.uint64)
            _permute_words(x.view(np.uint64), keys, constants, backwards)


def _permute(x: Array, keys: Any, constants: Any, backwards: bool) -> None:
    """Runs as it stands on Python integers, and compiled on machine words."""
    low, high, word, mask, a, b, one, size = constants
    last = image = size
    for t in range(len(x)):
        if x[t] != last:  # sources come in runs
            last = image = x[t]
            while True:
                left, right = image >> low, image & ((one << low) - one)
                for step in range(_ROUNDS):
                    r = _ROUNDS - 1 - step if backwards else step
                    mixed = (((left if r % 2 else right) + keys[r]) * a) & mask
                    mixed = ((mixed ^ (mixed >> (word >> one))) * b) & mask
                    if r % 2:
                        right ^= mixed >> (word - low)
                    else:
                        left ^= mixed >> (word - high)
                image = (left << low) | right
                if image < size:
                    break
        x[t] = image


_permute_words = kernel(_permute)
