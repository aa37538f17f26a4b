"""Social-affiliation graphs: their statistics and patterns, their coupled product, and SOAR."""
