"""The commands that print facts about a product: stats, sample and design."""

import json
import warnings
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import click
import cloup

from graphkron import catalogue
from graphkron.catalogue import EDGES, VERTICES, kernels, standard_columns
from graphkron.cli.factors import product_argument
from graphkron.cli.options import (
    WholeNumber,
    json_option,
    parameter_options,
    scramble_option,
)
from graphkron.errors import GraphkronWarning, InputError, TooLargeError

if TYPE_CHECKING:
    from graphkron.graph import KronGraph


@cloup.command()
@cloup.option_group(
    "What to print",
    click.option("--diameter", is_flag=True, help="Also print the diameter, which takes longer."),
    json_option,
)
@product_argument
def stats(graph: "KronGraph", diameter: bool, as_json: bool) -> None:
    """Print the exact counts of the product of the FACTORs.

    \b
        graphkron stats social:30
        graphkron stats star:3,4,5:center --diameter
        graphkron stats path:4+I cycle:5 --json

    The product is never built. See `graphkron --help` for what a FACTOR can be.
    """
    facts = graph.summary(diameter=diameter)
    click.echo(json.dumps(facts, indent=2) if as_json else str(facts))


@cloup.command()
@cloup.option_group(
    "What to draw",
    click.option("--vertices", type=WholeNumber(), help="Draw this many vertices."),
    click.option("--edges", type=WholeNumber(), help="Draw this many edges."),
    click.option(
        "--seed",
        type=click.IntRange(0),
        default=0,
        show_default=True,
        metavar="N",
        help="Draw from this seed. The same seed gives the same sample.",
    ),
    click.option(
        "--truth",
        metavar="NAMES",
        help="Print these columns, with commas between their names. Vertices have "
        f"{', '.join(catalogue.columns(VERTICES))}. "
        f"Edges have {', '.join(catalogue.columns(EDGES))}.",
    ),
    scramble_option,
)
@parameter_options
@product_argument
def sample(
    graph: "KronGraph",
    vertices: int | None,
    edges: int | None,
    seed: int,
    scramble: int | None,
    truth: str | None,
    **parameters: Any,
) -> None:
    """Print random vertices or edges with their ground truth.

    \b
        graphkron sample social:20 --vertices 5 --truth degree,triangles
        graphkron sample star:3,4,5:center --edges 5 --seed 1
        graphkron sample path:4+I cycle:5 --vertices 5 --truth distance --source 0

    The vertices or edges are drawn uniformly from the product of the FACTORs, and printed as TSV.
    Without --vertices or --edges, ten vertices are drawn. In that case, and for a benchmark graph
    such as social:20, the default columns are the kernels of the benchmark suites. They use the
    source 0 and the weights of seed 0, unless you give others.
    """
    from graphkron.generate.digits import lines
    from graphkron.graph.methods.ground_truth import columns
    from graphkron.graph.methods.structure import product_of

    if vertices is not None and edges is not None:
        raise InputError("give either --vertices N or --edges N")
    on, count = (VERTICES, vertices) if edges is None else (EDGES, edges)
    if truth is None and (count is None or product_of(graph).origin.benchmark):
        chosen: Iterable[Any] = _kernels(graph, on, parameters, scramble)
    else:
        usual = standard_columns(on, graph.is_directed())
        if on == EDGES and graph.is_weighted:
            usual = ("weight", *usual)
        chosen = columns(graph, on, truth or usual, parameters, scramble)
    draw = graph.sample_vertices if on == VERTICES else graph.sample_edges
    table = dict(list(draw(10 if count is None else count, seed, truth=()).items())[:on])
    ids, renumbered = list(table.values()), None if scramble is None else graph.scramble(scramble)
    table = {name: renumbered(p) if renumbered else p for name, p in table.items()}
    for x in chosen:
        table |= x.table(*ids, renumbered=renumbered)
        # Columns share counts and searches. The tables of other kernels, which are large, can go.
        if x.graph is not graph or set(x.row.parameters) - {"source"}:
            x.forget()
    click.echo("\t".join(table))
    for start in range(0, len(ids[0]), 1 << 16):
        block = [column[start : start + (1 << 16)] for column in table.values()]
        click.echo(bytes(lines(block, 0, "\t")), nl=False)


def _kernels(
    graph: "KronGraph", on: int, given: dict[str, Any], scramble: int | None
) -> Iterator[Any]:
    """The columns of the suites' kernels. One that has no rule here is left out, with a warning."""
    from graphkron.graph.methods.ground_truth import truths

    given = {"source": 0} | {name: x for name, x in given.items() if x is not None}
    given.setdefault("sources", [given["source"]])
    for row in (row for row in kernels(graph.is_directed()) if row.on == on):
        G = graph.with_weights(seed=0) if row.is_weighted and not graph.is_weighted else graph
        try:
            (truth,) = truths(G, [row], {x: given.get(x) for x in row.parameters}, scramble)
            truth.empty_table()
            yield truth
        except (TooLargeError, InputError) as error:
            if isinstance(error, InputError) and scramble is None:
                raise
            warnings.warn(
                f"there is no column {row.column}: {error}", GraphkronWarning, stacklevel=1
            )


@cloup.command()
@cloup.option_group(
    "The graph to design",
    click.option(
        "--edges", type=WholeNumber(), required=True, help="Aim for this many edges, such as 1e12."
    ),
    click.option(
        "--loop",
        type=click.Choice(["center", "leaf"]),
        help="Put a self loop on each star's center, for many triangles, or on one of its "
        "leaves, for a few. Without a loop, the product has no triangles.",
    ),
    click.option(
        "--tolerance",
        type=float,
        default=0.05,
        show_default=True,
        help="Allow this relative difference from the number of edges that --edges asks for.",
    ),
    click.option(
        "--base",
        type=int,
        help="Make the degrees follow the power law also when they are counted in "
        "logarithmic bins of this base.",
    ),
)
@json_option
def design(edges: int, loop: Any, tolerance: float, base: int | None, as_json: bool) -> None:
    """Find stars whose product follows an exact power law.

    \b
        graphkron design --edges 1e6
        graphkron design --edges 1e12 --loop center

    It prints the stars as a FACTOR that the other commands take, and the counts of their product.
    """
    from graphkron.design import design_power_law
    from graphkron.support.display import Summary

    C = design_power_law(edges, loop, tolerance=tolerance, base=base)
    points = ",".join(str(star.num_edges) for star in C.factors)
    facts = Summary(factor=f"star:{points}" + (f":{loop}" if loop else ""), **C.summary())
    facts.pop("construction")
    click.echo(json.dumps(facts, indent=2) if as_json else str(facts))
