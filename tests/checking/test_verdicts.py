"""Wrong answers that could be mistaken for right ones, and right ones in unusual forms."""

import gzip
import io
import json
import shutil

import graphblas as gb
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
from graphkron.errors import InputError
from tests.checking.test_check import only

P = gk.kron(gk.path(3), gk.path(2))
LEVELS = [0, -1, -1, 1, 2, -1]
W = P.with_weights(seed=0)
K = gk.kron(nx.karate_club_graph(), gk.complete(3))
A = K.to_scipy().toarray().astype(np.int64)
G = nx.from_numpy_array(A)


def run(line, **more):
    return CliRunner().invoke(main, f"check {line}", **more)


def test_a_distance_through_a_phantom_edge_is_no_mark():
    X = gk.Graph.from_edges([0, 1], [1, 2], 4)
    report = gk.check(X, distances=[0, 1, 2, 3], source=0)
    assert only(report).faults == {"wrong": 1} and "unreached=3" in str(report)
    assert gk.check(X, distances=[0, 1, 2, 3], source=0, unreached=3)
    assert not gk.check(X, distances=[0, 1, 3, 3], source=0, unreached=3)
    assert not gk.check(W, weighted_distances={1: 3}, source=0, sample=True)
    assert not gk.check(P, distances={1: 3}, source=0, sample=True)
    heavy = X.with_weights([np.full((4, 4), 2**40)])
    for last, ok in ((3 * 2**40, False), (2**31 - 1, True), (2**63 - 1, True), (10**15, True)):
        assert gk.check(heavy, weighted_distances=[0, 2**40, 2**41, last], source=0).ok == ok


@pytest.mark.parametrize(
    ("mark", "ok"),
    [(255, True), (65535, True), (2**30 - 1, True), (70_000, True), (69_999, False), (256, False)],
)
def test_small_marks_among_many_vertices(mark, ok):
    X = gk.Graph.from_edges([0], [1], 70_000)
    assert gk.check(X, distances=np.r_[0, 1, np.full(69_998, mark)], source=0).ok == ok


@pytest.mark.parametrize("mark", [255, 65535, 2**31 - 1, 2**32 - 1, -1, 7])
@pytest.mark.parametrize("base", [0, 1])
def test_a_tree_keeps_its_marks(mark, base):
    tree = np.array([mark, mark, mark, base, 3 + base, mark])
    for answer in (tree, tree.tolist(), dict(enumerate(tree, base))):
        assert gk.check(P, parents=answer, source=base, base=base)
    tree[4] = 5 + base
    (wrong,) = only(gk.check(P, parents=tree, source=base, base=base)).mismatches
    assert (wrong.at, wrong.got) == ((4 + base,), 5 + base)


def test_the_source_has_no_other_parent():
    for parent in (3, "x", 99):
        assert not gk.check(P, parents=[parent, -1, -1, 0, 3, -1], source=0)
    assert gk.check(P, parents=[0, 0, 0, 0, 3, 0], source=0, unreached=0)


def test_no_edge_has_no_weight():
    rows = list(zip(*sparse.find(W.to_scipy()), strict=True))
    assert gk.check(W, weights=rows)
    assert only(gk.check(W, weights=[*rows, (0, 0, -1), (0, 1, -1)])).faults == {"extra": 2}


def test_a_masked_array_has_a_place_for_each_vertex():
    assert gk.check(P, distances=np.ma.masked_less(LEVELS, 0), source=0)
    for levels in (LEVELS[:-1], [*LEVELS, -1]):
        for answer in (np.ma.array(levels), np.ma.masked_less(levels, 0)):
            assert not gk.check(P, distances=answer, source=0)


def held(matrix, folder):
    scipy.io.mmwrite(folder / "a.mtx", matrix, symmetry="general")
    blas = gb.Matrix.from_coo(*matrix.coords, matrix.data, nrows=len(A), ncols=len(A))
    return matrix, blas, folder / "a.mtx"


def test_a_stored_zero_has_one_verdict(tmp_path):
    matrix = sparse.coo_array(A)
    matrix.data[0] = 0
    for answer in held(matrix, tmp_path):
        assert only(gk.check(K, edges=answer)).faults == {"missing": 1}
    truss = nx.k_truss(G, 4)
    matrix.data[:] = [truss.has_edge(*edge) for edge in zip(*matrix.coords, strict=True)]
    assert matrix.data.any() and not matrix.data.all()
    for answer in held(matrix, tmp_path):
        assert gk.check(K, k_truss=answer, k=4)
    matrix.data[:] = (A @ A)[matrix.coords]
    for answer in held(matrix, tmp_path):
        assert gk.check(K, edges=answer, edge_triangles=answer)
    matrix.data[0] = 0
    for answer in held(matrix, tmp_path):
        assert not gk.check(K, edge_triangles=answer, sample=True)


def test_nan_in_a_dense_matrix_is_no_edge():
    counts = np.where(A, A @ A, np.nan)
    assert gk.check(K, edge_triangles=counts)
    counts[0, 4] = np.nan
    assert only(gk.check(K, edge_triangles=counts)).faults == {"missing": 1}
    X = gk.path(4).with_weights([np.diag([0, 5, 0], 1) + np.diag([0, 5, 0], -1)])
    dense = nx.to_numpy_array(X.to_networkx(), nonedge=np.nan)
    for answer in (dense, np.ma.masked_invalid(dense), pd.DataFrame(dense)):
        assert gk.check(X, weights=answer, edges=answer)
    dense[0, 3] = dense[3, 0] = 0
    assert not gk.check(X, weights=dense)


def test_wrong_edges_are_counted_as_edges():
    found = only(report := gk.check(K, edge_squares=sparse.csr_array(A * 10**6)))
    assert found.faults == {"wrong": K.num_edges} and found.compared == K.num_edges
    report = gk.check(K, edges=[*G.edges, (0, 1), (1, 0)])
    assert "2 extra rows" in str(report)


def test_approximate_counts():
    true, at_vertex = sum(nx.triangles(G).values()) // 3, np.diag(A @ A @ A) // 2
    report = gk.check(K, triangles=1.01 * true, approximate=0.05)
    assert report and only(report).largest_error == pytest.approx(0.01) and "0.01" in str(report)
    for estimate in (1.06 * true, 0.94 * true, np.nan, np.inf):
        assert not gk.check(K, triangles=estimate, approximate=0.05)
    assert not gk.check(K, triangles=1.01 * true, tolerance=0.05)
    assert gk.check(gk.complete(5), triangles=13, approximate=0.3)
    assert not gk.check(P, triangles=0.01, approximate=0.05)
    assert gk.check(K, vertex_triangles=0.96 * at_vertex, approximate=0.05)
    assert not gk.check(K, vertex_triangles=0.94 * at_vertex, approximate=0.05)
    assert run("complete:5 --triangles 10.2 --approximate 0.05").exit_code == 0


def test_json_is_valid():
    result = run("path:3 --pagerank - --json", input="nan\ninf\n0.2\n")
    report = json.loads(result.output, parse_constant=pytest.fail)["comparisons"]["pagerank"]
    assert [x["got"] for x in report["mismatches"]] == ["nan", "inf", 0.2]


@pytest.fixture(scope="module")
def data_set(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sets") / "pr-test"
    gk.write(W, folder, "graphalytics", source=0)
    return folder


@pytest.mark.parametrize(
    ("kernel", "spoil", "note"),
    [
        ("LCC", lambda text: text.splitlines()[0], "a row for each vertex"),
        ("LCC", lambda text: "0 nan\n" + text.split("\n", 1)[1], "got nan"),
        ("BFS", lambda text: "0 0\n3 1\n4 2\n", "a row for each vertex"),
        ("BFS", lambda text: text.replace(str(2**63 - 1), "-1"), "only 9223372036854775807"),
        ("BFS", lambda text: text.replace("807", "806"), "only 9223372036854775807"),
        ("SSSP", lambda text: text.replace("infinity", "nan"), "only infinity"),
        ("WCC", lambda text: "0\n1\n1\n0\n0\n1\n", "begin with its vertex"),
    ],
)
def test_graphalytics_gives_the_driver_s_verdict(data_set, tmp_path, kernel, spoil, note):
    right = data_set / f"pr-test-{kernel}"
    assert gk.check(gk.load(data_set), graphalytics=right)
    (wrong := tmp_path / f"x-{kernel}").write_text(spoil(right.read_text()))
    report = gk.check(gk.load(data_set), graphalytics=wrong)
    assert not report and note in str(report)


@pytest.mark.parametrize("name", ["my-BFS.v", "r1f-BFS-pr-test.txt", "r1f-BFS-pr-test (1)"])
def test_the_reference_does_not_stand_in_for_an_oddly_named_output(data_set, tmp_path, name):
    X, properties = gk.load(data_set), data_set / "pr-test.properties"
    shutil.copy(data_set / "pr-test-PR", tmp_path)
    shutil.copy(data_set / "pr-test-WCC", tmp_path / name)
    assert not gk.check(X, graphalytics=tmp_path, properties=properties)["distances"].ok
    shutil.copy(data_set / "pr-test-BFS", tmp_path)
    with pytest.raises(InputError, match="both of one kernel"):
        gk.check(X, graphalytics=tmp_path, properties=properties)


def test_the_report_says_that_an_empty_name_is_the_current_folder(data_set, monkeypatch):
    monkeypatch.chdir(data_set)
    for name in ("", "."):
        report = gk.check(gk.load(data_set), graphalytics=name)
        assert report and ("the current folder" in str(report)) == (name == "")


def test_a_run_is_checked_before_a_copy_of_it(data_set, tmp_path):
    (run := tmp_path / "r1f-BFS-pr-test").mkdir()
    shutil.copy(data_set / "pr-test-BFS", run / "part-0")
    shutil.copy(data_set / "pr-test-BFS", tmp_path / "r1f-BFS-pr-test.txt")
    properties = data_set / "pr-test.properties"
    report = gk.check(gk.load(data_set), graphalytics=tmp_path, properties=properties)
    assert report and "pr-test.txt was NOT COMPARED" in str(report)


def test_positions_do_not_pass_for_ids_beyond_the_suite_s(tmp_path):
    (tmp_path / "d.v").write_text(f"1\n{2**63}\n")
    (tmp_path / "d.e").write_text(f"1 {2**63}\n")
    (properties := tmp_path / "d.properties").write_text(
        "graph.d.vertex-file = d.v\ngraph.d.edge-file = d.e\ngraph.d.directed = false\n"
    )
    (output := tmp_path / "d-WCC").write_text("0 0\n1 0\n")
    with pytest.raises(InputError, match=f"has the id {2**63}"):
        gk.check(gk.read(properties), graphalytics=output, properties=properties)


def test_graphalytics_outputs_by_name(data_set, tmp_path):
    X = gk.load(data_set)
    assert "NOT COMPARED" not in str(gk.check(X, graphalytics=data_set))
    (one_run := tmp_path / "r123456-BFS-pr-test").mkdir()
    shutil.copy(data_set / "pr-test-BFS", one_run / "part-0")
    for output in (one_run, one_run / "part-0", tmp_path):
        assert gk.check(X, graphalytics=output)["distances"].ok
    shutil.copy(data_set / "pr-test-PR", tmp_path / "x-pagerank")
    assert "x-pagerank was NOT COMPARED" in str(gk.check(X, graphalytics=tmp_path))


@pytest.mark.parametrize("X", [K, P, gk.cycle(5), gk.complete(4), gk.path(4), gk.path(2)], ids=repr)
def test_lists_of_vertices(X):
    H, n = X.to_networkx(), X.num_vertices
    lists = igraph.Graph(n, list(H.edges)).get_adjlist()
    assert gk.check(X, edges=lists) and gk.check(X, edges=list(map(list, H.edges)))
    assert gk.check(X, edges=[[q + 1 for q in near] for near in lists], base=1)
    assert not gk.check(X, edges=[lists[0][1:], *lists[1:]])
    last = n - 1
    assert gk.check(X, distances=nx.bfs_layers(H, last), source=last)
    assert gk.check(X, distances=dict(enumerate(nx.bfs_layers(H, last))), source=last)
    assert not gk.check(X, distances=nx.bfs_layers(H, last), source=0)
    tree = csgraph.breadth_first_tree(X.to_scipy(), last)
    assert gk.check(X, parents=tree, source=last) and gk.check(X, parents=tree, source=n, base=1)
    assert not gk.check(X, parents=tree, source=0)


def test_keys_that_went_through_json():
    def sent(answer):
        return json.loads(json.dumps(answer))

    counts = nx.triangles(G)
    assert gk.check(K, vertex_triangles=sent(counts), edges=sent(nx.to_dict_of_lists(G)))
    assert gk.check(W, weights=sent(nx.to_dict_of_dicts(W.to_networkx())))
    assert only(gk.check(K, vertex_triangles=sent(counts | {7: -1}))).faults == {"wrong": 1}


@pytest.mark.parametrize("cell", [np.array, lambda x: np.array([x]), lambda x: np.array([x, 7])])
def test_labels_that_are_arrays(cell):
    for labels, ok in (([0, 1, 1, 0, 0, 1], True), ([0, 1, 1, 0, 1, 1], False)):
        cells = np.fromiter(map(cell, labels), object)
        for answer in (pd.Series(cells), (np.arange(6), cells), {"component": cells}):
            assert gk.check(P, components=answer).ok == ok


def test_serialised_graphs(tmp_path):
    gk.write(W, tmp_path / "w.wsg")
    gk.write(P, tmp_path / "p.sg")
    assert gk.check(W, edges=tmp_path / "p.sg", weights=tmp_path / "w.wsg")
    assert not gk.check(gk.kron(gk.path(2), gk.path(3)), edges=tmp_path / "p.sg")
    assert not gk.check(P.with_weights(seed=1), weights=tmp_path / "w.wsg")


def test_synonyms():
    with pytest.raises(TypeError, match="did you mean distances"):
        gk.check(P, bfs=LEVELS, source=0)
    assert run("path:3 --bfs - --source 0", input="0\n1\n2\n").exit_code == 0
    for line, said in (("--bc x", "dependencies or betweenness"), ("--bfs x --level y", "twice")):
        result = run(f"path:3 {line}")
        assert result.exit_code == 2 and said in result.output


@pytest.mark.parametrize("dtype", ["int64", "uint8", ">i4", "float32"])
def test_raw_values(tmp_path, dtype):
    data = A.sum(1).astype(dtype).tobytes()
    (path := tmp_path / "degrees.bin").write_bytes(data)
    (tmp_path / "degrees.gz").write_bytes(gzip.compress(data))
    for answer in (path, io.BytesIO(data), tmp_path / "degrees.gz"):
        assert gk.check(K, degrees=answer, dtype=dtype)
    assert not gk.check(K, degrees=io.BytesIO(data * 2), dtype=dtype)
    assert gk.check(K, edges=io.BytesIO(np.argwhere(A).astype(dtype).tobytes()), dtype=dtype)


def test_raw_values_on_standard_input():
    data = np.array([1, 2, 1], np.int64).tobytes()
    assert run("path:3 --degrees - --dtype int64", input=data).exit_code == 0
    assert "--dtype int64" in run("path:3 --degrees -", input=data).output
    assert "cut off" in run("path:3 --degrees - --dtype int64", input=data[:-1]).output
    with pytest.raises(InputError, match="NumPy type"):
        gk.check(P, degrees=io.BytesIO(data), dtype="object")


def test_a_lazy_answer_gets_the_verdict_of_its_values():
    labels = K.label_propagation(10)
    assert gk.check(K, label_propagation=labels)
    assert not gk.check(K, label_propagation=labels, base=1)
    assert gk.check(K, vertex_squares=1.0 * K.vertex_squares())
    assert gk.check(K, edge_squares=1.0 * K.edge_squares())
    huge = gk.power_law([3, 4, 5, 9, 16, 25, 81, 256], "center")
    with pytest.raises(gk.GraphkronError, match="floats would round"):
        gk.check(huge, vertex_squares=1.0 * huge.vertex_squares())


def test_a_sampled_mark_must_exceed_the_distances_outside_the_sample():
    farthest = max(nx.single_source_dijkstra_path_length(W.to_networkx(), 0).values())
    assert 255 < farthest < 2**15 - 1
    assert not gk.check(W, weighted_distances={1: 255}, source=0, sample=True)
    assert gk.check(W, weighted_distances={1: 2**15 - 1}, source=0, sample=True)
    # Two steps of the heaviest edge would pass 255 here, but no distance does.
    light = gk.Graph.from_edges([0, 1, 3], [1, 2, 4]).with_weights(
        [sparse.coo_array(([1, 1, 1, 1, 200, 200], ([0, 1, 1, 2, 3, 4], [1, 0, 2, 1, 4, 3])))]
    )
    assert gk.check(light, weighted_distances={3: 255}, source=0, sample=True)


@pytest.mark.parametrize("answer", [{"diameter": 6}, {"eccentricity": [6] * len(A)}])
def test_no_distance_is_approximate(answer):
    with pytest.raises(InputError, match="approximate does not apply"):
        gk.check(K, approximate=0.5, **answer)


@pytest.mark.parametrize(("yes", "no"), [(True, False), (1, 0), (0.5, np.nan)])
def test_a_pair_that_is_marked_as_absent_is_no_edge(yes, no):
    def forms(is_edge):
        values = np.where(is_edge, yes, no)
        by_pair = {pair: values.item(pair) for pair in np.ndindex(values.shape)}
        nested = {p: dict(enumerate(row)) for p, row in enumerate(values.tolist())}
        stored = sparse.coo_array((values.ravel(), np.indices(values.shape).reshape(2, -1)))
        return by_pair, nested, pd.Series(by_pair), stored

    is_edge = P.to_scipy().toarray() > 0
    assert all(gk.check(P, edges=x) for x in forms(is_edge))
    assert not any(gk.check(P, edges=x) for x in forms(is_edge & False))
    assert not gk.check(K, k_truss=dict.fromkeys(nx.k_truss(G, 3).edges, no), k=3)
    assert not gk.check(K, edges=dict.fromkeys(G.edges, no))
    assert gk.check(K, edges=dict.fromkeys(G.edges))


def test_repeated_entries_of_a_sampled_matrix_add_up(tmp_path):
    T = sparse.coo_array(A @ A * A)
    twice = sparse.coo_array((np.tile(T.data, 2), np.tile(T.coords, 2)), shape=T.shape)
    scipy.io.mmwrite(tmp_path / "twice.mtx", twice, symmetry="general")
    for answer in (twice, tmp_path / "twice.mtx"):
        assert "repeated" in only(gk.check(K, edge_triangles=answer, sample=True)).faults
    vector = sparse.coo_array(([A[0].sum()] * 2, ([0, 0],)), shape=(len(A),))
    assert not gk.check(K, degrees=vector, sample=True)
    assert gk.check(K, edge_triangles=(*twice.coords, twice.data), sample=True)


@pytest.mark.parametrize("shape", [(6, 1), (1, 6)])
def test_the_zeros_of_a_dense_vector_are_values(shape):
    levels = np.reshape(LEVELS, shape)
    assert gk.check(P, distances=levels, source=0, form="matrix")
    assert not gk.check(P, distances=levels.clip(0), source=0, form="matrix")
    assert not gk.check(P, distances=levels.reshape(3, 2), source=0, form="matrix")


def test_a_weighted_diameter_is_judged_as_a_weighted_distance_is():
    whole = gk.path(3).with_weights([np.full((3, 3), 10**6)])
    assert gk.check(whole, weighted_diameter=2 * 10**6)
    assert not gk.check(whole, weighted_diameter=2 * 10**6 + 1)
    assert gk.check(whole, weighted_diameter=2 * 10**6 + 1, tolerance=1e-6)
    real = gk.path(3).with_weights([np.full((3, 3), 0.35)])
    assert gk.check(real, weighted_diameter=np.float32(0.7))
    assert gk.check(real, weighted_diameter=0.71, sum_tolerance=0.02)
    for wrong in (0.73, np.nan):
        assert not gk.check(real, weighted_diameter=wrong)
        assert not gk.check(real, weighted_diameter=wrong, sum_tolerance=0.02)


def test_whole_weights_do_not_make_a_ratio_exact():
    star = gk.star(200).with_weights(seed=0)
    ranks = [200 * 199 // 2 + 1] + [0] * 200
    assert gk.check(star, weighted_betweenness=ranks)
    assert not gk.check(star, weighted_betweenness=ranks, tolerance=1e-6)


def test_sum_tolerance_does_not_loosen_a_tree():
    weights = np.array([[0, 1e5, 200_001], [1e5, 0, 1e5], [200_001, 1e5, 0]])
    triangle = gk.complete(3).with_weights([weights])
    assert gk.check(triangle, parents=[0, 0, 1], source=0, sum_tolerance=0.1)
    assert not gk.check(triangle, parents=[0, 0, 0], source=0, sum_tolerance=0.1)


def test_errors_that_a_double_would_round_away():
    heavy = gk.path(3).with_weights([np.full((3, 3), 2**53)])
    lengths = [0, 2**53 + 1, 2**54 + 2]
    for allowed, ok in ((2, False), (3, True)):
        report = gk.check(heavy, weighted_distances=lengths, source=0, sum_tolerance=allowed)
        assert report.ok == ok and only(report).total_error == 3
        assert only(report).largest_error == 2**-53


@pytest.mark.parametrize("numbering", [{"base": 1}, {"inputs": ["wide_ids"]}])
def test_what_is_missing_is_told_in_the_answer_s_numbers(numbering):
    missing = only(gk.check(P, label_propagation={}, **numbering)).mismatches
    labels = {x.at[0]: x.expected for x in missing}
    assert gk.check(P, label_propagation=labels, **numbering)
    last, label = labels.popitem()
    (mismatch,) = only(gk.check(P, label_propagation=labels, **numbering)).mismatches
    assert (mismatch.at, mismatch.expected) == ((last,), label)


def _folder_of_matrices(folder, parts):
    for k, (matrix, symmetry) in enumerate(parts):
        scipy.io.mmwrite(folder / f"part-{k}.mtx", sparse.coo_array(matrix), symmetry=symmetry)
    return folder


@pytest.mark.parametrize("order", [1, -1])
def test_each_matrix_of_a_folder_is_held_to_its_own_header(tmp_path, order):
    def faults(*parts):
        return only(gk.check(K, edges=_folder_of_matrices(tmp_path, parts[::order]))).faults

    corner = np.zeros_like(A)
    corner[:9, :9] = A[:9, :9]
    rest = A - corner
    assert faults((corner, "general"), (rest, "general")) == {}
    assert faults((corner, "symmetric"), (rest, "symmetric")) == {}
    assert faults((np.pad(corner, (0, 1)), "general"), (rest, "general")) == {"wrong shape": 1}
    assert set(faults((np.triu(corner), "general"), (rest, "symmetric"))) == {"missing"}


def test_a_zero_at_no_edge_is_a_right_count_and_a_wrong_edge():
    p, q = np.nonzero(A)
    rows = np.append(p, 0), np.append(q, 0), np.append((A @ A)[p, q], 0)
    report = gk.check(K, edge_triangles=rows, edges=rows)
    assert (report["edge_triangles"].faults, report["edges"].faults) == ({}, {"extra": 1})
