"""Choosing the columns of a table that hold an edge's ends and its weight."""

from collections.abc import Sequence

import numpy as np

from graphkron.io.source.messages import fault, listing, quote, warn
from graphkron.io.source.options import Options
from graphkron.io.tables import headings

CHOOSE = "columns= (--columns)"
_ATTRIBUTES = headings.WEIGHTS | headings.TIMES


def choose_columns(
    name: str, header: list[str] | None, numeric: Sequence[bool], options: Options
) -> tuple[int, int, int | None]:
    """The places of the source, the target and the weight, given which columns hold numbers."""
    width = max(len(numeric), len(header or ()))
    if width < 2:
        raise fault(
            name, None,
            "it has one column, and an edge needs two. If its fields are separated in another "
            "way, pass separator= (--separator).",
        )  # fmt: skip
    if options.columns is not None:
        u, v, *weight = (_place(name, column, header, width) for column in options.columns)
        if u == v:
            raise fault(name, None, f"{CHOOSE} names one column as both ends of the edges.")
        return u, v, weight[0] if weight else None
    if header is None:
        return 0, 1, 2 if width > 2 else None
    u, v = headings.named_ends(header) or _first_two(name, header)
    rest = [k for k in range(len(header)) if k not in (u, v)]
    weights = [k for k in rest if headings.is_one_of(header[k], headings.WEIGHTS)] or [
        k
        for k in rest
        if max(u, v) < k < len(numeric)
        and numeric[k]
        and not headings.words(header[k]) & headings.TIMES
    ]
    if options.weighted and len(weights) > 1:
        named = [k for k in weights if header[k].lower() == "weight"]
        if len(named) != 1:
            choices = listing([header[k] for k in weights])
            raise fault(name, None, f"the values could be any of {choices}. Choose with {CHOOSE}.")
        weights = named
    return u, v, weights[0] if weights else None


def _first_two(name: str, header: list[str]) -> tuple[int, int]:
    places = [k for k, heading in enumerate(header) if not headings.is_row_number(heading)]
    if len(places) < 2:
        return 0, 1
    first, second, *rest = (header[k] for k in places)
    if not rest or (first, second) == ("0", "1"):
        return places[0], places[1]
    others = all(headings.words(heading) & _ATTRIBUTES for heading in rest)
    counter = first.lower() in ("id", "index", "edge", "edge_id", "no", "key") and not others
    wrong = (headings.is_one_of(heading, _ATTRIBUTES) for heading in (first, second))
    if counter or any(wrong):
        raise fault(
            name, None, f"which of {listing(header)} are the ends of an edge? Choose with {CHOOSE}."
        )
    alike = headings.words(first) & headings.words(second)
    if not (others or alike or headings.look_like_ends(first, second)):
        warn(
            name,
            f"of {listing(header)}, the columns {quote(first)} and {quote(second)} were taken as "
            f"the ends of the edges. Choose with {CHOOSE}.",
        )
    return places[0], places[1]


def _place(name: str, column: str | int, header: list[str] | None, width: int) -> int:
    if isinstance(column, int):
        if column >= width:
            raise fault(
                name, None, f"it has {width} columns, counted from 0, and no column {column}."
            )
        return column
    if header is None:
        raise fault(
            name, None,
            f"no header names the column {quote(column)}. Give {CHOOSE} positions from 0, or pass "
            "header=True (--header) to list the names.",
        )  # fmt: skip
    found = [k for k, heading in enumerate(header) if heading == column]
    found = found or [k for k, heading in enumerate(header) if heading.lower() == column.lower()]
    if len(found) != 1:
        raise fault(
            name, None,
            f"{len(found) or 'no'} columns are called {quote(column)}. Give {CHOOSE} positions "
            f"from 0, or names among {listing(header)}.",
        )  # fmt: skip
    return found[0]


def refuse_dense(name: str, table: np.ndarray) -> None:
    """Refuse the first rows of what looks like an adjacency matrix written out in full."""
    height, width = table.shape
    binary = bool(np.isin(table, (0, 1)).all())
    square = height == width > 2 and (binary or (width > 3 and (table == table.T).all()))
    if square or (binary and height > 2 and width > 3) or (width > 20 and (table == 0).any()):
        raise fault(
            name, None,
            "it looks like a full matrix, not a list of edges. Load it with NumPy and pass it to "
            "gk.Graph. If it does list edges, pass columns=(0, 1) (--columns 0,1).",
        )  # fmt: skip
