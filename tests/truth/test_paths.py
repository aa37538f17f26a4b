from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csgraph, csr_array

import graphkron as gk
from graphkron.errors import InputError, TooLargeError
from graphkron.truth.paths import distances
from graphkron.truth.structure import searches
from tests import plain
from tests.plain import factors, formed, histogram


@given(factors(), st.integers(0, 5))
def test_walks(matrices, h):
    C, twin = gk.kron(*matrices), formed(matrices)
    pairs = tuple(np.indices(twin.shape))
    assert np.array_equal(C.walks(h)[pairs], np.linalg.matrix_power(twin, h))
    lazy = np.linalg.matrix_power(twin + np.eye(len(twin), dtype=int), h)
    assert np.array_equal(C.lazy_walks(h)[pairs], lazy)
    assert (C.lazy_walks(h).sum(), C.lazy_walks(h).trace()) == (lazy.sum(), lazy.trace())


@pytest.mark.parametrize(("loops", "h"), [(False, 60), (True, 24)])
def test_long_walks_stay_exact_and_few(loops, h):
    A, B = gk.Graph(nx.karate_club_graph()), gk.path(2).with_self_loops()
    A = A.with_self_loops() if loops else A
    C, twin = gk.kron(A, B), formed([plain.dense(A.matrix), plain.dense(B.matrix)]).astype(object)
    power = np.linalg.matrix_power(twin, h)
    assert power[0, 67] > 2**64
    assert (C.walks(h)[0, 67], C.walks(h).sum()) == (power[0, 67], power.sum())
    assert C.walks(60).num_terms <= 61 and C.lazy_walks(60).num_terms <= 61


def test_walks_with_some_loops_have_a_limit():
    C = gk.power_law([2, 3], "leaf")
    twin = formed([plain.dense(A.matrix) for A in C.factors]) + np.eye(12, dtype=int)
    assert C.lazy_walks(12).sum() == np.linalg.matrix_power(twin, 12).sum()
    with pytest.raises(TooLargeError, match="h = 12"):
        C.walks(13)


@given(factors())
def test_components_and_sides(matrices):
    C, twin = gk.kron(*matrices), formed(matrices)
    every = np.arange(len(twin))
    count, label = csgraph.connected_components(csr_array(twin))
    assert (C.num_components(), C.is_connected()) == (count, count == 1)
    assert C.component_sizes() == histogram(np.bincount(label))
    assert C.component(every).tolist() == [every[label == c].min() for c in label]
    assert bool(C.summary().get("disconnected")) == (count > 1 and len(matrices) > 1)
    assert C.is_bipartite() == nx.is_bipartite(plain.graph_of(twin))
    if C.is_bipartite():
        p, q = np.nonzero(twin)
        assert set(C.side(every)) <= {0, 1} and (C.side(p) != C.side(q)).all()
    else:
        with pytest.raises(InputError, match="odd cycle"):
            C.side(0)


def test_dropping_loops_can_leave_a_product_bipartite():
    C = gk.kron(np.eye(3), gk.path(2).with_self_loops())
    assert C.side(range(6)).tolist() == [0, 1] * 3


@pytest.mark.parametrize(("deep", "cells"), [(100, 1 << 24), (3, 1 << 24), (4, 7)])
@given(factors())
def test_distances(deep, cells, matrices):
    C, twin = gk.kron(*matrices), formed(matrices)
    every = np.arange(len(twin))
    hops = np.nan_to_num(csgraph.shortest_path(csr_array(twin)), posinf=-1).astype(int)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(searches, "DEEP", deep)
        patch.setattr(searches, "CELLS", cells)
        patch.setattr(distances, "_CELLS", 64 * 20)
        assert np.array_equal(C.distance(every[:, None], every), hops)
        assert C.distance_histogram(every) == [histogram(row[row >= 0]) for row in hops]
        assert C.distance_histogram(0) == histogram(hops[0][hops[0] >= 0])
        assert np.array_equal(C.eccentricity(every), hops.max(1))
        assert C.diameter() == hops.max()
        closeness = nx.closeness_centrality(plain.graph_of(twin))
        assert C.closeness(every) == pytest.approx(list(closeness.values()))


@pytest.mark.parametrize("A", [nx.gnm_random_graph(150, 190, seed=1), nx.lollipop_graph(3, 140)])
def test_more_sources_than_a_word_and_deep_factors(A):
    C = gk.kron(A, gk.path(3))
    hops = csgraph.shortest_path(C.to_scipy(), unweighted=True)
    hops, every = np.nan_to_num(hops, posinf=-1), np.arange(C.num_vertices)
    assert np.array_equal(C.distance(every[:, None], every), hops)
    assert np.array_equal(C.eccentricity(every), hops.max(1))
    assert C.diameter() == hops.max()


@given(factors(), st.integers(0, 2**16))
def test_communities(matrices, seed):
    C, twin = gk.kron(*matrices), formed(matrices)
    random, G = np.random.default_rng(seed), plain.graph_of(twin)
    sets = [set(np.flatnonzero(random.random(len(A)) < 0.7).tolist()) for A in matrices]
    members = {p for p in G if all(i in S for i, S in zip(C.split(p), sets, strict=True))}
    S = C.community(*sets)
    assert set(np.flatnonzero(S.indicator.to_numpy())) == members
    assert S.internal_edges == G.subgraph(members).number_of_edges()
    assert S.external_edges == nx.cut_size(G, members)
    side = C.side(list(G)) if C.is_bipartite() else np.arange(len(G))
    ends_inside = [(p in members) + (q in members) for p, q in np.argwhere(side[:, None] < side)]
    assert S.internal_density == S.internal_edges / max(ends_inside.count(2), 1)
    assert S.external_density == S.external_edges / max(ends_inside.count(1), 1)
    if 0 < nx.volume(G, members) < twin.sum():
        assert S.conductance == nx.conductance(G, members)


def test_the_huge_graph_answers():
    C = plain.huge()
    assert C.is_connected() and not C.is_bipartite()
    assert C.component_sizes() == {C.num_vertices: 1} and C.component(C.num_vertices - 1) == 0
    p = C.sample_vertices(1)["vertex"][0]
    levels = C.distance_histogram(p)
    assert sum(levels.values()) == C.num_vertices and levels[1] == C.degrees()[p]
    assert C.distance(p, 0) <= C.eccentricity(p) == max(levels) <= C.diameter()
    assert C.diameter() == gk.power_law([3, 4, 5], "leaf").diameter()
    assert C.walks(2)[p, p] == levels[1] and 0 < C.closeness(p) < 1
    assert C.community(*[[0, 1]] * 15).internal_edges == 2**14
    split = plain.huge(None)
    assert split.num_components() == sum(split.component_sizes().values()) == 2**14
    assert all(a < b for a, b in pairwise(split.component_sizes()))
