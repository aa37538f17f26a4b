from functools import partial

import numpy as np
import pytest
import scipy.io
from click.testing import CliRunner

import graphkron as gk
from graphkron.cli import main
from graphkron.models.kronecker.hyperkron import HyperKron
from graphkron.models.kronecker.stochastic import StochasticKronecker

P, ABCD = [[0.8, 0.5], [0.5, 0.3]], (0.6, 0.4, 0.3, 0.4)


def run(words, path):
    return CliRunner().invoke(main, ["model", *words.split(), "-o", str(path)])


@pytest.mark.parametrize(
    ("words", "wanted"),
    [
        (
            "kronecker --initiator 0.8,0.5;0.5,0.3 --noise 0.1",
            lambda: StochasticKronecker(P, 6, noise=0.1).sample(3).matrix,
        ),
        (
            "kronecker --initiator [[0.8,0.5],[0.5,0.3]] --directed",
            lambda: StochasticKronecker(P, 6, symmetric=False).sample_matrix(3),
        ),
        ("kronecker --graph500", lambda: StochasticKronecker.graph500(6).sample(3).matrix),
        (
            "kronecker --graph500 --balls 128",
            lambda: StochasticKronecker.graph500(6, edge_factor=2).sample(3).matrix,
        ),
        (
            "hyperkron --initiator 0.6,0.4,0.3,0.4 --noise 0.05 --kronecker 0.8,0.5;0.5,0.3 "
            "--kronecker-noise 0.1 --random-edges 20",
            lambda: (
                HyperKron(ABCD, 6, kronecker=StochasticKronecker(P, 6), random_edges=20)
                .with_noise(0.05, kronecker=0.1)
                .sample(3)
                .matrix
            ),
        ),
        (
            "hyperkron --initiator 0.6,0.4,0.3,0.4 --feed-forward",
            lambda: HyperKron(ABCD, 6).sample_motifs(seed=3),
        ),
    ],
)
def test_the_file_is_the_sample(tmp_path, words, wanted):
    result = run(f"{words} --levels 6 --seed 3", tmp_path / "g.mtx")
    assert result.exit_code == 0, result.output
    assert np.array_equal(scipy.io.mmread(tmp_path / "g.mtx").toarray(), wanted().to_dense(0))


def test_signs_are_written_even_where_all_are_plus(tmp_path):
    model = HyperKron((0.2, 0.2, 0.2, 0.2), 4)
    samples = (model.sample_motifs(seed=seed).to_coo() for seed in range(200))
    seed, wanted = next((s, coo) for s, coo in enumerate(samples) if set(coo[2]) == {1})
    words = f"hyperkron --initiator .2,.2,.2,.2 --levels 4 --feed-forward --seed {seed}"
    run(words, tmp_path / "g.tsv")
    assert np.array_equal(np.loadtxt(tmp_path / "g.tsv", ndmin=2).T, wanted)


def test_a_fit_is_reported_and_sampled(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("kronecker --graph500 --levels 6", "g.mtx")
    result = run("kronecker --fit g.mtx", "like.mtx")
    assert "triangles" in result.stderr
    assert scipy.io.mmread("like.mtx").shape == (64, 64)


def test_a_noisy_mixture_is_fitted_and_sampled(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fit = partial(HyperKron.fit, evaluations=3)
    monkeypatch.setattr(HyperKron, "fit", fit)
    run("hyperkron --initiator .99,.3,.2,0 --levels 6 --random-edges 150", "g.mtx")
    result = run("hyperkron --fit g.mtx --mixture --noise .1 --kronecker-noise .05", "like.mtx")
    model = fit(gk.read("g.mtx"), to="mixture", noise=0.1, kronecker_noise=0.05)
    assert repr(model) in result.stderr
    assert gk.read("like.mtx").matrix.isequal(model.sample().matrix)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("kronecker --initiator 0.9,1.5;0.5,0.1 --levels 3", "[0, 1]"),
        ("kronecker --initiator 0.9,0.5;0.5 --levels 3", "ragged"),
        ("kronecker --initiator 0.9,x --levels 3", "is not like"),
        ("kronecker --graph500 --levels 40", "17,592,186,044,416 edges"),
        ("kronecker --graph500", "--levels"),
        ("kronecker --levels 3", "exactly one"),
        ("hyperkron --initiator 0.9,nan,0.2,0.1 --levels 3", "nan"),
        ("hyperkron --initiator 0.9,0.5,0.5,0.1 --levels 30", "hyperedges"),
        ("hyperkron --initiator 0.9,0.5,0.5,0.1 --levels 3 --kronecker-noise 0.1", "needs"),
        ("hyperkron --initiator 0.9,0.5,0.5,0.1 --levels 3 --mixture", "needs --fit"),
        ("hyperkron --fit g.mtx --mixture --random-edges 5", "sets the model"),
    ],
)
def test_refusals(tmp_path, words, message):
    result = run(words, tmp_path / "g.mtx")
    assert result.exit_code == 2
    assert message in result.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "words", ["kronecker --graph500 --directed", "hyperkron --initiator .9,.3,.2,.1 --feed-forward"]
)
def test_once_is_refused_for_directed_graphs(words, tmp_path):
    result = run(f"{words} --levels 3 --once", tmp_path / "g.tsv")
    assert result.exit_code == 2
    assert "--once" in result.output
    assert not (tmp_path / "g.tsv").exists()
