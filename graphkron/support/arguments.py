"""Checks of the arguments that many functions share."""

from collections.abc import Collection
from numbers import Integral
from typing import Any

from graphkron.errors import InputError, OperandError


def whole_number(value: Any, name: str, minimum: int = 0) -> int:
    """`value` as a Python integer. Floats and booleans are refused."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise OperandError(f"{name} must be an integer, not {value!r}")
    if int(value) < minimum:
        raise InputError(f"{name} must be at least {minimum}, not {value}")
    return int(value)


def one_of(value: Any, name: str, choices: Collection[Any]) -> None:
    """Refuse a `value` that is not among `choices`."""
    if not any(isinstance(value, type(choice)) and value == choice for choice in choices):
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
