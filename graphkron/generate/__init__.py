"""Writing graphs and their ground truth: in one file, or in parts on many machines."""

from graphkron.generate.writing import write, write_vertices

__all__ = ["write", "write_vertices"]
