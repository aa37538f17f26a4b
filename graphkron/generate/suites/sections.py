"""A suite's file as sections of rows. Its parts, laid end to end, are the file."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from graphkron.algebra.factors.exact import Array
from graphkron.errors import InputError, RangeError
from graphkron.generate.digits import lines
from graphkron.generate.part_writer import DIRECTED_VERSION, Advance, PartWriter, sampled_size
from graphkron.graph import KronGraph
from graphkron.graph.methods.structure import product_of
from graphkron.support.arguments import part_range
from graphkron.support.compiled import thread_map

_BLOCK = 1 << 17


class Section(NamedTuple):
    """`encode(start, stop)` gives the bytes of some of its rows, or an iterator over them."""

    rows: int
    encode: Callable[[int, int], Any]


def fixed(data: bytes) -> Section:
    return repeated(data, 1)


def repeated(data: bytes, rows: int) -> Section:
    return Section(rows, partial(_repeated, data))


def _repeated(data: bytes, start: int, stop: int) -> bytes:
    return data * (stop - start)


def edge_section(
    C: KronGraph, encode: Callable[..., Any], once: bool = False, scramble: int | None = None
) -> Section:
    """`encode` takes the sources, the targets, and the weights if there are any."""
    count = C.num_edges if once else product_of(C).num_entries
    return Section(count, partial(_encode_edges, C, encode, once, scramble))


def _encode_edges(
    C: KronGraph, encode: Any, once: bool, scramble: int | None, start: int, stop: int
) -> Any:
    return encode(
        *next(C.edges(once=once, scramble=scramble, window=(start, stop), chunk_size=stop - start))
    )


def spaced(*columns: Array) -> Any:
    """A line for each row, with spaces between its numbers."""
    return lines(columns, 0, " ")


def packed(kind: str, *columns: Array) -> memoryview:
    rows = np.empty((len(columns[0]), len(columns)), kind)
    for k, column in enumerate(columns):
        rows[:, k] = column
    return rows.view(np.uint8).ravel().data


class SuiteFile(PartWriter):
    suffix = ""
    is_directed = False

    def __init__(self, name: str, *sections: Section) -> None:
        self.name, self._sections = name, sections
        self.count = sum(section.rows for section in sections)
        self.of: dict[str, Any] = {}  # the plan of the data set

    @property
    def plan(self) -> dict[str, Any]:
        output: dict[str, Any] = {"file": self.name, "format": "", "columns": [], "scramble": None}
        return {"recipe": self.of["recipe"], "output": output | self.of["output"]}

    @property
    def version(self) -> int:
        return DIRECTED_VERSION if self.is_directed else super().version

    def _blocks(self, start: int, stop: int) -> Iterator[tuple[Section, int, int]]:
        for section in self._sections:
            for first in range(max(start, 0), min(stop, section.rows), _BLOCK):
                yield section, first, min(first + _BLOCK, stop, section.rows)
            start, stop = start - section.rows, stop - section.rows

    def write(self, part: int, parts: int, file: Any, threads: int | None, advance: Advance) -> int:
        start, stop = part_range(self.count, part, parts)
        for rows, pieces in thread_map(_encoded, self._blocks(start, stop), threads):
            for piece in pieces:
                file.write(piece)
            advance(rows)
        return stop - start

    def size(self, rows: int, first: int, last: int, free: int) -> int:
        def written(start: int, stop: int) -> int:
            return sum(len(x) for block in self._blocks(start, stop) for x in _encoded(block)[1])

        return 70 * rows if 70 * rows < free else sampled_size(rows, first, last, written)


def _encoded(block: tuple[Section, int, int]) -> tuple[int, Any]:
    section, start, stop = block
    data = section.encode(start, stop)
    return stop - start, data if isinstance(data, Iterator) else [data]


@dataclass
class Suite:
    """`graph` has the weights as they are written. `facts` go into the folder's description."""

    graph: KronGraph
    files: Sequence[SuiteFile]
    facts: dict[str, Any] = field(default_factory=dict)
    advice: Callable[[Path], str] | None = None  # How to run the suite on a folder of these files.


def weighted(C: KronGraph) -> KronGraph:
    return C if C.is_weighted else C.with_weights(seed=0)


def require_ids(C: KronGraph, bits: int, suite: str) -> None:
    if C.num_vertices >= 1 << bits - 1:
        raise RangeError(
            f"{suite} holds vertex numbers in {bits} signed bits, and this graph has "
            f"{C.num_vertices:,} vertices. Take a smaller one, or write tsv"
        )


def require_undirected(C: KronGraph, suite: str) -> None:
    if C.is_directed():
        raise InputError(
            f"{suite} holds undirected graphs, and this one is directed. Take it to_undirected() "
            "(+U), or write the format gap or graphalytics"
        )


def require_whole_weights(W: KronGraph, suite: str) -> None:
    if product_of(W).weight_type is not np.int64 or product_of(W).weight_bound >= 1 << 31:
        raise InputError(
            f"{suite} holds weights as integers of 32 signed bits, and these are not. Give it such "
            "weights, or take it without_weights()"
        )


def require_sorted(scramble: int | None, what: str) -> None:
    if scramble is not None:
        raise InputError(
            f"{what} must be sorted by vertex, and a scrambled stream is not; leave out the "
            "scramble"
        )
