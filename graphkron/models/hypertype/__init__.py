"""Graphs of randomly typed words: pairs (Akoglu and Faloutsos) and triples (Chang and Chen)."""

from graphkron.models.hypertype.model import HyperType, RandomTyping
from graphkron.models.hypertype.typed_graph import TypedGraph

__all__ = ["HyperType", "RandomTyping", "TypedGraph"]
