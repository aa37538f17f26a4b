import pickle

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from scipy.stats import binned_statistic, linregress

from graphkron.errors import InputError
from graphkron.models.affiliation.graph import AffiliationGraph
from graphkron.models.affiliation.patterns import Patterns
from graphkron.models.soar.model import SOAR
from tests.models.affiliation.cases import cliques, side_by_side, youtube


@pytest.mark.parametrize(("buckets", "zeros"), [(20, True), (7, True), (20, False)])
def test_the_line_matches_scipy(buckets, zeros):
    rng = np.random.default_rng(0)
    x = np.exp(rng.uniform(0, 7, 500)).astype(int)
    y = rng.poisson(0.02 * x**1.4)
    table = {"nodes": np.append(x, 0), "edges": np.append(y, 0)}
    law = Patterns(table, np.arange(501), "P1", buckets=buckets, zeros=zeros)["P1"]
    x, y = (x, y) if zeros else (x[y > 0], y[y > 0])
    means = binned_statistic(np.log(x), [x, y], bins=buckets).statistic
    line = linregress(*np.log(means[:, means[1] > 0]))
    assert (law.exponent, law.correlation) == pytest.approx((line.slope, line.rvalue))
    assert law(10) == pytest.approx(np.exp(line.intercept) * 10**line.slope)


def test_youtube(data):
    found = AffiliationGraph(*youtube(data)).patterns()
    assert 1.16 <= found.alpha <= 1.24
    assert 1.18 <= found.beta <= 1.47
    assert found.gamma == pytest.approx(0.31, abs=0.01)
    assert min(law.correlation for law in found.values()) > 0.95


def test_the_preset_follows_the_patterns():
    G = SOAR.preset(levels=7).sample(seed=0)
    found = G.patterns()
    assert 1 < found.alpha < 2
    assert 1 < found.beta < 3
    assert 0.2 < found.gamma < 0.4
    assert min(law.correlation for law in found.values()) > 0.95
    for histogram in G.degree_distributions().values():
        degrees = np.repeat(list(histogram), list(histogram.values()))
        assert degrees.max() > 20 * degrees.mean() > 20 * np.median(degrees)


def with_plants(A, F):
    star = nx.star_graph(300)
    star.add_edges_from([(1, 2), (3, 4), (5, 6)])
    more = side_by_side(nx.complete_graph(40), star, nx.empty_graph(500))
    return AffiliationGraph(sp.block_diag([A, more[0]]), sp.block_diag([F, more[1]]))


def verdicts(G, top):
    table = G.anomalies(top)
    plants = table["attribute"] - (G.num_attributes - 3)
    return set(zip(plants.tolist(), table["pattern"], table["direction"], strict=True))


PLANTS = {
    (0, "P1", "too dense"),
    (0, "P2", "too clustered"),
    (1, "P3", "too star-like"),
    (2, "P1", "too sparse"),
}


def test_planted_anomalies_in_a_sample():
    G = SOAR.preset(levels=6).sample(seed=0)
    A, F = (x.to_coo() for x in (G.graph.matrix, G.membership))
    A = sp.coo_array((A[2], A[:2]), shape=(G.num_users, G.num_users))
    F = sp.coo_array((F[2], F[:2]), shape=(G.num_users, G.num_attributes))
    assert verdicts(with_plants(A, F), 2) >= PLANTS


def test_planted_anomalies_in_youtube(data):
    assert verdicts(with_plants(*youtube(data)), 5) >= PLANTS


def test_the_table_of_anomalies():
    found = cliques(1, 3, 4, 6, 9, labels=list("abcde")).patterns()
    table = found.anomalies(None)
    assert table["pattern"].tolist().count("P3") == 4
    assert (np.diff(table["rank"]) >= 0).all()
    assert table["label"].tolist() == ["abcde"[a] for a in table["attribute"]]
    assert np.array_equal(table["deviation"] > 0, table["observed"] > table["expected"])
    for name in found:
        assert (np.diff(np.abs(table["deviation"][table["pattern"] == name])) <= 0).all()
    assert [len(found.anomalies(top)["rank"]) for top in (0, 2)] == [0, 6]


@pytest.mark.parametrize("sizes", [(4, 4, 4), (1, 1), (1, 5)])
def test_too_few_sizes(sizes):
    with pytest.raises(InputError, match="too few distinct sizes to fit P1"):
        cliques(*sizes).patterns()


def test_a_graph_without_triangles_still_has_p1():
    G = AffiliationGraph(*side_by_side(*map(nx.cycle_graph, (4, 8, 16))))
    with pytest.raises(InputError, match="P2"):
        G.patterns()
    found = pickle.loads(pickle.dumps(G.patterns("P1")))
    assert repr(found) == "Patterns(alpha=1.000)"
    assert "edges against nodes" in found._repr_html_()
    with pytest.raises(InputError, match="not fitted"):
        _ = found.beta


@pytest.mark.parametrize("options", [{"which": "P4"}, {"which": []}, {"which": 1}, {"buckets": 1}])
def test_bad_options(options):
    with pytest.raises(InputError, match="must be"):
        cliques(3, 4).patterns(**options)
