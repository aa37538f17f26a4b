"""Progress bars: on a terminal and in a notebook, never in a pipe."""

import sys
from typing import Any

from tqdm import tqdm


def progress_bar(total: int | None, what: str, unit: str, show: bool | None = None) -> Any:
    """A `tqdm` bar, to use in `with`, that appears once a job has run for a second.

    `show` forces it on or off. The text bar serves notebooks too, where it needs no widgets.
    """
    if show is None:
        stream = sys.stderr
        show = stream is not None and (
            type(stream).__module__.startswith("ipykernel") or stream.isatty()
        )
    return tqdm(
        total=total, desc=what, unit=f" {unit}", unit_scale=True, delay=1, leave=False,
        disable=not show,
    )  # fmt: skip
