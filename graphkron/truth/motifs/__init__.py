"""Copies of small patterns, from homomorphism counts, which multiply over the factors."""
