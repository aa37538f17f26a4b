"""From lines to columns."""
