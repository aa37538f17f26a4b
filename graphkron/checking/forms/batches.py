"""What every form comes to: batches of columns, and what the answer says of itself."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from itertools import chain, islice
from typing import Any

import numpy as np

from graphkron.algebra.factors import exact
from graphkron.algebra.factors.exact import Array
from graphkron.catalogue import EDGES, VERTICES, Quantity
from graphkron.checking.forms import cells
from graphkron.checking.forms.roles import counts_up, doubt_between_names, leading_row_numbers
from graphkron.errors import InputError
from graphkron.io.tables.numbers import spelled_number
from graphkron.support.arguments import range_size
from graphkron.truth.structure.product import Product

_TRIPLE = 3  # the columns of (source, target, value): a grid this narrow is taken for rows
_WIDEST_ROW = 8  # columns, beyond which a grid of a few lines is taken for columns


@dataclass
class ColumnBatch:
    """`base` is the number of the first vertex, where the form settles that.

    `values_base` is the same for values that are vertices. The first `index` columns were the
    index of a data frame.
    """

    columns: Sequence[Array]
    header: Sequence[str] | None = None
    base: int | None = None
    place: Callable[[int], str] | None = None
    values_base: int | None = None
    index: int = 0

    def __len__(self) -> int:
        return len(self.columns[0]) if len(self.columns) else 0


@dataclass
class AnswerMetadata:
    """`ambiguities` name other readings. They are shown if the answer fails."""

    shape: tuple[int, ...] | None = None  # where it declares one, absent values are zeros
    once: bool | None = None  # whether its form says that an edge has one direction
    is_positional: bool = False  # then no value may be absent
    counts_rows: bool = False  # whether its ids depend on the rows before them
    index_restarts: bool = False  # whether its first column is pandas' row numbers, from 0 again
    rows: int = 0
    components: int | None = None
    notes: list[str] = field(default_factory=list)
    hints: list[str] = field(default_factory=list)  # the notes that only `check` can follow
    ambiguities: list[str] = field(default_factory=list)
    other_forms: list[str] = field(default_factory=list)  # the forms of those readings

    def update(self, later: "AnswerMetadata") -> None:
        if self.rows and self.once is False:  # no later file excuses a direction that these lack
            later = replace(later, once=False)
        for name in (x.name for x in fields(self)):
            ours, theirs = getattr(self, name), getattr(later, name)
            if name in ("rows", "notes", "hints", "ambiguities", "other_forms"):
                setattr(self, name, ours + theirs)
            elif theirs is not None and (theirs or name in ("once", "components")):
                setattr(self, name, theirs)


@dataclass
class ReadOptions:
    """How an answer to this quantity is to be read."""

    product: Product
    row: Quantity
    base: int = 0
    scramble: int | None = None
    form: str | None = None
    value_column: int | str | None = None
    header: bool | None = None
    sample: bool = False
    dtype: np.dtype | None = None  # of raw binary values
    holds_counts: bool = False  # whether the values of a list of edges are another answer
    vertices: range | None = None  # those that the answer is for, if not all
    index_counts_rows: bool | None = None  # of a frame, where its first partition has told
    declared: AnswerMetadata = field(default_factory=AnswerMetadata)

    @property
    def own_shape(self) -> tuple[int, ...]:
        """The shape of a vector or matrix that has a row for each of the answer's vertices."""
        n = self.product.size
        return (n if self.vertices is None else range_size(self.vertices), n)[: self.row.on]

    @property
    def row_width(self) -> int:
        """The columns of a row."""
        return self.row.on + (self.row.rule != "listed")

    def is_tree_matrix(self, shape: Sequence[int]) -> bool:
        """Whether a matrix of this shape holds a tree's arcs, and not a vector of parents."""
        return self.row.rule == "tree" and min(shape) > 1

    def attribute_among(self, held: Collection[Any]) -> Any:
        """Which of the attributes of a library's graph holds the values, or None."""
        if self.value_column is not None and self.value_column in held:
            return self.value_column
        if doubt := doubt_between_names(self.row, held):
            self.note(doubt)
        return next((name for name in (*self.row.headings, "weight") if name in held), None)

    @property
    def has_weightless_edges(self) -> bool:
        """Whether an edge of the graph may weigh 0."""
        product = self.product
        return product.is_weighted and not any(x.all() for x in product.each("weights"))

    def note(self, text: str, *, on_failure: bool = False) -> None:
        if text not in (kept := self.declared.ambiguities if on_failure else self.declared.notes):
            kept.append(text)

    def hint(self, text: str) -> None:
        """Suggest an argument that `check` has, and an audit does not."""
        if text not in self.declared.hints:
            self.declared.hints.append(text)
            self.note(text)

    def note_ambiguity(self, taken: str, form: str) -> None:
        if self.form is None and form not in self.declared.other_forms:
            self.declared.other_forms.append(form)
        if self.form is None:
            self.note(
                f"it was read as {taken}; if it is not, pass form={form!r} (--form {form})",
                on_failure=True,
            )

    def declare(self, shape: tuple[int, ...], symmetric: bool = False) -> None:
        """Half of an adjacency matrix is not the graph. Half of a matrix of counts has them all."""
        self.declared.shape = tuple(map(int, shape))
        if len(shape) == 2 and (symmetric or self.row.rule == "listed"):
            self.declared.once = symmetric


def vertices_at(vertices: range, places: Array) -> Array:
    """The range's numbers at these places. Past its end, they go on by the same step."""
    bound = abs(vertices.start) + abs(vertices.step) * (exact.magnitude(places) + 1)
    return exact.integers(places, bound) * vertices.step + vertices.start


def matrix_entries(
    reading: ReadOptions,
    i: Array,
    j: Array,
    values: Array | None,
    shape: tuple[int, ...],
    base: int = 0,
) -> ColumnBatch:
    """The stored entries of a matrix: of pairs, of one row or one column, or of incidence."""
    is_tree = reading.is_tree_matrix(shape)
    if values is not None:
        i, j, values = stored_edges(reading, [i, j, values], is_tree)
    rest, n = [] if values is None else [values], reading.product.size
    if is_tree:  # its arcs lead from parent to child
        reading.declare((n,) if tuple(shape) == (n, n) else shape)
        return ColumnBatch([j, i], base=base, values_base=base)
    if reading.row.on == VERTICES:
        if values is None and len(i):
            raise InputError(f"this matrix has no real values, so it cannot be {reading.row.name}")
        at = int(shape[0] == 1)
        reading.declare((shape[at],) if shape[1 - at] == 1 else shape)
        return ColumnBatch([(i, j)[at], *rest], base=base)
    is_adjacency = shape[0] == shape[1] or tuple(shape) == reading.own_shape
    if reading.form == "incidence" or (
        reading.row.name == "k_truss" and not is_adjacency and n in shape
    ):
        return incidence_edges(reading, *((i, j) if shape[1] == n else (j, i)), base=base)
    reading.declare(shape)
    if reading.row.name == "k_truss":
        reading.note_ambiguity("an adjacency matrix", "incidence")
    elif (
        reading.row.rule == "listed"
        and rest
        and not reading.product.is_weighted
        and rest[0].dtype.kind in "iuf"
        and (rest[0] >= 2).any()
    ):
        reading.note(
            "its values were not compared: those of 2 or more may be repeated edges, summed"
        )
    return ColumnBatch([i, j, *rest], base=base)


def stored_edges(
    reading: ReadOptions, columns: Sequence[Array], is_tree: bool = False
) -> Sequence[Array]:
    """The entries of a matrix or of a mapping by pair, whose last column has the values.

    In a set of edges or the matrix of a tree, an entry that is NaN or False is no edge. Nor is one
    that is 0, unless that can be the edge's weight or count. None is like NaN, unless it is the
    only value, as it is in a `dict` that serves as a set.
    """
    if reading.row.rule != "listed" and not is_tree:
        return columns
    values = columns[-1]
    is_false = values.dtype == bool and ~values
    if values.dtype == object:
        is_false = np.array([x is False or x is np.False_ for x in values], bool)
        gap = None if all(x is None for x in values) else np.nan
        filled = (gap if x is None else x for x in map(cells.number, values))
        values = cells.column(x if isinstance(x, int | float) else None for x in filled)
    is_absent = values != values
    if not reading.holds_counts:
        may_weigh_nothing = reading.row.name != "k_truss" and reading.has_weightless_edges
        is_absent |= is_false if may_weigh_nothing else values == 0
    if not is_absent.any():
        return columns
    reading.note(
        "an entry stored as 0, False or NaN was taken for no edge; if the values are counts, give "
        "the same answer as that quantity too",
        on_failure=True,
    )
    return [x[~is_absent] for x in columns]


def incidence_edges(
    reading: ReadOptions, edge: Array, vertex: Array, base: int | None
) -> ColumnBatch:
    """The edges of an incidence matrix, which has two entries for each."""
    if reading.product.is_directed:
        raise InputError("an incidence matrix is read as undirected, and this graph is directed")
    order = np.argsort(edge, kind="stable")
    names, counts = np.unique(edge, return_counts=True)
    if (counts != 2).any():
        k = int((counts != 2).argmax())
        raise InputError(f"edge {names[k]} of the incidence matrix has {counts[k]} ends, not two")
    reading.declared.once, reading.declared.shape = True, (reading.product.size,) * 2
    return ColumnBatch([vertex[order[::2]], vertex[order[1::2]]], base=base)


def as_rows(reading: ReadOptions, batches: Iterable[ColumnBatch]) -> Iterator[ColumnBatch]:
    """A whole answer that is a grid of cells. Its shape says whether it is rows, as most are."""
    batches = filter(len, batches)
    ahead = list(islice(batches, 2))
    if not ahead:
        return
    first, batches = ahead[0], chain(ahead, batches)
    lead = leading_row_numbers(first.header)
    names = list(first.header or ())[lead:]
    height, width = len(first) if len(ahead) == 1 else None, len(first.columns) - lead
    form = reading.form
    if (
        form is None
        and reading.value_column is None
        and names in ([], list(map(str, range(width))))
    ):
        form = _guess_form(reading, height, len(first), width)
    labels = _labels(names)
    is_labelled = labels not in ([], list(range(width)))
    heads_every_vertex = _is_permutation(labels) and width == reading.product.size > _TRIPLE
    if form is None and is_labelled and heads_every_vertex and reading.row.on == EDGES:
        form = "matrix"
    if form == "columns" and height == 1 and reading.row.on == VERTICES:
        is_in_order = _vertex_labels(names) in ([], list(range(width)))
        form = "columns" if is_in_order else "matrix"
    if lead > 1 and form in ("matrix", "incidence") and width > 1:
        batches = _noting_later_labels(reading, batches, lead)
    if form in ("columns", "incidence"):
        grid = list(map(cells.joined, zip(*(batch.columns for batch in batches), strict=True)))
        row_names = grid[0].tolist() if lead else []
        if form == "columns":
            if reading.row.is_many and is_labelled:
                reading.note(
                    "the labels of the columns were NOT COMPARED, since the vertices were taken in "
                    "order; if the labels name them, give the transpose"
                )
            is_named = lead and all(isinstance(name, str) for name in row_names)
            if reading.row.is_many:
                _note_unread_orbits(reading, grid[1:lead] if is_named else grid[:lead])
            yield ColumnBatch(_transposed(grid[lead:]), row_names if is_named else None)
        else:
            yield _incidence(reading, grid[lead:], list(map(str, row_names)), names)
    elif form == "matrix":
        is_vector = reading.row.on == VERTICES and 1 in (height, width)
        if is_vector and width == 1:  # a dense vector has every value, and its zeros are values too
            yield from batches
        elif is_vector:
            (values,) = _transposed(first.columns[lead:])
            ids = _vertex_labels(names) or range(width)
            if _is_permutation(ids):
                reading.declare((width,))
            yield ColumnBatch([np.array(ids), values], base=_first_vertex(reading, ids))
        else:
            yield from _matrix(
                reading, batches, lead, _vertex_labels(names) or range(width), height
            )
    else:
        yield from batches


def _noting_later_labels(
    reading: ReadOptions, batches: Iterable[ColumnBatch], lead: int
) -> Iterator[ColumnBatch]:
    """Only the first of the `lead` columns labels the rows. Say so if a later one disagrees.

    Without `index_col`, pandas reads a file's row labels as a column, after an index of its own.
    """
    for batch in batches:
        first, *later = map(cells.whole_labels, batch.columns[:lead])
        if any(labels not in ([], first) for labels in later):
            reading.note(
                "a second column of row labels was NOT COMPARED, since the first was taken; if it "
                "names the vertices, make it the only index, as index_col=0 does in pandas"
            )
        yield batch


def _note_unread_orbits(reading: ReadOptions, row_labels: Sequence[Array]) -> None:
    """A row for each orbit is read by position. Say so if its labels do not count up one by one."""
    for numbers in map(cells.whole_labels, row_labels):
        if not counts_up(numbers):
            reading.note(
                "the labels of the rows were NOT COMPARED, since the orbits were taken in order; "
                "if the labels name them, give the transpose"
            )


def _labels(names: Sequence[str]) -> list[int]:
    """The vertices that label a matrix's columns or rows, if all the names are whole numbers."""
    labels = [x for x in map(spelled_number, names) if isinstance(x, int) and abs(x) < 2**63]
    return labels if len(labels) == len(names) else []


def _vertex_labels(names: Sequence[str]) -> list[int]:
    """The `_labels` of columns or rows that stand for vertices. With none, they are in order.

    Other names, such as `V1` or `(0, 1)`, are passed over only if their digits agree with that.
    """
    if labels := _labels(names):
        return labels
    digits = [tuple(map(int, re.findall("[0-9]+", name))) for name in names]
    has_number = any(spelled_number(name) is not None for name in names)
    if has_number or (any(digits) and digits != sorted(set(digits))):
        raise InputError(
            f"the labels {', '.join(names[:_TRIPLE])}, … are not all vertex numbers, nor are they "
            "in the vertices' order. Label the matrix with the vertices' numbers"
        )
    return []


def _is_permutation(labels: Sequence[int]) -> bool:
    """Whether these are the numbers from 0 or from 1, in any order."""
    first = int(0 not in labels)
    return sorted(labels) == list(range(first, first + len(labels)))


def _first_vertex(reading: ReadOptions, labels: Sequence[int]) -> int:
    """The labels of all the vertices show whether they count from 0 or from 1."""
    return min(labels, default=0) if _is_permutation(labels) else reading.base


def _guess_form(reading: ReadOptions, height: int | None, least: int, width: int) -> str | None:
    """The form of a grid, or None for rows. A `height` that is not known yet is `least` or more."""
    n, row_width, row = reading.product.size, reading.row_width, reading.row
    may_be_square = height == n or (height is None and least < n and n > _WIDEST_ROW)
    if row.on == EDGES and width == n and may_be_square:
        if width <= row_width + 1:
            reading.note_ambiguity("a matrix", "rows")
        return "matrix"
    if row.name == "k_truss" and width == n > _TRIPLE:
        return "incidence"
    is_one_line = height == 1 and row.on == VERTICES
    if row.is_many or not (height == row_width or is_one_line):
        return None
    if is_one_line:
        is_too_wide = width == n > row_width
    else:  # a row of an edge list often has one more column than is needed
        is_too_wide = width > (row_width + 1 if row.on == EDGES else row_width)
    if is_too_wide or width > _WIDEST_ROW:
        return "columns"
    if width > 1:
        reading.note_ambiguity("rows", "columns")
    return None


def _transposed(grid: Sequence[Array]) -> list[Array]:
    return list(cells.joined(grid).reshape(len(grid), -1).T)


def _cells_and_gaps(columns: Sequence[Array]) -> tuple[Array, Array]:
    """The columns as a matrix of numbers, and which of its cells are masked, NaN or blank."""
    grid = cells.as_matrix([cells.numbers(np.ma.filled(x, 0)) for x in columns])
    is_masked = np.array([np.ma.getmaskarray(x) for x in columns]).T
    return grid, is_masked | (grid != grid) | np.equal(grid, None)  # type: ignore[call-overload]


def _incidence(
    reading: ReadOptions, grid: Sequence[Array], row_names: list[str], column_names: list[str]
) -> ColumnBatch:
    """The edges of a dense incidence matrix, or of a list of its entries."""
    matrix, is_gap = _cells_and_gaps(grid)
    if len(grid) > _TRIPLE:
        i, j = np.nonzero((matrix != 0) & ~is_gap)
        has_vertices_across = len(grid) == reading.product.size
        edge, vertex, names = (i, j, column_names) if has_vertices_across else (j, i, row_names)
        if not (labels := _vertex_labels(names)):
            return incidence_edges(reading, edge, vertex, base=0)
        base = _first_vertex(reading, labels)
        return incidence_edges(reading, edge, np.array(labels)[vertex], base=base)
    a, b, *values = grid  # the edges' numbers may be in either column
    kept = ~is_gap.any(1) & (matrix[:, -1] != 0 if values else True)
    is_first = (np.unique(a[kept], return_counts=True)[1] == 2).all()
    return incidence_edges(
        reading, *((a[kept], b[kept]) if is_first else (b[kept], a[kept])), base=None
    )


def _matrix(
    reading: ReadOptions,
    batches: Iterable[ColumnBatch],
    lead: int,
    labels: Sequence[int],
    height: int | None,
) -> Iterator[ColumnBatch]:
    width, base, heads = len(labels), _first_vertex(reading, labels), np.array(labels, np.int64)
    done, has_gaps, row_labels = 0, False, list[Any]()
    is_of_the_range = not lead and (height, width) == reading.own_shape
    shape = reading.own_shape if is_of_the_range else (reading.product.size, width)
    if reading.sample:
        reading.note(
            "the zeros of a dense matrix were NOT COMPARED, since a sample does not list them; to "
            "check them, leave out sample= (--sample)"
        )
    for batch in batches:
        grid, is_gap = _cells_and_gaps(batch.columns[lead:])
        row_ids = batch.columns[0] if lead else np.arange(len(batch)) + done + base
        row_labels += row_ids.tolist()
        is_entry = (grid != 0) & ~is_gap
        # Where gaps stand for the pairs that are no edge, a 0 off the diagonal is a weight.
        has_gaps = has_gaps or bool(is_gap.any())
        if has_gaps and reading.row.name in ("edges", "weights") and reading.has_weightless_edges:
            diagonal = row_ids
            if is_of_the_range and reading.vertices is not None:
                diagonal = vertices_at(reading.vertices, row_ids - base) + base
            is_entry |= ~is_gap & (diagonal[:, None] != heads)
        i, j = np.nonzero(is_entry)
        rows = row_ids[i]
        done += len(batch)
        yield matrix_entries(reading, rows, heads[j], grid[i, j], shape, base)
    reading.declare((done,) if reading.row.rule == "tree" and done == width else (done, width))
    are_numbered = lead and not all(map(cells.is_coordinates, row_labels))
    if are_numbered and done == width == reading.product.size:
        _require_same_labels(row_labels, labels)
    elif are_numbered and reading.vertices is not None and (done, width) == reading.own_shape:
        _require_labels_of_range(reading, reading.vertices, row_labels, base)


def _require_same_labels(rows: Sequence[Any], columns: Sequence[int]) -> None:
    """A row or a column of zeros has no entry by which its label would be checked."""
    named = set(map(cells.number, rows))
    if len(named) < len(rows) or named != set(columns):
        raise InputError(
            "the matrix must have the same labels on its rows as on its columns, and each once"
        )


def _require_labels_of_range(
    reading: ReadOptions, vertices: range, rows: Sequence[Any], base: int
) -> None:
    """The same for the rows of a range. A frame's own row numbers name no vertex."""
    named, places = list(map(cells.number, rows)), np.arange(len(rows))
    p, file_ids = vertices_at(vertices, places), reading.product.origin.ids
    ids = p + base if file_ids is None else file_ids[p]
    are_row_numbers = named in (places.tolist(), (places + 1).tolist())
    if not are_row_numbers and set(named) != set(ids.tolist()):
        raise InputError("the matrix must have the range's vertices on its rows, and each once")
