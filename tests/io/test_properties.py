import bz2
import csv
import gzip
import io
import lzma
import warnings
from decimal import Decimal
from itertools import pairwise
from unittest import mock

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from graphkron.errors import GraphkronError, InputError
from graphkron.io import read, read_matrix, stream_columns
from graphkron.io.source import text
from tests.io.samples import WRITERS, edges, file, simple_graphs, undirected

PACKERS = st.sampled_from([bytes, gzip.compress, bz2.compress, lzma.compress])
ENCODINGS = st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
LINE_ENDS = st.sampled_from(["\n", "\r\n", "\r", "\r\r\n"])
NAMES = st.sampled_from(
    ["NA", "nan", "null", "a b", "x,y", "x;y", 'say "hi"', "é", "東京", "#tag", "Bo", "it's", "{}"]
)
IDS = st.integers(-5, 20) | st.integers(0, 2**63 + 2) | st.integers(0, 10**30)


def small_blocks(size):
    """Make lines, characters and quotes straddle blocks, and most rows lie past the sample."""
    return mock.patch.multiple(text, BLOCK=size, SAMPLE_ROWS=4)


@pytest.mark.parametrize("format", WRITERS)
@given(simple_graphs(), ENCODINGS, LINE_ENDS, PACKERS, st.integers(1, 50))
def test_a_declared_graph_survives_any_saving(format, graph, encoding, end, pack, block):
    n, pairs = graph
    content = "".join(line + end for line in WRITERS[format](n, pairs)).encode(encoding)
    with small_blocks(block):
        G = read(file(pack(content), "g.graph" if format == "metis" else None))
    assert G.labels.tolist() == list(range(1, n + 1))
    assert edges(G) == undirected(pairs)


@pytest.mark.parametrize("format", ["mtx", "konect", "metis"])
@given(simple_graphs(), st.data())
def test_lost_lines_are_never_a_smaller_graph(format, graph, data):
    lines = "\n".join(WRITERS[format](*graph)).rstrip().split("\n")
    kept = lines[: data.draw(st.integers(1, len(lines) - 1))]
    with pytest.raises(InputError):
        read(file("\n".join(kept) + "\n"), format=format)


@given(simple_graphs(), st.sampled_from([gzip.compress, bz2.compress, lzma.compress]), st.data())
def test_a_cut_off_download_is_refused(graph, pack, data):
    content = pack("".join(f"{u} {v}\n" for u, v in graph[1]).encode())
    with pytest.raises(InputError, match="cut off"):
        read(file(content[: data.draw(st.integers(12, len(content) - 1))]))


@given(
    st.lists(st.tuples(IDS, IDS), min_size=1, max_size=12),
    st.sampled_from([" ", "\t", ",", ";", "|", ", ", "  "]),
    st.sampled_from(["{}", '"{}"', "{}.0", " {} "]),
    st.sampled_from(["", "source@target\n", "My graph\n\nfrom@to\n", "# a comment\n"]),
    st.sampled_from(["\n", "\n\n", "\r\n", "@\n"]),
    st.integers(1, 50),
)
def test_integer_tables(pairs, separator, spelling, top, end, block):
    rows = "".join(f"{spelling.format(u)}@{spelling.format(v)}{end}" for u, v in pairs)
    with small_blocks(block):
        content = file((top + rows).replace("@", separator))
        G = read(content, size_line=False, ids="integer" if "." in spelling else None)
    assert G.labels.tolist() == sorted({vertex for pair in pairs for vertex in pair})
    assert edges(G) == undirected(pairs)


@given(
    st.lists(st.tuples(NAMES, NAMES), min_size=1, max_size=12),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ENCODINGS,
    st.booleans(),
    st.integers(1, 50),
)
def test_text_tables_as_the_csv_module_writes_them(pairs, separator, quoting, encoding, two, block):
    out = io.StringIO()
    rows = [("note", "source", "target"), *(("one\ntwo", *pair) for pair in pairs)]
    csv.writer(out, delimiter=separator, quoting=quoting).writerows(rows)
    with small_blocks(block):
        G = read(file(out.getvalue().encode(encoding)), bipartite=two, separator=separator)
    sides = zip(*pairs, strict=True) if two else [[name for pair in pairs for name in pair]]
    assert G.labels.tolist() == [name for side in sides for name in dict.fromkeys(side)]
    assert edges(G) == undirected(pairs)


@given(st.lists(st.integers(0, 30) | st.sampled_from("abcdefg"), min_size=2, max_size=30))
def test_numbers_among_names_keep_their_place(names):
    pairs = list(pairwise(names))
    with small_blocks(4):
        G = read(file("".join(f"{u} {v}\n" for u, v in pairs)), ids="text", header=False)
    assert G.labels.tolist() == list(dict.fromkeys(map(str, names)))


@settings(max_examples=150)
@given(
    st.from_regex(
        r"[+-]?([0-9]{1,22}(\.0*[0-9]{0,3})?|\.[0-9]{1,3})([eE][+-]?[0-9]{1,2})?", fullmatch=True
    )
)
@example("9223372036854775807")
@example("9223372036854775808")
@example("-9223372036854775808")
@example("-9223372036854775809")
@example("18446744073709551617")
@example("9007199254740993.0")
@example("1.000000000000000000000001")
@example("100000000000000000000000e-10")
def test_numbers_are_exact(spelling):
    [[column]] = stream_columns(file(f"{spelling}\n"))
    exact = Decimal(spelling)
    if exact == int(exact):
        assert column.tolist() == [int(exact)]
        assert column.dtype == (np.int64 if -(2**63) <= exact < 2**63 else object)
    else:
        assert (column.dtype, column[0]) == (np.float64, float(spelling))


@settings(max_examples=200)
@given(st.sampled_from(list(WRITERS)), simple_graphs(), st.data())
def test_damage_gives_a_graph_or_our_error(format, graph, data):
    content = "\n".join(WRITERS[format](*graph)) + "\n"
    junk = st.sampled_from([*'\n\t ,;"%#*-.e0x\0é{', "", "9" * 30, "1e999", "*Matrix\n", "nan"])
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(content)))
        content = content[:at] + data.draw(junk) + content[at + data.draw(st.integers(0, 30)) :]
    for reader in (read, read_matrix, lambda source: list(stream_columns(source))):
        with warnings.catch_warnings(action="ignore"):
            try:
                reader(file(content, "g"))
            except GraphkronError as error:
                assert str(error).startswith("g") or " from g" in str(error)
