"""Random lazy formulas, each with its dense twin of Python integers."""

from functools import reduce

import numpy as np
from hypothesis import strategies as st

from graphkron import KronMatrix, KronVector

seeds = st.integers(0, 2**32)


def values(random, shape, scale):
    x = random.integers(-3, 4, shape) * (random.random(shape) < random.choice([0.5, 0.9]))
    return x.astype(object) * scale + (x != 0) * (scale > 1)


def expression(random, rows, cols, scale, depth):
    """A random formula: lazy, and dense."""
    kind = random.choice(list("+-*@@T/D")) if depth else "leaf"
    if kind == "leaf":
        factors = [values(random, shape, scale) for shape in zip(rows, cols, strict=True)]
        if random.random() < 0.3:
            factors = [(A != 0).astype(int).astype(object) for A in factors]
        return KronMatrix(factors), reduce(np.kron, factors)
    if kind == "T":
        M, twin = expression(random, cols, rows, scale, depth - 1)
        return M.T, twin.T
    if kind == "@":
        inner = random.integers(1, 4, len(rows))
        M, twin = expression(random, rows, inner, scale, depth - 1)
        N, other = expression(random, inner, cols, scale, depth - 1)
        return M @ N, twin @ other
    M, twin = expression(random, rows, cols, scale, depth - 1)
    if kind == "/":
        return (6 * M) / 2, twin * 3
    if kind == "D":
        v, x = vector(random, rows, scale)
        w, y = vector(random, cols, 1)
        return v.diag() @ M @ w.diag(), x[:, None] * twin * y
    N, other = expression(random, rows, cols, scale, depth - 1)
    return {"+": (M + N, twin + other), "-": (M - N, twin - other), "*": (M * N, twin * other)}[
        kind
    ]


def vector(random, sizes, scale):
    factors = [values(random, n, scale) for n in sizes]
    return KronVector(factors), reduce(np.kron, factors)


def case(seed, square=False):
    random = np.random.default_rng(seed)
    k = random.integers(1, 5)
    rows = random.integers(1, 7 - k, k)
    cols = rows if square else random.integers(1, 7 - k, k)
    scale = int(random.choice([1, 1, 1 << 9, 1 << 31, 1 << 61]))
    return random, rows, cols, *expression(random, rows, cols, scale, random.integers(0, 4))
