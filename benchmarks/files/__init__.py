"""Streaming, writing, reading and checking."""
