import math
import pickle
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import graphkron as gk
from graphkron.errors import InputError, RangeError, TooLargeError
from graphkron.models.kronecker.moments import counted_moments, expected_moments, match_moments
from graphkron.models.kronecker.stochastic import StochasticKronecker
from tests.models.coins import assert_binomial, dense_power

LOPSIDED = [[0.9, 0.7], [0.2, 0.4]]
matrices = st.integers(2, 3).flatmap(
    lambda n: arrays(float, (n, n), elements=st.floats(0, 1), fill=st.nothing())
)


def edge_probabilities(model):
    P = dense_power([model.initiator] * model.levels)
    if model.balls is not None:
        either = np.minimum((P + P.T) / P.sum(), 1)
        return np.triu(1 - (1 - either) ** model.balls, 1)
    return np.triu(P if model.symmetric else 1 - (1 - P) * (1 - P.T), 1)


@pytest.mark.parametrize(
    "model",
    [
        StochasticKronecker([[0.9, 0.6], [0.6, 0.3]], 3),
        StochasticKronecker([[0.9, 0.6], [0.6, 0.3]], 3, symmetric=False),
        StochasticKronecker(LOPSIDED, 3, balls=20),
    ],
    ids=repr,
)
def test_edges_have_their_exact_probabilities(model):
    seen = sum(model.sample(seed).matrix.to_dense(0) for seed in range(200))
    assert_binomial(np.triu(seen), 200, edge_probabilities(model))


@given(matrices, st.integers(1, 3), st.booleans(), st.none() | st.integers(0, 50))
def test_expected_edges(P, levels, symmetric, balls):
    P[0, 0] = max(P[0, 0], 0.1)
    model = StochasticKronecker((P + P.T) / 2 if symmetric else P, levels, balls=balls)
    assert model.expected_edges() == pytest.approx(edge_probabilities(model).sum(), abs=1e-9)


@pytest.mark.parametrize("initiator", [LOPSIDED, [[0.9, 0.5], [0.5, 0.4]]])
@pytest.mark.parametrize("loops", [False, True])
def test_the_graph_and_the_matrix_hold_the_pairs(initiator, loops):
    model, A = StochasticKronecker(initiator, 6), np.zeros((64, 64), int)
    A[tuple(model.pairs(2).T)] = 1
    assert A.trace() > 0
    if not loops:
        np.fill_diagonal(A, 0)
    assert np.array_equal(model.sample(2, loops=loops).matrix.to_dense(0), A | A.T)
    directed = model.sample_matrix(2, loops=loops).to_dense(0)
    assert np.array_equal(directed, A | A.T if model.symmetric else A)


def test_graph500():
    pairs = StochasticKronecker.graph500(12).pairs(0)
    assert pairs.shape == (16 * 2**12, 2)
    for bit in range(12):
        quadrants = np.bincount((pairs >> bit & 1) @ [2, 1])
        assert_binomial(quadrants, len(pairs), np.array([0.57, 0.19, 0.19, 0.05]))


def test_noise_is_that_of_seshadhri_pinar_and_kolda():
    model = StochasticKronecker.graph500(12, noise=0.1)
    pairs, mus = model.pairs(3), [level[0, 1] - 0.19 for level in model.tensors(3)]
    assert len(set(mus)) == 12
    for bit, (level, mu) in enumerate(zip(model.tensors(3)[::-1], mus[::-1], strict=True)):
        wanted = [0.57 - 2 * mu * 0.57 / 0.62, 0.19 + mu, 0.19 + mu, 0.05 - 2 * mu * 0.05 / 0.62]
        assert abs(mu) <= 0.1
        assert level.ravel() == pytest.approx(wanted)
        assert_binomial(np.bincount((pairs >> bit & 1) @ [2, 1]), len(pairs), np.array(wanted))


@given(matrices, st.integers(1, 2))
def test_expected_moments_are_sums_over_distinct_vertices(Q, levels):
    Q = (Q + Q.T) / 2
    P = dense_power([Q] * levels)
    others = [np.delete(row, i) for i, row in enumerate(P)]

    def stars(points):
        return sum(math.prod(ends) for row in others for ends in combinations(row, points))

    triangles = sum(P[i, j] * P[j, k] * P[i, k] for i, j, k in combinations(range(len(P)), 3))
    wanted = {"edges": stars(1) / 2, "wedges": stars(2), "claws": stars(3), "triangles": triangles}
    assert expected_moments(Q, levels) == pytest.approx(wanted, abs=1e-9)


def test_counted_moments():
    assert counted_moments(gk.complete(5)) == {
        "edges": 10,
        "wedges": 5 * 6,
        "claws": 5 * 4,
        "triangles": 10,
    }


def test_the_fit_recovers_an_initiator():
    P = np.array([[0.95, 0.55], [0.55, 0.25]])
    assert match_moments(expected_moments(P[::-1, ::-1], 14), 14) == pytest.approx(P, abs=1e-4)
    fitted = StochasticKronecker.fit(StochasticKronecker(P, 13).sample(0))
    assert fitted.levels == 13
    assert fitted.initiator == pytest.approx(P, abs=0.04)
    assert fitted.fit_report.achieved["edges"] == pytest.approx(fitted.expected_edges())
    assert pickle.loads(pickle.dumps(fitted)).fit_report == fitted.fit_report


def test_the_fit_to_the_email_graph_is_the_one_in_table_1(data):
    fitted = StochasticKronecker.fit(gk.read(data / "ia-email-univ.mtx"))
    assert fitted.levels == 11
    assert fitted.initiator.ravel() == pytest.approx([1, 0.5241, 0.5241, 0.2990], abs=1e-3)


@pytest.mark.parametrize(
    ("job", "error", "message"),
    [
        (lambda: StochasticKronecker([[1.1, 0], [0, 1]], 2), InputError, r"in \[0, 1\]"),
        (lambda: StochasticKronecker([[1, 0], [0]], 2), InputError, "ragged"),
        (lambda: StochasticKronecker([[1, 0, 1], [0, 1, 1]], 2), InputError, "one length"),
        (lambda: StochasticKronecker([1, 0, 0, 1], 2), InputError, "square matrix"),
        (lambda: StochasticKronecker(LOPSIDED, 0), InputError, "levels"),
        (lambda: StochasticKronecker(LOPSIDED, 10**12), RangeError, "at most 2"),
        (lambda: StochasticKronecker(LOPSIDED, 2, noise=0.3), InputError, "at most 0.2"),
        (lambda: StochasticKronecker(LOPSIDED, 2, noise=math.nan), InputError, "finite"),
        (lambda: StochasticKronecker(LOPSIDED, 2, symmetric=True), InputError, "swap"),
        (lambda: StochasticKronecker(LOPSIDED, 2, balls=1, method="thinning"), InputError, "coins"),
        (lambda: StochasticKronecker.graph500(3, noise=0.1).expected_edges(), InputError, "noise"),
        (lambda: StochasticKronecker.graph500(40).sample(), TooLargeError, "17,592,186,044,416"),
        (lambda: StochasticKronecker.fit(gk.path(1)), InputError, "no edges"),
        (lambda: StochasticKronecker.fit(np.eye(2)), InputError, "expected a Graph"),
    ],
)
def test_refusals(job, error, message):
    with pytest.raises(error, match=message):
        job()
