"""The audit's options, each of which is honoured or turned down."""

import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from graphkron import factor_texts
from graphkron.auditing import reference
from graphkron.auditing.programs.commands import CommandProgram
from graphkron.auditing.programs.functions import declared_parameters
from graphkron.auditing.programs.inputs import DIRTY_FORMATS
from graphkron.auditing.runner import Program
from graphkron.catalogue import (
    AUDITED_INPUTS,
    DAMPING,
    LABEL_ITERATIONS,
    QUANTITIES,
    TOTAL,
    VERTICES,
    WITH_A_WEIGHTED_VARIANT,
    Quantity,
    find_quantity,
)
from graphkron.checking.judging.rules import TOLERANCE
from graphkron.checking.options import SCOPES, CheckOptions
from graphkron.errors import GraphkronWarning, InputError
from graphkron.generate.writing import require_ids_fit
from graphkron.graph import path
from graphkron.graph.methods.ground_truth import truths
from graphkron.graph.methods.structure import product_of
from graphkron.support.arguments import names_among

_CHECK_OPTIONS = (
    "base", "value_column", "form", "header", "tolerance", "sum_tolerance", "approximate",
    "unreached", "dtype",
)  # fmt: skip
_DEFAULTS = {"damping": DAMPING, "k": 4, "size": 4, "induced": False}


def _decline(reason: str) -> None:
    """Turn down an option that changes no verdict, and that a script may pass to every audit."""
    warnings.warn(reason, GraphkronWarning, stacklevel=4)  # the caller of `audit`


def decline_for_a_function(**is_given: bool) -> None:
    """Turn down the options that describe a command's files."""
    for name in filter(is_given.get, is_given):
        _decline(f"{name} does not apply to a function, which gets the graph. It is for commands")


def audited_quantity(quantity: str | None, program: Any, other: Any, is_total: bool) -> Quantity:
    """The catalogue's row, or one that stands for whatever the reference computes."""
    if other is None and quantity is None:
        raise InputError("give a quantity, or a program to agree with as reference= (--reference)")
    if other is None:
        return find_quantity(str(quantity))
    if quantity is not None:
        raise InputError(
            f"give {quantity} to judge by the ground truth, or reference= (--reference), not both"
        )
    parameters = ("source",) if _takes_a_source(program) else ()
    on = TOTAL if is_total else VERTICES
    return Quantity(reference.NAME, on, "", "What a reference computes.", parameters=parameters)


def _takes_a_source(program: Any) -> bool:
    if callable(program):
        return "source" in declared_parameters(program)
    return isinstance(program, list | tuple) and any("{source}" in str(word) for word in program)


def kinds_of_input(inputs: Any) -> tuple[str, ...]:
    """The named kinds, in the catalogue's order."""
    named = names_among(() if inputs is None else inputs, "a kind of input", AUDITED_INPUTS)
    return tuple(kind for kind in AUDITED_INPUTS if kind in named)


def require_zero_weights_apply(row: Quantity, weighted: bool) -> None:
    if row.name == "weighted_betweenness":
        raise InputError(
            "betweenness by weight is not defined where an edge weighs 0; leave out zero_weights"
        )
    if not (weighted or row.is_weighted or row.name in ("parents", reference.NAME)):
        raise InputError(
            f"{row.name} takes no weights, so leave out zero_weights. It is for "
            "weighted_distances, weights, parents, and an audit with weighted (--weighted)"
        )


def require_format_holds(format: str, dirt: Sequence[str]) -> None:
    """Refuse dirt that a command's file cannot have."""
    if dirt and format not in DIRTY_FORMATS:
        raise InputError(
            f"{format} is not written with {dirt[0]}; take one of {', '.join(DIRTY_FORMATS)}"
        )
    require_ids_fit(format, dirt)


def named_graphs(graphs: Any) -> list[str]:
    """The texts of `graphs`, each of which is FACTORs that name no file."""
    are_several = isinstance(graphs, Iterable) and not isinstance(graphs, str)
    texts = list(graphs) if are_several else [graphs]
    for text in texts:
        words = text.split() if isinstance(text, str) else []
        names = [word.partition("+")[0] for word in words]
        if not names or not all(map(factor_texts.is_named, names)):
            raise InputError(
                f"a graph is given by its FACTORs, such as 'star:3 path:4', and not as {text!r:.60}"
            )
    return texts


def take_reference_options(arguments: dict[str, Any]) -> dict[str, Any]:
    """Of the further arguments, only `tolerance` means something beside a reference."""
    given = {name: x for name, x in arguments.items() if x is not None and x is not False}
    if not given.get("base"):
        given.pop("base", None)
    for name in given.keys() - {"tolerance"}:
        raise InputError(f"{name} does not apply to an audit against a reference")
    CheckOptions(**given)  # refuses a bad value
    return given


def by_weight(row: Quantity) -> Quantity:
    """What a program computes when it is given weights. It is refused if it has no ground truth."""
    if row.name in WITH_A_WEIGHTED_VARIANT:
        raise InputError(
            f"the ground truth of {row.name} takes no account of weights; leave out weighted "
            "(--weighted)"
        )
    return QUANTITIES.get(f"weighted_{row.name}", row)


def is_directed(row: Quantity, directed: bool, format: str, once: bool) -> bool:
    """Whether the graphs are directed: because that was asked for, or the quantity implies it."""
    if not directed and row.graphs != "directed":
        return False
    if row.graphs == "undirected":
        raise InputError(f"{row.name} is for undirected graphs; leave out directed (--directed)")
    if once:
        raise InputError("a directed graph lists each arc once as it is; leave out once (--once)")
    if format in ("metis", "graph-challenge"):
        raise InputError(f"{format} holds only undirected graphs; take another format (--format)")
    return True


def take_check_options(
    arguments: dict[str, Any], row: Quantity, is_weighted: bool
) -> dict[str, Any]:
    """Move the options of `check` out of `arguments`, and keep those that apply to the quantity."""
    given = {name: arguments.pop(name, None) for name in _CHECK_OPTIONS}
    options = {name: x for name, x in given.items() if x is not None}
    CheckOptions(**options)  # refuses a bad value now, for it is no fault of the program's
    if row.on == TOTAL and options.pop("base", 0):
        _decline(f"base does not apply to {row.name}. It is for answers that name vertices")

    # An option applies if it does to some answer on some graph: to a file, and with real weights.
    graph = factor_texts.product(["graph:2:0-1=0.5" if is_weighted else "path:2"])
    for name in [name for name in options if name in SCOPES]:
        scope = SCOPES[name]
        if not scope.covers(row, Path("answer"), product_of(graph)):
            reason = f"{name} does not apply to {row.name}. It is for {scope.answers}"
            if scope.strict:
                raise InputError(reason)
            _decline(reason)
            del options[name]
    if row.is_weighted and "sum_tolerance" not in options:
        options.setdefault("tolerance", TOLERANCE)  # programs add weights up in floats
    return options


def settled_parameters(row: Quantity, program: Program, given: dict[str, Any]) -> dict[str, Any]:
    """The quantity's parameters but for its sources: as given, or the program's, or the usual."""
    given = {name: x for name, x in given.items() if x is not None}
    source_names = {"source", "sources"}
    if given.keys() & source_names:
        raise InputError("the audit chooses the sources, for each graph")
    if "k" in row.parameters and "k" not in (*given, *program.names):
        raise InputError("the program takes no k, so say which truss it finds, with k= (--k)")
    has_place_for_pattern = isinstance(program, CommandProgram) and "pattern" in program.names
    if has_place_for_pattern and not isinstance(given.get("pattern", ""), str):
        raise InputError("{pattern} takes a name of the census; write any other into the command")

    usual_iterations = LABEL_ITERATIONS if row.name == "label_propagation" else None
    iterations = program.defaults.get("iterations") or usual_iterations
    defaults = _DEFAULTS | program.defaults | {"iterations": iterations}
    names = [name for name in row.parameters if name in defaults and name not in source_names]
    parameters = {name: defaults[name] for name in names} | given

    # Working out a truth refuses a bad parameter now, before the program is blamed for it.
    sources = dict.fromkeys(source_names.intersection(row.parameters), 0)
    (truth,) = truths(path(2).with_weights(), [row], parameters | sources)
    _ = truth.values if row.on == TOTAL else truth.empty_table()
    return parameters
