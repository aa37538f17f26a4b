"""Sizes past 64 bits, refusals, and things that must cost only what they return."""

from fractions import Fraction
from functools import reduce

import graphblas as gb
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import graphkron as gk
from graphkron import KronMatrix, KronVector, Scramble
from graphkron.algebra.scramble import Feistel
from graphkron.errors import GraphkronError, IndexingError, RangeError, ShapeError, TooLargeError
from tests import plain

BAD_INDICES = [
    -1,
    6,
    2**64,
    1.0,
    0.5,
    True,
    "1",
    None,
    slice(0.5),
    [0, -1],
    [0, 1.0],
    [0, True],
    [2**63, -1],
    np.array([1.0]),
    np.array([2**63], np.uint64),
    np.ones(6, bool),
]


@pytest.mark.parametrize("index", BAD_INDICES, ids=str)
def test_bad_indices(index):
    C = gk.kron(gk.path(2), gk.cycle(3))
    for look_up in (
        C.degrees().__getitem__,
        lambda p: C.edge_squares()[0, p],
        lambda p: C.has_edge(p, 0),
        lambda p: C.adjacency.extract(p, [0]),
        C.split,
        C.neighbors,
        C.eccentricity,
    ):
        with pytest.raises(IndexingError):
            look_up(index)


def test_indices_between_63_and_64_bits_are_not_rounded():
    v = KronVector([[1, 2]] * 65)
    at = [2**63 + 1, 2**64 - 1, 3]
    expected = [2 ** p.bit_count() for p in at]
    assert v[at].tolist() == v[np.array(at, np.uint64)].tolist() == expected
    assert v[np.int8(3)] == 4 and v[[]].shape == (0,)
    assert (v.max(), v.argmax(), v.sum()) == (2**65, 2**65 - 1, 3**65)


def test_values_at_the_edge_of_64_bits():
    assert KronVector([[2**40], [2**40]])[0] == 2**80
    assert KronVector([[2**63, 1]]).sum() == 2**63 + 1
    assert KronVector([np.array([-(2**63)])]).materialize()[0].value == -(2**63)
    large = KronMatrix([[[2**62]], [[4]]])
    assert (large - KronMatrix([[[2**64 - 5]], [[1]]])).materialize()[0, 0].value == 5
    with pytest.raises(RangeError, match="65 bits"):
        large.materialize()
    half = KronMatrix([[[1, 2]]]) / 2
    assert half[0, [0, 1]].tolist() == [Fraction(1, 2), 1]
    with pytest.raises(RangeError, match="fractions"):
        half.materialize()


def test_shapes_that_do_not_line_up_are_both_shown():
    M, N = KronMatrix([np.ones((2, 2)), np.ones((3, 3))]), KronMatrix([np.ones((6, 6))])
    for operation in (M.__add__, M.__sub__, M.__mul__, M.__matmul__):
        with pytest.raises(ShapeError, match=r"\(2×2\) ⊗ \(3×3\) against \(6×6\)"):
            operation(N)
    with pytest.raises(ShapeError, match="square factors"):
        KronMatrix([np.ones((2, 3)), np.ones((3, 2))]).diag()


@pytest.mark.parametrize(
    "x", [[], np.eye(2), [[[np.nan]]], [[[1j]]], [[["a"]]], [[[1], [1, 2]]], ["file.mtx"], [[1]]]
)
def test_bad_factors(x):
    with pytest.raises(GraphkronError):
        KronMatrix(x)


def test_inputs_and_outputs_are_not_shared():
    A, x = gb.Matrix.from_dense(np.array([[1, 2], [3, 4]])), np.array([1, 2])
    M, v = KronMatrix([A.T]), KronVector([x])
    A[0, 0], x[0] = 9, 9
    M.materialize()[0, 0] = 7
    v.to_numpy()[0] = 7
    assert (M[0, 0], M[0, 1], v[0], M.materialize()[0, 0].value) == (1, 3, 1, 1)


def test_repeated_scipy_entries_add_without_wrapping():
    A = sparse.coo_array((np.array([100, 100], np.int8), ([0, 0], [1, 1])), shape=(2, 2))
    assert KronMatrix([A])[0, 1] == 200


def test_terms_stay_few():
    A = plain.dense(gk.cycle(5).matrix)
    M = KronMatrix([A, A])
    assert (M - KronMatrix([A.copy(), A])).num_terms == 0
    assert (M + M.T + M * M).num_terms == 1
    assert sum([M, M]).sum() == (np.int64(2) * M).sum() == 200


def test_nothing_large_happens_by_accident():
    C = plain.huge()
    for lazy in (C.adjacency, C.degrees(), C):
        assert "144,111,718" in repr(lazy) and "144,111,718" in lazy._repr_html_()
        for accident in (list, len):
            with pytest.raises(TypeError) as refusal:
                accident(lazy)
            assert isinstance(refusal.value, TooLargeError) == (lazy is C)
        with pytest.raises(RangeError, match=r"2\^60"):
            lazy.materialize()
    with pytest.raises(TypeError, match="lazy"):
        np.asarray(C.degrees())
    with pytest.raises(TooLargeError, match="neighbours"):
        C.neighbors(0)


def test_memory_is_checked_first():
    C = gk.power_law([*plain.TRILLION, 625])
    for form in (
        C.materialize,
        C.adjacency.materialize,
        C.degrees().materialize,
        C.to_scipy,
        C.to_networkx,
    ):
        with pytest.raises(TooLargeError, match=r"needs about [\d.]+ [TPE]iB"):
            form()
    small = gk.power_law([3, 4])
    for lazy in (small, small.edge_squares(), small.degrees()):
        with pytest.raises(TooLargeError, match="max_bytes"):
            lazy.materialize(max_bytes=100)
    with pytest.raises(TooLargeError, match="dimension"):
        gk.Graph(gb.Matrix(bool, 2**40, 2**40))
    with pytest.raises(TooLargeError, match="multiplying out the factors"):
        gk.star(10**6).walks(2).materialize()


def test_parts_of_a_trillion_entries_cost_only_themselves():
    C = gk.power_law(plain.TRILLION, "center")
    n, M = C.num_vertices, C.adjacency
    assert M.row(n - 1).to_coo()[0].tolist() == [0]
    assert M.extract([0, n - 1], [n - 1, 0, 5]).nvals == 3  # vertex 0 has 10¹⁰ neighbours
    mask = gb.Matrix.from_coo([0, 1], [n - 1, n - 1], True, nrows=n, ncols=n)
    assert M.materialize(mask).to_coo()[0].tolist() == [0]
    assert C.walks(2).materialize(mask)[1, n - 1].value == 1
    assert M.mxv(gb.Vector.from_coo([n - 1], 5, size=n)).to_dict() == {0: 5}


def test_a_cartesian_product_costs_its_own_entries():
    A, I = gk.complete(400).matrix, np.eye(400, dtype=int)
    M = KronMatrix([A, I]) + KronMatrix([I, A])
    assert M.row(7).nvals == 798
    small = KronMatrix([A[:40, :40], I[:40, :40]]) + 2 * KronMatrix([I[:40, :40], A[:40, :40]])
    assert small.materialize(max_bytes=20 << 20).reduce_scalar().new().value == 3 * 39 * 1600


@given(st.integers(1, 300), st.integers(0, 2**70))
def test_scramble_is_a_permutation(size, seed):
    scramble, every = Scramble(size, seed), np.arange(size)
    assert sorted(scramble(every)) == every.tolist()
    assert np.array_equal(scramble.inverse(scramble(every)), every)


@pytest.mark.parametrize("size", [10**6, 2**63 - 1, 2**63, 2**64 + 1, 10**30])
def test_scramble_scatters_neighbours(size):
    scramble = Scramble(size, 3)
    new = scramble(range(2000))
    assert scramble.inverse(new).tolist() == list(range(2000))
    eighths = np.bincount([8 * p // size for p in new.tolist()], minlength=8)
    assert eighths.min() > 190 and 850 < sum(p % 2 for p in new.tolist()) < 1150


def test_no_input_type_wraps_or_rounds():
    assert KronMatrix([sparse.csr_array(np.array([[2**63 + 5, 1]], np.uint64))])[0, 0] == 2**63 + 5
    assert KronMatrix([sparse.coo_array(([2**62, 2**62], ([0, 0], [1, 1])))])[0, 1] == 2**63
    assert KronVector([[np.uint64(2**53 + 1), np.int64(1)]]).sum() == 2**53 + 2
    assert KronVector([range(2**63 - 1, 2**63 + 2)]).sum() == 3 * 2**63
    assert KronVector([np.ma.masked_equal([1, 9, 2], 9)]).sum() == 3


def test_equality_is_not_silently_false():
    v = KronVector([[1, 2]])
    for other in (v + 0, 1, np.array([1, 2])):
        with pytest.raises(TypeError, match="does not compare"):
            assert v != other


def test_a_few_entries_of_a_hubs_square():
    W = gk.kron(gk.star(10**5), gk.path(2).with_self_loops()).walks(2)
    assert W.extract(range(2, 2002, 2), [2]).to_coo()[2].tolist() == [2] * 1000
    with pytest.raises(TooLargeError, match="max_bytes"):
        gk.star(4000).walks(2).materialize(max_bytes=10**6)
    with pytest.raises(TooLargeError, match="max_bytes"):
        gk.star(10**5).neighbors([0] * 100, max_bytes=3 * 10**6)


@given(
    st.lists(
        st.lists(st.integers(-(2**63) + 1, 2**63 - 1) | st.integers(-9, 9), min_size=3, max_size=3),
        min_size=2,
        max_size=6,
    ),
    st.integers(-(2**70), 2**70),
)
def test_wide_look_ups(vectors, c):
    x, y = gk.KronVector(vectors), gk.KronVector(vectors[::-1])
    a, b = (reduce(np.kron, [np.array(v, object) for v in vs]) for vs in (vectors, vectors[::-1]))
    assert (c * x - y + 1).to_numpy().tolist() == (c * a - b + 1).tolist()


@given(st.integers(1, 2**63 - 1) | st.integers(1, 5000), st.integers(0, 9))
def test_the_scramble_in_words_is_that_in_integers(size, seed):
    random, network = np.random.default_rng(seed), Feistel(size, seed)
    p = np.repeat(random.integers(size, size=300), random.choice([1, 1, 2, 3000 * (seed > 6)], 300))
    p = np.append(p[:40_000], random.integers(size, size=2500))
    words, integers = p.copy(), p.astype(object)
    network.in_place(words)
    network.in_place(integers)
    assert words.tolist() == integers.tolist()
    network.in_place(words, backwards=True)
    assert np.array_equal(words, p)
