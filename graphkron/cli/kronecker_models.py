"""`graphkron model kronecker` and `graphkron model hyperkron`."""

import json
from collections.abc import Callable
from typing import Any

import click

from graphkron.cli.options import Count, Output, output_options


class _Array(click.ParamType):
    """Numbers between commas, with a semicolon between rows, or nested JSON lists."""

    name = "array"

    def convert(self, value: Any, param: Any, ctx: Any) -> Any:
        try:
            if value.lstrip().startswith("["):
                return json.loads(value)
            rows = [[float(x) for x in row.split(",")] for row in value.split(";")]
        except (ValueError, RecursionError):
            self.fail(f"{value!r} is not like 0.9,0.5;0.5,0.1 or [[0.9,0.5],[0.5,0.1]]", param, ctx)
        return rows if len(rows) > 1 else rows[0]


def _shared_options(command: Callable[..., None]) -> Callable[..., None]:
    options: list[Callable[..., Any]] = [
        click.option("--fit", metavar="FILE", help="Fit the initiator to this graph, and report."),
        click.option("--levels", type=int, help="The Kronecker power."),
        click.option("--noise", default=0.0, help="How far each level's initiator may stray."),
        click.option("--seed", default=0, show_default=True, help="One seed gives one graph."),
        output_options,
    ]
    for option in reversed(options):
        command = option(command)
    return command


def _require_one(sources: dict[str, Any], levels: int | None) -> None:
    if sum(source is not None for source in sources.values()) != 1:
        raise click.UsageError(f"give exactly one of {', '.join(sources)}")
    if levels is None and sources["--fit"] is None:
        raise click.UsageError("give --levels")


def _fitted(family: Any, path: str, **options: Any) -> Any:
    from graphkron.io import read

    model = family.fit(read(path), **options)
    click.echo(f"{model!r}\n{model.fit_report!r}", err=True)
    return model


@click.command("kronecker")
@click.option("--initiator", type=_Array(), help="A square matrix, such as '0.9,0.5;0.5,0.1'.")
@click.option("--graph500", is_flag=True, help="The Graph500 initiator, with 16 balls a vertex.")
@click.option("--balls", type=Count(), help="Draw so many edges (R-MAT), in place of exact coins.")
@click.option("--directed", is_flag=True, help="Write each edge in the direction drawn.")
@_shared_options
def kronecker(
    initiator: Any,
    graph500: bool,
    balls: int | None,
    directed: bool,
    fit: str | None,
    levels: Any,
    noise: float,
    seed: int,
    output: Output,
) -> None:
    """A stochastic Kronecker graph, exact or by ball dropping (R-MAT)."""
    _require_one({"--initiator": initiator, "--graph500": graph500 or None, "--fit": fit}, levels)
    if fit is not None and directed:
        raise click.UsageError("--fit is for undirected graphs: leave out --directed")
    if directed and output.once:
        raise click.UsageError("--once is for undirected graphs: leave it out, or else --directed")
    output.check()
    from graphkron.algebra import KronMatrix
    from graphkron.models.kronecker.stochastic import StochasticKronecker

    if fit is not None:
        fitted = _fitted(StochasticKronecker, fit, levels=levels)
        initiator, levels = fitted.initiator, fitted.levels
    elif graph500:
        preset = StochasticKronecker.graph500(levels)
        initiator, balls = preset.initiator, preset.balls if balls is None else balls
    model = StochasticKronecker(
        initiator, levels, balls=balls, noise=noise, symmetric=False if directed else None
    )
    output.write(KronMatrix([model.sample_matrix(seed)]) if directed else model.sample(seed))


@click.command("hyperkron")
@click.option("--initiator", type=_Array(), help="a,b,c,d, or a whole tensor as nested JSON lists.")
@click.option("--kronecker", "mixed", type=_Array(), help="Add this initiator's Kronecker edges.")
@click.option("--kronecker-noise", default=0.0, help="The noise of those Kronecker edges.")
@click.option("--random-edges", default=0.0, help="Add about so many Erdős-Rényi edges.")
@click.option(
    "--feed-forward", is_flag=True, help="Place signed feed-forward loops, not triangles."
)
@_shared_options
def hyperkron(
    initiator: Any,
    mixed: Any,
    kronecker_noise: float,
    random_edges: float,
    feed_forward: bool,
    fit: str | None,
    levels: Any,
    noise: float,
    seed: int,
    output: Output,
) -> None:
    """A HyperKron graph: a triangle on each hyperedge of a tensor's Kronecker power."""
    _require_one({"--initiator": initiator, "--fit": fit}, levels)
    if kronecker_noise and mixed is None:
        raise click.UsageError("--kronecker-noise needs --kronecker")
    if feed_forward and output.once:
        raise click.UsageError("--feed-forward makes a directed graph: leave out --once")
    output.check()
    from graphkron.algebra import KronMatrix
    from graphkron.models.kronecker.hyperkron import HyperKron
    from graphkron.models.kronecker.stochastic import StochasticKronecker

    if fit is not None:
        fitted = _fitted(HyperKron, fit, levels=levels, seed=seed)
        initiator, levels = fitted.initiator, fitted.levels
    if mixed is not None:
        mixed = StochasticKronecker(mixed, levels, noise=kronecker_noise)
    model = HyperKron(initiator, levels, noise=noise, kronecker=mixed, random_edges=random_edges)
    output.write(
        KronMatrix([model.sample_motifs(seed=seed)]) if feed_forward else model.sample(seed)
    )
