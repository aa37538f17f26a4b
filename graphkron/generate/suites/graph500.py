"""Graph500's packed tuples and their weights.

Its program overwrites a file that has not exactly edgefactor · 2^SCALE tuples, so loops at vertex
0, which it skips, fill the file up. It draws roots below 2^SCALE, and has room only up to the last
vertex with an edge, so SCALE is rounded down.
"""

import shlex
from functools import partial
from math import frexp, ldexp
from pathlib import Path
from typing import Any

import numpy as np

from graphkron.algebra.factors.exact import Array
from graphkron.errors import InputError
from graphkron.generate.suites import sections
from graphkron.generate.suites.sections import Suite, SuiteFile
from graphkron.graph import KronGraph
from graphkron.graph.graph import graph_of
from graphkron.graph.methods.structure import product_of


def suite(C: KronGraph, name: str, scramble: int | None) -> Suite:
    sections.require_undirected(C, "Graph500")
    sections.require_ids(C, 48, "Graph500")
    if not C.num_edges:
        raise InputError("Graph500 needs a graph with an edge")
    scale = (_last_with_an_edge(C, scramble) + 1).bit_length() - 1
    edgefactor = max(16, -(-C.num_edges >> scale))
    padding = (edgefactor << scale) - C.num_edges
    # Its weights lie below 1. Dividing by a power of two rounds nothing.
    W = sections.weighted(C)
    shift = -max(frexp(product_of(W).weight_bound)[1], 0)
    factors = [graph_of(A.with_weights(np.ldexp(A.weights, shift))) for A in product_of(W).factors]  # type: ignore[arg-type]
    W = factors[0] if W.factors == (W,) else KronGraph(factors)
    tuples = (
        sections.edge_section(W.without_weights(), _tuples, True, scramble),
        sections.repeated(bytes(12), padding),
    )
    weights = sections.edge_section(W, _weights, True), sections.repeated(bytes(4), padding)
    return Suite(
        W,
        [SuiteFile(f"{name}.edges", *tuples), SuiteFile(f"{name}.edges.weights", *weights)],
        {"scale": scale, "edgefactor": edgefactor, "weight_scale": ldexp(1, shift)},
        partial(_how_to_run, f"{name}.edges", scale, edgefactor),
    )


def _how_to_run(file_name: str, scale: int, edgefactor: int, folder: Path) -> str:
    """The reference program's command, to be run where this process was started."""
    path = str(folder / file_name)
    if ":" in path:  # MPI-IO takes what stands before the first colon for a kind of file system.
        path = f"ufs:{path}"
    return (
        "run Graph500 as follows; with other numbers it overwrites the file\n"
        f"TMPFILE={shlex.quote(path)} REUSEFILE=1 mpiexec -n 1 ./graph500_reference_bfs_sssp "
        f"{scale} {edgefactor}"
    )


def _last_with_an_edge(C: KronGraph, scramble: int | None) -> int:
    if scramble is None:
        return next(C.edges(window=(2 * C.num_edges - 1, 2 * C.num_edges)))[0].item()
    for stop in range(C.num_vertices, 0, -(1 << 16)):
        new = np.arange(max(stop - (1 << 16), 0), stop)
        if (found := new[C.degrees()[C.scramble(scramble).inverse(new)] > 0]).size:
            break
    return int(found[-1])


def _tuples(p: Array, q: Array) -> Any:
    return sections.packed("=u4", p, q, p >> 32 | q >> 32 << 16)


def _weights(_: Array, __: Array, weights: Array) -> Any:
    return sections.packed("=f4", np.minimum(weights, 1 - 2.0**-24))
