from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import graphkron as gk
from graphkron.models import measures_cliques
from graphkron.models.measures import measure, triangle_subgraph
from graphkron.models.measures_cliques import higher_order_clustering

adjacencies = (
    st.integers(1, 8)
    .flatmap(lambda n: arrays(bool, (n, n), fill=st.nothing()))
    .map(lambda A: (A | A.T).astype(int))
)


def simple(A):
    return nx.from_numpy_array(A - np.diag(A.diagonal()))


def measured_by_networkx(H):
    return {
        "vertices": len(H),
        "edges": H.number_of_edges(),
        "transitivity": nx.transitivity(H),
        "mean_clustering": nx.average_clustering(H),
        "largest_component": max(map(len, nx.connected_components(H))),
    }


@given(adjacencies)
def test_measures_and_triangle_edges_against_networkx(A):
    G, H = gk.Graph(A, labels=np.arange(len(A)) + 10), simple(A)
    assert measure(G) == pytest.approx(measured_by_networkx(H))
    H.remove_edges_from([edge for edge in H.edges if not set(nx.common_neighbors(H, *edge))])
    core = triangle_subgraph(G)
    assert np.array_equal(core.matrix.to_dense(0), nx.to_numpy_array(H))
    assert np.array_equal(core.labels, G.labels)


def test_a_product_is_measured_like_a_graph():
    A = nx.to_numpy_array(nx.lollipop_graph(4, 2), dtype=int) + np.diag([1, 0, 0, 0, 1, 0])
    C, H = gk.kron(A, A), simple(np.kron(A, A))
    assert measure(C) == pytest.approx(measured_by_networkx(H))
    assert higher_order_clustering(C, 2) == pytest.approx(nx.transitivity(H))
    in_triangles = sum(bool(set(nx.common_neighbors(H, *edge))) for edge in H.edges)
    assert triangle_subgraph(C).num_edges == in_triangles


@given(adjacencies, st.integers(2, 5), st.sampled_from([8, 1 << 21]))
def test_higher_order_clustering_against_a_list_of_wedges(A, order, batch):
    H = simple(A)

    def is_clique(vertices):
        return all(H.has_edge(*pair) for pair in combinations(vertices, 2))

    closed = [
        is_clique([*clique, far])
        for clique in filter(is_clique, combinations(H, order))
        for centre in clique
        for far in set(H[centre]) - set(clique)
    ]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(measures_cliques, "_BATCH", batch)
        found = higher_order_clustering(gk.Graph(A), order)
    assert found == pytest.approx(np.mean(closed) if closed else 0)


def test_the_email_rows_of_tables_1_and_2(data):
    email = gk.read(data / "ia-email-univ.mtx")
    core = triangle_subgraph(email)
    assert [round(x, 3) for x in measure(email).values()] == [1133, 5451, 0.166, 0.220, 1133]
    assert [round(x, 3) for x in measure(core).values()] == [1133, 4229, 0.232, 0.366, 837]
    assert [round(higher_order_clustering(core, n), 3) for n in (3, 4, 5)] == [0.137, 0.156, 0.223]
