"""A model's sample for one seed, as rows that are drawn when a part asks for them."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import Any, ClassVar

import numpy as np

from graphkron.generate.formats import Block
from graphkron.models.kronecker.hyperkron import HyperKron, clique_draws
from graphkron.models.kronecker.stochastic import StochasticKronecker, pair_draws
from graphkron.models.sampler import Draws
from graphkron.models.soar.model import SOAR
from graphkron.models.soar.sampling import FRIENDSHIPS, MEMBERSHIPS, half_draws


@dataclass(frozen=True)
class Sample:
    """Each cell of the `draws` gives a row for every two of its indices.

    The `table` is "edges", which have no direction, "arcs", or "memberships". Only the last keeps
    a row of two equal numbers.
    """

    recipe: dict[str, Any]  # the model, its parameters and the seed
    table: str
    shape: tuple[int, int]
    draws: list[Draws]
    once: bool = False

    names: ClassVar[tuple[str, ...]] = ("source", "target")
    reals: ClassVar[frozenset[str]] = frozenset()

    def require_int64(self) -> None:
        """No model has numbers past 2⁶⁰."""

    @property
    def repeats(self) -> bool:
        """Whether a row can come more than once."""
        first, *others = self.draws
        if others or first.order > 2 or not first.distinct:
            return True
        return self.table == "edges" and not first.symmetric  # (i, j) and (j, i) are one edge

    @property
    def expected_rows(self) -> int:
        """With the loops, which are dropped."""
        pairs = sum(math.comb(x.order, 2) * round(x.expected) for x in self.draws)
        return pairs * (2 if self.table == "edges" and not self.once else 1)

    def blocks(self, part: int, parts: int) -> Iterator[Block]:
        """The rows of a part. All the parts have the same rows together, however many they are."""
        for draws in self.draws:
            for batch in draws.batches_of_part(part, parts):
                yield partial(self._rows, batch)

    def _rows(self, batch: Callable[[], np.ndarray]) -> list[np.ndarray]:
        sources, targets = (
            np.stack(ends, axis=1).ravel() for ends in zip(*combinations(batch(), 2), strict=True)
        )
        if self.table != "memberships":
            kept = sources != targets
            sources, targets = sources[kept], targets[kept]
        if self.table != "edges":
            return [sources, targets]
        if self.once:
            return [np.minimum(sources, targets), np.maximum(sources, targets)]
        return [np.stack(x, axis=1).ravel() for x in ((sources, targets), (targets, sources))]


def kronecker_sample(model: StochasticKronecker, seed: int, directed: bool, once: bool) -> Sample:
    """`model.sample(seed)`, or if `directed` the `sample_matrix` of a model with ordered cells."""
    recipe = {"model": "kronecker", **_kronecker_parameters(model), "seed": seed}
    shape, table = (model.num_vertices,) * 2, "arcs" if directed else "edges"
    return Sample(recipe, table, shape, [pair_draws(model, seed)], once)


def hyperkron_sample(model: HyperKron, seed: int, once: bool) -> Sample:
    """`model.sample(seed)`."""
    recipe = {
        "model": "hyperkron",
        **_parameters(model),
        "kronecker": _kronecker_parameters(model.kronecker) if model.kronecker else None,
        "random_edges": model.random_edges,
        "seed": seed,
    }
    return Sample(recipe, "edges", (model.num_vertices,) * 2, clique_draws(model, seed), once)


def soar_samples(model: SOAR, seed: int, once: bool) -> tuple[Sample, Sample]:
    """The friendships and the memberships of `model.sample(seed)`."""
    recipe = {
        "model": "soar",
        "adjacency": model.adjacency.tolist(),
        "membership": model.membership.tolist(),
        "levels": model.levels,
        "noise": model.noise,
        "seed": seed,
    }
    users, levels, noise = model.num_users, model.levels, model.noise
    friendships = half_draws(model.adjacency, levels, noise, seed, FRIENDSHIPS)
    memberships = half_draws(model.membership, levels, noise, seed, MEMBERSHIPS)
    return (
        Sample(recipe, "edges", (users, users), [friendships], once),
        Sample(recipe, "memberships", (users, model.num_attributes), [memberships]),
    )


def _parameters(model: StochasticKronecker | HyperKron) -> dict[str, Any]:
    return {
        "initiator": model.initiator.tolist(),
        "levels": model.levels,
        "noise": model.noise,
        "symmetric": model.symmetric,
        "method": model.method,
    }


def _kronecker_parameters(model: StochasticKronecker) -> dict[str, Any]:
    return _parameters(model) | {"balls": model.balls}
