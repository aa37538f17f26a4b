"""Plain writers and comparisons that share no code with the readers."""

import io

import pytest
from hypothesis import strategies as st

from graphkron.errors import InputError
from graphkron.io import read, read_matrix


def file(content, name=None):
    opened = io.BytesIO(content.encode() if isinstance(content, str) else content)
    if name:
        opened.name = name
    return opened


def saved(save, *arguments, **options):
    out = io.BytesIO()
    save(out, *arguments, **options)
    return out.getvalue()


def edges(G):
    """The edges and loops, each as the set of its ends' labels."""
    labels = G.labels.tolist()
    rows, columns, _ = G.matrix.to_coo()
    return {frozenset((labels[i], labels[j])) for i, j in zip(rows, columns, strict=True)}


def undirected(pairs):
    return {frozenset(pair) for pair in pairs}


def edges_in(content, **options):
    return edges(read(file(content), **options))


def matrix_in(content, **options):
    return read_matrix(file(content), **options).to_dense(0).tolist()


def refusal(content, kind=InputError, reader=read, **options):
    with pytest.raises(kind) as caught:
        reader(file(content, "g.txt"), **options)
    assert "g.txt" in str(caught.value)
    assert "\n" not in str(caught.value)
    return str(caught.value)


@st.composite
def simple_graphs(draw):
    """A number of vertices, and edges (u, v) with 1 ≤ v < u ≤ n."""
    n = draw(st.integers(2, 9))
    pairs = [(u, v) for u in range(1, n + 1) for v in range(1, u)]
    return n, draw(st.lists(st.sampled_from(pairs), unique=True, min_size=1))


def as_market(n, pairs):
    lines = ["%%MatrixMarket matrix coordinate pattern symmetric", f"{n} {n} {len(pairs)}"]
    return lines + [f"{u} {v}" for u, v in pairs]


def as_konect(n, pairs):
    lines = ["% sym positive", f"% {len(pairs)} {n} {n}"]
    return lines + [f"{u}\t{v}\t0\t1234567890" for u, v in pairs]


def as_metis(n, pairs):
    both = [*pairs, *((v, u) for u, v in pairs)]
    lists = [" ".join(str(v) for u, v in both if u == p) for p in range(1, n + 1)]
    return [f"{n} {len(pairs)}", *lists]


def as_pajek(n, pairs):
    return [f"*Vertices {n}", "*Edges", *(f"{u} {v}" for u, v in pairs)]


WRITERS = {"mtx": as_market, "konect": as_konect, "metis": as_metis, "pajek": as_pajek}
