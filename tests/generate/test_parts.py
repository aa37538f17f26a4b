"""Folders of parts: resuming, and many processes."""

import hashlib
import io
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

import graphkron as gk
from graphkron.errors import ExistingFileError, InputError
from graphkron.generate import launchers
from tests import plain

C = gk.power_law([3, 4, 5], "center")
LARGE = "star:3,4,5,9,16,7:center"
COMMAND = [sys.executable, "-m", "graphkron", "generate"]


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {str(p.relative_to(folder)): hashlib.sha256(p.read_bytes()).hexdigest() for p in files}


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """What one process writes."""
    folder = tmp_path_factory.mktemp("large")
    gk.write(gk.power_law([3, 4, 5, 9, 16, 7], "center"), folder, parts=24, gzip=True)
    return contents(folder)


def test_parts_in_any_order(tmp_path):
    gk.write(C, whole := io.BytesIO())
    for part in (2, 0, 1):
        gk.write(C, tmp_path, part=part, parts=3)
        manifest = json.loads((tmp_path / "manifest.json").read_text())
        assert manifest["complete"] == (part == 1)
    texts = [(tmp_path / part["file"]).read_bytes() for part in manifest["parts"]]
    assert b"".join(texts) == whole.getvalue()
    for part, text in zip(manifest["parts"], texts, strict=True):
        assert (part["rows"], part["sha256"]) == (
            text.count(b"\n"),
            hashlib.sha256(text).hexdigest(),
        )
    assert (manifest["format_version"], manifest["totals"]["edges"]) == (1, C.num_edges)
    assert gk.load(tmp_path).materialize().isequal(C.materialize())


def test_a_version_1_folder_resumes(tmp_path):
    """Its manifest is spelled out, so that a change to the format, or to the scramble, shows."""
    edge = hashlib.sha256(b"2\n" + (0).to_bytes(8, "little") + (1).to_bytes(8, "little"))
    output = {
        "table": "edges",
        "once": True,
        "scramble": 1,
        "columns": ["source", "target"],
        "format": "tsv",
        "gzip": False,
        "rows": 8,
        "num_parts": 2,
    }
    manifest = {
        "format_version": 1,
        "recipe": {"file": "recipe.zip", "factors": [edge.hexdigest()] * 4},
        "output": output,
        "totals": {},
        "complete": False,
        "parts": [],
    }
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    gk.write(gk.kron(*[gk.path(2)] * 4), tmp_path, parts=2, once=True, scramble=1)
    assert (tmp_path / "part-00000.tsv").read_text().split() == [
        "9",
        "14",
        "2",
        "8",
        "0",
        "4",
        "7",
        "11",
    ]
    assert [gk.Scramble(size, 1)(5) for size in (10**12, 10**30)] == [
        860486605283,
        617985184455175892162824150096,
    ]


def test_only_what_is_damaged_is_written_again(tmp_path):
    gk.write(C, tmp_path, "npy", parts=4)
    before, untouched = contents(tmp_path), (tmp_path / "part-00003.npy").stat().st_ino
    (tmp_path / "part-00000.npy").unlink()
    (tmp_path / "part-00001.npy").write_bytes(
        (tmp_path / "part-00001.npy").read_bytes()[:-1] + b"x"
    )
    (tmp_path / ".receipts" / "part-00002.json").write_text("{")
    gk.write(C, tmp_path, "npy", parts=4)
    assert contents(tmp_path) == before and (tmp_path / "part-00003.npy").stat().st_ino == untouched


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        (gk.power_law([3, 5, 4], "center"), {}),
        (C, {"parts": 3}),
        (C, {"scramble": 0}),
        (C, {"truth": "squares"}),
        (C, {"format": "graph-challenge"}),
        (C, {"once": True}),
    ],
)
def test_a_different_recipe_is_refused(tmp_path, graph, options):
    gk.write(C, tmp_path, part=0, parts=2)
    before = contents(tmp_path)
    with pytest.raises(ExistingFileError, match="different recipe"):
        gk.write(graph, tmp_path, overwrite=True, **{"parts": 2} | options)
    assert contents(tmp_path) == before


def test_strangers_files_and_later_versions_are_left_alone(tmp_path):
    (tmp_path / "part-00000.tsv").write_text("mine")
    with pytest.raises(ExistingFileError, match="no manifest"):
        gk.write(C, tmp_path, parts=2)
    for text, message in (("[]", "not a whole"), ('{"format_version": 99}', "upgrade")):
        (tmp_path / "manifest.json").write_text(text)
        with pytest.raises(InputError, match=message):
            gk.write(C, tmp_path, parts=2)
    assert (tmp_path / "part-00000.tsv").read_text() == "mine"


def test_another_jobs_receipts_vouch_for_nothing(tmp_path):
    gk.write(gk.power_law([3, 4]), tmp_path, parts=2)
    (tmp_path / "manifest.json").unlink()
    with pytest.raises(ExistingFileError, match="no manifest"):
        gk.write(C, tmp_path, parts=2, overwrite=True)
    for path in tmp_path.glob("[pr]*"):
        path.unlink()
    gk.write(C, tmp_path, part=0, parts=2)
    assert not json.loads((tmp_path / "manifest.json").read_text())["complete"]
    gk.write(C, tmp_path, parts=2)
    assert gk.check(C, edges=tmp_path)


def test_one_part_of_the_huge_graph(tmp_path):
    huge = plain.huge()
    gk.write(huge, tmp_path, part=10**27, parts=10**28, truth="squares")
    report = gk.check(huge, edges=tmp_path, edge_squares=tmp_path, sample=True)
    assert report and report["edge_squares"].compared in (270, 271)


def test_resuming_after_a_kill(tmp_path, large):
    command = [*COMMAND, LARGE, "-o", tmp_path, "--parts", "24", "--gzip"]
    with subprocess.Popen(command) as process:
        wait_for(lambda: list(tmp_path.glob(".part-0000[2-9]*")) or process.poll() is not None)
        process.kill()
    assert contents(tmp_path) != large
    done = subprocess.run(command, check=True, capture_output=True)
    assert contents(tmp_path) == large and done.stdout == done.stderr == b""


def test_under_mpiexec(tmp_path, large):
    mpiexec = shutil.which("mpiexec", path=Path(sys.executable).parent)
    if not mpiexec:
        pytest.skip("the package mpich is not installed")
    options = ["-o", tmp_path, "--part", "auto", "--parts", "24", "--gzip"]
    launch = [mpiexec, "-launcher", "fork", "-localhost", "127.0.0.1", "-n", "2"]
    subprocess.run([*launch, *COMMAND, LARGE, *options], check=True, stdin=subprocess.DEVNULL)
    assert contents(tmp_path) == large


def test_on_dask_with_a_worker_killed(tmp_path, large):
    from concurrent.futures import ThreadPoolExecutor

    from distributed import Client, LocalCluster

    local = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )
    with local, Client(local) as client, ThreadPoolExecutor(1) as pool:
        victim = next(iter(client.run(os.getpid).values()))
        graph = gk.power_law([3, 4, 5, 9, 16, 7], "center")
        writing = pool.submit(gk.write, graph, tmp_path / "a", parts=24, gzip=True, client=client)
        wait_for(lambda: list(tmp_path.glob("a/part-*")) or writing.done())
        os.kill(victim, 9)
        assert len(list(tmp_path.glob("a/part-*"))) < 24
        writing.result()
        options = [
            "-o",
            tmp_path / "b",
            "--parts",
            "24",
            "--gzip",
            "--scheduler",
            local.scheduler_address,
        ]
        subprocess.run([*COMMAND, LARGE, *options], check=True)
    assert contents(tmp_path / "a") == contents(tmp_path / "b") == large


STEP = "SLURM_JOB_ID=9 SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=4 SLURM_STEP_TASKS_PER_NODE=4"


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ("OMPI_COMM_WORLD_RANK=3 OMPI_COMM_WORLD_SIZE=8 SLURM_PROCID=0 SLURM_NTASKS=1", (3, 8)),
        ("SLURM_PROCID=1 SLURM_NTASKS=4", (1, 4)),
        ("SLURM_PROCID=0 SLURM_NTASKS=1 @ID=7 @MIN=1 @MAX=9 @STEP=2 @COUNT=5", (3, 5)),
        ("PMI_RANK=1 PMI_SIZE=2 @ID=2 @COUNT=3", (5, 6)),
        ("@ID=7 @MIN=0 @MAX=7 @COUNT=3", "gaps"),
        ("@ID=4 @MIN=0 @MAX=4 @STEP=1 @COUNT=3", (2, 3)),
        ("@ID=1 @MIN=0 @MAX=4 @STEP=1 @COUNT=3", "gaps"),
        ("@ID=5 @MIN=5 @MAX=5 @COUNT=1", (0, 1)),
        (f"{STEP} SLURM_GTIDS=0,1,2,3", (0, 4)),
        (f"{STEP} SLURM_GTIDS=0,1,2,3 SLURM_PTY_PORT=1 SLURM_TASK_PID=1", "none here"),
        (f"{STEP} SLURM_GTIDS=0,1,2,3 SLURM_PTY_PORT=1 SLURM_TASK_PID=GROUP", (0, 4)),
        (f"{STEP} SLURM_GTIDS=0 @ID=1 @COUNT=2", (1, 2)),
        ("PMI_RANK=x PMI_SIZE=2", "must be a number"),
        ("", "none here"),
        ("SLURM_JOB_ID=9 SLURM_PROCID=0 SLURM_NTASKS=4", "none here"),
        ("SLURM_JOB_ID=9 SLURM_PROCID=0 SLURM_NTASKS=4 @ID=2 @COUNT=3", (2, 3)),
        ("SLURM_JOB_ID=9 SLURM_PROCID=1 SLURM_NTASKS=4 SLURM_STEP_NUM_TASKS=2", (1, 2)),
    ],
)
def test_own_part(monkeypatch, variables, expected):
    pairs = variables.replace("@", "SLURM_ARRAY_TASK_").replace("GROUP", str(os.getpgrp())).split()
    pairs.append("PATH=/nowhere")  # so that no controller is asked
    monkeypatch.setattr(os, "environ", dict(pair.split("=") for pair in pairs))
    if isinstance(expected, str):
        with pytest.raises(InputError, match=expected):
            launchers.own_part()
    else:
        assert launchers.own_part() == expected
