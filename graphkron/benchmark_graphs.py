"""Graphs that look like real networks, with 2^S vertices, as products of two grown factors.

A name, a scale and a seed mean the same graph in every release, so nothing here may change.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable

from graphkron import web_graph
from graphkron.algebra.factors.exact import Array
from graphkron.errors import InputError
from graphkron.graph import KronGraph, adjacency
from graphkron.graph.graph import graph_of
from graphkron.graph.methods.structure import product_of
from graphkron.support.arguments import one_of, whole_number
from graphkron.support.compiled import deferred, interpreted, kernel
from graphkron.support.splitmix import SplitMix64
from graphkron.truth.structure.origin import Origin

_TRIES = 30
_WORDS = 6  # random ones for each vertex, which are nearly always enough
_ENDS, _SPARE_ENDS = 6, 32  # of edges, at most: for each vertex, and in the first cliques
_OF_ENDS, _OF_NEAR, _OF_WORDS = range(3)


def benchmark_graph(name: str, scale: int, seed: int = 0) -> KronGraph:
    """Make a product that resembles a real network, and has 2^scale vertices.

    Its two factors are grown at random. A name, a scale and a seed mean the same graph in every
    release.

    "social" has a mean degree near 30, a heavy tail of degrees, clustering and cliques. Every
    kernel of the benchmark suites can be computed on it at any scale. "road" has degrees near 4 and
    a long diameter. "bipartite" has many squares, and one side is seven times the other. Those
    three are undirected and connected. "web" is directed, with a giant strong component, vertices
    with no arc out, isolated vertices, and many weak components.

    Parameters
    ----------
    name : {"social", "road", "bipartite", "web"}
        The kind of network.
    scale : int
        The base-2 logarithm of the number of vertices, from 10 to 40.
    seed : int, optional
        Another seed gives another graph of the same kind.

    Returns
    -------
    KronGraph
        The product, which has no weights.

    Raises
    ------
    InputError
        If the name is unknown, or the scale is out of range.

    Examples
    --------
    >>> import graphkron as gk
    >>> gk.benchmark_graph("social", scale=10).num_vertices
    1024
    """
    one_of(name, "the name", [*_FACTORS, "web"])
    scale, seed = whole_number(scale, "the scale"), whole_number(seed, "the seed")
    if not 10 <= scale <= 40:
        raise InputError(f"the scale is from 10 to 40, not {scale}")
    title = f"{name}:{scale}:{seed}" if seed else f"{name}:{scale}"
    factors = []
    for letter, n in zip("AB", (2 ** -(-scale // 2), 2 ** (scale // 2)), strict=True):
        sources, targets = _edges(name, letter, n, SplitMix64(f"{name} {scale} {seed} {letter}"))
        is_directed = (name, letter) == ("web", "A")
        sides = (n // 8, n - n // 8) if (name, letter) == ("bipartite", "B") else None
        factor = adjacency.from_pairs(sources, targets, n, is_directed)
        A = adjacency.factor_graph(factor, None, f"{title} {letter}", sides, None, is_directed)
        factors.append(graph_of(A))
    C = KronGraph(factors)
    product_of(C).origin = Origin(benchmark=title)
    return C


def _edges(name: str, letter: str, n: int, draws: SplitMix64) -> np.ndarray:
    """The ends of the edges of factor "A" or "B", as two rows."""
    if name != "web":
        return _grown(_FACTORS[name]["AB".index(letter)], n, draws)
    if letter == "A":
        return web_graph.bow_tie(n, draws)
    giant = n - n // 8
    return np.hstack([_grown(_triangular, giant, draws), web_graph.small_components(giant, n)])


class _Growing(NamedTuple):
    """A graph that gains edges, and its random words. The fields are arrays, or else lists."""

    ends: Any  # both ends of each edge
    near: Any  # each vertex's neighbours in a block, which moves to the end when it is full
    start: Any  # of each vertex's block
    degree: Any
    mark: Any  # the last vertex whose neighbours were marked, of those next to each
    words: Any  # the high and the low half of each
    used: Any  # how much of `ends`, `near` and `words`


def _grown(grow: Callable[[_Growing], None], n: int, draws: SplitMix64) -> Array:
    """The ends of the edges, as two rows."""
    count = _WORDS * n
    while True:
        words = draws.at(np.arange(count))
        halves = np.stack([words >> np.uint64(32), words], 1).astype(np.uint32).ravel()
        ends, words_used = _grow(grow, n, halves)
        if words_used <= count:
            return ends.reshape(-1, 2).T
        count *= 2  # they ran out, and were used again


def _empty(n: int, words: Array) -> _Growing:
    room = _ENDS * n + _SPARE_ENDS
    ends, near, start, degree, used = (np.zeros(x, np.int64) for x in (room, 4 * room, n, n, 3))
    return _Growing(ends, near, start, degree, np.full(n, -1), words, used)


def _grow_in_lists(grow: Callable[[_Growing], None], n: int, words: Array) -> tuple[Array, int]:
    G = _Growing(*(x.tolist() for x in _empty(n, words)))
    interpreted(grow)(G)
    return np.array(G.ends[: G.used[_OF_ENDS]], np.int64), G.used[_OF_WORDS]


@deferred(lambda grow, n, words: 20_000 * n, instead=_grow_in_lists)
def _grow(grow: Callable[[_Growing], None], n: int, words: Array) -> tuple[Array, int]:
    grow(G := _empty(n, words))
    return G.ends[: G.used[_OF_ENDS]], int(G.used[_OF_WORDS])


@register_jitable
def _below(G: _Growing, bound: int) -> Any:
    """The next word, modulo `bound`. It goes by halves, which signed words hold."""
    t = 2 * G.used[_OF_WORDS] % len(G.words)
    G.used[_OF_WORDS] += 1
    return (G.words[t] % bound << 32 | G.words[t + 1]) % bound


@register_jitable
def _by_degree(G: _Growing) -> Any:
    return G.ends[_below(G, G.used[_OF_ENDS])]


@register_jitable
def _neighbour(G: _Growing, v: int) -> Any:
    return G.near[G.start[v] + _below(G, G.degree[v])]


@register_jitable
def _has(G: _Growing, u: int, v: int) -> bool:
    if G.degree[u] > G.degree[v]:
        u, v = v, u
    is_found = False
    for e in range(G.start[u], G.start[u] + G.degree[u]):
        is_found |= G.near[e] == v
    return is_found


@register_jitable
def _add_end(G: _Growing, u: int, v: int) -> None:
    degree = G.degree[u]
    if degree & (degree - 1) == 0:  # a block's size is a power of 2
        for t in range(degree):
            G.near[G.used[_OF_NEAR] + t] = G.near[G.start[u] + t]
        G.start[u] = G.used[_OF_NEAR]
        G.used[_OF_NEAR] += max(1, 2 * degree)
    G.near[G.start[u] + degree], G.degree[u] = v, degree + 1
    G.ends[G.used[_OF_ENDS]] = u
    G.used[_OF_ENDS] += 1


@register_jitable
def _link(G: _Growing, u: int, v: int) -> None:
    if u != v and not _has(G, u, v):
        _add_end(G, u, v)
        _add_end(G, v, u)


@register_jitable
def _triangle(G: _Growing, u: int, v: int, w: int) -> None:
    _link(G, u, v)
    _link(G, u, w)
    _link(G, v, w)


@register_jitable
def _are_far(G: _Growing, u: int, v: int) -> bool:
    """Whether they are three steps apart or more. No edge goes, so an old mark is still true."""
    for e in range(G.start[u], G.start[u] + G.degree[u]):
        G.mark[G.near[e]] = u
    is_near = u == v or G.mark[v] == u
    for e in range(G.start[v], G.start[v] + G.degree[v]):
        is_near |= G.mark[G.near[e]] == u
    return not is_near


@kernel
def _clustered(G: _Growing) -> None:
    """Holme and Kim's model, with 2 and 3 links in turn; then cliques, for 3% more edges."""
    n = len(G.degree)
    _triangle(G, 0, 1, 2)
    for new in range(3, n):
        chosen = [_by_degree(G)]
        while len(chosen) < 2 + new % 2:
            old = _neighbour(G, chosen[0]) if _below(G, 5) else _by_degree(G)
            if old not in chosen:
                chosen.append(old)
        for old in chosen:
            _link(G, old, new)
    room, size = max(3 * n // 40, 10), 5
    while room >= size * (size - 1) // 2:
        members = [_below(G, n)]
        while len(members) < size:
            v = _below(G, n)
            if v not in members:
                members.append(v)
        for i in range(size):
            for j in range(i + 1, size):
                _link(G, members[i], members[j])
        room -= size * (size - 1) // 2
        size = size + 1 if size < 32 else 5


@kernel
def _triangular(G: _Growing) -> None:
    """Each new vertex makes a triangle with two far old ones, so no edge is in two triangles."""
    n = len(G.degree)
    _triangle(G, 0, 1, 2)
    for new in range(3, n):
        if G.degree[new]:
            continue
        for _ in range(_TRIES):
            u, v = _by_degree(G), _by_degree(G)
            if _are_far(G, u, v):
                break
        else:
            u, v = _by_degree(G), min(new + 1, n - 1)
        _triangle(G, new, u, v)


@kernel
def _ribbon(G: _Growing) -> None:
    """A path with a dead end at one vertex in 8, and a triangle at one in 32."""
    _triangle(G, 0, 1, 2)
    end, before = 2, -1
    for new in range(3, len(G.degree)):
        _link(G, end, new)
        draw = _below(G, 32)
        if draw == 0 and before >= 0:
            _link(G, before, new)
            end, before = new, -1
        elif draw > 4 or G.degree[end] > 3:
            end, before = new, end


@kernel
def _affiliations(G: _Growing) -> None:
    """The first eighth are groups. A member joins one by size, and then mostly a fellow's."""
    n = len(G.degree)
    groups, joined = n // 8, [0, 1]
    for new in range(groups, n):
        first = joined[_below(G, len(joined))]
        chosen = [first]
        if (new - groups) % 7 == 0 and (new - groups) // 7 != first:  # it founds a group
            chosen.append((new - groups) // 7)
        if new == groups and 1 not in chosen:
            chosen.append(1)
        for _ in range(_TRIES):
            if len(chosen) >= 2 + new % 2:
                break
            if G.degree[first] and _below(G, 5):
                group = _neighbour(G, _neighbour(G, first))
            else:
                group = joined[_below(G, len(joined))]
            if group not in chosen:
                chosen.append(group)
        for group in chosen:
            _link(G, group, new)
            joined.append(group)


_FACTORS = {
    "social": (_clustered, _triangular),
    "road": (_ribbon, _ribbon),
    "bipartite": (_clustered, _affiliations),
}
