"""Directed products, against NetworkX and plain loops on the formed product."""

import pickle
from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse import csgraph

import graphkron as gk
from graphkron.errors import InputError, TooLargeError
from graphkron.truth.paths import connectivity, distances
from tests import plain
from tests.plain import close, directed_products, is_a_vector


def ring(n):
    return gk.DiGraph.from_edges(np.arange(n), np.arange(1, n + 1) % n)


def partition(labels):
    return {frozenset(np.flatnonzero(labels == x).tolist()) for x in set(labels.tolist())}


@given(directed_products())
def test_counts(case):
    C, F = case
    G, n = nx.from_numpy_array(F, create_using=nx.DiGraph, edge_attr=None), len(F)
    assert C.is_directed() and C.num_edges == F.sum()
    assert nx.utils.graphs_equal(C.to_networkx(), G)
    assert plain.streamed(C.edges(truth="mutual"), 3) == [
        (p, q, F[q, p]) for p, q in np.argwhere(F)
    ]
    assert is_a_vector(C.out_degrees(), F.sum(1)) and is_a_vector(C.in_degrees(), F.sum(0))
    assert C.histogram("mutual_arcs") == plain.histogram(F.T[F > 0])
    assert C.triad_census() == nx.triadic_census(G)
    cycles, forward = np.zeros(n, int), np.zeros(n, int)
    for a, b in G.edges:
        for c in set(G[b]) - {a}:
            cycles[a] += F[c, a]
            forward[[a, b, c]] += F[a, c]
    assert is_a_vector(C.vertex_cycles(), cycles)
    assert is_a_vector(C.vertex_feed_forward_loops(), forward)
    near = [np.flatnonzero(row) for row in F + F.T]
    expected = [F[np.ix_(x, x)].sum() / max(len(x) * (len(x) - 1), 1) for x in near]
    assert is_a_vector(C.vertex_clustering(), expected)
    assert np.array_equal(plain.dense(C.reverse().materialize()), F.T)
    assert np.array_equal(plain.dense(C.to_undirected().materialize()), F | F.T)


@given(directed_products())
def test_components(case):
    C, F = case
    G = nx.from_numpy_array(F, create_using=nx.DiGraph)
    weak, strong = (
        list(nx.weakly_connected_components(G)),
        list(nx.strongly_connected_components(G)),
    )
    assert (C.num_components(), C.num_strong_components()) == (len(weak), len(strong))
    labels = C.component(range(len(F)))
    assert partition(labels) == set(map(frozenset, weak)) and (labels[labels] == labels).all()
    assert C.component_sizes() == Counter(map(len, weak))
    least = {p: min(members) for members in strong for p in members}
    assert is_a_vector(C.strong_component(), [least[p] for p in G])


@settings(max_examples=25)
@given(directed_products())
def test_weak_labels_are_the_same_on_the_formed_graph(monkeypatch, case):
    C, labels = case[0], []
    for steps in (np.inf, -1):
        monkeypatch.setattr(connectivity, "_STEPS_AN_ENTRY", steps)
        labels.append(C.component(range(C.num_vertices)).tolist())
    assert labels[0] == labels[1]


def test_the_weak_components_of_two_long_paths_are_the_diagonals():
    path = gk.DiGraph.from_edges(np.arange(199), np.arange(1, 200))
    C = gk.kron(path, path)
    i, j = C.split(range(C.num_vertices))
    labels = C.component().to_numpy()
    assert partition(labels) == partition(i - j)
    assert C.component([5, 39_999]).tolist() == labels[[5, 39_999]].tolist()


@settings(max_examples=25)
@given(directed_products(), st.sampled_from([int, float]), st.booleans())
def test_paths(monkeypatch, case, kind, by_tables):
    monkeypatch.setattr(distances, "_QUICKER_FORMED", 0 if by_tables else 10**6)
    (C, F), random = case, np.random.default_rng(0)
    G, n = nx.from_numpy_array(F, create_using=nx.DiGraph, edge_attr=None), len(F)
    weights = [plain.dense(A.matrix) * random.integers(0, 30, A.matrix.shape) for A in C.factors]
    weights = [x if A.is_directed() else x + x.T for x, A in zip(weights, C.factors, strict=True)]
    W = C.with_weights([x / 7 if kind is float else x for x in weights])
    H, sources = W.to_networkx(), sorted({0, n // 2})
    for p, q in list(G.edges)[:5]:
        parts = zip(weights, C.split(p), C.split(q), strict=True)
        assert close(
            H[p][q]["weight"], sum(x[i, j] for x, i, j in parts) / (7 if kind is float else 1)
        )
    for s, row in zip(sources, C.distance(np.c_[sources], range(n)), strict=True):
        steps, lengths = nx.shortest_path_length(G, s), nx.single_source_dijkstra_path_length(H, s)
        assert is_a_vector(C.distance(s), row) and row.tolist() == [steps.get(q, -1) for q in G]
        assert C.distance_histogram(s) == Counter(steps.values())
        assert C.eccentricity(s) == max(steps.values())
        assert close(C.closeness(s), nx.closeness_centrality(G, s))
        assert close(W.weighted_distance(s)[:], [lengths.get(q, -1) for q in G], 1e-14)
        for X, found in ((C, steps), (W, lengths)):
            parents = X.parent(s)[:]
            tree = [(int(parents[q]), q) for q in found if q != s]
            gains = [H[p][q]["weight"] if X is W else F[p, q] for p, q in tree]
            assert close(
                [found[p] + x for (p, _), x in zip(tree, gains, strict=True)],
                [found[q] for _, q in tree],
            )
            assert parents[s] == s and (parents >= 0).sum() == len(found)
            assert not tree or nx.is_arborescence(nx.DiGraph(tree))
    if not by_tables:
        assert C.diameter() == max(max(x.values()) for _, x in nx.all_pairs_shortest_path_length(G))


@given(directed_products(), st.sampled_from([0.85, 0.5, 0]), st.sampled_from([None, 0, 1, 2, 10]))
def test_pagerank_and_labels(case, damping, steps):
    C, F = case
    n, d = len(F), F.sum(1)
    x = np.full(n, 1 / n)
    for _ in range(300 if steps is None else steps):
        x = (1 - damping) / n + damping * (F.T @ (x / np.maximum(d, 1)) + x[d == 0].sum() / n)
    assert is_a_vector(C.pagerank(damping, steps), x)
    labels = list(range(n))
    for _ in range(steps or 3):
        votes = [Counter(np.repeat(labels, row).tolist()) for row in F + F.T]
        labels = [
            min(v, key=lambda x: (-v[x], x), default=own)
            for v, own in zip(votes, labels, strict=True)
        ]
    assert is_a_vector(C.label_propagation(steps or 3), labels)


@given(directed_products(most_directed=1) | directed_products())
def test_dependencies(case):
    C, F = case
    G, sources = nx.from_numpy_array(F, create_using=nx.DiGraph), [0, len(F) // 2, len(F) - 1]
    each = [nx.betweenness_centrality_subset(G, [s], G) for s in sources]
    assert is_a_vector(C.dependencies(sources), [sum(x[p] for x in each) for p in G])
    assert close(C.betweenness()[:], list(nx.betweenness_centrality(G, normalized=False).values()))


def test_samples_are_uniform_over_the_arcs():
    C = gk.kron(gk.DiGraph([[1, 1], [0, 1]]), gk.star(1, "center"))
    table = C.sample_edges(14_000, seed=0)
    counts = Counter(zip(table["source"].tolist(), table["target"].tolist(), strict=True))
    assert sorted(counts) == plain.streamed(C.edges()) and len(counts) == 7
    assert all(abs(n - 2000) < 170 for n in counts.values())
    assert list(table) == ["source", "target", "mutual"]
    assert list(C.sample_vertices(1)) == ["vertex", "out_degree", "in_degree"]


def test_recipes_and_pickles(tmp_path):
    D = gk.DiGraph(nx.DiGraph([("a", "b"), ("b", "a"), ("b", "c"), ("c", "c")]))
    W = gk.kron(D, gk.path(3)).with_weights(seed=1)
    assert W.weight(0, 4) != W.weight(4, 0) == W.reverse().weight(0, 4)
    assert W.to_undirected().weight(0, 4) == min(W.weight(0, 4), W.weight(4, 0))
    for C in (D, W, W.subgraph([4, 0, 8]), D.with_self_loops(), D.without_self_loops()):
        C.save(tmp_path / "c.zip", overwrite=True)
        for copy in (gk.load(tmp_path / "c.zip"), pickle.loads(pickle.dumps(C))):
            assert repr(copy) == repr(C) and "arcs" in repr(C)
            assert copy.materialize().isequal(C.materialize())


def test_what_means_nothing_on_arcs_says_what_to_call():
    C = gk.kron(ring(3), gk.path(2))
    for call, advice in (
        (C.degrees, "out_degrees"),
        (C.triangle_count, "triad_census"),
        (C.core_numbers, "to_undirected"),
        (C.spectral_radius, "to_undirected"),
        (lambda: C.edges(once=True), "each arc once"),
        (lambda: C.sample_vertices(1, truth="degree,triangles,squares"), "out_degrees"),
        (lambda: gk.Graph(ring(3)), "to_undirected"),
        (lambda: gk.DiGraph(np.ones((2, 3))), "square"),
    ):
        with pytest.raises(InputError, match=advice):
            call()


def test_cycles_of_coprime_lengths_and_long_paths():
    C = gk.kron(ring(101), ring(103), ring(7))
    assert C.distance(0, C.join(100, 102, 6)) == 101 * 103 * 7 - 1 == C.eccentricity(0)
    assert C.num_strong_components() == 1 and C.strong_component(12345) == 0
    huge = gk.kron(*map(ring, (1009, 1013, 1019, 1021, 1009)))
    assert huge.num_strong_components() == huge.num_components() == 1009
    for ask in (lambda: huge.distance(0, 1), huge.betweenness, huge.diameter, huge.to_undirected):
        with pytest.raises(TooLargeError):
            ask()
    path = gk.DiGraph.from_edges(np.arange(149), np.arange(1, 150))
    C = gk.kron(path, path, path)
    assert C.num_components() == 150**3 - 149**3 and C.distance(0, C.num_vertices - 1) == 149
    labels = C.component([C.join(0, 5, 9), C.join(100, 105, 109), C.join(1, 5, 9)])
    assert labels[0] == labels[1] != labels[2]


def numbered(path):
    pairs = np.loadtxt(path, int)
    return gk.DiGraph.from_edges(*np.unique(pairs, return_inverse=True)[1].reshape(-1, 2).T)


def test_the_table_of_real_factors(data):
    W, P = numbered(data / "Wiki-Vote.txt"), numbered(data / "p2p-Gnutella08.txt")
    K = gk.read(data / "karate.mtx")
    for factors, counts, reach, rank in (
        ([W], (103_689, 24, 5816, 43_975), (2316, 5), 2.0323300221e-4),
        ([W, K], (16_175_484, 24, 197_711, 11_873_250), (78_744, 5), 1.8737005615e-5),
        (
            [W, P],
            (2_154_346_353, 18_241_227, 42_143_216, 6_992_025),
            (13_960_895, 15),
            1.5917656285e-8,
        ),
        (
            [W, W, P],
            (223_382_018_996_217, 196_201_200_831, 315_482_020_726, 922_422_898_125),
            (32_333_325_027, 15),
            2.4024835540e-12,
        ),
    ):
        C = gk.kron(factors)
        cycles, levels = C.vertex_cycles().sum() // 3, C.distance_histogram(0)
        assert (C.num_edges, C.num_components(), C.num_strong_components(), cycles) == counts
        assert (sum(levels.values()), max(levels)) == reach
        assert close(C.pagerank(iterations=10)[0], rank, 1e-10)
    C = gk.kron([P] * 20)
    assert close(C.pagerank().sum(), 1) and C.num_strong_components() > C.num_components() > 0
    assert sum(C.triad_census().values()) * 6 == np.prod([C.num_vertices - k for k in range(3)])


def test_real_factors_against_the_formed_product(data):
    C = gk.kron(numbered(data / "p2p-Gnutella08.txt"), gk.star(2, "leaf")).with_weights(seed=0)
    S = C.to_scipy()
    G = gk.DiGraph(S)
    lengths = csgraph.dijkstra(S, indices=0)
    assert np.array_equal(C.weighted_distance(0)[:], np.where(lengths < np.inf, lengths, -1))
    assert close(C.dependencies(0)[:], G.dependencies(0)[:])
    assert close(C.pagerank()[:], G.pagerank(iterations=190)[:])
    assert C.label_propagation().isequal(G.label_propagation()[:])


def test_graphalytics_references(data):
    def reference(kernel):
        return np.loadtxt(data / "graphalytics" / f"example-directed-{kernel}")[:, 1]

    u, v, w = np.loadtxt(data / "graphalytics" / "example-directed.e").T
    weights = sparse.coo_array((w, (u.astype(int) - 1, v.astype(int) - 1)), (10, 10))
    G = gk.DiGraph(weights).with_weights(weights)
    assert np.array_equal(G.distance(0)[:], np.where(reference("BFS") > 99, -1, reference("BFS")))
    assert np.array_equal(G.component()[:] + 1, reference("WCC"))
    assert np.array_equal(G.label_propagation(2)[:] + 1, reference("CDLP"))
    assert close(G.pagerank(iterations=2)[:], reference("PR"))
    assert close(G.vertex_clustering()[:], reference("LCC"))
    assert close(G.weighted_distance(0)[:], np.nan_to_num(reference("SSSP"), posinf=-1))


def test_rank_that_leaks_too_slowly_for_floats():
    """Each vertex of a path also leads back to its start, and its end is a cycle of two arcs."""
    m, alpha = 60, Fraction(0.9999)
    tails = [*range(m), *range(1, m), m, m + 1]
    D = gk.DiGraph.from_edges(tails, [*range(1, m + 1), *[0] * (m - 1), m + 1, m])

    def along_the_path(start):
        x = [start, 1 + alpha * start]
        for _ in range(m - 1):
            x.append(1 + alpha * x[-1] / 2)
        return x

    at_0, at_1 = (1 + alpha * sum(along_the_path(start)[1:m]) / 2 for start in (0, 1))
    x = along_the_path(at_0 / (1 + at_0 - at_1))
    x[m] = (x[m] + alpha) / (1 - alpha**2)
    x.append(1 + alpha * x[m])
    ranks = np.array(x, float) / float(sum(x))
    for C, copies in (D, 1), (gk.kron(D, gk.path(2)), 2):
        found = C.pagerank(float(alpha))[:]
        assert np.allclose(found, ranks.repeat(copies) / copies, rtol=1e-11, atol=0)
        with pytest.raises(InputError, match="damping above"):
            C.pagerank(1 - 1e-9)


def test_weights_between_two_sides_have_no_place_for_arcs_that_lead_back():
    W = np.array([[5, 6, 7], [0, 8, 9]])
    assert gk.DiGraph.from_biadjacency(W).with_weights([W]).weight(1, 4) == 9
    with pytest.raises(InputError, match=r"none for the edge \(2, 0\)"):
        gk.DiGraph(gk.Graph.from_biadjacency(W)).with_weights([W])
