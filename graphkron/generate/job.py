"""An output: one file, a stream, or parts in a folder."""

import sys
from pathlib import Path
from typing import Any, NamedTuple

from graphkron.errors import InputError
from graphkron.generate import cluster, launchers
from graphkron.generate.folder import Folder
from graphkron.generate.part_writer import PartWriter, require_disk
from graphkron.support.arguments import whole_number
from graphkron.support.files import is_stream, remove_drafts, require_free, whole_file
from graphkron.support.progress import progress_bar

_ROWS_A_TASK = 1 << 26
_MAX_PARTS_A_CALL = 10**6


class JobOptions(NamedTuple):
    """Which parts a call writes, on which cluster, and whether it replaces what is there."""

    part: int | str | None = None
    parts: int | None = None
    client: Any = None
    overwrite: bool = False

    @property
    def in_parts(self) -> bool:
        return self.part is not None or self.parts is not None or self.client is not None


class Job:
    """Making one refuses all that can be refused beforehand; `run` writes it."""

    def __init__(self, writer: PartWriter, path: Any, options: JobOptions) -> None:
        part, parts, client, overwrite = options
        self.writer, self.client, self.overwrite = writer, client, overwrite
        self.is_shared = part is not None
        self.target = path if hasattr(path, "write") else Path(path)
        named = (
            self.target if isinstance(self.target, Path) and not is_stream(self.target) else None
        )
        self.folder: Folder | None = None
        self.only = (0, 1)  # the part that a file or a stream gets, and of how many
        self.spans = self.missing = [(0, writer.count)]
        if not options.in_parts and not writer.hides_metadata:
            if named:
                require_free(named, overwrite)
                remove_drafts(named)
                require_disk([(writer, self.spans)], named.absolute().parent)
            return
        if not named:
            self.only = _one_part(writer, part, parts, client)
            self.spans = self.missing = writer.spans(self.only[:1], self.only[1])
            return
        self.parts, count = chosen_parts(writer.count, part, parts)
        self.folder = folder = Folder(named, writer, count)
        folder.require_ours()
        folder.clear_drafts(self.parts)  # they hold disk that this run needs
        self.spans, self.missing = (
            writer.spans(x, count) for x in (self.parts, folder.missing(self.parts))
        )
        require_disk([(writer, self.missing)], folder.path)

    def run(self, threads: int | None = None, progress: bool | None = None) -> None:
        threads = None if threads is None else whole_number(threads, "threads", 1)
        total = sum(stop - start for start, stop in self.spans)
        with progress_bar(total, "writing", "rows", progress) as bar:
            if self.folder:
                self.folder.claim()
                if self.client is not None:
                    shared = self.folder, self.overwrite
                    cluster.on_dask(self.client, _write_part, shared, self.parts, bar.update)
                else:
                    for part in self.parts:
                        self.folder.write(part, self.overwrite, threads, bar.update)
                self.folder.close()
            elif not isinstance(self.target, Path):
                self.writer.write(*self.only, self.target, threads, bar.update)
            else:
                path = self.target
                with (
                    open(path, "ab")
                    if is_stream(path)
                    else whole_file(path, self.overwrite) as file
                ):
                    self.writer.write(*self.only, file, threads, bar.update)
        if self.folder and self.is_shared and progress is not False:
            print(f"graphkron: {self.folder.state(self.parts)}", file=sys.stderr)


def _one_part(
    writer: PartWriter, part: int | str | None, parts: int | None, client: Any
) -> tuple[int, int]:
    """The part that goes to a stream, and the number of parts."""
    if part is not None and client is None and not writer.hides_metadata:
        chosen, count = chosen_parts(writer.count, part, parts)
        if len(chosen) == 1:
            return chosen[0], count
    raise InputError(
        "a stream takes one part, from this process, as with --part 5/1024. Several parts, a "
        "cluster's parts and a Parquet data set are written only to a folder"
    )


def _write_part(shared: tuple[Folder, bool], part: int) -> int:
    folder, overwrite = shared
    folder.clear_drafts(range(part, part + 1))  # a lost worker's
    return folder.write(part, overwrite, threads=1)


def chosen_parts(rows: int, part: int | str | None, parts: int | None) -> tuple[range, int]:
    """The parts that this call writes, and how many there are in all."""
    parts = None if parts is None else whole_number(parts, "parts", 1)
    if part == "auto":
        rank, size = launchers.own_part()
        if rank >= size:
            raise InputError(f"the launcher gives rank {rank} of {size}")
        chosen = range(rank, parts or size, size)
        parts = parts or size
    elif part is None:
        parts = parts or max(1, -(-rows // _ROWS_A_TASK))
        chosen = range(parts)
    elif parts is None:
        raise InputError("part needs parts, the number of parts in all")
    else:
        chosen = range(first := whole_number(part, "part"), first + 1)
    if chosen[_MAX_PARTS_A_CALL:]:
        raise InputError(
            f"one call writes at most {_MAX_PARTS_A_CALL:,} of the {parts:,} parts; choose fewer "
            "parts, or one part"
        )
    return chosen, parts
