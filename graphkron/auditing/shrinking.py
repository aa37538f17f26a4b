"""Cutting a failing graph down, for as long as it still fails."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from graphkron import factor_texts
from graphkron.auditing.ladder import Factors, Rung, weighed
from graphkron.graph import KronGraph

_LISTED = 3000  # edges, up to which a graph is taken apart
Edges = Sequence[tuple[Any, ...]]


def along_its_family(rung: Rung, fails: Callable[[Factors], bool]) -> Rung:
    """A member that fails, just above one that does not."""
    assert rung.family
    passing, failing = 1, rung.n
    guesses = iter((min(5, rung.n - 1), rung.n - 1))
    while failing - passing > 1:
        n = next((n for n in guesses if passing < n < failing), (passing + failing) // 2)
        passing, failing = (passing, n) if fails(rung.family(n)) else (n, failing)
    return rung._replace(factors=rung.family(failing), n=failing)


def taken_apart(factors: Factors, fails: Callable[[Factors], bool], most: int) -> Factors:
    """Drop factors, then vertices, then edges. `most` bounds the graphs that are tried."""
    tried = {factors}
    while True:
        for smaller in _smaller(factor_texts.product(factors)):
            if len(tried) > most:
                return factors
            if smaller not in tried and (tried.add(smaller) or fails(smaller)):  # type: ignore[func-returns-value]
                factors = smaller
                break
        else:
            return factors


def _smaller(C: KronGraph) -> Iterator[Factors]:
    if any(G.num_edges + G.num_vertices > _LISTED for G in C.factors):
        return
    parts = [(G.num_vertices, factor_texts.edges_of(G)) for G in C.factors]

    def spelled(parts: Sequence[tuple[int, Edges]]) -> Factors:
        if len(parts) == 1:
            parts = [(parts[0][0], [e for e in parts[0][1] if e[0] != e[1]])]
        texts = tuple(factor_texts.spelled(*part) for part in parts)
        return weighed(texts) if C.is_weighted else texts

    for f in range(len(parts) * (len(parts) > 1)):
        yield spelled(parts[:f] + parts[f + 1 :])
    for cut in (_fewer_vertices, _fewer_edges):
        for f, part in enumerate(parts):
            yield from (spelled([*parts[:f], less, *parts[f + 1 :]]) for less in cut(*part))
    if len(parts) > 1 and C.num_edges + C.num_vertices <= _LISTED:
        edges = [
            e
            for chunk in C.edges(once=True)
            for e in zip(*(x.tolist() for x in chunk), strict=True)
        ]
        yield spelled([(C.num_vertices, edges)])


def _stretches(count: int) -> Iterator[range]:
    """Halves, then quarters, down to single places; the last first."""
    width = count
    while width > 1:
        width = -(-width // 2)
        yield from (range(max(stop - width, 0), stop) for stop in range(count, 0, -width))


def _fewer_vertices(n: int, edges: Edges) -> Iterator[tuple[int, Edges]]:
    for gone in _stretches(n):
        kept = [e for e in edges if e[0] not in gone and e[1] not in gone]
        yield (
            n - len(gone),
            [(*(v - len(gone) * (v >= gone.stop) for v in e[:2]), *e[2:]) for e in kept],
        )


def _fewer_edges(n: int, edges: Edges) -> Iterator[tuple[int, Edges]]:
    for gone in _stretches(len(edges)) if len(edges) != 1 else [range(1)]:
        yield n, [*edges[: gone.start], *edges[gone.stop :]]
