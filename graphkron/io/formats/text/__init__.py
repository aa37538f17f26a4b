"""Formats of text: each file has `recognise(text, options)` and `read(text, options)`."""
