"""`gk.check`."""

import inspect
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

from graphkron.catalogue import (
    EDGES,
    GRAPHALYTICS,
    PARAMETERS,
    QUANTITIES,
    TOTAL,
    require_parameters,
)
from graphkron.checking import options, totals
from graphkron.checking.cluster import OnDask
from graphkron.checking.dask_frames import OnDaskFrame, client_of
from graphkron.checking.forms import files
from graphkron.checking.forms.batches import ReadOptions
from graphkron.checking.graphalytics import as_data_set, find_outputs, require_suite_ids
from graphkron.checking.judging.comparer import Comparer
from graphkron.checking.judging.sharing import new_share
from graphkron.checking.judging.verdict import ThisProcess, Workers, verdict
from graphkron.checking.report import CheckReport, Comparison, with_share
from graphkron.errors import InputError, OperandError
from graphkron.graph import KronGraph
from graphkron.graph.dirty_input import DirtyInput, kinds_of_dirt
from graphkron.graph.methods.ground_truth import truths
from graphkron.graph.methods.structure import product_of
from graphkron.support.arguments import (
    vertex_range,
    with_keywords,
)
from graphkron.truth.structure.origin import Origin


def check(
    graph: KronGraph,
    *,
    sample: bool = False,
    base: int = 0,
    scramble: int | None = None,
    inputs: Sequence[str] | None = None,
    vertices: range | None = None,
    once: bool | None = None,
    value_column: int | str | None = None,
    form: str | None = None,
    header: bool | None = None,
    tolerance: float | None = None,
    sum_tolerance: float | None = None,
    approximate: float | None = None,
    unreached: float | None = None,
    dtype: Any = None,
    graphalytics: Any = None,
    properties: Any = None,
    client: Any = None,
    **arguments: Any,
) -> CheckReport:
    """Compare a program's answers with the ground truth. The report is true if all are right.

    Give each answer under the name of its quantity, such as `triangles` or `pagerank`. An answer
    for the whole graph is a number. An answer on the vertices or the edges is whatever its library
    returned, an array, a `dict`, a table, a Dask frame, an Arrow stream, a file, or a folder.

    Parameters
    ----------
    graph : KronGraph
        The graph that the program ran on.
    sample : bool, default False
        Whether to compare only what the answer lists. Otherwise the answer must be complete,
        though it may leave out zeros and the vertices that are out of reach.
    base : {0, 1}, default 0
        The number that the program gives to the first vertex.
    scramble : int, optional
        The seed of the permutation with which the vertices were renumbered for the program.
    inputs : sequence of str, optional
        The `inputs` with which `write` made the program's file. The answers, and any `source`, are
        then under that file's ids, and an answer for an id that does not exist is a fault.
    vertices : range, optional
        The vertices that the answers are for, as a range of any step. An array's first value is
        that of the range's first vertex, and an answer on the edges has the entries whose source
        lies in the range. It counts from 0 whatever the `base`, and holds the scrambled numbers if
        there is a `scramble`. `CheckReport.merge` adds up the reports of several ranges.
    once : bool, optional
        Whether each edge is listed once or in both directions. By default this is detected. It is
        refused on a directed graph, whose arcs are ordered pairs.
    value_column : int or str, optional
        The column that holds the values, by name or by position from 0, if there are several.
    form : {"rows", "columns", "in-order", "matrix", "incidence"}, optional
        How to read a two-dimensional answer whose shape allows more than one reading.
    header : bool, optional
        Whether a file's first line names its columns. By default this is detected.
    tolerance : float, optional
        The relative error within which a float passes, which is 10⁻⁴ by default. It does not apply
        to counts.
    sum_tolerance : float, optional
        The most that the absolute errors of the floats may add up to.
    approximate : float, optional
        The relative error, from 0 to 1, within which a count passes. By default it must be exact.
    unreached : float, optional
        The value with which the program marks a vertex out of reach, if it is not a usual one.
    dtype : data-type, optional
        The NumPy type of the values in a file of raw binary numbers, such as "int64".
    graphalytics : path-like, optional
        An output of LDBC Graphalytics, or a folder of them, to be judged by that suite's rules.
    properties : path-like, optional
        The Graphalytics data set's `.properties` file, if the graph was not loaded from it.
    client : distributed.Client, optional
        The Dask client on whose workers a folder's files or a Dask frame are checked. If none is
        given, a Dask frame is checked on the default client.
    **arguments
        Each answer, and each parameter of an answer, by its name.

    Returns
    -------
    CheckReport
        The verdict on each answer, with its first mismatches and their likely causes. It also
        names any option that applied to none of the answers.

    Raises
    ------
    InputError
        If there is no answer, one cannot be read, or a parameter is missing. Also if a parameter,
        `approximate`, `unreached`, `vertices` or `dtype` applies to none of the answers, or if the
        source is taken from a scrambled key and `scramble` is not that key's seed.
    OperandError
        If an argument is unknown, or an answer is of a kind that its quantity cannot have.

    Examples
    --------
    >>> import graphkron as gk
    >>> C = gk.power_law([5, 3], loop="center")
    >>> gk.check(C, triangles=90, degrees=C.materialize().reduce_rowwise())
    triangles: FAILED
      wrong: expected 15, got 90
      likely cause: every value is six-fold: a triangle is counted in each order of its vertices
    degrees: ok, 24 of 24 vertices compared
    >>> gk.check(C, triangles=15.3, approximate=0.05)
    triangles: ok, relative error 0.02
    """
    options.require_known(arguments)
    if not isinstance(graph, KronGraph):
        raise OperandError(f"check takes a graph, not a {type(graph).__name__}")
    how = options.CheckOptions(
        sample=sample, base=base, scramble=scramble, once=once, value_column=value_column,
        form=form, header=header, tolerance=tolerance, sum_tolerance=sum_tolerance,
        approximate=approximate, unreached=unreached, dtype=dtype, client=client,
        inputs=kinds_of_dirt(inputs),
    )  # fmt: skip
    if once is not None and graph.is_directed():
        raise InputError(
            "a directed graph lists each arc once, from its source to its target; leave out once "
            "(--once, --both)"
        )
    if properties is None and graphalytics is not None:
        properties = product_of(graph).origin.properties
    if properties is not None:
        graph = as_data_set(graph, properties, is_scrambled=scramble is not None)
        if graphalytics is not None and scramble is None:
            require_suite_ids(graph, properties)
    if how.inputs:
        if scramble is not None or properties is not None or graphalytics is not None:
            raise InputError("inputs goes with no scramble and no data set of Graphalytics")
        graph = _under_ids(graph, DirtyInput(graph.num_vertices, how.inputs, how.base))
    if vertices is not None:
        how.vertices = vertex_range(vertices, graph.num_vertices)
    outputs: dict[str, Path] = {}
    remarks: list[str] = []
    if graphalytics is not None:
        outputs, remarks = _suite_outputs(graph, graphalytics, properties, arguments)
        arguments |= outputs
    answers = {name: arguments[name] for name in QUANTITIES if arguments.get(name) is not None}
    skipped = [name for name in QUANTITIES if name in arguments and name not in answers]
    if not answers:
        why = (
            f"{' and '.join(skipped)} was None" if skipped else "give an answer, such as triangles"
        )
        raise InputError(f"there is nothing to check; {why}")
    _require_own_streams(answers)
    given = {name: x for name, x in arguments.items() if name in PARAMETERS and x is not None}
    remarks += options.declined(how, answers, product_of(graph))

    comparisons = {}
    for name, parameters, defaults in list(_parameters_of_each(graph, answers, given, how.base)):
        comparisons[name] = _compare(
            graph, name, answers, parameters, defaults, how, as_graphalytics=name in outputs
        )
    comparisons[name].notes += remarks  # they concern the whole call, so they end the report
    return CheckReport(comparisons, skipped)


def _compare(
    graph: KronGraph,
    name: str,
    answers: Mapping[str, Any],
    parameters: dict[str, Any],
    defaults: dict[str, Any],
    how: options.CheckOptions,
    as_graphalytics: bool,
) -> Comparison:
    """Judge one of the answers. `defaults` are the parameters that the graph's data set gave."""
    row, x, product = QUANTITIES[name], answers[name], product_of(graph)
    recorded = files.manifest_output(x) if row.on else {}
    seed = recorded.get("scramble") if how.scramble is None else how.scramble
    _require_same_scramble(product.origin, defaults, seed)
    (truth,) = truths(graph, [row], defaults | parameters, seed, how.base)
    approximate = how.approximate if options.is_count(row) else None
    is_once = row.on == EDGES and bool(recorded.get("once") if how.once is None else how.once)
    if is_once and graph.is_directed():
        raise InputError(f"{x} holds an undirected graph's edges, and this graph is directed")
    share = None
    if how.vertices is not None:
        settings = {
            "base": how.base, "scramble": seed, "once": is_once, "tolerance": how.tolerance,
            "sum_tolerance": how.sum_tolerance, "approximate": approximate,
            "unreached": how.unreached, "graphalytics": as_graphalytics, "inputs": how.inputs,
        }  # fmt: skip
        share = new_share(truth, how.vertices, settings)
    if row.on == TOTAL:
        comparison = totals.total(truth, x, approximate, how.tolerance, how.sum_tolerance)
        return with_share(comparison, share)
    if isinstance(x, Real):
        hint = f"; their number is num_{name}" if f"num_{name}" in QUANTITIES else ""
        raise OperandError(f"{name} takes an array, a table or a file, not a number{hint}")

    comparer = Comparer(
        truth, seed, how.sample, how.tolerance, how.sum_tolerance, approximate=approximate,
        unreached=how.unreached, as_graphalytics=as_graphalytics, vertices=how.vertices,
        once=is_once,
    )  # fmt: skip
    # A lazy vector is in the order of the ids, but a lazy matrix names the vertices by number.
    needs_file_ids = row.on == EDGES and isinstance(product.origin.ids, DirtyInput)
    is_plain = seed is None and how.vertices is None and not (how.once or needs_file_ids)
    if is_plain and totals.equals_lazily(truth, x, how.base):
        return Comparison(name, comparer.unit, comparer.items, comparer.items)
    if not row.is_many:
        truth.empty_table()  # what has no rule is refused now, and threads share what has
    reading = ReadOptions(
        product, row, how.base, seed, how.form, how.value_column, how.header, how.sample,
        dtype=None if row.is_many else how.dtype,
        holds_counts=_is_also_a_count(x, answers), vertices=how.vertices,
    )  # fmt: skip
    if defaults:
        told = ", ".join(f"{key}={value}" for key, value in defaults.items())
        reading.declared.notes.append(f"with {told}, as the data set has")
    sources = files.answer_files(reading, x) if files.is_file(x) else [x]
    workers = _workers(comparer, reading, sources, how.client)
    return verdict(comparer, workers, reading, sources, how.once, share)


def _require_own_streams(answers: Mapping[str, Any]) -> None:
    """What can be read only once would seem empty to the second answer, which might then pass."""
    first_names: dict[Any, str] = {}
    for name, x in answers.items():
        if isinstance(x, Iterator) or hasattr(x, "read"):
            stream: Any = id(x)
        elif files.is_file(x) and Path(x).is_fifo():
            stream = Path(x)
        else:
            continue
        if (first := first_names.setdefault(stream, name)) != name:
            raise InputError(
                f"{first} and {name} are one stream, which can be read only once. Keep it in a "
                "file or a list, and give that"
            )


def _under_ids(graph: KronGraph, dirt: DirtyInput) -> KronGraph:
    """The same graph, whose answers name the vertices as its dirty file does."""
    ours = product_of(graph)
    if not dirt.renumbers:
        return graph
    if ours.origin.ids is not None:
        raise InputError("this data set has ids of its own; leave out inputs (--inputs)")
    renumbered = KronGraph(graph.factors)
    theirs = product_of(renumbered)
    parameters = {
        quantity: _with_sources(recorded, lambda p: int(dirt[[p]][0]))
        for quantity, recorded in (ours.origin.parameters or {}).items()
    }
    theirs.origin = Origin(scramble=ours.origin.scramble, parameters=parameters, ids=dirt)
    theirs.stored = ours.stored
    return renumbered


def _with_sources(parameters: Mapping[str, Any], id_of: Callable[[int], int]) -> dict[str, Any]:
    """The parameters, with each source under another id."""
    renamed = dict(parameters)
    if "source" in renamed:
        renamed["source"] = id_of(renamed["source"])
    if "sources" in renamed:
        renamed["sources"] = [id_of(p) for p in renamed["sources"]]
    return renamed


def _require_same_scramble(origin: Origin, defaults: Mapping[str, Any], seed: int | None) -> None:
    """A scrambled key stores its sources as scrambled numbers, which only its seed can read."""
    if origin.scramble is None or seed == origin.scramble:
        return
    name = "sources" if "sources" in defaults else "source"
    if name in defaults:
        raise InputError(
            f"the key was written with scramble={origin.scramble}, and stores its {name} in that "
            f"numbering. Pass scramble={origin.scramble} (--scramble {origin.scramble}), or give "
            f"{name}= (--{name}) in the answer's own numbering"
        )


def _workers(comparer: Comparer, reading: ReadOptions, sources: list[Any], client: Any) -> Workers:
    """Where an answer is compared: where a Dask frame lies, on the `client`, or here."""
    if len(sources) == 1 and (frames_client := client_of(sources[0], reading, client)):
        return OnDaskFrame(comparer, frames_client)
    return ThisProcess(comparer) if client is None else OnDask(comparer, client, sources)


def _suite_outputs(
    graph: KronGraph, graphalytics: Any, properties: Any, arguments: Mapping[str, Any]
) -> tuple[dict[str, Path], list[str]]:
    """Graphalytics' outputs by quantity, and a note on each entry of the folder that is left."""
    outputs, unknown = find_outputs(graphalytics, properties)
    why = f"its name does not show it to be this graph's output of {' or '.join(GRAPHALYTICS)}"
    notes = [f"{x.name} was NOT COMPARED: {why}" for x in unknown]
    if graphalytics == "":  # as a shell gives for a variable that is not set
        notes.append(
            f"the name given as graphalytics is empty, so the current folder, {Path.cwd()}, was "
            "checked; outputs elsewhere were NOT COMPARED"
        )
    for name in [name for name in outputs if arguments.get(name) is not None]:
        notes.append(f"{outputs.pop(name).name} was NOT COMPARED: {name} was given in its place")
    has_parameters = "iterations" in arguments or product_of(graph).origin.parameters is not None
    if "pagerank" in outputs and not has_parameters:
        raise InputError(
            "Graphalytics' PageRank needs the data set's parameters: take its folder as the "
            "graph, or pass properties= (--properties)"
        )
    return outputs, notes


def _is_also_a_count(answer: Any, answers: Mapping[str, Any]) -> bool:
    """Whether the same object or path is given as counts on the edges, of which some may be 0."""
    counts = (x for name, x in answers.items() if options.is_count(QUANTITIES[name]))
    is_path = isinstance(answer, str | Path)
    return any(
        x is answer or (is_path and isinstance(x, str | Path) and x == answer) for x in counts
    )


def _parameters_of_each(
    graph: KronGraph, answers: Mapping[str, Any], given: Mapping[str, Any], base: int
) -> Iterator[tuple[str, dict[str, Any], dict[str, Any]]]:
    """Each answer's parameters: those given, and the rest from the graph's data set or key."""
    taken, origin = set[str](), product_of(graph).origin
    shift = base if origin.ids is None else 0  # a file's own ids have no base
    for name in answers:
        names = QUANTITIES[name].parameters
        if "sources" in names and "sources" not in given:
            names += ("source",)
        ours = {key: x for key, x in given.items() if key in names}
        recorded = _with_sources((origin.parameters or {}).get(name, {}), lambda p: p + shift)
        theirs = {key: x for key, x in recorded.items() if key not in ours}
        if "source" in ours:  # which may be given for `sources`
            theirs.pop("sources", None)
        taken |= ours.keys()
        yield name, ours, theirs
    require_parameters([], {key: x for key, x in given.items() if key not in taken})


def _with_each_keyword(docstring: str) -> str:
    """The docstring with an entry for each answer and parameter, in the place of `**arguments`."""
    entries = [f"{x.name} : optional\n    {x.help}" for x in QUANTITIES.values()]
    for parameter in PARAMETERS:
        takers = [f"`{x.name}`" for x in QUANTITIES.values() if parameter in x.parameters]
        entries.append(f"{parameter} : optional\n    A parameter of {', '.join(takers)}.")
    return re.sub(r"\*\*arguments\n.*", lambda _: "\n".join(entries), docstring)


check.__doc__ = _with_each_keyword(inspect.getdoc(check) or "")
check.__signature__ = with_keywords(check, [*QUANTITIES, *PARAMETERS])  # type: ignore[attr-defined]
