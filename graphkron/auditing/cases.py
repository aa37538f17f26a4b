"""The small graphs on which programs go wrong, whatever they compute."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations_with_replacement, product
from typing import Any, NamedTuple

import numpy as np

from graphkron import factor_texts
from graphkron.algebra import KronVector
from graphkron.catalogue import Quantity
from graphkron.errors import InputError
from graphkron.graph import KronGraph
from graphkron.support.splitmix import SplitMix64

Factors = tuple[str, ...]
Dirt = tuple[str, ...]  # kinds of dirty input
# Their usual algorithms search from each vertex, or list small subgraphs. A reference's may too.
COSTLY = {
    "betweenness",
    "closeness",
    "eccentricity",
    "diameter",
    "orbits",
    "motif_count",
    "motif_census",
    "wing_numbers",
    "reference",
}
_CLUSTERED = "graph:9:0-1,0-2,0-3,0-4,0-6,1-2,1-3,1-5,2-3,3-7,4-6,6-8"
_SHAPES = {
    "no edges": ["graph:1", "graph:3"],
    "the smallest graphs": [
        "path:2",
        "path:3",
        "complete:3",
        "cycle:4",
        "complete:4",
        "cycle:5",
        "complete:6",
    ],
    "isolated vertices": [
        "graph:3:0-1",
        "graph:4:1-2,1-3,2-3",
        "graph:6:0-1,0-3,0-4,1-3,1-4,3-4",
        "graph:4:0-1,0-3,1-3 star:2:center",
    ],
    "several components": ["graph:4:0-2,1-3", "graph:7:0-1,2-3,2-4,3-4,4-5,5-6", "cycle:4 path:4"],
    "bipartite graphs": ["biclique:2,3", "path:3+I cycle:4", "complete:3 biclique:2,3"],
    "hubs": ["star:30", "star:3,4:center", "star:3,4,5:center", "star:3,4:leaf"],
    "long paths": ["path:40", "cycle:41", "path:12 complete:2+I"],
    "ties": ["cycle:6", "complete:3 complete:3", "cycle:5+I cycle:4+I"],
    "real-looking products": [
        f"{_CLUSTERED} complete:3",
        f"{_CLUSTERED}+I graph:5:0-1,0-2,0-3,1-2,3-4",
    ],
}
_WEIGHTED_SHAPES = {
    "ties": "graph:4:0-1=2,0-2=1,1-3=1,2-3=2",
    "a light way round": "graph:5:0-1=1,0-3=9,1-2=1,2-3=1,3-4=1",
    "fractions": "graph:4:0-1=0.25,1-2=1.5,2-3=0.125",
    "real weights": "graph:3:0-1=0.25,0-2=0.7,1-2=0.3 graph:3:0-0=0.5,0-1=0.1,1-2=1.5",
}
# Floats add these up without rounding, so that paths of equal weight tie for every program.
_EXACT_REAL_WEIGHTS = "graph:3:0-1=0.25,0-2=0.75,1-2=0.5 graph:3:0-0=0.5,0-1=0.125,1-2=1.5"
# A core of two cycles and a mutual pair, with parts that lead in and out, and a tendril.
_BOW_TIE = "graph:10:0-2,1-0,1-2,1-9,2-3,3-2,3-4,4-2,4-5,5-3,5-6,6-7,6-8,7-8"
_DIRECTED_SHAPES = {
    "no arcs": ["graph:1+D", "graph:3+D"],
    "the smallest graphs": [
        "path:2+D",
        "graph:2:1-0+D",
        "path:3+D",
        "cycle:3+D",
        "graph:3:0-1,0-2,1-2+D",
    ],
    "isolated vertices": ["graph:3:0-1+D", "graph:4:1-2,2-3,3-1+D", "graph:6:0-1,1-4,3-0,4-0+D"],
    "sinks and sources": [
        "graph:4:0-1,1-2,2-0,2-3+D",
        "graph:4:0-1,1-2,2-3,3-1+D",
        "star:30+D",
        "graph:6:1-0,2-0,3-0,4-0,5-0+D",
        "biclique:2,3+D",
    ],
    "no cycle": [
        "graph:4:0-1,0-2,1-3,2-3+D",
        "graph:5:1-0,2-0,2-1,3-1,4-2,4-3+D",
        "path:40+D",
        "path:12+D complete:2+I",
    ],
    "long cycles": ["cycle:41+D", "cycle:5+D cycle:7+D"],
    "several periods": [
        "cycle:4+D cycle:6+D",
        "graph:7:0-1,1-0,1-2,2-3,3-4,4-2,4-5,5-6,6-5+D cycle:3+D",
        "graph:6:0-1,1-2,1-3,2-0,3-4,4-5,5-0+D",
    ],
    "mutual arcs": [
        "complete:2+D",
        "graph:3:0-1,1-0,1-2+D",
        "graph:3:0-1,1-0,1-2,2-0+D",
        "complete:4+D",
        "star:3,4:center+U+D",
    ],
    "several components": [
        "graph:4:0-1,2-1+D",
        "graph:12+I graph:4:0-1,1-0,1-2,3-2+D",
        "graph:6:0-1,1-2,2-0,3-2,3-4,4-5,5-3+D",
    ],
    "real-looking products": [
        f"{_BOW_TIE}+D",
        f"{_BOW_TIE}+D complete:3",
        f"{_BOW_TIE}+D+I graph:4:0-1,1-2,2-0,2-3+D",
    ],
}
_ZERO_WEIGHT_SHAPES = (
    "graph:2:0-1=0",
    "graph:3:0-1=0,0-2=5,1-2=1",
    "graph:5:0-1=2,1-2=0,1-3=0,2-3=0,3-4=2",
    "graph:4:0-1=0.5,1-2=0.0,2-3=0.25",
)
_MOST_REWEIGHED = 60  # edges of a graph that is also tried with the weights 0, 1 and 2
_GRIDS = ((3, 3), (6, 7))  # rows and columns
_RANDOM_FACTOR_COUNTS = (2, 2, 3, 2, 2, 3, 2, 2)  # one for each random product
_RANDOM_SIZES = {2: range(3, 8), 3: range(3, 5)}  # of the factors, by their count
_RANDOM_PERCENTAGES = range(30, 80)  # of the pairs that are edges
_RANDOM_ARC_PERCENTAGES = range(20, 60)
_RANDOM_WORDS = 200  # enough for the largest of those
_REMEMBERED_SIZES = 512  # enough for the graphs that every audit has
FIRST_VERTEX, LAST_VERTEX = 0, -1


class AuditCase(NamedTuple):
    """A graph to run the program on, and the source to start from.

    If it was chosen to pass a limit, it is `family(n)`, and a smaller n gives a smaller graph.
    One with `quick_on` is costly, and is run only if the program is quick on those members.
    """

    purpose: str
    factors: Factors
    source: int = FIRST_VERTEX
    family: Callable[[int], Factors] | None = None
    n: int = 0
    quick_on: tuple[int, ...] = ()
    dirt: Dirt = ()

    def member(self, n: int) -> "AuditCase":
        """The same case on another graph of its family."""
        assert self.family
        return self._replace(factors=self.family(n), n=n, quick_on=())


class GraphSize(NamedTuple):
    edges: int
    vertices: int


@lru_cache(_REMEMBERED_SIZES)
def size_of(factors: Factors) -> GraphSize:
    C = factor_texts.product(factors)
    return GraphSize(C.num_edges, C.num_vertices)


def has_an_isolated_vertex(C: KronGraph) -> bool:
    return arcs_at_each_vertex(C).min() == 0


def arcs_at_each_vertex(C: KronGraph) -> KronVector:
    return C.out_degrees() + C.in_degrees() if C.is_directed() else C.degrees()


def small_cases(
    row: Quantity, is_weighted: bool, seed: int, max_edges: int, is_directed: bool = False
) -> list[AuditCase]:
    """The cases of every shape, smallest first."""
    graphs = list(_unweighted_graphs(row, seed, is_directed))
    if is_weighted:
        graphs = [(purpose, with_weights(factors)) for purpose, factors in graphs]
        for purpose, text in _WEIGHTED_SHAPES.items():
            if purpose == "real weights" and row.name == "weighted_betweenness":
                text = _EXACT_REAL_WEIGHTS
            graphs.append((purpose, _oriented(text, is_directed)))
    return _smallest_first(row, graphs, max_edges)


def zero_weight_cases(
    row: Quantity, seed: int, max_edges: int, is_directed: bool
) -> list[AuditCase]:
    """Graphs on which some edges, and some whole cycles, weigh nothing."""
    texts = [_oriented(text, is_directed)[0] for text in _ZERO_WEIGHT_SHAPES]
    for _, factors in _unweighted_graphs(row, seed, is_directed):
        C = factor_texts.product(with_weights(factors))
        if 1 < C.num_edges <= _MOST_REWEIGHED:
            edges = [(p, q, weight % 3) for p, q, weight in listed_edges(C)]
            texts.append(factor_texts.spelled(C.num_vertices, edges, is_directed))
    return _smallest_first(row, [("zero weights", (text,)) for text in texts], max_edges)


def given_cases(
    row: Quantity, graphs: Sequence[str], is_weighted: bool, max_edges: int, is_directed: bool
) -> list[AuditCase]:
    """The user's own graphs, each as its FACTORs between spaces."""
    products = [tuple(text.split()) for text in graphs]
    if is_weighted:
        products = list(map(with_weights, products))
    for factors in products:
        if factor_texts.product(factors).is_directed() != is_directed:
            raise InputError(
                f"{' '.join(factors)} is undirected, and this audit is directed; add +D to a factor"
                if is_directed
                else f"{' '.join(factors)} is directed; pass directed=True (--directed)"
            )
        if (edges := size_of(factors).edges) > max_edges:
            raise InputError(
                f"{' '.join(factors)} has {edges:,} edges; raise max_edges (--max-edges) to run it"
            )
    return _smallest_first(row, [("the given graphs", x) for x in products], max_edges)


def with_dirt(clean: Sequence[AuditCase], kinds: Dirt) -> list[AuditCase]:
    """The cases under each kind alone, and under all. Those at limits get only all together."""
    if not kinds:
        return []
    alone = [(kind,) for kind in kinds if len(kinds) > 1]
    return [
        case._replace(dirt=dirt)
        for dirt in (*alone, kinds)
        for case in clean
        if dirt == kinds or not case.family
    ]


def listed_edges(C: KronGraph, scramble: int | None = None) -> list[tuple[Any, ...]]:
    """Each edge once, or each arc, with its weight if it has one."""
    chunks = C.edges(once=not C.is_directed(), scramble=scramble)
    return [edge for chunk in chunks for edge in zip(*(x.tolist() for x in chunk), strict=True)]


def _smallest_first(
    row: Quantity, graphs: Sequence[tuple[str, Factors]], max_edges: int
) -> list[AuditCase]:
    sources = (FIRST_VERTEX, LAST_VERTEX) if row.has_a_source else (FIRST_VERTEX,)
    sizes = {factors: size_of(factors) for _, factors in graphs}
    return [
        AuditCase(purpose, factors, source)
        for purpose, factors in sorted(graphs, key=lambda graph: sizes[graph[1]])
        if sizes[factors].edges <= max_edges
        for source in sources
    ]


def _unweighted_graphs(
    row: Quantity, seed: int, is_directed: bool
) -> Iterator[tuple[str, Factors]]:
    for purpose, texts in (_DIRECTED_SHAPES if is_directed else _SHAPES).items():
        yield from ((purpose, tuple(text.split())) for text in texts)
    yield from (("grids", _oriented(_grid(*shape), is_directed)) for shape in _GRIDS)
    if row.unweighted_name not in COSTLY:
        benchmarks = ("web:10",) if is_directed else ("road:10", "social:10")
        yield from (("real-looking products", (text,)) for text in benchmarks)
    yield from _seeded_graphs(seed, is_directed)


@lru_cache(2)  # a suite's audits tend to share their seed
def _seeded_graphs(seed: int, is_directed: bool) -> list[tuple[str, Factors]]:
    drawn = [
        _random_factors(SplitMix64(f"audit {seed} {t}"), count, is_directed)
        for t, count in enumerate(_RANDOM_FACTOR_COUNTS)
    ]
    to_scramble = [_oriented("star:3,4:center", is_directed), *drawn[:2]]
    return [
        *(("seeded random products", factors) for factors in drawn),
        *(("scrambled numbers", _scrambled(factors, seed)) for factors in to_scramble),
    ]


def _oriented(text: str, is_directed: bool) -> Factors:
    """The FACTORs of a text. If they are to be directed, the first one's arcs lead upwards."""
    first, *others = text.split()
    return (f"{first}+D" if is_directed else first, *others)


def with_weights(factors: Factors) -> Factors:
    """Each factor that has no weights draws some."""
    return tuple(text if "=" in text or text.endswith("+W") else f"{text}+W" for text in factors)


def _grid(rows: int, columns: int) -> str:
    n = rows * columns
    across = [(p, p + 1) for p in range(n) if (p + 1) % columns]
    down = [(p, p + columns) for p in range(n - columns)]
    return factor_texts.spelled(n, across + down)


def _random_factors(draws: SplitMix64, count: int, is_directed: bool) -> Factors:
    """Factors with loops anywhere, and of any density."""
    words = iter(draws.at(np.arange(_RANDOM_WORDS)).tolist())

    def one_of(choices: range) -> int:
        return choices[next(words) % len(choices)]

    factors = []
    for _ in range(count):
        n = one_of(_RANDOM_SIZES[count])
        percentage = one_of(_RANDOM_ARC_PERCENTAGES if is_directed else _RANDOM_PERCENTAGES)
        pairs: Iterable[tuple[int, ...]] = combinations_with_replacement(range(n), 2)
        if is_directed:
            pairs = product(range(n), repeat=2)
        edges = [pair for pair in pairs if one_of(range(100)) < percentage]
        factors.append(factor_texts.spelled(n, edges, is_directed))
    return tuple(factors)


def _scrambled(factors: Factors, seed: int) -> Factors:
    C = factor_texts.product(factors)
    return (factor_texts.spelled(C.num_vertices, listed_edges(C, seed), C.is_directed()),)
