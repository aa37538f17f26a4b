"""Values on the vertices or the edges that are no exact sum of Kronecker products."""
