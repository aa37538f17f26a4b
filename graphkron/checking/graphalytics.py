"""Graphalytics' outputs: which kernel each is of, and the data set's own parameters."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from graphkron.catalogue import GRAPHALYTICS
from graphkron.errors import InputError, MissingFileError, OperandError
from graphkron.generate.suites.graphalytics import KEYS
from graphkron.graph import KronGraph, load, recipe
from graphkron.graph.methods.structure import product_of
from graphkron.io import read_matrix
from graphkron.truth.structure.origin import Origin

_PROPERTY = re.compile(
    rf"(?m)^\s*graph\.\S+?\.({'|'.join(KEYS)}|directed|meta\.\w+)[ \t]*[=:][ \t]*(\S+)"
)
_DATA_SET = re.compile(r"(?m)^\s*graph\.(\S+?)\.meta\.vertices\b")
_INPUTS = (".v", ".e", ".properties")
_OUR_RECORDS = ("data-set.json", "recipe.zip")
# The driver names a run by an id, the kernel and the graph, and keeps its result in `output`.
_RUN = re.compile(rf"r[0-9a-f]+-({'|'.join(GRAPHALYTICS)})-")
_KERNEL_ENDING = rf"(?i)[-_.]({'|'.join(GRAPHALYTICS)})(\.\w+)*$"
_GREATEST_ID = 2**63 - 1


def find_outputs(output: Any, properties: Any = None) -> tuple[dict[str, Path], list[Path]]:
    """The answers in one kernel's file or folder of parts, or in a folder of several such.

    Beside them come the folder's other entries. Among those are the outputs that are named for
    another data set than that of `properties`.
    """
    if not isinstance(output, str | Path) and not hasattr(output, "__fspath__"):
        raise OperandError(f"graphalytics takes a file or a folder, not a {type(output).__name__}")
    if not (path := Path(output).expanduser().absolute()).exists():
        raise MissingFileError(f"{path} does not exist")
    entries = [x for x in sorted(path.iterdir()) if _may_be_output(x)] if path.is_dir() else []
    named = {x: kernel for x in entries if (kernel := _kernel(x))}
    own_kernel = _kernel_of_run(path) or _kernel(path)
    if own_kernel is None and path.name == "output":
        own_kernel = _kernel(path.parent)
    are_parts = len(named) > 1 and all(x.is_file() and named[x] == own_kernel for x in named)
    is_data_set = any(path.glob("*.properties"))
    if not named or are_parts or (_kernel_of_run(path) and not is_data_set):
        if own_kernel is None:
            flags = ", ".join(f"--{name.replace('_', '-')}" for name in GRAPHALYTICS.values())
            raise InputError(
                f"the name of {path} has none of {', '.join(GRAPHALYTICS)}, so its kernel is not "
                f"known; give it as one of {flags}, with the data set's --properties"
            )
        return {own_kernel: _result_in(path)}, []
    if properties is not None:
        named = _of_data_set(named, Path(properties).expanduser(), path) or named
    answers: dict[str, Path] = {}
    for x, name in named.items():
        if name in answers:
            raise InputError(
                f"{answers[name]} and {x} are both of one kernel; give one at a time. If they are "
                "of two data sets, pass the properties= (--properties) of this graph's, and keep "
                "the other's .properties file in the folder"
            )
        answers[name] = _result_in(x)
    return answers, [x for x in entries if x not in named]


def _of_data_set(outputs: dict[Path, str], properties: Path, folder: Path) -> dict[Path, str]:
    """Without the outputs that are plainly those of another data set than that of `properties`.

    A name such as `my-BFS` does not show one. It may be the very output that is to be checked, and
    its rival only the data set's reference.
    """
    names = {properties.stem, *_DATA_SET.findall(_text_of(properties))}
    data_sets = {x.stem for x in folder.glob("*.properties")}
    has_rivals = len(set(outputs.values())) < len(outputs)
    if has_rivals:
        data_sets |= _graphs_of_runs(outputs, names)
    return {x: kernel for x, kernel in outputs.items() if not _is_named_for(x, data_sets - names)}


def _graphs_of_runs(outputs: dict[Path, str], our_names: set[str]) -> set[str]:
    """The graphs that the driver's runs are named for.

    A file such as `r1f-BFS-name.txt` is no run on a graph `name.txt`, but a copy of a run on
    `name`. It gives way only to such a run itself, and never to the reference output.
    """
    graphs = {x: x.name[run.end() :] for x in outputs if (run := _RUN.match(x.name))}
    our_kernels = {outputs[x] for x, graph in graphs.items() if graph in our_names}
    copies = tuple(name + separator for name in our_names for separator in ". ")
    return {
        graph
        for x, graph in graphs.items()
        if outputs[x] in our_kernels or not (x.is_file() and graph.startswith(copies))
    }


def _is_named_for(output: Path, data_sets: set[str]) -> bool:
    """Whether it is `name-BFS`, with any extension, or the driver's run `r1f-BFS-name`."""
    if _RUN.match(output.name):
        return _RUN.sub("", output.name, count=1) in data_sets
    return re.sub(_KERNEL_ENDING, "", output.name) in data_sets


def _text_of(properties: Path) -> str:
    with open(properties, errors="replace") as file:
        return file.read(1 << 20)


def _may_be_output(path: Path) -> bool:
    is_hidden = path.name[0] in "._"
    return not (is_hidden or _is_input(path) or path.name in _OUR_RECORDS)


def _is_input(path: Path) -> bool:
    """Whether it is a file of a data set. A lone `name-BFS.v` holds values, and so is not."""
    if path.suffix == ".v" and re.search(_KERNEL_ENDING, path.stem):
        return any(path.with_suffix(suffix).exists() for suffix in (".e", ".properties"))
    return path.suffix in _INPUTS


def _result_in(path: Path) -> Path:
    return path / "output" if (path / "output").exists() else path


def _kernel_of_run(path: Path) -> str | None:
    """The kernel of the driver's run that this is, or is the output or a part of."""
    folder = path.parent if path.is_file() and not _kernel(path) else path
    folder = folder.parent if folder.name == "output" else folder
    run = _RUN.match(folder.name)
    return GRAPHALYTICS[run[1]] if run else None


def _kernel(path: Path) -> str | None:
    """A graph's own name may hold a kernel's, so the suite's places and capitals come first."""
    if run := _RUN.match(path.name):
        return GRAPHALYTICS[run[1]]
    for name in (path.name, path.name.upper()):
        if words := [word for word in re.split("[^A-Za-z]+", name) if word in GRAPHALYTICS]:
            return GRAPHALYTICS[words[-1]]
    return None


def as_data_set(graph: KronGraph, properties: Any, is_scrambled: bool = False) -> KronGraph:
    """The graph as the data set has it: with its weights, its ids, and its kernels' parameters.

    A scramble numbers the vertices anew, so the ids then play no part.
    """
    P = product_of(graph)
    if not (path := Path(properties).expanduser()).is_file():
        raise MissingFileError(f"{path} is no file of properties")
    found = dict(_PROPERTY.findall(_text_of(path)))
    for key, ours in (
        ("directed", str(P.is_directed).lower()),
        ("meta.vertices", P.size),
        ("meta.edges", P.num_edges),
    ):
        if found.get(key, str(ours)).lower() != str(ours):
            raise InputError(f"{path} has {key} = {found[key]}, and this graph {ours}")
    is_one = len(P.factors) == 1
    labels = P.factors[0].labels if is_one and not is_scrambled else None
    ids = (
        labels
        if labels is not None and labels.dtype == np.int64 and (np.diff(labels) > 0).all()
        else None
    )
    parameters: dict[str, dict[str, Any]] = {}
    for key, (kernel, name) in KEYS.items():
        if key in found:
            try:
                value = float(found[key]) if name == "damping" else int(found[key])
            except ValueError:
                raise InputError(f"{path}: {key} cannot be {found[key]!r}") from None
            parameters.setdefault(GRAPHALYTICS[kernel], {})[name] = value
    if not graph.is_weighted and "sssp.source-vertex" in found:
        graph = graph.with_weights([read_matrix(path)]) if is_one else _weighted_beside(graph, path)
    graph = KronGraph(graph.factors)
    product_of(graph).origin = Origin(parameters=parameters, ids=ids)
    return graph


def require_suite_ids(graph: KronGraph, properties: Any) -> None:
    """Refuse ids that the suite cannot have, for the outputs would then be read by position."""
    first, *others = product_of(graph).factors
    if others or first.labels is None or first.labels.dtype == np.int64:
        return
    if recipe.is_recipe(Path(properties).expanduser().parent):  # ours have no labels as ids
        return
    for label in first.labels.tolist():
        if isinstance(label, int) and label > _GREATEST_ID:
            raise InputError(f"the graph has the id {label}, and Graphalytics' ids end at 2⁶³ − 1")


def _weighted_beside(graph: KronGraph, properties: Path) -> KronGraph:
    """The recipe's weights, if the data set is one of ours, of this very product."""
    if recipe.is_recipe(properties.parent):
        stored = load(properties.parent)
        ours, theirs = (
            list(map(recipe.fingerprint, product_of(G.without_weights()).factors))
            for G in (graph, stored)
        )
        if ours == theirs:
            return stored
    return graph
