"""Parts as Dask tasks."""

import pickle
from collections.abc import Callable, Sequence
from typing import Any

from graphkron.generate.folder import Folder
from graphkron.support.extras import import_extra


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
