"""NetworkX's functions on a `KronGraph` of any size, with NetworkX's results and errors.

NetworkX loads this module only when one of our graphs is passed to it. The nodes are the vertex
numbers. Edges have no attributes, so under any weight's name they all weigh 1.
"""

from collections.abc import Callable, Iterable, Iterator
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from graphkron.graph import KronGraph
from graphkron.support.memory import require_memory


def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    given = (*args, *kwargs.values())
    if any(isinstance(x, nx.Graph) for x in given):
        return "graphkron answers only for its own graphs"
    return "a weight that is a function needs every edge" if any(map(callable, given)) else True


def convert_to_nx(obj: Any, *, name: str | None = None) -> Any:
    return obj.to_networkx() if isinstance(obj, KronGraph) else obj


def _has(G: KronGraph, node: Any) -> bool:
    # As in a dict, 1.0 and True are the node 1.
    return isinstance(node, Real) and not node < 0 and node < G.num_vertices and not node % 1


def _every(G: KronGraph) -> np.ndarray:
    n = G.num_vertices
    require_memory(200 * n, f"a dict of {n:,} nodes", "Name the nodes that you need.")
    return np.arange(n)


def _by_node(G: KronGraph, nodes: Any, look_up: Callable[[Any], Any]) -> Any:
    if _has(G, nodes):
        return look_up(int(nodes))
    if nodes is None:
        nodes = _every(G).tolist()
    elif not isinstance(nodes, Iterable):
        raise nx.NetworkXError(f"Node {nodes} is not in the graph.")
    nodes = [node for node in nodes if _has(G, node)]
    return dict(zip(nodes, look_up(list(map(int, nodes))).tolist(), strict=True))


def triangles(G: KronGraph, nodes: Any = None) -> Any:
    return _by_node(G, nodes, G.vertex_triangles().__getitem__)


def clustering(G: KronGraph, nodes: Any = None, weight: Any = None) -> Any:
    return _by_node(G, nodes, G.vertex_clustering)


def transitivity(G: KronGraph) -> float:
    return G.transitivity()


def is_connected(G: KronGraph) -> bool:
    if not G.num_vertices:
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    return G.is_connected()


def number_connected_components(G: KronGraph) -> int:
    return G.num_components()


def is_bipartite(G: KronGraph) -> bool:
    return G.is_bipartite()


def shortest_path_length(
    G: KronGraph,
    source: Any = None,
    target: Any = None,
    weight: Any = None,
    method: str = "dijkstra",
) -> Any:
    if method not in ("dijkstra", "bellman-ford"):
        raise ValueError(f"method not supported: {method}")
    ends = {name: p for name, p in (("Source", source), ("Target", target)) if p is not None}
    for name, p in ends.items():
        if not _has(G, p):
            if name == "Target" and len(ends) == 2 and weight is not None:
                raise nx.NetworkXNoPath(f"node {target} not reachable from {source}")
            raise nx.NodeNotFound(f"{name} {p} is not in G")
    if not ends:
        return _all_pairs(G)
    if len(ends) == 1:
        return _lengths_from(G, int(*ends.values()))
    if (length := G.distance(int(source), int(target))) < 0:
        raise nx.NetworkXNoPath(f"No path between {source} and {target}.")
    return length


def _lengths_from(G: KronGraph, source: int) -> dict[int, int]:
    every = _every(G)
    lengths = G.distance(source, every)
    reached = np.argsort(lengths, kind="stable")[np.count_nonzero(lengths < 0) :]
    return dict(zip(reached.tolist(), lengths[reached].tolist(), strict=True))


def _all_pairs(G: KronGraph) -> Iterator[tuple[int, dict[int, int]]]:
    return ((p, _lengths_from(G, p)) for p in range(G.num_vertices))


def diameter(G: KronGraph, e: Any = None, usebounds: bool = False, weight: Any = None) -> int:
    if e is not None:
        return max(e.values())
    if not G.num_vertices:
        raise ValueError("max() iterable argument is empty")
    if not G.is_connected():
        raise nx.NetworkXError("Found infinite path length because the graph is not connected")
    return G.diameter()
