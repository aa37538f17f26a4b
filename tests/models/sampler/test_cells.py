import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from graphkron.errors import InputError, RangeError, TooLargeError
from graphkron.models.sampler import drop_balls, expected_cells, sample_cells, streams, thinning
from graphkron.models.sampler.hopping import GrassHopping
from tests.models.coins import assert_binomial, assert_mean, assert_variance, dense_power

EXACT = ["grass-hopping", "thinning"]


def abcd(*values):
    return np.array(values)[np.indices((2, 2, 2)).sum(axis=0)]


def random_tensor(shape, seed=0):
    tensor = np.random.default_rng(seed).choice([0.15, 0.5, 0.7, 0.97], shape)
    tensor.flat[[0, -2]] = 1, 0
    return tensor


def distinct(cells):
    return len(set(zip(*cells.tolist(), strict=True))) == cells.shape[1]


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize(
    ("shape", "levels", "symmetric"),
    [
        ((2, 2), 3, False),
        ((2, 3), 2, False),
        ((3, 3), 2, True),
        ((2, 2, 2), 2, False),
        ((2, 2, 2), 3, True),
        ((2, 2, 2, 2), 2, False),
        ((2, 2, 2, 2), 2, True),
    ],
)
def test_every_cell_has_its_own_coin(method, shape, levels, symmetric):
    tensors, trials = [random_tensor(shape)] * levels, 300
    P = dense_power(tensors, symmetric)
    heads, totals = np.zeros(P.shape, int), []
    for seed in range(trials):
        cells = sample_cells(tensors, seed, symmetric=symmetric, method=method)
        assert distinct(cells)
        heads[tuple(cells)] += 1
        totals.append(cells.shape[1])
    assert_binomial(heads, trials, P)
    assert_variance(totals, P)


@pytest.mark.parametrize("shapes", [[(2, 3), (4, 1), (2, 2)], [(2, 2, 2), (3, 1, 2)]])
@pytest.mark.parametrize("scale", [1, 0.45])
def test_each_level_may_have_its_own_tensor(shapes, scale):
    """A leading level of ones makes one call flip 40,000 copies of every coin."""
    tensors = [random_tensor(shape, n) for n, shape in enumerate(shapes)]
    tensors[0] *= scale
    P, copies = dense_power(tensors), 40_000
    cells = sample_cells([np.ones((copies,) + (1,) * (P.ndim - 1)), *tensors], 1)
    copy, cells[0] = np.divmod(cells[0], len(P))
    heads = np.bincount(np.ravel_multi_index(cells, P.shape), minlength=P.size)
    assert_binomial(heads, copies, P)
    assert_variance(np.bincount(copy, minlength=copies), P)


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize(
    ("method", "tensors"),
    [
        ("grass-hopping", [abcd(1.7, 0.5, 0.3, 0.1)] * 3),
        ("thinning", [abcd(1.7, 0.5, 0.3, 0.1), abcd(0.2, 0.6, 0.4, 0.9), abcd(1.3, 0.2, 0, 2)]),
    ],
)
def test_only_the_product_of_the_levels_is_capped(method, tensors, symmetric):
    P, trials = dense_power(tensors, symmetric), 300
    heads = np.zeros(P.shape, int)
    for seed in range(trials):
        cells = sample_cells(tensors, seed, symmetric=symmetric, method=method)
        assert distinct(cells)
        heads[tuple(cells)] += 1
    assert (P > 1).sum() > 1
    assert_binomial(heads, trials, np.minimum(P, 1))


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize("symmetric", [False, True])
def test_cutting_into_blocks_and_tasks_keeps_the_distribution(monkeypatch, method, symmetric):
    monkeypatch.setattr(streams, "_TASK", 2000)
    monkeypatch.setattr(thinning, "_BLOCK", 200)
    tensors, trials = [abcd(0.95, 0.7, 0.6, 0.9)] * 6, 25
    P = dense_power(tensors, symmetric)
    heads = np.zeros(P.shape, int)
    for seed in range(trials):
        cells = sample_cells(tensors, seed, symmetric=symmetric, method=method, threads=1)
        heads[tuple(cells)] += 1
    assert_binomial(heads, trials, P)
    regions, region = np.unique(P.round(12), return_inverse=True)
    by_region = np.bincount(region.ravel(), heads.ravel())
    assert_binomial(by_region, trials * np.bincount(region.ravel()), regions)


@given(st.data(), st.integers(2, 4), st.integers(1, 3), st.booleans(), st.sampled_from(EXACT))
def test_zeros_and_ones_give_the_kronecker_product(data, order, levels, symmetric, method):
    tensors = [data.draw(arrays(bool, (2,) * order, fill=st.nothing()))] * levels
    cells = sample_cells(tensors, 0, symmetric=symmetric, method=method)
    assert cells.dtype == np.int64
    assert sorted(cells.T.tolist()) == np.argwhere(dense_power(tensors, symmetric)).tolist()


@given(st.data(), st.integers(2, 4), st.booleans())
def test_expected_cells_is_the_sum_of_the_product(data, order, symmetric):
    sides = data.draw(st.lists(st.integers(1, 3), min_size=1, max_size=2))
    tensors = [data.draw(arrays(float, (n,) * order, elements=st.floats(0, 1))) for n in sides]
    total = dense_power(tensors, symmetric).sum()
    assert expected_cells(tensors, symmetric=symmetric) == pytest.approx(total)


@pytest.mark.parametrize("method", EXACT)
def test_a_probability_of_1e_30_never_comes_up(method):
    cells = sample_cells([[[1, 1e-30], [1e-30, 1]]] * 12, 0, method=method)
    assert sorted(cells.T.tolist()) == [[i, i] for i in range(2**12)]
    assert sample_cells([np.full((2, 2, 2), 1e-30)] * 20, 0, method=method).shape == (3, 0)


@pytest.mark.parametrize(
    ("method", "order", "levels"),
    [("grass-hopping", 2, 31), ("thinning", 2, 63), ("auto", 3, 40), ("auto", 4, 28)],
)
def test_every_bit_is_fair_in_a_vast_region(method, order, levels):
    """At order 4 a cell's probability is below 1e-29. With hops, gaps are too long for a double."""
    tensor = np.full((2,) * order, 20_000 ** (1 / levels) / 2**order)
    cells = sample_cells([tensor] * levels, 0, method=method)
    assert abs(cells.shape[1] - 20_000) < 4 * math.sqrt(20_000)
    ones = ((cells[:, :, None] >> np.arange(levels)) & 1).sum(axis=1)
    assert_binomial(ones, cells.shape[1], np.full(ones.shape, 0.5))


def test_long_gaps_reach_odd_ranks():
    tensor = np.full((2, 2), 10 ** (1 / 31) / 4)
    plan = GrassHopping([tensor] * 31, False)
    samples = [np.hstack([*plan.batches(plan.tasks[0], seed, math.inf)]) for seed in range(300)]
    assert_mean([cells.shape[1] for cells in samples], 10)
    last_digits = np.concatenate([2 * (cells[0] % 2) + cells[1] % 2 for cells in samples])
    assert_binomial(np.bincount(last_digits), len(last_digits), np.full(4, 0.25))


def test_grass_hopping_is_chosen_where_regions_are_few():
    def suits(tensors):
        return GrassHopping.suits(tensors, expected_cells(tensors))

    assert suits([abcd(0.9, 0.3, 0.2, 0.1)] * 20)
    assert not suits([abcd(0.5, 0.2, 0.05, 0.1)] * 20)
    assert not suits([abcd(0.9, 0.3, 0.2, 0.1)] * 19 + [abcd(0.9, 0.3, 0.2, 0.2)])
    assert not suits([np.full((2, 2, 2), 0.25)] * 21)


@pytest.mark.parametrize("method", [*EXACT, "balls"])
def test_one_seed_is_one_sample_for_any_threads_and_parts(method):
    tensors = [abcd(0.9, 0.4, 0.3, 0.1)] * 13

    def draw(seed=5, **options):
        if method == "balls":
            return drop_balls(tensors, 200_000, seed, **options)
        return sample_cells(tensors, seed, symmetric=True, method=method, **options)

    whole = draw(threads=1)
    assert np.array_equal(whole, draw(threads=3))
    assert np.array_equal(whole, draw(np.random.SeedSequence(5)))
    assert not np.array_equal(whole[:, :100], draw(6)[:, :100])
    for parts in (2, 7):
        pieces = [draw(part=part, parts=parts) for part in range(parts)]
        assert np.array_equal(whole, np.concatenate(pieces, axis=1))
        assert max(piece.shape[1] for piece in pieces) < whole.shape[1]


@pytest.mark.parametrize("count", [500, 300_000])
def test_balls_land_in_proportion_to_the_weights(count):
    tensors = [7 * random_tensor(shape, n) for n, shape in enumerate([(2, 3), (3, 2), (2, 2)])]
    P = dense_power(tensors)
    cells = drop_balls(tensors, count, 0)
    landed = np.bincount(np.ravel_multi_index(cells, P.shape), minlength=P.size)
    assert landed.sum() == count
    assert_binomial(landed, count, P / P.sum())


HALF = np.full((2, 2), 0.5)


@pytest.mark.parametrize(
    ("tensors", "options", "error", "message"),
    [
        ([], {}, InputError, "at least one level"),
        ([[[0.5, -0.1]]], {}, InputError, r"-0.1 at \[0, 1\].* not negative"),
        ([[[0.5, math.nan]]], {}, InputError, "nan"),
        ([[[0.5, 0.5], [0.5]]], {}, InputError, "ragged"),
        ([[["0.5"]]], {}, InputError, "real numbers"),
        ([HALF, [HALF]], {}, InputError, "axes"),
        ([[[0.5, 0.5]]], {"symmetric": True}, InputError, "equally long"),
        ([HALF], {"part": 2, "parts": 2}, InputError, "no part 2 of 2"),
        ([HALF], {"threads": 0}, InputError, "threads"),
        ([HALF, HALF / 2], {"method": "grass-hopping"}, InputError, "one tensor"),
        ([HALF / 2] * 40, {"method": "grass-hopping"}, RangeError, "1.21e.24 cells"),
        ([HALF / 2] * 64, {}, RangeError, "64.0 bits"),
        ([HALF] * 45, {}, TooLargeError, "35,184,372,088,832 cells"),
    ],
)
def test_refusals(tensors, options, error, message):
    with pytest.raises(error, match=message):
        sample_cells(tensors, 0, **options)


def test_refusals_of_balls():
    with pytest.raises(InputError, match="nowhere to land"):
        drop_balls([HALF, 0 * HALF], 1, 0)
    with pytest.raises(TooLargeError, match="balls"):
        drop_balls([HALF], 10**14, 0)
    with pytest.raises(InputError, match="seed"):
        drop_balls([HALF], 1, -1)
