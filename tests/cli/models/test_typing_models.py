import pytest
import scipy.io
from click.testing import CliRunner

import graphkron as gk
from graphkron.cli.models.typing_models import hypertype, typing
from graphkron.errors import GraphkronError
from graphkron.models.hypertype import HyperType, RandomTyping


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(command, line):
    return CliRunner().invoke(command, line.split(), catch_exceptions=False)


@pytest.mark.parametrize(
    ("command", "line", "model"),
    [
        (hypertype, "--keys 0.3,0.3,0.4 --triples 200", HyperType([0.3, 0.3, 0.4], 200)),
        (
            hypertype,
            "--keys .3,.3,.4 --triples 90 --pairs 70 --pair-keys .5,.5 --alpha 0 --beta .7",
            HyperType([0.3, 0.3, 0.4], 90, pairs=70, pair_keys=[0.5, 0.5], alpha=0, beta=0.7),
        ),
        (
            typing,
            "--keys 1/3,1/3,1/3 --pairs 200 --levels 3",
            RandomTyping([1 / 3] * 3, 200, levels=3),
        ),
    ],
)
def test_the_files_hold_the_sample(command, line, model, tmp_path):
    G = model.sample(seed=4)
    assert run(command, f"{line} --seed 4 -o g.mtx").exit_code == 0
    assert gk.read("g.mtx").matrix.isequal(G.matrix)
    assert run(command, f"{line} --seed 4 --weights --words words.txt -o w.mtx").exit_code == 0
    assert (scipy.io.mmread("w.mtx").toarray() == G.weights.to_dense(0)).all()
    assert (tmp_path / "words.txt").read_text().splitlines() == G.labels.tolist()
    assert run(command, f"{line} --seed 4 --directed -o d.mtx").exit_code == 0
    assert (scipy.io.mmread("d.mtx").toarray() == G.arcs.to_dense(0)).all()


def test_once_lists_the_same_edges_with_weights_as_without(tmp_path):
    for options in "-o g.tsv", "--weights -o w.tsv":
        assert run(typing, f"--keys .3,.3,.4 --pairs 1e2 --once {options}").exit_code == 0
    plain, weighted = (
        [line.split()[:2] for line in (tmp_path / name).read_text().splitlines()]
        for name in ("g.tsv", "w.tsv")
    )
    assert plain == weighted
    assert len(plain) == RandomTyping([0.3, 0.3, 0.4], 100).sample().num_edges


def test_fit_reports_and_writes_a_sample_of_the_fitted_model():
    gk.write(HyperType([0.4, 0.3, 0.3], 100).sample(), "in.mtx")
    result = run(hypertype, "--fit in.mtx -o out.mtx")
    model = HyperType.fit(gk.read("in.mtx"))
    assert repr(model.fit_report) in result.stderr
    assert gk.read("out.mtx").matrix.isequal(model.sample().matrix)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--keys 0.3,0.3", "must sum to 1"),
        ("--keys 0.5,0.5,0", "no word would ever end"),
        ("--keys 0.5,0.5,1e-14", "needs about"),
        ("--keys 0.5,0.5 --alpha 2", "alpha must lie"),
        ("--keys 0.5,0.5 --beta -1", "beta must lie"),
        ("--keys 0.5,0.5 --words taken", "taken exists"),
    ],
)
def test_bad_parameters_are_refused_and_nothing_is_written(line, message, tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(GraphkronError, match=message):
        run(hypertype, f"{line} --triples 10 -o g.mtx")
    assert [path.name for path in tmp_path.iterdir()] == ["taken"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--keys a,b --triples 1", "not a list of probabilities"),
        ("--keys 1/0,1 --triples 1", "not a list of probabilities"),
        ("--keys .5,.5", "give --keys and --triples"),
        ("--fit in.mtx --beta 1", "leave out --beta"),
        ("--keys .5,.5 --triples 1 --pair-keys .5,.5", "needs --pairs"),
        ("--keys .5,.5 --triples 1 --words ./g.mtx", "the same file"),
        ("--keys .5,.5 --triples 1 --directed --once", "--once is for undirected"),
    ],
)
def test_mistakes_of_usage(line, message):
    result = run(hypertype, f"{line} -o g.mtx")
    assert result.exit_code == 2
    assert message in result.stderr


def test_weights_written_once_read_back_as_the_symmetric_matrix():
    assert run(typing, "--keys .3,.3,.4 --pairs 100 --once --weights -o w.mtx").exit_code == 0
    weights = RandomTyping([0.3, 0.3, 0.4], 100).sample().weights
    assert (scipy.io.mmread("w.mtx").toarray() == weights.to_dense(0)).all()


def test_weights_are_written_even_where_all_are_1(tmp_path):
    assert run(typing, "--keys .45,.45,.1 --pairs 1 --once --weights -o w.tsv").exit_code == 0
    assert (tmp_path / "w.tsv").read_text() == "0\t1\t1\n"
