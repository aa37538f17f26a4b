import numpy as np
import pytest
import scipy.io
import scipy.sparse

from graphkron.errors import GraphkronWarning, InputError
from graphkron.io import read, read_matrix
from tests.io.samples import edges


def counts(G):
    """Vertices, edges, loops and triangles, by SciPy."""
    rows, columns, ones = G.matrix.to_coo()
    off = rows != columns
    A = scipy.sparse.csr_array((ones[off], (rows[off], columns[off])), shape=G.matrix.shape)
    return A.shape[0], A.nnz // 2, int((~off).sum()), int(((A @ A) * A).sum()) // 6


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("out.unicodelang", (254 + 614, 1255, 0, 0)),
        ("ia-email-univ.mtx", (1133, 5451, 0, 5343)),
        ("oregon2_010331.txt", (10900, 31180, 0, 82856)),
        ("CA-CondMat.txt", (23133, 93439, 58, 173361)),
        ("karate.mtx", (34, 78)),
        ("lp_afiro.mtx", (27 + 51, 102)),
        ("A_adj.tsv", (5, 6)),
        ("A_G500_S10_tc.edges", (1024, 2896)),
        ("B_G500_S10_tc.edges", (1024, 2896)),
        ("jazz.graph", (198, 2742)),
        ("test.mgraph", (766, 1314)),
        ("bio-CE-LC.edges", (1387, 1648)),
    ],
)
def test_published_counts(data, name, expected):
    G = read(data / name)
    assert counts(G)[: len(expected)] == expected
    assert G.name == name


@pytest.mark.parametrize("name", ["jazz.graph", "test.mgraph", "karate.mtx", "out.unicodelang"])
def test_content_alone_tells_the_format(data, name, tmp_path):
    (tmp_path / "x").write_bytes((data / name).read_bytes())
    assert read(tmp_path / "x").matrix.isequal(read(data / name).matrix)


@pytest.mark.parametrize(
    ("name", "n", "arcs"),
    [
        ("celegans277.net", 277, 2105),
        ("foodweb-baydry.konect", 128, 2137),
        ("west0067.mtx", 67, 294),
    ],
)
def test_directed_files_warn_once(data, name, n, arcs):
    A = read_matrix(data / name)
    assert (A.shape, A.nvals) == ((n, n), arcs)
    with pytest.warns(GraphkronWarning, match="undirected") as caught:
        G = read(data / name)
    assert [warning.filename for warning in caught] == [__file__]
    assert G.matrix.nvals == A.ewise_add(A.T).new().nvals


@pytest.mark.parametrize("name", ["karate.mtx", "west0067.mtx", "lp_afiro.mtx", "A_adj.mmio"])
def test_values_agree_with_scipy(data, name):
    expected = scipy.io.mmread(data / name).toarray()
    assert np.array_equal(read_matrix(data / name).to_dense(0), expected)


def test_three_forms_of_the_graph_challenge_graph(data):
    assert edges(read(data / "A_adj.tsv")) == edges(read(data / "A_adj.mmio"))
    assert edges(read(data / "A_adj.tsv")) == edges(read(data / "A_inc.tsv"))
    assert read_matrix(data / "A_inc.tsv").shape == (5, 6)
    assert read(data / "A_inc.tsv", bipartite=True).sides == (5, 6)


def test_llnl_values_are_the_edges_triangles(data):
    T = read_matrix(data / "A_G500_S10_tc.edges")
    assert T.reduce_scalar().value == 3 * counts(read(data / "A_G500_S10_tc.edges"))[3]


def test_matlab_variables(data):
    G = read(data / "youtube.mat", variable="A", symmetrize=True)
    assert (G.num_vertices, G.num_edges) == (77381, 391179)
    F = read(data / "youtube.mat", variable="F")
    assert (F.sides, F.num_edges) == ((77381, 30087), 260240)
    M = read_matrix(data / "yeastdata.mat", variable="imnn")
    assert (M.shape, set(M.to_coo()[2])) == ((690, 690), {1, 2, 3})
    with pytest.raises(InputError, match=r"variable=.*'A' \(77381 by 77381\), 'F'"):
        read(data / "youtube.mat")
