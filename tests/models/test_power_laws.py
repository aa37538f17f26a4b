import random

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.special import zeta

import graphkron as gk
from graphkron.errors import InputError, TooLargeError
from graphkron.models import HyperType, power_law_tail

pytest.importorskip("igraph")


def test_the_degrees_exponent_is_the_likeliest_and_that_of_section_4_1():
    G = HyperType([0.2, 0.3, 0.2, 0.3], 10_000).sample()
    found, degrees = power_law_tail(G), G.degrees().to_numpy()
    tail = degrees[degrees >= found.minimum]

    def surprise(a):
        return a * np.log(tail).mean() + np.log(zeta(a, found.minimum))

    assert found.exponent == pytest.approx(minimize_scalar(surprise, bounds=(1.1, 5)).x, abs=1e-3)
    assert found.exponent == pytest.approx(2, abs=0.1)
    assert found.p_value > 0.1


def test_what_is_no_power_law_is_rejected():
    values = np.random.default_rng(0).integers(1, 30, 3000)
    assert power_law_tail(values, resamples=30).p_value < 0.1


def test_the_seed_decides_and_pythons_generator_is_left_alone():
    values, state = np.random.default_rng(1).zipf(2.2, 300), random.getstate()
    first, again, *others = (power_law_tail(values, seed=seed) for seed in (0, 0, 1, 2))
    assert first == again == power_law_tail([0, 0, *values])
    assert {other.p_value for other in others} != {first.p_value}
    assert random.getstate() == state


@pytest.mark.parametrize(
    ("values", "error", "message"),
    [
        (gk.cycle(9), InputError, "two different"),
        ([], InputError, "two different"),
        ([1, -2], InputError, "negative"),
        ([1.5, 2], InputError, "integers"),
        ([[1], [2, 3]], InputError, "flat"),
        (gk.power_law([99] * 8), TooLargeError, "10,000,000,000,000,000 values"),
    ],
)
def test_refusals(values, error, message):
    with pytest.raises(error, match=message):
        power_law_tail(values)
