"""The smallest graphs we know on which a quantity, or a count on the way to it, passes a limit."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping
from itertools import count, groupby
from math import comb, perm
from typing import Any, NamedTuple

from graphkron.auditing.ladder import COSTLY, Factors, Rung, weighed
from graphkron.catalogue import Quantity

_INTEGERS = (8, 16, 24, 31, 32, 53)
_FLOATS = (24, 53)  # past which a single, and a double, hold no odd number
_RANGES = {128: "a single's range", 1024: "a double's range"}
_STEPS_AN_EDGE, _STEPS = 100, 10**8  # that a costly quantity may take, beside `max_edges`


class Family(NamedTuple):
    """The FACTORs of its n-th member, and that graph's vertices and edges."""

    text: str
    vertices: Callable[[int], int]
    edges: Callable[[int], int]

    def __call__(self, n: int) -> Factors:
        return tuple(self.text.format(n=n, more=n + 1).split())


STAR = Family("star:{n}", lambda n: n + 1, lambda n: n)
PATH = Family("path:{n}", lambda n: n, lambda n: n - 1)
CLIQUE = Family("complete:{n}", lambda n: n, lambda n: comb(n, 2))
TWO_HUBS = Family("biclique:2,{n}", lambda n: n + 2, lambda n: 2 * n)
BICLIQUE = Family("biclique:{n},{n}", lambda n: 2 * n, lambda n: n * n)
DOUBLING = Family("path:{n} complete:2+I", lambda n: 2 * n, lambda n: 4 * (n - 1))
TRIANGLES = Family("graph:{n}+I complete:3", lambda n: 3 * n, lambda n: 3 * n)
CLOSED_HUBS = Family("star:{n}:center complete:3", lambda n: 3 * n + 3, lambda n: 6 * n + 3)
HEAVY = Family("graph:4:0-1={n},1-2={n},2-3={more}", lambda _: 4, lambda _: 3)


class Count(NamedTuple):
    """What grows along a family. `work` is about the steps of a usual algorithm, if it is slow."""

    what: str
    family: Family
    value: Callable[[int], int]
    bits: tuple[int, ...] = _INTEGERS
    work: Callable[[int], int] = lambda _: 0


def _counts(row: Quantity, parameters: Mapping[str, Any]) -> Iterator[Count]:
    name = row.name
    all_pairs: Any = (lambda n: 8 * n * n) if name in COSTLY else (lambda _: 0)
    ids = STAR if row.sparse == "reach" or name in ("pagerank", "label_propagation") else TRIANGLES
    yield Count("the vertex numbers", ids, lambda n: ids.vertices(n) - 1, (8, 16), all_pairs)
    if name == "num_edges":
        yield Count("the edges", CLIQUE, CLIQUE.edges)
    if name in ("components", "num_components"):
        yield Count("the components", TRIANGLES, lambda n: n)
    if name == "degrees":
        yield Count("a degree", STAR, lambda n: n)
    if name in ("wedges", "vertex_wedges"):
        yield Count("the wedges", STAR, lambda n: comb(n, 2))
    if name == "clustering":
        yield Count(
            "the pairs of a vertex's neighbours",
            CLOSED_HUBS,
            lambda n: perm(2 * n + 2, 2),
            (8, 16, 31, 32),
        )
    if name == "triangles":
        yield Count("the triangles", CLIQUE, lambda n: comb(n, 3))
    if name == "vertex_triangles":
        yield Count("a vertex's triangles", CLIQUE, lambda n: comb(n - 1, 2))
    if name in ("edge_triangles", "truss_numbers", "k_truss", "core_numbers"):
        yield Count("an edge's triangles", CLIQUE, lambda n: n - 2)
    if name == "squares":
        yield Count("the squares", CLIQUE, lambda n: 3 * comb(n, 4))
    if name == "vertex_squares":
        yield Count("a vertex's squares", TWO_HUBS, lambda n: comb(n, 2))
    if name == "edge_squares":
        yield Count("an edge's squares", CLIQUE, lambda n: perm(max(n - 2, 0), 2))
    if name == "wing_numbers":
        yield Count("an edge's squares", BICLIQUE, lambda n: (n - 1) ** 2, work=lambda n: n**4)
    if name in ("orbits", "motif_census"):
        size = parameters["size"]
        yield Count(
            "the stars at a vertex",
            STAR,
            lambda n: comb(n, size - 1),
            work=lambda n: n ** max(size - 2, 2),
        )
    if name == "motif_count" and not parameters.get("induced"):
        copies, size = parameters["copies"], parameters["vertices"]
        yield Count(
            "the copies", CLIQUE, lambda n: copies * comb(n, size), work=lambda n: comb(n, size)
        )
    if name in ("distances", "parents", "eccentricity", "diameter"):
        yield Count("a distance", PATH, lambda n: n - 1, work=all_pairs)
    if name == "closeness":
        yield Count("a sum of distances", PATH, lambda n: comb(n, 2), (8, 16, 31, 32), all_pairs)
    if name in ("betweenness", "dependencies"):
        bits = (8, 16, 31, 32, 64, *_RANGES)
        yield Count("the shortest paths", DOUBLING, lambda n: 1 << min(max(n - 2, 0), 2000), bits)
    if name == "weighted_distances":
        yield Count("a distance", HEAVY, lambda n: 3 * n + 1, (16, 31, 32))
    if name == "pagerank":
        hub = Family(
            "star:3,4,5,9,{n}:center", lambda n: 1200 * (n + 1), lambda n: 13167 * (2 * n + 1) // 2
        )
        yield Count("the terms of a vertex's sum", hub, lambda n: 1200 * (n + 1), (16,))


def limits(
    row: Quantity, parameters: Mapping[str, Any], is_weighted: bool, max_edges: int
) -> tuple[list[Rung], list[str]]:
    """The rungs, and the limits that are out of reach."""
    rungs, beyond = [], []
    for x in _counts(row, parameters):
        for bits in x.bits:
            n = 2 + bisect_left(range(2, 1 << 60), 1 << bits, key=x.value)
            if bits in _FLOATS:
                n = next(m for m in count(n) if x.value(m) % 2 or m > n + 64)
            n += 4 * (bits in _RANGES)  # so that more than the ends are beyond it
            limit, edges = _RANGES.get(bits, f"2^{bits}"), x.family.edges(n)
            if edges > max_edges:
                beyond.append((x.what, f"{limit} ({edges:,} edges)"))
            elif x.work(n) > max(_STEPS, _STEPS_AN_EDGE * max_edges):
                beyond.append((x.what, f"{limit} ({x.work(n):.0e} steps)"))
            else:
                family = _members(x.family, is_weighted)
                rungs.append(Rung(f"{x.what} at {limit}", family(n), 0, family, n))
    return rungs, [
        f"{what} at {', '.join(x for _, x in some)}"
        for what, some in groupby(beyond, lambda x: x[0])
    ]


def _members(family: Family, is_weighted: bool) -> Callable[[int], Factors]:
    return lambda n: weighed(family(n)) if is_weighted else family(n)
