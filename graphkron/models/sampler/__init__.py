"""Random cells of a Kronecker product of tensors: the one sampler under every model."""

from graphkron.models.sampler.cells import METHODS, drop_balls, sample_cells
from graphkron.models.sampler.streams import Seed, generator, substream
from graphkron.models.sampler.tensors import expected_cells, probabilities

__all__ = [
    "METHODS",
    "Seed",
    "drop_balls",
    "expected_cells",
    "generator",
    "probabilities",
    "sample_cells",
    "substream",
]
