"""Sorted answers against the stream, and a cluster against one process."""

import os
import pickle
import signal
import threading
import time

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from distributed import Client, LocalCluster
from hypothesis import given
from hypothesis import strategies as st

import graphkron as gk
from graphkron.checking.judging import coverage
from graphkron.checking.judging.comparer import Comparer
from graphkron.cli import main
from graphkron.generate import cluster as dask_tasks
from graphkron.graph.methods.structure import product_of
from graphkron.support.tasks import SharedTask
from tests import plain
from tests.checking.test_check import only

C = gk.power_law([3, 4, 5, 9, 7], "center")


@given(plain.factors(), st.booleans())
def test_ranks(matrices, once):
    twin, entries = plain.formed(matrices), product_of(gk.kron(*matrices)).entries(once)
    ranks = {
        (p, q): t for t, (p, q) in enumerate(np.argwhere(np.triu(twin) if once else twin).tolist())
    }
    for p, q in np.random.default_rng(0).integers(len(twin), size=(100, 2)).tolist():
        assert entries.rank(p, q) == ranks.get((p, q))


@given(plain.factors(), st.booleans(), st.sampled_from([None, 3]), st.data())
def test_sorted_runs_give_the_verdict_of_any_other_order(matrices, once, scramble, data):
    X = gk.kron(*matrices)
    chunks = list(
        X.edges(once=once, truth="squares", scramble=scramble, chunk_size=X.num_edges // 3 + 1)
    )
    if chunks:
        t = data.draw(st.integers(0, len(chunks) - 1))
        spoilt = (*chunks[t][:2], chunks[t][2] + 1)
        chunks[t : t + 1] = data.draw(st.sampled_from([[chunks[t]], [], [chunks[t]] * 2, [spoilt]]))
    chunks = data.draw(st.permutations(chunks))
    backwards = [tuple(x[::-1] for x in chunk) for chunk in chunks]
    for name in ("edges", "edge_squares"):
        ours, theirs = (
            only(gk.check(X, scramble=scramble, **{name: iter(x)})) for x in (chunks, backwards)
        )
        assert (ours.faults, ours.compared, ours.once) == (
            theirs.faults,
            theirs.compared,
            theirs.once,
        )


@pytest.mark.parametrize("format", ["tsv", "mtx", "graph-challenge", "npy"])
def test_our_own_files_need_no_look_ups(tmp_path, monkeypatch, format):
    monkeypatch.delattr(Comparer, "_compare")
    gk.write(
        C, tmp_path, format, parts=3, once=format == "mtx", scramble=4 if format == "npy" else None
    )
    assert gk.check(C, edges=tmp_path)


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        yield client


def cut(folder, rows, pieces=7):
    folder.mkdir()
    ends = np.sort(np.random.default_rng(1).integers(len(rows), size=pieces - 1))
    for k, piece in enumerate(np.split(rows, ends)):
        np.savetxt(folder / f"out-{k}.txt", piece, "%.17g")
    return folder


def test_a_cluster_gives_the_same_report(client, tmp_path):
    rows = np.concatenate([np.column_stack(x) for x in C.edges(truth="triangles")])
    shuffled = np.random.default_rng(0).permutation(rows)
    spoilt = np.vstack([shuffled[5:], shuffled[9], [1, 1, 1], [0, C.num_vertices, 1]])
    every, ranks = np.arange(C.num_vertices), C.pagerank().to_numpy()
    cases = [
        ("edges", rows, True),
        ("edges", np.delete(rows, 70_000, 0), False),
        ("edge_triangles", shuffled, True),
        ("edges", spoilt, False),
        ("edge_triangles", spoilt, False),
        ("pagerank", ranks, True),
        ("pagerank", np.c_[every, ranks * 2], False),
        ("components", np.c_[every, every % 2], False),
    ]
    for k, (name, x, ok) in enumerate(cases):
        folder = cut(tmp_path / str(k), x)
        report = gk.check(C, client=client, **{name: folder})
        assert report.ok == ok and report == gk.check(C, **{name: folder}), report
        assert len(os.listdir(folder)) == 7
    line = ["check", "star:3,4,5,9,7:center", "--edges", str(tmp_path / "3")]
    result = CliRunner().invoke(main, [*line, "--scheduler", client.scheduler.address])
    assert result.exit_code == 1 and result.output == CliRunner().invoke(main, line).output
    with pytest.raises(gk.GraphkronError, match="a file or a folder"):
        gk.check(C, edges=rows, client=client)


def test_a_cluster_continues_an_index_that_restarts(client, tmp_path):
    for k, (last, ok) in enumerate((([2, 2, 1], True), ([1, 2, 2], False))):
        (folder := tmp_path / str(k)).mkdir()
        for part, degrees in enumerate(([1, 2, 2], last)):
            pd.DataFrame({"degree": degrees, "triangles": 0}).to_parquet(folder / f"{part}.parquet")
        for options in ({"sample": True}, {"base": 1}):
            report = gk.check(gk.path(6), degrees=folder, client=client, **options)
            assert report.ok == ok and report == gk.check(gk.path(6), degrees=folder, **options)


@pytest.mark.parametrize("start", [2**61, 2**63 - 2, 2**70])
def test_a_worker_spills_the_notes_of_items_beyond_64_bits(monkeypatch, start):
    monkeypatch.setattr(coverage, "HELD", 2)
    stop, places = start + 2**60, np.array([0, 5, 5, 2**59], object)
    notes = coverage.notes_of(places, stop, wrong=np.array([False, False, False, True]))

    def marks_of(item_range):
        return {p: x for block in item_range.blocks() for p, x in zip(*block, strict=True)}

    assert coverage.on_item_range(marks_of, start, stop, [notes]) == {
        start: coverage.FORWARD,
        start + 5: coverage.FORWARD | coverage.REPEATED,
        start + 2**59: coverage.FORWARD | coverage.WRONG,
    }


def test_no_note_is_lost_where_a_range_passes_63_bits():
    start, stop = 2**61 - 3, 2**61 + 3
    notes = coverage.notes_of(np.arange(start - 1, stop + 1), stop + 1)
    assert coverage.notes_between(notes, start, stop).tolist() == notes[1:-1].tolist()


def test_a_worker_is_killed(client, tmp_path):
    rows = np.random.default_rng(0).permutation(
        np.concatenate([np.column_stack(x) for x in C.edges()])
    )
    folder = cut(tmp_path / "answer", np.vstack([rows[1:], rows[9]]), pieces=40)
    victim, killed = next(iter(client.run(os.getpid).values())), threading.Event()

    def kill():
        for _ in range(20_000):
            if any(folder.glob(".graphkron-check-*/*")):
                os.kill(victim, signal.SIGKILL)
                return killed.set()
            time.sleep(0.001)

    (killer := threading.Thread(target=kill)).start()
    report = gk.check(C, edges=folder, client=client)
    killer.join()
    assert killed.is_set() and report == gk.check(C, edges=folder)
    assert only(report).faults == {"missing": 1, "repeated": 1}


def test_dask_s_own_thread_unpickles_no_shared_data():
    """It would import modules while a task's thread does. Here, any unpickling fails."""
    job = pickle.loads(pickle.dumps(SharedTask(b"no pickle")))
    with pytest.raises(pickle.UnpicklingError):
        job.run(pickle.dumps(0))
    assert dask_tasks.on_dask(None, max, C, []) == []


def test_sigterm_removes_the_notes(client, tmp_path, monkeypatch):
    folder = cut(tmp_path / "answer", C.degrees().to_numpy())

    def terminated(*_):
        assert any(folder.glob(".graphkron-check-*"))
        assert signal.getsignal(signal.SIGTERM) != signal.SIG_DFL
        signal.raise_signal(signal.SIGTERM)

    monkeypatch.setattr("graphkron.checking.cluster.on_dask", terminated)
    line = ["check", "star:3,4,5,9,7:center", "--degrees", str(folder)]
    result = CliRunner().invoke(main, [*line, "--scheduler", client.scheduler.address])
    assert result.exit_code == 143 and not any(folder.glob(".graphkron-check-*"))


def test_a_data_set_on_dask(client, tmp_path):
    gk.write(C, tmp_path / "a" / "g", "graphalytics", parts=3, client=client)
    gk.write(C, tmp_path / "b" / "g", "graphalytics")
    a, b = ({x.name: x.read_bytes() for x in (tmp_path / y / "g").iterdir()} for y in "ab")
    assert a == b and len(a) == 11


@pytest.mark.parametrize("most_cells", [0, 1 << 22])
def test_edges_in_any_order_with_a_table_of_each_factor_or_none(monkeypatch, most_cells):
    monkeypatch.setattr("graphkron.algebra.entries.numbering._MOST_CELLS", most_cells)
    C = gk.kron(gk.star(4, "center"), gk.path(3).with_self_loops(), gk.cycle(5))
    rows = np.random.default_rng(0).permutation(np.argwhere(C.to_scipy().toarray()))
    assert gk.check(C, edges=rows)
    rows[0] = 0, 2
    assert gk.check(C, edges=rows)["edges"].faults == {"extra": 1, "missing": 1}
