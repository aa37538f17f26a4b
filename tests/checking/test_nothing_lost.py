"""Nothing that makes an answer wrong is lost in reading it: no label, mask, gap or fraction."""

import bz2
import io
import lzma
import struct
from decimal import Decimal
from fractions import Fraction

import dask.array as da
import dask.dataframe as dd
import graphblas as gb
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from click.testing import CliRunner
from scipy.sparse.csgraph import breadth_first_order

import graphkron as gk
from graphkron.cli import main
from graphkron.errors import GraphkronError

C = gk.kron(gk.cycle(5), gk.star(3, "center"))
S, G = C.to_scipy(), C.to_networkx()
D, ENDS = S.sum(1), np.array(S.nonzero())
INCIDENCE = nx.incidence_matrix(G).toarray()
ORDER = np.roll(np.arange(20), 1)
DAG = gk.DiGraph.from_edges([0, 0, 1, 2, 3], [1, 2, 2, 3, 4])


def test_two_columns_are_named_like_the_answer():
    table = pd.DataFrame({"vertex": range(20), "degree": D, "degrees": D + 1})
    for answer in (table, io.StringIO(table.to_csv())):
        assert "'degrees' was NOT COMPARED" in str(gk.check(C, degrees=answer))
    assert gk.check(C, degrees=table, value_column="degree")
    assert not gk.check(C, degrees=table, value_column="degrees")


def test_the_attribute_is_chosen_from_all_the_edges():
    K, H = gk.complete(3), nx.complete_graph(3)
    nx.set_edge_attributes(H, 1, "weight")
    H.edges[1, 2]["triangles"] = 7
    assert not gk.check(K, edge_triangles=H)
    assert not gk.check(K, edge_triangles=H.edges(data=True))
    nx.set_edge_attributes(H, 1, "edge_triangles")
    assert "'edge_triangles' was NOT COMPARED" in str(gk.check(K, edge_triangles=H))
    assert gk.check(K, edge_triangles=H, value_column="edge_triangles")
    assert not gk.check(K, edge_triangles=H, value_column="triangles")


def test_a_position_may_count_the_index_or_not(tmp_path):
    table = pd.DataFrame({"vertex": range(20), "theirs": D, "mine": D + 1})
    table.to_parquet(path := tmp_path / "table.parquet")
    stream = pa.Table.from_pandas(table.set_index("vertex")).to_reader()
    for answer, position in ((table, 2), (path, 2), (stream, 1)):
        report = gk.check(C, degrees=answer, value_column=position)
        assert report and "'mine' was NOT COMPARED" in str(report)
    assert gk.check(C, degrees=table, value_column=1)
    assert not gk.check(C, degrees=table, value_column=3)
    assert not gk.check(C, degrees=pd.DataFrame(table.to_numpy()), value_column=2)


def test_a_named_index_holds_ids_even_if_it_is_a_range(tmp_path):
    for k in (0, 1):
        half = pd.DataFrame({"degree": D[10 * k :][:10]})
        half.rename_axis("vertex").to_parquet(tmp_path / f"{k}.parquet")
    assert gk.check(C, degrees=tmp_path)["degrees"].faults["repeated"] == 10
    pd.DataFrame({"degree": D}).rename_axis("vertex").to_parquet(path := tmp_path / "whole")
    assert gk.check(C, degrees=path) and not gk.check(C, degrees=path, base=1)


def test_a_null_is_no_edge():
    whole = pd.Series(1, pd.MultiIndex.from_arrays(ENDS), dtype="Int64")
    gapped = whole.where(np.arange(len(whole)) > 0)
    assert gk.check(C, edges=whole) and gk.check(C, edges=dict.fromkeys(whole.index))
    for answer in (gapped, gapped.to_dict(), dict(gapped), whole * pd.NA, iter([gapped.fillna(0)])):
        assert not gk.check(C, edges=answer)


@pytest.mark.parametrize(
    ("name", "grid", "form"),
    [("degrees", D[None], None), ("edges", ENDS, None), ("edges", INCIDENCE, "incidence")],
)
def test_a_mask_survives_turning_a_grid(name, grid, form):
    assert gk.check(C, **{name: np.ma.array(grid, mask=False)}, form=form)
    assert not gk.check(C, **{name: np.ma.array(grid, mask=True)}, form=form)
    assert not gk.check(C, **{name: da.ma.masked_array(grid, True)}, form=form)


def test_nan_is_no_end_and_no_link():
    assert gk.check(C, edges=np.where(INCIDENCE, 1, np.nan), form="incidence")
    assert not gk.check(C, edges=np.where(INCIDENCE, np.nan, 0), form="incidence")
    tree = nx.to_numpy_array(nx.bfs_tree(G, 0), range(20))
    assert gk.check(C, parents=np.where(tree, 1, np.nan), source=0, form="matrix")
    assert not gk.check(C, parents=np.where(tree, np.nan, 0), source=0, form="matrix")


@pytest.mark.parametrize("is_right", [True, False])
def test_the_labels_of_a_grid_are_read(is_right):
    order = ORDER if is_right else np.arange(20)
    incidence = pd.DataFrame(INCIDENCE[order], index=ORDER)
    for name, answer, form in [
        ("edges", incidence, "incidence"),
        ("edges", incidence.T, "incidence"),
        ("edges", pd.DataFrame(S.toarray()[:, order], columns=ORDER * 1.0), "matrix"),
        ("degrees", pd.DataFrame([D[order]], columns=ORDER), "columns"),
    ]:
        assert gk.check(C, **{name: answer}, form=form).ok == is_right


def test_orbits_are_read_by_their_names():
    table = pd.DataFrame(C.sample_vertices(5, truth="orbits"))
    assert gk.check(C, orbits=table[sorted(table)], sample=True)
    swapped = table.rename(columns={"orbit_0": "orbit_1", "orbit_1": "orbit_0"})
    assert not gk.check(C, orbits=swapped, sample=True)


@pytest.mark.parametrize("is_right", [True, False])
def test_the_names_of_an_arc_s_ends_are_read(is_right):
    p, q = DAG.to_scipy().nonzero()
    table = pd.DataFrame({"target": q, "source": p} if is_right else {"target": p, "source": q})
    for answer in (
        table.T,
        table.itertuples(index=False),
        pd.MultiIndex.from_frame(table),
        pl.from_pandas(table).to_struct(),
    ):
        assert gk.check(DAG, edges=answer).ok == is_right


def test_networkx_s_views_keep_their_graph_s_kind():
    arcs = DAG.to_networkx()
    assert gk.check(DAG, edges=arcs.edges(data=True))
    assert not gk.check(DAG, edges=nx.Graph(arcs).edges(data=True))
    H = nx.MultiGraph(G)
    assert gk.check(C, edges=H.adj)
    H.add_edge(*next(iter(G.edges)))
    for answer in (H.adj, nx.to_dict_of_dicts(H), H.edges(data=True, keys=True)):
        assert gk.check(C, edges=answer)["edges"].faults == {"repeated": 1}


def test_both_halves_of_a_serialised_graph_are_read(tmp_path):
    A, path = DAG.to_scipy(), tmp_path / "graph.sg"
    outward, inward = (
        M.indptr.astype("<i8").tobytes() + M.indices.astype("<i4").tobytes()
        for M in (A.tocsr(), A.T.tocsr())
    )
    path.write_bytes(struct.pack("<BQQ", True, 5, 5) + outward + inward)
    assert gk.check(DAG, edges=path)
    for is_directed, halves in ((True, outward + outward), (False, outward)):
        path.write_bytes(struct.pack("<BQQ", is_directed, 5, 5) + halves)
        with pytest.raises(GraphkronError, match="contradicts itself"):
            gk.check(DAG, edges=path)


def test_keys_and_members_are_no_values():
    as_one = pd.DataFrame({"vertex": range(5), "label": 0})
    labels = as_one.label.to_dict()
    for answer in (as_one.to_dict(), (labels, labels), set(range(5))):
        with pytest.raises(GraphkronError, match=r"not a dict|no order"):
            gk.check(DAG, strong_components=answer)
    with pytest.raises(GraphkronError, match="not a dict"):
        gk.check(gk.path(3), distances=[{0: 0, 1: 7, 2: 9}], source=0)
    assert gk.check(C, degrees={"degree": pd.Series(D[ORDER], ORDER)})
    assert not gk.check(C, degrees={"degree": pd.Series(D, ORDER)})


def test_one_stream_is_not_two_answers():
    for stream in (iter(G.edges), io.StringIO("\n".join(nx.generate_edgelist(G, data=False)))):
        with pytest.raises(GraphkronError, match="read only once"):
            gk.check(C, edges=stream, k_truss=stream, k=5)


def test_no_row_of_a_folder_is_passed_over(tmp_path):
    (ours := tmp_path / "ours").mkdir()
    (ours / "0.csv").write_text("vertex,triangles\n0,0\n")
    (ours / "1.csv").write_text("1,99\n2,0\n")
    assert not gk.check(C, vertex_triangles=ours)
    with pytest.raises(GraphkronError, match="begins with a row of numbers"):
        gk.check(C, vertex_triangles=ours, header=True)
    (linking := tmp_path / "linking").mkdir()
    (linking / "more").symlink_to(ours)
    with pytest.raises(GraphkronError, match="link to another folder"):
        gk.check(C, vertex_triangles=linking)


@pytest.mark.parametrize(
    "text",
    [
        "coordinate complex general\n2 1 2\n1 1 1 5\n2 1 1 0\n",
        "array complex general\n2 1\n1 5\n1 5\n",
        "coordinate pattern general\n2 1 2\n1 1\n1 1\n",
    ],
)
def test_a_market_file_with_no_real_values(text):
    with pytest.raises(GraphkronError, match=r"complex values|no real values"):
        gk.check(gk.path(2), degrees=io.StringIO(f"%%MatrixMarket matrix {text}"))


def test_no_fraction_is_rounded_to_the_right_count(tmp_path):
    fine = Decimal("1.000000000000000001")
    pl.DataFrame({"degree": [fine, Decimal(1)]}).write_parquet(path := tmp_path / "d.parquet")
    for answer in (path, io.StringIO(f"{fine}\n1\n")):
        assert not gk.check(gk.path(2), degrees=answer)
    assert gk.check(gk.path(2), degrees=io.StringIO(f"{fine}\n1\n"), approximate=1e-9)
    huge = gk.kron(*[gk.complete(5)] * 27)
    for answers in (
        lambda: {"num_edges": huge.num_edges + Fraction(1, 2)},
        lambda: {"degrees": {0: 4**27 + Fraction(1, 2)}, "sample": True},
        lambda: {"degrees": io.StringIO(f"0 {4**27}.5\n"), "sample": True},
    ):
        assert not gk.check(huge, **answers())
        assert gk.check(huge, **answers(), approximate=1e-9)


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("--triangles 90 --triangles=15", 2),
        ("--triangles 15.00000000000000000001 --json", 1),
        ("--triangles 15.1 --approximate 0.01", 0),
    ],
)
def test_no_total_is_lost_on_the_command_line(arguments, status):
    result = CliRunner().invoke(main, ["check", "star:5,3:center", *arguments.split()])
    assert result.exit_code == status and "triangles" in result.output


def test_a_word_is_no_switch():
    with pytest.raises(TypeError, match="once must be True or False"):
        gk.check(C, edges=list(G.edges), once="both")


def test_a_dict_is_no_group_of_vertices():
    apart = {p: p for p in range(20)}
    for answer in ([apart], {0: apart}):
        with pytest.raises(GraphkronError, match="not a dict"):
            gk.check(C, components=answer)
    with pytest.raises(GraphkronError, match="not a dict"):
        gk.check(gk.path(2), distances={0: {0: 9}, 1: {1: 9}}, source=0)
    assert gk.check(C, components=[G.nodes])


def test_row_numbers_do_not_stand_in_for_the_ids():
    table = pd.DataFrame({"id": range(20), "vertex_id": ORDER, "degree": D})
    assert not gk.check(C, degrees=table)
    assert gk.check(C, degrees=table.assign(degree=D[ORDER]))
    with pytest.raises(GraphkronError, match="'vertex_id' in each of its records"):
        gk.check(C, degrees=table.to_dict("index"))
    assert gk.check(C, degrees=table[["degree"]].to_dict("index"))


def test_a_series_in_a_dict_is_still_a_series():
    kept = pd.Series(True, pd.MultiIndex.from_arrays(ENDS))
    assert gk.check(C, edges={"kept": kept}) and not gk.check(C, edges={"kept": ~kept})
    for values, is_right in ((D[ORDER], True), (D, False)):
        lazy = dd.from_pandas(pd.Series(values, ORDER), 2, sort=False)
        assert gk.check(C, degrees={"degree": lazy}).ok == is_right


@pytest.mark.parametrize("is_right", [True, False])
def test_the_names_in_a_row_are_read(is_right):
    children, parents = zip(*nx.bfs_predecessors(G, 0), strict=True)
    tree = pd.DataFrame({"parent": parents, "vertex": children})
    arcs = pd.DataFrame(DAG.to_networkx().reverse().edges, columns=["target", "source"])
    if not is_right:
        tree, arcs = (x.iloc[:, ::-1].set_axis(x.columns, axis=1) for x in (tree, arcs))
    assert gk.check(C, parents=tree.itertuples(index=False), source=0).ok == is_right
    assert gk.check(DAG, edges=[row for _, row in arcs.iterrows()]).ok == is_right


def test_what_a_mask_or_a_tree_holds():
    A = C.materialize()
    A[0, 0] = 0
    assert gk.check(C, edges=A) and not gk.check(C, edges=A.S)
    for dtype, cut in ((bool, False), (int, 0), (float, np.nan)):
        tree = nx.to_scipy_sparse_array(nx.bfs_tree(G, 0), range(20), dtype)
        assert gk.check(C, parents=tree, source=0)
        tree.data[3] = cut
        assert not gk.check(C, parents=tree, source=0)


def test_labels_that_are_no_numbers_must_be_in_order():
    def answers(order):
        names = [f"V{p + 1}" for p in order]
        yield {"edges": pd.DataFrame(S.toarray(), columns=names), "form": "matrix"}
        yield {"edges": pd.DataFrame(INCIDENCE, index=names), "form": "incidence"}
        yield {"degrees": pd.DataFrame([D], columns=names), "form": "columns"}
        yield {"degrees": pd.DataFrame([D], columns=names), "form": "matrix"}

    assert all(gk.check(C, **answer) for answer in answers(range(20)))
    for answer in answers(ORDER):
        with pytest.raises(GraphkronError, match="not all vertex numbers"):
            gk.check(C, **answer)


def test_a_vertex_with_no_entry_is_still_checked():
    H = gk.Graph.from_edges([0], [1], 3)
    for index in ([0, 1, 1], [0, 1, 9]):
        with pytest.raises(GraphkronError, match="same labels"):
            gk.check(H, edges=pd.DataFrame(H.to_scipy().toarray(), index))
    assert not gk.check(H, edges={0: [1], 1: [0], 2: [], 3: []})
    assert gk.check(C, edges=dict(G.edges))
    assert not gk.check(gk.path(3), k_truss={(0, 1): {}}, k=3, vertices=range(2))


def test_a_weighted_graph_keeps_its_loops():
    plain, looped = gk.star(1).with_weights(), gk.star(1, "center").with_weights()
    for name in ("edges", "weights"):
        assert gk.check(plain, **{name: plain}) and not gk.check(plain, **{name: looped})


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("edges", "complex symmetric\n2 2 2\n2 1 1 0\n1 1 0 1\n", "complex values"),
        ("edges", "real symmetric\n2 2 1\n2 1 one\n", "expected a number"),
        ("degrees", "real general\n2 1 2\n1 1 1\n2 2 1\n", "line 4: the entry lies outside"),
    ],
)
def test_every_cell_of_a_market_file_is_read(name, text, message):
    file = io.StringIO(f"%%MatrixMarket matrix coordinate {text}")
    with pytest.raises(GraphkronError, match=message):
        gk.check(gk.path(2), **{name: file})


@pytest.mark.parametrize(
    ("name", "right", "fine"),
    [("degrees", "1", "1.000000000000000001"), ("vertex_triangles", "0", "1e-400")],
)
def test_no_text_is_rounded_to_the_right_count(tmp_path, name, right, fine):
    for value in (right, fine):
        pl.DataFrame({name: [right, value]}).write_parquet(path := tmp_path / "text.parquet")
        market = f"%%MatrixMarket matrix coordinate real general\n2 1 2\n1 1 {right}\n2 1 {value}\n"
        for answer in (path, io.StringIO(market), io.StringIO(f"{right}\n{value}\n")):
            assert gk.check(gk.path(2), **{name: answer}).ok == (value == right)


def test_the_folder_that_is_read_is_the_one_that_was_meant(tmp_path):
    gk.write(C, tmp_path / "ours", parts=2)
    assert "NOT COMPARED" not in str(gk.check(C, edges=tmp_path / "ours"))
    (tmp_path / "ours" / "mine.tsv").write_text("0\t0\n")
    assert "mine.tsv was NOT COMPARED" in str(gk.check(C, edges=tmp_path / "ours"))
    with pytest.raises(GraphkronError, match="is empty"):
        gk.check(C, degrees="")


@pytest.mark.parametrize(("matrix", "form"), [(S.toarray(), None), (INCIDENCE, "incidence")])
def test_the_report_names_row_labels_that_stand_behind_an_index(matrix, form):
    for labels, is_doubtful in ((range(20), False), (ORDER, True)):
        frame = pd.read_csv(io.StringIO(pd.DataFrame(matrix, index=labels).to_csv()))
        for answer in (frame, io.StringIO(frame.to_csv())):
            report = gk.check(C, edges=answer, form=form)
            assert report and ("row labels was NOT COMPARED" in str(report)) == is_doubtful


def test_the_report_names_labels_that_were_read_by_position():
    mislabelled, orbits = pd.Series(D, index=ORDER), C.vertex_orbits(np.arange(20))
    backwards = range(14, -1, -1)
    for arguments in (
        {"degrees": [mislabelled]},
        {"degrees": [mislabelled.set_axis(ORDER.astype(float))]},
        {"degrees": [mislabelled.set_axis(ORDER.astype(str))]},
        {"degrees": (np.arange(20), mislabelled)},
        {"degrees": {"vertex": pd.Series(range(20)), "degree": mislabelled}},
        {"edges": [pd.Series(row, index=ORDER) for row in S.toarray()]},
        {"orbits": {p: pd.Series(orbits[p], index=backwards) for p in range(20)}},
        {"orbits": pd.DataFrame(orbits.T, columns=ORDER), "form": "columns"},
        {"orbits": pd.DataFrame(orbits.T, index=backwards), "form": "columns"},
        {"orbits": {f"orbit_{k}": pd.Series(orbits[:, k], index=ORDER) for k in range(15)}},
        {"orbits": tuple(pd.Series(x, index=ORDER) for x in orbits.T)},
        {"degrees": {"degree": mislabelled, "rank": mislabelled}, "form": "in-order"},
        {"orbits": pd.DataFrame(orbits, columns=[f"o{k}" for k in backwards])},
    ):
        report = gk.check(C, **arguments)
        assert report and "NOT COMPARED" in str(report)
    table = pd.DataFrame({"vertex": range(20), "degree": D}).iloc[ORDER]
    for answer in ((table.vertex, table.degree), (table.index, table.degree), [pd.Series(D)]):
        report = gk.check(C, degrees=answer)
        assert report and "NOT COMPARED" not in str(report)


def test_the_report_names_the_ids_that_igraph_numbered_anew():
    in_order = nx.from_scipy_sparse_array(S)
    shifted = nx.relabel_nodes(in_order, dict(enumerate(ORDER.tolist())))
    named = igraph.Graph(20, list(G.edges), vertex_attrs={"name": list(map(str, ORDER))})
    assert not gk.check(C, edges=shifted)
    for graph, is_doubtful in (
        (igraph.Graph.from_networkx(shifted), True),
        (named, True),
        (igraph.Graph.from_networkx(in_order), False),
    ):
        for answer in ({"edges": graph}, {"components": graph.connected_components()}):
            report = gk.check(C, **answer)
            assert report and ("NOT COMPARED" in str(report)) == is_doubtful


def test_a_masked_orbit_hides_no_other_of_its_vertex():
    orbits = np.ma.array(C.vertex_orbits(np.arange(20)), mask=False)
    orbits[2, 0] = -7
    orbits[2, 0] = orbits[5] = np.ma.masked
    report = gk.check(C, orbits=orbits, sample=True)
    assert report and report["orbits"].compared == 19
    assert gk.check(C, orbits=orbits)["orbits"].faults == {"missing": 2}
    orbits[2, 3] += 1
    report = gk.check(C, orbits=orbits, sample=True)
    assert report["orbits"].faults == {"wrong": 1}
    assert "orbit 3" in str(report) and "orbit 0" not in str(report)


@pytest.mark.parametrize("base", [0, 1])
def test_a_row_of_zeros_must_be_labelled_with_a_vertex_of_the_range(base):
    G = gk.Graph.from_edges([0, 1], [1, 2], 5)
    rows = np.array([[0, 1, 0, 0, 0], [0, 0, 0, 0, 0], [0, 0, 0, 0, 0]])

    def check(labels):
        matrix = pd.DataFrame(rows, np.array(labels) + base, np.arange(5) + base)
        return gk.check(G, edges=matrix, vertices=range(2, 5), form="matrix", base=base)

    assert check([2, 4, 3])
    for labels in ([2, 3, 99], [2, 3, 3], [2, 3, 0]):
        with pytest.raises(ValueError, match="the range's vertices"):
            check(labels)


@pytest.mark.parametrize("names", [("target", None), (None, "source")])
def test_one_named_level_of_an_index_tells_the_direction(names):
    D, sources, targets = gk.DiGraph.from_edges([0, 1], [1, 2]), [0, 1], [1, 2]
    assert gk.check(D, edges=pd.MultiIndex.from_arrays([targets, sources], names=names))
    assert not gk.check(D, edges=pd.MultiIndex.from_arrays([sources, targets], names=names))
    assert gk.check(D, edges=pd.MultiIndex.from_arrays([sources, targets], names=names[::-1]))


def test_the_report_names_vertices_that_were_taken_for_the_order_of_a_search():
    order, parents = breadth_first_order(S, 3)
    for first, is_doubtful in ((order, False), (np.arange(20), False), (ORDER, True)):
        report = gk.check(C, parents=(first, parents), source=3)
        assert report and ("NOT COMPARED" in str(report)) == is_doubtful
    assert not gk.check(C, parents=(ORDER, parents), source=3, form="columns")


def test_the_report_says_that_a_dense_sample_lists_no_zeros():
    matrix = S.toarray()
    matrix[3] = 0
    report = gk.check(C, edges=matrix, sample=True)
    assert report and "zeros of a dense matrix were NOT COMPARED" in str(report)
    assert not gk.check(C, edges=matrix)


def test_a_lazy_vector_is_in_the_order_of_the_ids():
    assert gk.check(C, pagerank=C.pagerank(), inputs=["gaps"])
    assert not gk.check(C, pagerank=C.pagerank(damping=0.5), inputs=["gaps"])
    assert not gk.check(C, degrees=C.degrees() * 2, inputs=["gaps"])


def test_a_value_column_that_a_single_column_lacks_is_named():
    table = pl.DataFrame({"count": D})
    assert "'mine' does not apply" in str(gk.check(C, degrees=table, value_column="mine"))
    assert "does not apply" not in str(gk.check(C, degrees=table, value_column="count"))


def test_a_matrix_of_a_file_with_gaps_reaches_its_last_id():
    gk.write(C, file := io.BytesIO(), inputs=["gaps"])
    ends = np.loadtxt(io.BytesIO(file.getvalue()), dtype=int).T
    A = gb.Matrix.from_coo(*ends, 1)
    assert gk.check(C, edges=A, degrees=A.reduce_rowwise().new(), inputs=["gaps"])
    A[0, 0] = 1  # 0 is no id
    assert not gk.check(C, degrees=A.reduce_rowwise().new(), inputs=["gaps"])
    longer = gb.Matrix.from_coo(*ends, 1, nrows=A.nrows + 1, ncols=A.ncols + 1)
    assert gk.check(C, edges=longer, inputs=["gaps"])["edges"].faults == {"wrong shape": 1}


@pytest.mark.parametrize(("pack", "suffix"), [(bz2.compress, "bz2"), (lzma.compress, "xz")])
@pytest.mark.parametrize("dtype", [None, "int64"])
def test_no_end_of_a_compressed_file_is_dropped_in_silence(tmp_path, pack, suffix, dtype):
    def packed(*rows):
        text = "".join(f"{p} {q}\n" for p, q in rows)
        return pack(np.array(rows, dtype).tobytes() if dtype else text.encode())

    def checked(content):
        (path := tmp_path / f"edges.{suffix}").write_bytes(content)
        return gk.check(gk.complete(3), edges=path, dtype=dtype)

    right, loop, padding = packed((0, 1)) + packed((0, 2), (1, 2)), packed((2, 2)), bytes(4)
    assert all(checked(right + tail) for tail in (b"", padding, b"\n"))
    assert checked(right + padding + loop)["edges"].faults == {"extra": 1}
    for damaged in (loop[:8] + bytes(8) + loop[16:], loop[:2], loop[:-1], b"2 2\n"):
        with pytest.raises(gk.GraphkronError, match="cut off or damaged"):
            checked(right + damaged)


def test_parquet_files_that_were_joined_end_to_end_are_refused(tmp_path):
    right = pd.DataFrame({"source": [0, 0, 1], "target": [1, 2, 2]})
    (path := tmp_path / "edges.parquet").write_bytes(right.to_parquet(write_page_index=True))
    assert gk.check(gk.complete(3), edges=path)
    for appended in (right + 5, right, right[:0]):
        path.write_bytes(right.to_parquet() + appended.to_parquet())
        with pytest.raises(gk.GraphkronError, match="joined end to end"):
            gk.check(gk.complete(3), edges=path)


def test_a_count_of_components_is_not_rounded():
    assert gk.check(C, components=(1.0, np.zeros(20)))
    with pytest.raises(GraphkronError, match="count of components"):
        gk.check(C, components=(1.5, np.zeros(20)))
