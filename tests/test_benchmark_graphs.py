import hashlib

import numpy as np
import pytest
from click.testing import CliRunner

import graphkron as gk
from graphkron.cli import main
from graphkron.errors import GraphkronError, TooLargeError
from graphkron.graph import recipe
from graphkron.graph.fronts.structure import product_of

PINNED = {
    ("social", 10, 0): "992088c95f615d8f",
    ("social", 20, 0): "496939396d0e52af",
    ("social", 25, 3): "0aa7ef1d622a63ad",
    ("road", 10, 0): "cb1428ccd8b1b4bc",
    ("road", 20, 0): "f33133f93f7e8708",
    ("road", 25, 3): "b6c512ee3cf6d6bf",
    ("bipartite", 10, 0): "af490289be16a52d",
    ("bipartite", 20, 0): "d819a581217792c3",
    ("bipartite", 25, 3): "3b274949808dacbd",
}


@pytest.mark.parametrize("key", PINNED)
def test_a_name_and_a_seed_mean_the_same_graph_and_weights_for_ever(key):
    factors = product_of(gk.benchmark_graph(*key).with_weights(seed=0)).operands
    digest = hashlib.sha256("".join(map(recipe.fingerprint, factors)).encode())
    assert digest.hexdigest()[:16] == PINNED[key]


@pytest.mark.parametrize("scale", [10, 11, 13, 20, 21, 26])
@pytest.mark.parametrize("seed", range(4))
def test_what_each_promises(scale, seed):
    social, road, two_sided = graphs = [
        gk.benchmark_graph(x, scale, seed) for x in ("social", "road", "bipartite")
    ]
    assert all(C.num_vertices == 2**scale and C.is_connected() for C in graphs)
    assert social.degrees().mean() <= 32 and len(social.histogram("truss_numbers")) >= 3
    assert 3.8 < road.degrees().mean() < 5 and road.eccentricity(0) > 2 ** (scale / 2) / 2
    assert two_sided.is_bipartite() and two_sided.square_count() > 20 * two_sided.num_edges
    if scale >= 20:
        assert social.degrees().mean() >= 28 and social.degrees().max() > 2000
        assert social.sample_vertices(1000, truth="clustering")["clustering"].mean() > 0.1
    else:
        assert two_sided.side(np.arange(2**scale)).mean() == 7 / 8


def test_a_sample_has_every_kernel():
    header, *rows = CliRunner().invoke(main, "sample social:24").stdout.splitlines()
    table = dict(zip(header.split(), np.loadtxt(rows).T, strict=True))
    names = ["degrees", "clustering", "components", "distances", "parents", "pagerank"]
    names += ["label_propagation", "dependencies"]
    C = gk.benchmark_graph("social", 24)
    assert len(rows) == 10 and gk.check(C, **dict.fromkeys(names, table), source=0, sample=True)
    assert gk.check(C.with_weights(), weighted_distances=table, source=0, sample=True)


def test_what_costs_too_much_is_said_at_once():
    road = gk.benchmark_graph("road", 34).with_weights()
    for job in (
        lambda: road.weighted_distance(0, 1),
        lambda: road.dependencies(0),
        road.betweenness,
    ):
        with pytest.raises(TooLargeError):
            job()
    for arguments in (("web", 20), ("social", 9), ("social", 41), ("social", 20.0)):
        with pytest.raises(GraphkronError):
            gk.benchmark_graph(*arguments)
