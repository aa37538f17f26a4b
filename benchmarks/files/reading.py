"""Reading an edge list, beside `pandas.read_csv` and `Matrix.from_coo`."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import graphblas as gb
import numpy as np
import pandas as pd
import pyarrow
import pyarrow.csv

from benchmarks.harness import Row, best_time, best_times, rate, seconds
from graphkron.io import read, stream_columns


def write_edges(path: Path, lines: int) -> None:
    """Random pairs in no order, ten to a vertex."""
    u, v = np.random.default_rng(0).integers(0, lines // 10, (2, lines))
    options = pyarrow.csv.WriteOptions(include_header=False, delimiter="\t")
    pyarrow.csv.write_csv(pyarrow.table({"u": u, "v": v}), path, options)


def with_pandas(path: Path) -> gb.Matrix:
    """The pairs as listed. `read` also numbers the vertices and adds the other direction."""
    table = pd.read_csv(path, sep="\t", header=None)
    return gb.Matrix.from_coo(table[0].to_numpy(), table[1].to_numpy(), 1)


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.tsv"), Path(folder, "large.tsv")
        write_edges(small, 10**6)
        write_edges(large, 10**7)
        A = with_pandas(small)
        assert read(small).matrix.nvals == A.ewise_add(A.T).new().nvals

        ours, peer = best_time(lambda: read(large)), best_time(lambda: with_pandas(large))
        yield Row(
            "Read an edge list of 10⁷ lines",
            seconds(ours),
            f"`read_csv` and `from_coo`: {seconds(peer)}",
            ours / peer,
            at_most=2,
        )
        ours, tenth = best_times(lambda: read(large), lambda: read(small), repeats=7)
        yield Row(
            "Read ten times the lines",
            seconds(ours),
            f"10⁶ lines: {seconds(tenth)}",
            ours / tenth,
            at_most=12,
        )
        ours, peer = best_times(
            lambda: sum(len(chunk[0]) for chunk in stream_columns(large)),
            lambda: pd.read_csv(large, sep="\t", header=None),
            repeats=5,
        )
        yield Row(
            "Parse 10⁷ lines, in constant memory",
            rate(10**7, ours),
            f"`read_csv`: {rate(10**7, peer)}",
            peer / ours,
            at_least=1.5,
        )
