"""From names to numbers."""
