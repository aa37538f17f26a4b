"""Answers in files and folders: ours, and those that pandas, Dask and Spark write."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np

from graphkron.algebra.factors.exact import Array
from graphkron.catalogue import EDGES
from graphkron.checking.forms import binary
from graphkron.checking.forms.batches import ColumnBatch, ReadOptions, as_rows, matrix_entries
from graphkron.checking.forms.roles import column_roles, leading_row_numbers
from graphkron.errors import InputError
from graphkron.generate.folder import manifest_in, read_manifest
from graphkron.graph import recipe
from graphkron.io import ColumnStream, stream_columns
from graphkron.io.tables.numbers import spelled_number


@dataclass
class AnswerFile:
    """`header` serves if the file has none. `constants` are the columns that its path holds."""

    source: Any
    is_whole: bool = True
    header: Sequence[str] | None = None
    constants: tuple[tuple[str, Any], ...] = ()
    base: int | None = None
    record: np.dtype | None = None  # the type of a row, if it is one of our raw parts
    position: int = 0  # the rows of the files before it


def is_file(x: Any) -> bool:
    return isinstance(x, str | os.PathLike) or hasattr(x, "read")


def manifest_output(x: Any) -> dict[str, Any]:
    """What the manifest says of the output, if this is a folder of our own parts."""
    if isinstance(x, str | os.PathLike) and manifest_in(folder := Path(x).expanduser()):
        return read_manifest(folder)["output"]
    return {}


def answer_files(reading: ReadOptions, x: Any) -> list[AnswerFile]:
    if isinstance(x, str) and not x:  # which would be the current folder
        raise InputError(f"the name of the file of {reading.row.name} is empty")
    if hasattr(x, "read") or not (x := Path(x).expanduser()).is_dir():
        return [AnswerFile(x)]
    files = list(_walk(x.absolute(), (), x.resolve()))
    if output := manifest_output(x):
        base, names = int(output["format"] == "graph-challenge"), output["columns"]
        reading.declared.once = output.get("once")
        reading.holds_counts = len(names) > EDGES
        if "types" in output and reading.dtype not in (None, *output["types"]):
            raise InputError(f"the manifest says that the types are {output['types']}; drop dtype")
        parts = [file for file in files if file.source.name.startswith("part-")]
        written = {recipe.IN_FOLDER, (manifest_in(x) or x).name}
        for path in (file.source for file in files):
            if not (path.name in written or path.name.startswith("part-")):
                reading.note(f"{path.name} was NOT COMPARED: it is no part of the folder's output")
        record = binary.record_type(names, output["types"]) if "types" in output else None
        return [replace(file, header=names, base=base, record=record) for file in parts]
    if len(files) == 1:
        return [replace(files[0], is_whole=not files[0].constants)]
    if files and reading.dtype is None:  # of a split file, only the first piece has the header
        first = files[0].source
        with _naming_raw(reading, first), stream_columns(first, header=reading.header) as stream:
            header = None if stream.index else stream.header
        files = [replace(file, header=header) for file in files]
    return files


def _walk(folder: Path, constants: tuple[tuple[str, Any], ...], top: Path) -> Iterator[AnswerFile]:
    """The files in a folder below `top`. A link to what is read in any case is passed over."""
    paths = [path for path in folder.iterdir() if path.name[0] not in "._"]
    for path in sorted(paths, key=lambda x: re.sub("[0-9]+", lambda n: n[0].zfill(40), x.name)):
        if not path.is_dir():
            yield AnswerFile(path, False, constants=constants)
        elif "=" in path.name:  # Hive's way, which pandas, Arrow and Spark follow
            name, text = map(unquote, path.name.split("=", 1))
            value = None if text == "__HIVE_DEFAULT_PARTITION__" else spelled_number(text)
            is_text = value is None and text != "__HIVE_DEFAULT_PARTITION__"
            yield from _walk(path, (*constants, (name, text if is_text else value)), top)
        elif not path.is_symlink():
            yield from _walk(path, constants, top)
        elif not (path.resolve().is_relative_to(top) or top.is_relative_to(path.resolve())):
            raise InputError(
                f"{path} is a link to another folder, whose files would not be checked. Remove it, "
                "or link each of those files"
            )


@contextmanager
def _naming_raw(reading: ReadOptions, source: Any) -> Iterator[None]:
    """If a file of raw numbers is read as a table and fails, name the option that reads it."""
    if not binary.looks_raw(source):
        yield
        return
    reading.note(binary.RAW_HINT, on_failure=True)
    try:
        yield
    except InputError as error:
        raise InputError(f"the answer is not text; {binary.RAW_HINT}. Otherwise, {error}") from None


def batches(reading: ReadOptions, file: AnswerFile) -> Iterator[ColumnBatch]:
    if file.record is not None:
        yield from binary.record_batches(file.source, file.record)
    elif reading.dtype is not None:
        yield from binary.raw_batches(reading, file.source)
    elif binary.is_serialised_graph(reading, file.source):
        yield binary.serialised_graph(reading, file.source)
    else:
        with _naming_raw(reading, file.source):
            yield from _table_or_market(reading, file)


def _table_or_market(reading: ReadOptions, file: AnswerFile) -> Iterator[ColumnBatch]:
    with stream_columns(file.source, header=reading.header) as stream:
        stream.lenient = _AllColumns()
        if stream.format == "mtx":
            yield from _market(reading, stream)
            return
        if stream.shape:
            reading.declared.shape = stream.shape[: reading.row.on]
        if reading.header and file.header:
            _require_same_header(stream, file.header)
        if (
            stream.header
            and not file.constants
            and not reading.form
            and len(stream.header) > reading.row_width
            and spelled_number(stream.header[-1]) is None
        ):
            keys, values, _ = column_roles(
                len(stream.header),
                stream.header,
                reading.row,
                reading.value_column,
                False,
                stream.index,
            )
            stream.unused = set(range(len(stream.header))) - {*keys, *values}
        found = _table(reading, file, stream)
        yield from as_rows(reading, found) if file.is_whole else found


def _require_same_header(stream: ColumnStream, header: Sequence[str]) -> None:
    """With `header=True`, a piece of a split file would lose its first row."""
    ours = stream.header or []
    if ours != list(header) and any(spelled_number(name) is not None for name in ours):
        raise InputError(
            f"{stream.name} begins with a row of numbers, and not with the header of the folder's "
            "other files. Leave out header= (--answer-header)"
        )


class _AllColumns(set[int]):
    def __contains__(self, _: object) -> bool:
        return True


def _table(reading: ReadOptions, file: AnswerFile, stream: ColumnStream) -> Iterator[ColumnBatch]:
    shift, base = None, file.base
    for columns in stream:
        header = stream.header or (file.header if len(file.header or ()) == len(columns) else None)
        if shift is None:
            # pandas numbers the rows of each file from 0 again. An index with a name holds ids.
            are_row_numbers = stream.index_is_range and leading_row_numbers(header) > 0
            restarts = are_row_numbers and columns[0][:2].tolist() in ([0], [0, 1])
            shift = file.position if restarts else 0
            reading.declared.index_restarts = restarts
            reading.declared.counts_rows = restarts and len(columns) == 2
            base = 0 if reading.declared.counts_rows else base
            if not header and [x[0] for x in columns] == list(range(len(columns))):
                reading.note(
                    "if its first line names the columns 0, 1, …, pass header=True "
                    "(--answer-header)",
                    on_failure=True,
                )
        if shift:
            columns[0] = columns[0] + shift
        if file.constants:
            header = [
                *(header or map(str, range(len(columns)))),
                *(name for name, _ in file.constants),
            ]
            columns += [
                np.full(len(columns[0]), value, None if type(value) is int else object)
                for _, value in file.constants
            ]
        yield ColumnBatch(columns, header, base, stream.places(), file.base, stream.index)


def _market(reading: ReadOptions, stream: ColumnStream) -> Iterator[ColumnBatch]:
    assert stream.shape is not None
    if stream.skew_symmetric and reading.row.rule != "listed":
        raise InputError(
            f"{stream.name} is skew-symmetric, so half of its values are the negatives of the "
            f"others, which {reading.row.name} cannot be"
        )
    if reading.is_tree_matrix(stream.shape) and stream.symmetric and reading.product.is_directed:
        raise InputError(
            f"{stream.name} is symmetric, so it has both arcs of each edge. A tree of a directed "
            "graph has only the arc from parent to child"
        )
    none = np.empty(0, np.int64)
    chunks: Any = (_entries(reading, stream, columns) for columns in stream)
    if reading.row.name == "k_truss" and (reading.form or stream.shape[0] != stream.shape[1]):
        chunks = [list(map(np.concatenate, zip(*chunks, strict=True))) or [none, none]]
    matrix_entries(reading, none, none, None, stream.shape)
    for columns in chunks:
        if len(columns) == 1:  # a full row or column
            yield ColumnBatch(columns)
        else:
            values = columns[2] if len(columns) > 2 else None
            batch = matrix_entries(reading, columns[0], columns[1], values, stream.shape, base=1)
            if reading.row.on == EDGES and stream.symmetric:
                reading.declare(stream.shape, True)
            yield batch


def _entries(reading: ReadOptions, stream: ColumnStream, columns: list[Array]) -> list[Array]:
    """A chunk of Matrix Market, if nothing is amiss in the cells that will not be compared."""
    assert stream.shape is not None
    for x in columns:
        for k, cell in enumerate(x if x.dtype == object else ()):
            if cell is None or isinstance(cell, str):
                raise InputError(f"{stream.place(k)}: expected a number and found {cell!r:.60}")
    if len(columns) <= EDGES:
        return columns
    for index, size in zip(columns, stream.shape, strict=False):
        if size == 1 < max(stream.shape) and (is_outside := index != 1).any():
            place = stream.place(int(is_outside.argmax()))
            raise InputError(f"{place}: the entry lies outside the shape {stream.shape}")
    if stream.complex and len(columns) > EDGES + 1:
        real, imaginary = columns[EDGES : EDGES + 2]
        matters = real == 0 if reading.row.rule == "listed" else True
        if np.any((imaginary != 0) & matters):
            raise InputError(
                f"{stream.name} has complex values, which {reading.row.name} cannot be"
            )
    return columns
