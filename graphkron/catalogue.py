"""Every quantity that has a ground truth. This module imports nothing heavy.

`check`, the command line, the columns of samples and files, and `histogram` all read these rows.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from graphkron.errors import InputError

TOTAL, VERTICES, EDGES = range(3)  # also the number of ids that a value has
Rule = Literal["equal", "close", "partition", "tree", "listed"]


@dataclass(frozen=True)
class Parameter:
    """What a quantity depends on, beside the graph. A vertex is given in the answer's numbers."""

    name: str
    kind: Literal["vertex", "vertices", "count", "real"]
    help: str
    required: bool = False


@dataclass(frozen=True)
class Quantity:
    """`name` is the argument of `check`, and with hyphens the flag.

    `method` is the attribute of `KronGraph` that has the truth. It takes the `parameters` by name
    and returns all the values, lazily. With `looks_up`, it takes them in order, then the vertices.
    `column` heads it in samples and files, which have the `standard` ones unless told otherwise.
    An answer's column may be headed by any of `headings`.

    An answer is right if it is "equal", "close" (within a tolerance), the same "partition", a valid
    "tree", or has the right edges "listed". It may leave out a vertex or an edge at which the
    quantity `sparse` is 0, or that is out of "reach".
    """

    name: str
    on: int
    method: str
    help: str = "A total."
    column: str = ""
    synonyms: tuple[str, ...] = ()
    parameters: tuple[str, ...] = ()
    rule: Rule = "equal"
    sparse: str | None = None
    looks_up: bool = False
    standard: bool = False

    @property
    def headings(self) -> tuple[str, ...]:
        return (
            (self.column, self.name, self.name.rstrip("s"), *self.synonyms) if self.column else ()
        )


def _count(name: str, on: int, column: str, help: str, **more: Any) -> Quantity:
    """A count at each vertex or edge, under its method's name. Its zeros may be left out."""
    return Quantity(name, on, name, help, column, **{"sparse": name, **more})


def _by_name(*rows: Any) -> dict[str, Any]:
    return {row.name: row for row in rows}


PARAMETERS: dict[str, Parameter] = _by_name(
    Parameter("source", "vertex", "The vertex that the distances are from.", required=True),
)

QUANTITIES: dict[str, Quantity] = _by_name(
    Quantity("num_vertices", TOTAL, "num_vertices"),
    Quantity("num_edges", TOTAL, "num_edges"),
    Quantity("wedges", TOTAL, "wedge_count"),
    Quantity("triangles", TOTAL, "triangle_count"),
    Quantity("squares", TOTAL, "square_count"),
    Quantity("num_components", TOTAL, "num_components"),
    Quantity("diameter", TOTAL, "diameter"),
    _count("degrees", VERTICES, "degree", "Each vertex's neighbours.", standard=True),
    _count("vertex_triangles", VERTICES, "triangles", "Triangles at each vertex.", standard=True),
    _count("vertex_squares", VERTICES, "squares", "Squares at each vertex.", standard=True),
    _count("vertex_wedges", VERTICES, "wedges", "Wedges with each vertex in the middle."),
    _count("edge_triangles", EDGES, "triangles", "Triangles on each edge.", standard=True),
    _count("edge_squares", EDGES, "squares", "Squares on each edge.", standard=True),
    Quantity(
        "distances", VERTICES, "distance", "Steps from the source.", "distance", ("level",),
        ("source",), sparse="reach", looks_up=True,
    ),
    Quantity(
        "components", VERTICES, "component", "A label for each component.", "component", ("label",),
        rule="partition", looks_up=True,
    ),
    Quantity("edges", EDGES, "has_edge", "An edge list.", rule="listed", looks_up=True),
)  # fmt: skip


def columns(on: int) -> dict[str, Quantity]:
    """The columns that a table of vertices, or of edges, can have."""
    return {row.column: row for row in QUANTITIES.values() if row.on == on and row.column}


def standard_columns(on: int) -> tuple[str, ...]:
    return tuple(name for name, row in columns(on).items() if row.standard)


def with_histograms() -> dict[str, Quantity]:
    """The quantities whose method gives all their values at once, as whole numbers."""
    rows = QUANTITIES.values()
    return {row.name: row for row in rows if row.on and row.rule == "equal" and not row.looks_up}


def require_parameters(rows: Iterable[Quantity], given: Mapping[str, Any]) -> None:
    """Refuse a parameter that none of the quantities takes, or the lack of a required one."""
    takers = {name: row for row in rows for name in row.parameters}
    for name in given.keys() - takers.keys():
        if name not in PARAMETERS:
            raise InputError(f"there is no argument {name}; parameters are {', '.join(PARAMETERS)}")
        others = [row.name for row in QUANTITIES.values() if name in row.parameters]
        raise InputError(f"{name} (--{name}) goes together with {' or '.join(others)}")
    for name, row in takers.items():
        if PARAMETERS[name].required and name not in given:
            raise InputError(f"{row.name} and {name} (--{name}) go together")
