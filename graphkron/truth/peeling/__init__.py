"""Cores, trusses and wings: what is left as the least supported are taken away."""
