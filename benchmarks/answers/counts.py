"""Counts, materialising and look-ups."""

from collections.abc import Iterator

import graphblas as gb
import networkx as nx
import numpy as np
from graphblas import binary, select

import graphkron as gk
from benchmarks.harness import DATA, FIGURE_7, Row, best_time, peak_memory, rate, seconds


def attachment_factors(n: int = 1000, m: int = 5) -> list[gk.Graph]:
    return [gk.Graph(nx.barabasi_albert_graph(n, m, seed=seed)) for seed in (1, 2)]


def ordered_squares(A: gb.Matrix) -> gb.Matrix:
    """The squares on each edge of a formed graph, by wedges from the end of higher degree."""
    order = np.argsort(A.reduce_rowwise().new().to_dense(fill_value=0), kind="stable")
    A = A[order, order].new()
    L = select.tril(A, -1).new()
    W = select.tril((L @ A).new(), -1).new()
    W = select.valuegt(binary.minus(W, 1).new(), 0).new()
    E = (W @ A).new(mask=L.S)
    E(binary.plus, A.S) << L.T @ W
    return E.ewise_add(E.T).new()


def all_counts(leaves: int) -> None:
    C = gk.kron(gk.star(leaves, "center"), gk.star(5, "center"))
    C.summary()
    C.sample_vertices(1000)
    C.sample_edges(1000)


def _unicode() -> Iterator[Row]:
    matrix = gk.read(DATA / "out.unicodelang").matrix

    def fresh() -> gk.KronGraph:
        A = gk.Graph(matrix)
        return gk.kron(A.with_self_loops(), A)

    formed, totals = fresh().materialize(), []
    peer = best_time(lambda: totals.append(ordered_squares(formed).reduce_scalar().new()), 1)
    assert totals[-1].value == 8 * fresh().square_count()
    ours = best_time(lambda: fresh().square_count(), 9)
    beside = f"degree-ordered GraphBLAS count, {seconds(peer)}"
    job = "Total squares of (unicode + I) ⊗ unicode, from fresh factors"
    yield Row(job, seconds(ours), beside, peer / ours, at_least=500)
    ours = best_time(lambda: fresh().edge_squares().materialize())
    job = "Its squares at every edge, materialised"
    yield Row(job, seconds(ours), "the same", peer / ours, at_least=30)


def _materialize() -> Iterator[Row]:
    A, B = (G.matrix for G in attachment_factors())
    n = A.nvals * B.nvals
    ours = best_time(lambda: gk.kron(A, B).materialize())
    peer = best_time(lambda: A.kronecker(B).new())
    beside = f"`A.kronecker(B)`, {rate(n, peer)}"
    yield Row("`materialize()`, 10⁸ entries", rate(n, ours), beside, peer / ours, at_least=0.8)


def _look_ups() -> Iterator[Row]:
    factors, n = attachment_factors(), 10**6
    C = gk.kron(*factors)
    p = C.sample_vertices(n)["vertex"]
    columns = []
    for G in factors:
        A, d = G.adjacency, G.degrees()
        columns.append([x.to_numpy() for x in (A.power(4).diag(), d * d, A @ d, d)])

    def gather() -> np.ndarray:
        i, k = np.divmod(p, factors[1].num_vertices)
        closed, there_and_back, onward, degree = (
            x[i] * y[k] for x, y in zip(*columns, strict=True)
        )
        return (closed - there_and_back - onward + degree) // 2

    assert np.array_equal(gather(), C.vertex_squares()[p])
    ours, peer = best_time(lambda: C.vertex_squares()[p], 9), best_time(gather, 9)
    beside = f"four-term NumPy gather, {seconds(peer)}"
    yield Row("10⁶ vertex look-ups of squares", seconds(ours), beside, peer / ours, at_least=1)

    edges = C.sample_edges(n)
    p, q = edges["source"], edges["target"]
    searches = []
    for G, i, j in zip(factors, C.split(p), C.split(q), strict=True):
        rows, cols, _ = (x.astype(np.int64) for x in G.matrix.to_coo())
        searches.append((rows * G.num_vertices + cols, i * G.num_vertices + j))
    ours = best_time(lambda: C.edge_squares()[p, q], 5)
    peer = best_time(lambda: [np.searchsorted(keys, wanted) for keys, wanted in searches], 5)
    beside = f"one `np.searchsorted` a factor, {seconds(peer)}"
    yield Row("10⁶ edge look-ups of squares", seconds(ours), beside, peer / ours, at_least=1)


def _extremes() -> Iterator[Row]:
    small, large = (best_time(lambda m=m: all_counts(m), 2) for m in (10**5, 10**6))
    job = "All counts, with a looped star of 10⁶ leaves as a factor"
    yield Row(job, seconds(large), f"10⁵ leaves, {seconds(small)}", large / small, at_most=15)
    peak = peak_memory("from benchmarks.answers.counts import all_counts; all_counts(10**6)")
    yield Row("Its peak memory, interpreter included", "", "", peak / 2**30, " GiB", at_most=1.5)

    def huge() -> None:
        C = gk.power_law(FIGURE_7, "leaf")
        C.triangle_count(), C.square_count(), C.wedge_count(), C.degrees().histogram()

    job = "The 10³⁰-edge graph: totals and exact degree histogram"
    yield Row(job, "", "the paper took minutes", best_time(huge), " s", at_most=1)


def run() -> Iterator[Row]:
    if DATA.is_dir():
        yield from _unicode()
    yield from _materialize()
    yield from _look_ups()
    yield from _extremes()
