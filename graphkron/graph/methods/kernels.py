"""A product's shortest paths by weight, trees, betweenness and labels."""

from typing import Any

from graphkron.algebra import KronVector
from graphkron.algebra.factors import indices
from graphkron.algebra.values.evaluator import Computed
from graphkron.algebra.vector import vector_of
from graphkron.catalogue import LABEL_ITERATIONS
from graphkron.graph.methods.structure import GraphBase
from graphkron.support.arguments import whole_number
from graphkron.truth.centrality import by_weight
from graphkron.truth.paths import dependencies, distances, labels, trees, weighted


class KernelMethods(GraphBase):
    """The methods of `KronGraph` for weighted paths, betweenness and label propagation."""

    @property
    def is_weighted(self) -> bool:
        """Whether the edges have weights, which `with_weights` gives them.

        Examples
        --------
        >>> import graphkron as gk
        >>> gk.path(3).is_weighted, gk.path(3).with_weights(seed=0).is_weighted
        (False, True)
        """
        return self._product.is_weighted

    def weight(self, p: Any, q: Any) -> Any:
        """Look up the weight of the edge between p and q, or of the arc from p to q.

        It is the sum, over the factors, of the weight between the two coordinates.

        Parameters
        ----------
        p, q : int or array of int
            The two ends. Arrays are broadcast against each other, as in NumPy.

        Returns
        -------
        int, float or numpy.ndarray
            The weights, with -1 where there is no edge.

        Raises
        ------
        InputError
            If the graph has no weights.
        IndexingError
            If a vertex is not an integer from 0 to ``num_vertices - 1``.

        Examples
        --------
        >>> import graphkron as gk
        >>> A = gk.path(2).with_weights([[0, 5], [5, 0]])
        >>> gk.kron(A, A).weight(0, [3, 1])
        array([10, -1])
        """
        P = self._weighted
        p, q = P.pairs(p, q)
        return indices.shaped_like(P.weight(P.digits(p), P.digits(q)), p)

    def weighted_distance(self, p: Any, q: Any = ...) -> Any:
        """Find the least total weight of a path from p to q.

        In a directed graph the path follows the arcs.

        Parameters
        ----------
        p : int or array of int
            The source, or several.
        q : int or array of int, optional
            The target, or several, broadcast against p. Leave it out for the lazy vector of the
            distances from one source to every vertex.

        Returns
        -------
        int, float, numpy.ndarray or KronVector
            The distances, with -1 where there is no path. Integers are exact. With real weights,
            the relative error is 10⁻¹⁶ for each edge of the path.

        Raises
        ------
        InputError
            If the graph has no weights.
        RangeError
            If integer distances pass 64 bits.
        TooLargeError
            If the factors' paths are very long, and the product does not fit in memory.

        Notes
        -----
        The distance is minₕ Σᵢ Dᵢʰ, where Dᵢʰ is the weight of the lightest walk of exactly h steps
        between the coordinates in factor i.

        Examples
        --------
        >>> import graphkron as gk
        >>> A = gk.path(3).with_weights([[0, 5, 0], [5, 0, 2], [0, 2, 0]])
        >>> A.weighted_distance(0, 2), gk.kron(A, A).weighted_distance(0, 8)
        (7, 14)
        """
        P = self._weighted
        if q is ...:
            search = P.memoized(weighted.search, P.vertex(p, "the source"))
            return vector_of(search.lengths, "weighted distances")
        sources = P.vertices(p)
        p, q = P.pairs(sources, q)
        if sources.size == 1:
            return indices.shaped_like(self.weighted_distance(sources.item())[q.ravel()], q)
        return indices.shaped_like(trees.between(P, weighted.search, p, q, P.weight_type), p)

    def parent(self, source: int, p: Any = ...) -> Any:
        """Find the vertex before p in one tree of shortest paths from the source.

        Paths are shortest by weight if the graph has weights, and otherwise the tree is a
        breadth-first one. In a directed graph, an arc leads from the parent to p. Other trees are
        just as valid, so judge a program's tree with `gk.check` and not by comparing it with this
        one.

        Parameters
        ----------
        source : int
            The root of the tree.
        p : int or array of int, optional
            The vertex, or several. Leave it out for the lazy vector of every vertex's value.

        Returns
        -------
        int, numpy.ndarray or KronVector
            The parents. The source is its own parent, and a vertex out of reach has -1.

        Raises
        ------
        IndexingError
            If a vertex is not an integer from 0 to ``num_vertices - 1``.

        Examples
        --------
        >>> import graphkron as gk
        >>> gk.path(4).parent(1)[:]
        array([1, 1, 1, 2])
        """
        P, source = self._product, self._product.vertex(source, "the source")
        search = P.memoized(weighted.search if P.is_weighted else distances.search, source)
        return self._at(vector_of(Computed(P.sizes, search.parents, P.size), "parents"), p)

    def dependencies(self, sources: Any) -> KronVector:
        """Compute Brandes's dependencies: the part of betweenness that is due to some sources.

        The value at v is Σₛ Σₜ σₛₜ(v) / σₛₜ, over the sources s and all targets t, where σₛₜ counts
        the shortest paths from s to t, and σₛₜ(v) those that have v strictly inside them. Weights
        are ignored. In a directed graph the paths follow the arcs.

        Parameters
        ----------
        sources : int or array of int
            The sources.

        Returns
        -------
        KronVector
            The sums, not normalised. Their relative error is below 10⁻¹¹, however many paths there
            are.

        Raises
        ------
        IndexingError
            If a vertex is not an integer from 0 to ``num_vertices - 1``.
        TooLargeError
            If the factors' paths are very long or several factors are directed, and the product is
            too large to search.

        Examples
        --------
        >>> import graphkron as gk
        >>> gk.path(4).dependencies([0])[:].round(9)
        array([0., 2., 1., 0.])
        """
        sources = tuple(self._product.vertices(sources).ravel().tolist())
        return vector_of(self._product.memoized(dependencies.dependencies, sources), "dependencies")

    def betweenness(self, *, weighted: bool = False) -> KronVector:
        """Compute the betweenness centrality of every vertex, not normalised.

        The value at v is the sum, over the pairs of other vertices, of the share of their shortest
        paths that pass through v. As in NetworkX, the pairs are unordered in an undirected graph
        and ordered in a directed one. A directed product has to fit in memory.

        Parameters
        ----------
        weighted : bool, optional
            Measure a path by its weight, and not by its number of edges. The product then has to
            fit in memory. Two lengths in floats are taken as equal if they agree to 12 digits.

        Returns
        -------
        KronVector
            The centralities, as floats.

        Raises
        ------
        InputError
            If `weighted` is true and the graph has no weights, or an edge weighs 0.
        TooLargeError
            If the work would take too much memory or too many steps.

        Examples
        --------
        >>> import graphkron as gk
        >>> gk.path(4).betweenness()[:].round(9)
        array([0., 2., 2., 0.])
        """
        if weighted:
            return self._weighted.memoized(by_weight.betweenness)
        return vector_of(self._product.memoized(dependencies.betweenness), "betweenness")

    def label_propagation(self, iterations: int = LABEL_ITERATIONS) -> KronVector:
        """Detect communities by label propagation, as Graphalytics defines it (CDLP).

        Each vertex starts with its own number as its label. In each round, all vertices at once
        take the commonest label among their neighbours, and the least on a tie. The result
        therefore depends on the numbering. In a directed graph both in- and out-neighbours vote,
        and a vertex that is both votes twice.

        Parameters
        ----------
        iterations : int, optional
            The number of rounds.

        Returns
        -------
        KronVector
            Each vertex's label after the last round.

        Raises
        ------
        TooLargeError
            If the product drops self loops or has several directed factors, and its classes of
            twins (vertices with the same neighbours) do not fit in memory.

        Examples
        --------
        >>> import graphkron as gk
        >>> gk.complete(4).label_propagation(2)[:]
        array([0, 0, 0, 0])
        """
        rounds = whole_number(iterations, "iterations")
        return self._product.memoized(labels.labels, rounds)
