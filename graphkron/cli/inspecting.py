"""The commands that print facts about a product: stats, sample and design."""

import json
from typing import TYPE_CHECKING, Any

import click

from graphkron.catalogue import EDGES, VERTICES
from graphkron.cli.factors import product_argument
from graphkron.cli.options import (
    Count,
    columns_help,
    json_option,
    parameter_options,
    scramble_option,
)
from graphkron.errors import InputError

if TYPE_CHECKING:
    from graphkron.graph import KronGraph


@click.command()
@product_argument
@click.option("--diameter", is_flag=True, help="Also the diameter, which takes longer.")
@json_option
def stats(graph: "KronGraph", diameter: bool, as_json: bool) -> None:
    """Print the exact counts of the product of the FACTORs."""
    facts = graph.summary(diameter=diameter)
    click.echo(json.dumps(facts, indent=2) if as_json else str(facts))


@click.command()
@product_argument
@click.option("--vertices", type=Count(), help="Draw this many vertices.")
@click.option("--edges", type=Count(), help="Draw this many edges.")
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True)
@click.option(
    "--truth", metavar="NAMES",
    help=f"Vertices' columns: {columns_help(VERTICES)} Edges': {columns_help(EDGES)}",
)  # fmt: skip
@parameter_options
@scramble_option
def sample(
    graph: "KronGraph",
    vertices: int | None,
    edges: int | None,
    seed: int,
    scramble: int | None,
    **more: Any,
) -> None:
    """Print uniform vertices or edges with their ground truth, as TSV."""
    from graphkron.generate.digits import lines

    given = {name: x for name, x in more.items() if x is not None}
    if vertices is not None and edges is None:
        table = graph.sample_vertices(vertices, seed, **given)
    elif edges is not None and vertices is None:
        table = graph.sample_edges(edges, seed, **given)
    else:
        raise InputError("give either --vertices N or --edges N")
    if scramble is not None:
        for name in table.keys() & {"vertex", "source", "target"}:
            table[name] = graph.scramble(scramble)(table[name])
    click.echo("\t".join(table))
    for start in range(0, vertices or edges or 0, 1 << 16):
        block = [column[start : start + (1 << 16)] for column in table.values()]
        click.echo(bytes(lines(block, 0, "\t")), nl=False)


@click.command()
@click.option("--edges", type=Count(), required=True, help="The edges wanted, such as 1e12.")
@click.option(
    "--loop", type=click.Choice(["center", "leaf"]),
    help="center for many triangles, leaf for a few; without it there are none.",
)  # fmt: skip
@click.option("--tolerance", type=float, default=0.05, show_default=True, help="Relative.")
@click.option("--base", type=int, help="Also follow the law in logarithmic bins of this base.")
@json_option
def design(edges: int, loop: Any, tolerance: float, base: int | None, as_json: bool) -> None:
    """Find stars whose product follows an exact power law."""
    from graphkron.design import design_power_law
    from graphkron.support.display import Summary

    C = design_power_law(edges, loop, tolerance=tolerance, base=base)
    points = ",".join(str(star.num_edges) for star in C.factors)
    facts = Summary(factor=f"star:{points}" + (f":{loop}" if loop else ""), **C.summary())
    facts.pop("construction")
    click.echo(json.dumps(facts, indent=2) if as_json else str(facts))
