import numpy as np
import pytest
from hypothesis import given

from graphkron.errors import InputError, RangeError, TooLargeError
from graphkron.models.hypertype import HyperType, RandomTyping
from tests.models.hypertype import plain


@given(plain.key_lists(), plain.factors, plain.factors)
def test_the_initiators_are_those_of_algorithm_1(keys, alpha, beta):
    T = HyperType(keys, 1, alpha=alpha, beta=beta).initiator
    M = RandomTyping(keys, 1, beta=beta).initiator
    np.testing.assert_allclose(T, plain.initiator(keys, 3, alpha, beta), atol=1e-15)
    np.testing.assert_allclose(M, plain.initiator(keys, 2, alpha, beta), atol=1e-15)


@given(plain.key_lists(), plain.factors, plain.factors)
def test_imbalance_leaves_each_keys_probability_unchanged(keys, alpha, beta):
    for model in HyperType(keys, 1, alpha=alpha, beta=beta), RandomTyping(keys, 1, beta=beta):
        T = model.initiator
        for axis in range(T.ndim):
            marginal = np.moveaxis(T, axis, 0).reshape(len(keys), -1).sum(axis=1)
            np.testing.assert_allclose(marginal, keys, atol=1e-15)


@pytest.mark.parametrize("model", [HyperType, RandomTyping])
@pytest.mark.parametrize(
    ("keys", "options", "error", "message"),
    [
        ([0.3, 0.3, 0.3], {}, InputError, "sum to 0.9"),
        ([0.5, 0.5, 0], {}, InputError, "no word would ever end"),
        ([0.5, 0.5, 1e-15], {}, TooLargeError, "space bar of probability 1e-15"),
        ([0.5, 0.5, 5e-324], {}, TooLargeError, "space bar"),
        ([-0.1, 0.6, 0.5], {}, InputError, "one is -0.1"),
        ([np.nan, 0.5], {}, InputError, "one is nan"),
        ([1.0], {}, InputError, "at least one key"),
        (["0.5", "0.5"], {}, TypeError, "list of probabilities"),
        ([[0.5], [0.2, 0.3]], {}, TypeError, "list of probabilities"),
        (3, {}, TypeError, "list of probabilities"),
        ([0.5, 0.5], {"beta": 1.01}, InputError, r"beta must lie in \[0, 1\]"),
        ([0.5, 0.5], {"beta": np.nan}, InputError, "beta must lie"),
        ([0.5, 0.5], {"beta": "1"}, TypeError, "beta must be a number"),
        ([0.5, 0.5], {"levels": 0}, InputError, "levels"),
        ([0.5, 0.5], {"levels": 10**15}, TooLargeError, "fewer levels"),
    ],
)
def test_bad_keyboards_are_refused_by_the_constructor(model, keys, options, error, message):
    with pytest.raises(error, match=message):
        model(keys, 10, **options)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"alpha": -0.1}, InputError, "alpha"),
        ({"triples": -1}, InputError, "triples"),
        ({"triples": 2.5}, TypeError, "triples"),
        ({"triples": 10**30}, RangeError, "at most"),
        ({"pairs": -1}, InputError, "pairs"),
        ({"pairs": 1, "pair_keys": [0.2, 0.2]}, InputError, "pair_keys must sum"),
    ],
)
def test_bad_mixtures_are_refused(options, error, message):
    with pytest.raises(error, match=message):
        HyperType([0.5, 0.5], **{"triples": 10, **options})


@pytest.mark.parametrize(
    "model",
    [
        HyperType([0.5, 0.499999, 1e-6], 10**8),
        RandomTyping([0.45, 0.45, 0.1], 10**15),
        RandomTyping([0.45, 0.45, 0.1], 10**15, levels=60),
        HyperType([1e-5] * 10**5, 10, levels=2),
    ],
)
def test_a_run_too_large_for_memory_is_refused_before_it_starts(model):
    with pytest.raises(TooLargeError, match="needs about"):
        model.sample()
