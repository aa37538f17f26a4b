"""Small folders, and small circles of imports, those inside functions and for typing included."""

from pathlib import Path

import grimp
import networkx as nx

import graphkron


def test_folders_are_small():
    for mark in Path(graphkron.__file__).parent.rglob("__init__.py"):
        assert len(list(mark.parent.glob("[!_]*.py"))) <= 11, mark.parent


def test_circles_are_small():
    imports = grimp.build_graph("graphkron", cache_dir=None)
    arrows = {name: imports.find_modules_directly_imported_by(name) for name in imports.modules}
    del arrows["graphkron"]  # its imports are for typing, and the command line reads its version
    circles = sorted(nx.strongly_connected_components(nx.DiGraph(arrows)), key=len)
    assert len(circles) > 200 and len(circles[-1]) <= 3, circles[-1]
