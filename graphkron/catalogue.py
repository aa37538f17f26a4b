"""Every quantity that has a ground truth. This module imports nothing heavy.

`check`, the command line, the columns of samples and files, and `histogram` all read these rows.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cache
from typing import Any, Literal

from graphkron.errors import InputError

TOTAL, VERTICES, EDGES = range(3)  # also the number of ids that a value has
FORMS = ("rows", "columns", "in-order", "matrix", "incidence")  # of an answer that is a grid
DAMPING = 0.85  # of PageRank, by default
LABEL_ITERATIONS = 10  # of label propagation, by default
Criterion = Literal["equal", "close", "partition", "tree", "listed"]


@dataclass(frozen=True)
class Parameter:
    """What a quantity depends on, beside the graph. A vertex is given in the answer's numbers."""

    name: str
    kind: Literal["vertex", "vertices", "count", "real", "flag", "graph"]
    help: str
    required: bool = False


@dataclass(frozen=True)
class Quantity:
    """`name` is the argument of `check`, and with hyphens the flag.

    `method` is the attribute of `KronGraph` that has the truth. It takes the `parameters` by name
    and returns all the values, lazily. With `looks_up`, it takes the `source` if any, then the
    vertices. `column` heads it in samples and files, which have the `standard` ones unless told
    otherwise. An answer's column may be headed by any of `headings`.

    An answer is right if it is "equal", "close" (within a tolerance), the same "partition", a valid
    "tree", or has the right edges "listed". It may leave out a vertex or an edge at which the
    quantity `sparse` is 0, or that is out of "reach", or that has one of its own "zeros".
    """

    name: str
    on: int
    method: str
    help: str
    column: str = ""
    synonyms: tuple[str, ...] = ()
    parameters: tuple[str, ...] = ()
    rule: Criterion = "equal"
    sparse: str | None = None
    looks_up: bool = False
    standard: bool = False
    is_many: bool = False  # several numbers in the place of one
    is_weighted: bool = False
    passes_weighted: bool = False  # whether `method` is called with weighted=True
    names_vertices: bool = False  # its values are vertex numbers
    # The graphs that it is meant for. An undirected graph answers the "directed" ones too.
    graphs: Literal["all", "undirected", "directed"] = "all"

    @property
    def unweighted_name(self) -> str:
        """The name of the same quantity where a path's length is its number of steps."""
        return self.name.removeprefix("weighted_")

    @property
    def has_a_source(self) -> bool:
        return "source" in self.parameters or "sources" in self.parameters

    @property
    def headings(self) -> tuple[str, ...]:
        if not self.column:
            return ()
        return self.column, self.name, self.name.rstrip("s"), *self.synonyms


def _count(name: str, on: int, column: str, help: str, **more: Any) -> Quantity:
    """A count at each vertex or edge, under its method's name. Its zeros may be left out."""
    return Quantity(name, on, name, help, column, **{"sparse": name, **more})


def _by_name(*rows: Any) -> dict[str, Any]:
    return {row.name: row for row in rows}


PARAMETERS: dict[str, Parameter] = _by_name(
    Parameter("source", "vertex", "Distances and trees start from this vertex.", required=True),
    Parameter(
        "sources",
        "vertices",
        "Dependencies are summed over these source vertices. On the command line, put "
        "commas between them.",
        True,
    ),
    Parameter("damping", "real", "This is PageRank's damping factor. The default is 0.85."),
    Parameter(
        "iterations",
        "count",
        "PageRank or label propagation runs for this many iterations. By default, "
        "PageRank runs until it converges, and label propagation runs for 10.",
    ),
    Parameter(
        "k",
        "count",
        "Each edge of the k-truss lies in at least k - 2 of its triangles.",
        required=True,
    ),
    Parameter(
        "size",
        "count",
        "The graphlets have at most this many vertices. It is 4 or 5, and a census also takes 3.",
    ),
    Parameter(
        "pattern",
        "graph",
        "This is the motif to count. Give its name in the census, or the graph as a FACTOR.",
        required=True,
    ),
    Parameter("induced", "flag", "Count only induced copies of the motif."),
)

QUANTITIES: dict[str, Quantity] = _by_name(
    Quantity("num_vertices", TOTAL, "num_vertices", "This is the number of vertices."),
    Quantity("num_edges", TOTAL, "num_edges", "This is the number of edges, each counted once."),
    Quantity(
        "wedges", TOTAL, "wedge_count", "This counts the wedges, which are paths of two edges.",
        graphs="undirected",
    ),
    Quantity(
        "triangles", TOTAL, "triangle_count", "This is the number of triangles.",
        graphs="undirected",
    ),
    Quantity(
        "squares", TOTAL, "square_count", "This counts the squares, which are 4-cycles.",
        graphs="undirected",
    ),
    Quantity(
        "num_components", TOTAL, "num_components", "This is the number of connected components.",
    ),
    Quantity(
        "diameter", TOTAL, "diameter",
        "The diameter is the greatest distance within any component.",
    ),
    Quantity(
        "motif_count", TOTAL, "motif_count",
        "This counts the copies of a small graph, the pattern.", parameters=("pattern", "induced"),
        graphs="undirected",
    ),
    Quantity(
        "motif_census", TOTAL, "motif_census",
        "The census counts the induced copies of each small graph of a given size.",
        parameters=("size",), is_many=True, graphs="undirected",
    ),
    _count(
        "degrees", VERTICES, "degree", "A vertex's degree is the number of its neighbours.",
        standard=True, graphs="undirected",
    ),
    _count(
        "vertex_triangles", VERTICES, "triangles",
        "This counts the triangles that contain each vertex.", standard=True, graphs="undirected",
    ),
    _count(
        "vertex_squares", VERTICES, "squares", "This counts the 4-cycles that contain each vertex.",
        standard=True, graphs="undirected",
    ),
    _count(
        "vertex_wedges", VERTICES, "wedges",
        "This counts the paths of two edges that have each vertex in the middle.",
        graphs="undirected",
    ),
    _count(
        "edge_triangles", EDGES, "triangles", "This counts the triangles that contain each edge.",
        standard=True, graphs="undirected",
    ),
    _count(
        "edge_squares", EDGES, "squares", "This counts the 4-cycles that contain each edge.",
        standard=True, graphs="undirected",
    ),
    Quantity(
        "distances", VERTICES, "distance",
        "A vertex's distance is the least number of steps from the source.", "distance",
        ("level", "depth", "hops", "bfs"), ("source",), sparse="reach", looks_up=True,
    ),
    Quantity(
        "components", VERTICES, "component",
        "Two vertices have the same label exactly if they lie in the same component.", "component",
        ("label", "labels", "membership", "wcc"), rule="partition", looks_up=True,
    ),
    Quantity(
        "edges", EDGES, "has_edge", "This is the list of the graph's edges.", rule="listed",
        looks_up=True,
    ),
    Quantity(
        "weights", EDGES, "weight", "This is the weight of each edge.", "weight", rule="close",
        looks_up=True, is_weighted=True,
    ),
    Quantity(
        "weighted_distances", VERTICES, "weighted_distance",
        "A vertex's weighted distance is the least weight of a path from the source.",
        "weighted_distance", ("distance", "distances", "sssp"), ("source",), rule="close",
        sparse="reach", looks_up=True, is_weighted=True,
    ),
    Quantity(
        "parents", VERTICES, "parent",
        "This is each vertex's parent in a breadth-first tree from the source, or in a tree of "
        "shortest paths if the graph has weights.", "parent", ("predecessor",), ("source",),
        rule="tree", sparse="reach", looks_up=True, names_vertices=True,
    ),
    Quantity(
        "pagerank", VERTICES, "pagerank", "This is the PageRank of each vertex.", "pagerank",
        ("rank", "pr", "score"), ("damping", "iterations"), rule="close",
    ),
    Quantity(
        "label_propagation", VERTICES, "label_propagation",
        "This is each vertex's community after label propagation, as Graphalytics defines it "
        "(CDLP).", "label", ("labels", "community", "cdlp"), ("iterations",), names_vertices=True,
    ),
    Quantity(
        "clustering", VERTICES, "vertex_clustering",
        "This is the local clustering coefficient of each vertex.", "clustering", ("lcc",),
        rule="close", sparse="vertex_triangles", looks_up=True,
    ),
    Quantity(
        "edge_clustering", EDGES, "edge_clustering",
        "This is the share of the possible 4-cycles through each edge that exist.",
        "edge_clustering", rule="close", sparse="edge_squares", looks_up=True, graphs="undirected",
    ),
    Quantity(
        "dependencies", VERTICES, "dependencies",
        "This is the part of each vertex's betweenness that comes from paths that start at the "
        "sources (Brandes's dependencies).", "dependency", ("betweenness", "bc", "score"),
        ("sources",), rule="close", sparse="zeros",
    ),
    Quantity(
        "betweenness", VERTICES, "betweenness",
        "This is each vertex's betweenness centrality, summed over unordered pairs.", "betweenness",
        ("bc", "score"), rule="close", sparse="zeros",
    ),
    Quantity(
        "eccentricity", VERTICES, "eccentricity",
        "A vertex's eccentricity is its greatest distance to a vertex that it reaches.",
        "eccentricity", looks_up=True,
    ),
    Quantity(
        "closeness", VERTICES, "closeness",
        "This is each vertex's closeness centrality, scaled as in NetworkX.", "closeness",
        rule="close", looks_up=True,
    ),
    _count(
        "core_numbers", VERTICES, "core",
        "A vertex's core number is the greatest k for which it lies in the k-core.",
        synonyms=("coreness", "kcore"), graphs="undirected",
    ),
    _count(
        "truss_numbers", EDGES, "truss",
        "An edge's truss number is the greatest k for which it lies in the k-truss. It is at "
        "least 2.", synonyms=("trussness",), graphs="undirected",
    ),
    _count(
        "wing_numbers", EDGES, "wing",
        "An edge's wing number is the greatest k for which it lies in a subgraph that has k or "
        "more 4-cycles on every edge. It is at least 0.", synonyms=("bitruss",),
        graphs="undirected",
    ),
    Quantity(
        "k_truss", EDGES, "truss_numbers", "This is the list of the edges of the k-truss.",
        parameters=("k",), rule="listed", graphs="undirected",
    ),
    Quantity(
        "orbits", VERTICES, "vertex_orbits",
        "This counts how often each vertex lies in each of the 15 or 73 graphlet orbits, in "
        "ORCA's order.", "orbits", parameters=("size",), looks_up=True, is_many=True,
        graphs="undirected",
    ),
    Quantity(
        "num_strong_components", TOTAL, "num_strong_components",
        "This is the number of strongly connected components.", graphs="directed",
    ),
    Quantity(
        "triad_census", TOTAL, "triad_census",
        "The census counts the triples of vertices of each of the 16 kinds.", is_many=True,
        graphs="directed",
    ),
    _count(
        "out_degrees", VERTICES, "out_degree", "This counts the arcs that leave each vertex.",
        standard=True, graphs="directed",
    ),
    _count(
        "in_degrees", VERTICES, "in_degree", "This counts the arcs that enter each vertex.",
        standard=True, graphs="directed",
    ),
    _count(
        "vertex_cycles", VERTICES, "cycles",
        "This counts the cycles of three arcs through each vertex.", graphs="directed",
    ),
    _count(
        "vertex_feed_forward_loops", VERTICES, "feed_forward_loops",
        "This counts the feed-forward triangles that contain each vertex.", graphs="directed",
    ),
    _count(
        "mutual_arcs", EDGES, "mutual",
        "This is 1 on each arc whose reverse is also an arc, and 0 on the others.", standard=True,
        graphs="directed",
    ),
    Quantity(
        "strong_components", VERTICES, "strong_component",
        "Two vertices have the same label exactly if each can reach the other.", "strong_component",
        ("label", "labels", "membership", "component", "scc"), rule="partition", looks_up=True,
        graphs="directed",
    ),
)  # fmt: skip


def _by_weight(row: Quantity) -> Quantity:
    """The same quantity where a path's length is its weight."""
    return replace(
        row, name=f"weighted_{row.name}", rule="close",
        help=f"{row.help} Here the length of a path is its weight.",
        column=row.column and f"weighted_{row.column}", synonyms=row.headings, is_weighted=True,
        passes_weighted=True,
    )  # fmt: skip


BY_WEIGHT = ("betweenness", "closeness", "eccentricity", "diameter")
QUANTITIES |= _by_name(*(_by_weight(QUANTITIES[name]) for name in BY_WEIGHT))


# What the suites' kernels compute at a vertex or an edge, and the standard counts.
KERNELS = (
    "degrees", "vertex_triangles", "vertex_squares", "clustering", "components", "distances",
    "parents", "weighted_distances", "pagerank", "label_propagation", "dependencies", "weights",
    "edge_triangles", "edge_squares", "truss_numbers", "out_degrees", "in_degrees",
    "strong_components", "mutual_arcs",
)  # fmt: skip
# Libraries define these by weight too, and that variant has no ground truth here.
WITH_A_WEIGHTED_VARIANT = (
    "degrees", "out_degrees", "in_degrees", "dependencies", "pagerank", "label_propagation",
    "clustering",
)  # fmt: skip
AUDITED_FORMATS = (
    "mtx",
    "tsv",
    "graph-challenge",
    "npy",
    "parquet",
    "el",
    "wel",
    "sg",
    "wsg",
    "metis",
    "graphalytics",
)
DIRTY_INPUTS = ("gaps", "wide_ids", "repeats", "loops", "shuffled")
AUDITED_INPUTS = (*DIRTY_INPUTS, "zero_weights")
SUITES = ("graphalytics", "gap", "graph500", "metis")
GRAPHALYTICS = {
    "BFS": "distances",
    "CDLP": "label_propagation",
    "LCC": "clustering",
    "PR": "pagerank",
    "SSSP": "weighted_distances",
    "WCC": "components",
}


def columns(on: int) -> dict[str, Quantity]:
    """The columns that a table of vertices, or of edges, can have."""
    return {row.column: row for row in QUANTITIES.values() if row.on == on and row.column}


@cache
def standard_columns(on: int, is_directed: bool = False) -> tuple[str, ...]:
    """The columns that samples and files have by default."""
    graphs = "directed" if is_directed else "undirected"
    return tuple(name for name, row in columns(on).items() if row.standard and row.graphs == graphs)


def kernels(is_directed: bool) -> list[Quantity]:
    """What the suites' kernels compute on such a graph, and its standard counts."""
    others = "undirected" if is_directed else "directed"
    return [row for row in map(QUANTITIES.__getitem__, KERNELS) if row.graphs != others]


def with_histograms() -> dict[str, Quantity]:
    """The quantities whose method gives all their values at once, as whole numbers."""
    rows = QUANTITIES.values()
    return {
        row.name: row for row in rows if row.column and row.rule == "equal" and not row.looks_up
    }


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


def find_quantity(word: str, rows: Iterable[Quantity] | None = None) -> Quantity:
    """The quantity among `rows` that a name, a column's heading or a synonym stands for.

    A word that means several quantities, or none, is refused with the likeliest names.

    >>> find_quantity("bfs").name, find_quantity("vertex-triangles").name
    ('distances', 'vertex_triangles')
    """
    rows = list(QUANTITIES.values() if rows is None else rows)
    wanted = str(word).strip().lower().replace("-", "_")
    by_name = [row for row in rows if row.name == wanted]
    by_column = [row for row in rows if row.column and row.column == wanted]
    by_synonym = [row for row in rows if wanted in row.headings]
    matches = by_name or by_column or by_synonym
    if len(matches) == 1:
        return matches[0]
    if matches:
        names = " or ".join(row.name for row in matches)
        raise InputError(f"{word!r} could mean {names}; give one of those names")
    spellings = {heading: row.name for row in rows for heading in row.headings}
    spellings |= {row.name: row.name for row in rows}
    similar = dict.fromkeys(spellings[x] for x in get_close_matches(wanted, spellings))
    hint = f" Did you mean {' or '.join(similar)}?" if similar else ""
    choices = ", ".join(row.name for row in rows)
    raise InputError(f"there is no quantity {word!r} here.{hint} It must be one of {choices}")
