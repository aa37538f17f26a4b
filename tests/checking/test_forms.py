"""One answer gets one verdict, however it is held; and each library's own form is taken."""

import io

import dask.dataframe as dd
import graphblas as gb
import graphblas_algorithms as ga
import igraph
import networkit as nk
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.dataset
import pyarrow.parquet
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse import csgraph

import graphkron as gk
from graphkron.cli import main
from graphkron.errors import GraphkronError
from tests import plain
from tests.checking.test_check import only

C = gk.kron(gk.cycle(5), gk.star(3, "center"))
S, G = C.to_scipy(), C.to_networkx()
I, K = igraph.Graph.from_networkx(G), nk.nxadapter.nx2nk(G)
D = S.sum(1)
SPLIT = gk.kron(gk.path(2), gk.path(3))


def held(table, ids, folder):
    """The rows of a data frame in every form. `ids` name its leading columns."""

    def saved(name, save):
        save(path := folder / name)
        return path

    columns = [table[name].to_numpy() for name in table]
    indexed, arrow = table.set_index(ids), pa.Table.from_pandas(table, preserve_index=False)
    unnamed = indexed.rename_axis([None] * len(ids))
    shuffled, halves = table[table.columns[::-1]], dd.from_pandas(table, 2, sort=False)
    yield from (table, shuffled, indexed, unnamed, unnamed.iloc[:, 0], table.to_dict("list"))
    yield from (
        arrow,
        arrow.to_reader(),
        pa.Table.from_pandas(unnamed),
        pl.from_arrow(arrow),
        halves,
    )
    yield from (tuple(columns), iter([tuple(columns)]), table.to_records(index=False))
    yield from (table.to_numpy(), list(zip(*columns, strict=True)), zip(*columns, strict=True))
    for k, frame in enumerate((table, shuffled, indexed, unnamed)):
        yield saved(f"{k}.csv", frame.to_csv)
        yield saved(f"{k}.parquet", frame.to_parquet)
    yield saved("bare.tsv", lambda x: table.to_csv(x, sep="\t", header=False, index=False))
    yield saved("rows.npy", lambda x: np.save(x, table.to_numpy()))
    yield saved("records.npy", lambda x: np.save(x, table.to_records(index=False)))
    yield saved("polars.csv", pl.from_arrow(arrow).write_csv)
    yield saved("dask", halves.to_parquet)
    yield saved("dask-csv", lambda x: halves.to_csv(x / "*.csv"))
    yield saved("hive", lambda x: table.to_parquet(x, partition_cols=ids[:1]))
    yield pyarrow.dataset.dataset(folder / "hive", partitioning="hive")


SPOILS = {
    "nothing": lambda x, t: x,
    "a value": lambda x, t: x.assign(**{x.columns[-1]: x.iloc[:, -1] + (np.arange(len(x)) == t)}),
    "a gap": lambda x, t: x.assign(**{x.columns[-1]: x.iloc[:, -1].where(np.arange(len(x)) != t)}),
    "a lost row": lambda x, t: x.drop(x.index[t]),
    "a repeat": lambda x, t: pd.concat([x, x.iloc[[t]]]),
    "the ids": lambda x, t: x.assign(**{x.columns[0]: np.roll(x.iloc[:, 0], 1)}),
    "an id too high": lambda x, t: x.assign(
        **{x.columns[0]: x.iloc[:, 0] + 20 * (np.arange(len(x)) == t)}
    ),
}


@pytest.mark.parametrize("spoil", SPOILS)
@settings(max_examples=max(settings().max_examples // 10, 3))
@given(name=st.sampled_from(["degrees", "pagerank", "edge_squares"]), seed=st.integers(0, 99))
def test_one_answer_one_verdict(tmp_path_factory, spoil, name, seed):
    p, q = S.nonzero()
    table = pd.DataFrame(
        {
            "degrees": {"vertex": range(20), "degree": D},
            "pagerank": {"vertex": range(20), "pagerank": plain.pagerank(S.toarray(), 0.85, 200)},
            "edge_squares": {
                "source": p,
                "target": q,
                "squares": plain.squares(S.toarray())[1][p, q],
            },
        }[name]
    )
    table = SPOILS[spoil](table.sample(frac=1, random_state=seed), seed % 20)
    forms = held(table, list(table.columns[:-1]), tmp_path_factory.mktemp("forms"))
    faults = [only(gk.check(C, **{name: x})).faults for x in forms]
    assert len(faults) > 30 and faults == [faults[0]] * len(faults)
    assert bool(faults[0]) == (spoil != "nothing")


@pytest.mark.parametrize("spoil", [None, 0, np.nan])
def test_values_in_order_have_one_verdict(tmp_path, spoil):
    d = D if spoil is None else np.where(np.arange(20) == 7, spoil, D)
    frame = pd.DataFrame({"degree": d})
    np.save(tmp_path / "column.npy", d[:, None])
    np.save(tmp_path / "row.npy", d[None])
    frame.to_parquet(tmp_path / "d.parquet")
    (tmp_path / "parts").mkdir()
    for k in (0, 1):
        frame[10 * k :][:10].reset_index(drop=True).to_parquet(tmp_path / "parts" / f"{k}.parquet")
    forms = [
        d,
        d[None],
        tuple(d),
        iter(d),
        [d.tolist()],
        frame,
        pl.Series(d),
        pa.array(d),
        *tmp_path.iterdir(),
    ]
    forms += [io.StringIO(frame.to_csv(index=index)) for index in (True, False)]
    forms += [
        sparse.csr_array(d[:, None]),
        sparse.csr_array(d[None]),
        sparse.coo_array(d),
        np.matrix(d),
    ]
    for base in (0, 1):
        for x in forms:
            if isinstance(x, io.StringIO):
                x.seek(0)
            if not base or not hasattr(x, "__next__"):
                assert gk.check(C, degrees=x, base=base).ok == (spoil is None), x


@pytest.mark.parametrize("spoilt", [False, True])
def test_a_full_matrix_has_one_verdict(tmp_path, spoilt):
    A = S.toarray()
    A[0, 1] += spoilt
    np.save(tmp_path / "a.npy", A)
    np.savetxt(tmp_path / "a.txt", A)
    pd.DataFrame(A).to_csv(tmp_path / "a.csv")
    pd.DataFrame(A).to_parquet(tmp_path / "a.parquet")
    for x in (A, A.tolist(), A > 0, pd.DataFrame(A), np.ma.masked_equal(A, 0), *tmp_path.iterdir()):
        assert gk.check(C, edges=x).ok != spoilt, x


def test_masked_values_are_absent():
    assert not gk.check(C, degrees=np.ma.masked_array(D, True))
    assert not gk.check(C, vertex_triangles=np.ma.masked_array(0 * D, True))
    some = np.ma.masked_array(D * (D > 2), D <= 2)
    assert only(gk.check(C, degrees=some)).faults == {"missing": 15}
    assert only(gk.check(C, degrees=some, sample=True)).compared == 5
    assert not gk.check(C, num_edges=np.ma.masked_array([35], True))


def test_what_was_not_compared_shows():
    report = gk.check(C, triangles=None, squares=30)
    assert report.skipped == ["triangles"] and "triangles: NOT COMPARED" in str(report)
    assert "NOT COMPARED" in report._repr_html_()
    with pytest.raises(GraphkronError, match="triangles was None"):
        gk.check(C, triangles=None)
    assert "repeated" in only(report := gk.check(C, edges=S + S)).notes[0] and report
    assert "weights were not" in str(gk.check(C.with_weights(), edges=S))


def ran(algorithm):
    return algorithm.run()


def split(kind):
    X = SPLIT.to_networkx()
    return {"nx": X, "igraph": igraph.Graph.from_networkx(X), "nk": nk.nxadapter.nx2nk(X)}[kind]


RIGHT = {
    "degrees": lambda: [
        G.degree,
        dict(G.degree),
        I.degree(),
        S.sum(0)[None],
        ran(nk.centrality.DegreeCentrality(K)),
        pa.table({"degree": D, "vertex": range(20)}),
        np.rec.fromarrays([range(20), D], names="vertex,degree"),
        C.degrees(),
        C.materialize().reduce_rowwise(),
        pl.DataFrame({"node": range(20), "n": D}).lazy(),
        pd.Series(D, dtype="Int64"),
        np.array([range(20), D]),
    ],
    "edges": lambda: [
        G,
        I,
        K,
        G.edges,
        tuple(G.edges),
        iter(G.edges),
        set(G.edges),
        nx.to_pandas_edgelist(G),
        C,
        C.adjacency,
        nx.to_dict_of_lists(G),
        np.array(S.nonzero()),
        K.iterEdges(),
        ga.Graph(C.materialize()),
        I.get_edge_dataframe(),
        C.materialize().T,
        G.edges(data=True),
        sparse.lil_array(S),
    ],
    "distances": lambda: [
        I.distances(0),
        csgraph.shortest_path(S, indices=[0]),
        nx.shortest_path_length(G, 0),
        ran(nk.distance.BFS(K, 0)).getDistances(),
        ga.single_source_shortest_path_length(ga.Graph(C.materialize()), 0),
    ],
    "parents": lambda: [
        nx.bfs_predecessors(G, 0),
        nx.bfs_tree(G, 0),
        I.bfs(0)[2],
        csgraph.breadth_first_order(S, 0)[1],
    ],
    "pagerank": lambda: [
        nx.pagerank(G, tol=1e-9),
        I.pagerank(),
        ga.pagerank(ga.Graph(C.materialize()), tol=1e-9),
    ],
    "betweenness": lambda: [nx.betweenness_centrality(G, normalized=False), I.betweenness()],
    "clustering": lambda: [
        nx.clustering(G),
        I.transitivity_local_undirected(),
        ga.clustering(ga.Graph(C.materialize())),
    ],
    "core_numbers": lambda: [
        nx.core_number(G),
        I.coreness(),
        ran(nk.centrality.CoreDecomposition(K)).scores(),
    ],
    "closeness": lambda: [nx.closeness_centrality(G), I.closeness()],
    "eccentricity": lambda: [nx.eccentricity(G), I.eccentricity()],
}


@pytest.mark.parametrize("name", RIGHT)
def test_right_answers_as_libraries_return_them(name):
    source = {"source": 0} if name in ("distances", "parents") else {}
    other = gk.kron(gk.complete(5), gk.complete(4))
    for x, again in zip(RIGHT[name](), RIGHT[name](), strict=True):
        assert (report := gk.check(C, **{name: x}, **source)), (x, report)
        assert not gk.check(other, **{name: again}, **source), x


def test_components_as_libraries_return_them():
    kept = split("nk")  # NetworKit holds no reference to it
    found = ran(nk.components.ConnectedComponents(kept))
    for x in (
        nx.connected_components(split("nx")), csgraph.connected_components(SPLIT.to_scipy()),
        split("igraph").connected_components(), list(split("igraph").connected_components()),
        found.getComponents(), found.getPartition(), {"a": [0, 2, 4], "b": [1, 3, 5]}.values(),
        io.StringIO("0 a\n1 b\n2 a\n3 b\n4 a\n5 b\n"),
    ):  # fmt: skip
        assert gk.check(SPLIT, components=x), x
    assert gk.check(C, components=[list(range(20))])
    assert not gk.check(SPLIT, components=(3, csgraph.connected_components(SPLIT.to_scipy())[1]))
    assert not gk.check(SPLIT, components=[[0, 2, 4], [1, 3]])
    assert only(gk.check(SPLIT, components=[7] * 6)).causes == [
        "2 components were merged under one label"
    ]
    assert only(gk.check(SPLIT, components=[[0, 2], [4], [1, 3, 5]])).causes == [
        "1 component was split"
    ]


def test_a_tuple_is_the_coordinates(tmp_path):
    A, B = nx.cycle_graph("abcde"), nx.Graph([(0, 0), (0, 1), (0, 2), (1, 2)])
    for factors in ([A, B], [B, A, nx.complete_graph(3)]):
        X, T = gk.kron(*factors), nx.tensor_product(*factors[:2])
        T = nx.tensor_product(T, factors[2]) if factors[2:] else T
        parents = dict(nx.bfs_predecessors(T, next(iter(T))))
        answers = {"vertex_triangles": nx.triangles(T), "components": nx.connected_components(T)}
        assert gk.check(X, edges=T, degrees=T.degree, parents=parents, source=0, **answers)
        assert gk.check(X, edges=iter(T.edges)) and gk.check(X, degrees=pd.Series(dict(T.degree)))
        assert not gk.check(X, edges=list(T.edges)[1:])
    degrees = {C.split(p): d for p, d in enumerate(D)}
    assert gk.check(
        C, degrees=io.StringIO(pd.DataFrame(degrees.items()).to_csv(index=False, header=False))
    )
    assert only(gk.check(C, degrees=degrees | {(5, 0): 1})).faults == {"out of range": 1}


def test_doubts_name_their_argument():
    rows = np.array([[0, 1, 1], [0, 2, 1], [1, 2, 1]])
    assert "form='rows'" in str(gk.check(gk.complete(3), edge_triangles=rows))
    assert gk.check(gk.complete(3), edge_triangles=rows, form="rows")
    numbered = pd.DataFrame(D).to_csv(index=False)
    assert "header=True" in str(gk.check(C, degrees=io.StringIO(numbered)))
    assert gk.check(C, degrees=io.StringIO(numbered), header=True)


def test_orca_s_file(data):
    karate, path = gk.read(data / "karate.mtx"), data / "karate.orca5"
    assert gk.check(karate, orbits=path)
    assert "form='in-order'" in str(gk.check(karate, vertex_triangles=path, value_column=3))
    assert gk.check(karate, vertex_triangles=path, value_column=3, form="in-order")
    orbits = np.loadtxt(path, int)
    assert gk.check(karate, orbits=orbits[:, :15]) and gk.check(
        karate, orbits=dict(enumerate(orbits))
    )
    assert gk.check(karate, orbits=karate.sample_vertices(5, truth="degree,orbits"), sample=True)
    orbits[7, 40] += 1
    (wrong,) = only(gk.check(karate, orbits=orbits)).mismatches
    assert wrong.at == (7,) and wrong.got == {"orbit 40": orbits[7, 40]}


@pytest.mark.parametrize("mark", [2**31 - 2, 1_073_741_823, 999, 6, 1e9 + 0.5])
def test_any_one_mark_for_out_of_reach(mark):
    levels = np.array([0, mark, 2, mark, 1, mark])
    assert (
        "out of reach" in only(report := gk.check(SPLIT, distances=levels, source=0)).notes[0]
        and report
    )
    for wrong in (
        [0, mark, 2, mark + 1, 1, mark],
        [0, mark, mark, mark, 1, mark],
        [0, 2, 2, 2, 1, 2],
        [0, -1, 2, mark, 1, mark],
    ):
        assert not gk.check(SPLIT, distances=wrong, source=0)


def test_odds_and_ends(tmp_path, monkeypatch):
    assert only(gk.check(C, degrees=pd.Series(np.r_[D, D[0]], [*range(20), 0]))).faults == {
        "repeated": 1
    }
    empty = gk.kron(gk.path(1), gk.path(3))
    assert gk.check(empty, edges=empty.materialize(), edge_squares=[]) and not gk.check(
        empty, edges=[(0, 1)]
    )
    with gb.config.set(autocompute=False):
        assert gk.check(C, num_edges=C.materialize().select("triu").new().reduce_scalar())
    monkeypatch.setenv("HOME", str(tmp_path))
    gk.write(C, tmp_path / "folder", parts=2)
    assert gk.check(C, edges="~/folder")
    (tmp_path / "nan.csv").write_text("vertex,degree\n0,8\nnan,2\n")
    with pytest.raises(GraphkronError, match=r"nan\.csv, line 3"):
        gk.check(C, degrees=tmp_path / "nan.csv")
    huge = plain.huge()
    assert gk.check(huge, degrees=huge.adjacency.reduce_columnwise(), edges=huge)
    assert not gk.check(C, degrees=C.degrees() + 1)


def test_other_numberings_are_named(tmp_path):
    turned = gk.kron(*C.factors[::-1])
    report = gk.check(C, edges=turned.to_scipy(), degrees=turned.degrees().to_numpy())
    assert all("the other way round" in x.causes[0] for x in report.comparisons.values())
    gk.write(C, tmp_path / "parts", parts=2, scramble=3)
    np.save(tmp_path / "d.npy", D[C.scramble(3).inverse(range(20))])
    line = ["check", str(tmp_path / "parts"), "--degrees", str(tmp_path / "d.npy")]
    assert "--scramble 3" in CliRunner().invoke(main, line).output
    assert CliRunner().invoke(main, [*line, "--scramble", "3"]).exit_code == 0


ORDER = np.random.default_rng(0).permutation(20)


def test_a_column_named_like_igraph_s_attribute():
    vertices, labels = np.array([1, 0, 2, 3, 4, 5]), SPLIT.component(np.arange(6))
    for membership, is_right in ((labels[vertices], True), (labels, False)):
        table = pd.DataFrame({"vertex": vertices, "membership": membership})
        assert gk.check(SPLIT, components=table).ok == is_right


@pytest.mark.parametrize("name", ["nodeId", "Vertex ", "vertex-id"])
def test_the_vertices_stand_after_the_values(name):
    assert gk.check(C, degrees=pd.DataFrame({"degree": D[ORDER], name: ORDER}))
    assert not gk.check(C, degrees=pd.DataFrame({"degree": D, name: ORDER}))


def test_an_index_is_not_believed_beside_an_unknown_column(tmp_path):
    table = pd.DataFrame({"degree": D, "name": ORDER})
    table.to_csv(path := tmp_path / "degrees.csv")
    for answer in (table, path):
        with pytest.raises(GraphkronError, match="index or in its column 'name'"):
            gk.check(C, degrees=answer)
    assert gk.check(C, degrees=table.rename_axis("vertex"))
    assert not gk.check(C, degrees=table.rename(columns={"name": "vertex"}))
    assert gk.check(C, degrees=table.rename(columns={"name": "triangles"}))


@pytest.mark.parametrize("base", [0, 1])
def test_a_matrix_is_read_by_its_labels(tmp_path, base):
    H = nx.relabel_nodes(G, lambda p: p + base)
    right = nx.to_pandas_adjacency(H, (ORDER + base).tolist())
    right.to_csv(path := tmp_path / "matrix.csv")
    assert gk.check(C, edges=right) and gk.check(C, edges=path, header=True)
    wrong = pd.DataFrame(S.toarray(), np.arange(20) + base, ORDER + base)
    assert not gk.check(C, edges=wrong) and not gk.check(C, edges=wrong, form="matrix")


@pytest.mark.parametrize("gap", [np.nan, None])
def test_a_gap_in_a_matrix_is_no_edge(gap):
    assert not gk.check(C, edges=np.where(S.toarray(), gap, 0))
    assert gk.check(C, edges=np.where(S.toarray(), 1, gap))


def test_a_mask_is_what_it_selects():
    A = C.materialize()
    assert gk.check(C, edges=A.S) and gk.check(C, edges=A.V)
    assert not gk.check(C, edges=~A.S) and not gk.check(C, edges=(A * 0).new().V)


def test_graphblas_algorithms_numbers_its_nodes_anew():
    H = nx.empty_graph(ORDER.tolist())
    H.add_edges_from(G.edges)
    assert gk.check(C, edges=ga.Graph.from_networkx(H))
    renamed = nx.relabel_nodes(G, dict(enumerate(ORDER.tolist())))
    assert not gk.check(C, edges=ga.Graph.from_networkx(renamed))
    paw = gk.Graph.from_edges([0, 1, 1, 2], [1, 2, 3, 3])
    assert gk.check(paw, k_truss=ga.k_truss(ga.Graph.from_networkx(paw.to_networkx()), 3), k=3)


@pytest.mark.parametrize("keys", [[0, 1, 2, 3], [2, 0, 3, 1]])
def test_graphblas_algorithms_names_each_index_by_its_key(keys):
    paw = gk.Graph.from_edges([0, 1, 1, 2], [1, 2, 3, 3])
    A, index_of = paw.materialize(), [1, 2, 3, 0]
    key_to_id = {key: index_of[key] for key in keys}
    renumbered = A[np.argsort(index_of), np.argsort(index_of)].new()
    assert gk.check(paw, edges=ga.Graph(renumbered, key_to_id=key_to_id))
    assert not gk.check(paw, edges=ga.Graph(A, key_to_id=key_to_id))
    by_place = A[keys, keys].new()
    assert not gk.check(paw, edges=ga.Graph(by_place, key_to_id=key_to_id))


def test_a_map_of_graphblas_algorithms_may_have_empty_rows_and_a_fill_value():
    paw = gk.Graph.from_edges([0, 1, 1, 2], [1, 2, 3, 3])
    A = paw.materialize().dup(int)
    as_map, triangles = ga.Graph(A).matrix_to_nodenodemap, (A @ A).new(mask=A.S)
    assert gk.check(paw, edge_triangles=as_map(triangles))
    for fill, is_noted in ((0, False), (7, True)):
        report = gk.check(paw, edge_triangles=as_map(triangles, fill_value=fill))
        assert report and ("fill value was NOT COMPARED" in str(report)) == is_noted


def test_networkx_s_attributes_and_igraph_s_matrix():
    W = C.with_weights()
    H = W.to_networkx()
    assert gk.check(W, weights=H.edges(data=True)) and gk.check(W, weights=H.adj)
    H.edges[next(iter(H.edges))]["weight"] += 1
    assert only(gk.check(W, weights=H.edges(data=True))).faults == {"wrong": 1}
    assert gk.check(C, edges=I.get_adjacency())


@pytest.mark.parametrize("X", [C, SPLIT])
def test_searches_as_their_libraries_return_them(X):
    A = X.to_scipy()
    both = csgraph.dijkstra(A, indices=1, return_predecessors=True)
    H = igraph.Graph.from_networkx(X.to_networkx())
    for parents in (csgraph.breadth_first_order(A, 1), both, H.bfs(1)):
        assert gk.check(X, parents=parents, source=1)
        assert not gk.check(X, parents=parents, source=2)
    assert gk.check(X, distances=both, source=1)
    p = np.arange(X.num_vertices)[::-1]
    assert gk.check(X, parents=(p, both[1][p]), source=1, form="columns")


def test_a_stored_zero_is_an_edge_where_one_can_weigh_nothing():
    W = SPLIT.with_weights([np.zeros((2, 2)), np.array([[0, 0, 0], [0, 0, 2], [0, 2, 0]])])
    assert not W.to_scipy().data.all() and gk.check(W, edges=W.to_scipy())
    assert not gk.check(SPLIT.with_weights(), edges=W.to_scipy())


@pytest.mark.parametrize(
    "answer",
    [
        {"orbits": {0: 3}},
        {"components": [[[1]]] * 20},
        {"degrees": (pd.DataFrame(D), pd.DataFrame(D))},
        {"edges": np.ones((5, 1)), "form": "incidence"},
    ],
)
def test_what_has_no_form_is_refused(answer):
    with pytest.raises(GraphkronError, match="has no form of"):
        gk.check(C, **answer)
