"""Small affiliation graphs, and their statistics counted the plain way."""

import networkx as nx
import numpy as np
import scipy.sparse as sp
from hypothesis import strategies as st
from scipy.io import loadmat

from graphkron.models.affiliation.graph import AffiliationGraph


@st.composite
def pairs(draw, users=9, attributes=5, loops=True):
    """A symmetric 0/1 matrix A and a membership matrix F."""
    n, k = draw(st.integers(1, users)), draw(st.integers(1, attributes))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    A = np.triu(rng.random((n, n)) < draw(st.sampled_from([0.7, 0.3, 1, 0])), 1)
    looped = rng.random(n) < (draw(st.sampled_from([0.5, 1, 0])) if loops else 0)
    F = rng.random((n, k)) < draw(st.sampled_from([0.7, 0.3, 1]))
    return (A | A.T | np.diag(looped)).astype(int), F.astype(int)


def plain_statistics(A, F):
    rows = []
    for column in F.T:
        members = np.flatnonzero(column)
        block = A[np.ix_(members, members)] * (1 - np.eye(len(members), dtype=int))
        graph = nx.from_numpy_array(block)
        radius = np.abs(np.linalg.eigvalsh(block)).max(initial=0)
        triangles = sum(nx.triangles(graph).values()) // 3
        rows.append((len(graph), graph.number_of_edges(), triangles, radius))
    names = ("nodes", "edges", "triangles", "spectral_radius")
    return dict(zip(names, map(np.array, zip(*rows, strict=True)), strict=True))


def assert_same_table(found, expected):
    assert list(found) == list(expected)
    for name in ("nodes", "edges", "triangles"):
        assert found[name].tolist() == expected[name].tolist()
    np.testing.assert_allclose(found["spectral_radius"], expected["spectral_radius"], rtol=1e-9)


def side_by_side(*graphs):
    """(A, F) with an attribute for each NetworkX graph."""
    A = sp.block_diag([nx.to_scipy_sparse_array(graph) for graph in graphs], "csr")
    return A, sp.block_diag([np.ones((len(graph), 1)) for graph in graphs], "csr")


def cliques(*sizes, labels=None):
    return AffiliationGraph(*side_by_side(*map(nx.complete_graph, sizes)), attribute_labels=labels)


def youtube(data):
    matrices = loadmat(data / "youtube.mat", variable_names=["A", "F"])
    return sp.csr_array(matrices["A"] + matrices["A"].T > 0), sp.csc_array(matrices["F"])
