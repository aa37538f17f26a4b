"""The command check."""

import dataclasses
import json
import sys
from typing import TYPE_CHECKING, Any

import click

from graphkron.catalogue import QUANTITIES
from graphkron.cli.factors import product_argument
from graphkron.cli.options import (
    Count,
    flag,
    json_option,
    parameter_options,
    scramble_option,
    together,
)

if TYPE_CHECKING:
    from graphkron.graph import KronGraph

_answer_options = together(
    *(
        click.option(
            flag(name), help=row.help, **({"metavar": "FILE"} if row.on else {"type": Count()})
        )
        for name, row in QUANTITIES.items()
    )
)


@click.command()
@product_argument
@_answer_options
@parameter_options
@click.option("--sample", is_flag=True, help="The files list only some vertices or edges.")
@click.option("--base", type=click.IntRange(0, 1), default=0, help="Ids count from 0 or from 1.")
@scramble_option
@click.option("--once/--both", default=None, help="Directions an edge; by default, as most have.")
@click.option("--value-column", help="The values' column among several: its name, or place from 0.")
@json_option
def check(graph: "KronGraph", value_column: str | None, as_json: bool, **options: Any) -> None:
    """Compare a program's answers with the ground truth; exit 1 on a mismatch.

    A FILE may be a folder of parts, or - for standard input.
    """
    from graphkron.checking import check

    column = int(value_column) if value_column and value_column.isdecimal() else value_column
    options = {name: sys.stdin.buffer if x == "-" else x for name, x in options.items()}
    report = check(graph, value_column=column, **options)
    if as_json:
        found = {
            name: {"ok": c.ok, **dataclasses.asdict(c)} for name, c in report.comparisons.items()
        }
        click.echo(json.dumps({"ok": report.ok, "comparisons": found}, indent=2))
    else:
        click.echo(str(report))
    sys.exit(0 if report else 1)
