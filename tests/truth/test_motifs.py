from collections import Counter
from functools import cache
from itertools import combinations, permutations
from math import comb

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import graphkron as gk
from graphkron.errors import GraphkronError
from graphkron.truth.motifs import graphlets, homomorphisms
from tests import plain
from tests.plain import formed, products


@cache
def form(size, edges, rooted=False):
    """The same for isomorphic graphs, by trying every numbering."""
    orders = (x for x in permutations(range(size)) if not rooted or x[0] == 0)
    return min(sorted(sorted((x[u], x[v])) for u, v in edges) for x in orders).__repr__()


def subgraphs(C, size):
    """The edges that each set of vertices induces, with each of its vertices first in turn."""
    for vertices in combinations(range(len(C)), size):
        for r in range(size):
            order = vertices[r:] + vertices[:r]
            yield (
                order[0],
                tuple(e for e in combinations(range(size), 2) if C[order[e[0]], order[e[1]]]),
            )


@pytest.fixture(params=["by trial", "by search"])
def way(request, monkeypatch):
    if request.param == "by search":
        monkeypatch.setattr(homomorphisms, "TINY", 0)
        monkeypatch.setattr(homomorphisms, "BLOCK", 300)


@settings(max_examples=settings().max_examples // 3)
@given(products())
def test_against_a_plain_census(way, matrices):
    C, twin = gk.kron(*matrices), formed(matrices)
    assume(len(twin) <= 18 and twin.any())
    at, total = Counter(), Counter()
    for size in range(2, 6):
        for p, edges in subgraphs(twin, size):
            at[p, size, form(size, edges, True)] += 1
            total[size, form(size, edges)] += 1
    for size in (3, 4, 5):
        census = C.motif_census(size)
        assert len(census) == {3: 2, 4: 6, 5: 21}[size]
        for name, count in census.items():
            assert count * size == total[size, form(size, graphlets.named()[name].edges)]
    rooted = [(H.size, form(H.size, H.edges, True)) for H in graphlets.orbits(5)]
    expected = np.array([[at[p, *H] for H in rooted] for p in range(len(twin))])
    assert np.array_equal(C.vertex_orbits(range(len(twin)), 5), expected)
    assert np.array_equal(C.vertex_orbits(0), expected[0, :15])


LARGER = [nx.cycle_graph(6), nx.complete_bipartite_graph(3, 3), nx.complete_bipartite_graph(2, 4)]
LARGER += [nx.barbell_graph(3, 0), nx.ladder_graph(3), nx.path_graph(1), nx.house_graph()]


@settings(max_examples=settings().max_examples // 2)
@given(products(), st.sampled_from(LARGER))
def test_other_patterns(way, matrices, H):
    assume(len(twin := formed(matrices)) <= 12)
    C, (G, I) = (
        gk.kron(*matrices),
        (igraph.Graph.from_networkx(x) for x in (plain.graph_of(twin), H)),
    )
    for induced in (False, True):
        maps = len(G.get_subisomorphisms_lad(I, induced=induced))
        assert C.motif_count(H, induced) * I.count_automorphisms() == maps


def test_orca(data):
    expected = np.loadtxt(data / "karate.orca5", int)
    assert np.array_equal(gk.read(data / "karate.mtx").vertex_orbits(range(34), 5), expected)


def test_the_table():
    patterns = [gk.complete(4), "5-clique", gk.cycle(5), gk.biclique(2, 3), gk.biclique(3, 3)]
    assert list(map(gk.power_law([3, 4, 5, 9], "center").motif_count, patterns)) == [
        4263, 540, 31_479_513, 105_140_922, 215_599_417,
    ]  # fmt: skip
    assert list(map(gk.power_law(plain.TRILLION, "center").motif_count, patterns)) == [
        15_187_941_024_182,
        14_691_561_196_654,
        2_013_325_619_087_273_221_427_925,
        113_839_796_064_247_569_652_696_859_814,
        4_735_190_141_649_501_337_297_818_708_022,
    ]


def test_past_64_bits():
    C = plain.huge("center")
    for p in (0, C.num_vertices - 1):
        orbits = C.vertex_orbits(p)
        assert (orbits[0], orbits[3]) == (C.degrees()[p], C.vertex_triangles()[p])
        assert orbits[[8, 12, 13]].sum() + 3 * orbits[14] == C.vertex_squares()[p]


def test_a_hub_with_no_twins_is_not_squared():
    n = 60_000
    census = gk.Graph(nx.wheel_graph(n + 1)).motif_census(5)
    assert (census["gem"], census["5-path"], census["2,3-biclique"], census["5-cycle"]) == (
        n,
        n,
        0,
        0,
    )
    assert census["cross"] == n * comb(n - 4, 4) // (n - 4)


def test_real_factors(data):
    C = gk.kron(gk.read(data / "karate.mtx"), gk.star(2, "leaf"))
    I = igraph.Graph.from_networkx(C.to_networkx())
    for size in (4, 5):
        theirs = I.motifs_randesu(size)
        for name, count in C.motif_census(size).items():
            assert theirs[igraph.Graph(list(graphlets.named()[name].edges)).isoclass()] == count


@pytest.mark.parametrize("pattern", ["nonsense", np.zeros((2, 2)), np.ones((2, 2)), gk.path(10), 3])
def test_bad_patterns(pattern):
    with pytest.raises(GraphkronError):
        gk.path(4).motif_count(pattern)


@given(products(), st.integers(1, 4))
def test_each_triangle_once(matrices, parts):
    C, twin = gk.kron(*matrices), formed(matrices)
    found = [
        plain.streamed(C.enumerate_triangles(i, parts, chunk_size=50), 3) for i in range(parts)
    ]
    upper = np.triu(twin)
    expected = np.argwhere(upper[:, :, None] & upper[None] & upper[:, None]).tolist()
    assert sorted(list(row) for rows in found for row in rows) == expected
    assert max(map(len, found)) - min(map(len, found)) <= 1


def test_triangles_of_the_huge_graph():
    C = plain.huge()
    p, q, r = map(np.concatenate, zip(*C.enumerate_triangles(99_999, 10**5), strict=True))
    assert abs(len(set(zip(p, q, r, strict=True))) - 178_940_587 / 10**5) < 1
    assert (
        (p < q).all()
        and (q < r).all()
        and all(C.has_edge(*e).all() for e in combinations((p, q, r), 2))
    )
