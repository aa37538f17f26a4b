"""Random cells of a Kronecker product of tensors: the one sampler under every model."""

from graphkron.models.sampler.balls import Balls
from graphkron.models.sampler.cells import about, drop_balls, sample_cells
from graphkron.models.sampler.draws import METHODS, Coins, Draws, Drops
from graphkron.models.sampler.streams import Seed, generator, substream
from graphkron.models.sampler.tensors import expected_cells, probabilities

__all__ = [
    "METHODS",
    "Balls",
    "Coins",
    "Draws",
    "Drops",
    "Seed",
    "about",
    "drop_balls",
    "expected_cells",
    "generator",
    "probabilities",
    "sample_cells",
    "substream",
]
