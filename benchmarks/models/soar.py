"""SOAR's rate and scaling, and the statistics of attribute-induced subgraphs."""

from collections.abc import Iterator

import numpy as np
import scipy.sparse as sp
from scipy.io import loadmat
from scipy.sparse.linalg import eigsh

from benchmarks.harness import DATA, Row, best_time, peak_memory, rate, seconds
from benchmarks.models.peers import kagen_rmat
from graphkron.models import SOAR, AffiliationGraph


def scipy_loop(A: sp.csr_array, F: sp.csc_array) -> np.ndarray:
    """Nodes, edges, triangles and spectral radius, one group after another."""
    table = np.zeros((F.shape[1], 4))
    for a in range(F.shape[1]):
        members = F.indices[F.indptr[a] : F.indptr[a + 1]]
        B = A[members][:, members]
        table[a, 0] = len(members)
        if B.nnz:
            small = len(members) <= 64
            spectrum = np.linalg.eigvalsh(B.toarray()) if small else eigsh(B, 1, which="LA")[0]
            table[a, 1:] = B.nnz // 2, (B @ B).multiply(B).sum() // 6, spectrum.max()
    return table


def _generation() -> Iterator[Row]:
    models = {levels: SOAR.preset(levels) for levels in (6, 7, 8)}
    times = {levels: best_time(model.sample) for levels, model in models.items()}
    draws = models[8].friendship_draws
    ours, theirs = models[8].sample().num_friendships, len(kagen_rmat(19, draws, False)) // 2
    peer = best_time(lambda: kagen_rmat(19, draws, False), warm_up=False)
    yield Row(
        "SOAR preset, distinct friendships, with the memberships drawn too",
        rate(ours, times[8]),
        f"KaGen undirected R-MAT, {rate(theirs, peer)}",
        (ours / times[8]) / (theirs / peer),
        at_least=2,
    )
    sizes = [model.friendship_draws + model.membership_draws for model in models.values()]
    yield Row(
        "SOAR preset, 6 to 8 levels: slope of log time on log size",
        ", ".join(map(seconds, times.values())),
        "linear is 1",
        np.polyfit(np.log(sizes), np.log(list(times.values())), 1)[0],
        unit="",
        at_most=1.15,
    )


def _youtube() -> Iterator[Row]:
    matrices = loadmat(DATA / "youtube.mat", variable_names=["A", "F"])
    A = sp.csr_array(matrices["A"] + matrices["A"].T > 0, dtype=float)
    F = sp.csc_array(matrices["F"])
    expected = []
    peer = best_time(lambda: expected.append(scipy_loop(A, F)), repeats=1, warm_up=False)
    ours = best_time(lambda: AffiliationGraph(A, F).attribute_statistics())
    found = np.column_stack(list(AffiliationGraph(A, F).attribute_statistics().values()))
    np.testing.assert_allclose(found, expected[0], rtol=1e-9)
    yield Row(
        "Statistics of YouTube's 30,087 groups",
        seconds(ours),
        f"SciPy loop, {seconds(peer)}",
        peer / ours,
        at_least=10,
    )


def run() -> Iterator[Row]:
    yield from _generation()
    if (DATA / "youtube.mat").exists():
        yield from _youtube()
    peak = peak_memory(
        "from graphkron.models import SOAR\nSOAR.preset().sample().attribute_statistics()"
    )
    job = "Peak memory: sampling the preset, and the statistics of its 65,536 attributes"
    yield Row(job, "", "", peak / 2**30, unit=" GiB", at_most=4)
