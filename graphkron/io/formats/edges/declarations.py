"""What an edge list declares about itself: in KONECT's and SNAP's comments, or in a size line."""

import re
from dataclasses import dataclass

import numpy as np

from graphkron.io.source import limits
from graphkron.io.source.messages import AGAIN, fault, miscount, place, warn
from graphkron.io.source.options import Options
from graphkron.io.source.text import Text
from graphkron.io.tables.layout import Layout
from graphkron.io.tables.numbers import spelled_number
from graphkron.io.vertices.entries import Entries, refuse_two_sides

IGNORE = "To ignore the declared size, pass size_line=False (--no-size-line)."

_KONECT = re.compile(r"(?:%+|#(?= *[a-z]+ [a-z]*weighted$)) *(bip|sym|asym)(?: .*)?", re.IGNORECASE)
_KONECT_SIZE = re.compile(r"%+ *([0-9]{1,30})(?: +([0-9]{1,30}) +([0-9]{1,30}))?")
_SNAP_SIZE = re.compile(r"# *Nodes: *([0-9]{1,30}) +Edges: *([0-9]{1,30})", re.IGNORECASE)
_SNAP_DIRECTED = re.compile(r"# *Directed\b", re.IGNORECASE)
_SYMMETRIES = {"bip": "unstated", "sym": "symmetric", "asym": "directed"}


@dataclass
class Declared:
    """`by` is "konect", "snap" or "line". `shape` and `count` stand on line `line`."""

    by: str | None = None
    symmetry: str = "unstated"
    two_sided: bool = False
    shape: tuple[int, int] | None = None
    count: int | None = None
    line: int | None = None

    def require_limits(self, name: str, options: Options) -> None:
        where, vertices = place(name, self.line), max(self.shape or (0,))
        limit = limits.MAX_DIMENSION if options.weighted else limits.MAX_VERTICES
        limits.require_declared(where, vertices, "vertices", limit)
        limits.require_declared(where, self.count or 0, "entries", limits.MAX_ENTRIES)

    def require_count(self, name: str, found: int) -> None:
        if self.count is None or found == self.count:
            return
        # Some lists give both directions of the edges that they count once.
        if found > self.count and (self.by == "snap" or found == 2 * self.count):
            return
        way = IGNORE if self.by != "line" else "Or pass over it with skip_rows= (--skip-rows)."
        raise miscount(name, self.line, self.count, found, way)

    def base(self, entries: Entries, labels: tuple[np.ndarray, np.ndarray] | None) -> int | None:
        """Whether the ascending `labels` count from 0 or from 1; None if they are mere names."""
        assert self.shape is not None
        for base in (1,) if self.by == "konect" else (0, 1):
            sides = zip(labels or (), self.shape, strict=False)
            if labels and all(base <= ids[0] and ids[-1] < base + n for ids, n in sides):
                return base
        if entries.shape == self.shape:
            return None
        side = int(entries.shape[0] == self.shape[0])
        found = f"it declares {self.shape[side]:,} vertices and names {entries.shape[side]:,}"
        if self.by == "line":
            raise fault(
                entries.name, self.line,
                f"{found}, not all in that range. "
                "If this line is no size, pass over it with skip_rows= (--skip-rows).",
            )  # fmt: skip
        warn(entries.name, f"{found}, which are all that the graph has. {IGNORE}")
        return None


def from_comments(text: Text, options: Options) -> Declared:
    declared = Declared()
    for line, comment in text.preamble():
        comment = re.sub(r'[\s,;|"]+', " ", comment[:200]).strip()  # as a spreadsheet leaves it
        if declared.by is None and (found := _KONECT.fullmatch(comment)):
            kind = found[1].lower()
            declared = Declared("konect", _SYMMETRIES[kind], kind == "bip")
        elif declared.by == "konect" and declared.line is None:
            declared.line = line
            if found := _KONECT_SIZE.fullmatch(comment):
                declared.count = int(found[1])
                if found[2]:
                    sides = int(found[2]), int(found[3])
                    declared.shape = sides if declared.two_sided else (max(sides), max(sides))
        elif declared.by != "konect" and (found := _SNAP_SIZE.match(comment)):
            declared.by, declared.line = "snap", line
            declared.shape, declared.count = (int(found[1]), int(found[1])), int(found[2])
        elif _SNAP_DIRECTED.match(comment):
            declared.symmetry = "directed"
    if options.size_line is False:
        declared.shape = declared.count = None
    if options.bipartite and declared.by == "snap":
        declared.shape = None
    if declared.by == "konect" and not declared.two_sided:
        refuse_two_sides(text.name, options)
    return declared


def sizes(row: list[str]) -> list[int] | None:
    """The row as sizes, if it has one to three of them."""
    numbers = [spelled_number(cell) for cell in row]
    whole = [number for number in numbers if isinstance(number, int) and number >= 0]
    return whole if 1 <= len(whole) == len(row) <= 3 else None


def take_size_line(text: Text, layout: Layout, options: Options, declared: Declared) -> None:
    """Move a first row `n`, `n m` or `rows columns m` from the table to `declared`.

    Unless asked to, it does so only where the row is shaped unlike the edges below it.
    """
    if options.size_line is False or not layout.sample:
        return
    first, below = sizes(layout.sample[0]), {len(row) for row in layout.sample[1:]}
    if first is None and options.size_line:
        raise text.fault(layout.line, "size_line=True needs one to three integers on this line.")
    if first is None or not (options.size_line or len(first) not in below):
        return
    if not options.size_line and (layout.header or declared.by):
        return
    if not options.size_line and len(first) > 1:
        if options.columns or len(below) != 1:
            return
        # An edge with a field more or less than the rest fails one of these as a size.
        ids = [spelled_number(cell) for row in layout.sample[1:] for cell in row[:2]]
        if not all(isinstance(i, int) and i <= max(first[:-1]) for i in ids):
            return
    declared.by, declared.line = "line", layout.line
    declared.shape = (first[0], first[1] if len(first) == 3 else first[0])
    declared.count = first[-1] if len(first) > 1 else None
    declared.two_sided |= declared.shape[0] != declared.shape[1]
    if options.bipartite and len(first) < 3:
        raise text.fault(
            layout.line,
            "this size is of one set of vertices. Leave out bipartite (--bipartite), or pass "
            "over the line with skip_rows= (--skip-rows).",
        )
    text.skip_to(layout.line + 1)
    layout.line, layout.sample = text.line, layout.sample[1:]


def refuse_hidden_size_line(name: str, layout: Layout, u: np.ndarray, v: np.ndarray) -> None:
    """Refuse a first row that is as good a size line as it is an edge."""
    first, rest = sizes(layout.sample[0]), len(u) - 1
    if first is None or rest < 1 or first[-1] not in (rest, 2 * rest if rest > 3 else rest):
        return
    low, u_high, v_high = min(u[1:].min(), v[1:].min()), u[1:].max(), v[1:].max()
    if low < 0 or u_high > first[0] or v_high > first[-2]:
        return
    if (u == u[0]).all() or (rest == 1 and (u[1], v[1]) == (v[0], u[0])):
        return  # a star, or one edge in both directions
    raise fault(
        name, layout.line,
        f"'{' '.join(map(str, first))}' could be an edge, or the size of the list below it. "
        "Pass size_line=True (--size-line) or size_line=False (--no-size-line).",
    )  # fmt: skip


def refuse_doubtful_count(name: str, declared: Declared, found: int, high: int) -> None:
    """A lone number that equals the number of edges, and no vertex reaches, may count either."""
    assert declared.shape is not None
    n = declared.shape[0]
    if not found:
        raise fault(
            name, declared.line,
            f"there is a number and no edge. {AGAIN} If it is a graph of {n:,} isolated "
            "vertices, pass size_line=True (--size-line).",
        )  # fmt: skip
    if n == found and high < n - 1:
        raise fault(
            name, declared.line,
            f"{n} could count the vertices or the edges. Pass size_line=True (--size-line) for "
            "vertices, or pass over the line with skip_rows= (--skip-rows).",
        )  # fmt: skip
