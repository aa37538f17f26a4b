"""A product as a read-only graph of NetworkX, for the functions that NetworkX does not dispatch."""
