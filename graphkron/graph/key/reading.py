"""Opening a key in Python. The file is mapped, and an answer is verified when it is first used."""

import json
from collections.abc import Hashable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from graphkron.algebra import KronMatrix, KronVector, Scramble
from graphkron.algebra.factors import indices
from graphkron.algebra.factors.exact import Array
from graphkron.algebra.sums import from_sum
from graphkron.algebra.terms import Sum, TabulatedSum
from graphkron.algebra.values.plus_times import EvaluatedTerms
from graphkron.errors import FileError, GraphkronError, InputError, TooLargeError
from graphkron.graph import recipe
from graphkron.graph.graph import graph_of
from graphkron.graph.key import layout, nodes
from graphkron.graph.key.layout import Judged, Weights
from graphkron.graph.key.nodes import read_array
from graphkron.graph.kron_graph import KronGraph
from graphkron.graph.methods.structure import product_of
from graphkron.support.files import later_format
from graphkron.truth.centrality import by_steps, by_weight
from graphkron.truth.counts import arcs, clustering, squares, triangles
from graphkron.truth.paths import (
    connectivity,
    dependencies,
    distances,
    labels,
    weighted,
)
from graphkron.truth.paths.trees import ShortestPaths
from graphkron.truth.peeling import decompositions
from graphkron.truth.spectral import pagerank
from graphkron.truth.structure.factor_graph import FactorGraph
from graphkron.truth.structure.origin import Origin
from graphkron.truth.structure.product import Product, of_adjacency

# For each answer: the rule whose result it is, with that rule's first arguments.
RULES: dict[str, tuple[Any, ...]] = {
    "degrees": (of_adjacency, KronMatrix.reduce_rowwise),
    "vertex_wedges": (of_adjacency, triangles.wedges_at_vertices),
    "vertex_triangles": (of_adjacency, triangles.vertex_triangles),
    "vertex_squares": (of_adjacency, squares.vertex_squares),
    "edge_triangles": (of_adjacency, triangles.edge_triangles),
    "edge_squares": (of_adjacency, squares.edge_squares),
    "out_degrees": (of_adjacency, KronMatrix.reduce_rowwise),
    "in_degrees": (of_adjacency, KronMatrix.reduce_columnwise),
    "vertex_cycles": (of_adjacency, arcs.vertex_cycles),
    "vertex_feed_forward_loops": (of_adjacency, arcs.vertex_feed_forward_loops),
    "mutual_arcs": (of_adjacency, arcs.mutual_arcs),
    "strong_components": (connectivity.strong_labels,),
    "clustering": (clustering.vertex_clustering,),
    "components": (connectivity.component_labels,),
    "distances": (distances.search,),
    "weighted_distances": (weighted.search,),
    "pagerank": (pagerank.pagerank,),
    "label_propagation": (labels.labels,),
    "dependencies": (dependencies.dependencies,),
    "betweenness": (dependencies.betweenness,),
    "eccentricity": (by_steps.eccentricities,),
    "closeness": (by_steps.closeness,),
    "weighted_eccentricity": (by_weight.eccentricities,),
    "weighted_closeness": (by_weight.closeness,),
    "weighted_betweenness": (by_weight.betweenness,),
    "core_numbers": (decompositions.cores,),
    "truss_numbers": (decompositions.trusses,),
    "wing_numbers": (decompositions.wings,),
}
_DAMAGE = (ValueError, LookupError, TypeError, OverflowError, ZeroDivisionError, AttributeError)


def load_key(path: Path) -> KronGraph:
    try:
        return _graph(_verified_words(path), path)
    except OSError as error:
        raise FileError(f"cannot read {path}: {error.strerror or error}") from error
    except (TooLargeError, _RefusedError):
        raise
    except (*_DAMAGE, GraphkronError) as error:
        raise InputError(f"the key {path} is damaged ({error})") from error


class _RefusedError(InputError):
    """Its message is complete."""


def _verified_words(path: Path) -> Array:
    size = path.stat().st_size
    with open(path, "rb") as file:
        start = file.read(layout.HEADER.itemsize).ljust(layout.HEADER.itemsize, b"\0")
    (header,) = np.frombuffer(start, layout.HEADER)
    if size >= 16 and header["version"] != layout.VERSION:
        raise _RefusedError(later_format(path, header["version"], layout.VERSION))
    if size < max(8 * int(header["size"]), layout.HEADER.itemsize):
        raise _RefusedError(f"the key {path} is cut short, at {size:,} bytes")
    words = np.asarray(np.memmap(path, "<u8", "r"))
    checked = words[layout.FIRST_CHECKED_WORD : header["graph_end"]]
    found = layout.checksum(checked, layout.FIRST_CHECKED_WORD)
    if len(words) != header["size"] or found != header["checksum"]:
        raise ValueError("its checksum does not match")
    return words


def _graph(words: Array, path: Path) -> KronGraph:
    (header,) = read_array(words, 0, 1, layout.HEADER)
    text = read_array(words, header["description"], header["description_bytes"], "u1")
    description = json.loads(text.tobytes())
    records = read_array(words, layout.HEADER.itemsize // 8, header["factors"], layout.FACTOR)
    factors = [
        graph_of(_factor(words, record, facts, Weights(header["weights"])))
        for record, facts in zip(records, description["factors"], strict=True)
    ]
    graph = factors[0] if description["kind"] == "Graph" else KronGraph(factors)
    P = product_of(graph)
    scramble, parameters = description["scramble"], description["parameters"]
    P.origin = Origin(description["benchmark"], scramble, parameters=parameters)

    def own(p: Any) -> Any:
        return p if scramble is None else Scramble(P.size, scramble).inverse(p)

    first_answer = (layout.HEADER.itemsize + records.nbytes) // 8
    for record in read_array(words, first_answer, header["answers"], layout.ANSWER):
        name = record["name"].decode()
        given, arguments = parameters[name], list[Hashable]()
        is_recomputed = name in description["wrapping"] or (
            record["is_on_edges"] and len(factors) == 1
        )
        if record["criterion"] >= Judged.TREE:
            name = "distances" if record["criterion"] == Judged.TREE else "weighted_distances"
        if name == "pagerank":
            arguments = [given["damping"], given.get("iterations")]
        elif name == "label_propagation":
            arguments = [given["iterations"]]
        elif "sources" in given:
            arguments = [tuple(map(own, given["sources"]))]
        elif "source" in given:
            arguments = [own(given["source"])]
        if name in RULES and not is_recomputed:
            P.stored[*RULES[name], *arguments] = partial(
                _result, words, record, name, arguments, path
            )
    return graph


def _factor(words: Array, record: Any, facts: dict[str, Any], weights: Weights) -> FactorGraph:
    n, (starts, columns, values) = int(record["vertices"]), record["out"]
    indptr = read_array(words, starts, n + 1, "<i8")
    cols = indices.as_indices(read_array(words, columns, record["entries"], "<u4"), n, "vertex")
    if indptr[0] or indptr[-1] != len(cols) or facts["vertices"] != n:
        raise ValueError("a factor's rows do not fit its entries")
    rows = np.repeat(np.arange(n), np.diff(indptr))
    if weights == Weights.NONE:
        return recipe.restored(facts, rows, cols, None)
    doubles = read_array(words, values, len(cols), "<f8")
    return recipe.restored(
        facts, rows, cols, doubles.astype(int if weights == Weights.INTEGERS else float)
    )


def _result(
    words: Array, record: Any, name: str, arguments: list[Any], path: Path, P: Product
) -> Any:
    """What the answer's rule would have returned."""
    start, end = int(record["start"]), int(record["end"])
    patterns = P.each("pattern") if record["is_on_edges"] else None
    try:
        if layout.checksum(words[start:end], start) != record["checksum"]:
            raise ValueError("its checksum does not match")
        sizes = list(map(len, patterns)) if patterns else P.sizes
        evaluator = nodes.read_evaluator(words[:end], start, sizes)
    except _DAMAGE as error:
        raise InputError(f"the key {path} is damaged in its answer {name} ({error})") from error
    if name in ("distances", "weighted_distances"):
        return ShortestPaths(P, arguments[0], name != "distances", evaluator)
    if name in ("dependencies", "betweenness"):
        return evaluator
    values: Sum = TabulatedSum(evaluator, name.replace("_", " "), patterns)
    if isinstance(evaluator, EvaluatedTerms):  # a count, for the algebra to take term by term
        values = Sum(values.shapes, values.terms)
        values.floor = 0
    return from_sum(KronMatrix if patterns else KronVector, values)
