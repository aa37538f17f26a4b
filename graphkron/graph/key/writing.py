"""Writing a key."""

import json
import shutil
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from graphkron.algebra.entries.patterns import EntryTable
from graphkron.algebra.factors.exact import EXACT_IN_FLOATS, LIMIT, Array
from graphkron.algebra.scramble import Feistel
from graphkron.algebra.sums import sum_of
from graphkron.algebra.values.classes import Classes
from graphkron.algebra.values.evaluator import ClassTable, Evaluator
from graphkron.catalogue import (
    DAMPING,
    EDGES,
    LABEL_ITERATIONS,
    PARAMETERS,
    QUANTITIES,
    Quantity,
    find_quantity,
    kernels,
    require_parameters,
)
from graphkron.errors import GraphkronWarning, InputError, OperandError, RangeError, TooLargeError
from graphkron.graph import recipe
from graphkron.graph.key import layout, nodes
from graphkron.graph.key.layout import Judged, Weights
from graphkron.graph.kron_graph import KronGraph
from graphkron.graph.methods.ground_truth import GroundTruth, truths
from graphkron.graph.methods.structure import product_of
from graphkron.support.arguments import real_number, whole_number, with_keywords
from graphkron.support.files import PathLike, remove_drafts, require_free, whole_file
from graphkron.support.memory import format_bytes
from graphkron.support.progress import with_progress
from graphkron.truth.structure.factor_graph import FactorGraph
from graphkron.truth.structure.product import Product

_LEAST_GAIN = 1e-9  # of the longest path, that a real weight must add for a tree to be judged


@dataclass
class _Answer:
    """`stored` names the answer whose tables it uses: its own, or for a tree its distances."""

    truth: GroundTruth
    judged: Judged
    stored: str
    node: nodes.StoredNode


def write_key(
    graph: KronGraph,
    path: PathLike,
    answers: str | Sequence[str] | None = None,
    *,
    scramble: int | None = None,
    overwrite: bool = False,
    **parameters: Any,
) -> dict[str, int]:
    """Write a key: one file with a graph's factors, their weights, and the tables of its answers.

    A program in C or C++ reads it with ``graphkron.h``, to get any vertex's neighbours and to check
    its results in its own memory. `load` and the command line take it as a graph.

    Parameters
    ----------
    graph : KronGraph
        The graph, of fewer than 2⁶³ vertices.
    path : path
        The file to write. It appears whole or not at all.
    answers : sequence of str, optional
        The quantities to store, named as in `check`. By default they are the kernels of the
        benchmark suites, and one that a key cannot hold is left out with a warning that says why.
    scramble : int, optional
        The seed of a scramble. The header then gives and takes scrambled vertex numbers.
    overwrite : bool, default False
        Whether to replace a file that exists.
    **parameters
        The answers' parameters, such as ``source``, ``iterations`` and ``damping``. With the
        default answers, ``source`` is 0 unless it is given.

    Returns
    -------
    dict
        The bytes that the graph, and each answer, take in the file.

    Raises
    ------
    InputError, RangeError, TooLargeError
        If a key cannot hold the graph, or an answer that was asked for by name.

    Examples
    --------
    >>> import graphkron as gk
    >>> C = gk.benchmark_graph("social", 20)
    >>> list(gk.write_key(C, "s20.key", ["distances", "pagerank"], source=0, iterations=10))
    ['graph', 'distances', 'pagerank']
    >>> gk.load("s20.key").distance(0, 12345) == C.distance(0, 12345)
    True
    """
    if not isinstance(graph, KronGraph):
        raise OperandError(f"write_key takes a graph, not a {type(graph).__name__}")
    _require_fit(product_of(graph))
    require_free(path := Path(path), overwrite)
    scramble = None if scramble is None else whole_number(scramble, "the seed")
    given = {name: x for name, x in parameters.items() if x is not None}
    if answers is None:
        chosen, left_out = _default_answers(graph, given, scramble)
    else:
        words = answers.split(",") if isinstance(answers, str) else answers
        rows = {row.name: row for row in map(find_quantity, words)}
        chosen = [x for truth in truths(graph, rows.values(), given, scramble) for x in _of(truth)]
        left_out = {}
    remove_drafts(path)
    with whole_file(path, overwrite) as file:
        return _write(file, graph, chosen, left_out, scramble, path.absolute().parent)


write_key.__signature__ = with_keywords(write_key, PARAMETERS)  # type: ignore[attr-defined]


def _require_fit(P: Product) -> None:
    if not 0 < P.size < LIMIT:
        raise RangeError(f"a key holds from 1 to 2^63 − 1 vertices, and this graph has {P.size:,}")
    if len(P.sizes) > layout.MAX_FACTORS:
        raise InputError(f"a key holds {layout.MAX_FACTORS} factors at most, not {len(P.sizes):,}")
    if P.is_weighted and P.weight_type is np.int64 and P.weight_bound > EXACT_IN_FLOATS:
        raise RangeError("a key holds weights as doubles, so an integer weight may be 2^53 at most")


def _default_answers(
    graph: KronGraph, given: dict[str, Any], scramble: int | None
) -> tuple[list[_Answer], dict[str, str]]:
    """The kernels that a key can hold, and the reason for each that it cannot."""
    rows = [row for row in kernels(graph.is_directed()) if row.name != "weights"]
    given = {"source": 0} | given
    given.setdefault("sources", [given["source"]])
    require_parameters(rows, given)
    if not graph.is_weighted:
        rows.remove(QUANTITIES["weighted_distances"])
    # A bad parameter is an error, and no reason to leave an answer out.
    truths(graph, [row for row in rows if row.name != "label_propagation"], given, scramble)
    real_number(given.get("damping", 0), "damping", 0, 1)

    chosen, left_out = list[_Answer](), {}
    for row in with_progress(rows, "working out", "answers"):
        try:
            (truth,) = truths(graph, [row], {x: given.get(x) for x in row.parameters}, scramble)
            chosen += _of(truth)
        except (InputError, RangeError, TooLargeError) as error:
            left_out[row.name] = str(error)
            warnings.warn(f"the key has no {row.name}: {error}", GraphkronWarning, stacklevel=4)
    return chosen, left_out


def _of(truth: GroundTruth) -> Iterator[_Answer]:
    """The answer, unless the graph itself holds it."""
    row, P = truth.row, product_of(truth.graph)
    if row.name in ("edges", "weights"):
        truth.empty_table()  # refused if there are no weights
    elif row.rule == "tree":
        distances = truth.of("weighted_distances" if P.is_weighted else "distances")
        node = nodes.node_of(_evaluator(distances))
        judged = Judged.WEIGHTED_TREE if P.is_weighted else Judged.TREE
        if P.is_weighted:
            _require_progress(P, node)
        yield _Answer(truth, judged, distances.row.name, node)
    elif not row.column or row.is_many or (row.on == EDGES and row.looks_up):
        raise InputError(
            f"a key holds one number at each vertex, or one count on each edge, and {row.name} is "
            "neither. `graphkron stats` and `graphkron sample` print the others"
        )
    else:
        yield _Answer(truth, _judged(row), row.name, nodes.node_of(_evaluator(truth)))


def _judged(row: Quantity) -> Judged:
    if row.sparse == "reach":
        return Judged.LENGTH if row.is_weighted else Judged.STEPS
    return {"equal": Judged.EQUAL, "close": Judged.CLOSE, "partition": Judged.PARTITION}[row.rule]


def _require_progress(P: Product, distances: nodes.StoredNode) -> None:
    """A rank judges each link of a tree alone, so the distance must grow along every edge."""
    lightest = sum(x.min().item() for x in P.each("weights") if x.size)
    finite = (T[np.isfinite(T)] for T in (*distances.tables, np.asarray(distances.parameter)))
    longest = sum(x.max(initial=0) for x in finite) if distances.is_real else 0
    if P.num_edges and lightest <= _LEAST_GAIN * longest:
        raise InputError(
            "an edge may weigh nothing beside a path, and then no rank can tell alone that a tree "
            "has no cycle. Check the weighted distances, or give the tree to gk.check"
        )


def _evaluator(truth: GroundTruth) -> Evaluator:
    """Its rows are the factors' vertices, or all their entries."""
    values, P = sum_of(truth.values), product_of(truth.graph)
    if truth.row.on != EDGES:
        return values.evaluator
    if len(P.sizes) == 1:  # whose results know nothing of its loops
        (E,) = P.each("pattern")
        distinct = Classes(len(E), [truth.at(E.rows, E.cols)])
        return ClassTable([distinct.of], distinct.columns[0])
    if values.is_tabulated:
        return values.evaluator
    return EntryTable.of_terms(values.terms, P.each("pattern"), lambda _, X: X.full()).evaluator


def _write(
    file: BinaryIO, graph: KronGraph, answers: list[_Answer], left_out: dict[str, str],
    scramble: int | None, folder: Path,
) -> dict[str, int]:  # fmt: skip
    P = product_of(graph)
    header, factors = np.zeros(1, layout.HEADER), np.zeros(len(P.sizes), layout.FACTOR)
    records = np.zeros(len(answers), layout.ANSWER)
    arrays = nodes.Section([header, factors, records])

    renumbered = (lambda p: p) if scramble is None else graph.scramble(scramble)
    parameters = {x.truth.row.name: _parameters(x.truth, renumbered) for x in answers}
    for record, A in zip(factors, P.factors, strict=True):
        record["vertices"], record["entries"] = A.size, A.factor.nvals
        record["out"] = list(map(arrays.place, _compressed_rows(A)))
        record["in"] = (
            list(map(arrays.place, _compressed_rows(A.reverse))) if A.is_directed else record["out"]
        )
    for record, answer in zip(records, answers, strict=True):
        row, own = answer.truth.row, parameters[answer.truth.row.name]
        record["name"], record["is_on_edges"] = row.name, row.on == EDGES
        record["criterion"], record["source"] = answer.judged, own.get("source", 0)
        record["iterations"], record["damping"] = own.get("iterations", -1), own.get("damping", 0)
        sources = np.array(own.get("sources", []), "<u8")
        record["sources"], record["num_sources"] = arrays.place(sources), len(sources)
    description = {
        "kind": "Graph" if graph.factors == (graph,) else "KronGraph",
        "factors": list(map(recipe.described, P.factors)),
        "benchmark": P.origin.benchmark,
        "scramble": scramble,
        "parameters": parameters,
        "wrapping": [x.truth.row.name for x in answers if x.node.wraps],
        "left_out": left_out,
    }
    text = json.dumps(description).encode()
    header["description"] = arrays.place(np.frombuffer(text, "u1"))
    header["description_bytes"] = len(text)
    header["graph_end"], graph_arrays = arrays.end(), len(arrays)

    sizes, sections = {"graph": 8 * arrays.end()}, dict[str, tuple[int, int, int]]()
    for record, answer in sorted(zip(records, answers, strict=True), key=_trees_last):
        start = arrays.end()
        if answer.stored not in sections:
            section = nodes.arrays_of(answer.node, start)
            arrays += section
            sections[answer.stored] = start, arrays.end(), _checksum(section, start)
        record["start"], record["end"], record["checksum"] = sections[answer.stored]
        sizes[answer.truth.row.name] = 8 * (arrays.end() - start)

    header["magic"], header["version"], header["size"] = layout.MAGIC, layout.VERSION, arrays.end()
    header["factors"], header["answers"] = len(factors), len(records)
    header["is_directed"], header["heaviest"] = P.is_directed, P.weight_bound
    if P.is_weighted:
        header["weights"] = Weights.INTEGERS if P.weight_type is np.int64 else Weights.REALS
    if scramble is not None:
        header["is_scrambled"], header["scramble"] = 1, Feistel(P.size, scramble).words
    checked = [_words(header)[layout.FIRST_CHECKED_WORD :], *arrays[1:graph_arrays]]
    header["checksum"] = _checksum(checked, layout.FIRST_CHECKED_WORD)

    if 8 * arrays.end() > (free := shutil.disk_usage(folder).free):
        raise TooLargeError(
            f"the key needs {format_bytes(8 * arrays.end())}, and the disk of {folder} has "
            f"{format_bytes(free)} free. Choose fewer answers"
        )
    for array in arrays:
        file.write(_words(array).data)
    return sizes


def _trees_last(pair: tuple[Any, _Answer]) -> bool:
    return pair[1].judged >= Judged.TREE


def _compressed_rows(A: FactorGraph) -> list[Array]:
    weights = np.empty(0) if A.weights is None else A.weights.astype("<f8")
    return [A.pattern.indptr.astype("<u8"), A.pattern.cols.astype("<u4"), weights]


def _parameters(truth: GroundTruth, renumbered: Any) -> dict[str, Any]:
    """All of them, the defaults too, with vertices under the numbers that the header uses."""
    defaults: dict[str, dict[str, Any]] = {
        "pagerank": {"damping": DAMPING},
        "label_propagation": {"iterations": LABEL_ITERATIONS},
    }
    own = defaults.get(truth.row.name, {}) | truth.parameters
    if own.get("iterations", 0) >= LIMIT:
        raise RangeError("a key holds the number of iterations in 64 bits")
    for name, x in own.items():
        is_vertex = PARAMETERS[name].kind in ("vertex", "vertices")
        own[name] = np.asarray(renumbered(x) if is_vertex else x).tolist()
    return own


def _words(array: Array) -> Array:
    """The array's bytes as little-endian words, the last one padded with zeros."""
    octets = np.ascontiguousarray(array).reshape(-1).view("u1")
    return (np.pad(octets, (0, -len(octets) % 8)) if len(octets) % 8 else octets).view("<u8")


def _checksum(arrays: Sequence[Array], offset: int) -> int:
    total = 0
    for words in map(_words, arrays):
        total, offset = total + layout.checksum(words, offset), offset + len(words)
    return total % (1 << 64)
