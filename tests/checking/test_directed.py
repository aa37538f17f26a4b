"""NetworkX's answers on directed products pass, and those that mistake the direction fail."""

import shutil

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from click.testing import CliRunner
from scipy import sparse
from scipy.sparse import csgraph

import graphkron as gk
from graphkron.cli import main
from graphkron.errors import InputError, OperandError
from tests.checking.test_check import only

# A cycle with a chord, a mutual arc, a loop, a sink, a source and an isolated vertex.
ARCS = [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (3, 1), (2, 4), (5, 0), (3, 3)]
FACTOR = gk.DiGraph.from_edges(*zip(*ARCS, strict=True), 7)
OTHER = gk.Graph.from_edges([0, 1, 2, 2, 0], [1, 2, 0, 3, 0])
C = gk.kron(FACTOR, OTHER)
A = np.kron(*(G.matrix.to_dense(0).astype(int) for G in (FACTOR, OTHER)))
np.fill_diagonal(A, 0)
G = nx.from_numpy_array(A, create_using=nx.DiGraph)
REVERSED, BOTH_WAYS = G.reverse(), G.to_undirected().to_directed()
N = len(A)


def dense(H):
    return nx.to_numpy_array(H, range(N), int, weight=None)


def clustering(H):
    """Graphalytics' definition: the share of the possible arcs among a vertex's neighbours."""
    around = {p: {*H.pred[p], *H.succ[p]} for p in H}
    arcs = {p: H.subgraph(near).number_of_edges() for p, near in around.items()}
    return {p: m / (len(around[p]) * (len(around[p]) - 1)) for p, m in arcs.items() if m}


def mutual(H):
    return {(p, q): int(H.has_edge(q, p)) for p, q in H.edges}


def feed_forward(H):
    M = dense(H)
    return np.diag(M @ M @ M.T + M.T @ M @ M + M @ M.T @ M)


def dependencies(H):
    return nx.betweenness_centrality_subset(H, [0], list(H))


# How NetworkX answers, the parameters, and whether reversing every arc changes the answer.
PROGRAMS = {
    "num_edges": (nx.number_of_edges, {}, False),
    "num_strong_components": (nx.number_strongly_connected_components, {}, False),
    "triad_census": (nx.triadic_census, {}, True),
    "out_degrees": (lambda H: {p: d for p, d in H.out_degree if d}, {}, True),
    "in_degrees": (lambda H: dict(H.in_degree), {}, True),
    "vertex_cycles": (lambda H: np.diag(np.linalg.matrix_power(dense(H), 3)), {}, False),
    "vertex_feed_forward_loops": (feed_forward, {}, False),
    "mutual_arcs": (mutual, {}, True),
    "edges": (lambda H: list(H.edges), {}, True),
    "strong_components": (lambda H: list(nx.strongly_connected_components(H)), {}, False),
    "distances": (lambda H: nx.shortest_path_length(H, 0), {"source": 0}, True),
    "parents": (lambda H: dict(nx.bfs_predecessors(H, 0)), {"source": 0}, True),
    "pagerank": (lambda H: nx.pagerank(H, tol=1e-12, max_iter=999, weight=None), {}, True),
    "clustering": (clustering, {}, False),
    "dependencies": (dependencies, {"source": 0}, True),
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_an_answer_must_follow_the_arcs(name):
    program, parameters, tells_the_reverse = PROGRAMS[name]
    assert gk.check(C, **{name: program(G)}, **parameters)
    assert not gk.check(C, **{name: program(BOTH_WAYS)}, **parameters)
    if name != "mutual_arcs":  # its zeros, which alone are reversed, may stand anywhere
        assert gk.check(C, **{name: program(REVERSED)}, **parameters).ok != tells_the_reverse


def test_weak_and_strong_components_are_told_apart():
    weak, strong = (csgraph.connected_components(A, connection=x) for x in ("weak", "strong"))
    assert gk.check(C, components=weak, strong_components=strong, num_components=weak[0])
    assert not gk.check(C, components=strong)
    assert not gk.check(C, strong_components=weak)


def forms(H, folder):
    M, rows = sparse.coo_array(dense(H)), sorted(H.edges)
    scipy.io.mmwrite(folder / "arcs.mtx", M, symmetry="general")
    np.savetxt(folder / "arcs.tsv", rows, "%d")
    lists = [list(H.succ[p]) for p in range(N)]
    frame = pd.DataFrame([row[::-1] for row in rows], columns=["target", "source"])
    graphs = H, H.edges, H.in_edges, igraph.Graph(N, rows, directed=True), gk.DiGraph(M)
    files = folder / "arcs.mtx", folder / "arcs.tsv"
    return M, M.toarray(), rows, rows[::-1], lists, nx.to_dict_of_dicts(H), frame, *graphs, *files


def test_every_form_of_arcs(tmp_path):
    for answer in (*forms(G, tmp_path), C):
        assert str(gk.check(C, edges=answer)) == f"edges: ok, {A.sum()} of {A.sum()} arcs compared"
    one_way = int((A > A.T).sum())
    for answer in (*forms(REVERSED, tmp_path), C.reverse()):
        assert only(gk.check(C, edges=answer)).faults == {"extra": one_way, "missing": one_way}
    assert only(gk.check(C, edges=[*G.edges, (0, 4)])).faults == {"repeated": 1}
    assert "missing at 0 → 4" in str(gk.check(C, edges=sorted(G.edges)[1:]))


def test_an_undirected_answer_has_both_arcs(tmp_path):
    both_ways, one_way = gk.DiGraph(gk.path(3)), gk.DiGraph.from_edges([0, 1], [1, 2])
    for D, is_right in (both_ways, True), (one_way, False):
        for answer in (nx.path_graph(3), nx.path_graph(3).edges):
            assert gk.check(D, edges=answer).ok == is_right
        scipy.io.mmwrite(tmp_path / "path.mtx", gk.path(3).to_scipy(), symmetry="symmetric")
        assert gk.check(D, edges=tmp_path / "path.mtx").ok == is_right
    assert not gk.check(gk.DiGraph.from_edges([1, 2], [0, 1]), edges=tmp_path / "path.mtx")
    with pytest.raises(OperandError, match="ordered pair"):
        gk.check(C, edges=[set(arc) for arc in G.edges])


def test_adjacency_lists_of_one_length():
    cycle = gk.DiGraph.from_edges(range(5), [1, 2, 3, 4, 0])
    assert gk.check(cycle, edges=[[1], [2], [3], [4], [0]])
    assert gk.check(cycle, edges=[[p, (p + 1) % 5] for p in range(5)])
    D = gk.kron(cycle, gk.complete(3))
    assert gk.check(D, edges=[D.neighbors(p).tolist() for p in range(15)])


@pytest.mark.parametrize("once", [True, False])
def test_once_is_refused(once):
    with pytest.raises(InputError, match="leave out once"):
        gk.check(C, edges=G, once=once)


@pytest.mark.parametrize("name", ["degrees", "core_numbers", "orbits", "triangles"])
def test_what_means_nothing_on_arcs_is_refused(name):
    answer = {"triangles": 0, "orbits": np.zeros((N, 15))}.get(name, [0] * N)
    with pytest.raises(InputError, match="for undirected graphs"):
        gk.check(C, **{name: answer})


def test_zeros_may_be_left_out_and_nothing_else(monkeypatch):
    monkeypatch.setattr("graphkron.checking.judging.completeness._MOST_ABSENT_WITH_SUM", 0)
    for name, values in ("mutual_arcs", mutual(G)), ("clustering", clustering(G)):
        listed = [(key, x) for key, x in values.items() if x]
        assert gk.check(C, **{name: dict(listed)})
        assert not gk.check(C, **{name: dict(listed[1:])})
    few_neighbours = np.flatnonzero(((A + A.T) > 0).sum(1) < 2)
    assert gk.check(C, clustering=clustering(G) | dict.fromkeys(few_neighbours, np.nan))


def test_weights_marks_and_trees():
    W = C.with_weights(seed=1)
    H = nx.DiGraph((p, q, {"weight": W.weight(p, q)}) for p, q in G.edges)
    before, lengths = nx.dijkstra_predecessor_and_distance(H, 0)
    parents = {p: near[0] for p, near in before.items() if near}
    marked = [lengths.get(p, 2**15 - 1) for p in range(N)]
    assert gk.check(W, weights=H, weighted_distances=marked, parents=parents, source=0)
    assert not gk.check(W, weights=H.reverse())
    backwards = nx.single_source_dijkstra_path_length(H.reverse(), 0)
    assert not gk.check(W, weighted_distances=backwards, source=0)
    levels = nx.shortest_path_length(G, 0)
    assert gk.check(C, distances=[levels.get(p, 255) for p in range(N)], source=0)
    for tree in (nx.bfs_tree(G, 0), csgraph.breadth_first_tree(sparse.csr_array(A), 0)):
        assert gk.check(C, parents=tree, source=0)
    # Vertex 2 is one step nearer than 3, but their arc leads the other way.
    D = gk.DiGraph.from_edges([0, 0, 1, 3], [1, 2, 3, 2])
    assert gk.check(D, parents=[0, 0, 0, 1], source=0)
    assert not gk.check(D, parents=[0, 0, 0, 2], source=0)


def test_the_triad_census_in_order(tmp_path):
    census = nx.triadic_census(G)
    counts = list(census.values())
    by_igraph = igraph.Graph(N, list(G.edges), directed=True).triad_census()
    for answer in (counts, np.array(counts), pd.Series(census), pd.Series(counts), by_igraph):
        assert gk.check(C, triad_census=answer)
    assert not gk.check(C, triad_census=counts[::-1])
    with pytest.raises(OperandError, match="16 numbers"):
        gk.check(C, triad_census=counts[1:])
    C.save(recipe := tmp_path / "recipe.zip")
    for given, code in (counts, 0), (counts[::-1], 1):
        words = ["check", str(recipe), "--triad-census", ",".join(map(str, given))]
        assert CliRunner().invoke(main, words).exit_code == code


def test_a_scrambled_stream():
    p, q = next(C.edges(scramble=3))
    assert gk.check(C, edges=(p, q), scramble=3)
    assert gk.check(C, edges=(p[::-1], q[::-1]), scramble=3)
    assert not gk.check(C, edges=(q, p), scramble=3)


def test_ranges_merge():
    def merged(H, connection):
        labels = csgraph.connected_components(A, connection=connection)[1]
        return gk.CheckReport.merge(
            gk.check(C, edges=list(H.edges(mine)), strong_components=labels[mine], vertices=mine)
            for mine in (range(rank, N, 3) for rank in range(3))
        )

    assert f"edges: ok, {A.sum()} of {A.sum()} arcs compared" in str(merged(G, "strong"))
    assert merged(G, "strong")
    assert not any(x.ok for x in merged(REVERSED, "weak").comparisons.values())


def test_the_directed_example_of_graphalytics(data, tmp_path):
    folder = data / "graphalytics"  # it holds an undirected data set too
    properties = folder / "example-directed.properties"

    D = gk.read(folder / "example-directed.e", directed=True)
    report = gk.check(D, graphalytics=folder, properties=properties)
    assert report
    assert len(report.comparisons) == 6
    assert "example-undirected-BFS was NOT COMPARED" in str(report)
    with pytest.raises(InputError, match="directed = true"):
        gk.check(D.to_undirected(), graphalytics=folder, properties=properties)

    # The data set is known by the name inside its properties, and the other by its own file.
    shutil.copy(folder / "example-directed-PR", tmp_path / "example-directed-pr.txt")
    shutil.copy(folder / "example-undirected-LCC", tmp_path)
    shutil.copy(folder / "example-undirected.properties", tmp_path)
    shutil.copy(properties, renamed := tmp_path / "ours.properties")
    W = D.with_weights(seed=0)
    assert list(gk.check(W, graphalytics=tmp_path, properties=renamed).comparisons) == ["pagerank"]
    shutil.copy(folder / "example-undirected-PR", tmp_path)
    assert gk.check(W, graphalytics=tmp_path, properties=renamed)
    assert not gk.check(W.reverse(), graphalytics=tmp_path, properties=renamed)


def test_a_parent_must_itself_be_in_reach():
    weights = sparse.coo_array(([1, 2], ([0, 2], [1, 1])), shape=(3, 3))
    D = gk.DiGraph.from_edges([0, 2], [1, 1], 3).with_weights([weights])
    assert gk.check(D, parents=[0, 0, -1], source=0)
    assert gk.check(D, parents=[0, 2, -1], source=0)["parents"].faults == {"wrong": 1}


@pytest.mark.parametrize("names", [("neighbour", "source"), ("target", "vertex"), ("dst", "src")])
def test_one_named_end_says_which_way_the_arcs_go(names):
    sources, targets = np.nonzero(A)
    assert gk.check(C, edges=dict(zip(names, (targets, sources), strict=True)))
    assert not gk.check(C, edges=dict(zip(names, (sources, targets), strict=True)))


def test_a_symmetric_file_is_no_directed_tree(tmp_path):
    path, line = tmp_path / "tree.mtx", gk.DiGraph.from_edges([2, 1], [1, 0], 3)
    market = "%%MatrixMarket matrix coordinate pattern {}\n3 3 2\n2 1\n3 2\n"
    path.write_text(market.format("general"))
    assert gk.check(line, parents=path, source=2)
    path.write_text(market.format("symmetric"))
    assert gk.check(gk.path(3), parents=path, source=2)
    with pytest.raises(InputError, match="both arcs"):
        gk.check(line, parents=path, source=2)


def test_a_skew_symmetric_file_is_not_taken_for_a_symmetric_one(tmp_path):
    edge = gk.path(2).with_weights([sparse.coo_array([[0, 3], [3, 0]])])
    path = tmp_path / "weights.mtx"
    path.write_text("%%MatrixMarket matrix coordinate integer skew-symmetric\n2 2 1\n2 1 3\n")
    assert gk.check(edge, edges=path)
    with pytest.raises(InputError, match="skew-symmetric"):
        gk.check(edge, weights=path)
