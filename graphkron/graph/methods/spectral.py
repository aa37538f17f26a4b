"""A product's eigenvalues, leading eigenvector and PageRank."""

from graphkron.algebra import KronVector
from graphkron.algebra.factors.exact import Array
from graphkron.catalogue import DAMPING
from graphkron.errors import InputError
from graphkron.graph.methods.structure import GraphBase, undirected_only
from graphkron.support.arguments import real_number, whole_number
from graphkron.truth.spectral import pagerank


class SpectralMethods(GraphBase):
    """The methods of `KronGraph` for eigenvalues and PageRank."""

    @undirected_only()
    def eigenvalues(self, k: int) -> Array:
        """Compute the k greatest eigenvalues of the adjacency matrix.

        If the product drops no self loop, its eigenvalues are the products of one eigenvalue from
        each factor.

        Parameters
        ----------
        k : int
            How many to compute, from 1 to the number of vertices.

        Returns
        -------
        numpy.ndarray
            The eigenvalues in descending order, each as often as it occurs. Their error is about
            10⁻¹³ of the greatest.

        Raises
        ------
        InputError
            If the graph is directed, or k is out of range.
        TooLargeError
            If the eigenvalues do not follow from the factors', and the product's classes of twins
            (vertices with the same neighbours) do not fit in memory.

        Examples
        --------
        >>> import graphkron as gk
        >>> gk.kron(gk.complete(3), gk.complete(4)).eigenvalues(3).round(9)
        array([6., 1., 1.])
        """
        from graphkron.truth.spectral import spectra  # SciPy's solvers are slow to load

        if whole_number(k, "k", 1) > self.num_vertices:
            raise InputError(f"there are only {self.num_vertices} eigenvalues, and k is {k}")
        return spectra.eigenvalues(self._product, int(k))

    @undirected_only()
    def spectral_radius(self) -> float:
        """Compute the greatest eigenvalue of the adjacency matrix.

        Returns
        -------
        float
            The spectral radius, which is 0 for a graph without edges.

        Raises
        ------
        InputError
            If the graph is directed.

        Examples
        --------
        >>> import graphkron as gk
        >>> round(gk.power_law([4, 9]).spectral_radius(), 9)
        6.0
        """
        return float(self.eigenvalues(1)[0]) if self.num_edges else 0.0

    @undirected_only("pagerank()")
    def leading_eigenvector(self) -> KronVector:
        """Compute an eigenvector of the greatest eigenvalue, which is eigenvector centrality.

        Returns
        -------
        KronVector
            A vector of Euclidean length 1, with no negative entry.

        Raises
        ------
        InputError
            If the graph has no vertices, or is directed. For a directed graph, use `pagerank`.
        RangeError
            If there are so many vertices that floats cannot hold the entries.

        Examples
        --------
        >>> import graphkron as gk
        >>> gk.cycle(4).leading_eigenvector()[:].round(9)
        array([0.5, 0.5, 0.5, 0.5])
        """
        from graphkron.truth.spectral import spectra

        return spectra.leading_eigenvector(self._product)

    def pagerank(self, damping: float = DAMPING, iterations: int | None = None) -> KronVector:
        """Compute the PageRank of every vertex.

        Every vertex starts with the rank 1/n. In one step, a vertex passes the share `damping` of
        its rank evenly to its neighbours, which in a directed graph are its out-neighbours. The
        rest is shared among all vertices. So is the whole rank of a vertex with no edge out, as in
        Graphalytics and NetworkX. Weights are ignored.

        Parameters
        ----------
        damping : float, optional
            The damping factor, from 0 to 1.
        iterations : int, optional
            Give the ranks after exactly so many steps, in each of which all vertices move at once.
            By default, the ranks are the converged ones.

        Returns
        -------
        KronVector
            The ranks, which sum to 1. Each has a relative error below 10⁻¹¹.

        Raises
        ------
        InputError
            If `damping` is out of range, or is 1 without `iterations`.
        TooLargeError
            If the product drops self loops, and its classes of twins (vertices with the same
            neighbours) do not fit in memory.

        Examples
        --------
        >>> import graphkron as gk
        >>> gk.star(3).pagerank()[:].round(4)
        array([0.4797, 0.1734, 0.1734, 0.1734])
        """
        damping = real_number(damping, "damping", 0, 1)
        steps = None if iterations is None else whole_number(iterations, "iterations")
        return self._product.memoized(pagerank.pagerank, damping, steps)
