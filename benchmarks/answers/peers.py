"""Formed products, as the peers want them. None of this is on the clock."""

import igraph
import numpy as np

import graphkron as gk


def as_igraph(C: gk.KronGraph) -> igraph.Graph:
    """Some edges at a time, since igraph makes Python objects of each."""
    G, weights = igraph.Graph(C.num_vertices), []
    for p, q, *w in C.edges(once=True, chunk_size=1 << 22):
        G.add_edges(np.column_stack([p, q]))
        weights += w
    if weights:
        G.es["weight"] = np.concatenate(weights).tolist()
    return G
