"""Requests on real factors that are answered, or refused with advice that can be followed."""

import io
import time
from functools import reduce

import numpy as np
import pytest

import graphkron as gk
from graphkron.errors import GraphkronError, RangeError, TooLargeError
from graphkron.support import progress
from tests import plain


@pytest.fixture(scope="module")
def real(data):
    names = {"K": "karate.mtx", "J": "jazz.graph", "E": "ia-email-univ.mtx", "M": "CA-CondMat.txt"}
    graphs = {letter: gk.read(data / name) for letter, name in names.items()}
    graphs["I"] = graphs["K"].with_self_loops()
    return lambda letters: gk.kron(*map(graphs.get, letters))


@pytest.mark.parametrize("letters", ["JEJE", "JJJJJ"])
def test_the_least_of_a_count(real, letters):
    squares = real(letters).vertex_squares()
    assert squares.min() == 0 == squares[squares.argmin()]


def test_the_size_is_checked_before_any_search(real):
    C = real("J" * 6)
    for lazy in (C.vertex_squares(), C.edge_squares()):
        with pytest.raises(TooLargeError):
            lazy.materialize()


def test_one_entry_of_a_high_power(real):
    A = plain.dense(real("I").factors[0].matrix).astype(object)
    x = np.zeros((34, 34), object)
    x[0, 5] = 1
    near = [np.flatnonzero(row) for row in A]
    for _ in range(150):
        y = np.array([x[row].sum(0) for row in near]).T
        x = np.array([y[row].sum(0) for row in near]).T - x
    assert real("II").walks(150)[5, 7] == x[0, 7]

    M = plain.dense(real("J").factors[0].matrix) + np.diag(np.arange(198) % 7 == 0)
    C, D, X = gk.kron(M, M), np.diag(np.diag(M)), np.zeros_like(M)
    X[0, 7] = 1
    for _ in range(6):
        X = M @ X @ M - D @ X @ D
    assert np.array_equal(C.walks(6)[7, np.arange(198**2)], X.ravel())


def test_a_small_histogram_is_not_refused_by_a_bound(real):
    one = plain.histogram(plain.dense(real("K").materialize()).sum(1))

    def joined(x, y):
        result = {}
        for a, m in x.items():
            for b, n in y.items():
                result[a * b] = result.get(a * b, 0) + m * n
        return result

    assert real("K" * 18).histogram("degrees") == reduce(joined, [one] * 18)


def test_nonzeros_are_counted_without_a_histogram(real):
    small = real("KJ").edge_squares()
    assert small.nvals == small.materialize().nvals < real("KJ").adjacency.nvals
    C = real("ME")
    assert 0.9 * C.adjacency.nvals < C.edge_squares().nvals < C.adjacency.nvals


def test_advice_can_be_followed(real):
    squares = real("I" * 12).edge_squares()
    with pytest.raises(RangeError, match=r"Use M\[ps, qs\], whose"):
        squares.extract([0, 1], [1, 2])
    assert squares[[0, 1], [1, 2]].min() > 2**63


def test_equality_is_refused_and_names_the_way():
    C = gk.power_law([3, 4], "center")
    for lazy, formed in ((C.adjacency, C.materialize()), (C.degrees(), C.degrees().materialize())):
        for other in (formed, plain.dense(formed).tolist()):
            with pytest.raises(GraphkronError, match="isequal"):
                assert lazy == other
        assert lazy.isequal(formed)


def test_floats_stay_floats_when_they_cancel():
    W, M = gk.KronMatrix([[[1.5, 2]], [[3.5]]]), gk.KronMatrix([[[1, 2]], [[3]]])
    for x in (gk.KronMatrix([[[0.0]], [[3.5]]]), W - W, W - W + M, (0 * M) * W, 0.0 * M, (W - W).T):
        assert x.materialize().dtype == x.dtype == x.row(0).dtype == "FP64"
        assert x.reduce_rowwise().materialize().dtype == "FP64"
        assert isinstance(x[0, 0], float) and isinstance(x.sum(), float)
    assert (M - M).materialize().dtype == "INT64"


def test_a_bar_runs_through_a_step_that_does_not_report(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr("sys.stderr", screen := Terminal())
    monkeypatch.setattr(progress, "_DELAY", 0.01)
    with progress.progress_bar(None, "waiting", "steps"):
        for _ in range(2000):
            if not screen.getvalue():
                time.sleep(0.01)
        assert "waiting" in screen.getvalue()
