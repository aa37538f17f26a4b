import math
from decimal import Decimal, localcontext
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from graphkron.errors import InputError
from graphkron.models.hypertype import HyperType, RandomTyping
from graphkron.models.hypertype.laws import estimated_sizes, expected_distinct
from tests.models.hypertype import plain


def independent(keys, triples, **options):
    return HyperType(keys, triples, alpha=1, beta=1, **options)


def lemma_2_as_printed(k, p, W):
    alpha, q, n = -math.log(k, p), 1 - k * p, math.log(W, p)
    c = q**alpha
    return W**alpha * (1 + (c - c**2 * math.log(q, p)) * n - n * (n**2 + 2 * n - 1) / 2 * c**2)


@given(
    st.lists(st.sampled_from([0, 0.01, 0.02, 0.03]), min_size=1, max_size=3),
    st.sampled_from([0, 1, 2, 7, 100, 10**4, 10**6]),
    st.integers(1, 3),
)
def test_the_expectation_is_the_sum_over_all_strings(p, n, r):
    q = 1 - sum(p)
    total, strings = 0.0, np.ones(1)
    for length in range(13):
        with np.errstate(divide="ignore"):
            seen = -np.expm1(n * np.log1p(-(q**r) * strings)) if n else 0
        total += math.comb(length + r - 1, r - 1) * np.sum(seen)
        strings = np.outer(strings, p).ravel()
    assert expected_distinct(np.array(p), q, n, r) == pytest.approx(total, rel=1e-8)


@pytest.mark.parametrize(("k", "p"), [(1, "0.5"), (1, "0.9"), (2, "0.25"), (3, "0.3")])
def test_equal_keys_against_the_sum_by_length_in_high_precision(k, p):
    with localcontext(prec=400):
        p = Decimal(p)
        q = 1 - k * p
        for n, r in product([16, 1024, 10**12], [1, 3]):
            total = sum(
                math.comb(l + r - 1, r - 1) * k**l * (1 - (1 - q**r * p**l) ** n)
                for l in range(560)
            )
            ours = expected_distinct(np.full(k, float(p)), float(q), n, r)
            assert ours == pytest.approx(float(total), rel=1e-11)


def test_expectations_against_simulation():
    keys = [0.1, 0.25, 0.35, 0.3]
    triples, pairs = independent(keys, 3000), RandomTyping(keys, 3000, beta=1)
    mixture = independent(keys, 1000, pairs=2000)

    def distinct(model, seed):
        return len(np.unique(plain.numbered(model, seed), axis=0))

    def vertices(model, seed):
        return model.sample(seed).num_vertices

    for model, count, expected in [
        (triples, vertices, triples.expected_vertices()),
        (pairs, vertices, pairs.expected_vertices()),
        (mixture, vertices, mixture.expected_vertices()),
        (triples, distinct, triples.expected_distinct_triples()),
        (pairs, distinct, pairs.expected_distinct_pairs()),
    ]:
        counts = [count(model, seed) for seed in range(25)]
        assert abs(np.mean(counts) - expected) < 4 * np.std(counts) / 5


@pytest.mark.parametrize("keys", [[0.25, 0.25, 0.5], [0.2, 0.2, 0.2, 0.4], [0.1, 0.1, 0.4, 0.4]])
def test_lemma_1_gives_the_slope_of_the_vertices(keys):
    model = HyperType(keys, 200_000)
    table = model.growth(points=20)
    slope = np.polyfit(np.log(table["words"][10:]), np.log(table["vertices"][10:]), 1)[0]
    assert slope == pytest.approx(model.growth_exponent(), abs=0.03)
    if keys[0] == keys[-2]:
        assert model.growth_exponent() == pytest.approx(-math.log(len(keys) - 1, keys[0]))


def test_lemma_1_has_no_constant_of_proportion():
    """With equal keys the ratio oscillates for ever, and with one letter it has no bound."""
    model = independent([0.02] * 26 + [0.48], 1)
    ratios = [
        expected_distinct(np.full(26, 0.02), 0.48, W) / W ** model.growth_exponent()
        for W in np.geomspace(1e12, 50e12, 40).astype(int).tolist()
    ]
    assert max(ratios) / min(ratios) == pytest.approx(1.06, abs=0.005)
    few, many = (independent([0.5, 0.5], n) for n in (2**10, 2**30))
    assert many.growth_exponent() == 0
    assert many.expected_vertices() - few.expected_vertices() == pytest.approx(20, abs=0.01)


def test_lemma_2_has_the_right_power_and_one_logarithm_too_many():
    keys = [0.25, 0.25, 0.5]
    model = independent(keys, 100_000)
    simulated = len(np.unique(plain.numbered(model, 0) @ [2**40, 2**20, 1]))
    assert simulated == pytest.approx(model.expected_distinct_triples(), rel=0.02)
    assert lemma_2_as_printed(2, 0.25, 300_000) > 3 * simulated

    sizes = [10**20, 10**40, 10**80]
    exact = [expected_distinct(np.array(keys[:2]), 0.5, n, 3) for n in sizes]
    settles = [T / (n**0.5 * math.log(n) ** 2) for n, T in zip(sizes, exact, strict=True)]
    excess = [lemma_2_as_printed(2, 0.25, 3 * n) / T for n, T in zip(sizes, exact, strict=True)]
    assert settles[2] / settles[1] == pytest.approx(1, abs=0.05)
    assert excess[2] / excess[1] == pytest.approx(2, abs=0.15)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (HyperType([0.3, 0.3, 0.4], 10), "alpha=1 and beta=1"),
        (RandomTyping([0.3, 0.3, 0.4], 10), "set beta=1"),
        (independent([0.3, 0.3, 0.4], 10, levels=3), "leave out levels"),
        (independent([0.3, 0.3, 0.4], 10, pairs=5, pair_keys=[0.5, 0.5]), "leave out pair_keys"),
    ],
)
def test_no_expectation_is_given_where_it_would_not_be_exact(model, message):
    with pytest.raises(InputError, match=message):
        model.expected_vertices()


@pytest.mark.parametrize(
    "keys", [[0.9, 0.1], [0.49, 0.49, 0.02], [0.1, 0.1, 0.4, 0.4], [0.1, 0.1, 0.8]]
)
def test_the_sizes_that_guard_memory_are_of_the_right_order(keys):
    for model in HyperType(keys, 20_000), RandomTyping(keys, 20_000):
        G = model.sample()
        sizes = G.num_vertices, np.strings.str_len(G.labels).sum(), G.num_edges
        ratios = np.divide(estimated_sizes(model._keyboard, 20_000), sizes)
        assert ratios.min() > 0.5
        assert ratios.max() < 4
