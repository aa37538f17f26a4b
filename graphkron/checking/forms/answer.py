"""From batches to chunks of ids and values."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from graphkron.algebra import Scramble
from graphkron.algebra.factors.exact import Array
from graphkron.catalogue import EDGES, VERTICES
from graphkron.checking.forms import cells, files, frames, objects
from graphkron.checking.forms.batches import AnswerMetadata, ColumnBatch, ReadOptions, vertices_at
from graphkron.checking.forms.roles import (
    column_roles,
    leading_row_numbers,
    require_direction,
    vertex_columns,
)
from graphkron.errors import GraphkronError, InputError, OperandError

_CHUNK = 1 << 17


@dataclass
class Chunk:
    """Rows of an answer: the vertex or the two ends, counting from `base`, and the value.

    The orbits that a sample does not list are masked. No other value is.
    """

    ids: Sequence[Array]
    values: Array | None
    base: int


def counts_from_zero(first_two: list[Any]) -> bool:
    """Whether an index with no name that begins so is a frame's own row numbers."""
    return first_two in ([0], [0, 1])


def _numbers_its_own_rows(batch: ColumnBatch) -> bool:
    """Whether its one index has no name, and is 0, 1, 2, … throughout."""
    has_index = leading_row_numbers(batch.header) == 1
    return has_index and np.array_equal(batch.columns[0], np.arange(len(batch)))


class AnswerPart:
    """One file of an answer, or all of one in memory. `declared` is whole once it has been read."""

    def __init__(self, reading: ReadOptions, source: Any) -> None:
        self.reading, self.source = replace(reading, declared=AnswerMetadata()), source
        self.declared = self.reading.declared
        self._index_counts_rows = reading.index_counts_rows
        self._is_masked_array = False

    def __iter__(self) -> Iterator[Chunk]:
        try:
            yield from self._read()
        except GraphkronError:
            raise
        except (TypeError, ValueError, AttributeError) as error:  # objects nest in endless ways
            name = self.reading.row.name
            raise OperandError(
                f"this answer has no form of {name} ({error}). Give an array, a dict of numbers, "
                "or a table with a number in each cell"
            ) from error

    def _read(self) -> Iterator[Chunk]:
        is_file = isinstance(self.source, files.AnswerFile)
        is_piece = is_file or isinstance(self.source, frames.FramePartition)
        start = self.source.position if is_piece else 0
        for batch in (files if is_file else objects).batches(self.reading, self.source):
            if len({len(column) for column in batch.columns}) > 1:
                lengths = ", ".join(str(len(column)) for column in batch.columns)
                raise InputError(f"the answer's columns differ in length: {lengths}")
            if any(np.ndim(column) != 1 for column in batch.columns):
                raise InputError("each of the answer's columns must be flat")
            if len(batch):
                yield from self._chunks(batch, start + self.declared.rows)
                self.declared.rows += len(batch)
        # Masked values may be absent, but their array must still have a place for each vertex.
        length, n = self.declared.rows, self.reading.own_shape[0]
        if self._is_masked_array and (length > n or (length < n and not self.reading.sample)):
            self.declared.shape = (length,)

    def _chunks(self, batch: ColumnBatch, position: int) -> Iterator[Chunk]:
        reading, columns = self.reading, batch.columns
        keys, places, doubt = column_roles(
            len(columns),
            batch.header,
            reading.row,
            reading.value_column,
            reading.form == "in-order",
            batch.index,
        )
        if doubt:
            reading.note(doubt)
        if reading.form == "in-order" and position and _numbers_its_own_rows(batch):
            keys = []  # as in each later partition of a Dask frame
        if reading.product.is_directed and batch.header and len(keys) == reading.row.on == EDGES:
            require_direction(*(batch.header[k] for k in keys))
        self.declared.counts_rows |= self.declared.index_restarts and 0 in keys
        base = reading.base if batch.base is None else batch.base
        ids, values = [columns[k] for k in keys], [columns[k] for k in places]
        # A vector or matrix that is as long as the range numbers its rows within the range.
        is_local = self.declared.shape == reading.own_shape != (reading.product.size,) * len(keys)
        are_places = bool(keys) and is_local and reading.vertices is not None
        if not keys:
            ids, base = [self._at_places(np.arange(position, position + len(batch)))], 0
            self.declared.counts_rows = True
            self.declared.is_positional = not any(map(np.ma.isMaskedArray, values))
            self._is_masked_array |= not self.declared.is_positional
        elif len(keys) > reading.row.on:  # an index with a level for each coordinate
            levels = (
                ids[k:][: len(ids) // reading.row.on]
                for k in range(0, len(ids), len(ids) // reading.row.on)
            )
            ids = [cells.column(zip(*(x.tolist() for x in level), strict=True)) for level in levels]
        elif keys == [0] and leading_row_numbers(batch.header):
            if self._index_counts_rows is None:
                is_shifted = self.declared.counts_rows  # by the rows of the files before it
                self._index_counts_rows = is_shifted or counts_from_zero(ids[0][:2].tolist())
            if self._index_counts_rows:  # they count from 0, whatever ids do
                base, are_places = batch.base or 0, reading.vertices is not None
        elif reading.row.on == VERTICES and not batch.header and len(columns) > reading.row_width:
            reading.note_ambiguity("rows that begin with their vertex", "in-order")
        if reading.row.name == "edges" and reading.product.is_weighted:
            reading.hint(
                "the weights were not compared; give the same answer as weights= (--weights) too"
            )
        if any(map(np.ma.isMaskedArray, (*ids, *values))):
            ids, values = self._without_masked_rows(ids, values)
        ids = [cells.vertices(x, partial(self._numbered, base), batch.place) for x in ids]
        if are_places:
            shift = base if reading.product.origin.ids is None else 0  # a file's own ids have none
            ids[0] = self._at_places(ids[0] - base) + shift
        if reading.row.on == EDGES and reading.product.is_directed and self.declared.once:
            # An undirected graph or a symmetric matrix has both arcs for each edge that it lists.
            (p, q), is_mirrored = ids, ids[0] != ids[1]
            ids = [np.append(p, q[is_mirrored]), np.append(q, p[is_mirrored])]
            values = [np.append(x, x[is_mirrored]) for x in values]
        if reading.row.names_vertices and reading.product.origin.ids is None:
            # Ids and values must count alike. The ids give way, so that marks keep their values.
            values_base = reading.base if batch.values_base is None else batch.values_base
            ids, base = [x + (values_base - base) for x in ids], values_base
        for start in range(0, len(ids[0]), _CHUNK):
            part = slice(start, start + _CHUNK)
            yield Chunk([x[part] for x in ids], self._values([x[part] for x in values], base), base)

    def _without_masked_rows(
        self, ids: list[Array], values: list[Array]
    ) -> tuple[list[Array], list[Array]]:
        """A masked cell leaves out its row, but a sample lists the orbits that are beside it."""
        id_masks, value_masks = (list(map(np.ma.getmaskarray, side)) for side in (ids, values))
        if self.reading.row.is_many and self.reading.sample:
            value_masks = [np.all(value_masks, 0)]
        else:
            values = list(map(np.ma.getdata, values))
        kept = ~np.any([*id_masks, *value_masks], 0)
        return [np.ma.getdata(x)[kept] for x in ids], [x[kept] for x in values]

    def _at_places(self, places: Array) -> Array:
        """The ids of the vertices that come at these places in the answer's order."""
        vertices, named = self.reading.vertices, self.reading.product.origin.ids
        p = places if vertices is None else vertices_at(vertices, places)
        if named is None:
            return p
        ids, is_vertex = np.full(len(p), -1), (p >= 0) & (p < self.reading.product.size)
        ids[is_vertex] = named[p[is_vertex].astype(np.int64)]
        return ids

    def _values(self, columns: list[Array], base: int) -> Array | None:
        reading = self.reading
        masks = list(map(np.ma.getmaskarray, columns)) if reading.row.is_many else []
        filled = (np.ma.filled(x, 0) for x in columns)
        columns = [cells.numbers(cells.attribute(x, self._value_attribute)) for x in filled]
        if reading.row.is_many:
            orbits = cells.as_matrix(columns)
            return np.ma.array(orbits, mask=np.transpose(masks)) if np.any(masks) else orbits
        if not columns or not reading.row.names_vertices:
            return columns[0] if columns else None
        (values,) = columns
        if values.dtype == object:
            is_tuple = np.array(list(map(cells.is_coordinates, values)), bool)
            if is_tuple.any():
                values = values.copy()
                coordinates = list(map(cells.flattened, values[is_tuple]))
                values[is_tuple] = self._numbered(base, coordinates)
        return values

    def _value_attribute(self, held: set[Any]) -> Any:
        """Which attribute of a cell is its value. A record that has its own id is refused."""
        names = list(map(str, held))
        if self.reading.row.on == VERTICES and (ids := vertex_columns(names)):
            raise OperandError(
                f"the vertices may be the answer's keys, or the {names[ids[0]]!r} in each of its "
                "records. Give a table, or a dict with a number for each vertex"
            )
        return self.reading.attribute_among(held)

    def _numbered(self, base: int, tuples: list[Any]) -> Array:
        reading = self.reading
        p = cells.from_coordinates(reading.product, tuples, reading.base)
        if (named := reading.product.origin.ids) is not None:
            p[p >= 0] = named[p[p >= 0]]
            return p
        if reading.scramble is not None:
            p[p >= 0] = Scramble(reading.product.size, reading.scramble)(p[p >= 0])
        return p + base
