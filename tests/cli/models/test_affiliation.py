import json

import numpy as np
import pytest
from click.testing import CliRunner
from scipy.io import mmread

from graphkron.cli import main
from graphkron.models.soar.model import SOAR


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: CliRunner().invoke(main, line.split())


def test_soar_writes_both_matrices(run):
    options = "--adjacency .9,.6;.6,.2 --membership .9,.5,.1;.3,0,.6 --levels 5 --noise 0.2"
    assert run(f"model soar {options} --seed 4 -o g.mtx").exit_code == 0
    G = SOAR([[0.9, 0.6], [0.6, 0.2]], [[0.9, 0.5, 0.1], [0.3, 0, 0.6]], 5, 0.2).sample(seed=4)
    assert np.array_equal(mmread("g.mtx").toarray(), G.graph.matrix.to_dense(fill_value=0))
    F = mmread("g.memberships.mtx").toarray()
    assert np.array_equal(F, G.membership.to_dense(fill_value=0))


@pytest.mark.parametrize("output", ["g.mtx", "g.tsv --once"])
def test_patterns_of_what_soar_wrote(run, output):
    suffix = output[2:5]
    assert run(f"model soar --levels 6 -o {output}").exit_code == 0
    expected = SOAR.preset(levels=6).sample(seed=0).patterns()
    found = json.loads(run(f"patterns g.{suffix} g.memberships.{suffix} --top 2 --json").stdout)
    for name in ("alpha", "beta", "gamma"):
        assert found[name]["exponent"] == pytest.approx(getattr(expected, name))
    deviations = [row["deviation"] for row in found["anomalies"]]
    assert deviations == pytest.approx(expected.anomalies(2)["deviation"].tolist())


def test_patterns_prints_labels_and_verdicts(run, tmp_path):
    (tmp_path / "a.txt").write_text("".join(f"u{i} u{i + 1}\n" for i in range(40)))
    groups = {f"run{n}": range(n) for n in (4, 8, 16, 32)} | {"strangers": range(0, 32, 2)}
    lines = (f"u{i} {name}\n" for name, users in groups.items() for i in users)
    (tmp_path / "f.txt").write_text("".join(lines))
    result = run("patterns a.txt f.txt --pattern P1 --top 1")
    assert "alpha = " in result.stdout
    assert result.stdout.split()[-3:] == ["too", "sparse", "strangers"]
    result = run("patterns a.txt f.txt")
    assert (result.exit_code, "too few distinct sizes" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-o g.tsv", "g.memberships.tsv"),
        ("-o g.tsv --memberships-output ./g.tsv", "different paths"),
        ("-o g.mtx --adjacency 1,1;1,1", "both"),
        ("-o g.mtx --adjacency x --membership 1", "is not like"),
        ("-o -", "--memberships-output"),
    ],
)
def test_soar_refuses_before_it_writes(run, tmp_path, options, message):
    (tmp_path / "g.memberships.tsv").write_text("mine")
    result = run(f"model soar --levels 2 {options}")
    assert (result.exit_code, message in result.stderr) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
