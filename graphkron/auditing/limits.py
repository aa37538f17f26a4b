"""The smallest graphs we know on which a quantity, or a count on the way to it, passes a limit."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping
from math import comb, perm
from typing import Any, NamedTuple

from graphkron.auditing.cases import COSTLY, AuditCase, Factors, with_weights
from graphkron.catalogue import Quantity
from graphkron.graph import Graph, KronGraph, complete
from graphkron.truth.motifs.graphlets import named

_VERTEX_NUMBERS = "the vertex numbers"
_USUAL_BITS = (8, 16, 24, 31, 32, 53)
# Deeper than Python recurses, and still short enough for labels that move a step a round.
_DEPTH_BITS = (8, 11)
_MANTISSA_BITS = (24, 53)  # past which a single, and a double, hold no odd number
_EXPONENT_LIMITS = {128: "a single's range", 1024: "a double's range"}
# A costly quantity may take so many steps, or so many for each edge that is allowed.
_STEPS, _STEPS_FOR_AN_EDGE = 10**8, 100
_LARGEST_N = 1 << 60
_ODD_WITHIN = 64  # members, among which one with an odd count is sought
_PAST_THE_EXPONENT = 4  # further members, so that more paths than those between the ends overflow
_NAMED_BITS = (7, 8, 15, 16, 24, 31, 32, 53, 63, 64, *_EXPONENT_LIMITS)  # where a failure begins
_WIDE_BITS = 15  # from which it is no coincidence if twice a count passes a limit
_TRIAL_DIVISORS = (64, 16, 4)  # of n, for the members on which a program's speed is tried
_MOST_DOUBLINGS = 2000  # past every limit; the search for n must not build larger powers of 2


class GraphSequence(NamedTuple):
    """Graphs that grow with n: the FACTORs of the n-th, and its vertices and edges."""

    text: str
    vertices: Callable[[int], int]
    edges: Callable[[int], int]

    def __call__(self, n: int) -> Factors:
        return tuple(self.text.format(n=n, more=n + 1).split())

    def directed(self) -> "GraphSequence":
        """The same graphs with two arcs for each edge, unless they are directed already."""
        if "+D" in self.text:
            return self
        first, *others = self.text.split()
        text = " ".join([f"{first}+U+D", *others])
        return GraphSequence(text, self.vertices, lambda n: 2 * self.edges(n))


STAR = GraphSequence("star:{n}", lambda n: n + 1, lambda n: n)
PATH = GraphSequence("path:{n}", lambda n: n, lambda n: n - 1)
CLIQUE = GraphSequence("complete:{n}", lambda n: n, lambda n: comb(n, 2))
TWO_HUBS = GraphSequence("biclique:2,{n}", lambda n: n + 2, lambda n: 2 * n)
BICLIQUE = GraphSequence("biclique:{n},{n}", lambda n: 2 * n, lambda n: n * n)
DOUBLING_PATHS = GraphSequence("path:{n} complete:2+I", lambda n: 2 * n, lambda n: 4 * (n - 1))
TRIANGLES = GraphSequence("graph:{n}+I complete:3", lambda n: 3 * n, lambda n: 3 * n)
# Copies of a 4-clique with a square and a tail, on which every quantity takes several values.
VARIED = GraphSequence(
    "graph:{n}+I graph:7:0-1,0-2,0-3,1-2,1-3,2-3,2-5,3-4,4-5,5-6", lambda n: 7 * n, lambda n: 10 * n
)
CLOSED_HUBS = GraphSequence("star:{n}:center complete:3", lambda n: 3 * n + 3, lambda n: 6 * n + 3)
HEAVY_PATH = GraphSequence("graph:4:0-1={n},1-2={n},2-3={more}", lambda _: 4, lambda _: 3)
OUT_STAR = GraphSequence("star:{n}+D", lambda n: n + 1, lambda n: n)
DIRECTED_PATH = GraphSequence("path:{n}+D", lambda n: n, lambda n: n - 1)
DIRECTED_CYCLE = GraphSequence("cycle:{more}+D", lambda n: n + 1, lambda n: n + 1)
# Copies of two cycles that share an arc, with a way in and a mutual pair on the way out.
VARIED_ARCS = GraphSequence(
    "graph:{n}+I graph:7:0-1,1-2,1-3,2-3,2-4,3-1,3-5,4-1,5-6,6-5+D",
    lambda n: 7 * n,
    lambda n: 10 * n,
)
# A star with m points and a loop has m + 1 vertices and 2m + 1 entries.
ONE_HUB = GraphSequence(
    "star:3,4,5,9,{n}:center",
    lambda n: 4 * 5 * 6 * 10 * (n + 1),
    lambda n: 7 * 9 * 11 * 19 * (2 * n + 1) // 2,
)


class GrowingCount(NamedTuple):
    """What grows along the `graphs`. `steps` estimates a usual algorithm's, if that is slow.

    With `if_quick`, a graph of too many steps is still given to a program that proves to be quick.
    """

    what: str
    graphs: GraphSequence
    value: Callable[[int], int]
    bits: tuple[int, ...] = _USUAL_BITS
    steps: Callable[[int], int] = lambda _: 0
    if_quick: bool = False


def _growing_counts(
    row: Quantity, parameters: Mapping[str, Any], is_directed: bool
) -> Iterator[GrowingCount]:
    for growing in (*_counts_on_edges(row, parameters, is_directed), *_counts_on_arcs(row.name)):
        yield growing._replace(graphs=growing.graphs.directed()) if is_directed else growing


def _counts_on_arcs(name: str) -> Iterator[GrowingCount]:
    if name == "out_degrees":
        yield GrowingCount("a degree", OUT_STAR, lambda n: n)
    if name == "in_degrees":
        yield GrowingCount("a degree", STAR, lambda n: n)
    if name in ("strong_components", "num_strong_components"):
        yield GrowingCount("the components", OUT_STAR, lambda n: n + 1)
        for graphs in (DIRECTED_PATH, DIRECTED_CYCLE):
            yield GrowingCount("the depth of a search", graphs, graphs.edges, _DEPTH_BITS)
    if name == "vertex_cycles":
        yield GrowingCount("a vertex's cycles", CLIQUE, lambda n: perm(n - 1, 2))
    if name == "vertex_feed_forward_loops":
        yield GrowingCount("a vertex's triangles", CLIQUE, lambda n: 3 * perm(n - 1, 2))
    if name == "triad_census":
        yield GrowingCount(
            "the empty triads", DIRECTED_PATH, lambda n: comb(max(n - 2, 0), 3), (16, 31, 32, 53)
        )


def _counts_on_edges(
    row: Quantity, parameters: Mapping[str, Any], is_directed: bool
) -> Iterator[GrowingCount]:
    """The counts that grow alike on undirected graphs, and on those with two arcs an edge."""
    name = row.name
    is_costly = row.unweighted_name in COSTLY
    all_pairs: Any = (lambda n: 8 * n * n) if is_costly else (lambda _: 0)
    varied = VARIED_ARCS if is_directed else VARIED
    ids = STAR if row.has_a_source or name in ("pagerank", "label_propagation") else varied
    yield GrowingCount(
        _VERTEX_NUMBERS,
        ids,
        lambda n: ids.vertices(n) - 1,
        (8, 16),
        lambda n: ids.vertices(n) ** 2 if is_costly else 0,
    )
    if name in ("betweenness", "closeness"):  # programs scale them by (n − 1)(n − 2), or the like
        yield GrowingCount(
            "the ordered pairs of other vertices",
            STAR,
            lambda n: perm(n, 2),
            (16, 31, 32),
            lambda n: n * n,
            if_quick=True,
        )
    if name == "reference":
        yield GrowingCount("a degree", STAR, lambda n: n, (8, 16), all_pairs)
        yield GrowingCount("a distance", PATH, lambda n: n - 1, (8, 16), all_pairs)
    if name == "num_edges":
        cliques = CLIQUE.directed() if is_directed else CLIQUE
        yield GrowingCount("the edges", cliques, cliques.edges)
    if name in ("components", "num_components"):
        yield GrowingCount("the components", TRIANGLES, lambda n: n)
        yield GrowingCount("the depth of a search", PATH, lambda n: n - 1, _DEPTH_BITS)
    if name == "degrees":
        yield GrowingCount("a degree", STAR, lambda n: n)
    if name in ("wedges", "vertex_wedges"):
        yield GrowingCount("the wedges", STAR, lambda n: comb(n, 2))
    if name == "clustering":
        yield GrowingCount(
            "the pairs of a vertex's neighbours",
            CLOSED_HUBS,
            lambda n: perm(2 * n + 2, 2),
            (8, 16, 31, 32),
        )
    if name == "triangles":
        yield GrowingCount("the triangles", CLIQUE, lambda n: comb(n, 3))
    if name == "vertex_triangles":
        yield GrowingCount("a vertex's triangles", CLIQUE, lambda n: comb(n - 1, 2))
    if name in ("triangles", "vertex_triangles"):  # which programs add up from those of the edges
        yield GrowingCount("an edge's triangles", CLIQUE, lambda n: n - 2, (8,))
    if name in ("squares", "vertex_squares"):
        yield GrowingCount("an edge's squares", CLIQUE, lambda n: perm(max(n - 2, 0), 2), (8,))
    if name in ("edge_triangles", "truss_numbers", "k_truss", "core_numbers"):
        yield GrowingCount("an edge's triangles", CLIQUE, lambda n: n - 2)
    if name == "squares":
        yield GrowingCount("the squares", CLIQUE, lambda n: 3 * comb(n, 4))
    if name == "vertex_squares":
        yield GrowingCount("a vertex's squares", TWO_HUBS, lambda n: comb(n, 2))
    if name == "edge_squares":
        yield GrowingCount("an edge's squares", CLIQUE, lambda n: perm(max(n - 2, 0), 2))
    if name == "wing_numbers":
        yield GrowingCount(
            "an edge's squares", BICLIQUE, lambda n: (n - 1) ** 2, steps=lambda n: n**4
        )
    if name in ("orbits", "motif_census"):
        size = parameters["size"]
        yield GrowingCount(
            "the stars at a vertex",
            STAR,
            lambda n: comb(n, size - 1),
            steps=lambda n: n ** max(size - 2, 2),
        )
    if name == "motif_count" and not parameters.get("induced"):
        size = _num_vertices(parameters["pattern"])
        copies = complete(size).motif_count(parameters["pattern"])
        yield GrowingCount(
            "the copies", CLIQUE, lambda n: copies * comb(n, size), steps=lambda n: comb(n, size)
        )
    if name in ("distances", "parents", "eccentricity", "diameter"):
        yield GrowingCount("a distance", PATH, lambda n: n - 1, steps=all_pairs)
    if name == "closeness":
        yield GrowingCount(
            "a sum of distances", PATH, lambda n: comb(n, 2), (8, 16, 31, 32), all_pairs
        )
    if name in ("betweenness", "dependencies"):
        bits = (8, 16, 31, 32, 64, *_EXPONENT_LIMITS)
        yield GrowingCount(
            "the shortest paths",
            DOUBLING_PATHS,
            lambda n: 1 << min(max(n - 2, 0), _MOST_DOUBLINGS),
            bits,
        )
    if name == "weighted_distances" or row.passes_weighted:
        yield GrowingCount("a distance", HEAVY_PATH, lambda n: 3 * n + 1, (16, 31, 32))
    if name == "pagerank":
        yield GrowingCount("the terms of a vertex's sum", ONE_HUB, ONE_HUB.vertices, (16,))


def _num_vertices(pattern: Any) -> int:
    if isinstance(pattern, str):
        return named()[pattern].size
    return (pattern if isinstance(pattern, KronGraph) else Graph(pattern)).num_vertices


def cases_at_limits(
    row: Quantity,
    parameters: Mapping[str, Any],
    is_weighted: bool,
    max_edges: int,
    is_directed: bool = False,
) -> tuple[list[AuditCase], list[str]]:
    """The cases, and a sentence for each count whose further limits are out of reach."""
    cases, not_reached = [], []
    most_steps = max(_STEPS, _STEPS_FOR_AN_EDGE * max_edges)
    for growing in _growing_counts(row, parameters, is_directed):
        family, too_large = _members(growing.graphs, is_weighted), []
        for bits in growing.bits:
            n, limit = _first_past(growing, bits), _EXPONENT_LIMITS.get(bits, f"2^{bits}")
            case = AuditCase(f"{growing.what} at {limit}", family(n), family=family, n=n)
            if (edges := growing.graphs.edges(n)) > max_edges:
                too_large.append(f"{limit} ({edges:,} edges)")
            elif (steps := growing.steps(n)) <= most_steps:
                cases.append(case)
            elif growing.if_quick:
                cases.append(case._replace(quick_on=tuple(n // k for k in _TRIAL_DIVISORS)))
            else:
                too_large.append(f"{limit} ({steps:.0e} steps)")
        if too_large:
            not_reached.append(f"{growing.what} at {', '.join(too_large)}")
    return cases, not_reached


def limits_passed(row: Quantity, parameters: Mapping[str, Any], case: AuditCase) -> list[str]:
    """Every limit that a count passes just at this member of the case's family, in words."""
    passed: list[str] = []
    for growing in _growing_counts(row, parameters, "+D" in " ".join(case.factors)):
        graphs, n = growing.graphs, case.n
        if case.factors in (graphs(n), with_weights(graphs(n))):
            passed += _between(growing.what, growing.value(n - 1), growing.value(n))
            passed += _between(_VERTEX_NUMBERS, graphs.vertices(n - 1) - 1, graphs.vertices(n) - 1)
    passed = list(dict.fromkeys(passed))
    return [text for text in passed if not text.startswith("twice")] or passed


def _between(what: str, before: int, after: int) -> Iterator[str]:
    for bits in _NAMED_BITS:
        limit, name = 1 << bits, _EXPONENT_LIMITS.get(bits, f"2^{bits}")
        # An integer type fails at its limit, and a float just past it.
        if before < limit <= after or (before == limit < after and bits in _MANTISSA_BITS):
            yield f"{what} at {name}"
        elif bits >= _WIDE_BITS and after < 2 * before < limit <= 2 * after:
            yield f"twice {what} at {name}"


def _first_past(growing: GrowingCount, bits: int) -> int:
    """The first n at which a type of so many bits cannot hold the count."""
    members = range(2, _LARGEST_N)
    n = members[bisect_left(members, 1 << bits, key=growing.value)]
    if bits in _MANTISSA_BITS:
        return next((m for m in range(n, n + _ODD_WITHIN) if growing.value(m) % 2), n)
    return n + _PAST_THE_EXPONENT if bits in _EXPONENT_LIMITS else n


def _members(graphs: GraphSequence, is_weighted: bool) -> Callable[[int], Factors]:
    return lambda n: with_weights(graphs(n)) if is_weighted else graphs(n)
