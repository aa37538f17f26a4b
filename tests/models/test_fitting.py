import numpy as np
import pytest

from graphkron.errors import InputError
from graphkron.models.fitting import FitReport, fit_model


class Rectangle:
    """A model whose samples are their own, slightly noisy, measures."""

    def __init__(self, sides):
        self.x, self.y = sides
        if self.x < self.y:
            raise InputError("the longer side comes first")

    def sample(self, seed):
        noise = 1 + 0.002 * np.random.default_rng(seed).standard_normal()
        return {"area": self.x * self.y * noise, "perimeter": 2 * (self.x + self.y)}


def fit(target, bounds=((0, 10), (0, 10)), **options):
    return fit_model(Rectangle, target, bounds, measure=dict, **options)


def test_the_search_finds_the_parameters_and_avoids_those_refused():
    model = fit({"area": 14, "perimeter": 18})
    assert (model.x, model.y) == pytest.approx((7, 2), abs=0.1)
    assert 0 < model.fit_report.error < 0.01
    assert model.fit_report.achieved["perimeter"] == pytest.approx(2 * (model.x + model.y))
    assert fit({"area": 14, "perimeter": 18}).fit_report == model.fit_report


def test_a_start_is_tried():
    model = fit({"area": 14}, starts=[(7, 2)], evaluations=1)
    assert (model.x, model.y) == pytest.approx((7, 2))


def test_the_report():
    report = FitReport({"<a>": 10, "b": 0}, {"<a>": 8, "b": 0.1})
    assert report.errors == {"<a>": 0.2, "b": 0.1}
    assert report.error == pytest.approx(0.15)
    assert repr(report).split()[4:8] == ["<a>", "10", "8", "20.0%"]
    assert "&lt;a&gt;" in report._repr_html_()


def test_refusals():
    with pytest.raises(InputError, match="volume"):
        fit({"volume": 1})
    with pytest.raises(InputError, match="finite"):
        fit({"area": np.nan})
    with pytest.raises(InputError, match="longer side"):
        fit({"area": 1}, bounds=[(0, 1), (2, 3)])
