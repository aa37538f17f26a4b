import gzip
import io
import tracemalloc
from decimal import Decimal

import numpy as np
import pyarrow
import pyarrow.parquet
import pytest

from graphkron.io import stream_columns
from tests.io.samples import file, refusal

BANNER = "%%MatrixMarket matrix coordinate integer symmetric\n"


def rows(source, **options):
    chunks = stream_columns(source, **options)
    return [row for chunk in chunks for row in zip(*(c.tolist() for c in chunk), strict=True)]


@pytest.mark.parametrize(
    ("content", "header", "expected"),
    [
        ("", None, []),
        ("vertex,squares\n", ["vertex", "squares"], []),
        ("5\n0\n7", None, [(5,), (0,), (7,)]),
        ("triangles\r\n5\r\n\r\n-1\r\n", ["triangles"], [(5,), (-1,)]),
        ("Counts per vertex\n5\n6\n", None, [(5,), (6,)]),
        ("5,\n6,\n", None, [(5,), (6,)]),
        (
            "# run 1\nvertex id;count\n0;3.0\n1;1.2e+18\n",
            ["vertex id", "count"],
            [(0, 3), (1, 12 * 10**17)],
        ),
        ("2 1\n0 1\n", None, [(2, 1), (0, 1)]),
        ("9\n0 1 4\n0 2 5\n", None, [(0, 1, 4), (0, 2, 5)]),
    ],
)
def test_tables(content, header, expected):
    table = stream_columns(file(content))
    assert (table.header, table.format, table.symmetric) == (header, "table", False)
    assert rows(file(content)) == expected


def test_each_column_has_its_own_type():
    [chunk] = stream_columns(file(f"1 {2**64 + 1} 0.5 inf\n2 1e20 2 nan\n"))
    assert [column.dtype for column in chunk] == [np.int64, object, np.float64, np.float64]
    assert chunk[1].tolist() == [2**64 + 1, 10**20]
    assert chunk[3][0] == np.inf and np.isnan(chunk[3][1])


def test_market():
    content = BANNER + f"{2**70} {2**70} 1\n{2**70} 1 7\n"
    table = stream_columns(file(content))
    assert (table.format, table.symmetric, table.shape) == ("mtx", True, (2**70, 2**70))
    assert rows(file(content)) == [(2**70, 1, 7)]
    assert rows(file("%%MatrixMarket matrix array real general\n2 1\n4\n0\n")) == [(4,), (0,)]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (BANNER + "3 3 2\n2 1 7\n", "line 2: it declares 2 entries and lists 1"),
        ("0 1\n1 x\n", "line 2: expected a number and found 'x'"),
        ("NA\n1\n2\n", "line 1: expected a number"),
        ("1\n#N/A\n2\n", "line 2: expected a number"),
        ("0,1\n1,\n", "line 2: expected a number and found an empty field"),
        ("0 1\n1 2 3\n", "line 2: 3 fields"),
        ("1\n1e999999999\n", "line 2: expected a number"),
        (gzip.compress(b"1 2\n" * 99)[:-4], "cut off"),
    ],
)
def test_faults(content, said):
    assert said in refusal(content, reader=rows)


@pytest.mark.parametrize("order", "CF")
def test_npy_in_several_chunks(order):
    array = np.arange(300_000, dtype=np.uint64).reshape(-1, 3).copy(order)
    array[-1, -1] = 2**64 - 1
    out = io.BytesIO()
    np.save(out, array)
    chunks = list(stream_columns(file(out.getvalue())))
    assert [chunk[2].dtype for chunk in chunks] == [np.int64, np.int64, object]
    assert np.array_equal(np.concatenate([np.stack(chunk, 1) for chunk in chunks]), array)


def test_parquet():
    def content(**columns):
        out = io.BytesIO()
        pyarrow.parquet.write_table(pyarrow.table(columns), out)
        return out.getvalue()

    good = content(source=[0, 1], count=[Decimal(10**30 + 1), Decimal(2)], whole=[3.0, 4.0])
    assert stream_columns(file(good)).header == ["source", "count", "whole"]
    assert rows(file(good)) == [(0, 10**30 + 1, 3), (1, 2, 4)]
    assert "row 2 has nothing" in refusal(content(a=[1, None]), reader=rows)
    assert "row 1 has 'x'" in refusal(content(a=["x"]), reader=rows)


def test_memory_does_not_grow_with_the_file():
    content = gzip.compress(b"123456\t654321\n" * 100_000) * 60
    rows(file("1 2\n"))  # compiling is not to be measured
    tracemalloc.start()
    try:
        total = sum(int(chunk[1].sum()) for chunk in stream_columns(file(content)))
        assert tracemalloc.get_traced_memory()[1] < 16 << 20
    finally:
        tracemalloc.stop()
    assert total == 654321 * 6_000_000
