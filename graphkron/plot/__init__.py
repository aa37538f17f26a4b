"""Plots, on Matplotlib. Each takes `ax=`, and returns the axes that it drew on."""

from graphkron.plot.blocks import blocks
from graphkron.plot.distributions import degree_distribution, degree_squares, model_fit
from graphkron.plot.patterns import patterns
from graphkron.plot.typed import clustering, degree_strength, growth

__all__ = [
    "blocks",
    "clustering",
    "degree_distribution",
    "degree_squares",
    "degree_strength",
    "growth",
    "model_fit",
    "patterns",
]
