"""Small standard graphs, to serve as factors."""

from typing import Literal

import numpy as np

from graphkron.graph.graph import Graph
from graphkron.support.arguments import one_of, whole_number
from graphkron.support.memory import require_memory

Loop = Literal["center", "leaf"] | None


def star(points: int, loop: Loop = None) -> Graph:
    """The centre 0, joined to the leaves 1 to `points`; a loop at the centre or the last leaf."""
    points = whole_number(points, "a star's points", 1)
    one_of(loop, "loop", (None, "center", "leaf"))
    name = _affordable(f"star:{points}" + (f":{loop}" if loop else ""), points)
    looped = np.array({None: [], "center": [0], "leaf": [points]}[loop], np.int64)
    sources = np.append(np.zeros(points, np.int64), looped)
    return Graph.from_edges(sources, np.append(np.arange(1, points + 1), looped), name=name)


def path(n: int) -> Graph:
    """n vertices in a row."""
    n = whole_number(n, "a path's vertices", 1)
    name = _affordable(f"path:{n}", n)
    return Graph.from_edges(np.arange(n - 1), np.arange(1, n), n, name=name)


def cycle(n: int) -> Graph:
    """n vertices in a ring."""
    n = whole_number(n, "a cycle's vertices", 3)
    name = _affordable(f"cycle:{n}", n)
    return Graph.from_edges(np.arange(n), np.arange(1, n + 1) % n, name=name)


def complete(n: int) -> Graph:
    """n vertices, each joined to every other."""
    n = whole_number(n, "a complete graph's vertices", 1)
    name = _affordable(f"complete:{n}", n * (n - 1) // 2)
    sources, targets = np.triu_indices(n, 1)
    return Graph.from_edges(sources, targets, n, name=name)


def biclique(m: int, n: int) -> Graph:
    """The complete bipartite graph: the first m vertices, each joined to the other n."""
    m, n = whole_number(m, "a biclique's side", 1), whole_number(n, "a biclique's side", 1)
    name = _affordable(f"biclique:{m},{n}", m * n)
    return Graph.from_biadjacency(np.ones((m, n), bool), name=name)


def _affordable(name: str, edges: int) -> str:
    require_memory(
        64 * edges, f"{name}, with {edges:,} edges,", "Take a product of smaller factors."
    )
    return name
