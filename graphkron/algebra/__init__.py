"""Lazy sums of Kronecker products, with exact integers. This layer knows no graphs."""

from graphkron.algebra.matrix import KronMatrix
from graphkron.algebra.scramble import Scramble
from graphkron.algebra.vector import KronVector, joint_histogram

__all__ = ["KronMatrix", "KronVector", "Scramble", "joint_histogram"]
