"""Every operation, on a lazy matrix and its dense twin of Python integers."""

import pickle
from fractions import Fraction

import graphblas as gb
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from graphkron import KronMatrix
from graphkron.algebra import joint_histogram
from graphkron.algebra.entries import stream as entries
from graphkron.algebra.factors import chains
from graphkron.errors import RangeError
from tests.algebra.twins import case, expression, seeds, values, vector
from tests.plain import dense, histogram


def same_or_refused(compute, expected):
    if all(-(2**63) <= x < 2**63 for x in expected.flat):
        result = compute()
        assert dense(result).tolist() == expected.tolist()
        assert result.nvals == np.count_nonzero(expected)
    else:
        with pytest.raises(RangeError, match="64-bit"):
            compute()


@given(seeds)
def test_entries_and_reductions(seed):
    random, _, cols, M, twin = case(seed)
    assert M.shape == twin.shape
    p, q = np.indices(twin.shape)
    assert M[p, q].tolist() == twin.tolist()
    assert M[0, 0] == twin[0, 0] and type(M[0, 0]) is int
    assert M.sum() == twin.sum()
    assert M.nvals == np.count_nonzero(twin)
    assert M.histogram() == histogram(twin[twin != 0])
    assert M.reduce_rowwise().to_numpy().tolist() == twin.sum(1).tolist()
    assert M.reduce_columnwise().to_numpy().tolist() == twin.sum(0).tolist()
    v, x = vector(random, cols, 5)
    assert (M @ v).to_numpy().tolist() == (twin @ x).tolist()
    assert M.lazy_row(len(twin) - 1).to_numpy().tolist() == twin[-1].tolist()
    assert pickle.loads(pickle.dumps(M))[p, q].tolist() == twin.tolist()


@given(seeds)
def test_graphblas_results(seed):
    random, _, _, M, twin = case(seed)
    m, n = twin.shape
    same_or_refused(M.materialize, twin)
    same_or_refused(lambda: M.row(m // 2), twin[m // 2])
    same_or_refused(lambda: M.column(n - 1), twin[:, -1])
    rows, cols = random.integers(m, size=5), random.integers(n, size=7)
    same_or_refused(lambda: M.extract(rows, cols), twin[np.ix_(rows, cols)])
    kept = random.random((m, n)) < 0.4
    mask = gb.Matrix.from_coo(*np.nonzero(kept), False, nrows=m, ncols=n)
    same_or_refused(lambda: M.materialize(mask), twin * kept)
    same_or_refused(lambda: M.materialize(mask=mask.S), twin * kept)
    assert M.materialize(mask.V).nvals == 0
    x = random.integers(-2, 3, n)
    same_or_refused(lambda: M.mxv(gb.Vector.from_dense(x, missing_value=0)), twin @ x)


@given(seeds, st.integers(0, 5), st.booleans())
def test_powers_by_every_method(seed, h, ranked):
    random = np.random.default_rng(seed)
    sizes = random.integers(1, 6, random.integers(1, 3))
    M, twin = expression(random, sizes, sizes, int(random.choice([1, 1 << 30])), seed % 2)
    power = np.linalg.matrix_power(twin, h)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(chains, "HUB_RATIO", -1 if ranked else 10**9)
        patch.setattr(chains, "BLOCK", 4 if seed % 3 and M.num_terms == 1 else 10**6)
        patch.setattr(entries, "MERGED", 0)
        assert M.power(h).diag().to_numpy().tolist() == np.diag(power).tolist()
        assert M.power(h).trace() == np.trace(power)
        assert M.power(h)[tuple(np.indices(twin.shape))].tolist() == power.tolist()
        same_or_refused((M.power(h) * M).materialize, power * twin)


@given(seeds)
def test_ranked_method_on_rectangular_chains(seed):
    random = np.random.default_rng(seed)
    a, b, c, d = random.integers(1, 9, 4)
    X, Y, Z, W = (values(random, shape, 1) for shape in [(a, b), (b, c), (c, d), (a, d)])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(chains, "HUB_RATIO", -1)
        patch.setattr(chains, "BLOCK", 9)
        patch.setattr(chains, "_STEPS_AN_ENTRY", 1)
        lazy = (KronMatrix([X]) @ KronMatrix([Y]) @ KronMatrix([Z])) * KronMatrix([W])
        same_or_refused(lazy.materialize, (X @ Y @ Z) * W)


@given(seeds)
def test_vectors(seed):
    random = np.random.default_rng(seed)
    sizes = random.integers(1, 6, random.integers(1, 5))
    scale = int(random.choice([1, 1 << 14, 1 << 62]))
    (u, x), (w, y), (t, z) = (vector(random, sizes, s) for s in (scale, 1, 1))
    v, twin = u * w - 2 * t**2 + (1 - u), x * y - 2 * z * z + 1 - x
    assert v.to_numpy().tolist() == twin.tolist()
    assert (v.sum(), v.max(), v.min(), v @ w) == (twin.sum(), twin.max(), twin.min(), twin @ y)
    assert twin[v.argmax()] == twin.max()
    assert list(v.histogram().items()) == list(histogram(twin).items())
    pairs = list(zip(y, twin, strict=True))
    assert list(joint_histogram([w, v]).items()) == [
        (p, pairs.count(p)) for p in sorted(set(pairs))
    ]
    thirds = [Fraction(value, 3) for value in twin]
    assert (v / 3).to_numpy().tolist() == thirds
    assert ((v / 3).sum(), (v / 3).max()) == (sum(thirds), max(thirds))
    assert (v / 3).histogram() == histogram(np.array(thirds))


@given(seeds)
def test_float_weights(seed):
    random = np.random.default_rng(seed)
    A, B = random.normal(size=(3, 3)), random.integers(0, 3, (2, 2))
    K, twin = KronMatrix([A, B]), np.kron(A, B)
    M, twin = K.power(3) * K.T / 2 + 0.5 * K, twin @ twin @ twin * twin.T / 2 + 0.5 * twin
    x = random.normal(size=6)
    assert np.allclose(dense(M.materialize()), twin)
    assert np.allclose(M[tuple(np.indices((6, 6)))], twin)
    assert np.allclose(dense(M.mxv(gb.Vector.from_dense(x))), twin @ x)
    assert np.allclose([M.trace(), M.diag().max()], [np.trace(twin), np.diag(twin).max()])
