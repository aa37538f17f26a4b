import math
import pickle
from functools import reduce

import networkx as nx
import numpy as np
import pytest

from graphkron.errors import InputError
from graphkron.models import SOAR, AffiliationGraph, FitReport
from graphkron.models.soar.exponents import EXPONENTS, ExpectedPatterns
from tests.models.affiliation.cases import cliques


def exponents(G):
    found = G.patterns()
    return [found.alpha, found.beta, found.gamma]


def test_the_expected_insides_are_sums_over_distinct_users():
    rng = np.random.default_rng(0)
    A1, F1 = rng.random((3, 3)), rng.random((3, 2))
    A1 = (A1 + A1.T) / 2
    A, F = (reduce(np.kron, [X] * 3) for X in (A1, F1))
    A = 2 * (A - np.diag(A.diagonal()))
    edges = np.einsum("ua,va,uv->", F, F, A) / 2
    triangles = np.einsum("ua,va,wa,uv,vw,wu->", F, F, F, A, A, A) / 6
    assert ExpectedPatterns(2, 3, 27)(A1, F1)[1] == pytest.approx([edges, triangles])


def test_where_all_users_are_alike_edges_and_triangles_go_as_pairs_and_triples():
    """The slopes are a little over 2 and 3, as those of n(n − 1) and n(n − 1)(n − 2) are."""
    A, F = np.full((2, 2), 0.8), np.array([[0.95, 0.55], [0.95, 0.55]])
    alpha, beta, _ = ExpectedPatterns(2, 12, 2200)(A, F)[0]
    assert 2 < alpha < 2.15 and 3 < beta < 3.3


def test_every_report_shows_the_exponents_and_keeps_the_counts_error():
    G = SOAR.preset(levels=4).sample(seed=1)
    report = pickle.loads(pickle.dumps(SOAR.fit(G, samples=1))).fit_report
    assert isinstance(report, FitReport)
    assert [report.target[name] for name in EXPONENTS] == exponents(G)
    assert report.error == pytest.approx(np.mean(list(report.errors.values())[:10]))
    assert all(name in repr(report) and name in report._repr_html_() for name in EXPONENTS)


def test_a_pattern_that_the_graph_lacks_is_left_out():
    groups = np.triu(np.ones((12, 12)))
    G = AffiliationGraph(nx.path_graph(12), groups)
    report = SOAR.fit(G, patterns=True, samples=1).fit_report
    assert report.target["alpha"] == G.patterns("P1").alpha
    assert math.isnan(report.target["beta"]) and math.isfinite(report.error)
    assert repr(report).splitlines()[-3].split()[:2] == ["beta", "none"]
    with pytest.raises(InputError, match="none of the patterns"):
        SOAR.fit(cliques(4, 4), patterns=True)


def test_fitting_together_reaches_youtubes_exponents(data):
    """A fifth of the users and of the groups, which keeps the test short."""
    path = data / "youtube.mat"
    whole = AffiliationGraph.read(
        path, path, friends_variable="A", memberships_variable="F", symmetrize=True
    )
    users = slice(5**6)
    G = AffiliationGraph(
        whole.graph.matrix[users, users].new(), whole.membership[users, :4096].new()
    )
    model = SOAR.fit(G, patterns=True, samples=1)
    found = np.mean([exponents(model.sample(seed)) for seed in range(5)], axis=0)
    assert found == pytest.approx(exponents(G), abs=0.15)
    assert model.fit_report.error < 0.15
