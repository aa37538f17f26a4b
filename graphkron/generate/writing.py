"""`gk.write` and `gk.write_vertices`."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, BinaryIO, Literal

from graphkron.algebra import KronMatrix
from graphkron.catalogue import VERTICES, standard_columns
from graphkron.errors import InputError, OperandError
from graphkron.generate import cluster, launchers
from graphkron.generate.disk import require_disk
from graphkron.generate.folder import Folder
from graphkron.generate.formats import Format
from graphkron.generate.tables import EdgeTable, GraphTable, MatrixTable, Table, VertexTable
from graphkron.graph import KronGraph
from graphkron.support.arguments import whole_number
from graphkron.support.files import PathLike, is_stream, remove_drafts, require_free, whole_file
from graphkron.support.progress import progress_bar

_ROWS_A_TASK = 1 << 26
_MAX_PARTS_A_CALL = 10**6


def write(
    graph: KronGraph | KronMatrix,
    path: PathLike | BinaryIO,
    format: str | None = None,
    *,
    truth: str | Sequence[str] = (),
    once: bool = False,
    scramble: int | None = None,
    gzip: bool | None = None,
    part: int | Literal["auto"] | None = None,
    parts: int | None = None,
    client: Any = None,
    overwrite: bool = False,
    threads: int | None = None,
    progress: bool | None = None,
) -> None:
    """Write a graph's edges in constant memory. A file appears whole or not at all.

    `format` is "tsv", "graph-challenge", "mtx", "npy", "parquet" or "parquet-dataset"; it and
    `gzip` follow the file's name unless given. `truth`, `once` and `scramble` are those of
    `KronGraph.edges`.

    With `parts`, `path` is a folder with a manifest, and the same call again resumes it. `part`
    writes one part only; "auto" takes it, and `parts`, from MPI or Slurm. A Dask `client` writes
    the parts on its workers. `overwrite` replaces what exists, but never another job's folder.

    A `KronMatrix` of one term, such as a rectangular one, can be written too, to one file.

    >>> import graphkron as gk
    >>> gk.write(gk.power_law([3, 4], loop="center"), "stars.mtx")
    >>> gk.read("stars.mtx").num_edges
    31
    """
    table: Table
    if isinstance(graph, KronGraph):
        table = EdgeTable(graph, once, truth, scramble)
    elif not isinstance(graph, KronMatrix):
        raise OperandError(f"write takes a graph or a KronMatrix, not a {type(graph).__name__}")
    elif truth or once or scramble is not None:
        raise InputError("truth, once and scramble are for graphs, and this is a KronMatrix")
    else:
        table = MatrixTable(graph)
    Job(table, path, format, gzip, part, parts, client, overwrite).run(threads, progress)


def write_vertices(
    graph: KronGraph,
    path: PathLike | BinaryIO,
    format: str | None = None,
    *,
    truth: str | Sequence[str] = standard_columns(VERTICES),
    scramble: int | None = None,
    gzip: bool | None = None,
    part: int | Literal["auto"] | None = None,
    parts: int | None = None,
    client: Any = None,
    overwrite: bool = False,
    threads: int | None = None,
    progress: bool | None = None,
    **parameters: Any,
) -> None:
    """Write a row for each vertex, in order: its number, then its `truth`.

    The format is "tsv", with a header, "npy" or "parquet". `parameters` are those of the columns,
    such as `source`. All else is as in `write`.
    """
    if not isinstance(graph, KronGraph):
        raise OperandError(f"write_vertices takes a graph, not a {type(graph).__name__}")
    table = VertexTable(graph, truth, scramble, **parameters)
    Job(table, path, format, gzip, part, parts, client, overwrite).run(threads, progress)


class Job:
    """An output. Making one refuses all that can be refused beforehand; `run` writes it."""

    def __init__(
        self,
        table: Table,
        path: Any,
        format: str | None,
        gzip: bool | None,
        part: int | str | None,
        parts: int | None,
        client: Any,
        overwrite: bool,
    ) -> None:
        self.table, self.client, self.overwrite = table, client, overwrite
        self.target = path if hasattr(path, "write") else Path(path)
        named = self.target if isinstance(self.target, Path) else None
        self.format = Format.choose(named, format, gzip)
        self.format.require_fit(table)
        self.folder: Folder | None = None
        self.spans = [(0, table.count)]
        self.is_shared = part is not None
        if part is None and parts is None and client is None and not self.format.is_dataset:
            if named and not is_stream(named):
                require_free(named, overwrite)
                remove_drafts(named)
                require_disk(table, self.format, self.spans, named.absolute().parent)
            return
        if not named or not isinstance(table, GraphTable):
            raise InputError("only a graph can be written in parts, and only to a folder")

        self.parts, count = _chosen_parts(table.count, part, parts)
        self.folder = folder = Folder(named, table, self.format, count)
        self.spans = list(map(folder.span, self.parts))
        folder.require_ours()
        folder.clear_drafts(self.parts)  # they hold disk that this run needs
        missing = list(map(folder.span, folder.missing(self.parts)))
        existing = next(x for x in (folder.path, *folder.path.parents) if x.exists())
        require_disk(table, self.format, missing, existing)

    def run(self, threads: int | None, progress: bool | None) -> None:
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
            elif isinstance(self.target, Path) and is_stream(self.target):
                with open(self.target, "ab") as file:
                    self.format.write(self.table, 0, total, file, threads, bar.update)
            elif isinstance(self.target, Path):
                with whole_file(self.target, self.overwrite) as file:
                    self.format.write(self.table, 0, total, file, threads, bar.update)
            else:
                self.format.write(self.table, 0, total, self.target, threads, bar.update)
        if self.folder and self.is_shared and progress is not False:
            print(f"graphkron: {self.folder.state(self.parts)}", file=sys.stderr)


def _write_part(shared: tuple[Folder, bool], part: int) -> int:
    folder, overwrite = shared
    folder.clear_drafts(range(part, part + 1))  # a lost worker's
    return folder.write(part, overwrite, threads=1)


def _chosen_parts(rows: int, part: int | str | None, parts: int | None) -> tuple[range, int]:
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
