"""The command generate."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import cloup
from click.core import ParameterSource

from graphkron.catalogue import EDGES, VERTICES, standard_columns
from graphkron.cli.factors import product_argument
from graphkron.cli.options import (
    Output,
    OwnRange,
    Sharing,
    columns_help,
    inputs_option,
    output_options,
    parameter_options,
    scramble_option,
    sharing_options,
    vertices_option,
)
from graphkron.errors import InputError

if TYPE_CHECKING:
    from graphkron.graph import KronGraph

_VERTEX_FORMATS = ("csv", "npy", "raw", "parquet", "parquet-dataset")


@cloup.command()
@partial(output_options, required=False)
@cloup.option_group(
    "Ground truth to write",
    click.option(
        "--truth",
        default="",
        metavar="NAMES",
        help=f"Write these columns beside each edge. {columns_help(EDGES)}",
    ),
    click.option(
        "--vertex-truth",
        type=click.Path(path_type=Path),
        metavar="PATH",
        help="Write a table with a row for each vertex to this path. Without -o, no edges "
        "are written.",
    ),
    click.option(
        "--vertex-columns",
        default=",".join(standard_columns(VERTICES)),
        metavar="NAMES",
        show_default=True,
        help=f"Give the table of vertices these columns. {columns_help(VERTICES)} For a directed "
        f"graph, the default is {','.join(standard_columns(VERTICES, True))}.",
    ),
)
@cloup.option_group(
    "Which vertices, and how they are numbered",
    scramble_option,
    inputs_option,
    vertices_option,
)
@sharing_options
@parameter_options
@product_argument
def generate(
    graph: "KronGraph",
    output: Output,
    truth: str,
    vertex_truth: Path | None,
    vertex_columns: str,
    scramble: int | None,
    inputs: str | None,
    vertices: str | None,
    sharing: Sharing,
    **parameters: Any,
) -> None:
    """Write a product's edges, its ground truth, or both.

    \b
        graphkron generate star:3,4,5:center -o edges.mtx
        graphkron generate path:4+I cycle:5 -o edges.csv --truth triangles
        graphkron generate social:10 --parts 4 -o parts

    The graph is the product of the FACTORs. See `graphkron --help` for what a FACTOR can be.
    """
    from graphkron.generate.cluster import connected
    from graphkron.generate.job import JobOptions
    from graphkron.generate.tables import VertexTable
    from graphkron.generate.writing import edge_job, table_job

    has_edges = output.path is not None
    if not (has_edges or vertex_truth):
        raise click.UsageError("Missing option '-o' / '--output', or --vertex-truth for no edges")
    if not has_edges and (truth or output.once):
        raise click.UsageError("--truth and --once are for the edges, which need -o")
    if inputs and vertex_truth:
        raise click.UsageError("--inputs is for the edges alone; check --inputs judges the answers")
    columns_source = click.get_current_context().get_parameter_source("vertex_columns")
    if columns_source is ParameterSource.DEFAULT:
        vertex_columns = ",".join(standard_columns(VERTICES, graph.is_directed()))
    own = OwnRange.of(vertices, graph)
    if has_edges:
        output = replace(output, path=Path(own.file(output.path)))
    vertex_output = replace(output, path=Path(own.file(vertex_truth))) if vertex_truth else None
    if has_edges and vertex_output and vertex_output.path.resolve() == output.path.resolve():
        raise InputError("--vertex-truth needs a file or a folder of its own")

    with connected(sharing.scheduler) as client:
        # Both outputs are checked before either is written.
        options = JobOptions(sharing.part, sharing.parts, client, output.overwrite)
        jobs = []
        if has_edges:
            ours = {} if vertex_output and output.format != "graphalytics" else parameters
            job = edge_job(
                graph, output.target, output.format, options, truth=truth, once=output.once,
                scramble=scramble, vertices=own.vertices, inputs=inputs, gzip=output.gzip,
                parameters=ours,
            )  # fmt: skip
            jobs.append(job)
        if vertex_output:
            # Beside the edges, --format is theirs, and serves here only if it fits and is needed.
            is_fit = output.format in _VERTEX_FORMATS and not vertex_output.path.suffix
            format = output.format if is_fit or not has_edges else None
            table = VertexTable(graph, vertex_columns, scramble, own.vertices, **parameters)
            jobs.append(table_job(table, vertex_output.target, format, output.gzip, options))
        for job in jobs:
            job.run(sharing.threads, None)
    if advice := getattr(jobs[0], "advice", None):
        click.echo(f"graphkron: {advice}", err=True)
