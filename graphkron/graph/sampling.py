"""Exactly uniform draws of a product's vertices and edges, with their ground truth."""

import random
from functools import cached_property

import numpy as np

from graphkron.algebra.entries.numbering import EdgeNumbers
from graphkron.algebra.factors import exact, indices
from graphkron.algebra.factors.exact import Array
from graphkron.errors import InputError
from graphkron.graph.counts import EDGE_TRUTH, VERTEX_TRUTH, Counts
from graphkron.support.arguments import whole_number
from graphkron.support.memory import require_memory


class Sampling(Counts):
    @cached_property
    def _edge_numbers(self) -> EdgeNumbers:
        return EdgeNumbers([A._pattern for A in self.factors])

    def sample_vertices(self, n: int, seed: int = 0) -> dict[str, Array]:
        """The table (vertex, degree, triangles, squares) of n independent, uniform vertices."""
        n, draws = self._prepare(n, seed, self.num_vertices, "vertices")
        p = indices.join([draws.integers(size or 1, size=n) for size in self._sizes], self._sizes)
        return {"vertex": p} | {name: getattr(self, f)()[p] for name, f in VERTEX_TRUTH.items()}

    def sample_edges(self, n: int, seed: int = 0) -> dict[str, Array]:
        """The table (source, target, triangles, squares) of n independent, uniform edges.

        The source is the lower end.
        """
        n, draws = self._prepare(n, seed, self.num_edges, "edges")
        p, q = self._edge_numbers.ends(_below(self.num_edges, n, draws))
        truth = {name: getattr(self, method)()[p, q] for name, method in EDGE_TRUTH.items()}
        return {"source": p, "target": q} | truth

    def _prepare(self, n: int, seed: int, among: int, what: str) -> tuple[int, np.random.Generator]:
        n = whole_number(n, "the size of a sample")
        if n and not among:
            raise InputError(f"this graph has no {what} to sample")
        each = 48 * len(self.factors) + (64 if among < exact.LIMIT else 400)
        require_memory(n * each, f"a sample of {n:,} {what}", "Take several, with different seeds.")
        return n, np.random.default_rng(whole_number(seed, "the seed"))


def _below(bound: int, n: int, draws: np.random.Generator) -> Array:
    """n uniform integers below a bound of any size."""
    if bound < exact.LIMIT:
        return draws.integers(bound or 1, size=n)
    wide = random.Random(draws.bytes(32))
    return np.array([wide.randrange(bound) for _ in range(n)], object)
