"""A graph in memory."""

from dataclasses import replace
from typing import Any, Self

import graphblas as gb
import numpy as np

from graphkron.algebra.factors import exact, indices
from graphkron.algebra.factors.convert import as_leaf
from graphkron.algebra.factors.exact import Array
from graphkron.algebra.factors.factor import Factor, build
from graphkron.errors import InputError, OperandError
from graphkron.graph import adjacency
from graphkron.graph.kron_graph import KronGraph
from graphkron.graph.methods.structure import product_of
from graphkron.support.arguments import whole_number
from graphkron.support.display import card
from graphkron.truth.structure.factor_graph import FactorGraph
from graphkron.truth.structure.product import Product


class Graph(KronGraph):
    """An undirected graph that is held in memory, and can be a factor of a product.

    A graph is the product of one factor, so it has every method of `KronGraph`. Its self loops
    matter only where it is a factor: `matrix` has them, while `adjacency` and all the counts ignore
    them.

    Parameters
    ----------
    x : matrix, NetworkX graph or Graph
        A GraphBLAS, SciPy or NumPy matrix, or nested lists. Every stored entry of a GraphBLAS
        matrix is an edge, and so is every nonzero of the others. The values are ignored; see
        `with_weights`. A rectangular matrix is a bipartite graph between its rows and its columns.
        The input is copied.
    labels : sequence, optional
        What each vertex is called. By default, a NetworkX graph's nodes.
    name : str, optional
        What displays call the graph.
    symmetrize : bool, optional
        Accept a square matrix that is not symmetric, or a directed graph, and make an edge of each
        entry.

    Raises
    ------
    InputError
        If the input is square but not symmetric and `symmetrize` is false, or if there is not one
        label for each vertex.
    OperandError
        If `x` is a product, which is formed only on request, or is not a matrix or a graph.

    Examples
    --------
    >>> import graphkron as gk
    >>> gk.Graph([[1, 1, 1], [1, 0, 1], [1, 1, 0]])
    <Graph: 3 vertices, 3 edges, 1 self loop>
    """

    _IS_DIRECTED = False

    def __init__(
        self, x: Any, *, labels: Any = None, name: str | None = None, symmetrize: bool = False
    ) -> None:
        if isinstance(x, Graph):
            if x.is_directed() and not symmetrize:
                raise InputError("this graph is directed; take it to_undirected()")
            A = factor_graph_of(x).undirected
            self._set(
                A.factor, A.labels if labels is None else labels, name or A.name, A.sides, A.weights
            )
            return
        if isinstance(x, KronGraph):
            raise OperandError("a product is formed only on request: gk.Graph(C.materialize())")
        rows, cols, (m, n) = adjacency.positions(x)
        if labels is None and adjacency.is_networkx(x):
            labels = list(x)
        if m != n:
            self._set(adjacency.undirected(rows, cols + m, m + n), labels, name, (m, n))
            return
        self._set(adjacency.undirected(rows, cols, n), labels, name, None)
        if self._factor_graph.factor.nvals != len(rows) and not symmetrize:
            raise InputError(
                "the matrix is square but not symmetric. If it is directed, use gk.DiGraph, "
                "or pass symmetrize=True; if its rows and columns are two sides, use "
                "Graph.from_biadjacency"
            )

    def _set(self, *facts: Any) -> None:
        self._product = Product([adjacency.factor_graph(*facts)])

    @classmethod
    def _of(
        cls, sources: Array, targets: Array, n: int, labels: Any, name: Any, sides: Any = None
    ) -> Self:
        factor = adjacency.from_pairs(sources, targets, n, cls._IS_DIRECTED)
        return graph_of(
            adjacency.factor_graph(factor, labels, name, sides, None, cls._IS_DIRECTED), cls
        )

    @property
    def _factor_graph(self) -> FactorGraph:
        return self._product.factors[0]

    @classmethod
    def from_biadjacency(cls, x: Any, *, labels: Any = None, name: str | None = None) -> Self:
        """Make the bipartite graph between the rows and the columns of a matrix.

        Parameters
        ----------
        x : matrix
            A GraphBLAS, SciPy or NumPy matrix of any shape, with an entry for each edge.
        labels : sequence, optional
            What each vertex is called: first the rows, and then the columns.
        name : str, optional
            What displays call the graph.

        Returns
        -------
        Graph
            The graph, in which the rows are numbered first. A `DiGraph` has its arcs from the rows
            to the columns.

        Raises
        ------
        OperandError
            If `x` is not a matrix.

        Examples
        --------
        >>> import graphkron as gk
        >>> G = gk.Graph.from_biadjacency([[1, 1], [0, 1]])
        >>> G.sides, G.neighbors(0)
        ((2, 2), array([2, 3]))
        """
        if adjacency.is_networkx(x):
            raise OperandError("from_biadjacency takes a matrix; gk.Graph takes a NetworkX graph")
        rows, cols, (m, n) = adjacency.positions(x)
        return cls._of(rows, cols + m, m + n, labels, name, (m, n))

    @classmethod
    def from_edges(
        cls,
        sources: Any,
        targets: Any,
        num_vertices: int | None = None,
        *,
        labels: Any = None,
        name: str | None = None,
    ) -> Self:
        """Make a graph from the two ends of each edge.

        An edge may be listed in either direction, and more than once. In a `DiGraph`, each arc
        leads from its source to its target.

        Parameters
        ----------
        sources, targets : array of int
            The ends, counted from 0. Equal ends make a self loop.
        num_vertices : int, optional
            The number of vertices. By default it is the number of labels, or else one more than the
            greatest end.
        labels : sequence, optional
            What each vertex is called.
        name : str, optional
            What displays call the graph.

        Returns
        -------
        Graph
            The graph, of the class on which this is called.

        Raises
        ------
        InputError
            If `sources` and `targets` are not flat and equally long.
        IndexingError
            If an end is negative, or is not below `num_vertices`.

        Examples
        --------
        >>> import graphkron as gk
        >>> gk.Graph.from_edges([0, 1, 2], [1, 2, 1], num_vertices=4)
        <Graph: 4 vertices, 2 edges>
        """
        if num_vertices is None and labels is not None:
            labels = adjacency.label_array(labels)
            num_vertices = len(labels)
        n = exact.LIMIT - 1 if num_vertices is None else whole_number(num_vertices, "num_vertices")
        sources, targets = (indices.as_indices(x, n, "vertex") for x in (sources, targets))
        if sources.ndim != 1 or sources.shape != targets.shape:
            raise InputError(
                f"sources and targets must be flat and as long as each other, not of shapes "
                f"{sources.shape} and {targets.shape}"
            )
        if num_vertices is None:
            n = int(max(sources.max(initial=-1), targets.max(initial=-1))) + 1
        return cls._of(sources, targets, n, labels, name)

    @property
    def factors(self) -> tuple["Graph", ...]:
        """A tuple of this graph alone, since it is the product of one factor.

        Examples
        --------
        >>> import graphkron as gk
        >>> gk.path(3).factors
        (<Graph path:3: 3 vertices, 2 edges>,)
        """
        return (self,)

    @property
    def name(self) -> str | None:
        """What displays call the graph, or None if it has no name.

        Examples
        --------
        >>> import graphkron as gk
        >>> gk.cycle(5).name
        'cycle:5'
        """
        return self._factor_graph.name

    @property
    def sides(self) -> tuple[int, int] | None:
        """The numbers of rows and of columns if the graph was given as two sides, or else None.

        A graph that was given in another way can still be bipartite; see `is_bipartite`.

        Examples
        --------
        >>> import graphkron as gk
        >>> gk.biclique(2, 3).sides, gk.path(3).sides
        ((2, 3), None)
        """
        return self._factor_graph.sides

    @property
    def matrix(self) -> gb.Matrix:
        """A copy of the graph's ``graphblas.Matrix`` of INT64 ones, self loops included.

        Examples
        --------
        >>> import graphkron as gk
        >>> gk.star(1, loop="center").matrix.to_dicts()
        {0: {0: 1, 1: 1}, 1: {0: 1}}
        """
        return self._factor_graph.factor.matrix.dup()

    @property
    def labels(self) -> Array:
        """An array of what each vertex was called in its source, or else of 0 to n − 1.

        Examples
        --------
        >>> import graphkron as gk
        >>> gk.Graph.from_edges([0], [1], labels=["Oslo", "Bergen"]).labels.tolist()
        ['Oslo', 'Bergen']
        """
        return (
            np.arange(self.num_vertices)
            if self._factor_graph.labels is None
            else self._factor_graph.labels.copy()
        )

    @property
    def num_self_loops(self) -> int:
        """The number of self loops, which `num_edges` leaves out.

        Examples
        --------
        >>> import graphkron as gk
        >>> gk.star(3, loop="center").num_self_loops
        1
        """
        return self._factor_graph.loops

    def with_self_loops(self) -> "Graph":
        """Put a self loop at every vertex, which gives A + I.

        A factor with all its loops lets a walk in the product stand still in that factor. This
        keeps a product of bipartite graphs connected.

        Returns
        -------
        Graph
            The graph with the loops, which is directed if this one is.

        Raises
        ------
        InputError
            If the graph has weights, since the new loops would have none. Add the loops first.

        Examples
        --------
        >>> import graphkron as gk
        >>> gk.path(3).with_self_loops()
        <Graph path:3+I: 3 vertices, 2 edges, 3 self loops>
        """
        if self.num_self_loops == self.num_vertices:
            return self
        if self.is_weighted:
            raise InputError("new loops would have no weights; add the loops, and then the weights")
        every = np.arange(self.num_vertices)
        identity = build(every, every, 1, self._factor_graph.factor.shape)
        looped = self._factor_graph.factor.matrix.ewise_add(identity, gb.binary.pair["INT64"]).new()
        name = self.name and f"{self.name}+I"
        factor = Factor(looped, symmetric=not self._IS_DIRECTED)
        return graph_of(replace(self._factor_graph, factor=factor, name=name))

    def without_self_loops(self) -> "Graph":
        """Remove every self loop.

        Returns
        -------
        Graph
            The graph without loops, which is directed if this one is.

        Examples
        --------
        >>> import graphkron as gk
        >>> gk.star(3, loop="center").without_self_loops().num_self_loops
        0
        """
        return graph_of(self._factor_graph.loopless) if self.num_self_loops else self

    def largest_component(self) -> "Graph":
        """Keep only the connected component that has the most vertices.

        Of several that are equally large, it keeps the first. In a directed graph the components
        are the weak ones.

        Returns
        -------
        Graph
            The component, numbered from 0, with its self loops and weights. Its `labels` tell which
            vertices were kept.

        Examples
        --------
        >>> import graphkron as gk
        >>> gk.Graph.from_edges([0, 2, 3], [1, 3, 4]).largest_component().labels
        array([2, 3, 4])
        """
        if self.num_components() <= 1:
            return self
        root = self._factor_graph.cover.root
        kept = np.flatnonzero(root == np.bincount(root).argmax())
        factor = Factor(
            self._factor_graph.factor.matrix[kept, kept].new(), symmetric=not self._IS_DIRECTED
        )
        rows = int(np.searchsorted(kept, self.sides[0])) if self.sides else 0
        name = self.name and f"largest component of {self.name}"
        A, sides = self._factor_graph, self.sides and (rows, len(kept) - rows)
        weights = None if A.weights is None else A.weights[np.isin(A.pattern.rows, kept)]
        return graph_of(FactorGraph(factor, self.labels[kept], name, sides, weights, A.is_directed))

    def __repr__(self) -> str:
        """Show the graph's name, its size and its number of self loops."""
        loops = self.num_self_loops
        name = f" {self.name}" if self.name else ""
        looped = f", {loops:,} self loop{'s' * (loops > 1)}" if loops else ""
        return f"<{type(self).__name__}{name}: {self._sizes_text()}{looped}>"

    def _repr_html_(self) -> str:
        facts: dict[str, Any] = {"vertices": self.num_vertices, self._edge_word: self.num_edges}
        facts["self loops"] = self.num_self_loops
        if self.sides:
            facts["sides"] = "{:,} and {:,}".format(*self.sides)
        if self._factor_graph.labels is not None:
            first = ", ".join(str(label)[:40] for label in self._factor_graph.labels[:6])
            facts["labels"] = f"{first}, …" if self.num_vertices > 6 else first
        return card(f"{type(self).__name__} {self.name or ''}".strip(), facts)


class DiGraph(Graph):
    """A directed graph in memory, which can be a factor beside undirected ones.

    It has the methods of a `Graph`, and those follow the arcs. One that means nothing on arcs, such
    as `degrees`, says what to call instead.

    Parameters
    ----------
    x : matrix, NetworkX graph or Graph
        A square GraphBLAS, SciPy or NumPy matrix has an arc from the row to the column of each
        entry. An undirected graph gives both arcs for each edge. The input is copied.
    labels : sequence, optional
        What each vertex is called. By default, a NetworkX graph's nodes.
    name : str, optional
        What displays call the graph.

    Raises
    ------
    InputError
        If the matrix is not square.

    Examples
    --------
    >>> import graphkron as gk
    >>> D = gk.DiGraph([[0, 1, 0], [0, 0, 1], [1, 0, 0]])
    >>> gk.kron(D, gk.path(2)).distance_histogram(0)
    {0: 1, 1: 1, 2: 1, 3: 1, 4: 1, 5: 1}
    """

    _IS_DIRECTED = True

    def __init__(self, x: Any, *, labels: Any = None, name: str | None = None) -> None:
        if isinstance(x, Graph):
            A = factor_graph_of(x)
            labels = A.labels if labels is None else labels
            self._set(A.factor, labels, name or A.name, A.sides, A.weights, True)
            return
        if isinstance(x, KronGraph):
            raise OperandError("a product is formed only on request: gk.DiGraph(C.materialize())")
        rows, cols, (m, n) = adjacency.positions(x)
        if m != n:
            raise InputError(
                f"a directed graph needs a square matrix, not one of shape {(m, n)}. For arcs from "
                "the rows to the columns, use DiGraph.from_biadjacency"
            )
        if labels is None and adjacency.is_networkx(x):
            labels = list(x)
        self._set(adjacency.from_pairs(rows, cols, n, True), labels, name, None, None, True)


def graph_of(A: FactorGraph, kind: type[Graph] | None = None) -> Any:
    graph = object.__new__(kind or (DiGraph if A.is_directed else Graph))
    graph._product = Product([A])
    return graph


def factor_graph_of(graph: Graph) -> FactorGraph:
    return product_of(graph).factors[0]


as_leaf.register(Graph, lambda graph: factor_graph_of(graph).leaf)
