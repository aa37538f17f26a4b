import numpy as np
import pytest

import graphkron as gk
from graphkron.errors import InputError
from graphkron.models import HyperType, RandomTyping, measure
from graphkron.models.sampler import substream

plt = pytest.importorskip("matplotlib.pyplot")

KEYS = [0.45, 0.15, 0.4]
MODEL = HyperType(KEYS, 300, pairs=50, pair_keys=[0.5, 0.5])


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def test_growth_draws_the_table():
    table = MODEL.growth(2, points=6)
    edges, weight, components = gk.plot.growth(MODEL, seed=2, points=6)
    for ax, x, y in ((edges, "vertices", "edges"), (weight, "edges", "weight")):
        points = np.column_stack([table[x], table[y]])[table["edges"] > 0]
        assert np.array_equal(ax.lines[0].get_xydata(), points)
        fitted = np.polyfit(*np.log(points.T), 1)
        assert np.polyfit(*np.log(ax.lines[1].get_xydata().T), 1) == pytest.approx(fitted)
        assert ax.lines[1].get_label() == f"slope {fitted[0]:.2f}"
    for line, rank in zip(components.lines, ("largest", "second", "third"), strict=True):
        pairs = zip(table["words"], table[f"{rank}_component"], strict=True)
        assert line.get_xydata().tolist() == [[x, y] for x, y in pairs if y]


def test_strength_against_degree():
    G, ax = MODEL.sample(), plt.subplots()[1]
    W = G.weights.to_dense(0)
    assert gk.plot.degree_strength(G, ax=ax) is ax
    wanted = set(zip((W > 0).sum(axis=1), W.sum(axis=1), strict=True)) - {(0, 0)}
    assert set(map(tuple, ax.lines[0].get_xydata())) == wanted


def test_one_point_has_no_line():
    assert len(gk.plot.degree_strength(gk.models.TypedGraph(gk.cycle(5))).lines) == 1


@pytest.mark.parametrize(
    ("model", "parameter", "value", "varied"),
    [
        (MODEL, "alpha", 0.2, HyperType(KEYS, 300, alpha=0.2, pairs=50, pair_keys=[0.5, 0.5])),
        (MODEL, "triples", 70, HyperType(KEYS, 70, pairs=50, pair_keys=[0.5, 0.5])),
        (MODEL, "space", 0.2, HyperType([0.6, 0.2, 0.2], 300, pairs=50, pair_keys=[0.8, 0.2])),
        (RandomTyping(KEYS, 400), "letters", 3, RandomTyping([0.2, 0.2, 0.2, 0.4], 400)),
    ],
)
def test_clustering_is_that_of_the_varied_model(model, parameter, value, varied):
    lines = gk.plot.clustering(model, parameter, [value], samples=2, seed=1).lines
    found = [measure(varied.sample(substream(1, n))) for n in range(2)]
    for line, name in zip(lines, ("mean_clustering", "transitivity"), strict=True):
        assert line.get_xydata()[0] == pytest.approx([value, np.mean([x[name] for x in found])])


@pytest.mark.parametrize(
    ("job", "message"),
    [
        (lambda: gk.plot.growth(MODEL.sample()), "expected a HyperType"),
        (lambda: gk.plot.growth(MODEL, ax=plt.subplots()[1]), "3 axes"),
        (lambda: gk.plot.growth(HyperType(KEYS, 0)), "no edge"),
        (lambda: gk.plot.degree_strength(gk.cycle(5)), "a sample of"),
        (lambda: gk.plot.degree_strength(HyperType(KEYS, 9, beta=0).sample()), "no edges"),
        (lambda: gk.plot.clustering(RandomTyping(KEYS, 9), "alpha", [1]), "one of 'beta'"),
        (lambda: gk.plot.clustering(MODEL, "beta", 0.5), "at least one value"),
        (lambda: gk.plot.clustering(MODEL, "beta", [0.5, 2]), "beta must lie"),
        (lambda: gk.plot.clustering(MODEL, "space", [0]), "no word would ever end"),
    ],
)
def test_refusals(job, message):
    with pytest.raises(InputError, match=message):
        job()
