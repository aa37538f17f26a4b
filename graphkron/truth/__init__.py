"""The formulas, a file a family. `C` is always the adjacency matrix of a simple graph."""
