import pickle
from collections import Counter
from functools import reduce

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from graphkron.errors import InputError, TooLargeError
from graphkron.models.affiliation import coupled_spectra
from graphkron.models.affiliation.coupled import CoupledProduct
from graphkron.models.affiliation.graph import AffiliationGraph
from tests.models.affiliation.cases import (
    assert_same_table,
    cliques,
    pairs,
    plain_statistics,
    side_by_side,
)

LOOPED = (np.array([[1, 1, 1], [1, 0, 1], [1, 1, 1]]), np.array([[1, 1, 0], [1, 0, 1], [1, 1, 1]]))


def formed(factors):
    return [reduce(np.kron, matrices) for matrices in zip(*factors, strict=True)]


@given(st.lists(pairs(users=4, attributes=3), min_size=1, max_size=3))
def test_product_matches_a_direct_count_with_loops_anywhere(factors):
    C, (A, F) = CoupledProduct(*factors), formed(factors)
    expected = plain_statistics(A, F)
    assert_same_table(C.attribute_statistics(), expected)
    for name in ("nodes", "edges", "triangles"):
        assert C.attribute_histogram(name) == Counter(expected[name].tolist())
    radii = C.attribute_histogram("spectral_radius")
    assert len(radii) == len(set(expected["spectral_radius"].round(8)))
    np.testing.assert_allclose(
        np.repeat(list(radii), list(radii.values())), np.sort(expected["spectral_radius"])
    )


@settings(max_examples=15)
@given(st.lists(pairs(users=4, attributes=3), min_size=2, max_size=2), st.data())
def test_materialize_subgraph_and_degrees(factors, data):
    C, (A, F) = CoupledProduct(*factors), formed(factors)
    np.fill_diagonal(A, 0)
    G = C.materialize()
    assert np.array_equal(G.graph.matrix.to_dense(fill_value=0), A)
    assert np.array_equal(G.membership.to_dense(fill_value=0), F)
    sums = {"friends": A.sum(1), "attributes": F.sum(1), "members": F.sum(0)}
    expected = {name: Counter(x.tolist()) for name, x in sums.items()}
    assert C.degree_distributions() == G.degree_distributions() == expected
    a = data.draw(st.integers(0, F.shape[1] - 1))
    assert C.split_attribute(a) == divmod(a, factors[1][1].shape[1])
    assert C.subgraph(a).num_vertices == F[:, a].sum()
    assert C.subgraph(a).num_edges == F[:, a] @ A @ F[:, a] // 2


def test_formed_subgraphs_in_several_batches(monkeypatch):
    monkeypatch.setattr(coupled_spectra, "_BATCH", 200)
    expected = plain_statistics(*formed([LOOPED] * 3))
    assert_same_table(CoupledProduct(*[LOOPED] * 3).attribute_statistics(), expected)


def test_exact_far_past_64_bits():
    """Looped cliques multiply to cliques, whose counts are binomials."""
    G = AffiliationGraph(np.ones((3, 3)), [[1, 1], [1, 1], [1, 0]])
    C = CoupledProduct(*[G] * 70)
    table = C.attribute_statistics([0, 2**69, 2**70 - 1])
    sizes = [3**70, 2 * 3**69, 2**70]
    assert table["nodes"].tolist() == sizes
    assert table["edges"].tolist() == [n * (n - 1) // 2 for n in sizes]
    assert table["triangles"].tolist() == [n * (n - 1) * (n - 2) // 6 for n in sizes]
    assert table["spectral_radius"].tolist() == pytest.approx([float(n - 1) for n in sizes])
    for name in ("triangles", "spectral_radius"):
        histogram = C.attribute_histogram(name)
        assert (len(histogram), sum(histogram.values())) == (71, 2**70)


def test_what_is_too_large_is_refused():
    C = CoupledProduct(*[LOOPED] * 40)
    assert "40 factors" in repr(C)
    for job in (C.materialize, C.attribute_statistics, C.patterns):
        with pytest.raises(TooLargeError):
            job()
    with pytest.raises(TooLargeError, match="spectral_radius=False"):
        C.attribute_statistics(0)
    with pytest.raises(TooLargeError, match="sample"):
        C.attribute_histogram("spectral_radius")
    assert C.attribute_statistics(0, spectral_radius=False)["edges"] == (8**40 - 2**40) // 2
    with pytest.raises(TooLargeError, match="max_bytes"):
        CoupledProduct(LOOPED, LOOPED).materialize(max_bytes=10)


def powers(graph, *exponents):
    """An attribute for each power: every statistic is then a power of the node count."""
    graphs = [reduce(nx.tensor_product, [graph] * exponent) for exponent in exponents]
    return AffiliationGraph(*side_by_side(*graphs))


@pytest.mark.parametrize(
    ("name", "exponent"),
    [
        ("P1", np.log(12) / np.log(4)),
        ("P2", np.log(24) / np.log(4)),
        ("P3", np.log(3) / np.log(24)),
    ],
    ids=["lemma 2", "lemma 3", "lemma 4"],
)
def test_the_product_preserves_each_pattern(name, exponent):
    G, H = powers(nx.complete_graph(4), 1, 2), powers(nx.complete_graph(4), 1, 3)
    for graph in (G, H, CoupledProduct(G, H)):
        law = graph.patterns(name)[name]
        assert (law.exponent, law.correlation) == pytest.approx((exponent, 1))


def test_theorem_1():
    G = cliques(3, 5)
    for levels in (2, 5):
        found = CoupledProduct(*[G] * levels).patterns()
        assert found.alpha == pytest.approx(np.log(10 / 3) / np.log(5 / 3))
        assert found.beta == pytest.approx(np.log(10) / np.log(5 / 3))
        assert found.gamma == pytest.approx(np.log(2) / np.log(10))
        assert set(found.anomalies(None)["direction"]) == {"on the line"}


def test_the_lemmas_fail_with_loops():
    A, F = side_by_side(nx.complete_graph(3), nx.complete_graph(5))
    G = AffiliationGraph(A + np.eye(8), F)
    assert abs(CoupledProduct(G, G).patterns().alpha - G.patterns().alpha) > 0.1


def test_lemma_1_is_off_by_six():
    G = cliques(5)
    assert (G.eigenvalues() ** 3).sum() / 6 == pytest.approx(G.attribute_statistics(0)["triangles"])


def test_factors_nest_pickle_and_are_checked():
    C = CoupledProduct(CoupledProduct(LOOPED, LOOPED), LOOPED)
    edges = C.attribute_counts()["edges"].sum()
    assert len(C.factors) == 3
    assert pickle.loads(pickle.dumps(C)).attribute_statistics()["edges"].sum() == edges
    for factors in ((), ([LOOPED, LOOPED],), (np.eye(2),)):
        with pytest.raises(InputError, match="factor"):
            CoupledProduct(*factors)
    with pytest.raises(InputError, match="statistic"):
        C.attribute_histogram("squares")
