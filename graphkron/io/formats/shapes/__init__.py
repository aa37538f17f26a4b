"""Tables that only their shape tells from a list of edges, as text or as arrays."""
