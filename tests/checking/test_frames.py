"""Answers in Dask frames, and in the Arrow streams of query engines."""

import dask.dataframe as dd
import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from distributed import Client

import graphkron as gk
from graphkron.checking.forms import frames

C = gk.power_law([3, 4, 5], "center")
DEGREES = C.materialize().to_dense(0).sum(1)


@pytest.fixture(scope="module")
def client():
    options = {"processes": False, "dashboard_address": None, "set_as_default": False}
    with Client(n_workers=2, threads_per_worker=1, **options) as client:
        yield client


def test_a_dask_frame_gets_the_report_of_one_process(client):
    edges = C.to_dask(3, truth="triangles")
    series = dd.from_pandas(pd.Series(DEGREES), 3)
    unordered = dd.from_pandas(pd.DataFrame({"degree": DEGREES, "other": 0}), 3)
    for answer, is_right in [
        ({"edge_triangles": edges}, True),
        ({"edges": edges[edges.target != 7]}, False),
        ({"degrees": edges.groupby("source").size()}, True),
        ({"degrees": dd.concat([series, series.partitions[1] + 1])}, False),
        ({"degrees": series, "base": 1}, True),
        ({"degrees": unordered, "form": "in-order"}, True),
        (
            {"degrees": dd.from_pandas(pd.Series(DEGREES[5::2]), 2), "vertices": range(5, 120, 2)},
            True,
        ),
    ]:
        there = gk.check(C, **answer, client=client)
        assert there.ok == is_right and repr(there) == repr(gk.check(C, **answer))


def test_a_dask_frame_stays_on_the_default_cluster(client, monkeypatch):
    seen, read = [], frames._frames
    monkeypatch.setattr(frames, "_frames", lambda x: seen.append(type(x)) or read(x))
    monkeypatch.setattr("distributed.default_client", lambda: client)
    assert gk.check(C, edges=C.to_dask(3))
    assert seen == [pd.DataFrame] * 3  # no step had the whole frame


def test_values_in_order_whose_partitions_each_number_their_rows(client):
    degrees = C.to_scipy().sum(1)
    for values, is_right in ((degrees, True), (np.roll(degrees, 1), False)):
        series = dd.from_pandas(pd.Series(values), 3).reset_index(drop=True)
        for where in (None, client):
            assert gk.check(C, degrees=series, form="in-order", client=where).ok == is_right


def test_query_engines():
    edges = C.to_arrow(chunk_size=100)
    query = "SELECT source AS vertex, count(*) AS degree FROM edges GROUP BY source"
    assert gk.check(C, edges=edges, degrees=duckdb.sql(query))
    report = gk.check(C, degrees=duckdb.sql(f"{query} HAVING source <> 3"))
    assert report["degrees"].faults == {"missing": 1}
    counted = pl.DataFrame(edges).lazy().group_by("source").len()
    assert gk.check(C, degrees=counted.rename({"source": "vertex"}))
    assert not gk.check(C, degrees=counted.rename({"source": "vertex"}).head(5))


def test_any_arrow_stream():
    class Stream:
        def __init__(self, data):
            self.__arrow_c_stream__ = data.__arrow_c_stream__

    halves = np.array_split(DEGREES, 2)
    assert gk.check(C, degrees=Stream(pa.chunked_array(halves)))
    assert gk.check(C, degrees=Stream(pa.table({"degree": pa.chunked_array(halves)})))
    assert not gk.check(C, degrees=Stream(pa.chunked_array(halves[::-1])))


@pytest.mark.parametrize("is_on_cluster", [False, True])
def test_the_partitions_that_dask_adds_in_optimising_are_compared(client, is_on_cluster):
    edges = C.to_dask(1, truth="triangles").compute()
    answer = dd.from_pandas(edges, 11).groupby(["source", "target"]).triangles.sum()
    assert len(answer.to_delayed()) > answer.npartitions
    report = gk.check(C, edge_triangles=answer, client=client if is_on_cluster else None)
    assert report.ok and not report["edge_triangles"].notes


@pytest.mark.parametrize("name", [None, "vertex"])
@pytest.mark.parametrize(
    ("index", "is_right"),
    [(range(4), True), (range(3, -1, -1), True), ([3, 1, 2, 0], True), (range(5, 9), False)],
)
def test_a_stream_keeps_the_index_of_its_pandas_frame(index, is_right, name):
    frame = pd.DataFrame({"mine": [1, 2, 2, 1]}, pd.Index(index, name=name))
    stream = pa.Table.from_pandas(frame).to_reader(max_chunksize=3)
    assert gk.check(gk.path(4), degrees=stream).ok == is_right
