"""Which columns of a table are the ids, and which the values."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise, takewhile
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
    doubt: str | None = None  # for the report, if the user may have meant another column of values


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


def doubt_between_names(row: Quantity, names: Collection[Any]) -> str | None:
    """A note if there are values under two of the answer's own names. The first are compared."""
    own = [name for name in dict.fromkeys(row.headings) if name not in row.synonyms]
    if len(held := [name for name in own if name in names]) < 2:
        return None
    return (
        f"{held[1]!r} was NOT COMPARED, since the answer has {held[0]!r} too; to check it, name it "
        "with value_column= (--value-column)"
    )


def counts_up(numbers: Sequence[int]) -> bool:
    """Whether each is one more than the last, as the labels of orbits in their order are."""
    return all(b == a + 1 for a, b in pairwise(numbers))


def _doubt_about_orbits(names: Sequence[str], columns: Sequence[int]) -> str | None:
    """A note if the names of these columns end in numbers that do not count up one by one."""
    endings = [re.search("[0-9]+$", names[k]) for k in columns if k < len(names)]
    numbers = [int(ending[0]) for ending in endings if ending]
    if len(numbers) < len(columns) or counts_up(numbers):
        return None
    return (
        "the numbers in the names of the columns were NOT COMPARED; if they are those of the "
        "orbits, name the columns orbit_0, orbit_1, …"
    )


def column_roles(
    width: int,
    names: Sequence[str] | None,
    row: Quantity,
    value_column: int | str | None,
    in_order: bool,
    index: int = 0,
) -> ColumnRoles:
    """The roles of a table's columns, of which the first `index` were a data frame's index."""
    table = _Columns(width, list(names or ()), row, value_column, index)
    keys = table.keys(in_order)
    others = [k for k in table.places if k not in keys]
    if (row.on == EDGES and len(keys) < EDGES) or len(others) < table.num_values:
        ids = ["vertex"] if row.on == VERTICES else ["source", "target"]
        raise InputError(
            f"the answer has {width} column(s), and needs {row.on + table.num_values}: "
            f"{', '.join([*ids, *row.headings[:1]])}"
        )
    if row.is_many:
        orbits = table.orbits(others)
        return ColumnRoles(keys, orbits, _doubt_about_orbits(table.names, orbits))
    if not row.headings:
        return ColumnRoles(keys, [])
    values, doubt = table.values(others, has_keys=bool(keys))
    if len(values) != 1 and (keys or width > 1):
        raise InputError(table.question())
    if not values:
        doubt = f"value_column={value_column!r} does not apply, since the answer has one column"
    return ColumnRoles(keys, values or others, doubt)


@dataclass
class _Columns:
    """What is known of a table's columns. `names` is empty if it has no header."""

    width: int
    names: list[str]
    row: Quantity
    value_column: int | str | None
    index: int

    def __post_init__(self) -> None:
        self.header = [name.lower() for name in self.names]
        self.row_numbers = list(range(leading_row_numbers(self.names)))
        self.places = list(range(len(self.row_numbers), self.width))  # of all other columns
        are_orbits = self.row.is_many and self.header
        self.named_orbits = [
            k for k in self.places if are_orbits and self.header[k].startswith("orbit_")
        ]

    @property
    def num_values(self) -> int:
        """How many columns of values the answer needs."""
        if not self.row.is_many:
            return 1 if self.row.headings else 0
        fitting = [count for count in ORBITS if count <= len(self.places)]
        return len(self.named_orbits) or max(fitting, default=min(ORBITS))

    def keys(self, in_order: bool) -> list[int]:
        """The columns of the ids, with an edge's source first."""
        keys = self._unordered_keys(in_order)
        are_named_ends = self.row.on == len(keys) == EDGES and self.names
        return keys[::-1] if are_named_ends and _are_reversed(self.names, keys) else keys

    def _unordered_keys(self, in_order: bool) -> list[int]:
        on, places = self.row.on, self.places
        if on == VERTICES:
            named = vertex_columns(self.names)[:1]
        else:
            named = list(headings.named_ends(self.names) or ())
        names_its_vertices = on == VERTICES and named and self.width > 1 and not self.row_numbers
        if len(places) == self.num_values and not names_its_vertices:
            return self.row_numbers
        if in_order:
            return []
        if named:
            return named
        if self._begins_with_values():
            self._require_ids_in_the_index()
            return self.row_numbers
        has_room_for_ids = len(places) >= on + self.num_values
        return places[:on] if has_room_for_ids else [*self.row_numbers, *places][:on]

    def _begins_with_values(self) -> bool:
        if not (self.places and self.header):
            return False
        first = self.places[0]
        return first in self.named_orbits or self.header[first] in {*self.row.headings, *_COUNTS}

    def _require_ids_in_the_index(self) -> None:
        if not self.row_numbers:
            raise InputError(
                f"none of the columns {', '.join(self.names)} names the vertices. If its rows are "
                "in their order, pass form='in-order' (--form in-order)"
            )
        known = {*_HEADINGS, str(self.value_column).lower()}
        for k in self.places:
            if self.header[k] not in known and k not in (self.value_column, *self.named_orbits):
                meant = "'vertex'" if self.row.on == VERTICES else "'source' and 'target'"
                raise InputError(
                    f"the vertices may be in the answer's index or in its column "
                    f"{self.names[k]!r}. Name what holds them {meant}"
                )

    def orbits(self, others: list[int]) -> list[int]:
        """The columns of the orbits. If all are named by number, they may stand in any order."""
        columns = self.named_orbits or others
        if len(columns) not in ORBITS:
            raise InputError(
                f"the answer has {len(columns)} orbits for each vertex, and needs 15 or 73"
            )
        numbers = {k: self.header[k].removeprefix("orbit_") for k in columns if self.header}
        if not numbers or not all(map(str.isdecimal, numbers.values())):
            return columns
        return sorted(columns, key=lambda k: int(numbers[k]))

    def values(self, others: list[int], has_keys: bool) -> tuple[list[int], str | None]:
        """Those of the `others` that may hold the values, and a note on any doubt."""
        named = {k: self.header[k] for k in others if self.header}
        if isinstance(self.value_column, str):
            return [k for k in named if named[k] == self.value_column.lower()], None
        if self.value_column is not None:
            return self._at_position(whole_number(self.value_column, "value_column"), others)
        is_another_count = has_keys and not _COUNTS.isdisjoint(named.values())
        if len(others) == 1 and not is_another_count:
            return others, None
        heading = next((x for x in self.row.headings if x in named.values()), None)
        found = [k for k in named if named[k] == heading]
        return found, doubt_between_names(self.row, named.values())

    def _at_position(self, position: int, others: list[int]) -> tuple[list[int], str | None]:
        """A position counts the levels of a frame's index, unless it plainly does not."""
        found = [k for k in others if k in (position, position + self.index)]
        if len(found) < 2:
            return found, None
        with_index, without_index = (self.names[k] for k in found)
        if without_index == str(position):  # its name and its position agree
            return found[1:], None
        return found[:1], (
            f"column {position} is {with_index!r}, since the frame's index is counted, and "
            f"{without_index!r} was NOT COMPARED; value_column= (--value-column) takes a name too"
        )

    def question(self) -> str:
        """Ask the user which column holds the values."""
        named = f" named {', '.join(self.names)}" if self.names else ""
        text = (
            f"which of the answer's {self.width} columns{named} holds the {self.row.headings[0]}? "
            "Say so with value_column= (--value-column), by name or counting from 0"
        )
        if self.row.on == VERTICES and not self.names:
            text += ". If no column has the vertices, pass form='in-order' (--form in-order) too"
        return text
