"""A folder with a suite's files, the recipe, and a description of both.

Each file appears whole. In parts, they gather under `.parts`, and whoever finishes the last part of
a file joins them.
"""

import json
import shutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from graphkron.errors import ExistingFileError, GraphkronError
from graphkron.generate.folder import make_folder, read_manifest, write_json
from graphkron.generate.job import Job, JobOptions, chosen_parts
from graphkron.generate.part_writer import require_disk
from graphkron.generate.suites.sections import Suite, SuiteFile
from graphkron.graph import recipe
from graphkron.graph.methods.structure import product_of
from graphkron.graph.origins import DATA_SET, read_data_set
from graphkron.support.files import remove_drafts, require_free, whole_file

_PARTS = ".parts"


def plan_parts(
    files: Sequence[SuiteFile], folder: Path, options: JobOptions
) -> tuple[range, int | None]:
    """The parts that this call writes, and their number in all, if the disk has room for them."""
    chosen, parts = range(1), None
    if options.in_parts:
        most_rows = max(file.count for file in files)
        chosen, parts = chosen_parts(most_rows, options.part, options.parts)
    jobs: list[Any] = [
        (file, file.spans(chosen, parts or 1))
        for file in files
        if not (folder / file.name).exists() and not (folder / _PARTS / file.name).exists()
    ]
    if jobs and parts:  # a file is there twice while it is joined
        jobs.append(max(jobs, key=lambda job: job[0].count))
    require_disk(jobs, folder)
    return chosen, parts


class DataSetJob:
    def __init__(
        self, suite: Suite, format: str, scramble: int | None, path: Path, options: JobOptions
    ) -> None:
        self.suite, self.path, self._path_as_given = suite, path.absolute(), path
        self.part, self.client, self.overwrite = options.part, options.client, options.overwrite
        factors = list(map(recipe.fingerprint, product_of(suite.graph).factors))
        files = [file.name for file in suite.files]
        self.plan = {
            "format_version": 2 if suite.graph.is_directed() else 1,
            "recipe": {"file": recipe.IN_FOLDER, "factors": factors},
            "output": {"format": format, "files": files, "scramble": scramble, **suite.facts},
        }
        self.plan = json.loads(json.dumps(self.plan))
        self._require_ours()
        for file in suite.files:
            file.of, file.is_directed = self.plan, suite.graph.is_directed()
        self.chosen, self.parts = plan_parts(suite.files, self.path, options)

    @property
    def advice(self) -> str | None:
        """How to run the suite, once all files are whole: Graph500 makes up any that it lacks."""
        if self.suite.advice is None or self._absent_files():
            return None
        return self.suite.advice(self._path_as_given)

    def _absent_files(self) -> list[str]:
        return [file.name for file in self.suite.files if not (self.path / file.name).exists()]

    def _staged(self, file: SuiteFile) -> Path:
        return self.path / _PARTS / file.name

    def _require_ours(self) -> None:
        if self.path.exists() and not self.path.is_dir():
            raise ExistingFileError(f"{self.path} is a file, and a suite's files go into a folder")
        names = [*self.plan["output"]["files"], recipe.IN_FOLDER]  # type: ignore[index]
        # Looked for first: whatever another process of this job wrote came after its description.
        taken = [x for x in names if (self.path / x).exists()]
        if not (self.path / DATA_SET).exists():
            for name in taken:
                require_free(self.path / name, self.overwrite and name != recipe.IN_FOLDER)
        elif read_data_set(self.path) != self.plan:
            raise ExistingFileError(
                f"{self.path} holds another data set; choose another folder, or delete this one"
            )

    def run(self, threads: int | None, progress: bool | None) -> None:
        make_folder(self.path)
        if not (self.path / DATA_SET).exists():
            for file in self.suite.files if self.overwrite else ():
                (self.path / file.name).unlink(missing_ok=True)  # they are not this job's
            with suppress(ExistingFileError):
                write_json(self.path / DATA_SET, self.plan, False)
        self._require_ours()
        if not (self.path / recipe.IN_FOLDER).exists():
            self.suite.graph.save(self.path / recipe.IN_FOLDER, overwrite=True)
        for file in self.suite.files:
            target = self.path / file.name
            if self.overwrite or not target.exists():
                if self.parts:
                    self._in_parts(file, target, threads, progress)
                else:
                    Job(file, target, JobOptions(overwrite=True)).run(threads, progress)
            if target.exists() and not (self.overwrite and self.part is not None):
                shutil.rmtree(self._staged(file), ignore_errors=True)
        with suppress(OSError):
            (self.path / _PARTS).rmdir()
        if self.part is not None and progress is not False:
            absent = self._absent_files()
            state = f"not whole yet: it lacks {', '.join(absent)}" if absent else "whole"
            some = ", ".join(map(str, self.chosen[:4])) + (", …" if self.chosen[4:] else "")
            print(
                f"graphkron: wrote part {some} of {self.parts:,}; {self.path.name} is {state}",
                file=sys.stderr,
            )

    def _in_parts(
        self, file: SuiteFile, target: Path, threads: int | None, progress: bool | None
    ) -> None:
        staged = self._staged(file)
        try:
            job = Job(file, staged, JobOptions(self.part, self.parts, self.client))
            job.is_shared = False
            job.run(threads, progress)
            if (manifest := read_manifest(staged))["complete"]:
                remove_drafts(target)
                with whole_file(target, overwrite=True) as whole:
                    for receipt in manifest["parts"]:
                        with open(staged / receipt["file"], "rb") as piece:
                            shutil.copyfileobj(piece, whole, 1 << 22)
                shutil.rmtree(staged, ignore_errors=True)
        except (OSError, GraphkronError):
            if self.overwrite or not target.exists():  # else another process has joined them
                raise
