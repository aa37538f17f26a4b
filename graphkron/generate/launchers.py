"""A process's place in an MPI or Slurm job.

Slurm hands a job the variables of whatever submitted it, so they may be about another job.
"""

import os
import re
import subprocess
from contextlib import suppress
from pathlib import Path

from graphkron.errors import InputError

# Launchers come before Slurm, whose variables also reach the ranks that mpiexec starts in a job.
_RANK_AND_SIZE = (
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
    ("MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"),
    ("PMI_RANK", "PMI_SIZE"),
    ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
    ("SLURM_PROCID", "SLURM_NTASKS"),
)
_NAME_IT = "name the part, as in --part I/N"


def own_part() -> tuple[int, int]:
    """This process's part, and the number of parts. Each task of an array has all its ranks."""
    found = [pair for pair in _RANK_AND_SIZE if all(name in os.environ for name in pair)]
    if found and found[0][0] == "SLURM_PROCID" and _runs_alone():
        found = []
    rank, size = map(_number, found[0]) if found else (0, 1)
    if "SLURM_ARRAY_TASK_ID" in os.environ and _is_in_an_array():
        task, tasks = _place_in_array()
        return task * size + rank, tasks * size
    if not found:
        raise InputError(
            "part 'auto' needs the rank and size that mpiexec, srun or a Slurm array sets for this "
            f"very process, and there are none here; start it with srun, or {_NAME_IT}"
        )
    return rank, size


def _runs_alone() -> bool:
    """Whether this is a batch script or an interactive shell, whatever tasks its job has."""
    variables = os.environ
    if variables["SLURM_PROCID"] != "0":
        return False
    if "SLURM_STEP_NUM_TASKS" not in variables:
        return "SLURM_JOB_ID" in variables
    beside = re.match("[0-9]+", variables.get("SLURM_STEP_TASKS_PER_NODE", ""))
    if variables.get("SLURM_GTIDS") == "0" and beside and beside[0] != "1":
        return True  # a step's first task would have others on its node
    # A task leads its process group. A shell gives each command a group of its own.
    is_task = variables.get("SLURM_TASK_PID") == str(os.getpgrp())
    return ("SLURM_PTY_PORT" in variables and not is_task) or _step() in ("batch", "interactive")


def _step() -> str | None:
    """The step that Slurm's daemon above this process says it runs."""
    with suppress(OSError, ValueError):
        pid = os.getppid()
        while pid > 1:
            title = Path(f"/proc/{pid}/cmdline").read_text(errors="replace")
            if step := re.match(r"slurmstepd: \[[0-9]+\.(\w+)", title):
                return step[1]
            pid = int(Path(f"/proc/{pid}/stat").read_bytes().rpartition(b")")[2].split()[1])
    return None


def _is_in_an_array() -> bool:
    """Only the controller can tell an array's task from a job that such a task submitted."""
    job = os.environ.get("SLURM_JOB_ID", "")
    if job.isdecimal() and job != os.environ.get("SLURM_ARRAY_JOB_ID"):
        with suppress(OSError, subprocess.SubprocessError):
            command = ["scontrol", "--oneliner", "show", "job", job]
            facts = subprocess.run(command, capture_output=True, timeout=20, check=True).stdout
            return not re.match(rb"JobId=[0-9]+ JobName=", facts)
    return True


def _place_in_array() -> tuple[int, int]:
    task, tasks = _number("SLURM_ARRAY_TASK_ID"), _number("SLURM_ARRAY_TASK_COUNT")
    first, step = _number("SLURM_ARRAY_TASK_MIN", 0), _number("SLURM_ARRAY_TASK_STEP", 1)
    last = _number("SLURM_ARRAY_TASK_MAX", first + step * (tasks - 1))
    # For a list such as 0,2,4, Slurm says that the step is 1.
    step, rest = divmod(last - first, tasks - 1) if tasks > 1 else (1, last - first)
    if rest or step < 1 or (task - first) % step:
        raise InputError(f"this job array's indices have uneven gaps; {_NAME_IT}")
    return (task - first) // step, tasks


def _number(name: str, default: int | None = None) -> int:
    try:
        return int(os.environ.get(name, str(default)))
    except ValueError:
        raise InputError(f"{name} must be a number, and is {os.environ.get(name)!r}") from None
