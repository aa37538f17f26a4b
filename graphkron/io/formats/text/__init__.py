"""Formats of text with a syntax or a suffix of their own."""
