"""Components, isolated nodes and sides."""

from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np

from graphkron.networkx_backend.nodes import Named, served


@served
def is_connected(G: Named) -> bool:
    if not G.n:
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    return G.C.is_connected()


@served
def number_connected_components(G: Named) -> int:
    return G.C.num_components()


@served
def connected_components(G: Named) -> Iterator[set[Any]]:
    labels = G.C.component(G.every())
    order = np.argsort(labels, kind="stable")
    starts = np.flatnonzero(np.diff(labels[order], prepend=-1))
    return (set(G.names(p)) for p in np.split(order, starts)[1:])


@served
def node_connected_component(G: Named, n: Any) -> set[Any]:
    label = G.C.component(G.number(n, KeyError(n)))
    return set(G.names(np.flatnonzero(G.C.component(G.every()) == label)))


@served
def is_forest(G: Named) -> bool:
    if not G.n:
        raise nx.NetworkXPointlessConcept("G has no nodes.")
    return G.C.num_edges == G.n - G.C.num_components()


@served
def is_tree(G: Named) -> bool:
    return is_forest(G) and G.C.is_connected()


@served
def is_bipartite(G: Named) -> bool:
    return G.C.is_bipartite()


@served
def number_of_isolates(G: Named) -> int:
    return G.C.component_sizes().get(1, 0)


@served
def isolates(G: Named) -> Iterator[Any]:
    return iter(G.names(np.flatnonzero(G.C.degrees()[G.every()] == 0)))


@served
def is_isolate(G: Named, n: Any) -> bool:
    return not G.C.degrees()[G.number(n, nx.NetworkXError(f"Node {n} is not in the graph."))]
