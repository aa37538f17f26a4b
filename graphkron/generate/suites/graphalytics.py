"""A data set of LDBC Graphalytics, with its six reference outputs."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from graphkron.algebra.factors import exact
from graphkron.catalogue import DAMPING, GRAPHALYTICS, QUANTITIES
from graphkron.errors import GraphkronWarning, InputError, TooLargeError
from graphkron.generate.digits import lines
from graphkron.generate.suites import sections
from graphkron.generate.suites.sections import Section, Suite, SuiteFile
from graphkron.graph import KronGraph
from graphkron.graph.methods.ground_truth import GroundTruth, truths

ITERATIONS = 10  # of PageRank and of label propagation, unless others are asked for
# Each key of the properties that holds a parameter: its kernel, and our name for it.
KEYS = {
    "bfs.source-vertex": ("BFS", "source"),
    "cdlp.max-iterations": ("CDLP", "iterations"),
    "pr.damping-factor": ("PR", "damping"),
    "pr.num-iterations": ("PR", "iterations"),
    "sssp.source-vertex": ("SSSP", "source"),
}


def suite(
    C: KronGraph, name: str, scramble: int | None, given: dict[str, Any],
    require_room: Callable[[list[SuiteFile]], Any],
) -> Suite:  # fmt: skip
    """`require_room` sees the graph's own files, before any reference is worked out."""
    sections.require_ids(C, 64, "Graphalytics")
    sections.require_sorted(scramble, "Graphalytics' edge file")
    if not C.num_vertices:
        raise InputError("a data set of Graphalytics needs a vertex, to be the source")
    W = sections.weighted(C)
    files = [
        SuiteFile(f"{name}.v", Section(C.num_vertices, _vertices)),
        SuiteFile(f"{name}.e", sections.edge_section(W, sections.spaced, once=not W.is_directed())),
    ]
    require_room(files)
    first = next(W.edges(chunk_size=1), [np.zeros(1, int)])[0].item()
    parameters = {"source": first, "iterations": ITERATIONS, "damping": DAMPING} | given
    rows = [QUANTITIES[x] for x in GRAPHALYTICS.values()]
    references = {}
    for kernel, truth in zip(GRAPHALYTICS, truths(W, rows, parameters), strict=True):
        try:
            truth.empty_table()
            references[kernel] = truth
        except TooLargeError as error:
            warnings.warn(f"the data set has no {kernel}: {error}", GraphkronWarning, stacklevel=6)
    for kernel, truth in references.items():
        rows_of = partial(_reference, kernel, truth)
        files.append(SuiteFile(f"{name}-{kernel}", Section(C.num_vertices, rows_of)))
    files.append(SuiteFile(f"{name}.properties", sections.fixed(_properties(W, name, references))))
    stored = {
        x.row.name: {key: np.asarray(y).item() for key, y in x.parameters.items()}
        for x in references.values()
    }
    return Suite(W, files, {"parameters": stored})


def _vertices(start: int, stop: int) -> Any:
    return sections.spaced(np.arange(start, stop))


def _reference(kernel: str, truth: GroundTruth, start: int, stop: int) -> Any:
    values = truth.at(p := np.arange(start, stop))
    if kernel == "BFS":
        values = np.where(values < 0, exact.LIMIT - 1, values)
    elif kernel == "SSSP":
        values = np.where(values < 0, np.inf, values)
    return lines([p, exact.narrowed(values)], 0, " ", digits=16)


def _properties(W: KronGraph, name: str, references: dict[str, GroundTruth]) -> bytes:
    properties = {
        "vertex-file": f"{name}.v",
        "edge-file": f"{name}.e",
        "meta.vertices": W.num_vertices,
        "meta.edges": W.num_edges,
        "directed": "true" if W.is_directed() else "false",
        "edge-properties.names": "weight",
        "edge-properties.types": "real",
        "algorithms": ", ".join(map(str.lower, references)),
    }
    for key, (kernel, parameter) in KEYS.items():
        if kernel in references:
            properties |= {"sssp.weight-property": "weight"} if kernel == "SSSP" else {}
            properties[key] = references[kernel].parameters[parameter]
    return "".join(f"graph.{name}.{key} = {x}\n" for key, x in properties.items()).encode()
