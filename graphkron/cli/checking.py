"""The command check."""

import json
import math
import re
import signal
import sys
import threading
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import cloup

from graphkron.catalogue import EDGES, FORMS, QUANTITIES, TOTAL, VERTICES, find_quantity
from graphkron.cli.factors import product_argument
from graphkron.cli.options import (
    Decorator,
    OwnRange,
    WholeNumber,
    flag,
    inputs_option,
    json_option,
    parameter_options,
    scramble_option,
    vertices_option,
)

if TYPE_CHECKING:
    from graphkron.graph import KronGraph


class _Total(WholeNumber):
    """A whole number of any size, or an estimate with a fraction."""

    def convert(self, value: Any, param: Any, ctx: Any) -> Any:
        try:
            return super().convert(value, param, ctx)
        except click.BadParameter:
            if re.fullmatch(r"\d+\.\d+([eE][+-]?\d+)?", str(value).strip()):
                return Decimal(value)  # a float might round it to a whole number
            raise


class _Totals(_Total):
    """Several such numbers, between commas."""

    def convert(self, value: Any, param: Any, ctx: Any) -> Any:
        return [_Total().convert(word, param, ctx) for word in value.split(",")]


def _answer_options(on: int) -> list[Decorator]:
    """An option for each total that is one number, or for each quantity at vertices or at edges."""
    takes: dict[str, Any] = {"type": _Total()} if on == TOTAL else {"metavar": "FILE"}
    return [
        click.option(flag(name), help=row.help, **takes)
        for name, row in QUANTITIES.items()
        if row.on == on and (on != TOTAL or not row.is_many)
    ]


def _number(text: str) -> int | float:
    """An integer keeps all its digits."""
    try:
        return int(text)
    except ValueError:
        return float(text)


reading_answers = cloup.option_group(
    "Reading and judging the answers",
    click.option(
        "--base",
        type=click.IntRange(0, 1),
        default=0,
        metavar="N",
        help="Say whether vertex ids count from 0, which is the default, or from 1.",
    ),
    click.option(
        "--value-column",
        help="Take the values from this column of a table. Give its name, or its position from 0.",
    ),
    click.option(
        "--form",
        type=click.Choice(FORMS),
        help="Say how a table of answers is laid out, if it could be read in several ways.",
    ),
    click.option(
        "--answer-header/--no-answer-header",
        "header",
        default=None,
        help="Say whether an answer begins with a row of column names. By default, this is "
        "detected.",
    ),
    click.option(
        "--tolerance",
        type=float,
        help="Allow this relative error in each floating-point value. The default is 1e-4.",
    ),
    click.option(
        "--sum-tolerance",
        type=float,
        help="Allow the absolute errors to add up to this much, as the GAP benchmark does.",
    ),
    click.option(
        "--approximate",
        type=float,
        help="Accept an estimated count whose relative error is at most this.",
    ),
    click.option(
        "--unreached",
        type=_number,
        metavar="NUMBER",
        help="This number marks a vertex that the source does not reach. The usual marks "
        "need no option.",
    ),
    click.option(
        "--dtype",
        metavar="TYPE",
        help="Read the files as raw binary values of this type, such as int64.",
    ),
)


def column(text: str | None) -> int | str | None:
    return int(text) if text and text.isdecimal() else text


def as_valid_json(value: Any) -> Any:
    """JSON has no NaN or infinity, so they become the strings "nan", "inf" and "-inf"."""
    if isinstance(value, dict):
        return {key: as_valid_json(x) for key, x in value.items()}
    if isinstance(value, list | tuple):
        return [as_valid_json(x) for x in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def exit_on_sigterm() -> None:
    """Until this command ends, SIGTERM unwinds as Ctrl-C does, so that temporary files go."""
    if threading.current_thread() is threading.main_thread():
        before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
        click.get_current_context().call_on_close(lambda: signal.signal(signal.SIGTERM, before))


class _WithSynonyms(cloup.Command):
    """A command that takes --bfs for --distances, and any synonym that means one quantity.

    It refuses an answer that is given twice, of which Click would keep only the last.
    """

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        own = {name for option in self.params for name in (*option.opts, *option.secondary_opts)}
        synonyms = {flag(word) for row in QUANTITIES.values() for word in row.headings}
        answers = set(map(flag, [*QUANTITIES, "graphalytics"]))
        renamed, given = list(args), dict[str, str]()
        for k, argument in enumerate(args[: args.index("--")] if "--" in args else args):
            option, equals, value = argument.partition("=")
            is_synonym = option in synonyms and option not in own
            meant = flag(find_quantity(option.removeprefix("--")).name) if is_synonym else option
            if meant in given:
                others = [word for word in (option, given[meant]) if word != meant]
                how = f", once as {others[0]}" if others else "; check each in a command of its own"
                raise click.UsageError(f"{meant} is given twice{how}")
            if meant in answers:
                given[meant] = option
            renamed[k] = meant + equals + value
        return super().parse_args(ctx, renamed)


@cloup.command(cls=_WithSynonyms)
@cloup.option_group(
    "Answers that are totals",
    *_answer_options(TOTAL),
    click.option(
        "--triad-census",
        type=_Totals(),
        metavar="N,N,...",
        help="These are the counts of the 16 kinds of triad, in NetworkX's order, with "
        "commas between them.",
    ),
)
@cloup.option_group("Answers with a value for each vertex", *_answer_options(VERTICES))
@cloup.option_group("Answers that list edges", *_answer_options(EDGES))
@cloup.option_group(
    "Answers from Graphalytics",
    click.option(
        "--graphalytics",
        metavar="FILE",
        help="Check this output of a Graphalytics algorithm, or a folder of such outputs.",
    ),
    click.option(
        "--properties",
        metavar="FILE",
        help="Take the algorithms' parameters from this .properties file, if the FACTOR is "
        "not the data set itself.",
    ),
)
@parameter_options
@cloup.option_group(
    "What the answers cover",
    click.option("--sample", is_flag=True, help="The files list only some vertices or edges."),
    scramble_option,
    inputs_option,
    vertices_option,
    click.option(
        "--once/--both",
        default=None,
        help="Say whether the file lists each edge once or in both directions. By default, "
        "this is detected.",
    ),
)
@reading_answers
@click.option("--scheduler", metavar="ADDRESS", help="Check a folder's files on this Dask cluster.")
@json_option
@product_argument
def check(
    graph: "KronGraph",
    value_column: str | None,
    vertices: str | None,
    scheduler: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Compare a program's answers with the ground truth.

    \b
        graphkron check star:3,4,5:center --triangles 287
        graphkron generate star:3,4,5:center --vertex-truth answers.csv
        graphkron check star:3,4,5:center --degrees answers.csv

    The graph is the product of the FACTORs. Give each answer with the option that names it: a total
    as a number, and anything else as a FILE. A FILE may be a folder of parts, or - for standard
    input. In the examples, generate stands in for your program.

    The exit status is 0 if every answer is right, 1 if one is wrong, and 2 after an error.
    """
    from graphkron.checking import check
    from graphkron.generate.cluster import connected

    own = OwnRange.of(vertices, graph)
    options = {name: x for name, x in options.items() if x is not None}
    for name in options.keys() & {*QUANTITIES, "graphalytics"}:
        if isinstance(path := options[name], str):
            options[name] = sys.stdin.buffer if path == "-" else own.file(path)
    if options.get("properties") == "-":
        options["properties"] = sys.stdin.buffer
    if scheduler:
        exit_on_sigterm()
    options |= {"value_column": column(value_column), "vertices": own.vertices}
    with connected(scheduler) as client:
        report = check(graph, client=client, **options)
    _finish(report, as_json, on_one_line=vertices is not None)


@cloup.command()
@click.argument("reports", metavar="REPORT...", nargs=-1, required=True)
@json_option
def merge(reports: tuple[str, ...], as_json: bool) -> None:
    """Combine the reports of checks on several ranges of vertices.

    \b
        graphkron generate path:9 --vertices 0/2 --vertex-truth 0.csv
        graphkron generate path:9 --vertices 1/2 --vertex-truth 1.csv
        graphkron check path:9 --vertices 0/2 --degrees 0.csv --json > 0.json
        graphkron check path:9 --vertices 1/2 --degrees 1.csv --json > 1.json
        graphkron merge 0.json 1.json
        graphkron merge 0.json 1.json --json

    A REPORT is a file of what check printed with --vertices and --json, for one range or for
    several, or - for standard input. The exit status is 1 unless every range is right and the
    ranges cover each vertex exactly once.
    """
    from graphkron.checking.report import CheckReport
    from graphkron.checking.report_json import from_json

    found: list[CheckReport] = []
    for name in reports:
        text = sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes()
        found += from_json(text, "standard input" if name == "-" else name)
    _finish(CheckReport.merge(found), as_json)


def _finish(report: Any, as_json: bool, on_one_line: bool = False) -> None:
    """Print the report and exit. A rank's JSON is one line, since ranks may share their output."""
    from graphkron.checking.report_json import to_json

    if as_json:
        indent = None if on_one_line else 2
        click.echo(json.dumps(as_valid_json(to_json(report)), indent=indent, default=str))
    else:
        click.echo(str(report))
    sys.exit(0 if report else 1)
