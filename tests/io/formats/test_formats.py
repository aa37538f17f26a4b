import networkx as nx
import numpy as np
import pandas as pd
import pyarrow
import pyarrow.parquet
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

from graphkron.errors import GraphkronWarning, InputError
from graphkron.io import read, read_matrix
from tests.io.samples import edges, edges_in, file, matrix_in, refusal, saved, undirected

BANNER = "%%MatrixMarket matrix coordinate pattern general\n"
PATH = undirected([(1, 2), (2, 3)])


def parquet(**columns):
    return saved(lambda out: pyarrow.parquet.write_table(pyarrow.table(columns), out))


@given(
    st.sampled_from(["general", "symmetric", "skew-symmetric", "hermitian"]),
    st.sampled_from([1, 0.1, 1 + 2j]),
    st.booleans(),
    st.integers(0, 1000),
)
def test_market_as_scipy_writes_it(symmetry, unit, dense, seed):
    A = np.random.default_rng(seed).integers(-2, 3, (4, 4)) * unit
    forms = {"symmetric": A + A.T, "skew-symmetric": A - A.T, "hermitian": A + A.T.conj()}
    A = forms.get(symmetry, A[:3])
    content = saved(scipy.io.mmwrite, A if dense else scipy.sparse.coo_array(A), symmetry=symmetry)
    M = read_matrix(file(content))
    assert np.array_equal(M.to_dense(0), A)
    assert M.dtype.np_type == A.dtype


@pytest.mark.parametrize(
    "content",
    [
        "%MatrixMarket matrix coordinate pattern symmetric \n4 4 2\n2 1\n3 2\n",
        "%%matrixmarket MATRIX Coordinate Real Symmetric\n%\n\n4 4 2\n1 2\n3 2\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n% 4 4 2\n2 1\n3 2\n",
        "%%MatrixMarket matrix coordinate pattern symmetric,,\n4,4,2\n2,1,\n3,2,\n",
        "A title\n" + BANNER + "4 4 4\n2 1 5\n1 2 6\n3 2 0\n2 3 0\n",
        "% no banner\n4 4 2\n2 1 1\n3 2 1\n",
    ],
)
def test_market_deviations(content):
    G = read(file(content, "g.mtx"))
    assert (G.num_vertices, edges(G)) == (4, PATH)


def test_a_square_matrix_can_be_two_sided():
    assert read(file(BANNER + "2 2 1\n1 2\n"), bipartite=True).sides == (2, 2)
    symmetric = BANNER.replace("general", "symmetric") + "2 2 1\n2 1\n"
    assert read(file(symmetric), bipartite=True).num_edges == 2


def test_a_matrix_may_be_empty_or_vast():
    assert read(file(BANNER + "3 3 0\n")).labels.tolist() == [1, 2, 3]
    assert read_matrix(file(BANNER + f"{2**60} 5 1\n{2**60} 1\n"))[2**60 - 1, 0].new() == 1


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (BANNER, "no size line"),
        (BANNER + "1 2\n2 3\n", "line 2: expected the numbers"),
        (BANNER + "3 3 1\n1 2\n2 3\n", "line 4: it goes on past"),
        (BANNER + "3 3 2\n1 2\n2", "line 4: the last line is short"),
        (BANNER + "3 3 1\n0 2\n", "line 3: expected a vertex from 1 to 3 and found '0'"),
        (BANNER.replace("general", "symmetric") + "2 3 0\n", "cannot be 2 by 3"),
        (BANNER.replace("general", "symetric") + "2 2 0\n", "line 1: 'symetric'"),
        ("4 3\n2 3\n1\n1 4\n", "cut off"),
        ("4 4\n2 4\n1 3\n2 4\n1 3\n", "format='metis'"),
        ("*Vertices 2\n1 a\n", "cut off"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3: expected a vertex from 1 to 2"),
        ("*Vertices 2\n*Edges\n1", "line 3: expected a vertex"),
        ("*Vertices 3 1\n*Edges\n2 3\n", "line 3: '3' is joined to a vertex of its own mode"),
        ("*Vertices 2\n*Matrix\n0 1\n", "line 2: the matrix has 1 rows"),
        ("*Vertices 2\n*Edges\n1 2\n*Vertices 2\n", "line 4: a second network"),
        ("*Vertices 2\n*Links\n1 2\n", "line 2: '*Links'"),
    ],
)
def test_broken_files(content, said):
    assert said in refusal(content)


@pytest.mark.parametrize(
    "content",
    [
        "4 2\n2\n1 3\n2\n\n",
        "% trailing blank lines are trimmed\n4 2\n2\n% between\n1 3\n2",
        "4 2 1\n2 7\n1 7 3 8\n2 8\n\n",
        "4 2 111 2\n1 5 5 2 7\n\n1 5 5 1 7 3 8\n\n1 5 5 2 8\n\n1 5 5\n",
        "4,2\n2,\n1,3\n2,\n,\n",
    ],
)
def test_metis(content):
    G = read(file(content))
    assert (G.num_vertices, edges(G)) == (4, PATH)


def test_metis_details():
    assert matrix_in("2 1 011\n9 2 7\n9 1 7\n", format="metis") == [[0, 7], [7, 0]]
    assert read(file("4 6\n2 3 4\n1 3 4\n1 2 4\n1 2 3\n")).num_edges == 6
    assert edges(read(file("1 2\n2 3\n", "edges.graph"))) == PATH
    assert "line 2: vertex 1 lists 2" in refusal("3 1\n2\n3\n\n", format="metis")
    assert "line 4: it goes on" in refusal("2 1\n2\n1\n1\n", format="metis")


@pytest.mark.parametrize(
    "content",
    [
        '*Network x\n*vertices 3\n*Arcs\n*Edges :1 "likes"\n1 2 2.5 c Blue\n2 3 c Red\n',
        "*Vertices 3\n*Edgeslist\n2 1 3\n1\n*Partition p\n*Vertices 3\n1\n1\n2\n",
        "*Vertices 3\n*Matrix\n0 1 0\n1 0 2\n0 2 0\n",
    ],
)
def test_pajek(content):
    assert edges_in(content) == PATH


def test_pajek_details():
    G = read(file('*Vertices 4 1\n1 "a b" 0.1 0.2\n3 NA\n4 NA\n*Edges\n1 2\n3 1\n'))
    assert (G.sides, G.labels.tolist(), G.num_edges) == ((1, 3), ["a b", "2", "NA", "NA"], 2)
    assert matrix_in("*Vertices 2\n*Arcs\n1 1 3\n*Edges\n1 2\n") == [[3, 1], [1, 0]]
    with pytest.warns(GraphkronWarning, match="directed"):
        assert edges_in("*Vertices 3\n*Arcslist\n2 1 3\n") == PATH


def test_files_that_networkx_writes():
    H = nx.les_miserables_graph()
    for write in (nx.write_pajek, nx.write_edgelist, nx.write_weighted_edgelist, nx.write_adjlist):
        assert edges_in(saved(lambda out, write=write: write(H, out))) == undirected(H.edges)


def test_matlab():
    A = np.array([[0, 2, 0], [2, 0, 1], [0, 1, 0]], np.uint8)
    sparse = scipy.sparse.csc_array(A.astype(float))
    one = saved(scipy.io.savemat, {"A": sparse, "n": 3, "note": "x"}, do_compression=True)
    assert matrix_in(one) == A.tolist()
    assert edges_in(saved(scipy.io.savemat, {"Problem": {"name": "x", "A": sparse}})) == PATH
    assert edges(read(file(saved(scipy.io.savemat, {"A": A * 1.0}, format="4"), "g.mat"))) == PATH
    two = saved(scipy.io.savemat, {"A": A, "B": A[:2], "s": {"x": A}})
    assert read(file(two), variable="B").sides == (2, 3)
    assert edges_in(two, variable="s.x") == PATH
    assert "'s.x'" in refusal(two, variable="s")
    assert "'A' (3 by 3)" in refusal(two, variable="C")
    assert "cut off" in refusal(two[:-5], variable="A")
    plain = saved(scipy.io.savemat, {"A": sparse})
    assert "byte 176 names no data type" in refusal(plain[:176] + b"M" + plain[177:])
    assert "-v7" in refusal(b"MATLAB 7.3 MAT-file" + bytes(200))


@pytest.mark.parametrize("dtype", ["<i8", ">i4", "u8", "f8"])
@pytest.mark.parametrize("order", "CF")
def test_npy(dtype, order):
    content = saved(np.save, np.array([[1, 2, 7], [2, 3, 8]], dtype, order=order))
    assert edges_in(content) == PATH
    assert matrix_in(content) == [[0, 7, 0], [0, 0, 8], [0, 0, 0]]
    assert "cut off" in refusal(content[:-1])


def test_npy_that_is_no_edge_list():
    assert "Save numbers" in refusal(saved(np.save, np.array([[1, "a"]], object)))
    assert "full matrix" in refusal(saved(np.save, np.arange(1, 26).reshape(5, 5)))
    assert "'2.5'" in refusal(saved(np.save, np.array([[1, 2.5]])))


def test_parquet():
    content = parquet(weight=[0.5, 2], target=[2, 3], source=[1, 2])
    assert matrix_in(content) == [[0, 0.5, 0], [0, 0, 2], [0, 0, 0]]
    assert "cut off" in refusal(content[:-9])
    assert read(file(parquet(a=["x", "NA"], b=["NA", "y"]))).labels.tolist() == ["x", "NA", "y"]
    assert "missing" in refusal(parquet(a=[1, 2], b=[2, None]))
    assert "bipartite=True" in refusal(parquet(user=[1, 2], item=[2, 3]))


def test_pajek_relations():
    content = '*Vertices 3\n*Edges :1 "kin"\n1 2\n*Edges :2 "trade ties"\n2 3\n'
    with pytest.warns(GraphkronWarning, match="variable=.*'kin', 'trade ties'"):
        assert edges_in(content) == PATH
    assert edges_in(content, variable="kin") == undirected([(1, 2)])
    assert edges_in(content, variable="2") == undirected([(2, 3)])
    assert "no relation 'war'" in refusal(content, variable="war")


def test_pajek_matrix_over_both_modes():
    G = read(file("*Vertices 3 2\n*Matrix\n0 0 1\n0 0 1\n1 1 0\n"))
    assert (G.sides, G.num_edges) == ((2, 1), 2)
    assert "line 3: '1' is joined to a vertex of its own" in refusal(
        "*Vertices 3 2\n*Matrix\n0 1 1\n0 0 1\n1 1 0\n"
    )


@pytest.mark.parametrize("content", ["3 2\n2 3\n\n\n", "3 2\n2\n3\n\n", "4 4\n2 3\n3 4\n\n\n"])
def test_metis_with_each_edge_once(content):
    with pytest.raises(InputError, match="at one end only"):
        read(file(content, "g.graph"))


def test_an_index_is_no_end_of_an_edge_unless_it_is_named():
    frame = pd.DataFrame({"a": [1, 2], "b": [2, 3], "weight": [5, 6]})
    for form in (
        frame,
        frame[::-1],
        frame.set_index(pd.Index([7, 4])),
        frame.set_index(["a", "b"]),
    ):
        assert matrix_in(saved(form.to_parquet)) == [[0, 5, 0], [0, 0, 6], [0, 0, 0]]
