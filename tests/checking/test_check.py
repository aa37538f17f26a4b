import io

import graphblas as gb
import graphblas_algorithms as ga
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import coo_array, csgraph, csr_array

import graphkron as gk
from graphkron.checking.judging import coverage
from graphkron.errors import GraphkronError
from tests import plain

C = gk.kron(nx.karate_club_graph(), gk.star(3, "center"))
LOOPED = gk.power_law([3, 4, 5], "center")
TWIN = plain.formed([plain.dense(A.matrix) for A in C.factors])
N = len(TWIN)
AT_VERTEX, ON_EDGE = plain.triangles(TWIN)
P, Q = np.nonzero(TWIN)


def text(*columns, header=""):
    return io.StringIO(
        header + "".join(" ".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))
    )


def only(report):
    (comparison,) = report.comparisons.values()
    assert bool(report) == comparison.ok
    return comparison


def test_real_programs_pass():
    G, I = C.to_networkx(), igraph.Graph(N, np.argwhere(np.triu(TWIN)).tolist())
    listed = np.array(I.list_triangles())
    blas = ga.Graph(C.materialize())
    assert gk.check(
        C,
        triangles=len(listed),
        vertex_triangles=np.bincount(listed.ravel(), minlength=N),
        degrees=I.degree(),
        distances=I.distances(3)[0],
        source=3,
        edges=I.get_edgelist(),
        components=I.components().membership,
        diameter=I.diameter(),
    )
    assert gk.check(
        C,
        vertex_triangles=nx.triangles(G),
        edges=G,
        components=list(nx.connected_components(G)),
        distances=nx.shortest_path_length(G, 3),
        source=3,
        num_edges=G.size(),
    )
    assert gk.check(C, vertex_triangles=ga.triangles(blas), triangles=ga.total_triangles(blas))


@given(plain.factors())
def test_right_answers_pass(matrices):
    G, twin = gk.kron(*matrices), plain.formed(matrices)
    answers = {
        "degrees": twin.sum(1),
        "components": 5 - csgraph.connected_components(csr_array(twin))[1],
    }
    answers["distances"] = csgraph.shortest_path(csr_array(twin), indices=0)
    answers["vertex_squares"], on_edge = plain.squares(twin)
    if twin.any():
        answers |= {"edge_squares": csr_array(on_edge), "edges": twin}
    report = gk.check(G, source=0, **answers)
    assert report, report


VERTEX_FORMS = {
    "array": lambda x: x,
    "floats": lambda x: x.astype(float),
    "list": lambda x: x.tolist(),
    "vector": lambda x: gb.Vector.from_dense(x, missing_value=0),
    "dict": lambda x: dict(enumerate(x)),
    "columns": lambda x: (np.arange(N)[::-1], x[::-1]),
    "table": lambda x: pd.DataFrame({"degree": 0, "triangles": x, "vertex": range(N)}),
    "chunks": lambda x: iter([(range(9), x[:9]), (range(9, N), x[9:])]),
    "lines": lambda x: text(x),
    "file": lambda x: text(range(N), x * 0, x, header="vertex degree triangles\n"),
}
EDGE_FORMS = {
    "matrix": lambda x: gb.Matrix.from_coo(P, Q, x),
    "upper": lambda x: (P[P < Q], Q[P < Q], x[P < Q]),
    "scipy": lambda x: csr_array((x, (P, Q))),
    "dense": lambda x: csr_array((x, (P, Q))).toarray(),
    "dict": lambda x: dict(zip(zip(P, Q, strict=True), x, strict=True)),
    "rows": lambda x: np.column_stack([P, Q, x]),
    "file": lambda x: text(P, Q, x),
}


@pytest.mark.parametrize("form", VERTEX_FORMS.values(), ids=VERTEX_FORMS)
def test_vertex_forms(form):
    assert only(gk.check(C, vertex_triangles=form(AT_VERTEX))).compared == N
    assert gk.check(C, vertex_triangles=form(AT_VERTEX))
    wrong = only(gk.check(C, vertex_triangles=form(AT_VERTEX + (np.arange(N) == 9))))
    (found,) = wrong.mismatches
    assert (found.at, found.coordinates, found.expected) == ((9,), ((2, 1),), AT_VERTEX[9])
    assert wrong.faults == {"wrong": 1} and not wrong.causes


@pytest.mark.parametrize("form", EDGE_FORMS.values(), ids=EDGE_FORMS)
def test_edge_forms(form):
    values = ON_EDGE[P, Q]
    assert gk.check(C, edge_triangles=form(values))
    values[5] += 1
    assert [x.at for x in only(gk.check(C, edge_triangles=form(values))).mismatches] == [
        (P[5], Q[5])
    ]


def test_one_wrong_entry_in_a_million(tmp_path):
    G = gk.power_law([9, 16, 25, 49], "center")
    rows = np.concatenate([np.column_stack(chunk) for chunk in G.edges(truth="squares")])
    rows[654_321, 2] -= 1
    np.save(tmp_path / "squares.npy", rows)
    found = only(gk.check(G, edge_squares=tmp_path / "squares.npy"))
    assert len(rows) > 10**6 and found.compared == G.num_edges and found.faults == {"wrong": 1}
    assert found.mismatches[0].at == tuple(rows[654_321, :2])


@pytest.mark.parametrize(("mapped", "held"), [(1 << 25, 1 << 21), (0, 1 << 21), (20, 100)])
@pytest.mark.parametrize("once", [False, True])
def test_edge_lists(monkeypatch, mapped, held, once):
    monkeypatch.setattr(coverage, "MAPPED", mapped)
    monkeypatch.setattr(coverage, "HELD", held)
    rows = np.random.default_rng(0).permutation(np.argwhere(np.tril(TWIN) if once else TWIN))
    assert gk.check(C, edges=rows) and not gk.check(C, edges=rows, once=not once)
    assert gk.check(C, edges=rows[:50], sample=True) and not gk.check(C, edges=rows[:50])
    # One edge is lost and another repeated, so the count of rows is right.
    found = only(gk.check(C, edges=np.vstack([rows[1:], rows[7], [1, 2], [0, N]])))
    assert found.faults == {"out of range": 1, "extra": 1, "repeated": 1, "missing": 1}
    at = {x.kind: set(x.at) for x in found.mismatches}
    assert (at["missing"], at["repeated"], at["extra"]) == (set(rows[0]), set(rows[7]), {1, 2})


@pytest.mark.parametrize("format", ["tsv", "graph-challenge", "mtx", "npy", "parquet"])
def test_folders(tmp_path, format):
    gk.write(C, tmp_path, format, parts=3, scramble=4, gzip=format == "tsv")
    assert gk.check(C, edges=tmp_path)
    next(tmp_path.glob("part-00001*")).unlink()
    assert set(only(gk.check(C, edges=tmp_path)).faults) == {"missing"}


def test_what_an_answer_declares_is_held_against_it():
    assert not gk.check(C, edges=csr_array(np.triu(TWIN)))
    assert gk.check(C, edges=csr_array(np.triu(TWIN)), once=True)
    assert "each in one direction" in str(gk.check(C, edges=np.argwhere(np.triu(TWIN))))
    twice = coo_array((np.ones(len(P) + 1), (np.r_[P, P[0]], np.r_[Q, Q[0]])))
    assert only(gk.check(C, edges=twice)).faults == {"repeated": 1}
    assert not gk.check(C, edges=nx.disjoint_union(C.to_networkx(), nx.empty_graph(1)))
    assert not gk.check(C, edges=text(P, Q, header=f"{N + 1}\n"))
    banner = "%%MatrixMarket matrix coordinate {} {}\n{} {} {}\n".format
    for symmetry, n, ok in (
        ("general", N, True),
        ("general", N + 1, False),
        ("symmetric", N, False),
    ):
        file = text(P + 1, Q + 1, header=banner("pattern", symmetry, n, n, len(P)))
        assert gk.check(C, edges=file).ok == ok
    assert gk.check(
        gk.cycle(4), vertex_triangles=text(header=banner("integer", "general", 4, 1, 0))
    )


def test_tables_as_pandas_saves_them():
    order, d = np.arange(N)[::-1], TWIN.sum(1)
    for ids, ok in ((order, True), (np.arange(N), False)):
        table = pd.DataFrame({"node": ids, "degree": d[order], "note": "x"})
        indexed = table.set_index("node")
        for answer in (table, indexed, indexed["degree"], indexed[["degree"]].rename_axis(None)):
            assert gk.check(C, degrees=answer).ok == ok
            assert gk.check(C, degrees=io.StringIO(answer.to_csv())).ok == ok
    assert gk.check(C, edges=io.StringIO(pd.DataFrame({"dst": Q, "src": P}).to_csv()))
    with pytest.raises(GraphkronError, match="holds the squares"):
        gk.check(C, vertex_squares=table[["node", "degree"]])
    with pytest.raises(GraphkronError, match="names the vertices"):
        gk.check(C, degrees={"degree": d, "triangles": AT_VERTEX})


@pytest.mark.parametrize(
    "mark", [-1, np.nan, np.inf, 1.797e308, 2**31 - 1, float(2**63), 2**64 - 1]
)
def test_marks_for_out_of_reach(mark):
    G = gk.kron(gk.path(2), gk.path(2))
    assert gk.check(G, distances=[0, mark, mark, 1], source=0)
    assert not gk.check(G, distances=[0, mark, mark, mark], source=0)


def test_a_folder_of_files_in_natural_order(tmp_path):
    for rank, d in enumerate(np.array_split(TWIN.sum(1), 12)):
        np.savetxt(tmp_path / f"rank{rank}", d, "%d")
    assert gk.check(C, degrees=tmp_path)
    assert not gk.check(C, components=[None] * N)


def test_absent_values():
    assert not AT_VERTEX.all()
    some = np.flatnonzero(AT_VERTEX)
    assert gk.check(C, vertex_triangles=(some, AT_VERTEX[some]))
    found = only(gk.check(C, vertex_triangles=(some[1:], AT_VERTEX[some[1:]])))
    assert found.faults == {"missing": 1} and found.mismatches[0].at == (some[0],)
    assert not gk.check(C, degrees=TWIN.sum(1)[:-1])
    assert not gk.check(C, degrees=gb.Vector.from_coo(range(N), TWIN.sum(1), size=N + 1))
    assert not gk.check(C, degrees=([0, *range(N)], TWIN.sum(1)[[0, *range(N)]]))
    one_way = (ON_EDGE > 0) & ~((np.arange(N)[:, None] == 4) & (np.arange(N) == 0))
    assert only(gk.check(C, edge_triangles=ON_EDGE * one_way)).mismatches[0].at == (4, 0)


@pytest.mark.parametrize("sample", [False, True])
@pytest.mark.parametrize("make", [list, dict, io.StringIO, lambda: ([], []), lambda: iter(())])
def test_an_empty_answer_is_no_pass(make, sample):
    for name in ("vertex_triangles", "edges"):  # although every count here is 0
        report = gk.check(gk.cycle(4), sample=sample, **{name: make()})
        assert not report and "empty answer" in str(report)


@given(st.integers(0, 1), st.none() | st.integers(0, 9))
def test_numbering(base, seed):
    new = (C.scramble(seed)(np.arange(N)) if seed is not None else np.arange(N)) + base
    hops = csgraph.shortest_path(csr_array(TWIN), indices=5)
    answers = {"degrees": (new, TWIN.sum(1)), "edges": (new[P], new[Q]), "distances": (new, hops)}
    assert gk.check(C, base=base, scramble=seed, source=new[5], **answers)
    report = gk.check(
        C, base=1 - base, scramble=seed, degrees=answers["degrees"], edges=answers["edges"]
    )
    for comparison in report.comparisons.values():
        assert not comparison.ok and f"base={base}" in comparison.causes[0]


def test_components_up_to_renaming():
    G = gk.kron(gk.path(4), gk.path(4))
    labels = np.where(G.component(range(16)), "odd", "even")
    assert gk.check(G, components=labels)
    assert only(gk.check(G, components=np.zeros(16))).faults == {"wrong": 8}
    for label in ("odd", "new"):
        labels[0] = label
        assert [x.at for x in only(gk.check(G, components=labels)).mismatches] == [(0,)]


def cause(graph, **answers):
    (named,) = only(gk.check(graph, **answers)).causes
    return named


def test_causes():
    assert "doubled" in cause(C, vertex_triangles=2 * AT_VERTEX)
    assert "six-fold" in cause(C, triangles=2 * AT_VERTEX.sum())
    hops = csgraph.shortest_path(csr_array(TWIN), indices=0)
    assert "count from 1" in cause(C, distances=hops + 1, source=0)
    big = gk.power_law([*plain.TRILLION, 625], "center")
    assert "double" in cause(big, triangles=12720651636552426)
    assert "double" in cause(big, triangles=float(big.triangle_count()))
    assert "32 bits" in cause(big, triangles=big.triangle_count() % 2**32)
    assert "64 bits" in cause(big, squares=(big.square_count() + 2**63) % 2**64 - 2**63)
    table = big.sample_edges(100)
    table["squares"] = table["squares"].astype(np.int32)
    assert "32 bits" in cause(big, edge_squares=table, sample=True)
    K = np.kron(
        np.kron(*(plain.dense(A.matrix) for A in LOOPED.factors[:2])),
        plain.dense(LOOPED.factors[2].matrix),
    )
    for answer in (
        {"degrees": K.sum(1)},
        {"degrees": dict(nx.from_numpy_array(K).degree)},
        {"edges": K},
        {"num_edges": np.triu(K).sum()},
        {"triangles": np.trace(K @ K @ K) // 6},
        {"vertex_triangles": np.diag(K @ K @ K) // 2},
        {"edge_triangles": K @ K * K},
    ):
        assert "self loops" in cause(LOOPED, **answer)


def test_samples_of_the_huge_graph():
    huge = plain.huge()
    vertices, edges = huge.sample_vertices(50), huge.sample_edges(50)
    assert gk.check(
        huge,
        degrees=vertices,
        vertex_squares=vertices,
        edge_squares=edges,
        edges=edges,
        sample=True,
    )
    assert "sample=True" in str(gk.check(huge, degrees=vertices))
    vertices["squares"][3] += 1
    file = text(vertices["vertex"], vertices["squares"])
    assert only(gk.check(huge, vertex_squares=file, sample=True)).faults == {"wrong": 1}


def test_values_that_are_no_counts_fail_and_stay_text():
    for value in (np.nan, np.inf, 0.5, "<b>", None):
        report = gk.check(gk.path(2), degrees=[1, value])
        assert only(report).faults == {"wrong": 1} and "<b>" not in report._repr_html_()


@pytest.mark.parametrize(
    "answers",
    [
        {},
        {"triangles": [1]},
        {"triangles": "1"},
        {"edges": 5},
        {"distances": [0]},
        {"degrees": C.adjacency},
        {"degrees": ([0.5], [1])},
        {"degrees": ([0, 1], [1])},
        {"degrees": np.ones((4, 3))},
        {"edge_squares": (P, Q)},
        {"degrees": "absent.tsv"},
        {"degrees": [[0], [1, 2]]},
        {"degrees": ([0], [1]), "value_column": "nonsense"},
        {"degrees": [1], "base": 2},
    ],
)
def test_bad_input(answers):
    with pytest.raises(GraphkronError):
        gk.check(C, **answers)
