"""METIS: a line of neighbours for each vertex, from 1, with the weights if the graph has them.

A space follows each number, since GAP's reader loses one that ends a line.
"""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from graphkron.errors import InputError
from graphkron.generate.digits import adjacency_lines
from graphkron.generate.suites import gap, sections
from graphkron.generate.suites.sections import Section, Suite, SuiteFile
from graphkron.graph import KronGraph
from graphkron.graph.methods.structure import product_of

_LINES = 1 << 22  # blank ones that are held at a time


def suite(C: KronGraph, name: str, scramble: int | None) -> Suite:
    sections.require_undirected(C, "METIS")
    sections.require_ids(C, 64, "METIS, at its widest,")
    sections.require_sorted(scramble, "a METIS file")
    if C.is_weighted:
        sections.require_whole_weights(C, "METIS")
        if C.num_edges and not any(x.all() for x in product_of(C).each("weights")):
            raise InputError("METIS needs positive weights, so one factor must have no weight of 0")
    gap.warn_of_isolated_last_vertex(C, scramble)
    count = 2 * C.num_edges
    last = next(C.edges(window=(count - 1, count)))[0].item() if count else 0
    weights_flag = " 1" if C.is_weighted else ""
    header = sections.fixed(f"{C.num_vertices} {C.num_edges}{weights_flag}\n".encode())
    rows = Section(count, partial(_rows, C)), sections.repeated(b"\n", C.num_vertices - last)
    return Suite(C, [SuiteFile(f"{name}.graph", header, *rows)])


def _rows(C: KronGraph, start: int, stop: int) -> Any:
    """Each entry comes after the line feeds since the entry before it."""
    before = min(start, 1)
    p, q, *weights = next(C.edges(window=(start - before, stop), chunk_size=stop - start + before))
    breaks, w = np.diff(p, prepend=0)[before:], weights[0][before:] if weights else p[:0]
    if breaks.sum() <= _LINES:
        return adjacency_lines(breaks, q[before:], w)
    return _in_pieces(breaks, q[before:], w)


def _in_pieces(breaks: Any, targets: Any, weights: Any) -> Iterator[Any]:
    cuts = np.flatnonzero(np.diff(breaks.cumsum() // _LINES, prepend=-2))
    for start, stop in pairwise([*cuts, len(breaks)]):
        while breaks[start] > _LINES:
            breaks[start] -= _LINES
            yield b"\n" * _LINES
        yield adjacency_lines(breaks[start:stop], targets[start:stop], weights[start:stop])
