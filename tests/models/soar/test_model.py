import pickle
from functools import reduce

import networkx as nx
import numpy as np
import pytest
from scipy.stats import kstest

from graphkron.errors import InputError, RangeError, TooLargeError
from graphkron.models.affiliation.graph import AffiliationGraph
from graphkron.models.soar.model import SOAR
from graphkron.models.soar.moments import measure_affiliations

A1, F1 = np.array([[0.9, 0.6], [0.6, 0.2]]), np.array([[0.9, 0.5, 0.1], [0.3, 0.0, 0.6]])


def dense(G):
    return G.graph.matrix.to_dense(fill_value=0), G.membership.to_dense(fill_value=0)


@pytest.mark.parametrize("noise", [0, 1])
def test_each_cell_has_the_probability_of_algorithm_1(noise):
    model = SOAR(A1, F1, 3, noise)
    excess, variance = [0, 0], [0, 0]
    for seed in range(400):
        P, Q = (reduce(np.kron, [x / x.sum() for x in xs]) for xs in model.initiators(seed))
        friends = (1 - (1 - P - P.T) ** int(2.3**3)) * (1 - np.eye(8))
        members = 1 - (1 - Q) ** int(2.4**3)
        for i, (p, found) in enumerate(
            zip((friends, members), dense(model.sample(seed)), strict=True)
        ):
            excess[i] += found - p
            variance[i] += p * (1 - p)
    for x, v in zip(excess, variance, strict=True):
        assert not x[v == 0].any()
        z = x[v > 3] / np.sqrt(v[v > 3])
        assert np.abs(z).max() < 4.5
        assert 0.5 < np.mean(z**2) < 1.6


def test_noise_is_relative_uniform_and_new_at_each_level():
    A, F = SOAR.preset(levels=20, noise=0.4).initiators(seed=1)
    plain = SOAR.preset()
    N = np.append(A / plain.adjacency - 1, F / plain.membership - 1) / 0.4
    assert len(np.unique(N)) == 20 * 45
    assert kstest(N, "uniform", (-0.5, 1)).pvalue > 0.01


def test_the_preset():
    model = SOAR.preset()
    assert (model.num_users, model.num_attributes, model.noise) == (390_625, 65_536, 0.5)
    assert (model.friendship_draws, model.membership_draws) == (6_974_663, 1_028_935)


def test_draws_are_not_lost_to_rounding():
    model = SOAR([[0.7, 0.1], [0.1, 0.1]], [[0.0], [0.0]], 5)
    assert (model.friendship_draws, model.sample().num_memberships) == (1, 0)


def test_seeds_pickle_and_display():
    model = SOAR(A1, F1, 6)
    copy = pickle.loads(pickle.dumps(model))
    assert all(map(np.array_equal, dense(model.sample(seed=3)), dense(copy.sample(seed=3))))
    assert not any(map(np.array_equal, dense(model.sample(seed=3)), dense(model.sample(seed=4))))
    assert repr(model) == f"SOAR({A1.tolist()}, {F1.tolist()}, levels=6, noise=0.5)"
    assert "390,625" in SOAR.preset()._repr_html_()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((F1, F1, 2), "square"),
        (([[0.5, 0.2], [0.1, 0.5]], F1, 2), "symmetric"),
        ((A1, F1.T, 2), "a row for each"),
        ((2 * A1, F1, 2), "probabilities"),
        ((A1, -F1, 2), "negative"),
        ((A1, F1, 0), "levels"),
        ((A1, F1, 2.0), "levels"),
        ((A1, F1, 2, 1.5), "noise"),
        ((A1, F1, 2, float("nan")), "noise"),
        ((A1, F1, 2, "0.5"), "noise"),
    ],
)
def test_bad_parameters(arguments, message):
    with pytest.raises(InputError, match=message):
        SOAR(*arguments)


def test_too_large():
    with pytest.raises(TooLargeError, match="fewer levels"):
        SOAR.preset(levels=20).sample()
    with pytest.raises(RangeError, match="fewer levels"):
        SOAR.preset(levels=10**9)


def test_the_measures_of_a_biclique_over_a_clique():
    found = measure_affiliations(AffiliationGraph(nx.complete_graph(5), np.ones((5, 4))))
    assert list(found.values()) == [10, 30, 20, 10, 20, 30, 20, 40, 40, 60]


def test_fit_recovers_the_initiators():
    A, F = np.array([[0.95, 0.55], [0.55, 0.25]]), np.array([[0.9, 0.7], [0.4, 0.2]])
    G = SOAR(A, F, 11, noise=0).sample(seed=5)
    model = SOAR.fit(G, samples=2)
    assert model.levels == 11
    np.testing.assert_allclose(model.adjacency, A, atol=0.04)
    np.testing.assert_allclose(model.membership, F, atol=0.04)
    counts = measure_affiliations(G)
    assert counts.items() <= model.fit_report.target.items()
    assert model.fit_report.error < 0.1
    assert measure_affiliations(model.sample(seed=9)) == pytest.approx(
        {name: model.fit_report.achieved[name] for name in counts}, rel=0.2
    )


def test_fit_finds_the_shape_of_the_preset():
    model = SOAR.fit(SOAR.preset(levels=5).sample(seed=0), samples=1)
    assert (model.membership.shape, model.levels) == ((5, 4), 5)
    assert model.fit_report.error < 0.1


def test_what_cannot_be_fitted():
    with pytest.raises(InputError, match="AffiliationGraph"):
        SOAR.fit(nx.path_graph(3))
    with pytest.raises(InputError, match="no memberships"):
        SOAR.fit(AffiliationGraph(nx.path_graph(3), np.zeros((3, 1))))
    with pytest.raises(InputError, match="more levels"):
        SOAR.fit(SOAR.preset(levels=3).sample(), levels=1)
