"""What a folder that graphkron wrote says of its graph, beside the recipe."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from graphkron.errors import InputError
from graphkron.support.files import later_format
from graphkron.truth.structure.origin import Origin

DATA_SET = "data-set.json"
DATA_SET_VERSION = 2  # the latest, which is for directed graphs alone
_VERSIONS = range(1, DATA_SET_VERSION + 1)


def read_data_set(folder: Path) -> dict[str, Any]:
    path, version = folder / DATA_SET, DATA_SET_VERSION
    with suppress(ValueError, LookupError, TypeError, AttributeError):
        facts = json.loads(path.read_bytes())
        version = facts["format_version"]
        parameters = facts["output"].get("parameters", {}).values()
        if version in _VERSIONS and all(isinstance(x, dict) for x in parameters):
            return facts
    if version in _VERSIONS:
        raise InputError(f"{path} is not a whole description of a data set")
    raise InputError(later_format(path, version, DATA_SET_VERSION))


def of_folder(folder: Path) -> Origin:
    """The scramble or the dirt that the files were written under, and a data set's parameters."""
    if (folder / DATA_SET).exists():
        output = read_data_set(folder)["output"]
        return Origin(scramble=output.get("scramble"), parameters=output.get("parameters"))
    for name in ("manifest.json", "_manifest.json"):
        with suppress(OSError, ValueError, LookupError, TypeError):
            output = json.loads((folder / name).read_bytes())["output"]
            return Origin(scramble=output["scramble"], inputs=output.get("inputs"))
    return Origin()
