from math import prod

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graphkron as gk
from graphkron.errors import TooLargeError
from graphkron.truth.spectral import eigensolver, spectra
from tests import plain
from tests.plain import factors, formed


@given(factors(), st.integers(1, 12))
def test_any_loops(matrices, k):
    C, twin = gk.kron(*matrices), formed(matrices)
    k, spectrum = min(k, len(twin)), np.linalg.eigvalsh(twin)[::-1]
    assert C.eigenvalues(k) == pytest.approx(spectrum[:k], abs=1e-9)
    assert C.spectral_radius() == pytest.approx(spectrum[0], abs=1e-9)
    v = C.leading_eigenvector().to_numpy()
    assert twin @ v == pytest.approx(spectrum[0] * v, abs=1e-9)
    assert v @ v == pytest.approx(1) and v.min() >= 0


@given(st.lists(plain.factor(4, ["none"]), min_size=2, max_size=3), st.integers(0, 3))
def test_one_dropped_loop(matrices, at):
    for A in matrices:
        A[at % len(A), at % len(A)] = 1
    twin = formed(matrices)
    spectrum = np.linalg.eigvalsh(twin)[::-1]
    assert gk.kron(*matrices).eigenvalues(len(twin)) == pytest.approx(spectrum, abs=1e-9)


@pytest.mark.parametrize(
    "A",
    [
        gk.star(150),
        gk.star(150, "leaf"),
        gk.cycle(160),
        gk.Graph(nx.disjoint_union_all([nx.petersen_graph()] * 15)),
        gk.Graph(nx.hypercube_graph(7)),
        gk.Graph(np.zeros((150, 150))),
    ],
)
@pytest.mark.parametrize("band", [-1, 10**9])
def test_sparse_solver_finds_every_repeat(A, band, monkeypatch):
    monkeypatch.setattr(eigensolver, "_BAND", band)
    monkeypatch.setattr(eigensolver, "DENSE", 10)
    C = gk.kron(A, gk.star(2, "center"))
    spectrum = np.linalg.eigvalsh(plain.dense(C.materialize()))[::-1]
    assert C.eigenvalues(9) == pytest.approx(spectrum[:9], abs=1e-9)


def test_crowded_eigenvalues():
    n = 20_000
    assert gk.path(n).eigenvalues(3) == pytest.approx(
        2 * np.cos(np.pi * np.arange(1, 4) / (n + 1)), abs=1e-12
    )


def test_the_huge_graph():
    radius = prod(m**0.5 for m in plain.FIGURE_7)
    assert plain.huge(None).eigenvalues(3) == pytest.approx([radius] * 3, rel=1e-12)
    C = plain.huge()
    v = C.leading_eigenvector()
    assert radius < C.spectral_radius() == pytest.approx(v @ (C.adjacency @ v), rel=1e-10)


@pytest.mark.parametrize("loop", ["center", "leaf"])
@pytest.mark.parametrize("points", [plain.TRILLION, plain.TRILLION[:5]])
def test_designs_that_drop_a_loop(points, loop):
    C = gk.power_law(points, loop)
    v, radius = C.leading_eigenvector(), C.spectral_radius()
    degrees, n = C.degrees(), C.num_vertices
    for p in (p for p in (n - 1, n - 2, n // 2, n // 3) if degrees[p] < 10**6):
        assert v[C.neighbors(p)].sum() == pytest.approx(radius * v[p], abs=1e-12 * radius)
    assert v[0] == pytest.approx(v.max(), rel=1e-4)


def test_factor_by_factor(monkeypatch):
    monkeypatch.setattr(spectra, "_FORMED", 0)
    monkeypatch.setattr(eigensolver, "DENSE", 10)
    A = nx.to_numpy_array(nx.karate_club_graph(), weight=None) + np.diag(np.arange(34) % 3 == 0)
    spectrum = np.linalg.eigvalsh(formed([A, A[:9, :9]]))[::-1]
    assert gk.kron(A, A[:9, :9]).eigenvalues(4) == pytest.approx(spectrum[:4], abs=1e-9)
    with pytest.raises(TooLargeError, match="without_self_loops"):
        gk.kron(*[A] * 9).eigenvalues(1)


def test_a_hub_s_eigenvalue_keeps_its_digits():
    assert abs(gk.kron(gk.star(300**2), gk.cycle(3)).spectral_radius() / 600 - 1) < 1e-14


def test_the_leading_eigenvector_of_more_factors_than_numpy_has_axes():
    C = gk.kron(gk.star(2, "center"), *[np.ones((1, 1), int)] * 70)
    assert np.allclose(C.leading_eigenvector().to_numpy(), [0.5**0.5, 0.5, 0.5])
