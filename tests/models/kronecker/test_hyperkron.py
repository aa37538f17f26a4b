import math
import pickle
from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import graphkron as gk
from graphkron.errors import InputError, TooLargeError
from graphkron.models.fitting import FitReport, report_on
from graphkron.models.kronecker.hyperkron import HyperKron
from graphkron.models.kronecker.stochastic import StochasticKronecker
from graphkron.models.measures import triangle_subgraph
from tests.models.coins import assert_binomial, assert_mean, dense_power

EMAIL = (0.999, 0.31, 0.2, 0.0001)
chances = st.floats(0, 1) | st.sampled_from([0, 1, 1 - 1e-9, 0.999, 1e-30])


def edge_probabilities(model):
    """Cell by cell: a pair is no edge if every coin whose cell holds it fails."""
    n = model.num_vertices
    absent = np.full((n, n), 1 - model.random_edges / math.comb(n, 2))
    for part in filter(None, (model, model.kronecker)):
        P = dense_power([part.initiator] * part.levels, part.symmetric)
        for cell in np.argwhere(P).tolist():
            for pair in combinations(sorted(set(cell)), 2):
                absent[pair] *= 1 - P[tuple(cell)]
    return np.triu(1 - absent, 1)


@pytest.mark.parametrize(
    "model",
    [
        HyperKron((0.9, 0.5, 0.3, 0.6), 3),
        HyperKron(np.linspace(0.05, 0.4, 16).reshape(2, 2, 2, 2), 2),
        HyperKron(
            (0.9, 0.3, 0.2, 0.1),
            3,
            kronecker=StochasticKronecker([[0.2, 0.6], [0.4, 0.9]], 3),
            random_edges=6,
        ),
    ],
    ids=["triangles", "4-cliques", "mixture"],
)
def test_edges_have_their_exact_probabilities(model):
    seen = sum(model.sample(seed).matrix.to_dense(0) for seed in range(200))
    assert_binomial(np.triu(seen), 200, edge_probabilities(model))
    assert model.expected_edges() == pytest.approx(edge_probabilities(model).sum(), rel=1e-11)


@pytest.mark.parametrize("loops", [False, True])
def test_the_graph_is_a_triangle_on_each_hyperedge(loops):
    model, A = HyperKron(EMAIL, 7), np.zeros((128, 128), int)
    hyperedges = model.hyperedges(seed=4)
    assert (np.diff(hyperedges) >= 0).all()
    for hyperedge in hyperedges.tolist():
        for i, j in permutations(hyperedge, 2):
            A[i, j] = loops or i != j
    assert np.array_equal(model.sample(4, loops=loops).matrix.to_dense(0), A)


def test_a_sample_is_a_factor():
    G = HyperKron(EMAIL, 6).sample()
    assert gk.kron(G, G).triangle_count() == 6 * G.triangle_count() ** 2 > 0


def test_the_parts_of_a_noisy_model_share_their_noise():
    model = HyperKron((0.7, 0.45, 0.3, 0.3), 14, noise=0.05)
    parts = [model.hyperedges(1, part=part, parts=2) for part in range(2)]
    assert min(map(len, parts)) > 0
    assert np.array_equal(np.concatenate(parts), model.hyperedges(1))


@given(st.data(), st.sampled_from([(2, 2, 4), (2, 3, 3), (3, 3, 2), (2, 4, 2), (3, 4, 1)]))
def test_expected_edges_against_the_product_over_cells(data, size):
    side, order, most_levels = size
    P = data.draw(arrays(float, (side,) * order, elements=chances, fill=st.nothing()))
    if data.draw(st.booleans()):
        P = P[tuple(np.sort(np.indices(P.shape), axis=0))]
    model = HyperKron(P, data.draw(st.integers(1, most_levels)))
    assert model.expected_edges() == pytest.approx(edge_probabilities(model).sum(), rel=1e-11)


def test_expected_edges_keeps_its_digits_for_tiny_probabilities():
    """With so few hyperedges, each pair has just the sum of its N coins."""
    wanted = math.comb(2**5, 2) * 2**5 * 1e-150
    assert HyperKron((1e-30,) * 4, 5).expected_edges() / wanted == pytest.approx(1)


@pytest.mark.parametrize(
    ("initiator", "levels", "exact", "equation_7"),
    [
        (EMAIL, 10, 4_763.3, 4_595),
        ((0.8, 0.115, 0.15, 0.83), 12, 19_210.9, 22_783),
        ((0.9, 0.4, 0.24, 0.001), 13, 323_020.9, 306_461),
        ((0.99, 0.43, 0.4, 0.009), 13, 3_968_865.7, 1_981_045),
    ],
)
def test_equation_7_is_only_an_estimate(initiator, levels, exact, equation_7):
    model = HyperKron(initiator, levels)
    assert round(model.expected_edges(), 1) == exact
    assert round(model.estimated_edges()) == equation_7


def test_samples_average_the_expectations():
    model = HyperKron(EMAIL, 10)
    assert_mean([model.sample(seed).num_edges for seed in range(30)], model.expected_edges())
    assert_mean([len(model.hyperedges(seed)) for seed in range(30)], model.expected_hyperedges())


@pytest.mark.parametrize(
    ("initiator", "levels", "row"),
    [(EMAIL, 10, (0.140, 0.346, 735)), ((0.8, 0.115, 0.15, 0.83), 12, (0.101, 0.164, 4072))],
)
def test_table_1(initiator, levels, row):
    target = dict(zip(("transitivity", "mean_clustering", "largest_component"), row, strict=True))
    assert max(report_on(HyperKron(initiator, levels), target, range(5)).errors.values()) < 0.05


def equation_8(a, b, c, d, mu, nu):
    shift = 3 * (mu + nu) / (a + d)
    return np.array([a - a * shift, b + mu, c + nu, d - d * shift])[np.indices((2, 2, 2)).sum(0)]


def test_noise_is_equation_8():
    model = HyperKron((0.9, 0.4, 0.24, 0.001), 13, noise=0.15)
    levels = [level for seed in range(20) for level in model.tensors(seed)]
    noise = np.array([(level[0, 0, 1] - 0.4, level[0, 1, 1] - 0.24) for level in levels])
    wanted = np.array([equation_8(0.9, 0.4, 0.24, 0.001, *pair) for pair in noise])
    assert wanted.max() > 1
    assert np.allclose(levels, wanted)
    quadrants = np.histogram2d(*noise.T, bins=2, range=[(-0.15, 0.15)] * 2)[0]
    assert quadrants.sum() == len(levels)
    assert_binomial(quadrants, len(levels), np.full(4, 0.25))


@pytest.mark.parametrize("initiator", [(0.3, 0.42, 0.2, 0.001), (0, 0.4, 0.3, 0)])
def test_a_level_keeps_its_sum_where_the_diagonal_runs_out(initiator):
    model = HyperKron(initiator, 40, noise=0.2)
    levels = np.array(model.tensors(0))
    assert levels.min() == 0
    assert levels.sum(axis=(1, 2, 3)) == pytest.approx([model.initiator.sum()] * 40)


def test_noisy_hyperedges_have_their_capped_probabilities():
    model = HyperKron((1, 0.6, 0.4, 0.1), 2, noise=0.3)
    chances = np.array([dense_power(model.tensors(seed), symmetric=True) for seed in range(400)])
    heads = np.zeros(chances.shape)
    for seed in range(400):
        heads[seed][tuple(model.hyperedges(seed).T)] = 1
    assert (chances > 1).sum() > 100
    assert heads[chances > 1].all() and not heads[chances == 0].any()
    p = np.minimum(chances, 1)
    assert (abs((heads - p).sum(axis=0)) <= 4 * np.sqrt((p * (1 - p)).sum(axis=0))).all()


def test_noise_smooths_the_degrees_and_leaves_the_size():
    """Without noise, degrees bunch by a vertex's count of 1s, which leaves gaps among the hubs."""

    def widest_gap(G):
        return np.diff(np.log(np.sort(G.degrees().to_numpy())[-100:-5])).max()

    plain = HyperKron((0.9, 0.4, 0.24, 0.001), 13)
    samples = [plain.with_noise(0.15).sample(seed) for seed in range(20)]
    edges = np.mean([G.num_edges for G in samples])
    assert edges == pytest.approx(plain.expected_edges(), rel=0.15)
    assert np.median([widest_gap(G) for G in samples]) < widest_gap(plain.sample()) / 2


def test_hyperedges_follow_the_noise_of_their_seed():
    model = HyperKron((0.5, 0.6, 0.6, 0.5), 6, noise=0.15)
    for seed in range(3):
        P = dense_power(model.tensors(seed), symmetric=True)
        found = np.bincount(model.hyperedges(seed)[:, 2] // 8, minlength=8)
        wanted = P.sum(axis=(0, 1)).reshape(8, 8).sum(axis=1)
        assert (abs(found - wanted) < 4 * np.sqrt(wanted)).all()


def test_a_model_pickles_and_shows_itself():
    kronecker = StochasticKronecker([[0.7, 0.5], [0.5, 0.3]], 4)
    model = HyperKron((0.5, 0.3, 0.2, 0.5), 4, kronecker=kronecker, random_edges=3)
    model = pickle.loads(pickle.dumps(model.with_noise(0.1, kronecker=0.05)))
    assert repr(model) == (
        "HyperKron((0.5, 0.3, 0.2, 0.5), 4, noise=0.1, kronecker=StochasticKronecker("
        "[[0.7, 0.5], [0.5, 0.3]], 4, noise=0.05), random_edges=3.0)"
    )
    assert "random_edges" in model._repr_html_()


def test_the_fit_to_the_email_graph_beats_the_papers(data):
    fitted = HyperKron.fit(gk.read(data / "ia-email-univ.mtx"), levels=10, evaluations=40)
    target = fitted.fit_report.target
    assert list(target.values()) == pytest.approx([4229, 0.232, 0.366, 837], abs=5e-4)
    by_hand = FitReport(target, dict(zip(target, (4546, 0.140, 0.346, 735), strict=True)))
    assert report_on(fitted, target, range(10)).error < by_hand.error


def test_a_fitted_mixture_expects_all_the_edges():
    G = HyperKron(EMAIL, 7, random_edges=150).sample()
    fitted = HyperKron.fit(G, to="mixture", evaluations=4)
    assert fitted.kronecker.expected_edges() > 0
    assert fitted.expected_edges() == pytest.approx(G.num_edges)
    assert fitted.fit_report.target["edges"] == G.num_edges
    alone = HyperKron(fitted.initiator, fitted.levels).expected_edges()
    assert alone == pytest.approx(triangle_subgraph(G).num_edges, rel=1e-3)


def test_a_noisy_mixture_is_topped_up_after_its_noise():
    G = HyperKron(EMAIL, 8, random_edges=900).sample()
    fitted = HyperKron.fit(G, to="mixture", noise=0.15, kronecker_noise=0.1, evaluations=4)
    assert (fitted.noise, fitted.kronecker.noise) == (0.15, 0.1)
    edges = np.mean([fitted.sample(seed).num_edges for seed in range(100, 160)])
    assert edges == pytest.approx(G.num_edges, rel=0.02)
    with pytest.raises(InputError, match="kronecker_noise must be at most"):
        HyperKron.fit(G, to="mixture", kronecker_noise=1, evaluations=1)


def test_the_report_is_of_the_noisy_model():
    fitted = HyperKron.fit(HyperKron(EMAIL, 7).sample(), noise=0.1, evaluations=4)
    assert fitted.noise == 0.1
    assert fitted.fit_report == report_on(fitted, fitted.fit_report.target, range(20))


@pytest.mark.parametrize(
    ("job", "error", "message"),
    [
        (lambda: HyperKron((0.9, 0.3, 0.2), 3), InputError, r"\(a, b, c, d\)"),
        (lambda: HyperKron((0.9, 0.3, 0.2, 2), 3), InputError, r"in \[0, 1\]"),
        (lambda: HyperKron((0.9, math.nan, 0.2, 0), 3), InputError, "nan"),
        (lambda: HyperKron([[[1, 1], [1, 1]], [[1, 1]]], 3), InputError, "ragged"),
        (lambda: HyperKron(EMAIL, 2.0), InputError, "integer"),
        (lambda: HyperKron(EMAIL, 3, noise=0.25), InputError, "at most 0.2"),
        (lambda: HyperKron(EMAIL, 3, random_edges=29), InputError, "28 pairs"),
        (lambda: HyperKron(EMAIL, 3, kronecker=np.eye(2)), InputError, "StochasticKronecker"),
        (lambda: HyperKron(EMAIL, 3, kronecker=StochasticKronecker.graph500(4)), InputError, "16"),
        (lambda: HyperKron((0.5,) * 4, 3, noise=0.1).expected_edges(), InputError, "noise"),
        (lambda: HyperKron(np.eye(2), 3).estimated_edges(), InputError, "3 axes"),
        (lambda: HyperKron(EMAIL, 35).sample(), TooLargeError, r"about [\d,]{15,} hyperedges"),
        (lambda: HyperKron((0.1,) * 4, 50).sample(), TooLargeError, "1.13e.15 vertices"),
        (lambda: HyperKron.fit(gk.cycle(9)), InputError, "to='all'"),
        (lambda: HyperKron.fit(gk.complete(4), levels=0), InputError, "levels"),
        (lambda: HyperKron.fit(gk.complete(4), noise=-1), InputError, "noise"),
        (lambda: HyperKron.fit(gk.complete(4), kronecker_noise=0.1), InputError, "to='mixture'"),
    ],
)
def test_refusals(job, error, message):
    with pytest.raises(error, match=message):
        job()
