"""Dirty input, a reference, and what an audit needs in CI."""

import shlex
import subprocess
import sys
from collections import Counter
from itertools import count, groupby

import networkx as nx
import numpy as np
import pytest
from click.testing import CliRunner

import graphkron as gk
from graphkron import factor_texts
from graphkron.auditing import limits, reference
from graphkron.auditing.programs.commands import CommandProgram
from graphkron.auditing.programs.inputs import DIRTY_FORMATS, ProgramInput
from graphkron.catalogue import QUANTITIES
from graphkron.cli import main
from graphkron.errors import InputError
from graphkron.graph.methods.ground_truth import truths

KINDS = ["gaps", "wide_ids", "repeats", "loops", "shuffled"]


def cleaned(edges, merge=min):
    G = nx.empty_graph(edges.vertices.tolist())
    weights = np.ones(len(edges.sources)) if edges.weights is None else edges.weights
    for u, v, w in zip(*(x.tolist() for x in (edges.sources, edges.targets, weights)), strict=True):
        if u != v:
            G.add_edge(u, v, weight=merge(w, G.edges[u, v]["weight"]) if G.has_edge(u, v) else w)
    return G


def parents(edges, source):
    paths = nx.single_source_dijkstra_path(cleaned(edges), source)
    return {v: path[-2:][0] for v, path in paths.items()}


RIGHT = {
    "degrees": lambda edges: [d for _, d in cleaned(edges).degree],
    "components": lambda edges: nx.connected_components(cleaned(edges)),
    "edges": cleaned,
    "parents": parents,
    "pagerank": lambda edges: nx.pagerank(cleaned(edges), tol=1e-10, max_iter=500),
    "weighted_distances": lambda edges, source: nx.single_source_dijkstra_path_length(
        cleaned(edges), source
    ),
}


@pytest.mark.parametrize("quantity", RIGHT)
def test_right_programs_pass_on_dirty_input(quantity):
    inputs = [*KINDS, "zero_weights"] if quantity in ("parents", "weighted_distances") else KINDS
    report = gk.audit(RIGHT[quantity], quantity, inputs=inputs, max_edges=2)
    assert report and all(kind.replace("zero_", "zero ") in str(report) for kind in inputs), report


def heaviest(edges, source):
    return nx.single_source_dijkstra_path_length(cleaned(edges, max), source)


def test_a_failure_keeps_only_the_dirt_that_it_needs_and_its_call_reproduces_it():
    (failure,) = gk.audit(heaviest, "weighted_distances", inputs=KINDS, max_edges=2).failures
    assert failure.inputs == ("repeats",) and failure.graph.num_edges == 1
    assert failure.report["weighted_distances"].causes[0].startswith("repeated edges;")
    (again,) = eval(failure.call).failures
    assert str(again.report) == str(failure.report)


def test_an_id_that_does_not_exist_is_a_fault():
    def by_id(edges):
        return dict(enumerate(np.bincount(edges.sources, minlength=edges.vertices.max() + 1)))

    (failure,) = gk.audit(by_id, "degrees", inputs=["gaps"], max_edges=2).failures
    assert failure.inputs == ("gaps",) and "out of range" in failure.report["degrees"].faults


def test_zero_weights():
    def lengths(edges, source):
        G = cleaned(edges)
        return nx.single_source_dijkstra_path_length(
            G, source, weight=lambda *e: e[2]["weight"] or None
        )

    report = gk.audit(lengths, "weighted_distances", inputs=["zero_weights"], max_edges=2)
    assert [x.factors for x in report.failures] == [("graph:2:0-1=0",)] and "weigh 0" in str(report)


@pytest.mark.parametrize("format", sorted({*DIRTY_FORMATS} - {"npy", "parquet"}))
def test_dirty_files_are_laid_out_as_clean_ones(format, tmp_path):
    for once in (False, True)[: 1 if format == "graph-challenge" else 2]:
        text = "star:2,3:center" if format in ("el", "graph-challenge") else "star:2,3:center+W"
        program = CommandProgram(["true"], QUANTITIES["edges"], format, once, None, None, False)
        clean, dirty = (
            program.write_graph(ProgramInput((text,), dirt, once), {}, tmp_path, f"{dirt}{once}")
            .read_text()
            .splitlines()
            for dirt in ((), ("shuffled",) if not once or format == "mtx" else ("loops",))
        )
        assert clean != dirty and set(clean) <= set(dirty)


def graphkron(line):
    return CliRunner().invoke(main, shlex.split(line)[1:])


def test_a_command_gets_the_dirt_and_its_printed_line_reproduces_the_failure():
    line = "graphkron audit degrees --format tsv --inputs gaps,loops --max-edges 2 -- awk "
    script = "{ d[$1]++ } END { for (v in d) print v, d[v] }"
    assert graphkron(line + shlex.quote(f"$1 != $2 {script}")).exit_code == 0
    failed = graphkron(line + shlex.quote(script)).output
    again = graphkron(failed.partition("to reproduce: ")[2].splitlines()[0])
    assert again.exit_code == 1 and "likely cause: self loops" in again.output


def test_a_command_against_a_reference_and_on_some_graphs():
    line = "graphkron audit --max-edges 2 --format tsv --reference 'wc -l' {} -- awk {}"
    lines = shlex.quote("END { print NR ? NR : 1 }")
    failed = graphkron(line.format("", shlex.quote("END { print NR % 4 }"))).output
    assert graphkron(failed.partition("to reproduce: ")[2].splitlines()[0]).exit_code == 1
    assert "left out: " in (passed := graphkron(line.format("--only connected", lines))).output
    assert passed.exit_code == 0
    nothing = graphkron("graphkron audit triangles --max-edges 0 -- sh -c 'exit 77'")
    assert nothing.exit_code == 1 and "ran on no graph" in nothing.output


@pytest.mark.parametrize(
    ("program", "quantity", "options"),
    [
        (len, None, {}),
        (len, "degrees", {"reference": len}),
        (len, None, {"reference": len, "k": 3}),
        (len, "degrees", {"inputs": ["dust"]}),
        (len, "degrees", {"inputs": ["zero_weights"]}),
        (len, "degrees", {"repeats": 0}),
        (len, "degrees", {"only": "connected"}),
        (len, "degrees", {"graphs": ["nothing:3"]}),
        (len, "degrees", {"graphs": ["star:9"], "max_edges": 8}),
        (["true"], "degrees", {"inputs": ["gaps"]}),
        (["true"], "degrees", {"inputs": ["loops"], "format": "metis"}),
    ],
)
def test_bad_options_are_refused(program, quantity, options):
    with pytest.raises(InputError):
        gk.audit(program, quantity, **options)


def cuts(C):
    return set(nx.articulation_points(C.to_networkx()))


def test_a_disagreement_with_a_reference_is_shrunk():
    def inner(C):
        return set(np.flatnonzero(C.degrees().to_numpy() > 1))

    report = gk.audit(inner, reference=cuts, max_edges=5)
    assert [x.graph.num_edges for x in report.failures] == [3] and "no ground truth" in str(report)
    assert gk.audit(cuts, reference=cuts, max_edges=2, timeout=30)
    unanswered = gk.audit(cuts, reference=lambda C: 1 / 0, max_edges=0)
    assert not unanswered and "ZeroDivisionError" in str(unanswered.left_out)
    assert not gk.audit(lambda C: None, reference=lambda C: None, max_edges=0)


@pytest.mark.parametrize(
    ("expected", "got", "agree"),
    [
        ({0: 1.0, 1: 0.0}, np.array([1.00001, 1e-17]), True),
        ([1.0, 1e-6], [1.0, 2e-6], False),
        (10**9, 10**9 + 1.0, False),
        ([np.nan, np.inf], [np.nan, np.inf], True),
        ([np.inf], [1e308], False),
        ([1, 2], [2, 1], False),
        ([1, 2], [1, 2, 0], False),
        (({"a": 1}, {2}), [{"a": 1}, {np.int64(2)}], True),
    ],
)
def test_what_agrees(expected, got, agree):
    assert reference.compare(*map(reference.plain_answer, (expected, got)), 1e-4).ok == agree


def test_graphs_that_are_left_out_are_not_reached_by_shrinking():
    def wrong(C):
        if C.num_vertices < 4:
            raise gk.Unsupported("too small")
        assert C.is_connected()
        return -1

    report = gk.audit(wrong, "num_edges", only=lambda C: C.is_connected(), max_edges=6)
    (failure,) = report.failures
    assert (failure.kind, failure.graph.num_vertices, failure.graph.num_edges) == ("wrong", 4, 3)
    assert report.left_out["unsupported: too small"] == 4 and len(report.left_out) == 2
    assert not gk.audit(wrong, "num_edges", only=lambda C: False, max_edges=1)


def test_a_failure_that_does_not_recur():
    def wrong_at(run):
        runs = count(1)
        return lambda C: C.num_edges + (next(runs) == run)

    options = {"graphs": ["cycle:9"], "quantity": "num_edges"}
    assert gk.audit(wrong_at(3), **options) and not gk.audit(wrong_at(3), repeats=3, **options)
    (failure,) = gk.audit(wrong_at(6), "num_edges", max_edges=3).failures
    assert not failure.recurs and "did not recur" in repr(failure)


def test_a_scale_in_32_bits_is_found_at_its_limit():
    def scaled(C):
        is_wrapped = (C.num_vertices - 1) * (C.num_vertices - 2) >= 2**31
        return C.betweenness().to_numpy() * (-1 if is_wrapped else 1)

    def is_a_star(C):
        return C.factors[0].name.startswith("star") and len(C.factors) == 1

    options = {"only": is_a_star, "max_edges": 50_000}
    (failure,) = gk.audit(scaled, "betweenness", **options).failures
    assert failure.factors == ("star:46342",) and "other vertices at 2^31" in failure.notes[0]


@pytest.mark.parametrize("quantity", ["betweenness", "vertex_squares", "core_numbers", "degrees"])
def test_values_vary_where_the_vertex_numbers_pass_a_limit(quantity):
    case = limits.cases_at_limits(row := QUANTITIES[quantity], {}, False, 1000)[0][0]
    (truth,) = truths(C := factor_texts.product(case.factors), [row], {})
    assert C.num_vertices > 256 and len(set(truth.at(np.arange(C.num_vertices)))) > 2


IN_CI = """
import os
import graphkron as gk

def test_wrong():
    assert gk.audit(lambda C: 1, "num_edges", max_edges=1)

def crash(C):
    return os.abort() if C.num_edges else 0

if __name__ == "__main__":
    gk.audit(crash, "num_edges", max_edges=1)
"""


def test_what_a_log_shows(tmp_path):
    (tmp_path / "test_it.py").write_text(IN_CI)

    def run(*words):
        return subprocess.run(
            [sys.executable, *words], cwd=tmp_path, capture_output=True, text=True
        )

    last_line = run("test_it.py").stderr.splitlines()[-1]
    assert "timeout=" in last_line and last_line.endswith("path:2")
    log = run("-m", "pytest", "-p", "graphkron.pytest_plugin").stdout
    assert "E         to reproduce: gk.audit(program," in log and "Captured" not in log, log


def test_a_bug_that_spares_round_sizes_is_not_put_down_to_a_limit():
    def in_blocks(C):
        stop = max(C.num_vertices // 64 * 64, min(C.num_vertices, 64))
        return np.where(np.arange(C.num_vertices) < stop, C.degrees().to_numpy(), 0)

    def is_a_star(C):
        return len(C.factors) == 1 and C.factors[0].name.startswith("star")

    (failure,) = gk.audit(in_blocks, "degrees", only=is_a_star, max_edges=300).failures
    assert failure.factors == ("star:64",) and not failure.notes


def test_no_kind_of_input_is_blamed_that_only_changed_the_shuffle():
    def degrees_without_adjacent_repeats(edges):
        rows = zip(edges.sources.tolist(), edges.targets.tolist(), strict=True)
        return Counter(u for (u, v), _ in groupby(rows) if u != v)

    kinds = ["gaps", "wide_ids", "repeats", "loops", "shuffled"]
    report = gk.audit(degrees_without_adjacent_repeats, "degrees", inputs=kinds)
    assert [failure.inputs for failure in report.failures] == [("repeats", "shuffled")]
