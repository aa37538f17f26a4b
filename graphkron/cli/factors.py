"""FACTOR arguments."""

import functools
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from graphkron.cli.reading import reading_options
from graphkron.errors import InputError

if TYPE_CHECKING:
    from graphkron.graph import Graph, KronGraph

_FORMS = {
    "star": "star:3,4,5, star:3,4,5:center or star:3,4,5:leaf",
    "path": "path:N",
    "cycle": "cycle:N",
    "complete": "complete:N",
    "biclique": "biclique:M,N",
}


def product_argument(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add FACTOR... and the readers' options, and pass the command their product as `graph`."""

    @click.argument("factors", metavar="FACTOR...", nargs=-1, required=True)
    @reading_options
    @functools.wraps(command)
    def wrapper(factors: Sequence[str], reading: dict[str, Any], **others: Any) -> Any:
        return command(graph=product(factors, reading), **others)

    return wrapper


def product(texts: Sequence[str], reading: dict[str, Any]) -> "KronGraph":
    from graphkron.graph import kron

    @functools.cache
    def graphs(text: str) -> Sequence["Graph"]:
        if text == "-":
            from graphkron.io import read

            return [read(sys.stdin.buffer, **reading)]
        exists = os.path.exists(text)
        if text.endswith("+I") and not exists:
            return [G.with_self_loops() for G in graphs(text[:-2])]
        if text.partition(":")[0] in _FORMS and not exists:
            return _family(*text.split(":"))
        return _file(Path(text), reading)

    return kron(*(G for text in texts for G in graphs(text)))


def _file(path: Path, reading: dict[str, Any]) -> Sequence["Graph"]:
    from graphkron.graph import load, recipe
    from graphkron.io import read

    return load(path).factors if recipe.is_recipe(path) else [read(path, **reading)]


def _family(name: str, numbers: str = "", *loop: Any) -> Sequence["Graph"]:
    from graphkron.graph import families

    words = numbers.split(",")
    if all(word.isascii() and word.isdecimal() and len(word) < 99 for word in words):
        sizes = list(map(int, words))
        if name == "star" and loop in ((), ("center",), ("leaf",)):
            return [families.star(points, *loop) for points in sizes]
        if name != "star" and not loop and len(sizes) == _FORMS[name].count(",") + 1:
            return [getattr(families, name)(*sizes)]
    raise InputError(
        f"cannot read the factor {':'.join([name, numbers, *loop])}; write {_FORMS[name]}"
    )
