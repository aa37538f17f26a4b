"""Social-affiliation graphs, their coupled products, and the patterns of their attributes."""
