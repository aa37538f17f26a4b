"""The file formats. The same rows always give the same bytes, on any number of threads."""

import io
import re
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from graphkron.algebra.factors import exact
from graphkron.algebra.factors.exact import Array
from graphkron.errors import InputError
from graphkron.generate import digits
from graphkron.generate.tables import AS_TEXT, GraphTable, Table, VertexTable
from graphkron.support.arguments import one_of
from graphkron.support.extras import import_extra
from graphkron.support.kernels import thread_map

SUFFIXES = {
    "tsv": ".tsv",
    "graph-challenge": ".tsv",
    "mtx": ".mtx",
    "npy": ".npy",
    "parquet": ".parquet",
    "parquet-dataset": ".parquet",
}
_MISLEADING = re.compile(
    r"\.(csv|json|xml|xlsx|bz2|xz|zst|lz4|7z|zip|tar|tgz|npz|mat|h5|pkl|graph|net|graphml|gml|gexf|dot)"
)
_BLOCK = 1 << 17  # rows encoded at a time. Each is a gzip member, so this is part of the bytes
_ROW_GROUP = 1 << 20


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
                    f"graphkron does not write {suffix} files; name the file .tsv, .mtx, .npy or "
                    ".parquet, or choose a format"
                )
            name = {".mmio": "mtx", ".pq": "parquet"}.get(suffix, suffix[1:])
            name = name if name in SUFFIXES else "tsv"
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
        return SUFFIXES[self.name] + ".gz" * (self.gzip and not self._is_parquet)

    @property
    def _is_parquet(self) -> bool:
        return SUFFIXES[self.name] == ".parquet"

    @property
    def is_dataset(self) -> bool:
        """Whether it is always a folder, in which all but the parts are hidden from Arrow."""
        return self.name == "parquet-dataset"

    def require_fit(self, table: Table) -> None:
        """Refuse a table that this format cannot hold."""
        if self.name == "npy" or self._is_parquet:
            table.require_int64()
        elif self.name != "tsv" and isinstance(table, VertexTable):
            raise InputError(f"the format {self.name} holds edges; take tsv, npy or parquet")
        elif self.name == "mtx" and len(table.names) > 3:
            raise InputError("Matrix Market holds one value an edge; name one truth, or take tsv")
        elif self.name == "graph-challenge" and (len(table.names) > 2 or table.once):
            raise InputError(
                "the Graph Challenge's format has both directions, and no weights or further "
                "column; take tsv"
            )

    def write(
        self,
        table: Table,
        start: int,
        stop: int,
        file: Any,
        threads: int | None = None,
        advance: Callable[[int], Any] = int,
    ) -> None:
        """Write these rows as a file that stands alone, and report progress to `advance`."""
        if stop > start:
            table.rows(start, start + 1)  # what all blocks share is worked out before threads race
        if self._is_parquet:
            return self._write_parquet(table, start, stop, file, advance)

        def encoded(first: int) -> tuple[int, Any]:
            last = min(first + _BLOCK, stop)
            return last - first, self._packed(self._body(table, table.rows(first, last)))

        file.write(self._packed(self._header(table, stop - start)))
        for count, data in thread_map(encoded, range(start, stop, _BLOCK), threads):
            file.write(data)
            advance(count)

    def _packed(self, data: Any) -> Any:
        # With 31 window bits zlib writes a gzip member, and leaves its time stamp at 0.
        return zlib.compress(data, level=1, wbits=31) if self.gzip else data

    def _header(self, table: Table, count: int) -> bytes:
        if self.name == "mtx":
            field = "real" if table.reals else "integer" if len(table.names) > 2 else "pattern"
            symmetry = "symmetric" if table.once else "general"
            rows, cols = table.shape
            banner = f"%%MatrixMarket matrix coordinate {field} {symmetry}"
            return f"{banner}\n{rows} {cols} {count}\n".encode()
        if self.name == "npy":
            header = io.BytesIO()
            facts = {"descr": "<i8", "fortran_order": False, "shape": (count, len(table.names))}
            if table.reals:  # then a row is a record
                fields = [(name, "<f8" if name in table.reals else "<i8") for name in table.names]
                facts |= {"descr": fields, "shape": (count,)}
            np.lib.format.write_array_header_1_0(header, facts)
            return header.getvalue()
        return ("\t".join(table.names) + "\n").encode() if isinstance(table, VertexTable) else b""

    def _body(self, table: Table, columns: Sequence[Array]) -> Any:
        first, second, *rest = columns
        if self.name == "npy":
            words = [exact.storable(x, AS_TEXT).view(np.int64) for x in columns]
            return np.column_stack(words).astype("<i8", copy=False).view(np.uint8).ravel().data
        if self.name == "tsv":
            return digits.lines(columns, 0, "\t")
        if self.name == "mtx":  # a symmetric file lists the lower triangle
            return digits.lines([second, first, *rest] if table.once else columns, 1, " ")
        # The Graph Challenge sorts by column. In a graph that is our order with the ends swapped.
        ends = [second, first] if isinstance(table, GraphTable) else [first, second]
        return digits.lines([*ends, np.ones(len(first), np.int64)], 1, "\t")

    def _write_parquet(
        self, table: Table, start: int, stop: int, file: Any, advance: Callable[[int], Any]
    ) -> None:
        arrow, parquet = (import_extra(name, "parquet") for name in ("pyarrow", "pyarrow.parquet"))
        schema = arrow.schema(
            [
                (name, arrow.float64() if name in table.reals else arrow.int64())
                for name in table.names
            ]
        )
        compression = "gzip" if self.gzip else "snappy"
        with parquet.ParquetWriter(
            file, schema, compression=compression, use_dictionary=False,
            column_encoding={x: "DELTA_BINARY_PACKED" for x in table.names if x not in table.reals},
        ) as writer:  # fmt: skip
            for first in range(start, stop, _ROW_GROUP):
                columns = table.rows(first, min(first + _ROW_GROUP, stop))
                writer.write_table(
                    arrow.table([exact.storable(x, AS_TEXT) for x in columns], schema=schema)
                )
                advance(len(columns[0]))
