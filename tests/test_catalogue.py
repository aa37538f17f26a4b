import subprocess
import sys

import numpy as np
import pytest
from click.testing import CliRunner

import graphkron as gk
from graphkron import catalogue
from graphkron.cli import main
from graphkron.errors import GraphkronError
from tests import plain

C = gk.kron(gk.cycle(5), gk.star(3, "center"))
DEGREES = plain.formed([plain.dense(A.matrix) for A in C.factors]).sum(1)
WEDGES = DEGREES * (DEGREES - 1) // 2


def test_a_row_alone_makes_a_column_an_answer_and_a_flag(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table = C.sample_vertices(30, truth="wedges")
    assert list(table) == ["vertex", "wedges"]
    assert np.array_equal(table["wedges"], WEDGES[table["vertex"]])
    assert C.histogram("vertex_wedges") == plain.histogram(WEDGES)
    assert gk.check(C, vertex_wedges=WEDGES) and not gk.check(C, vertex_wedges=WEDGES + 1)

    def run(command, flags):
        return CliRunner().invoke(main, f"{command} cycle:5 star:3:center {flags}")

    run("generate", "-o e.tsv --vertex-truth v.tsv --vertex-columns degree,wedges")
    assert np.array_equal(np.loadtxt("v.tsv", skiprows=1)[:, 2], WEDGES)
    assert run("check", "--vertex-wedges v.tsv").exit_code == 0
    assert run("sample", "--vertices 1 --truth wedges").output.startswith("vertex\twedges\n")


def test_every_row_names_a_method_and_its_parameters():
    for row in catalogue.QUANTITIES.values():
        assert hasattr(gk.KronGraph, row.method)
        assert set(row.parameters) <= set(catalogue.PARAMETERS)
    for on in (catalogue.VERTICES, catalogue.EDGES):
        headed = [row for row in catalogue.QUANTITIES.values() if row.on == on and row.column]
        assert len(catalogue.columns(on)) == len(headed)


def test_parameters_go_with_their_quantities():
    table = C.sample_vertices(9, truth="distance", source=3)
    assert np.array_equal(table["distance"], C.distance(3, table["vertex"]))
    for arguments in ({"truth": "distance"}, {"source": 3}, {"nonsense": 3}):
        with pytest.raises(GraphkronError, match=r"source|nonsense"):
            C.sample_vertices(9, **arguments)
    with pytest.raises(TypeError, match="degrees"):
        gk.check(C, degree=DEGREES)


def test_help_loads_nothing_heavy():
    code = """
import sys
from graphkron.cli import main
for name in main.commands:
    main([name, "--help"], standalone_mode=False)
sys.exit(bool({"graphblas", "numpy", "numba"} & set(sys.modules)))
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "--vertex-wedges" in done.stdout
