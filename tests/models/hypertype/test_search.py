import pickle

import numpy as np
import pytest

import graphkron as gk
from graphkron.errors import InputError
from graphkron.models.fitting import FitReport
from graphkron.models.hypertype import HyperType
from graphkron.models.measures import measure

MEASURES = ("vertices", "edges", "mean_clustering")


@pytest.mark.parametrize(
    ("file", "counts", "their_fits"),
    [
        (
            "oregon2_010331.txt",
            (10900, 31180, 0.3525),
            [(10365, 34511, 0.515), (10276, 31386, 0.329)],
        ),
        ("CA-CondMat.txt", (23133, 93439, 0.6334), [(23337, 94041, 0.625), (23029, 75974, 0.328)]),
    ],
)
def test_the_fit_beats_those_of_table_2(data, file, counts, their_fits):
    model = HyperType.fit(gk.read(data / file), evaluations=1)
    report = model.fit_report
    assert list(report.target.values()) == pytest.approx(counts, abs=1e-4)
    theirs = np.abs(np.divide(their_fits, counts) - 1).mean(axis=1).min()
    assert report.error < theirs
    assert FitReport(report.target, measure(model.sample(seed=0))).error < theirs


def test_the_clustering_printed_for_as_leaves_out_the_leaves(data):
    G = gk.read(data / "oregon2_010331.txt")
    inner = np.flatnonzero(G.degrees().to_numpy() >= 2)
    assert G.vertex_clustering(inner).mean() == pytest.approx(0.5009, abs=5e-5)


def test_a_graph_out_of_the_models_reach_gets_a_true_report():
    model = pickle.loads(pickle.dumps(HyperType.fit(gk.complete(30), evaluations=8)))
    assert model.fit_report.target == dict(zip(MEASURES, (30, 435, 1), strict=True))
    edges = np.mean([model.sample(seed).num_edges for seed in range(10)])
    assert model.fit_report.achieved["edges"] == pytest.approx(edges, rel=0.25)
    assert model.fit_report.errors["edges"] > 0.3


def test_what_cannot_be_fitted_is_refused():
    with pytest.raises(InputError, match="no edges"):
        HyperType.fit(gk.Graph(np.eye(3)))
    with pytest.raises(TypeError, match="expected a Graph"):
        HyperType.fit("graph.txt")
