"""Many machines: a process's place in an MPI or Slurm job, and parts as Dask tasks."""

import os
import pickle
from collections.abc import Callable, Sequence
from typing import Any

from graphkron.errors import InputError
from graphkron.generate.folder import Folder
from graphkron.support.extras import import_extra

# Launchers come before Slurm, whose variables also reach the ranks that mpiexec starts in a job.
_RANK_AND_SIZE = (
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
    ("MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"),
    ("PMI_RANK", "PMI_SIZE"),
    ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
    ("SLURM_PROCID", "SLURM_NTASKS"),
)


def own_part() -> tuple[int, int]:
    """This process's part, and the number of parts. Each task of an array has all its ranks."""
    found = [pair for pair in _RANK_AND_SIZE if all(name in os.environ for name in pair)]
    if "SLURM_JOB_ID" in os.environ and found[:1] == [_RANK_AND_SIZE[-1]]:
        found = []  # a batch script outside srun runs once, however many tasks its job has
    rank, size = map(_number, found[0]) if found else (0, 1)
    if "SLURM_ARRAY_TASK_ID" in os.environ:
        task, tasks = _number("SLURM_ARRAY_TASK_ID"), _number("SLURM_ARRAY_TASK_COUNT")
        first, step = _number("SLURM_ARRAY_TASK_MIN", 0), _number("SLURM_ARRAY_TASK_STEP", 1)
        last = first + step * (tasks - 1)
        if _number("SLURM_ARRAY_TASK_MAX", last) != last:
            raise InputError("this job array's indices have gaps; name the part, as in --part I/N")
        return (task - first) // step * size + rank, tasks * size
    if not found:
        raise InputError(
            "part 'auto' needs the rank and size that mpiexec, srun or a Slurm array sets, and "
            "there are none here; name the part, as in --part I/N"
        )
    return rank, size


def _number(name: str, default: int | None = None) -> int:
    try:
        return int(os.environ.get(name, str(default)))
    except ValueError:
        raise InputError(f"{name} must be a number, and is {os.environ.get(name)!r}") from None


def write_on_dask(
    client: Any,
    folder: Folder,
    parts: Sequence[int],
    overwrite: bool,
    advance: Callable[[int], Any],
) -> None:
    """A task a part. Each worker gets the factors once, and sends back only a count."""
    distributed = import_extra("distributed", "dask")
    # Scattered data would be lost with the workers that hold it. A task's result is made again.
    job = client.submit(pickle.loads, pickle.dumps(folder), pure=False)
    tasks = client.map(_write_part, parts, folder=job, overwrite=overwrite, pure=False)
    try:
        for task in distributed.as_completed(tasks, loop=client.loop):
            advance(task.result())
    except BaseException:
        client.cancel(tasks)
        raise


def _write_part(part: int, folder: Folder, overwrite: bool) -> int:
    folder.clear_drafts(range(part, part + 1))  # a lost worker's
    return folder.write(part, overwrite, threads=1)
