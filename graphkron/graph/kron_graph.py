"""The product of graphs."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import graphblas as gb
import numpy as np

from graphkron.algebra import KronVector
from graphkron.algebra.factors import indices
from graphkron.algebra.factors.exact import Array
from graphkron.errors import InputError, OperandError
from graphkron.graph.community import Community
from graphkron.graph.paths import Paths
from graphkron.graph.sampling import Sampling
from graphkron.graph.streaming import Streaming
from graphkron.support.arguments import whole_number
from graphkron.support.display import Summary, card, show
from graphkron.support.extras import import_extra
from graphkron.support.files import PathLike
from graphkron.support.memory import require_memory
from graphkron.truth.counts import clustering, constructions

if TYPE_CHECKING:
    from graphkron.graph.graph import Graph


class KronGraph(Sampling, Streaming, Paths):
    """A Kronecker product of graphs, which `gk.kron` makes and which is never formed.

    The factors may have self loops. The product is a simple undirected graph: its own loops are
    dropped. Vertices count from 0 in the order of `numpy.kron`. A method that takes a vertex
    takes an array of them too, and answers in kind.
    """

    __networkx_backend__ = "graphkron"

    def __init__(self, factors: Sequence["Graph"]) -> None:
        if not factors or not all(hasattr(A, "_factor") for A in factors):
            raise OperandError("a KronGraph has one Graph or more as factors; gk.kron makes one")
        self._factors = tuple(factors)

    def subgraph(self, vertices: Any) -> "Graph":
        """The `Graph` that these vertices induce, in the order given, with them as its labels."""
        from graphkron.graph.graph import Graph

        vertices = self._vertices(vertices).ravel()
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
        return Community(self, sets)

    def edge_clustering_bound(self, p: Any, q: Any) -> Any:
        """The lower bound on `edge_clustering` of Theorem 6 in Steil et al., for A ⊗ B."""
        if reason := constructions.unmet(self.factors, constructions.ODD_CYCLE):
            raise InputError(f"Theorem 6 does not apply: {reason}")
        p, q = self._pairs(p, q)
        if not np.all(self.has_edge(p, q)):
            raise InputError("Theorem 6 does not apply: it is about edges, and this pair is none")
        columns = []
        for A, i, j in zip(self.factors, self._digits(p), self._digits(q), strict=True):
            columns += [A.edge_squares()[i, j], A.degrees()[i], A.degrees()[j]]
            if (np.minimum(*columns[-2:]) < 2).any():
                raise InputError("Theorem 6 does not apply: a coordinate has degree 1")
        bounds = map(clustering.edge_clustering_bound, *(x.tolist() for x in columns))
        return indices.in_kind(np.fromiter(bounds, float), p)

    def _spectral_factors(self) -> list[Any]:
        if not self.num_vertices:
            raise InputError("a graph with no vertices has no eigenvalues")
        factors = self.factors
        if len(factors) == 1 or not self.num_edges:
            factors = tuple(A.without_self_loops() for A in factors)
        return [gb.io.to_scipy_sparse(A._factor.as_float()) for A in factors]

    def eigenvalues(self, k: int) -> Array:
        """The k greatest eigenvalues of the adjacency matrix, descending, with their repeats.

        A product that drops some loops, but neither one nor all, has no rule, and is refused.
        """
        from graphkron.truth import spectra  # SciPy's solvers are slow to load

        if whole_number(k, "k", 1) > self.num_vertices:
            raise InputError(f"there are only {self.num_vertices} eigenvalues, and k is {k}")
        return spectra.eigenvalues(self._spectral_factors(), int(k))

    def spectral_radius(self) -> float:
        """The greatest eigenvalue."""
        return float(self.eigenvalues(1)[0]) if self.num_edges else 0.0

    def leading_eigenvector(self) -> KronVector:
        """A lazy eigenvector of the greatest eigenvalue, of length 1 and with no negative entry."""
        from graphkron.truth.spectral import spectra

        return spectra.leading_eigenvector(self._spectral_factors())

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
            facts["construction"] = constructions.construction(self.factors)
            if facts["components"] > 1:
                facts["disconnected"] = constructions.why_disconnected(self.factors)
        return facts

    def to_scipy(self, *, max_bytes: int | None = None) -> Any:
        """The adjacency matrix as a SciPy `csr_array`, if it fits in memory."""
        n = self.num_vertices
        self._require_room(40, max_bytes)
        require_memory(24 * n, f"SciPy's index of {n:,} rows", "Use materialize().", max_bytes)
        return gb.io.to_scipy_sparse(self.materialize(max_bytes=max_bytes))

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
        from graphkron.graph import recipe

        recipe.save(self, Path(path), overwrite)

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
