"""GML, GraphML, LGL and SciPy's `.npz`, and the formats that are refused by name."""

import numpy as np
import pytest
import scipy.sparse

from graphkron.errors import GraphkronWarning, TooLargeError
from graphkron.io import read
from graphkron.io.source import limits
from tests.io.samples import edges, edges_in, file, matrix_in, refusal, saved, undirected

GML = """Creator "someone"
graph
[
  node [ id 7 label "Zoë" ] node [ id 3 label "b [" ] node [ id 4 label "c" ]
  edge [ source 7 target 3 value 2 ] edge [ source 3 target 7 value 2 ]
]"""
GRAPHML = """<?xml version="1.0" encoding="{}"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="w" for="edge" attr.name="weight" attr.type="double"><default>1.5</default></key>
<graph edgedefault="directed"><node id="é"/><node id="b"/><edge source="é" target="b"/></graph>
</graphml>"""


def test_gml_as_public_files_have_it():
    G = read(file(GML))
    assert (G.labels.tolist(), G.num_edges) == (["Zoë", "b [", "c"], 1)
    assert matrix_in(GML) == [[0, 2, 0], [2, 0, 0], [0, 0, 0]]
    assert read(file(GML.replace('"c"', '"Zoë"'))).labels.tolist() == [7, 3, 4]
    assert "one set" in refusal(GML, bipartite=True)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "iso-8859-1"])
def test_graphml(encoding):
    content = GRAPHML.format(encoding).encode(encoding)
    assert matrix_in(content) == [[0, 1.5], [0, 0]]
    with pytest.warns(GraphkronWarning, match="directed"):
        assert edges_in(content) == undirected(["éb"])


def test_graphml_that_networkx_would_read_in_part():
    content = GRAPHML.format("utf-8")
    second = '<graph edgedefault="directed"><node id="c"/></graph></graphml>'
    assert "one flat graph" in refusal(content.replace("</graphml>", second))
    assert "one flat graph" in refusal(content.replace('<node id="b"/>', ""))
    assert "cut off" in refusal(content[:-5])


def test_markup_is_limited(monkeypatch):
    assert "nests deeper" in refusal("graph [ " + "a [ " * 2000, TooLargeError)
    assert "nests deeper" in refusal("<graphml>" + "<a>" * 2000, TooLargeError)
    assert "entities" in refusal('<!DOCTYPE x [<!ENTITY a "b">]><graphml >&a;</graphml>')
    monkeypatch.setattr(limits, "MAX_MARKUP", 50)
    assert "longer than the limit" in refusal(GML, TooLargeError)


def test_lgl():
    weighted = "# a\nb 2\nc\n# b\nc 0.5\n# d\n"
    G = read(file(weighted, "g.lgl"))
    assert (G.labels.tolist(), edges(G)) == ([*"abcd"], undirected(["ab", "ac", "bc"]))
    assert matrix_in(weighted, format="lgl")[2] == [1, 0.5, 0, 0]
    assert edges_in("# 0\n1\n2\n# 1\n2\n") == undirected([(0, 1), (0, 2), (1, 2)])
    assert "format='lgl' or format='edges'" in refusal("# 0\n1 1\n2 1\n# 1\n2 1\n")
    assert edges_in("# 2019\n1 2\n# 2020\n2 3\n") == undirected([(1, 2), (2, 3)])
    assert "line 1: expected '# vertex'" in refusal("a\n# b\n", format="lgl")


def test_npz_has_the_values_that_scipy_gives():
    A = scipy.sparse.coo_array(([1, 2, 0, 5, -5], ([0, 0, 1, 1, 1], [2, 2, 0, 1, 1])), shape=(2, 3))
    content = saved(scipy.sparse.save_npz, A)
    assert matrix_in(content) == A.toarray().tolist()
    assert (read(file(content)).sides, read(file(content)).num_edges) == ((2, 3), 1)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"indices": [0, 9]}, "damaged"),
        ({"indptr": [0, 50, 0], "indices": np.empty(0, int), "data": []}, "damaged"),
        ({"data": np.array([1, None])}, "Save numbers"),
        ({"format": "dok"}, "'dok' is no layout"),
        ({"shape": [2]}, "no matrix"),
        ({"indptr": [0.0, 1.0, 2.0]}, "lacks the array 'indptr'"),
    ],
)
def test_broken_npz(change, said):
    parts = {
        "format": "csr",
        "shape": [2, 2],
        "data": [1, 1],
        "indices": [1, 0],
        "indptr": [0, 1, 2],
    }
    assert read(file(saved(np.savez, **parts))).num_edges == 1
    assert said in refusal(saved(np.savez, **parts | change))


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("DL n=3\nformat = edgelist1\ndata:\n1 2\n", "UCINET"),
        ("dl\nnr = 2, nc = 2\ndata:\n1 0\n0 1\n", "UCINET"),
        ("AdjacencyGraph\n2\n1\n0\n1\n1\n", "Ligra"),
        ("nodedef>name VARCHAR\na\n", "GDF"),
        ("*node data\nID\na\n", "VNA"),
        ("33D32945 STP File\nE 1 2 3\n", "SteinLib"),
        ('<?xml version="1.0"?>\n<gexf>', "GEXF"),
        ("/* made by hand */\ngraph {\n a -- b\n}", "DOT"),
        ("1 Ada\n2 Bo\n#\n1 2\n", "Trivial Graph Format"),
        (">>graph6<<Bw\n", "graph6"),
        (b"ARROW1\0\0", "Feather"),
        (b"RDX3\nX\n", "R's own"),
    ],
)
def test_a_known_format_is_refused_by_name(content, said):
    assert said in refusal(content)
