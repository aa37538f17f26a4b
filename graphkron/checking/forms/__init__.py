"""A program's answer, in whatever form, as chunks of ids and values."""
