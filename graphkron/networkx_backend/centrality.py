"""Centralities, in NetworkX's scales."""

from collections.abc import Callable
from math import fsum
from typing import Any

import networkx as nx
import numpy as np

from graphkron.algebra.factors.exact import Array
from graphkron.networkx_backend.nodes import Named, served, served_directed_too


@served_directed_too
def degree_centrality(G: Named) -> dict[Any, float]:
    return _share_of_others(G, G.degrees)


@served_directed_too
def in_degree_centrality(G: Named) -> dict[Any, float]:
    return _share_of_others(G, G.C.in_degrees().__getitem__)


@served_directed_too
def out_degree_centrality(G: Named) -> dict[Any, float]:
    return _share_of_others(G, G.C.out_degrees().__getitem__)


def _share_of_others(G: Named, degrees: Callable[[Array], Array]) -> dict[Any, float]:
    return G.by_node(lambda p: degrees(p) / (G.n - 1) if G.n > 1 else np.ones(G.n))


@served_directed_too
def pagerank(
    G: Named, alpha: float = 0.85, personalization: Any = None, max_iter: int = 100,
    tol: float = 1e-6, nstart: Any = None, weight: Any = "weight", dangling: Any = None,
) -> dict[Any, float]:  # fmt: skip
    """The converged ranks, so it does not matter where the iteration starts, or when it stops."""
    fewer_steps = max_iter < 100 or not 0 <= alpha < 1
    C = G.unweighted(
        weight, personalization=personalization, dangling=dangling, max_iter=fewer_steps
    )
    return G.by_node(lambda p: C.pagerank(alpha)[p]) if G.n else {}


def _over_levels(G: Named, weight: Any, rule: Any) -> Any:
    """NetworkX counts the paths that end at a node."""
    C = G.unweighted(weight).reverse()
    return lambda p: np.array([rule(levels) for levels in C.distance_histogram(p)], float)


@served_directed_too
def closeness_centrality(
    G: Named, u: Any = None, distance: Any = None, wf_improved: bool = True
) -> Any:
    def in_component(levels: dict[int, int]) -> float:
        return (sum(levels.values()) - 1) / max(sum(h * n for h, n in levels.items()), 1)

    if u is not None:
        G.number(u)
    C = G.unweighted(distance)
    return G.by_node(C.closeness if wf_improved else _over_levels(G, distance, in_component), u)


@served_directed_too
def harmonic_centrality(
    G: Named, nbunch: Any = None, distance: Any = None, sources: Any = None
) -> dict[Any, float]:
    G.unweighted(sources=sources)
    rule = _over_levels(G, distance, lambda levels: fsum(n / h for h, n in levels.items() if h))
    return G.by_node(rule, [nbunch] if nbunch in G else nbunch)


def _entries_an_edge(G: Named) -> int:
    """Also the ordered pairs that NetworkX counts as one pair of ends."""
    return 1 if G.C.is_directed() else 2


@served_directed_too
def betweenness_centrality(
    G: Named, k: int | None = None, normalized: bool = True, weight: Any = None,
    endpoints: bool = False, seed: Any = None,
) -> dict[Any, float]:  # fmt: skip
    C = G.unweighted(weight, k=k, endpoints=bool(endpoints and G.C.is_directed()))
    others = G.n if endpoints else G.n - 1
    scale = _entries_an_edge(G) / (others * (others - 1)) if normalized and others > 1 else 1

    def values(p: Array) -> Array:
        found = C.betweenness()[p]
        if endpoints:
            labels = C.component(p)
            found = found + np.bincount(labels)[labels] - 1
        return found * scale

    return G.by_node(values) if G.n else {}


@served_directed_too
def betweenness_centrality_subset(
    G: Named, sources: Any, targets: Any, normalized: bool = False, weight: Any = None
) -> dict[Any, float]:
    """There is a rule where the targets are all the nodes."""
    C = G.unweighted(weight, targets=len(set(G.some(targets).tolist())) < G.n)
    scale = 1 / ((G.n - 1) * (G.n - 2)) if normalized and G.n > 2 else 1 / _entries_an_edge(G)
    found = C.dependencies([G.number(v, KeyError(v)) for v in sources])
    return G.by_node(lambda p: found[p] * scale)


@served
def eigenvector_centrality_numpy(
    G: Named, weight: Any = None, max_iter: int = 50, tol: float = 0
) -> dict[Any, float]:
    if not G.n:
        raise nx.NetworkXPointlessConcept("cannot compute centrality for the null graph")
    if not G.unweighted(weight).is_connected():
        raise nx.AmbiguousSolution("this does not give consistent results for disconnected graphs")
    return G.by_node(lambda p: G.C.leading_eigenvector()[p])
