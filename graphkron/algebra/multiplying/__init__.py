"""A lazy matrix times a formed vector, and its reductions, over any semiring."""
