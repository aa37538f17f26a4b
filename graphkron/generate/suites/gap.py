"""The GAP suite's edge lists and serialized graphs.

Each has every arc, or every edge in both directions. A serialized graph that is directed goes on
with its reverse.
"""

import struct
import warnings
from functools import partial
from typing import Any

import numpy as np

from graphkron.errors import GraphkronWarning
from graphkron.generate.suites import sections
from graphkron.generate.suites.sections import Section, Suite, SuiteFile
from graphkron.graph import KronGraph
from graphkron.graph.methods.structure import product_of

SUFFIXES = (".el", ".wel", ".sg", ".wsg")


def suite(
    C: KronGraph, name: str, scramble: int | None, suffixes: tuple[str, ...] = SUFFIXES
) -> Suite:
    sections.require_ids(C, 32, "GAP")
    plain, files = C.without_weights(), []
    for suffix in suffixes:
        if suffix.startswith(".w"):
            sections.require_whole_weights(C := sections.weighted(C), "GAP")
        G = C if suffix.startswith(".w") else plain
        if suffix.endswith("el"):
            text = sections.edge_section(G, sections.spaced, scramble=scramble)
            files.append(SuiteFile(name + suffix, text))
            continue
        sections.require_sorted(scramble, f"a {suffix} file")
        header = struct.pack("=?qq", C.is_directed(), product_of(C).num_entries, C.num_vertices)
        rows = _compressed_rows(G) + (_compressed_rows(G.reverse()) if G.is_directed() else [])
        files.append(SuiteFile(name + suffix, sections.fixed(header), *rows))
    if any(suffix.endswith("el") for suffix in suffixes):
        warn_of_isolated_last_vertex(C, scramble)
    return Suite(C, files)


def warn_of_isolated_last_vertex(C: KronGraph, scramble: int | None) -> None:
    """In every text format, METIS's too, GAP counts the vertices up to the last with an edge."""
    if not C.num_vertices:
        return
    last = C.num_vertices - 1
    if scramble is not None:
        last = C.scramble(scramble).inverse(last)
    if not (C.out_degrees()[last] or C.in_degrees()[last]):
        warnings.warn(
            "the last vertex has no edge, so GAP will find fewer vertices in a text file; .sg "
            "and .wsg have them all",
            GraphkronWarning,
            stacklevel=1,
        )


def _neighbours(_: Any, *columns: Any) -> Any:
    return sections.packed("=i4", *columns)


def _compressed_rows(C: KronGraph) -> list[Section]:
    starts = Section(C.num_vertices + 1, partial(_row_starts, C))
    return [starts, sections.edge_section(C, _neighbours)]


def _row_starts(C: KronGraph, start: int, stop: int) -> Any:
    degrees = C.out_degrees()[start : stop - 1]
    before = product_of(C).entries(once=False).entries_before(start)
    return sections.packed("=i8", np.concatenate([[0], degrees.cumsum()]) + before)
