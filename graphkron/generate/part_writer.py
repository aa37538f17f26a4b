"""What is written: rows that can be made in any number of parts, each alone."""

import io
import shutil
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from graphkron.errors import InputError, TooLargeError
from graphkron.generate.formats import Format
from graphkron.generate.tables import DirtyEdgeTable, GraphTable, Table
from graphkron.graph import recipe
from graphkron.graph.methods.structure import product_of
from graphkron.support.arguments import part_range
from graphkron.support.memory import format_bytes

Advance = Callable[[int], Any]
DIRECTED_VERSION = 3  # of a folder that holds a directed product
DIRTY_VERSION = 4  # of one whose edges were written with inputs
_WINDOWS, _WINDOW = 16, 1 << 12


class PartWriter(ABC):
    count: int  # rows, or the number expected
    suffix: str  # of a part's name
    hides_metadata = False  # whether all but the parts have names that Arrow passes over

    @property
    @abstractmethod
    def plan(self) -> dict[str, Any]:
        """The manifest's `recipe` and `output`, which define every byte."""

    @abstractmethod
    def write(self, part: int, parts: int, file: Any, threads: int | None, advance: Advance) -> int:
        """Write a part, and return its rows. All the work is part 0 of 1."""

    @abstractmethod
    def size(self, rows: int, first: int, last: int, free: int) -> int:
        """About the bytes of so many rows from between these. Any bound below `free` will do."""

    @property
    def version(self) -> int:
        """The earliest version of the folder that can describe this."""
        return 2 if self.hides_metadata else 1

    def metadata_name(self, name: str) -> str:
        """What a file beside the parts is called."""
        return f"_{name}" if self.hides_metadata else name

    def totals(self) -> dict[str, int]:
        return {}

    def save(self, path: Path) -> None:  # noqa: B027
        """Store the recipe, if there is one."""

    def spans(self, chosen: Sequence[int], parts: int) -> list[tuple[int, int]]:
        return [part_range(self.count, part, parts) for part in chosen]


def require_disk(jobs: Sequence[tuple[PartWriter, list[tuple[int, int]]]], folder: Path) -> None:
    """Refuse, before it starts, an output of these spans of rows that the disk has no room for."""
    free = shutil.disk_usage(next(x for x in (folder, *folder.parents) if x.exists())).free
    count = needed = 0
    for writer, spans in jobs:
        if rows := sum(stop - start for start, stop in spans):
            count += rows
            needed += writer.size(rows, spans[0][0], spans[-1][1], free // len(jobs))
    if needed > free:
        raise TooLargeError(
            f"{count:,} rows need about {format_bytes(needed)}, and the disk of {folder} has "
            f"{format_bytes(free)} free. Write fewer parts here, compress, or stream with edges()"
        )


def sampled_size(rows: int, first: int, last: int, size_of: Callable[[int, int], int]) -> int:
    """The bytes of so many rows, going by evenly spread samples."""
    starts = [first + (last - first) * (2 * w + 1) // (2 * _WINDOWS) for w in range(_WINDOWS)]
    windows = [(start, min(start + _WINDOW, last)) for start in starts]
    return rows * sum(size_of(*x) for x in windows) // sum(stop - start for start, stop in windows)


class TableWriter(PartWriter):
    """A table in a format. Each part is a file that stands alone."""

    def __init__(self, table: Table, format: Format) -> None:
        format.require_fit(table)
        self.table, self.format = table, format
        self.count, self.suffix, self.hides_metadata = table.count, format.suffix, format.is_dataset

    @property
    def _graph(self) -> Any:
        if not isinstance(self.table, GraphTable):
            raise InputError("only a graph can be written in parts, and only to a folder")
        return self.table.graph

    @cached_property
    def plan(self) -> dict[str, Any]:
        factors = list(map(recipe.fingerprint, product_of(self._graph).factors))
        output = getattr(self.table, "options", {}) | {
            "columns": list(self.table.names),
            "format": self.format.name,
            "gzip": self.format.gzip,
            "rows": self.count,
        }
        if isinstance(self.table, DirtyEdgeTable):
            output["rows"] = None  # they are not known until they are made; the receipts have them
        if self.format.name == "raw":
            names, reals = self.table.names, self.table.reals
            output["types"] = ["<f8" if name in reals else "<i8" for name in names]
        return {
            "recipe": {"file": self.metadata_name(recipe.IN_FOLDER), "factors": factors},
            "output": output,
        }

    @property
    def version(self) -> int:
        if isinstance(self.table, DirtyEdgeTable):
            return DIRTY_VERSION
        if self._graph.is_directed():
            return DIRECTED_VERSION
        return 2 if {"vertices", "types"} & self.plan["output"].keys() else super().version

    def totals(self) -> dict[str, int]:
        C = self._graph
        if C.is_directed():
            return {
                "vertices": C.num_vertices,
                "arcs": C.num_edges,
                "mutual_arcs": C.mutual_arcs().sum(),
                "cycles_of_three": C.vertex_cycles().sum() // 3,
                "feed_forward_loops": C.vertex_feed_forward_loops().sum() // 3,
            }
        counts = C.num_vertices, C.num_edges, C.triangle_count(), C.square_count()
        return dict(zip(("vertices", "edges", "triangles", "squares"), counts, strict=True))

    def save(self, path: Path) -> None:
        self._graph.save(path, overwrite=True)

    def write(self, part: int, parts: int, file: Any, threads: int | None, advance: Advance) -> int:
        start, stop = part_range(self.count, part, parts)
        return self.format.write(self.table, start, stop, file, threads, advance)

    def size(self, rows: int, first: int, last: int, free: int) -> int:
        # No count that can be written has more digits than five vertex numbers.
        bound = rows * len(self.table.names) * (5 * len(str(max(self.table.shape))) + 26)
        if bound < free:
            return bound
        return sampled_size(
            rows, first, last, lambda a, b: self._written(a, b) - self._written(a, a)
        )

    def _written(self, start: int, stop: int) -> int:
        self.format.write(self.table, start, stop, buffer := io.BytesIO(), threads=1)
        return buffer.tell()
