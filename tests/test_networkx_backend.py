import subprocess
import sys
from collections.abc import Iterator

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import graphkron as gk
from graphkron.errors import TooLargeError
from tests import plain

CALLS = [
    *((f, ()) for f in (nx.transitivity, nx.is_connected, nx.number_connected_components)),
    *((f, ()) for f in (nx.is_bipartite, nx.diameter)),
    *(
        (f, (nodes,))
        for f in (nx.triangles, nx.clustering)
        for nodes in (None, 0, 2.0, -1, 999, [3, 0, 999], "a")
    ),
    *(
        (nx.shortest_path_length, ends)
        for ends in [(0, 0), (0, 2), (1,), (None, 1), (0, 999), (-1, 0), (999,)]
    ),
    *(
        (nx.shortest_path_length, (0, q, "w", method))
        for q in (2, 999)
        for method in ("dijkstra", "bellman-ford", "?")
    ),
    (nx.clustering, (0, "weight")),
    (nx.diameter, ({0: 7},)),
]


def outcome(function, G, args):
    try:
        result = function(G, *args)
    except (nx.NetworkXException, ValueError) as error:
        return type(error)
    return dict(result) if isinstance(result, Iterator) else result


def agree(C, G):
    for function, args in CALLS:
        assert outcome(function, C, args) == pytest.approx(outcome(function, G, args)), (
            function,
            args,
        )


@given(plain.factors())
def test_results_and_errors_are_those_of_networkx(matrices):
    agree(gk.kron(*matrices), plain.graph_of(plain.formed(matrices)))


def test_the_null_graph_and_all_pairs():
    agree(gk.Graph(np.zeros((0, 0))), nx.Graph())
    C = gk.kron(gk.path(3), gk.path(2))
    assert dict(nx.shortest_path_length(C)) == dict(nx.shortest_path_length(C.to_networkx()))


def test_any_size():
    C = plain.huge("center")
    last = C.num_vertices - 1
    assert nx.triangles(C, 0) == C.vertex_triangles()[0] > 2**64
    assert (nx.shortest_path_length(C, 1, last), nx.diameter(C), nx.is_connected(C)) == (2, 2, True)
    with pytest.raises(TooLargeError):
        nx.triangles(C)
    with pytest.raises(NotImplementedError):
        nx.pagerank(C)


def test_importing_networkx_loads_none_of_us():
    code = "import sys, networkx; sys.exit('graphkron' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
