"""What other libraries save is read as the same graph or refused, and never as another graph."""

import os
import re
import warnings

import pytest

from graphkron.errors import InputError
from graphkron.io import read, read_matrix
from tests.io.writers import WRITERS, is_same, random_graph, written

SEEDS = range(int(os.environ.get("GRAPHKRON_EXAMPLES", 8)))
NEVER_READ = re.compile(
    "gexf|multiline|network_text|latex|6 |_data|dict_of|lines|dot|leda|pickle|boeing|json|html"
    "|feather|igraph lgl$|edges to_string|edges.*' ', 'index': True"
    "|edges.*'index': True, 'header': False"
)
NOT_ALWAYS_READ = re.compile("blanks.*False|cornered to_string")


@pytest.mark.parametrize("name", WRITERS)
def test_the_same_graph_or_a_refusal(name, tmp_path):
    writer, outcomes = WRITERS[name], set()
    for seed in SEEDS:
        G = random_graph(seed, sizes=(6, 14))
        if (path := written(writer, G, tmp_path)) is None:
            continue
        try:
            with warnings.catch_warnings(record=True, action="always") as doubts:
                found = read(path, symmetrize="dimacs" in name)
        except InputError as error:
            assert str(error).startswith(str(path))
            outcomes.add("refused")
            continue
        if doubts:
            assert "counts the rows" in str(doubts[0].message)
            continue
        assert is_same(writer, G, found), seed
        assert is_same(writer, G, found, read_matrix(path)), seed
        outcomes.add("read")
    if not NOT_ALWAYS_READ.search(name):
        assert outcomes == {"refused" if NEVER_READ.search(name) else "read"}


@pytest.mark.parametrize(
    "name",
    ["networkx adjlist ','", "igraph adjacency", "pandas adjacency to_parquet", "numpy save dense"],
)
def test_a_graph_larger_than_the_sample(name, tmp_path):
    G = random_graph(3, sizes=(205, 206))
    assert is_same(WRITERS[name], G, read(written(WRITERS[name], G, tmp_path)))
