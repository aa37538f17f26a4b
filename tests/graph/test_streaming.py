from functools import reduce

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import graphkron as gk
from graphkron.algebra.entries import stream as entries
from graphkron.errors import InputError
from tests import plain
from tests.plain import factors, formed, streamed


@pytest.mark.parametrize("merged", [0, 30, 1 << 16])
@pytest.mark.parametrize("once", [False, True])
@given(factors(), st.integers(1, 9), st.sampled_from([1, 2, 5, 17, 1000]))
def test_parts_laid_end_to_end(merged, once, matrices, parts, size):
    C, twin = gk.kron(*matrices), formed(matrices)
    at = np.nonzero(np.triu(twin) if once else twin)
    columns = (*at, plain.squares(twin)[1][at], plain.triangles(twin)[1][at])
    options = {"once": once, "truth": "squares,triangles", "chunk_size": size}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(entries, "MERGED", merged)
        # The chunks are all kept before any is read.
        pieces = [streamed(list(C.edges(i, parts, **options)), 4) for i in range(parts)]
        reused = streamed(C.edges(reuse=True, **options), 4)
    assert [row for piece in pieces for row in piece] == reused == streamed([columns], 4)
    assert max(map(len, pieces)) - min(map(len, pieces)) <= 1


@pytest.mark.parametrize("once", [False, True])
def test_scrambled(once):
    C = gk.power_law([3, 4], "center")
    new = C.scramble(5)
    rows = [(new(p), new(q), s) for p, q, s in streamed(C.edges(once=once, truth="squares"), 3)]
    rows = [(*sorted(row[:2]), row[2]) if once else row for row in rows]
    assert streamed(C.edges(once=once, truth="squares", scramble=5, chunk_size=7), 3) == rows
    assert not np.array_equal(new(np.arange(20)), np.arange(20))


def test_a_vertex_of_ten_billion_neighbours():
    C = gk.power_law(plain.TRILLION, "center")
    n = C.num_vertices
    assert streamed(C.edges(window=(n - 3, n))) == [(0, n - 2), (0, n - 1), (1, 0)]
    assert next(C.edges())[1].tolist() == list(range(1, 65537))
    assert streamed(C.edges(window=(2 * C.num_edges - 1, 2 * C.num_edges))) == [(n - 1, 0)]


def test_long_stretches_of_rows_with_nothing_to_give():
    I = gk.Graph.from_edges(np.arange(10**5), np.arange(10**5))
    A = gk.Graph.from_edges([0, 1, 2], [1, 1, 3])
    C, block = gk.kron(A, I, I), 10**10
    rows = streamed(C.edges(once=True, window=(block - 1, block + 1)))
    assert rows == [(block - 1, 2 * block - 1), (2 * block, 3 * block)]


@pytest.mark.parametrize("once", [False, True])
@pytest.mark.parametrize("loop", ["leaf", "center"])
def test_a_window_of_the_huge_graph(once, loop):
    C = plain.huge(loop)
    start = C.num_edges * 7 // 9
    rows = streamed(
        C.edges(once=once, truth="squares", window=(start, start + 300), chunk_size=64), 3
    )
    p, q, squares = map(list, zip(*rows, strict=True))
    assert len(rows) == len(set(rows)) == 300 and rows == sorted(rows) and C.has_edge(p, q).all()
    assert C.edge_squares()[p, q].tolist() == squares
    assert streamed(C.edges(once=once, window=(start + 299, start + 300))) == [rows[-1][:2]]
    (scrambled,) = streamed(C.edges(once=once, scramble=1, window=(start, start + 1)))
    assert set(C.scramble(1).inverse(scrambled)) == set(rows[0][:2])


@pytest.mark.parametrize(
    "options",
    [{"part": 2, "parts": 2}, {"parts": 0}, {"part": 0.0}, {"truth": "degree"}, {"chunk_size": 0},
     {"window": (3, 2)}, {"window": (0, 99)}, {"scramble": -1}, {"truth": ["squares"] * 2}],
)  # fmt: skip
def test_bad_options_are_refused_before_the_first_chunk(options):
    with pytest.raises(InputError):
        gk.path(3).edges(**options)


@given(plain.products(), st.booleans(), st.sampled_from([7, 64, 5000]), st.integers(0, 99))
def test_sweeps_of_short_rows(monkeypatch, matrices, once, size, seed):
    """The last factor has runs of rows of one length, as stars and rings have."""
    monkeypatch.setattr(entries, "MERGED", 0)
    last = [gk.star(9, "center"), gk.cycle(7), gk.path(12), gk.complete(9), gk.star(300, "leaf")][
        seed % 5
    ]
    W = gk.kron(*matrices[:2], last).with_weights(seed=seed)
    p, q = sparse.csr_array(
        reduce(sparse.kron, [*matrices[:2], plain.dense(last.matrix)])
    ).nonzero()
    p, q = (x[p < q if once else p != q] for x in (p, q))
    parts = [
        x for i in range(3) for x in W.edges(i, 3, once=once, chunk_size=max(size, len(p) // 200))
    ]
    assert plain.streamed(parts, 3) == sorted(zip(p, q, W.weight(p, q), strict=True))
