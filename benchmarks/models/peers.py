"""The generators that the models are timed beside."""

import numpy as np


def kagen_rmat(scale: int, edges: int, directed: bool) -> np.ndarray:
    """KaGen's R-MAT with the Graph500 initiator, as a NumPy array with one row for each entry.

    KaGen removes repeats and loops. An undirected edge takes two rows.
    """
    import kagen

    graph = kagen.generate_rmat(2**scale, edges, 0.57, 0.19, 0.19, seed=1, directed=directed)
    return graph.edges()
