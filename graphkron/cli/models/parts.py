"""A model's sample as a folder of parts."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from graphkron.catalogue import SUITES
from graphkron.cli.options import Output, Sharing
from graphkron.errors import InputError

if TYPE_CHECKING:
    from graphkron.generate.models.samples import Sample


def check_output(output: Output, sharing: Sharing) -> None:
    """Refuse now what would be refused after a fit or a sample."""
    if not sharing.in_parts:
        return output.check()
    from graphkron.generate.formats import Format
    from graphkron.generate.suites.gap import SUFFIXES
    from graphkron.support.files import is_stream

    if not isinstance(output.target, Path) or is_stream(output.path):
        raise InputError(f"parts go into a folder, and {output.path} is a stream; name a folder")
    is_gap = output.path.suffix.lower() in set(SUFFIXES) - {".el"}  # which is plain TSV
    if (name := output.format or ("gap" if is_gap else None)) in SUITES:
        raise InputError(
            f"the format {name} needs the whole graph at once, so a random model cannot write it "
            "in parts; take tsv, mtx, npy or parquet, or leave out --parts, --part and --scheduler"
        )
    Format.choose(output.path, output.format, output.gzip)


def write_parts(outputs: Sequence[tuple["Sample", Output]], sharing: Sharing) -> None:
    """Write each sample to its folder. All are checked before any is written."""
    from graphkron.generate.cluster import connected
    from graphkron.generate.formats import Format
    from graphkron.generate.job import Job, JobOptions
    from graphkron.generate.models.sample_writer import SampleWriter

    with connected(sharing.scheduler) as client:
        jobs = []
        for sample, output in outputs:
            writer = SampleWriter(sample, Format.choose(output.path, output.format, output.gzip))
            options = JobOptions(sharing.part, sharing.parts, client, output.overwrite)
            jobs.append(Job(writer, output.path, options))
        for job in jobs:
            job.run(sharing.threads)
    for sample, output in outputs:
        if sample.repeats and sharing.part is None:  # one of many processes has said enough
            click.echo(
                f"graphkron: rows can repeat in {output.path}, within a part and between parts; "
                "count each once",
                err=True,
            )
