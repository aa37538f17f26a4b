"""Which suite, and which of its files, a format and a path ask for."""

import re
from pathlib import Path
from typing import Any

from graphkron.catalogue import SUITES, require_parameters
from graphkron.errors import InputError
from graphkron.generate.job import Job, JobOptions
from graphkron.generate.suites import gap, graph500, graphalytics, metis
from graphkron.generate.suites.data_set import DataSetJob, plan_parts
from graphkron.graph import KronGraph
from graphkron.graph.origins import DATA_SET, read_data_set
from graphkron.support.arguments import whole_number
from graphkron.support.files import is_stream

_ALONE = {**dict.fromkeys(gap.SUFFIXES, "gap"), ".graph": "metis"}  # files that need no other


def suffix_of(path: Any) -> str:
    return "" if hasattr(path, "write") else Path(path).suffix.lower()


def is_suite_output(path: Any, format: str | None, C: KronGraph) -> bool:
    if format is None and suffix_of(path) == ".el":  # plain TSV is one, with any of its options
        return C.is_weighted
    return format in SUITES or (format is None and suffix_of(path) in _ALONE)


def job(
    C: KronGraph,
    path: Any,
    format: str | None,
    scramble: Any,
    parameters: dict[str, Any],
    options: JobOptions,
) -> Job | DataSetJob:
    """The job that writes one of a suite's files, or a folder of them all."""
    format = format or _ALONE[suffix_of(path)]
    scramble = None if scramble is None else whole_number(scramble, "the seed")
    if format != "graphalytics":
        require_parameters([], parameters)
    is_open = hasattr(path, "write") or is_stream(Path(path))
    if _ALONE.get(suffix_of(path)) == format or (is_open and format == "metis"):
        if options.in_parts:
            raise InputError(f"parts go into a folder; name one, and pass the format {format!r}")
        one = (
            gap.suite(C, "", scramble, (suffix_of(path),))
            if format == "gap"
            else metis.suite(C, "", scramble)
        )
        return Job(one.files[0], path, options)
    if is_open:
        raise InputError(f"the format {format!r} is several files; name a folder for them")
    name = _name(path := Path(path))
    if format == "graphalytics":
        suite = graphalytics.suite(
            C, name, scramble, parameters, lambda x: plan_parts(x, path.absolute(), options)
        )
    else:
        suite_of = {"gap": gap.suite, "graph500": graph500.suite, "metis": metis.suite}[format]
        suite = suite_of(C, name, scramble)
    suite.facts["name"] = name
    return DataSetJob(suite, format, scramble, path, options)


def _name(folder: Path) -> str:
    """The folder's name, in the letters that a key of the properties can have."""
    name = read_data_set(folder)["output"].get("name") if (folder / DATA_SET).exists() else None
    return (
        re.sub("[^A-Za-z0-9_.-]+", "-", str(name or folder.resolve().name)).strip("-.") or "graph"
    )
