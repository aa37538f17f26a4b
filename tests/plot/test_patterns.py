import numpy as np
import pytest

from graphkron.errors import InputError
from graphkron.plot.patterns import patterns
from tests.models.affiliation.cases import cliques

plt = pytest.importorskip("matplotlib.pyplot")

LABELS = [r"$\oops$", "$x^$", "a_b", "<b>", "100%"]


@pytest.fixture
def graph():
    yield cliques(1, 3, 4, 6, 9, labels=LABELS)
    plt.close("all")


def test_panels_show_the_fits_and_the_labels_as_text(graph):
    axes = patterns(graph, top=5)
    axes[0].figure.canvas.draw()
    for ax, law in zip(axes, graph.patterns().values(), strict=True):
        means, line = ax.lines
        np.testing.assert_allclose(means.get_ydata(), law.bucket_y)
        np.testing.assert_allclose(line.get_ydata(), law(line.get_xdata()))
    assert {text.get_text() for text in axes[0].texts} == {*LABELS, "too dense", "too sparse"}


def test_distributions_on_given_axes(graph):
    degrees, spectrum = patterns(graph, ["P4", "P5"], ax=plt.subplots(2)[1])
    assert degrees.lines[0].get_xydata().tolist() == [[2, 3], [3, 4], [5, 6], [8, 9]]
    np.testing.assert_allclose(spectrum.lines[0].get_ydata()[:4], [8, 5, 3, 2])
    ax = plt.subplots()[1]
    assert patterns(graph, "P3", ax=ax) is ax


def test_bad_arguments(graph):
    with pytest.raises(InputError, match="3 axes"):
        patterns(graph, ax=plt.subplots()[1])
    with pytest.raises(InputError, match="AffiliationGraph"):
        patterns(graph.graph)
