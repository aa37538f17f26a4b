"""A lazy matrix as pieces that share no entry, so that any monoid can join their results."""

from collections.abc import Iterator, Sequence
from functools import cache, partial, reduce
from math import prod
from typing import Any, NamedTuple

import graphblas as gb
import numpy as np

from graphkron.algebra.entries import forming
from graphkron.algebra.entries.patterns import Pattern
from graphkron.algebra.entries.stream import Column, EntryStream
from graphkron.algebra.factors import exact, indices, numpy_interop
from graphkron.algebra.factors.exact import LIMIT, Array
from graphkron.algebra.factors.factor import Factor
from graphkron.algebra.factors.nodes import Diagonal, diagonal
from graphkron.algebra.terms import Sum
from graphkron.support.memory import require_memory
from graphkron.support.progress import progress_bar

BLOCK = 1 << 20  # entries
_SLACK = 3  # entries that are streamed for each that is wanted, at most


class SingleProduct(NamedTuple):
    """c · K, or c · (K − diag K) if it `drops_diagonal`. K = ⊗ factors has no stored zero."""

    c: Any
    factors: list[Factor]
    drops_diagonal: bool

    def ends(self) -> list[tuple[Any, Any]]:
        """Each factor's least and greatest value."""
        return [(x.min().item(), x.max().item()) for x in (X.coo()[2] for X in self.factors)]

    @property
    def constant(self) -> Any:
        """The value of all the entries, if they have one."""
        ends = self.ends()
        return self.c * prod(x for x, _ in ends) if all(x == y for x, y in ends) else None

    @property
    def is_positive(self) -> bool:
        return self.c > 0 and all(least > 0 for least, _ in self.ends())

    def products(self) -> Iterator[list[Factor]]:
        """An entry off the diagonal leaves it at a first factor, after a loop in each before."""
        if not self.drops_diagonal:
            yield self.factors
            return
        loops = [X.where(np.equal) for X in self.factors]
        for f, X in enumerate(self.factors):
            yield [*loops[:f], X.where(np.not_equal), *self.factors[f + 1 :]]


def single(M: Sum) -> SingleProduct | None:
    """M as one product of words, with or without its diagonal, if it is that."""
    if M.is_tabulated:
        return None
    terms = sorted(M.terms, key=lambda term: all(isinstance(X, Diagonal) for X in term[1]))
    if len(terms) not in (1, 2):
        return None
    (c, nodes), *others = terms
    for d, loops in others:
        if M.rows != M.cols or d != -c:
            return None
        if any(D.key != diagonal(X).key for D, X in zip(loops, nodes, strict=True)):
            return None
    M.require_factors()
    factors = [X.full() for X in nodes]
    if any(X.wide is not None for X in factors):
        return None
    factors = [Factor(gb.select.valuene(X.matrix, 0).new()) for X in factors]
    fits = M.is_float or (isinstance(c, int) and abs(c) * prod(X.bound for X in factors) < LIMIT)
    if not fits or not all(X.nvals for X in factors):
        return None
    if M.is_float and exact.may_leave_float_range([np.array([c]), *(X.coo()[2] for X in factors)]):
        return None
    return SingleProduct(float(c) if M.is_float else c, factors, bool(others))


def row_lengths(patterns: Sequence[Pattern], rows: Array) -> Array:
    """How many entries these rows have, as floats."""
    digits = indices.split(rows, [P.shape[0] for P in patterns])
    lengths = (np.diff(P.indptr)[i] for P, i in zip(patterns, digits, strict=True))
    return reduce(np.multiply, lengths, np.ones(len(rows)))


def blocks(
    M: Sum, rows: Array, instead: str, as_floats: bool = False
) -> Iterator[tuple[slice, gb.Matrix]]:
    """Some of these ascending rows at a time, and a matrix of M's shape that has them.

    The matrix may also have the rows between them. `as_floats` allows its integers to be floats,
    which GraphBLAS multiplies by floats several times faster.
    """
    ends = np.cumsum(lengths := row_lengths(M.table.patterns, rows))
    longest, each = int(lengths.max(initial=0)), 64 + 16 * len(M.shapes)
    require_memory(each * longest, f"a row of {longest:,} entries", instead)

    @cache
    def stream() -> tuple[EntryStream, Column]:
        entries = EntryStream(M.table.patterns)
        values = entries.values(M.evaluator)
        if as_floats and values.dtype is np.int64:
            values = Column(np.float64, partial(_fill_as_floats, values), values.sweeps)
        return entries, values

    # To set up the stream takes a pass over the factors.
    repays_stream = lengths.sum() >= sum(map(len, M.table.patterns))
    start = 0
    with progress_bar(int(lengths.sum()), "multiplying", "entries") as bar:
        while start < len(rows):
            room = ends[start] - lengths[start] + BLOCK
            block = slice(start, max(int(ends.searchsorted(room, "right")), start + 1))
            wanted, count = rows[block][lengths[block] > 0], int(lengths[block].sum())
            B = _streamed(M, *stream(), wanted, count) if count and repays_stream else None
            yield block, _rows(M, wanted) if B is None else B
            bar.update(count)
            start = block.stop


def _fill_as_floats(integers: Column, tiles: Array, out: Array) -> None:
    words = np.empty(len(out), np.int64)
    integers.fill(tiles, words)
    out[:] = words


def _streamed(
    M: Sum, entries: EntryStream, values: Column, rows: Array, count: int
) -> gb.Matrix | None:
    """The range of rows that spans these `count` entries, unless it has too many others."""
    first, last = int(rows[0]), int(rows[-1])
    start, stop = entries.entries_before(first), entries.entries_before(last + 1)
    if values.dtype is object or max(stop - start, last - first) > _SLACK * count:
        return None
    span = np.arange(first, last + 1)
    lengths = row_lengths(M.table.patterns, span).astype(np.int64)
    # GraphBLAS adopts only unsigned indices, and no view.
    unsigned = Column(np.uint64, lambda tiles, out: entries.cols.fill(tiles, out.view(np.int64)))
    ((cols, data),) = entries.chunks([unsigned, values], start, stop, stop - start)
    has_zeros = not data.all()
    B = numpy_interop.adopt_rows(span[lengths > 0], lengths[lengths > 0], cols, data, M.shape)
    return gb.select.valuene(B, 0).new() if has_zeros else B


def _rows(M: Sum, rows: Array) -> gb.Matrix:
    """Each factor in turn replaces an entry so far by one for each of its own in that row."""
    owner, cols = np.arange(len(rows)), np.zeros(len(rows), np.int64)
    entries = np.empty((0, len(rows)), np.int64)
    for P, i in zip(M.table.patterns, indices.split(rows, M.rows), strict=True):
        starts, stops = P.indptr[i][owner], P.indptr[i + 1][owner]
        parent = np.repeat(np.arange(len(owner)), stops - starts)
        entry = np.arange(len(parent)) + (stops - np.cumsum(stops - starts))[parent]
        owner, cols = owner[parent], cols[parent] * P.shape[1] + P.cols[entry]
        entries = np.vstack([entries.take(parent, 1), entry])
    return forming.nonzeros(rows[owner], cols, M.evaluator.at(entries), M.shape)
