"""A product's eigenvalues and leading eigenvector."""

from typing import Any

from graphkron.algebra import KronVector
from graphkron.algebra.factors import handover
from graphkron.algebra.factors.exact import Array
from graphkron.errors import InputError
from graphkron.graph.fronts.structure import Structure
from graphkron.support.arguments import whole_number


class Spectral(Structure):
    def _spectral_factors(self) -> list[Any]:
        if not self.num_vertices:
            raise InputError("a graph with no vertices has no eigenvalues")
        factors = self._product.operands
        if len(factors) == 1 or not self.num_edges:
            factors = tuple(A.loopless for A in factors)
        return [handover.to_scipy(A.factor.as_float()) for A in factors]

    def eigenvalues(self, k: int) -> Array:
        """The k greatest eigenvalues of the adjacency matrix, descending, with their repeats.

        A product that drops some loops, but neither one nor all, has no rule, and is refused.
        """
        from graphkron.truth.spectral import spectra  # SciPy's solvers are slow to load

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
