"""Optional dependencies, imported where they are used."""

from importlib import import_module
from typing import Any

from graphkron.errors import MissingExtraError


def import_extra(module: str, extra: str) -> Any:
    """Import `module`, or name the command that installs it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"this needs {module.partition('.')[0]}, which the extra {extra!r} installs: "
            f"pip install 'graphkron[{extra}]' (in a checkout: pip install '.[{extra}]')"
        ) from error
