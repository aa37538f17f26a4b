"""Tables with a row an edge."""
