"""Steil et al.: each result as corrected, and each misprint shown to be one."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import graphkron as gk
from graphkron.errors import InputError
from tests import plain
from tests.plain import dense, formed

K2 = np.array([[0, 1], [1, 0]])


@st.composite
def connected(draw, bipartite):
    random = np.random.default_rng(draw(st.integers(0, 2**16)))
    n = random.integers(3, 8)
    A = np.triu(random.random((n, n)) < 0.6, 1) | np.eye(n, k=1, dtype=bool)
    if bipartite:
        A &= np.add.outer(np.arange(n), np.arange(n)) % 2 == 1
    else:
        A[0, 2] = True
    return (A | A.T).astype(np.int64)


def looped(A):
    return A + np.eye(len(A), dtype=np.int64)


def facts(A):
    return plain.squares(A)[0], A.sum(1), A @ A.sum(1)


def theorem_4(A, B, sign):
    (sA, dA, wA), (sB, dB, wB) = facts(A), facts(B)
    closed = np.kron(2 * sA + dA**2 + wA + 5 * dA + 1, 2 * sB + dB**2 + wB - dB)
    disputed = np.kron(dA + 1, dB) - np.kron((dA + 1) ** 2, dB**2)
    return (closed - np.kron(wA + 2 * dA + 1, wB) + sign * disputed) // 2


def theorem_5(A, B, i, j, k, l):
    """The expanded form, as printed."""
    a, b = plain.squares(A)[1][i, j], plain.squares(B)[1][k, l]
    di, dj, dk, dl = A[i].sum(), A[j].sum(), B[k].sum(), B[l].sum()
    crossed = di * dl - di - dl + dj * dk - dj - dk
    return a * b + a * (dk + dl - 1) + (di + dj - 1) * b + crossed


@given(st.booleans().flatmap(connected), connected(True))
def test_theorems_1_and_2(A, B):
    C = gk.connected_bipartite(A, B)
    is_bipartite = nx.is_bipartite(plain.graph_of(A))
    twin = formed([looped(A) if is_bipartite else A, B])
    assert np.array_equal(dense(C.materialize()), twin)
    assert nx.is_connected(plain.graph_of(twin)) and nx.is_bipartite(plain.graph_of(twin))
    assert C.is_connected() and C.is_bipartite()
    assert f"(Theorem {1 + is_bipartite})" in C.summary()["construction"]
    assert gk.kron(A, B).num_components() == 1 + is_bipartite


@given(connected(False), connected(True))
def test_theorem_3(A, B):
    (sA, dA, wA), (sB, dB, wB) = facts(A), facts(B)
    closed = np.kron(2 * sA + dA**2 + wA - dA, 2 * sB + dB**2 + wB - dB)
    twice = closed - np.kron(dA**2, dB**2) - np.kron(wA, wB) + np.kron(dA, dB)
    assert np.array_equal(2 * gk.kron(A, B).vertex_squares().to_numpy(), twice)
    assert gk.kron(A, B).vertex_squares().num_terms <= 4


@given(connected(True), connected(True))
def test_theorem_4(A, B):
    assert np.array_equal(gk.kron(looped(A), B).vertex_squares().to_numpy(), theorem_4(A, B, 1))


def test_theorem_4_as_printed_is_wrong():
    assert theorem_4(K2, K2, -1).tolist() == [3] * 4
    assert plain.squares(formed([looped(K2), K2]))[0].tolist() == [1] * 4


@given(connected(False), connected(True))
def test_theorem_5_needs_two_more(A, B):
    C = gk.kron(A, B)
    for (i, j), (k, l) in zip(np.argwhere(A), np.argwhere(B)[::-1], strict=False):
        assert C.edge_squares()[C.join(i, k), C.join(j, l)] == theorem_5(A, B, i, j, k, l) + 2


@given(plain.factor(loops=["none"]), plain.factor(loops=["none"]))
def test_remark_1(A, B):
    assume(A.sum(1).max() >= 2 and B.sum(1).max() >= 2)
    assert gk.kron(A, B).square_count() > 0


@given(connected(False), connected(True))
def test_theorem_6(A, B):
    C = gk.kron(A, B)
    inner = [M * np.outer(M.sum(1) > 1, M.sum(1) > 1) for M in (A, B)]
    p, q = np.nonzero(np.kron(*inner))
    assume(len(p))
    (i, k), (j, l), dA, dB = C.split(p), C.split(q), A.sum(1), B.sum(1)
    both = plain.squares(A)[1][i, j] * plain.squares(B)[1][k, l]
    bound = C.edge_clustering_bound(p, q)
    assert bound == pytest.approx(both / (dA[i] * dB[k] - 1) / (dA[j] * dB[l] - 1))
    assert (bound <= C.edge_clustering(p, q)).all()


@given(connected(True), connected(True), st.integers(0, 2**16))
def test_theorem_7_and_its_corollaries(A, B, seed):
    random = np.random.default_rng(seed)
    x, y = (np.r_[True, True, False, random.random(len(M) - 3) < 0.4] for M in (A, B))
    (inA, outA), (inB, outB) = ((z @ M @ z // 2, z @ M @ ~z) for z, M in ((x, A), (y, B)))
    S = gk.connected_bipartite(A, B).community(x, y)
    assert S.internal_edges == 2 * inA * inB + x.sum() * inB
    assert S.external_edges == outA * outB + 2 * outA * inB + x.sum() * outB + 2 * inA * outB
    assert 0 < S.internal_density_bound() <= S.internal_density
    assert S.summary()["internal_density_bound"] == S.internal_density_bound()
    if y[1::2].all():
        with pytest.raises(InputError, match="whole side"):
            S.external_density_bound()
    else:
        assert S.external_density <= S.external_density_bound()


def test_corollary_1_as_printed_is_wrong():
    S = gk.connected_bipartite(gk.biclique(2, 2), gk.biclique(2, 2)).community(range(4), range(4))
    assert (S.internal_density, S.internal_density_bound()) == (0.75, 0.5)  # 2ω would be 1


def test_corollary_2_by_hand():
    S = gk.connected_bipartite(gk.path(4), gk.path(4)).community([0, 1], [0, 1])
    # In each factor m_in = m_out = 1, ρ_out = 1/2 and ξ = 4; ε = 1/2.
    assert S.external_density_bound() == pytest.approx(25 / (3 / 4) / 4)


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: gk.connected_bipartite(gk.path(3), gk.cycle(3)), "B is not bipartite; swap"),
        (lambda: gk.connected_bipartite(np.kron(np.eye(2), K2), K2), "A has 2 components"),
        (lambda: gk.connected_bipartite(K2, looped(K2)), "B has self loops"),
        (lambda: gk.connected_bipartite(K2, [[0]]), "B has no edges"),
        (lambda: gk.kron(K2, K2).edge_clustering_bound(0, 3), "A is bipartite"),
        (lambda: gk.kron(gk.cycle(3), K2).edge_clustering_bound(0, 3), "degree 1"),
        (lambda: gk.kron(gk.cycle(3), gk.cycle(4)).edge_clustering_bound(0, 1), "about edges"),
        (lambda: gk.kron(K2, K2).community([0], [0]).internal_density_bound(), "lacks self loops"),
        (
            lambda: gk.kron(looped(K2), K2).community([0], [0]).internal_density_bound(),
            "both sides",
        ),
        (lambda: gk.kron(looped(K2), K2).community([0, 1], [0]).external_density_bound(), "leave"),
    ],
)
def test_failed_assumptions_are_named(call, reason):
    with pytest.raises(InputError, match=reason):
        call()


def test_summary_says_what_would_connect():
    two_edges = np.kron(np.eye(2), K2)
    advice = gk.kron(two_edges, gk.path(3)).summary()["disconnected"]
    assert "factor 0 has 2 components" in advice and "factors 0, 1 are bipartite" in advice
    assert gk.kron(
        gk.Graph(two_edges).largest_component().with_self_loops(), gk.path(3)
    ).is_connected()
