import json
import zipfile

import networkx as nx
import numpy as np
import pytest

import graphkron as gk
from graphkron.errors import ExistingFileError, InputError, MissingFileError
from tests.plain import dense


def version_1(path, version=1, edges=((0, 2), (1, 1), (1, 2))):
    """A recipe written out by hand, as the format is documented."""
    factor = {"name": "é", "vertices": 3, "sides": [2, 1], "labels": ["a", [1, 2], 7]}
    with zipfile.ZipFile(path, "w") as archive:
        index = {"format_version": version, "kind": "Graph", "factors": [factor]}
        archive.writestr("graphkron-recipe.json", json.dumps(index))
        archive.writestr("factor-0.edges", np.array(edges, "<i8").tobytes())
    return path


def test_version_1_opens(tmp_path):
    G = gk.load(version_1(tmp_path / "old"))
    assert dense(G.matrix).tolist() == [[0, 0, 1], [0, 1, 1], [1, 1, 0]]
    assert (G.name, G.sides, G.labels.tolist()) == ("é", (2, 1), ["a", (1, 2), 7])


def test_round_trip(tmp_path):
    labelled = gk.Graph(nx.Graph([("NA", (1, "x")), (2**70, 0.5), ("1", 1), ("\0\n\udc80", "1")]))
    C = gk.kron(labelled, gk.biclique(1, 2).with_self_loops(), np.zeros((2, 2)))
    C.save(tmp_path / "c")
    back = gk.load(tmp_path / "c")
    for A, B in zip(C.factors, back.factors, strict=True):
        assert A.matrix.isequal(B.matrix)
        assert (A.name, A.sides, repr(A.labels)) == (B.name, B.sides, repr(B.labels))
    with pytest.raises(ExistingFileError):
        gk.path(2).save(tmp_path / "c")
    gk.path(2).save(tmp_path / "c", overwrite=True)
    assert isinstance(gk.load(tmp_path / "c"), gk.Graph)


def test_labels_that_need_pickle_are_refused(tmp_path):
    with pytest.raises(InputError, match="frozenset"):
        gk.Graph(np.eye(1), labels=[frozenset()]).save(tmp_path / "c")
    assert not list(tmp_path.iterdir())


def test_broken_recipes(tmp_path):
    with pytest.raises(MissingFileError):
        gk.load(tmp_path / "absent")
    with pytest.raises(InputError, match=r"version 99.*upgrade"):
        gk.load(version_1(tmp_path / "new", version=99))
    for edges in ([(0, 3)], [(0, 1)], [0]):
        with pytest.raises(InputError, match="not a whole"):
            gk.load(version_1(tmp_path / "bad", edges=edges))
    whole = version_1(tmp_path / "cut").read_bytes()
    for size in range(0, len(whole), 23):
        (tmp_path / "cut").write_bytes(whole[:size])
        with pytest.raises(InputError, match="not a whole"):
            gk.load(tmp_path / "cut")
