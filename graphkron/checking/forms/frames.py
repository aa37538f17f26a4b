"""Answers that are data frames or series: of pandas, Polars, Dask or Arrow."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from graphkron.catalogue import EDGES
from graphkron.checking.forms.batches import (
    ColumnBatch,
    ReadOptions,
    stored_edges,
)
from graphkron.checking.forms.cells import column, library, whole_labels
from graphkron.support.extras import import_extra


@dataclass
class FramePartition:
    """Some rows of a Dask frame or series, after `position` others."""

    frame: Any
    position: int


def is_array(x: Any) -> bool:
    is_table = any(hasattr(x, name) for name in ("collect", "columns", "index", "schema"))
    return not is_table or type(x).__name__.endswith("Array")


def note_unread_index(reading: ReadOptions, lines: Sequence[Any]) -> None:
    """Rows or columns are read by position. Say so if one is a Series with numbers of its own."""
    if (pandas := sys.modules.get("pandas")) is None:
        return
    indexes = (x.index for x in lines if isinstance(x, pandas.Series))
    if any(map(_has_own_numbers, indexes)):
        reading.note(
            "the index of a Series was NOT COMPARED, since its values were taken in order; if the "
            "index names the vertices, give the Series itself, or a data frame"
        )


def _has_own_numbers(index: Any) -> bool:
    """Whether its labels are whole numbers, of any type or as text, and not 0, 1, 2, …"""
    if index.dtype.kind in "iu":
        return not np.array_equal(index, np.arange(len(index)))
    return whole_labels(index) not in ([], list(range(len(index))))


def share_an_index(columns: Sequence[Any]) -> bool:
    """Whether these are several columns of one frame, or an index and the Series that it labels."""
    first, *rest = columns
    are_labelled = all(library(x) == "pandas" and hasattr(x, "index") for x in rest)
    if not (rest and are_labelled and library(first) == "pandas"):
        return False
    return all(x.index.equals(getattr(first, "index", first)) for x in rest)


def batches(reading: ReadOptions, x: Any) -> Iterator[ColumnBatch]:
    """A Series by pair is a mapping, in which a value may say that its pair is no edge."""
    is_series = library(x) in ("pandas", "dask") and x.ndim == 1
    for batch in _frames(x):
        if is_series and len(batch.columns) > EDGES:
            *ids, values = batch.columns
            if values.dtype == object and reading.row.rule == "listed":
                values = column(np.nan if value is None else value for value in values)
            batch.columns = stored_edges(reading, [*ids, values])
        yield batch


def _frames(x: Any) -> Iterator[ColumnBatch]:
    """A data frame's index comes first, as it does in a file."""
    if library(x) == "dask":  # `partitions` would miss those that Dask's optimiser adds
        yield from (batch for part in x.to_delayed() for batch in _frames(part.compute()))
    elif library(x) == "pandas":
        frame = x.to_frame() if x.ndim == 1 else x
        index = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
        header = ["" if level.name is None else str(level.name) for level in index] + list(
            map(str, frame.columns)
        )
        columns = [*map(column, index), *(column(y) for _, y in frame.items())]
        yield ColumnBatch(columns, header, index=len(index))
    elif library(x) == "polars" and hasattr(x, "collect"):  # a lazy frame
        parts = x.collect_batches() if hasattr(x, "collect_batches") else [x.collect()]
        yield from (batch for part in parts for batch in _frames(part))
    elif library(x) == "polars":
        yield ColumnBatch(list(map(column, x.get_columns())), x.columns)
    elif not hasattr(x, "columns"):  # Arrow's data sets and readers
        position = 0
        for batch in x.to_batches() if hasattr(x, "to_batches") else x:
            yield _record_batch(batch, position)
            position += len(batch)
    elif x.schema.pandas_metadata:
        yield from _frames(x.to_pandas(integer_object_nulls=True))
    else:
        yield ColumnBatch(list(map(column, x.columns)), x.schema.names)


def _record_batch(batch: Any, position: int) -> ColumnBatch:
    """Arrow's rows after `position` others. The index of a pandas frame is put first again.

    Arrow keeps such an index in its last columns or, if it is a range, in the schema alone.
    """
    columns = list(zip(batch.schema.names, map(column, batch.columns), strict=True))
    levels = (batch.schema.pandas_metadata or {}).get("index_columns", [])
    columns.sort(key=lambda named: named[0] not in levels)
    for level in levels:
        if isinstance(level, dict) and (level["name"] or (level["start"], level["step"]) != (0, 1)):
            places = np.arange(position, position + len(batch))
            columns.insert(0, (str(level["name"] or ""), level["start"] + level["step"] * places))
    index = len(columns) - sum(name not in levels for name in batch.schema.names)
    return ColumnBatch([x for _, x in columns], [name for name, _ in columns], index=index)


def arrow_stream(x: Any) -> Iterator[ColumnBatch]:
    """Whatever has Arrow's stream interface, as DuckDB's relations and Spark's frames do."""
    arrow = import_extra("pyarrow", "parquet")
    try:
        reader = arrow.RecordBatchReader.from_stream(x)
    except arrow.ArrowInvalid as error:
        if "non-struct" not in str(error):
            raise
        yield from (ColumnBatch([column(values)]) for values in arrow.chunked_array(x).chunks)
    else:
        with reader:
            yield from _frames(reader)
