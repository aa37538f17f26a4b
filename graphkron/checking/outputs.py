"""Which kernel an output of Graphalytics is of, by its name."""

import re
from pathlib import Path
from typing import Any

from graphkron.catalogue import GRAPHALYTICS
from graphkron.errors import InputError, MissingFileError, OperandError
from graphkron.support.files import PathLike


def of_graphalytics(output: Any) -> dict[str, Path]:
    """The answers in one kernel's file or folder of parts, or in a folder of several such."""
    if not isinstance(output, str | Path) and not hasattr(output, "__fspath__"):
        raise OperandError(f"graphalytics takes a file or a folder, not a {type(output).__name__}")
    if not (path := Path(output).expanduser()).exists():
        raise MissingFileError(f"{path} does not exist")
    inside = (
        [x for x in sorted(path.iterdir()) if x.name[0] not in "._" and _kernel(x)]
        if path.is_dir()
        else []
    )
    answers: dict[str, Path] = {}
    for x in inside or [path.absolute()]:
        # The driver keeps each run's output in a folder called so, in one named for the run.
        if not (name := _kernel(x) or (_kernel(x.parent) if x.name == "output" else None)):
            flags = ", ".join(f"--{name.replace('_', '-')}" for name in GRAPHALYTICS.values())
            raise InputError(
                f"the name of {x} has none of {', '.join(GRAPHALYTICS)}, so its kernel is not "
                f"known; give it as one of {flags}"
            )
        if name in answers:
            if (
                all(_kernel(y) == name and y.is_file() for y in inside)
                and _kernel(path.absolute()) == name
            ):
                return {name: path}
            raise InputError(f"{answers[name]} and {x} are both of one kernel; give one at a time")
        answers[name] = x / "output" if (x / "output").exists() else x
    return answers


def _kernel(path: PathLike) -> str | None:
    words = [word for word in re.split("[^A-Z]+", Path(path).name.upper()) if word in GRAPHALYTICS]
    return GRAPHALYTICS[words[-1]] if words else None
