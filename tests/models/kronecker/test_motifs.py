from itertools import permutations

import graphblas as gb
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

from graphkron.errors import InputError
from graphkron.models.kronecker.hyperkron import HyperKron
from graphkron.models.kronecker.motifs import (
    Motifs,
    coherent_loop_vertices,
    feed_forward_loops,
    place_motifs,
)
from tests.models.coins import assert_binomial

MODEL = HyperKron([[[0.14, 0.55], [0.25, 0]], [[0, 0.31], [0.45, 0.06]]], 7)


@pytest.mark.parametrize("induced", [False, True])
@given(st.integers(1, 8), st.integers(0, 99))
def test_feed_forward_loops_against_a_count_of_triples(induced, n, seed):
    S = np.random.default_rng(seed).choice([-2, -1, 0, 0, 0, 0, 1, 2], (n, n))
    signs = {
        (i, j, k): S[i, j] * S[j, k] * S[i, k]
        for i, j, k in permutations(range(n), 3)
        if not (induced and (S[j, i] or S[k, j] or S[k, i]))
    }
    coherent = [loop for loop, sign in signs.items() if sign > 0]
    wanted = len(coherent), sum(sign < 0 for sign in signs.values())
    with_stored_zeros = gb.Matrix.from_dense(S)
    for matrix in (S, scipy.sparse.csr_array(S), with_stored_zeros, with_stored_zeros.T):
        assert feed_forward_loops(matrix, induced=induced) == wanted
        found = coherent_loop_vertices(matrix, induced=induced)
        assert found.tolist() == sorted(set().union(*coherent))


def test_the_yeast_network_of_section_7(data):
    kinds = scipy.sparse.csr_array(scipy.io.loadmat(data / "yeastdata.mat")["imnn"]).toarray().T
    S = (kinds == 1).astype(int) - (kinds == 2)
    assert feed_forward_loops(S) == (39, 34)
    np.fill_diagonal(S, 0)
    kept = coherent_loop_vertices(S, induced=True)
    core = S[np.ix_(kept, kept)]
    assert (len(kept), (core > 0).sum(), (core < 0).sum()) == (61, 92, 16)
    assert feed_forward_loops(core, induced=True) == (38, 2)


def test_the_preset_is_the_four_coherent_loops_in_the_papers_mix():
    count = 4000
    i, j, k = cells = np.arange(3 * count).reshape(3, count)
    S = place_motifs(Motifs.coherent_feed_forward(), cells, 3 * count, 0, loops=False)
    assert feed_forward_loops(S) == (count, 0)
    arcs = gb.io.to_scipy_sparse(S)
    signs = list(zip(arcs[i, j], arcs[j, k], arcs[i, k], strict=True))
    found = [signs.count(kind) for kind in [(1, 1, 1), (-1, 1, -1), (1, -1, -1), (-1, -1, 1)]]
    assert_binomial(found, count, np.array([1 / 2, 1 / 4, 1 / 8, 1 / 8]))


@pytest.mark.parametrize("loops", [False, True])
def test_signs_add_up_and_may_cancel(loops):
    model = HyperKron(np.full((2, 2, 2, 2), 0.25), 3, symmetric=False)
    arcs, wanted = [(0, 1, 1), (3, 1, -1), (2, 0, 1)], np.zeros((8, 8), int)
    placed = set()
    for hyperedge in model.hyperedges(1):
        for x, y, sign in arcs:
            placed.add((hyperedge[x], hyperedge[y]))
            wanted[hyperedge[x], hyperedge[y]] += sign * (loops or hyperedge[x] != hyperedge[y])
    S = model.sample_motifs(Motifs([arcs]), seed=1, loops=loops)
    assert np.array_equal(S.to_dense(0), wanted)
    assert S.nvals == np.count_nonzero(wanted)
    assert any(wanted[i, j] == 0 for i, j in placed if i != j)


def test_no_hyperedges_give_an_empty_matrix():
    S = HyperKron((0, 0, 0, 0), 3).sample_motifs()
    assert (S.shape, S.nvals, S.dtype) == ((8, 8), 0, gb.dtypes.INT64)


@pytest.mark.parametrize(
    ("job", "message"),
    [
        (lambda: Motifs([]), "at least one"),
        (lambda: Motifs([(0, 1, 1)]), "list of motifs"),
        (lambda: Motifs([[(0, 1, 2)]]), "sign"),
        (lambda: Motifs([[(-1, 1, 1)]]), "source"),
        (lambda: Motifs([[(0, 1, 1)]], [0.5]), "adding up to 1"),
        (lambda: MODEL.sample_motifs(Motifs([[(0, 3, 1)]])), "place 3"),
        (lambda: MODEL.sample_motifs(0), "must be a Motifs"),
        (lambda: HyperKron((1, 1, 1, 1), 2, random_edges=1).sample_motifs(), "mixture"),
        (lambda: feed_forward_loops(np.ones((2, 3))), "square"),
        (lambda: feed_forward_loops([[0, np.nan], [0, 0]]), "NaN"),
        (lambda: feed_forward_loops("yeast"), "matrix of signs"),
    ],
)
def test_refusals(job, message):
    with pytest.raises(InputError, match=message):
        job()


def test_motifs_show_their_arcs():
    assert "0→1 +, 1→2 −" in Motifs([[(0, 1, 1), (1, 2, -1)]])._repr_html_()
