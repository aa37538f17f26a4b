"""Which columns of a table are the ids, and which the values."""

import re
from collections.abc import Collection, Sequence
from itertools import takewhile
from typing import Any, NamedTuple

from graphkron import catalogue
from graphkron.catalogue import EDGES, VERTICES, Quantity
from graphkron.errors import InputError
from graphkron.io.tables import headings
from graphkron.support.arguments import whole_number

ORBITS = {15: 4, 73: 5}  # ORCA's columns, at each size
_VERTEX_NAMES = ("vertex", "node", "vertexid", "nodeid", "id", "v", "vid")  # in order of choice
_COUNTS = {*catalogue.columns(VERTICES), *catalogue.columns(EDGES)}  # as our own tables name them
_HEADINGS = {name for row in catalogue.QUANTITIES.values() for name in row.headings}


class ColumnRoles(NamedTuple):
    """With no `keys`, the rows are in the vertices' order. More keys than ids are coordinates."""

    keys: list[int]
    values: list[int]


def leading_row_numbers(header: Sequence[str] | None) -> int:
    """The columns that were a data frame's index, and had no name."""
    return len(list(takewhile(_is_index, header or ())))


def vertex_columns(names: Sequence[str]) -> list[int]:
    """The columns whose names say that they hold vertex ids, the plainest name first."""
    bare = [re.sub("[ _.-]", "", name.lower()) for name in names]
    return [bare.index(name) for name in _VERTEX_NAMES if name in bare]


def _is_index(name: str) -> bool:
    return headings.is_row_number(name) or name.startswith(("Unnamed: ", "__index_level_"))


def _are_reversed(names: Sequence[str], ends: Sequence[int]) -> bool:
    """Whether the target comes first. One name can show it, as in `neighbour, source`."""
    is_source, is_target = (
        [headings.is_one_of(names[k], kind) for k in ends]
        for kind in (headings.SOURCES, headings.TARGETS)
    )
    return (is_target[0] or is_source[1]) and not (is_source[0] or is_target[1])


def require_direction(source: str, target: str) -> None:
    """Refuse the ends of arcs under names such as `v, u`, whose order contradicts their places."""
    if headings.look_like_ends(target, source) and not headings.look_like_ends(source, target):
        raise InputError(
            f"the arcs may lead from the column {source!r} to {target!r}, or the other way. Name "
            "the columns 'source' and 'target'"
        )


def require_one_name(row: Quantity, names: Collection[Any]) -> None:
    """Refuse values under two of the answer's own names. One of them may be a copy of the truth."""
    own = [name for name in dict.fromkeys(row.headings) if name not in row.synonyms]
    if len(held := [name for name in own if name in names]) > 1:
        raise InputError(
            f"the answer has both {held[0]!r} and {held[1]!r}. Say which is to be checked, with "
            "value_column= (--value-column)"
        )


def _at_position(position: int, others: list[int], given: list[str], index: int) -> list[int]:
    """The column at this position, whether or not the user counted the levels of an index."""
    found = [k for k in others if k in (position, position + index)]
    if len(found) < 2:
        return found
    with_index, without_index = (given[k] for k in found)
    if without_index == str(position):  # its name and its position agree
        return found[1:]
    raise InputError(
        f"column {position} is {with_index!r} if the frame's index is counted, and "
        f"{without_index!r} if it is not. Give value_column= (--value-column) by name"
    )


def _in_order_of_orbits(columns: list[int], header: list[str]) -> list[int]:
    """Columns that are all named by their orbits' numbers may stand in any order."""
    numbers = {k: header[k].removeprefix("orbit_") for k in columns if header}
    if not numbers or not all(map(str.isdecimal, numbers.values())):
        return columns
    return sorted(columns, key=lambda k: int(numbers[k]))


def column_roles(
    width: int,
    given: Sequence[str] | None,
    row: Quantity,
    chosen: Any,
    in_order: bool,
    index: int = 0,
) -> ColumnRoles:
    """`chosen` is the user's word on the values' column.

    The first `index` columns were the index of a data frame.
    """
    given = list(given or ())
    header, lead = [name.lower() for name in given], leading_row_numbers(given)
    places, names = list(range(lead, width)), row.headings
    many = [k for k in places if header and header[k].startswith("orbit_")] if row.is_many else []
    wanted = len(many) or (
        max((w for w in ORBITS if w <= len(places)), default=15) if row.is_many else bool(names)
    )
    keys: list[int] = []
    if row.on == VERTICES:
        keys = vertex_columns(given)[:1]
    elif ends := headings.named_ends(given):
        keys = list(ends)
    if len(places) == wanted and not (row.on == VERTICES and keys and width > 1 and not lead):
        keys = list(range(lead))
    elif in_order:
        keys = []
    elif (
        not keys
        and places
        and header
        and header[places[0]] in {*names, *_COUNTS, *(header[k] for k in many)}
    ):
        if not lead:
            raise InputError(
                f"none of the columns {', '.join(given)} names the vertices. If its rows are in "
                "their order, pass form='in-order' (--form in-order)"
            )
        known = {*_HEADINGS, *(header[k] for k in many), str(chosen).lower()}
        if unknown := [given[k] for k in places if header[k] not in known and k != chosen]:
            meant = "'vertex'" if row.on == VERTICES else "'source' and 'target'"
            raise InputError(
                f"the vertices may be in the answer's index or in its column {unknown[0]!r}. Name "
                f"what holds them {meant}"
            )
        keys = list(range(lead))
    elif not keys:
        keys = (
            [*range(lead), *places][: row.on] if len(places) < row.on + wanted else places[: row.on]
        )
    if row.on == EDGES and len(keys) == EDGES and given and _are_reversed(given, keys):
        keys.reverse()
    others = [k for k in places if k not in keys]
    if (row.on == EDGES and len(keys) < 2) or len(others) < wanted:
        listed = ", ".join(
            [*(["vertex"] if row.on == VERTICES else ["source", "target"]), *names[:1]]
        )
        raise InputError(f"the answer has {width} column(s), and needs {row.on + wanted}: {listed}")
    if row.is_many:
        if len(found := many or others) not in ORBITS:
            raise InputError(
                f"the answer has {len(found)} orbits for each vertex, and needs 15 or 73"
            )
        return ColumnRoles(keys, _in_order_of_orbits(found, header))
    if not names:
        return ColumnRoles(keys, [])
    if chosen is not None and not isinstance(chosen, str):
        found = _at_position(whole_number(chosen, "value_column"), others, given, index)
    elif chosen is not None:
        found = [k for k in others if header and header[k] == chosen.lower()]
    else:
        require_one_name(row, [header[k] for k in others if header])
        found = next(
            filter(None, ([k for k in others if header and header[k] == x] for x in names)), []
        )
        if len(others) == 1 and not (keys and header and header[others[0]] in _COUNTS):
            found = others
    if len(found) != 1 and not (width == 1 and not keys):
        named = f" named {', '.join(given)}" if given else ""
        raise InputError(
            f"which of the answer's {width} columns{named} holds the {names[0]}? Say so with "
            "value_column= (--value-column), by name or counting from 0"
            + ". If no column has the vertices, pass form='in-order' (--form in-order) too"
            * (row.on == VERTICES and not given)
        )
    return ColumnRoles(keys, found or others)
