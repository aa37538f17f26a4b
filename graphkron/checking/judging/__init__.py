"""Chunks of an answer against the truth, and what they add up to."""
