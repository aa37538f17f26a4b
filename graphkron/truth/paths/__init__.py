"""Components, distances and shortest paths."""
