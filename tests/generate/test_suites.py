"""The suites' files, against their descriptions and plain counts."""

import json
import os
import re
import shutil
import struct
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import sparse

import graphkron as gk
from graphkron.cli import main
from graphkron.errors import GraphkronError, GraphkronWarning
from graphkron.generate import digits
from graphkron.generate.suites import metis, sections
from tests import plain

C = gk.kron(nx.karate_club_graph(), gk.star(2, "leaf"))


@pytest.fixture
def written(tmp_path_factory, monkeypatch):
    monkeypatch.setattr(sections, "_BLOCK", 37)
    monkeypatch.setattr(metis, "_LINES", 2)

    def write(matrices, format, weighted=False, **options):
        X, folder = gk.kron(*matrices), tmp_path_factory.mktemp("suite") / "g"
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "the last vertex")
            gk.write(X.with_weights(seed=0) if weighted else X, folder, format, **options)
        twin = plain.formed(matrices)
        return folder, twin, np.maximum(X.with_weights(seed=0).weight(*np.indices(twin.shape)), 0)

    return write


def text(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


@given(
    st.lists(st.floats(allow_nan=False) | st.integers(0, 10**17).map(lambda x: x / 8), min_size=1),
    st.sampled_from([16, 17]),
)
def test_reals_are_python_s(values, places):
    x = np.abs(
        values
        + [10.0**k for k in range(-30, 30)]
        + np.random.default_rng(len(values)).random(99).tolist()
    )
    expected = [(p, f"{y:.{places - 1}e}".replace("inf", "infinity"), p) for p, y in enumerate(x)]
    p = np.arange(len(x))
    assert bytes(digits.lines([p, x, p], 0, " ", places)).decode() == text(expected)
    assert (
        bytes(digits.lines([p[:1], np.array([-1.5])], 0, " ", 16)) == b"0 -1.500000000000000e+00\n"
    )


@given(plain.factors())
def test_graphalytics(written, matrices):
    folder, twin, weights = written(matrices, "graphalytics", iterations=3)
    n, G = len(twin), nx.from_numpy_array(weights)
    assert (folder / "g.v").read_text() == text(zip(range(n)))
    assert (folder / "g.e").read_text() == text(
        (p, q, weights[p, q]) for p, q in np.argwhere(np.triu(twin))
    )
    facts = dict(re.findall(r"graph\.g\.(\S+) = (.*)", (folder / "g.properties").read_text()))
    assert (facts["meta.vertices"], facts["meta.edges"]) == (str(n), str(G.size()))
    assert (
        facts["algorithms"] == "bfs, cdlp, lcc, pr, sssp, wcc" and facts["pr.num-iterations"] == "3"
    )
    source = int(facts["bfs.source-vertex"])
    hops, lengths = (nx.shortest_path_length(G, source, weight=x) for x in (None, "weight"))
    for kernel, values in {
        "BFS": [hops.get(p, 2**63 - 1) for p in G],
        "CDLP": plain.labels(twin, 3),
        "WCC": [min(nx.node_connected_component(G, p)) for p in G],
        "LCC": [f"{x:.15e}" for x in nx.clustering(G).values()],
        "SSSP": [f"{lengths[p]:.15e}" if p in lengths else "infinity" for p in G],
    }.items():
        assert (folder / f"g-{kernel}").read_text() == text(enumerate(values))
    assert plain.close(np.loadtxt(folder / "g-PR", ndmin=2)[:, 1], plain.pagerank(twin, 0.85, 3))
    report = gk.check(gk.load(folder), graphalytics=folder)
    assert report and len(report.comparisons) == 6


@given(plain.factors())
def test_gap(written, matrices):
    folder, twin, weights = written(matrices, "gap")
    S, (p, q) = sparse.csr_array(twin), np.nonzero(twin)
    assert (folder / "g.el").read_text() == text(zip(p, q, strict=True))
    assert (folder / "g.wel").read_text() == text(zip(p, q, weights[p, q], strict=True))
    head = struct.pack("=?qq", False, S.nnz, len(twin)) + S.indptr.astype(np.int64).tobytes()
    assert (folder / "g.sg").read_bytes() == head + q.astype(np.int32).tobytes()
    assert (folder / "g.wsg").read_bytes() == head + np.c_[q, weights[p, q]].astype(
        np.int32
    ).tobytes()


def test_gap_s_own_converter(data, tmp_path):
    W = gk.read(data / "karate.mtx").with_weights(np.add.outer(range(34), range(34)))
    for name in ("karate.sg", "karate.wsg"):
        gk.write(W, tmp_path / name)
        assert (tmp_path / name).read_bytes() == (data / name).read_bytes()


@given(plain.factors(), st.sampled_from([None, 5]))
def test_graph500(written, matrices, scramble):
    assume(plain.formed(matrices).any())
    folder, twin, weights = written(matrices, "graph500", scramble=scramble)
    facts = json.loads((folder / "data-set.json").read_text())["output"]
    tuples = np.fromfile(folder / "g.edges", np.uint32).reshape(-1, 3)
    stored, m = np.fromfile(folder / "g.edges.weights", np.float32), twin.sum() // 2
    assert (
        len(tuples) == len(stored) == facts["edgefactor"] << facts["scale"]
        and facts["edgefactor"] >= 16
    )
    assert (
        not tuples[m:].any()
        and not tuples[:, 2].any()
        and 0 <= tuples.max() + 1 - 2 ** facts["scale"] < 2 ** facts["scale"]
    )
    p, q = (
        tuples[:m, :2].T
        if scramble is None
        else gk.Scramble(len(twin), 5).inverse(tuples[:m, :2].T)
    )
    assert sorted(map(sorted, zip(p, q, strict=True))) == np.argwhere(np.triu(twin)).tolist()
    assert np.array_equal(stored[:m], weights[p, q] * facts["weight_scale"]) and stored.max() < 1
    assert np.array_equal(stored[:m], gk.load(folder).weight(p, q))


def test_graph500_packs_48_bits():
    from graphkron.generate.suites.graph500 import _tuples

    assert bytes(_tuples(np.array([5 << 32 | 1]), np.array([7 << 32 | 2]))) == struct.pack(
        "=IIHH", 1, 2, 5, 7
    )


@given(plain.factors(), st.booleans())
def test_metis(written, matrices, weighted):
    folder, twin, weights = written(matrices, "metis", weighted)
    rows = [
        [x for q in np.flatnonzero(row) for x in (q + 1, row[q])[: 1 + weighted]] for row in weights
    ]
    rows = [[*row, ""] if row else row for row in rows]
    assert (folder / "g.graph").read_text() == text(
        [(len(twin), twin.sum() // 2, *[1] * weighted), *rows]
    )


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("format", ["graphalytics", "gap", "graph500", "metis"])
def test_parts_are_joined_and_resumed(tmp_path, format):
    whole, parted = tmp_path / "whole" / "g", tmp_path / "parted" / "g"
    gk.write(C, whole, format)
    gk.write(C, parted, format, part=2, parts=3)
    assert sorted(os.listdir(parted)) == [".parts", "data-set.json", "recipe.zip"]
    for part in (0, 1, 0):
        gk.write(C, parted, format, part=part, parts=3)
    assert contents(parted) == contents(whole)
    max(parted.glob("g*")).unlink()
    gk.write(C, parted, format)
    assert contents(parted) == contents(whole)
    with pytest.raises(FileExistsError, match="another data set"):
        gk.write(gk.cycle(5), parted, format, overwrite=True)


@pytest.mark.parametrize(
    ("graph", "format", "options", "message"),
    [
        (gk.power_law(plain.TRILLION), "gap", {}, "32 signed bits"),
        (plain.huge(), "graph500", {}, "48 signed bits"),
        (plain.huge(), "graphalytics", {}, "64 signed bits"),
        (gk.power_law([*plain.TRILLION, 625]), "metis", {}, "disk"),
        (gk.path(2).with_weights([[0, 0.5], [0.5, 0]]), "gap", {}, "integers"),
        (C, "graphalytics", {"scramble": 1}, "sorted"),
        (C, "gap", {"truth": "squares"}, "leave out"),
        (C, "gap", {"source": 1}, "source"),
        (gk.path(1), "graph500", {}, "an edge"),
    ],
)
def test_refused_before_a_byte_is_written(tmp_path, graph, format, options, message):
    with pytest.raises(GraphkronError, match=message):
        gk.write(graph, tmp_path / "g", format, **options)
    assert not os.listdir(tmp_path)


def test_other_files_are_left_alone(tmp_path):
    (tmp_path / f"{tmp_path.name}.el").write_text("mine")
    with pytest.raises(FileExistsError):
        gk.write(C, tmp_path, "gap")
    assert len(os.listdir(tmp_path)) == 1
    with pytest.warns(GraphkronWarning, match="last vertex"):
        gk.write(gk.Graph.from_edges([0], [1], 3), tmp_path / "g.wel")


def test_answers_come_back(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line):
        return CliRunner().invoke(main, line)

    assert run("generate social:10 --format graphalytics -o s --source 9").exit_code == 0
    Path("run/r1-PR-s/output").mkdir(parents=True)
    lines = Path("s/s-PR").read_text().splitlines(True)
    for k in (0, 1):
        Path(f"run/r1-PR-s/output/part-{k}").write_text("".join(lines[k::2]))
    for line in (
        "s --graphalytics run",
        "s --graphalytics run/r1-PR-s/output",
        "s --distances s/s-BFS",
        "social:10 --properties s/s.properties --graphalytics s/s-SSSP",
        "s/s.properties --graphalytics s",
    ):
        assert run(f"check {line}").exit_code == 0, line
    assert run("check s --pagerank s/s-PR --iterations 3").exit_code == 1
    assert "parameters" in run("check social:10 --graphalytics s/s-PR").output
    assert (
        "meta.vertices"
        in run("check social:11 --properties s/s.properties --graphalytics s").output
    )


def test_the_suite_s_own_example(data, tmp_path):
    folder = tmp_path / "example"
    shutil.copytree(data / "graphalytics", folder, ignore=shutil.ignore_patterns("*-directed*"))
    G, properties = (
        gk.read(folder / "example-undirected.e"),
        folder / "example-undirected.properties",
    )
    assert (
        len((report := gk.check(G, graphalytics=folder, properties=properties)).comparisons) == 6
        and report
    )
    (tmp_path / "x-CDLP").write_text(
        (folder / "example-undirected-CDLP").read_text().replace("10 ", "10 1")
    )
    report = gk.check(G, graphalytics=tmp_path / "x-CDLP", properties=properties)
    assert [x.at for x in report["label_propagation"].mismatches] == [(10,)]


@pytest.mark.parametrize("name", ["BFS.txt", "my-BFS", "g-BFS-output", "r1-BFS-g"])
def test_a_reference_output_does_not_stand_in_for_the_program_s(tmp_path, name):
    gk.write(C, folder := tmp_path / "g", "graphalytics")
    (folder / name).write_text("0 5\n")
    with pytest.raises(GraphkronError, match="both of one kernel"):
        gk.check(C, graphalytics=folder, properties=folder / "g.properties")


def test_only_the_runs_of_another_data_set_are_passed_over(tmp_path):
    gk.write(C, folder := tmp_path / "g", "graphalytics")
    (runs := tmp_path / "runs").mkdir()
    shutil.copy(folder / "g-BFS", runs / "r1-BFS-g")
    (runs / "r2-BFS-h").write_text("0 5\n")
    assert gk.check(C, graphalytics=runs, properties=folder / "g.properties")
    (runs / "PR.txt").write_text("0 5\n")
    assert not gk.check(C, graphalytics=runs, properties=folder / "g.properties")["pagerank"].ok


def test_a_data_set_may_be_named_like_a_kernel(tmp_path):
    gk.write(C, folder := tmp_path / "pr-test", "graphalytics")
    report = gk.check(gk.load(folder), graphalytics=folder)
    assert report and len(report.comparisons) == 6


def test_a_data_set_whose_ids_have_gaps(tmp_path):
    (tmp_path / "g.v").write_text("2\n5\n9\n")
    (tmp_path / "g.e").write_text("2 5\n5 9\n")
    (properties := tmp_path / "g.properties").write_text(
        "graph.g.vertex-file = g.v\ngraph.g.edge-file = g.e\ngraph.g.directed = false\n"
    )
    (answer := tmp_path / "degrees").write_text("2 1\n5 2\n9 1\n")
    words = ["check", str(properties), "--degrees", str(answer)]
    assert f"--properties {properties}" in CliRunner().invoke(main, words).output
    assert CliRunner().invoke(main, [*words, "--properties", str(properties)]).exit_code == 0
    for degrees, is_right in (([1, 2, 1], True), ([1, 1, 2], False), ([1, 2, 1, 1], False)):
        assert gk.check(gk.read(properties), degrees=degrees, properties=properties).ok == is_right


def test_the_disk_is_looked_at_before_the_references(tmp_path):
    """The references of this graph have no rule, and each would warn of that."""
    X = gk.kron(*[gk.cycle(30).with_self_loops()] * 10)
    with warnings.catch_warnings(action="error"), pytest.raises(GraphkronError, match="disk"):
        gk.write(X, tmp_path / "g", "graphalytics")


@pytest.mark.parametrize("suffix", [".el", ".wel", ".graph"])
def test_every_text_file_for_gap_warns_of_an_isolated_last_vertex(suffix, tmp_path):
    with pytest.warns(GraphkronWarning, match="last vertex"):
        gk.write(gk.Graph.from_edges([0], [1], 3), tmp_path / f"last{suffix}")
    with warnings.catch_warnings(action="error"):
        gk.write(gk.Graph.from_edges([1], [2], 3), tmp_path / f"first{suffix}")
