"""From a row of the catalogue to its values in a graph."""

from collections.abc import Iterable, Mapping
from typing import Any

from graphkron import catalogue
from graphkron.algebra import Scramble
from graphkron.algebra.factors.exact import Array
from graphkron.catalogue import PARAMETERS, Quantity
from graphkron.graph.fronts.structure import Structure, product_of
from graphkron.support.arguments import names_among, whole_number


class Truth:
    """A quantity of a graph, with its parameters in the graph's own numbers."""

    def __init__(self, graph: Structure, row: Quantity, given: Mapping[str, Any]) -> None:
        self.graph, self.row = graph, row
        self.parameters = {name: given[name] for name in row.parameters if name in given}

    @property
    def values(self) -> Any:
        """The total, or the lazy vector or matrix. The graph remembers it."""
        found = getattr(self.graph, self.row.method)
        return found(**self.parameters) if callable(found) else found

    def at(self, *ids: Array) -> Array:
        """The values at these vertices, or at these pairs."""
        if self.row.looks_up:
            return getattr(self.graph, self.row.method)(*self.parameters.values(), *ids)
        return self.values[ids if len(ids) > 1 else ids[0]]


def truths(
    graph: Structure,
    rows: Iterable[Quantity],
    parameters: Mapping[str, Any],
    scramble: int | None = None,
    base: int = 0,
) -> list[Truth]:
    """The `parameters` that are vertices count from `base`, under the `scramble`."""
    rows, given = list(rows), {name: x for name, x in parameters.items() if x is not None}
    catalogue.require_parameters(rows, given)
    P = product_of(graph)
    for name, x in given.items():
        if PARAMETERS[name].kind == "vertex":
            p = P.vertices(whole_number(x, name, base) - base).item()
            given[name] = p if scramble is None else Scramble(P.size, scramble).inverse(p)
    return [Truth(graph, row, given) for row in rows]


def columns(
    graph: Structure,
    on: int,
    names: Any,
    parameters: Mapping[str, Any],
    scramble: int | None = None,
) -> list[Truth]:
    """The columns of a table of vertices or of edges, by their headings."""
    rows = catalogue.columns(on)
    chosen = names_among(names, "a vertex's truth" if on == 1 else "an edge's truth", rows)
    return truths(graph, (rows[name] for name in chosen), parameters, scramble)
