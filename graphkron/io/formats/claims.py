"""How strongly a file speaks for a format, and what follows where it speaks for several."""

from collections.abc import Iterable
from enum import IntEnum

from graphkron.io.source.messages import fault

_CALLED = {
    "matrix": "a full matrix",
    "edge_index": "a row of sources above a row of targets",
    "adjlist": "lists of neighbours",
    "metis": "METIS",
    "lgl": "LGL",
    "edges": "a list of edges",
}


class Claim(IntEnum):
    """`MAYBE`: the file reads in this format, and might as well be a list of edges."""

    NO, MAYBE, SURE = range(3)


def sure(shown: object) -> Claim:
    return Claim.SURE if shown else Claim.NO


def maybe(shown: object) -> Claim:
    return Claim.MAYBE if shown else Claim.NO


def settle(file: str, claims: Iterable[tuple[str, Claim]]) -> str:
    """The first format that is sure; else a list of edges, unless another reading stands too."""
    rivals = []
    for format, claim in claims:
        if claim == Claim.SURE:
            return format
        if claim:
            rivals.append(format)
    if rivals:
        readings = " or as ".join(_CALLED[format] for format in (*rivals, "edges"))
        formats = " or ".join(f"format={format!r}" for format in (*rivals, "edges"))
        raise fault(file, None, f"it reads as {readings}. Pass {formats} (--input-format).")
    return "edges"
