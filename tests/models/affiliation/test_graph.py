import pickle

import graphblas as gb
import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from scipy.io import mmwrite, savemat

from graphkron.errors import IndexingError, InputError, OperandError, TooLargeError
from graphkron.graph import Graph
from graphkron.models.affiliation import subgraphs as affiliation_subgraphs
from graphkron.models.affiliation.graph import AffiliationGraph
from tests.models.affiliation.cases import (
    assert_same_table,
    cliques,
    pairs,
    plain_statistics,
    side_by_side,
    youtube,
)


@given(pairs())
def test_statistics_match_networkx(pair):
    assert_same_table(AffiliationGraph(*pair).attribute_statistics(), plain_statistics(*pair))


@pytest.mark.parametrize("batch", [1, 150])
def test_batches_change_nothing(monkeypatch, batch):
    A = nx.to_numpy_array(nx.karate_club_graph(), weight=None, dtype=int)
    F = np.random.default_rng(0).random((34, 12)) < np.array([0, 0.9, 0.5, 0, 0.7, 0] * 2)
    monkeypatch.setattr(affiliation_subgraphs, "_BATCH", batch)
    G = AffiliationGraph(A, F)
    assert_same_table(G.attribute_statistics(), plain_statistics(A, F))
    whole = affiliation_subgraphs.all_at_once(G.graph.matrix, G.membership)
    np.testing.assert_allclose(whole.radii, plain_statistics(A, F)["spectral_radius"])


def test_spectra_that_are_hard_to_iterate_on():
    A, F = side_by_side(
        nx.path_graph(400),
        nx.complete_bipartite_graph(3, 40),
        nx.grid_2d_graph(15, 20),
        nx.disjoint_union(nx.random_regular_graph(4, 300, seed=0), nx.star_graph(17)),
        nx.disjoint_union(nx.path_graph(200), nx.cycle_graph(3)),
        nx.disjoint_union(nx.star_graph(99), nx.star_graph(100)),
        nx.barbell_graph(8, 30),
        nx.lollipop_graph(4, 200),
        nx.empty_graph(5),
    )
    expected = plain_statistics(A.toarray(), F.toarray())
    assert_same_table(AffiliationGraph(A, F).attribute_statistics(), expected)


def test_a_hub_in_every_attribute_costs_little():
    n = 100_000
    leaves = np.arange(1, n + 1)
    star = Graph.from_edges(np.zeros(n, int), leaves)
    F = sp.vstack([sp.csr_array(np.ones((1, n))), sp.eye_array(n)])
    table = AffiliationGraph(star, F).attribute_statistics()
    assert [set(x.round(9).tolist()) for x in table.values()] == [{2}, {1}, {0}, {1}]


def test_youtube(data):
    A, F = youtube(data)
    table = AffiliationGraph(A, F).attribute_statistics()
    totals = [table[name].sum() for name in ("nodes", "edges", "triangles")]
    assert (len(table["nodes"]), totals) == (30_087, [260_240, 213_961, 149_911])
    assert table["spectral_radius"].max() == pytest.approx(46.147, abs=5e-4)
    for a in np.flatnonzero((table["nodes"] > 20) & (table["nodes"] < 400))[::50]:
        members = F[:, [a]].nonzero()[0]
        expected = plain_statistics(A[members][:, members].toarray(), np.ones((len(members), 1)))
        assert_same_table({name: x[[a]] for name, x in table.items()}, expected)


def test_chosen_attributes_are_answered_in_kind():
    G = cliques(3, 4, 5)
    assert G.attribute_statistics([2, 0, 2])["triangles"].tolist() == [10, 1, 10]
    assert G.attribute_statistics([])["edges"].tolist() == []
    one = G.attribute_statistics(1, spectral_radius=False)
    assert one == {"nodes": 4, "edges": 6, "triangles": 4}
    assert G.members(1).tolist() == G.subgraph(1).labels.tolist() == [3, 4, 5, 6]
    assert G.subgraph(2).num_edges == 10


@pytest.mark.parametrize("attribute", [-1, 3, 2**70, 1.0, "chess", True, [0, 1]])
def test_bad_attribute(attribute):
    with pytest.raises(IndexingError, match="attribute"):
        cliques(3, 4, 5).members(attribute)


def test_no_members_and_no_attributes():
    G = AffiliationGraph(nx.path_graph(3), np.zeros((3, 2)))
    assert [x.tolist() for x in G.attribute_statistics().values()] == [[0, 0]] * 4
    assert G.subgraph(0).num_vertices == 0
    G = AffiliationGraph(nx.path_graph(3), gb.Matrix(bool, 3, 0))
    assert [x.tolist() for x in G.attribute_statistics().values()] == [[]] * 4


def test_weights_are_ignored_and_nothing_is_shared():
    F = gb.Matrix.from_coo([0, 1, 2], [0, 0, 0], [0.0, -2.5, 7.0])
    G = AffiliationGraph(nx.complete_graph(3), F)
    F.clear()
    G.membership.clear()
    G.attribute_statistics()["edges"][:] = 0
    assert G.attribute_statistics()["edges"].tolist() == [3]
    assert G.membership.to_dense().tolist() == [[1], [1], [1]]


def test_bad_shapes():
    with pytest.raises(InputError, match="transposing"):
        AffiliationGraph(nx.path_graph(3), np.ones((2, 3)))
    with pytest.raises(InputError, match="2 labels"):
        AffiliationGraph(nx.path_graph(3), np.ones((3, 2)), attribute_labels=["a"])
    with pytest.raises(InputError, match="bipartite=True"):
        AffiliationGraph(nx.path_graph(3), Graph(nx.path_graph(3)))
    with pytest.raises(TooLargeError, match="table of"):
        AffiliationGraph(nx.path_graph(3), gb.Matrix(bool, 3, 2**50)).attribute_statistics()


def read(folder, friends, memberships):
    (folder / "a.txt").write_text(friends)
    (folder / "f.txt").write_text(memberships)
    return AffiliationGraph.read(folder / "a.txt", folder / "f.txt")


def by_label(G):
    return {
        str(label): (sorted(map(str, G.graph.labels[G.members(a)])), G.subgraph(a).num_edges)
        for a, label in enumerate(G.attribute_labels)
    }


@pytest.mark.parametrize(
    ("friends", "memberships", "users", "expected"),
    [
        (
            "ann bob\nbob cy\ncy dee\n",
            "cy go\neve go\nbob go\nann bob\n",
            5,
            {"go": (["bob", "cy", "eve"], 1), "bob": (["ann"], 0)},
        ),
        (
            "10 20\n20 30\n",
            "30 10\n20 10\n5 10\n10 7\n",
            4,
            {"10": (["20", "30", "5"], 1), "7": (["10"], 0)},
        ),
        ("1 2\n2 3\n", "3 go\n2 go\n", 3, {"go": (["2", "3"], 1)}),
        ("1 2\n2 x\nw y\nz w\n", "2 5\n1 5\n", 6, {"5": (["1", "2"], 1)}),
        ("1 2\n2 3\n", "2 5\nx 5\n1 5\ny 5\nz 5\n", 6, {"5": ([*"12xyz"], 1)}),
        ("2 3\n007 2\n", "2 5\nx 5\n007 5\ny 5\nz 5\n", 6, {"5": (["007", *"2xyz"], 1)}),
    ],
)
def test_files_are_matched_by_label(tmp_path, friends, memberships, users, expected):
    G = read(tmp_path, friends, memberships)
    assert (G.num_users, by_label(G)) == (users, expected)


def test_files_without_a_common_user(tmp_path):
    with pytest.raises(InputError, match="user first"):
        read(tmp_path, "ann bob\nbob cy\n", "go ann\ngo bob\n")


def test_matrix_files(tmp_path):
    A, F = side_by_side(nx.complete_graph(3), nx.path_graph(4))
    F = sp.hstack([F, sp.csr_array((7, 5))])  # square, and still users by attributes
    expected = plain_statistics(A.toarray(), F.toarray())
    mmwrite(tmp_path / "a.mtx", A)
    mmwrite(tmp_path / "f.mtx", F)
    savemat(both := tmp_path / "g.mat", {"A": A.astype(float), "F": F})
    for G in (
        AffiliationGraph.read(tmp_path / "a.mtx", tmp_path / "f.mtx"),
        AffiliationGraph.read(both, both, friends_variable="A", memberships_variable="F"),
        AffiliationGraph.read(tmp_path / "a.mtx", both, memberships_variable="F"),
    ):
        assert_same_table(G.attribute_statistics(), expected)
    mmwrite(tmp_path / "f.mtx", F.tocsr()[:, :2])
    with pytest.raises(InputError, match="friendships first"):
        AffiliationGraph.read(tmp_path / "f.mtx", tmp_path / "a.mtx")


def test_pickle_and_display():
    G = pickle.loads(pickle.dumps(cliques(3, 4, labels=["a", "b"])))
    assert G.attribute_labels.tolist() == ["a", "b"]
    assert G.attribute_statistics()["edges"].tolist() == [3, 6]
    assert repr(G) == "<AffiliationGraph: 7 users, 9 friendships, 2 attributes, 7 memberships>"
    assert "friendships" in G._repr_html_()


@pytest.mark.parametrize("labels", [2, "ab"])
def test_attribute_labels_must_be_a_list(labels):
    with pytest.raises(OperandError, match="attribute_labels"):
        AffiliationGraph([[0, 1], [1, 0]], [[1, 0], [1, 1]], attribute_labels=labels)
