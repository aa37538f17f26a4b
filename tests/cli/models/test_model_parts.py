"""The random models, written as folders of parts."""

import gzip
import json
import os
import shutil
from collections import Counter

import numpy as np
import pandas as pd
import pytest
import scipy.io
from click.testing import CliRunner

import graphkron as gk
from graphkron.cli import main
from graphkron.generate import formats
from graphkron.models import SOAR, HyperKron, StochasticKronecker
from graphkron.models.sampler import draws, streams
from tests.models.coins import assert_binomial, dense_power

P = [[0.9, 0.6], [0.6, 0.3]]
COINS = "kronecker --initiator .9,.6;.6,.3 --levels 9"
RMAT = "kronecker --graph500 --levels 8"
HYPER = "hyperkron --initiator .9,.4,.3,.2 --levels 8"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def small_tasks(monkeypatch):
    monkeypatch.setattr(streams, "_TASK", 300)
    monkeypatch.setattr(draws, "_BALLS", 500)


def run(words, code=0):
    result = CliRunner().invoke(main, ["model", *words.split()])
    assert result.exit_code == code, (result.output, result.exception)
    return result.stderr


def manifest(folder):
    return json.loads(next(folder.glob("*manifest.json")).read_bytes())


def contents(folder):
    return {x.relative_to(folder): x.read_bytes() for x in folder.rglob("*") if x.is_file()}


def text_rows(data):
    return [tuple(map(int, line.split())) for line in data.splitlines()]


def rows(folder):
    parts = sorted(folder.glob("part-*"))
    return Counter(row for part in parts for row in text_rows(part.read_bytes()))


def entries(matrix):
    return set(zip(*(x.tolist() for x in matrix.to_coo()[:2]), strict=True))


@pytest.mark.usefixtures("small_tasks")
@pytest.mark.parametrize(
    ("words", "repeats"),
    [
        (COINS, False),
        (f"{COINS} --once --noise .1", False),
        (f"{COINS} --directed", False),
        ("kronecker --initiator .9,.7;.5,.3 --levels 9 --once", True),
        (f"{RMAT} --noise .05", True),
        (f"{RMAT} --directed", True),
        (HYPER, True),
        (f"{HYPER} --once --noise .1 --kronecker .9,.6;.6,.3 --random-edges 900", True),
        ("hyperkron --initiator .9,.6;.6,.3 --levels 9", False),
        ("hyperkron --levels 4 --initiator " + str(np.full([2] * 4, 0.5).tolist()), True),
        ("soar --levels 4", True),
        ("soar --levels 4 --once", True),
    ],
    ids=lambda x: str(x)[:70],
)
def test_any_number_of_parts_is_the_graph_without_parts(tmp_path, words, repeats):
    words = words.replace(", ", ",") + " --seed 3"
    run(f"{words} -o whole")
    for parts in (1, 2, 7):
        assert ("repeat" in run(f"{words} -o {parts} --parts {parts}")) == repeats
    for name in ("", ".memberships") if "soar" in words else ("",):
        found = rows(tmp_path / f"1{name}")
        assert sorted(found) == text_rows((tmp_path / f"whole{name}").read_bytes())
        assert found == rows(tmp_path / f"2{name}") == rows(tmp_path / f"7{name}")
        facts = manifest(tmp_path / f"7{name}")
        assert facts["output"]["repeats"] == (max(found.values()) > 1) == repeats
        assert (facts["format_version"], facts["complete"]) == (2, True)
        counts = [part["rows"] for part in facts["parts"]]
        assert sum(counts) == found.total() and min(counts) > 0


def test_the_parts_are_the_samples_in_memory(tmp_path):
    run("kronecker --graph500 --levels 13 --seed 2 -o k --parts 3")
    assert set(rows(tmp_path / "k")) == entries(StochasticKronecker.graph500(13).sample(2).matrix)
    run(f"{HYPER} --seed 2 -o h --parts 3")
    assert set(rows(tmp_path / "h")) == entries(HyperKron((0.9, 0.4, 0.3, 0.2), 8).sample(2).matrix)
    run("soar --levels 3 --seed 2 -o s --memberships-output m --parts 3")
    G = SOAR.preset(3).sample(2, threads=1)
    assert set(rows(tmp_path / "s")) == entries(G.graph.matrix)
    assert set(rows(tmp_path / "m")) == entries(G.membership)
    assert manifest(tmp_path / "m")["totals"] == {"vertices": 125, "attributes": 64}


def test_each_edge_has_its_exact_chance(tmp_path, monkeypatch):
    monkeypatch.setattr(streams, "_TASK", 8)
    monkeypatch.setattr(os, "fsync", int)
    heads, trials = np.zeros((16, 16), int), 120
    for seed in range(trials):
        run(
            f"kronecker --initiator .9,.6;.6,.3 --levels 4 --once --seed {seed} -o {seed} --parts 2"
        )
        for edge, count in rows(tmp_path / str(seed)).items():
            heads[edge] += count
    assert_binomial(heads, trials, np.triu(dense_power([P] * 4), 1))


def market(path):
    M = scipy.io.mmread(path)
    return np.column_stack([M.row, M.col])


@pytest.mark.usefixtures("small_tasks")
@pytest.mark.parametrize(
    ("options", "read"),
    [
        ("--gzip", lambda x: text_rows(gzip.decompress(x.read_bytes()))),
        ("--format graph-challenge", lambda x: np.loadtxt(x, int)[:, :2] - 1),
        ("--format mtx", market),
        ("--format mtx --once --gzip", market),
        ("--format npy", np.load),
        ("--format parquet", lambda x: pd.read_parquet(x).to_numpy()),
        ("--format parquet-dataset --gzip", lambda x: pd.read_parquet(x).to_numpy()),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_formats(tmp_path, monkeypatch, options, read):
    monkeypatch.setattr(formats, "_ROW_GROUP", 1000)
    run(f"{COINS} {options} -o a --parts 2")
    run(f"{COINS} {options} -o b --parts 2 --threads 1")
    assert contents(tmp_path / "a") == contents(tmp_path / "b")
    G = StochasticKronecker(P, 9).sample()
    found = np.vstack([read(part) for part in tmp_path.glob("a/part-*")])
    assert sorted(map(tuple, found.tolist())) == sorted(entries(G.matrix))
    assert gk.check(G, edges=tmp_path / "a")
    if "dataset" in options:
        assert len(pd.read_parquet(tmp_path / "a")) == len(found)


@pytest.mark.parametrize("format", ["tsv", "mtx", "npy", "parquet"])
@pytest.mark.parametrize(
    "words",
    [
        "kronecker --initiator 0,0;0,0 --levels 3",
        "kronecker --initiator 1,0;0,1 --levels 3",
        "soar --adjacency 0,0;0,0 --membership .1,0;0,0 --levels 2",
    ],
)
def test_a_graph_without_edges(tmp_path, words, format):
    run(f"{words} --format {format} -o a --parts 2")
    assert [part["rows"] for part in manifest(tmp_path / "a")["parts"]] == [0, 0]


def test_resuming(tmp_path):
    run(f"{HYPER} -o whole --parts 4")
    assert "it lacks 3" in run(f"{HYPER} -o a --part 2/4")
    assert not manifest(tmp_path / "a")["complete"]
    run(f"{HYPER} -o a --part 0/4")
    kept, damaged = tmp_path / "a/part-00002.tsv", tmp_path / "a/part-00000.tsv"
    damaged.write_bytes(damaged.read_bytes()[::-1])
    inode = kept.stat().st_ino
    run(f"{HYPER} -o a --parts 4")
    assert contents(tmp_path / "a") == contents(tmp_path / "whole")
    assert kept.stat().st_ino == inode


def test_a_launcher_shares_the_parts(tmp_path, monkeypatch):
    run("soar --levels 3 -o whole --parts 5")
    monkeypatch.setenv("OMPI_COMM_WORLD_SIZE", "2")
    for rank in "10":
        monkeypatch.setenv("OMPI_COMM_WORLD_RANK", rank)
        run("soar --levels 3 -o a --part auto --parts 5")
        assert manifest(tmp_path / "a")["complete"] == (rank == "0")
    for name in ("", ".memberships"):
        assert contents(tmp_path / f"a{name}") == contents(tmp_path / f"whole{name}")


def test_one_part_of_a_graph_beyond_any_memory(tmp_path):
    run(f"kronecker --graph500 --levels 50 --directed -o a --part {2**44 - 1}/{2**44}")
    last = StochasticKronecker.graph500(50).pairs(part=2**38 - 1, parts=2**38)[-1024:]
    assert rows(tmp_path / "a") == Counter(map(tuple, last.tolist()))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (f"{RMAT} --seed 1", "other seed;"),
        (f"{RMAT} --noise .1", "other noise;"),
        (f"{RMAT} --balls 9", "other balls;"),
        (f"{RMAT} --directed", "other table;"),
        (f"{RMAT} --once", "other once;"),
        (f"{RMAT} --format npy", "other format;"),
        (HYPER, "other model;"),
        ("soar --levels 2", "other model;"),
    ],
)
def test_another_job_is_refused(tmp_path, words, message):
    run(f"{RMAT} -o a --part 0/2")
    before = contents(tmp_path)
    assert message in run(f"{words} -o a --parts 2 --overwrite", 2)
    assert contents(tmp_path) == before


def test_a_model_and_a_product_keep_to_their_own_folders(tmp_path):
    run(f"{RMAT} -o a --parts 2")
    with pytest.raises(FileExistsError, match="other model"):
        gk.write(gk.path(3), "a", parts=2)
    with pytest.raises(gk.GraphkronError, match="recipe"):
        gk.load("a")
    gk.write(gk.path(3), "b.memberships", parts=2)
    assert "other model" in run("soar --levels 2 -o b --parts 2", 2)
    assert not (tmp_path / "b").exists()


@pytest.mark.parametrize("words", [COINS, f"{COINS} --noise .1", RMAT])
def test_other_draws_are_refused(tmp_path, monkeypatch, words):
    run(f"{words} -o a --part 0/2")
    before = contents(tmp_path)
    monkeypatch.setattr(np.random, "SFC64", np.random.PCG64)
    assert "draw another graph" in run(f"{words} -o a --parts 2", 2)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (f"{HYPER} --feed-forward -o a --parts 2", "may cancel"),
        (f"{RMAT} --format graph500 -o a --parts 2", "whole graph at once"),
        (f"{RMAT} -o a.sg --parts 2", "whole graph at once"),
        (f"{RMAT} -o - --parts 2", "name a folder"),
        (f"{RMAT} -o a --part 2/2", "no part 2 of 2"),
        (f"{RMAT} -o a --part 0/2 --parts 3", "I/N"),
        (f"{RMAT} -o a --parts 0", "parts"),
        (f"{RMAT} -o a --parts 2 --seed -1", "seed"),
        (f"{RMAT} -o a --parts 2 --once --format graph-challenge", "both directions"),
        ("soar --levels 2 -o a --memberships-output - --parts 2", "name a folder"),
        ("kronecker --graph500 --levels 50 -o a --parts 2", "free"),
        ("hyperkron --initiator .9,.5,.5,.1 --levels 50 --noise .1 -o a --parts 2", "free"),
        ("kronecker --graph500 --levels 40 -o a", "--parts"),
    ],
)
def test_refusals_come_before_any_byte(tmp_path, words, message):
    assert message in run(words, 2)
    assert not list(tmp_path.iterdir())


def test_a_tight_disk_is_judged_by_real_rows(tmp_path, monkeypatch):
    words = "kronecker --graph500 --levels 12 --gzip --parts 2"
    run(f"{words} -o a")
    size, usage = sum(x.stat().st_size for x in tmp_path.glob("a/part-*")), shutil.disk_usage(".")
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage._replace(free=size * 3 // 4))
    assert "free" in run(f"{words} -o b", 2)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage._replace(free=size * 5 // 4))
    run(f"{words} -o b")


def test_on_dask(tmp_path):
    from distributed import Client, LocalCluster

    def other_numpy():
        np.random.SFC64 = np.random.PCG64

    local = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )
    with local, Client(local) as client:
        there = f"--parts 7 --scheduler {local.scheduler_address}"
        for name, words in [
            ("h", f"{HYPER} --noise .1 --random-edges 50"),
            ("s", "soar --levels 4"),
        ]:
            run(f"{words} -o {name}/here --parts 7")
            run(f"{words} -o {name}/there {there}")
            assert contents(tmp_path / name / "there") == contents(tmp_path / name / "here")
        client.run(other_numpy)
        assert "a worker would draw another graph" in run(f"{RMAT} -o mixed {there}", 2)
        assert not list(tmp_path.glob("mixed/part-*"))
