import gzip
import io
import os
import tarfile
import tracemalloc
import zipfile

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from graphkron.errors import FileError, MissingFileError, OperandError, TooLargeError
from graphkron.io import read, read_matrix, stream_columns
from graphkron.io.source import limits
from tests.io.samples import edges, edges_in, file, refusal, saved, undirected

EDGES = b"1 2\n2 3\n"
PATH = undirected([(1, 2), (2, 3)])
BANNER = "%%MatrixMarket matrix coordinate pattern symmetric\n"


def tarred(members, mode="w"):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode=mode) as archive:
        for name, content in members.items():
            info = tarfile.TarInfo(name)
            info.size = len(content)
            archive.addfile(info, io.BytesIO(content))
    return out.getvalue()


def zipped(members, method=zipfile.ZIP_DEFLATED):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


PACKED = {
    "konect": tarred({"x/README.x": b"a", "x/out.x": EDGES, "x/ent.x.name": b"b"}, "w:bz2"),
    "suitesparse": tarred(
        {"x/x_coord.mtx": b"a", "x/x.mtx": (BANNER + "3 3 2\n2 1\n3 2\n").encode()}, "w:gz"
    ),
    "repository": zipped({"readme.html": b"a", "x.edges": EDGES, "__MACOSX/._x.edges": b"b"}),
    "nested": tarred({"./x.txt.gz": gzip.compress(EDGES)}, "w:xz"),
    "members": gzip.compress(EDGES[:5]) + gzip.compress(b"") + gzip.compress(EDGES[5:]),
}


@pytest.mark.parametrize("kind", PACKED)
def test_archives_are_read_in_place(kind, tmp_path):
    (tmp_path / "download").write_bytes(PACKED[kind])
    assert edges(read(tmp_path / "download")) == PATH
    assert os.listdir(tmp_path) == ["download"]
    assert "cut off" in refusal(PACKED[kind][:-6])


ARRAY = np.array([[0, 0, 0, 0], [0, 0, 1, 0], [0, 1, 0, 1], [0, 0, 1, 0]])
PIPED = PACKED | {
    "text": EDGES,
    "npy": saved(np.save, ARRAY),
    "npy by column": saved(np.save, np.array([[1, 2], [2, 3], [3, 2]], order="F")),
    "npz": saved(scipy.sparse.save_npz, scipy.sparse.csr_array(ARRAY)),
    "mat": saved(scipy.io.savemat, {"A": ARRAY[1:, 1:]}),
    "parquet": saved(pd.DataFrame({"u": [1, 2], "v": [2, 3]}).to_parquet),
    "gml": b"graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] "
    b"edge [ source 1 target 2 ] edge [ source 2 target 3 ] ]",
}


@pytest.mark.parametrize("buffering", [0, -1])
@pytest.mark.parametrize("kind", PIPED)
def test_pipes(kind, buffering):
    out, into = os.pipe()
    os.write(into, PIPED[kind])
    os.close(into)
    with open(out, "rb", buffering) as pipe:
        assert edges(read(pipe)) == PATH


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_choosing_a_member(pack):
    content = pack({"d/a.csv": b"7,8\n", "d/b.csv": EDGES, "d/c.csv": b"1,2\n2,x\n"})
    assert "member= (--member) among 'd/a.csv', 'd/b.csv'" in refusal(content)
    assert edges_in(content, member="b.csv") == PATH
    assert "g.txt/d/c.csv, line 2" in refusal(content, member="d/c.csv")
    assert "no member matched 'e'" in refusal(content, member="e")


def test_archives_that_hold_no_graph():
    assert "gk.load" in refusal(zipped({"graphkron-recipe.json": b"{}", "0.npy": b""}))
    assert "CSV" in refusal(zipped({"[Content_Types].xml": b""}))
    assert "no file" in refusal(zipped({}))
    assert "Unpack it" in refusal(zipped({"a": EDGES}, zipfile.ZIP_BZIP2))
    assert "cut off" in refusal(tarred({"a": EDGES * 200})[:1024])
    assert "not an archive" in refusal(EDGES, member="a")


def test_open_files_stay_open_and_are_read_from_where_they_stand(tmp_path):
    path = tmp_path / "g.gz"
    path.write_bytes(gzip.compress(b"8 9\n" + EDGES))
    for mode in ("rb", "rt"):
        with gzip.open(path, mode) as opened:
            opened.readline()
            G = read(opened)
            assert (edges(G), G.name, opened.closed) == (PATH, "g.gz", False)
    with open(path, encoding="utf-8") as opened, pytest.raises(ValueError, match="'rb'"):
        read(opened)
    with pytest.raises(FileError, match="not open"):
        read(opened)


def test_sources_that_are_no_files(tmp_path):
    with pytest.raises(MissingFileError, match="absent"):
        read(tmp_path / "absent")
    with pytest.raises(FileError, match="folder"):
        read(tmp_path)
    with pytest.raises(OperandError, match="BytesIO"):
        read(EDGES)


@pytest.mark.parametrize(
    "content",
    [
        BANNER + f"{10**9} {10**9} 1\n2 1\n",
        BANNER + f"5 5 {10**12}\n2 1\n",
        f"% bip unweighted\n% 1 1 {10**20}\n1 1\n",
        f"# Nodes: {10**10} Edges: 1\n0 1\n",
        f"{10**10}\n0 1\n",
        f"{10**10} 1\n2\n1\n",
        f"*Vertices {10**10}\n*Edges\n1 2\n",
    ],
)
def test_declared_sizes_are_limited(content):
    assert "the limit is" in refusal(content, TooLargeError)


def test_a_matrix_past_graphblas_is_refused():
    assert "limit" in refusal(BANNER + f"{2**61} {2**61} 0\n", TooLargeError, read_matrix)


@pytest.mark.parametrize(
    ("start", "unit", "said"),
    [
        (b"", b"1", "line is longer"),
        (b"", b"\n", "no data"),
        (EDGES * 200, b"%" * 1023 + b"\n", "packed size"),
    ],
)
def test_bombs_are_refused_in_bounded_memory(start, unit, said):
    content = gzip.compress(start) + gzip.compress(unit * ((1 << 22) // len(unit))) * 50
    read(file(EDGES))  # compiling is not to be measured
    tracemalloc.start()
    try:
        assert said in refusal(content, TooLargeError)
        assert tracemalloc.get_traced_memory()[1] < 80 << 20  # of 200 MiB
    finally:
        tracemalloc.stop()


def test_max_bytes():
    content = EDGES * 1000
    matlab = io.BytesIO()
    scipy.io.savemat(matlab, {"A": np.eye(100)}, do_compression=True)
    packed = gzip.compress(content), zipped({"a": content}), tarred({"a": content}, "w:gz")
    for form in (content, *packed, matlab.getvalue()):
        assert "max_bytes=" in refusal(form, TooLargeError, max_bytes=len(content) - 1)
    assert edges_in(gzip.compress(content), max_bytes=len(content)) == PATH


def test_other_limits(monkeypatch):
    content = EDGES
    for _ in range(limits.MAX_NESTING + 1):
        content = gzip.compress(content)
    assert "packed over" in refusal(content)
    assert "columns" in refusal("a " * 10_001, TooLargeError)
    monkeypatch.setattr(limits, "MAX_MEMBERS", 2)
    for pack in (zipped, tarred):
        assert "members" in refusal(pack(dict.fromkeys("abc", b"")), TooLargeError)


def test_only_reading_a_graph_limits_the_size(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 4)
    assert "max_bytes=" in refusal(EDGES, TooLargeError)
    assert [len(chunk[0]) for chunk in stream_columns(file(EDGES))] == [2]
