"""A program that is a command. It runs with no shell, on a file in a temporary folder."""

import os
import re
import shutil
import subprocess
import tempfile
import warnings
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from graphkron.auditing.cases import arcs_at_each_vertex, has_an_isolated_vertex
from graphkron.auditing.programs.functions import (
    Judge,
    crash,
    kill_process_group,
    time_out,
    unsupported,
)
from graphkron.auditing.programs.inputs import ProgramInput
from graphkron.auditing.report import MESSAGE_LENGTH, Outcome, Status
from graphkron.catalogue import AUDITED_FORMATS, EDGES, PARAMETERS, TOTAL, Quantity
from graphkron.errors import FileError, GraphkronWarning, InputError, MissingFileError
from graphkron.generate import write
from graphkron.generate.suites import graphalytics
from graphkron.support.arguments import one_of

_PLACEHOLDER = re.compile(
    r"\{(" + "|".join(["graph", "answer", "vertices", "edges", *PARAMETERS]) + r")\}"
)
_NUMBER = r"[-+]?[0-9][0-9,_]*(?:\.[0-9]*)?(?:[eE][-+]?[0-9]{1,3})?"
_SUFFIXES = {"graph-challenge": "tsv", "metis": "graph"}
_WRITERS = dict.fromkeys(("el", "wel", "sg", "wsg"), "gap")
_SHOW_ISOLATED_VERTICES = ("mtx", "metis", "sg", "wsg", "graphalytics")
_TAIL_BYTES = 1 << 20  # at the end of an output, in which a total is looked for
_ALWAYS_WEIGHTED = ("wel", "wsg")
_WHOLE_WEIGHTS = (*_ALWAYS_WEIGHTED, "metis")
_WEIGHT_LIMIT = 1 << 29  # in those formats, so that a short path's sum fits 32 bits
_BLIND_TO_ISOLATED_VERTICES = ("num_edges", "wedges", "triangles", "squares")
_LAST_LINES = 3  # of a crashed command's errors
_UNSUPPORTED_STATUS = 77  # with which a test says that it was skipped, in Automake and Meson
DEFAULT_FORMAT = "mtx"
DEFAULT_TIMEOUT = 60  # seconds


class CommandProgram:
    def __init__(
        self, words: Sequence[Any], row: Quantity, format: str, once: bool, extract: str | None,
        timeout: float | None, is_weighted: bool,
    ) -> None:  # fmt: skip
        self.words, self.row = list(map(os.fspath, words)), row
        self.format, self.once, self.timeout = format, once, timeout or DEFAULT_TIMEOUT
        self.needs_weights = format in _ALWAYS_WEIGHTED
        self.names = {name for word in self.words for name in _PLACEHOLDER.findall(word)}
        is_told = "iterations" in self.names or format == "graphalytics"  # by its properties
        self.defaults = {"iterations": graphalytics.ITERATIONS} if is_told else {}
        one_of(format, "the format", AUDITED_FORMATS)
        if not self.words or not shutil.which(self.words[0]):
            raise MissingFileError(
                f"there is no program {self.words[0] if self.words else 'named'} to run"
            )
        for name in (self.names & PARAMETERS.keys()) - set(row.parameters):
            raise InputError(
                f"{row.name} has no parameter {name}, to put in the place of {{{name}}}"
            )
        for name in {"source", "sources"} & set(row.parameters) - self.names:
            raise InputError(f"the command needs a place for {{{name}}}")
        if format == "graphalytics" and "graph" not in self.names:
            raise InputError("graphalytics is several files, so the command needs {graph}")
        if once and format in ("sg", "wsg", "metis"):
            raise InputError(f"{format} has each edge in both directions; leave out once (--once)")
        if is_weighted and format in ("el", "sg", "graph-challenge"):
            raise InputError(f"{row.name} needs weights, which the format {format} does not hold")
        if row.on == TOTAL and row.is_many:
            raise InputError(f"{row.name} is a dict, which only a function can return")
        if extract is not None and row.on != TOTAL:
            raise InputError(f"a pattern picks a total, and {row.name} is a table")
        try:
            self.extract = re.compile(extract or rf"\A\s*({_NUMBER})\s*\Z", re.MULTILINE)
        except re.error as error:
            raise InputError(f"{extract!r} is no regular expression: {error}") from None

    def close(self) -> None:
        """Nothing outlasts a run."""

    def cannot_take(self, given: ProgramInput) -> str | None:
        """Why it would be unfair to run the program on this graph."""
        C = given.graph
        if C.is_weighted and self.format in _WHOLE_WEIGHTS:
            weights = [w for *_, w in C.edges()]
            if any(w.dtype.kind == "f" or w.max() >= _WEIGHT_LIMIT for w in weights):
                return f"weights that {self.format} cannot hold"
        is_told_the_vertices = self.format in _SHOW_ISOLATED_VERTICES or "vertices" in self.names
        if (is_told_the_vertices and not given.ids.renumbers) or not has_an_isolated_vertex(C):
            return None
        if self.row.on == EDGES or self.row.name in _BLIND_TO_ISOLATED_VERTICES:
            return None
        may_leave_out_zeros = self.row.sparse not in (None, "reach")
        if may_leave_out_zeros and arcs_at_each_vertex(C)[C.num_vertices - 1] > 0:
            return None
        if given.ids.renumbers:
            return f"isolated vertices, whose ids {self.format} does not show"
        return f"isolated vertices, which {self.format} does not show; give {{vertices}} too"

    def write_graph(
        self, given: ProgramInput, parameters: dict[str, Any], folder: Path, name: str
    ) -> Path:
        C = given.graph
        if self.format == "graphalytics":
            told = {key: parameters[key] for key in ("damping", "iterations") if key in parameters}
            write(C, folder / name, "graphalytics", progress=False, **told)
            for reference in (folder / name).glob(f"{name}-*"):
                reference.unlink()
            return folder / name / name
        path = folder / f"{name}.{_SUFFIXES.get(self.format, self.format)}"
        format = _WRITERS.get(self.format, self.format)
        if format == "gap" and (self.once or given.dirt):  # its own lists are whole and clean
            format = "tsv"
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", GraphkronWarning)
            write(C, path, format, once=self.once, inputs=given.dirt, progress=False)
        if self.format in _WRITERS and given.dirt and not self.once:  # as in the clean files
            path.write_bytes(path.read_bytes().replace(b"\t", b" "))
        return path

    def run(self, given: ProgramInput, parameters: dict[str, Any], judge: Judge) -> Outcome:
        with tempfile.TemporaryDirectory(prefix="graphkron-audit-") as name:
            folder = Path(name)
            graph = self.write_graph(given, parameters, folder, "graph")
            output, errors = folder / "output", folder / "errors"
            places = {
                "graph": graph,
                "answer": folder / "answer",
                "vertices": given.graph.num_vertices,
                "edges": given.num_listed_edges(),
            }
            places |= {
                key: ",".join(map(str, x)) if isinstance(x, list) else x
                for key, x in parameters.items()
            }
            words = [
                _PLACEHOLDER.sub(lambda found: str(places[found[1]]), word) for word in self.words
            ]
            feed = os.devnull if "graph" in self.names or not graph.is_file() else graph
            with (
                open(feed, "rb") as stdin,
                open(output, "wb") as stdout,
                open(errors, "wb") as stderr,
            ):
                status = self._exit_status(words, stdin=stdin, stdout=stdout, stderr=stderr)
            if status is None:
                return time_out(self.timeout)
            if status:
                last_words = " ".join(_end_of(errors).splitlines()[-_LAST_LINES:])
                if status == _UNSUPPORTED_STATUS:
                    return unsupported(last_words)
                return crash(status, last_words[-MESSAGE_LENGTH:])
            answer = folder / "answer" if "answer" in self.names else output
            if not answer.exists():
                return Outcome(Status.UNREADABLE, error="it wrote nothing to {answer}")
            return judge(answer) if self.row.on != TOTAL else self._total(_end_of(answer), judge)

    def _exit_status(self, words: list[str], **streams: Any) -> int | None:
        try:
            process = subprocess.Popen(words, start_new_session=True, **streams)
        except OSError as error:
            raise FileError(f"cannot run {words[0]}: {error.strerror}") from error
        try:
            return process.wait(self.timeout)
        except subprocess.TimeoutExpired:
            return None
        finally:
            if hasattr(os, "killpg"):
                kill_process_group(process.pid)
            process.kill()
            process.wait()

    def _total(self, text: str, judge: Judge) -> Outcome:
        found = [x[1 if self.extract.groups else 0] or "" for x in self.extract.finditer(text)]
        if not found or not re.fullmatch(_NUMBER, found[-1].strip()):
            tail = text[-MESSAGE_LENGTH:]
            said = f"no total is in its output {tail!r}; pick it with extract= (--extract)"
            return Outcome(Status.UNREADABLE, error=said)
        return judge(Decimal(re.sub("[,_]", "", found[-1])))


def _end_of(path: Path) -> str:
    with open(path, "rb") as file:
        file.seek(max(path.stat().st_size - _TAIL_BYTES, 0))
        return file.read().decode(errors="replace")
