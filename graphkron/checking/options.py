"""The options of `check`: their valid values, and the answers that each applies to."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from numbers import Real
from typing import Any

import numpy as np

from graphkron.catalogue import EDGES, FORMS, PARAMETERS, QUANTITIES, TOTAL, Quantity, find_quantity
from graphkron.checking.forms import binary, cells
from graphkron.checking.forms.files import is_file
from graphkron.errors import InputError, OperandError
from graphkron.support.arguments import one_of, real_number, whole_number
from graphkron.truth.structure.product import Product


@dataclass
class CheckOptions:
    """The options of one call, which `check` describes. A bad value is refused at once."""

    sample: bool = False
    base: int = 0
    scramble: int | None = None
    once: bool | None = None
    value_column: int | str | None = None
    form: str | None = None
    header: bool | None = None
    tolerance: float | None = None
    sum_tolerance: float | None = None
    approximate: float | None = None
    unreached: float | None = None
    dtype: Any = None
    client: Any = None
    vertices: range | None = None
    inputs: Sequence[str] = ()

    def __post_init__(self) -> None:
        self.base = whole_number(self.base, "base")
        one_of(self.base, "base", (0, 1))
        one_of(self.form, "form", (None, *FORMS))
        for name in ("sample", "once", "header"):
            if isinstance(switch := getattr(self, name), str):
                raise OperandError(f"{name} must be True or False, not {switch!r}")
        for name, greatest in (("tolerance", inf), ("sum_tolerance", inf), ("approximate", 1)):
            if (error := getattr(self, name)) is not None:
                setattr(self, name, real_number(error, name, 0, greatest))
        if self.unreached is not None:
            if isinstance(self.unreached, bool) or not isinstance(self.unreached, Real):
                raise OperandError(f"unreached must be a number, not {self.unreached!r}")
            self.unreached = cells.number(self.unreached)
        if self.dtype is not None:
            self.dtype = binary.raw_type(self.dtype)


@dataclass(frozen=True)
class Scope:
    """The answers that an option applies to, in words and as a test of (quantity, answer, graph).

    If no answer of a call is in scope, a `strict` option is an error. The others may be passed
    alike for every quantity, so the report declines them, and its verdict is that without them.
    """

    answers: str
    covers: Callable[[Quantity, Any, Product], bool]
    strict: bool = False


def is_count(quantity: Quantity) -> bool:
    """Whether it can be estimated: its values are whole, and neither labels nor distances."""
    is_distance = quantity.sparse == "reach" or quantity.name in ("eccentricity", "diameter")
    return quantity.rule == "equal" and not quantity.names_vertices and not is_distance


def _is_listing(quantity: Quantity, *_: Any) -> bool:
    return quantity.on != TOTAL


def _is_file(quantity: Quantity, answer: Any, *_: Any) -> bool:
    return quantity.on != TOTAL and is_file(answer)


def _is_rounded(quantity: Quantity, _: Any, product: Product) -> bool:
    has_real_weights = product.is_weighted and product.weight_type is np.float64
    return quantity.rule == "close" or (quantity.rule == "tree" and has_real_weights)


_LISTINGS = "answers on the vertices or the edges"
_FLOATS = "floats; a count may be off only with approximate= (--approximate)"
# `base` and `scramble` say how the program numbered the graph, which holds for any answer.
SCOPES = {
    "sample": Scope(_LISTINGS, _is_listing),
    "form": Scope(_LISTINGS, _is_listing),
    "client": Scope(_LISTINGS, _is_listing),
    "once": Scope("answers on the edges", lambda quantity, *_: quantity.on == EDGES),
    "header": Scope("files", _is_file),
    "value_column": Scope(
        "answers with one value for each vertex or edge",
        lambda quantity, *_: bool(quantity.column) and not quantity.is_many,
    ),
    "tolerance": Scope(_FLOATS, _is_rounded),
    "sum_tolerance": Scope(_FLOATS, lambda quantity, *_: quantity.rule == "close"),
    "approximate": Scope(
        "counts; floats take tolerance= (--tolerance)",
        lambda quantity, *_: is_count(quantity),
        strict=True,
    ),
    "unreached": Scope(
        "distances, weighted_distances and parents",
        lambda quantity, *_: quantity.sparse == "reach",
        strict=True,
    ),
    "vertices": Scope(_LISTINGS, _is_listing, strict=True),
    "dtype": Scope(
        "files of any answer but orbits",
        lambda quantity, answer, _: _is_file(quantity, answer) and not quantity.is_many,
        strict=True,
    ),
}


def declined(options: CheckOptions, answers: Mapping[str, Any], product: Product) -> list[str]:
    """A note for each given option that applies to none of the answers; an error if strict."""
    notes = []
    for option, scope in SCOPES.items():
        is_given = options.sample if option == "sample" else getattr(options, option) is not None
        if not is_given or any(
            scope.covers(QUANTITIES[name], answer, product) for name, answer in answers.items()
        ):
            continue
        reason = f"{option} does not apply to {' or '.join(answers)}. It is for {scope.answers}"
        if scope.strict:
            raise InputError(reason)
        notes.append(reason)
    return notes


def require_known(arguments: Iterable[str]) -> None:
    """Refuse an argument that is no answer and no parameter, and suggest what it may mean."""
    for word in arguments:
        if word in QUANTITIES or word in PARAMETERS:
            continue
        try:
            advice = f"did you mean {find_quantity(word).name}?"
        except InputError as error:
            advice = str(error)
        raise OperandError(f"check has no argument {word!r}; {advice}")
