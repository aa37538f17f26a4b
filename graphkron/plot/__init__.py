"""Plots, on Matplotlib. Each takes `ax=`, and returns the axes that it drew on."""

from graphkron.plot.blocks import blocks
from graphkron.plot.distributions import degree_distribution, degree_squares, model_fit
from graphkron.plot.patterns import patterns

__all__ = ["blocks", "degree_distribution", "degree_squares", "model_fit", "patterns"]
