"""DIMACS and PACE: a line `p problem n m`, then `e u v`, `a u v weight` or just `u v`."""

import re

import numpy as np

from graphkron.io.formats.claims import Claim, sure
from graphkron.io.formats.edges.declarations import IGNORE, Declared
from graphkron.io.source.messages import miscount, quote
from graphkron.io.source.options import Options
from graphkron.io.source.text import Text
from graphkron.io.tables.rows import Rows, read_rows
from graphkron.io.vertices.entries import (
    Entries,
    joined,
    refuse_two_sides,
    require_room,
    require_room_to_grow,
)

_PROBLEM = re.compile(
    rb'(?m)^[ \t]*"?p"?([ \t,;|])[ \t]*"?([A-Za-z_]+)"?'
    rb'((?:[ \t,;|]+"?[0-9]{1,30}"?){2,4})[ \t,;|]*$'
)
_DATA = re.compile(rb'(?m)^[ \t"]*([0-9]|[ae]"?[ \t,;|]+"?[0-9])')
_NOT_GRAPHS = (b"cnf", b"wcnf", b"hs", b"htd", b"aux")


def recognise(text: Text, options: Options) -> Claim:
    found = options.columns is None and _find_problem(text)
    return sure(found and len(found[2]) > 1 and not _is_among_names(text, found))


def _find_problem(text: Text) -> re.Match[bytes] | None:
    top = text.head[: 1 << 20]
    data = _DATA.search(top)
    return _PROBLEM.search(top, 0, data.start() if data else len(top))


def _is_among_names(text: Text, problem: re.Match[bytes]) -> bool:
    """Whether the next line is none of DIMACS's, so that `p qr 1 2` is just an edge."""
    rest = text.head[problem.end() : problem.end() + 1000].lstrip()
    return bool(rest) and not re.match(rb'"?([0-9#%]|c\b|[aenvdx]"?[ \t,;|]+"?[0-9a-z])', rest)


def read(text: Text, options: Options) -> Entries:
    if (problem := _find_problem(text)) is None:
        raise text.fault(text.line, "a DIMACS file starts with 'p problem vertices edges'.")
    line = text.line + text.head.count(b"\n", 0, problem.start())
    kind, sizes = problem[2].lower(), list(map(int, re.findall(rb"[0-9]+", problem[3])))
    if kind in _NOT_GRAPHS:
        raise text.fault(line, f"the DIMACS problem {quote(kind.decode())} is no graph.")
    first_side = sizes.pop(0) if kind == b"ocr" and len(sizes) > 2 else 0  # PACE's two layers
    n, m = first_side + sizes[0], sizes[1]
    Declared(shape=(n, n), count=m, line=line).require_limits(text.name, Options())
    if not first_side:
        refuse_two_sides(text.name, options)
    text.skip_to(line + 1)
    text.comments += "c"
    parts, count, directed = [], 0, False
    for rows in read_rows(text, text.separator or problem[1].decode().strip() or " "):
        rows = rows.without_blanks()
        start = rows.starts[rows.first]
        tags = np.where(rows.ends[rows.first] == start + 1, rows.data[start], 0)
        tagged = np.isin(tags, list(b"ae"))
        bare = ~tagged & ~np.isin(tags, list(b"cnvdx"))  # these describe vertices or the problem
        if first_side and len(sizes) > 2:
            bare &= rows.filled > 1  # an order of the vertices comes first
        directed |= ord("a") in tags
        parts += [_edges(rows[tagged], 1, n, options), _edges(rows[bare], 0, n, options)]
        before, count = count, count + int((tagged | bare).sum())
        require_room_to_grow(text.name, before, count)
    # Some files list both directions of the edges that they count once.
    if count not in (m, m if directed else 2 * m) and options.size_line is not False:
        raise miscount(text.name, line, m, count, IGNORE)
    u, v, values = (joined([part[k] for part in parts]) for k in range(3))
    if not first_side:
        return Entries(text.name, u, v, (n, n), values, "directed" if directed else "symmetric")
    u, v = np.minimum(u, v), np.maximum(u, v) - first_side
    if ((u >= first_side) | (v < 0)).any():
        raise text.fault(line, "it declares two layers, and an edge lies within one.")
    require_room(text.name, count, n)
    labels = np.arange(1, first_side + 1), np.arange(first_side + 1, n + 1)
    return Entries(text.name, u, v, (first_side, sizes[0]), values, two_sided=True, labels=labels)


def _edges(rows: Rows, k: int, n: int, options: Options) -> tuple[np.ndarray, ...]:
    """The ends, from field `k` on, and the last number after them."""
    u, v = rows.column(k).indices(1, n), rows.column(k + 1).indices(1, n)
    last = int(rows.filled.max(initial=0)) - 1
    if options.weighted and last > k + 1:
        return u, v, rows.column(last).numbers(options.decimal)
    return u, v, np.ones(len(u), np.int64)
