"""The file formats. The same rows always give the same bytes, on any number of threads."""

import io
import re
import warnings
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from operator import call
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from graphkron.algebra.factors import exact
from graphkron.algebra.factors.exact import Array
from graphkron.errors import GraphkronWarning, InputError
from graphkron.generate import digits
from graphkron.generate.tables import AS_TEXT, GraphTable, Table, VertexTable
from graphkron.support.arguments import one_of
from graphkron.support.compiled import thread_map
from graphkron.support.extras import import_extra

SUFFIXES = {
    "tsv": ".tsv",
    "csv": ".csv",
    "graph-challenge": ".tsv",
    "mtx": ".mtx",
    "npy": ".npy",
    "raw": ".bin",
    "parquet": ".parquet",
    "parquet-dataset": ".parquet",
}
_MISLEADING = re.compile(
    r"\.(json|xml|xlsx|bz2|xz|zst|lz4|7z|zip|tar|tgz|npz|mat|h5|pkl|graph|net|graphml|gml|gexf|dot)"
)
_SEPARATORS = {"tsv": "\t", "csv": ","}
_BINARY_SUFFIXES = (
    ".bin", ".binary", ".bel", ".raw", ".arrow", ".feather", ".hdf5", ".pickle", ".pt", ".db",
    ".sqlite", ".grb", ".lagraph", ".xls",
)  # fmt: skip
_BLOCK = 1 << 17  # rows encoded at a time. Each is a gzip member, so this is part of the bytes
_ROW_GROUP = 1 << 20

Block = Callable[[], Sequence[Array]]  # makes the columns of some rows, on any thread


class TableSchema(Protocol):
    """What a format must know of rows beforehand. A `Table` has it."""

    @property
    def names(self) -> tuple[str, ...]: ...
    @property
    def shape(self) -> tuple[int, int]: ...
    @property
    def once(self) -> bool: ...
    @property
    def reals(self) -> frozenset[str]: ...
    def require_int64(self) -> None: ...


@dataclass(frozen=True)
class Format:
    name: str
    gzip: bool

    @staticmethod
    def choose(path: Path | None, name: str | None, gzip: bool | None) -> "Format":
        """What was asked for, or else what the file's name says, or else plain TSV."""
        text = path.name.lower() if path else ""
        zipped, suffix = text.endswith(".gz"), Path(text.removesuffix(".gz")).suffix
        if name is None:
            if _MISLEADING.fullmatch(suffix):
                raise InputError(
                    f"graphkron does not write {suffix} files; name the file .tsv, .csv, .mtx, "
                    ".npy or .parquet, or choose a format"
                )
            name = {".mmio": "mtx", ".pq": "parquet"}.get(suffix, suffix[1:])
            name = name if name in SUFFIXES and name != "raw" else "tsv"  # raw only on request
        one_of(name, "the format", SUFFIXES)
        if name.startswith("parquet"):
            if zipped:
                raise InputError(
                    "Parquet compresses inside the file: drop .gz, and pass gzip=True (--gzip)"
                )
            import_extra("pyarrow.parquet", "parquet")
        return Format(name, zipped if gzip is None else bool(gzip))

    @property
    def suffix(self) -> str:
        is_zipped = self.gzip and not self._is_parquet
        return SUFFIXES[self.name] + (".gz" if is_zipped else "")

    @property
    def _is_parquet(self) -> bool:
        return SUFFIXES[self.name] == ".parquet"

    @property
    def is_dataset(self) -> bool:
        """Whether it is always a folder, in which all but the parts are hidden from Arrow."""
        return self.name == "parquet-dataset"

    def require_fit(self, table: TableSchema) -> None:
        """Refuse a table that this format cannot hold."""
        if self.name in ("npy", "raw") or self._is_parquet:
            table.require_int64()
        elif self.name not in _SEPARATORS and isinstance(table, VertexTable):
            raise InputError(f"the format {self.name} holds edges; take tsv, csv, npy or parquet")
        elif self.name == "mtx" and len(table.names) > 3:
            raise InputError("Matrix Market holds one value an edge; name one truth, or take tsv")
        elif self.name == "graph-challenge" and _is_directed(table):
            raise InputError(
                "the Graph Challenge's format holds undirected graphs, and this one is directed; "
                "take tsv or mtx, or take the graph to_undirected() (+U)"
            )
        elif self.name == "graph-challenge" and (len(table.names) > 2 or table.once):
            raise InputError(
                "the Graph Challenge's format has both directions, and no weights or further "
                "column; take tsv"
            )
        elif self.name == "graph-challenge" and "vertices" in getattr(table, "options", ()):
            raise InputError(
                "the Graph Challenge's format is sorted by target, so it has no range of sources; "
                "take tsv"
            )

    def write(
        self,
        table: Table,
        start: int,
        stop: int,
        file: Any,
        threads: int | None = None,
        advance: Callable[[int], Any] = int,
    ) -> int:
        """Write these rows as a file that stands alone, and return how many it has."""
        if stop > start:
            table.rows(start, start + 1)  # what all blocks share is worked out before threads race
        step, threads = (_ROW_GROUP, 1) if self._is_parquet else (_BLOCK, threads)
        blocks = (partial(table.rows, x, min(x + step, stop)) for x in range(start, stop, step))
        count = partial(table.num_rows, start, stop)
        return self.write_blocks(table, blocks, count, file, threads, advance)

    def write_blocks(
        self,
        table: TableSchema,
        blocks: Iterable[Block],
        count: Callable[[], int],
        file: Any,
        threads: int | None = None,
        advance: Callable[[int], Any] = int,
    ) -> int:
        """Write the blocks as one file, and return their rows. Only a header calls for `count`."""
        if self._is_parquet:
            return self._write_parquet(table, thread_map(call, blocks, threads), file, advance)

        def encoded(block: Block) -> tuple[int, Any]:
            rows = len((columns := block())[0])
            return rows, self._packed(self._body(table, columns)) if rows else b""

        file.write(self._packed(self._header(table, count)))
        total = 0
        for rows, data in thread_map(encoded, blocks, threads):
            file.write(data)
            advance(rows)
            total += rows
        return total

    def _packed(self, data: Any) -> Any:
        # With 31 window bits zlib writes a gzip member, and leaves its time stamp at 0.
        return zlib.compress(data, level=1, wbits=31) if self.gzip else data

    def _header(self, table: TableSchema, count: Callable[[], int]) -> bytes:
        if self.name == "mtx":
            field = "real" if table.reals else "integer" if len(table.names) > 2 else "pattern"
            symmetry = "symmetric" if table.once else "general"
            rows, cols = table.shape
            banner = f"%%MatrixMarket matrix coordinate {field} {symmetry}"
            return f"{banner}\n{rows} {cols} {count()}\n".encode()
        if self.name == "npy":
            header, rows = io.BytesIO(), count()
            facts = {"descr": "<i8", "fortran_order": False, "shape": (rows, len(table.names))}
            if table.reals:  # then a row is a record
                fields = [(name, "<f8" if name in table.reals else "<i8") for name in table.names]
                facts |= {"descr": fields, "shape": (rows,)}
            np.lib.format.write_array_header_1_0(header, facts)
            return header.getvalue()
        if isinstance(table, VertexTable) and self.name != "raw":
            return (_SEPARATORS[self.name].join(table.names) + "\n").encode()
        return b""

    def _body(self, table: TableSchema, columns: Sequence[Array]) -> Any:
        first, second, *rest = columns
        if self.name in ("npy", "raw"):
            words = [exact.storable(x, AS_TEXT).view(np.int64) for x in columns]
            return np.column_stack(words).astype("<i8", copy=False).view(np.uint8).ravel().data
        if self.name in _SEPARATORS:
            return digits.lines(columns, 0, _SEPARATORS[self.name])
        if self.name == "mtx":  # a symmetric file lists the lower triangle
            return digits.lines([second, first, *rest] if table.once else columns, 1, " ")
        # The Graph Challenge sorts by column. In a graph that is our order with the ends swapped.
        ends = [second, first] if isinstance(table, GraphTable) else [first, second]
        return digits.lines([*ends, np.ones(len(first), np.int64)], 1, "\t")

    def _write_parquet(
        self,
        table: TableSchema,
        chunks: Iterable[Sequence[Array]],
        file: Any,
        advance: Callable[[int], Any],
    ) -> int:
        arrow, parquet = (import_extra(name, "parquet") for name in ("pyarrow", "pyarrow.parquet"))
        schema = arrow.schema(
            [
                (name, arrow.float64() if name in table.reals else arrow.int64())
                for name in table.names
            ]
        )
        compression, total = "gzip" if self.gzip else "snappy", 0
        with parquet.ParquetWriter(
            file, schema, compression=compression, use_dictionary=False,
            column_encoding={x: "DELTA_BINARY_PACKED" for x in table.names if x not in table.reals},
        ) as writer:  # fmt: skip
            for columns in _row_groups(chunks):
                group = arrow.table([exact.storable(x, AS_TEXT) for x in columns], schema=schema)
                writer.write_table(group, row_group_size=len(group))
                advance(len(group))
                total += len(group)
        return total


def _is_directed(table: TableSchema) -> bool:
    return isinstance(table, GraphTable) and table.graph.is_directed()


def warn_of_binary_name(path: Path) -> None:
    """A name that says no format of ours gives text, which a name such as g.bin does not expect."""
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    if suffix in _BINARY_SUFFIXES:
        warnings.warn(
            f"a {suffix} file is written as tab-separated text. For binary, name it .npy or "
            ".parquet, or pass format='raw' (--format raw); for text, pass format='tsv' "
            "(--format tsv)",
            GraphkronWarning,
            stacklevel=1,
        )


def _row_groups(chunks: Iterable[Sequence[Array]]) -> Iterator[Sequence[Array]]:
    """The chunks, joined until they fill a row group: the writer remembers every group."""
    held: list[Sequence[Array]] = []
    rows = 0
    for chunk in chunks:
        held.append(chunk)
        if (rows := rows + len(chunk[0])) >= _ROW_GROUP:
            yield _joined(held)
            held, rows = [], 0
    if rows:
        yield _joined(held)


def _joined(chunks: list[Sequence[Array]]) -> Sequence[Array]:
    return chunks[0] if len(chunks) == 1 else list(map(np.concatenate, zip(*chunks, strict=True)))
