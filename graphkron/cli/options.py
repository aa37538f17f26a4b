"""Options that several commands share."""

import functools
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from itertools import zip_longest
from pathlib import Path
from typing import Any

import click
import cloup

from graphkron import catalogue
from graphkron.errors import InputError

_PART_OF_PARTS = r"([0-9]{1,99})/([0-9]{1,99})"
Decorator = Callable[[Any], Any]

FORMATS = (
    "tsv", "csv", "graph-challenge", "mtx", "npy", "raw", "parquet", "parquet-dataset",
    *catalogue.SUITES,
)  # fmt: skip


class WholeNumber(click.ParamType):
    """A whole number of any size: 1000000, 1,000,000, 1e6 or 10^6."""

    name = "N"

    def convert(self, value: Any, param: Any, ctx: Any) -> int:
        text = str(value).strip()
        if re.fullmatch(r"\d{1,3}([,_]\d{3})+", text):
            text = re.sub("[,_]", "", text)
        if power := re.fullmatch(r"(\d{1,3})(?:\^|\*\*)(\d{1,3})", text):
            return int(power[1]) ** int(power[2])
        if re.fullmatch(r"-?\d+(\.\d*)?([eE]\+?\d{1,3})?", text):
            number = Decimal(text)
            if number == number.to_integral_value():
                return int(number)
        self.fail(f"{value!r} is not a whole number", param, ctx)


@dataclass
class Output:
    """Where and how a command writes."""

    path: Path
    format: str | None
    gzip: bool | None
    once: bool
    overwrite: bool

    @property
    def target(self) -> Any:
        return sys.stdout.buffer if str(self.path) == "-" else self.path

    def check(self) -> None:
        """Refuse now what would be refused after the work."""
        from graphkron.generate.formats import Format
        from graphkron.support.files import is_stream, require_free

        if self.format in catalogue.SUITES:
            return
        Format.choose(self.path, self.format, self.gzip)
        if isinstance(self.target, Path) and not is_stream(self.path):
            require_free(self.path, self.overwrite)

    def write(self, x: Any, threads: int | None = None) -> None:
        from graphkron.generate import write
        from graphkron.graph import KronGraph

        once = self.once and isinstance(x, KronGraph)
        write(
            x, self.target, self.format, once=once, gzip=self.gzip, overwrite=self.overwrite,
            threads=threads,
        )  # fmt: skip

    def write_weights(self, weights: Any, threads: int | None = None) -> None:
        from graphkron.generate.job import JobOptions
        from graphkron.generate.tables import WeightTable
        from graphkron.generate.writing import table_job

        table = WeightTable(weights, self.once)
        options = JobOptions(overwrite=self.overwrite)
        table_job(table, self.target, self.format, self.gzip, options).run(threads)


@dataclass
class Sharing:
    """How the writing is shared among parts, machines and threads."""

    part: int | str | None
    parts: int | None
    scheduler: str | None
    threads: int | None

    @property
    def in_parts(self) -> bool:
        return self.part is not None or self.parts is not None or bool(self.scheduler)


def together(*options: Decorator) -> Decorator:
    """Several options as one decorator."""

    def decorate(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def output_options(command: Callable[..., Any], required: bool = True) -> Callable[..., Any]:
    """Add the writers' options, and pass them to the command as `output`.

    Where -o is not `required` and is left out, the output's path is None.
    """

    @cloup.option_group(
        "Output",
        click.option(
            "-o",
            "--output",
            "path",
            type=click.Path(path_type=Path, allow_dash=True),
            required=required,
            help="Write to this path, or to standard output if it is -.",
        ),
        click.option(
            "--format",
            type=click.Choice(FORMATS),
            metavar="FORMAT",
            help=f"Write in this format, which is one of {', '.join(FORMATS)}. By default, the "
            "file's suffix decides.",
        ),
        click.option(
            "--gzip", is_flag=True, help="Compress the output. A name that ends in .gz does so too."
        ),
        click.option(
            "--once", is_flag=True, help="Write each edge once, instead of in both directions."
        ),
        click.option("--overwrite", is_flag=True, help="Replace the output if it exists."),
    )
    @functools.wraps(command)
    def wrapper(
        path: Path, format: str | None, gzip: bool, once: bool, overwrite: bool, **others: Any
    ) -> Any:
        return command(output=Output(path, format, gzip or None, once, overwrite), **others)

    return wrapper


def sharing_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options of a folder of parts, and pass them to the command as `sharing`."""

    @cloup.option_group(
        "Writing in parallel",
        click.option(
            "--parts",
            type=WholeNumber(),
            help="Write a folder of this many files, called parts. If the job is interrupted, "
            "the same command resumes it.",
        ),
        click.option(
            "--part",
            metavar="I/N|auto",
            help="Write only part I of N, counted from 0. With auto, I and N come from MPI or "
            "Slurm.",
        ),
        click.option(
            "--scheduler", metavar="ADDRESS", help="Write the parts on this Dask cluster."
        ),
        click.option(
            "--threads",
            type=click.IntRange(1),
            metavar="N",
            help="Use this many threads. The default is one for each core.",
        ),
    )
    @functools.wraps(command)
    def wrapper(
        parts: int | None, part: str | None, scheduler: str | None, threads: int | None,
        **others: Any,
    ) -> Any:  # fmt: skip
        chosen: int | str | None = part
        if part not in (None, "auto"):
            numbers = re.fullmatch(_PART_OF_PARTS, str(part))
            if not numbers or parts not in (None, int(numbers[2])):
                raise InputError(
                    f"--part takes auto or I/N, where N agrees with --parts, not {part}"
                )
            chosen, parts = int(numbers[1]), int(numbers[2])
        return command(sharing=Sharing(chosen, parts, scheduler, threads), **others)

    return wrapper


vertices_option = click.option(
    "--vertices", metavar="A:B[:STEP]|I/N|auto",
    help="Work only on a range of vertices and their edges. A:B runs from A up to, but without, B. "
    "I/N is range I of N, counted from 0, where the ranges have about equal numbers of edges. With "
    "auto, I and N come from MPI or Slurm. In a file's name, {part} then stands for I.",
)  # fmt: skip


@dataclass
class OwnRange:
    """What --vertices chose. `part` is its number, where it is one of several even ranges."""

    vertices: range | None = None
    part: int | None = None

    @staticmethod
    def of(text: str | None, graph: Any) -> "OwnRange":
        from graphkron.generate.launchers import own_part
        from graphkron.graph.methods.streaming import first_vertex
        from graphkron.graph.methods.structure import product_of

        if text is None:
            return OwnRange()
        if (numbers := re.fullmatch(_PART_OF_PARTS, text)) or text == "auto":
            part, parts = map(int, numbers.groups()) if numbers else own_part()
            if part >= parts:
                raise InputError(f"there is no range {part} of {parts}: they count from 0")
            start, stop = (first_vertex(product_of(graph), k, parts) for k in (part, part + 1))
            return OwnRange(range(start, stop), part)
        words = text.split(":")
        if len(words) in (2, 3):
            start, stop, step = (
                WholeNumber().convert(word, None, None) if word else default
                for word, default in zip_longest(words, (0, graph.num_vertices, 1))
            )
            if step and (stop - start) * step >= 0:
                return OwnRange(range(start, stop, step))
        raise InputError(f"--vertices takes A:B with A ≤ B, A:B:STEP, I/N or auto, not {text}")

    def file(self, name: Any) -> str:
        """The name with this range's number in it."""
        return str(name) if self.part is None else str(name).replace("{part}", str(self.part))


json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
inputs_option = click.option(
    "--inputs", metavar="KINDS",
    help="The edge list is untidy in these ways, as real files are. Name any of "
f"{', '.join(catalogue.DIRTY_INPUTS)}, with commas between them.",
)  # fmt: skip
scramble_option = click.option(
    "--scramble",
    type=click.IntRange(0),
    metavar="SEED",
    help="The vertices are renumbered by the random permutation that this seed gives.",
)


def flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def columns_help(on: int) -> str:
    return f"Name any of {', '.join(catalogue.columns(on))}, with commas between them."


def _counts(text: str) -> list[int]:
    return [WholeNumber().convert(word, None, None) for word in text.split(",")]


def _pattern(text: str) -> Any:
    from graphkron.cli.factors import product
    from graphkron.truth.motifs.graphlets import named

    return text if text in named() else product([text], {})


_KINDS: dict[str, dict[str, Any]] = {
    "vertex": {"type": WholeNumber()},
    "vertices": {"type": _counts, "metavar": "N,…"},
    "count": {"type": WholeNumber()},
    "real": {"type": float},
    "flag": {"is_flag": True, "default": None},
    "graph": {"type": _pattern, "metavar": "GRAPH"},
}
parameter_options = cloup.option_group(
    "Parameters of the quantities",
    *(
        click.option(flag(name), help=row.help, **_KINDS[row.kind])
        for name, row in catalogue.PARAMETERS.items()
    ),
)
