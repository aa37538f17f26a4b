"""How strongly a file speaks for a format, and what follows where it speaks for several."""

from collections.abc import Iterable
from enum import IntEnum

from graphkron.io.source.messages import fault, warn

_CALLED = {
    "matrix": "a full matrix",
    "edge_index": "a row of sources above a row of targets",
    "adjlist": "lists of neighbours",
    "metis": "METIS",
    "lgl": "LGL",
    "edges": "a list of edges",
}


class Claim(IntEnum):
    """How a format stands beside the reading as a list of edges.

    `FAINT`: it is the less likely one, and worth a warning. `MAYBE`: they are as likely.
    """

    NO, FAINT, MAYBE, SURE = range(4)


def sure(shown: object) -> Claim:
    return Claim.SURE if shown else Claim.NO


def maybe(shown: object) -> Claim:
    return Claim.MAYBE if shown else Claim.NO


def faint(shown: object) -> Claim:
    return Claim.FAINT if shown else Claim.NO


def settle(file: str, claims: Iterable[tuple[str, Claim]]) -> str:
    """The first format that is sure; else a list of edges, unless another reading stands too."""
    rivals = {}
    for format, claim in claims:
        if claim == Claim.SURE:
            return format
        if claim:
            rivals[format] = claim
    if rivals:
        readings = " or as ".join(_CALLED[format] for format in (*rivals, "edges"))
        formats = " or ".join(f"format={format!r}" for format in (*rivals, "edges"))
        way = f"Pass {formats} (--input-format)."
        if Claim.MAYBE in rivals.values():
            raise fault(file, None, f"it reads as {readings}. {way}")
        warn(file, f"it reads as {readings}, and was taken as the last. {way}")
    return "edges"
