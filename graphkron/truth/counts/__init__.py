"""Counts of small subgraphs, and the ratios and bounds made of them."""
