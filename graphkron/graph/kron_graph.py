"""The product of graphs."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from graphkron.algebra.factors import handover, indices
from graphkron.errors import InputError, OperandError
from graphkron.graph import recipe
from graphkron.graph.fronts.community import Community
from graphkron.graph.fronts.counts import Counts
from graphkron.graph.fronts.paths import Paths
from graphkron.graph.fronts.sampling import Sampling
from graphkron.graph.fronts.spectral import Spectral
from graphkron.graph.fronts.streaming import Streaming, require_room
from graphkron.graph.fronts.structure import product_of
from graphkron.support.display import Summary, card, show
from graphkron.support.extras import import_extra
from graphkron.support.files import PathLike
from graphkron.support.memory import require_memory
from graphkron.truth.counts import clustering, constructions
from graphkron.truth.structure.product import Product

if TYPE_CHECKING:
    from graphkron.graph.graph import Graph


class KronGraph(Counts, Paths, Sampling, Spectral, Streaming):
    """A Kronecker product of graphs, which `gk.kron` makes and which is never formed.

    The factors may have self loops. The product is a simple undirected graph: its own loops are
    dropped. Vertices count from 0 in the order of `numpy.kron`. A method that takes a vertex
    takes an array of them too, and answers in kind.
    """

    __networkx_backend__ = "graphkron"

    def __init__(self, factors: Sequence["Graph"]) -> None:
        if not factors or not all(isinstance(A, KronGraph) and A.factors == (A,) for A in factors):
            raise OperandError("a KronGraph has one Graph or more as factors; gk.kron makes one")
        self._factors = tuple(factors)
        self._product = Product([product_of(A).operands[0] for A in factors])

    @property
    def factors(self) -> tuple["Graph", ...]:
        """The factors, with their loops."""
        return self._factors

    def subgraph(self, vertices: Any) -> "Graph":
        """The `Graph` that these vertices induce, in the order given, with them as its labels."""
        from graphkron.graph.graph import Graph

        vertices = self._product.vertices(vertices).ravel()
        distinct, counts = np.unique(vertices, return_counts=True)
        if len(distinct) < len(vertices):
            raise InputError(f"vertex {distinct[counts.argmax()]} is listed more than once")
        return Graph(self.adjacency.extract(vertices, vertices), labels=vertices)

    def community(self, *sets: Any) -> Community:
        """The product of one set of vertices from each factor, with its exact edge counts.

        >>> import graphkron as gk
        >>> S = gk.connected_bipartite(gk.path(4), gk.path(4)).community([0, 1], [0, 1])
        >>> S.internal_edges, S.external_edges, S.internal_density
        (4, 7, 1.0)
        """
        return Community(self._product, sets)

    def edge_clustering_bound(self, p: Any, q: Any) -> Any:
        """The lower bound on `edge_clustering` of Theorem 6 in Steil et al., for A ⊗ B."""
        if reason := constructions.unmet(self._product.operands, constructions.ODD_CYCLE):
            raise InputError(f"Theorem 6 does not apply: {reason}")
        p, q = self._product.pairs(p, q)
        if not np.all(self.has_edge(p, q)):
            raise InputError("Theorem 6 does not apply: it is about edges, and this pair is none")
        columns = []
        for A, i, j in zip(
            self.factors, self._product.digits(p), self._product.digits(q), strict=True
        ):
            columns += [A.edge_squares()[i, j], A.degrees()[i], A.degrees()[j]]
            if (np.minimum(*columns[-2:]) < 2).any():
                raise InputError("Theorem 6 does not apply: a coordinate has degree 1")
        bounds = map(clustering.edge_clustering_bound, *(x.tolist() for x in columns))
        return indices.in_kind(np.fromiter(bounds, float), p)

    def summary(self, *, diameter: bool = False) -> Summary:
        """The totals and the connectivity: a `dict` that prints as a table."""
        facts = Summary(
            vertices=self.num_vertices,
            edges=self.num_edges,
            max_degree=self.degrees().max() if self.num_vertices else 0,
            wedges=self.wedge_count(),
            triangles=self.triangle_count(),
            squares=self.square_count(),
            transitivity=self.transitivity(),
            bipartite_clustering=self.bipartite_clustering(),
            components=self.num_components(),
            bipartite=self.is_bipartite(),
        )
        if diameter:
            facts["diameter"] = self.diameter()
        if len(self.factors) > 1:
            facts["construction"] = constructions.construction(self._product.operands)
            if facts["components"] > 1:
                facts["disconnected"] = constructions.why_disconnected(self._product.operands)
        return facts

    def to_scipy(self, *, max_bytes: int | None = None) -> Any:
        """The adjacency matrix as a SciPy `csr_array`, if it fits in memory."""
        n = self.num_vertices
        require_room(self._product, 40, max_bytes)
        require_memory(24 * n, f"SciPy's index of {n:,} rows", "Use materialize().", max_bytes)
        return handover.to_scipy(self.materialize(max_bytes=max_bytes))

    def to_networkx(self, *, max_bytes: int | None = None) -> Any:
        """A `networkx.Graph` on the vertices 0 to n − 1, if it fits in memory."""
        networkx = import_extra("networkx", "networkx")
        require_memory(
            320 * self.num_vertices + 280 * self.num_edges,
            f"a NetworkX graph of {self.num_vertices:,} vertices and {self.num_edges:,} edges",
            "Pass this graph to NetworkX as it is, or convert a subgraph.",
            max_bytes,
        )
        G = networkx.empty_graph(self.num_vertices)
        for sources, targets in self.edges(once=True):
            G.add_edges_from(zip(sources.tolist(), targets.tolist(), strict=True))
        return G

    def is_directed(self) -> bool:
        """False. NetworkX asks before it hands a call to its backend."""
        return False

    def is_multigraph(self) -> bool:
        """False. NetworkX asks before it hands a call to its backend."""
        return False

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        """Store the factors, with their names and labels, for `gk.load`."""
        kind = "Graph" if self.factors == (self,) else "KronGraph"
        recipe.save(kind, self._product.operands, Path(path), overwrite)

    def _sizes_text(self) -> str:
        return f"{show(self.num_vertices)} vertices, {show(self.num_edges)} edges"

    def __repr__(self) -> str:
        names = [A.name or f"({A.num_vertices:,} vertices)" for A in self.factors]
        names = names if len(names) <= 8 else [*names[:6], "…", names[-1]]
        return f"<KronGraph {' ⊗ '.join(names)}: {self._sizes_text()}>"

    def _repr_html_(self) -> str:
        facts = {"vertices": self.num_vertices, "edges": self.num_edges}
        rows = [
            (f, A.name or "", A.num_vertices, A.num_edges, A.num_self_loops)
            for f, A in enumerate(self.factors)
        ]
        return card("KronGraph", facts, ("factor", "name", "vertices", "edges", "self loops"), rows)
