"""Which columns of a table are the ids, and which the values."""

from collections.abc import Sequence
from typing import Any

from graphkron import catalogue
from graphkron.errors import InputError
from graphkron.io.tables import headings
from graphkron.support.arguments import whole_number

_VERTEX_NAMES = ("vertex", "node", "id", "v", "vertex_id", "node_id", "vertex id", "node id")
_COUNTS = {
    *catalogue.columns(catalogue.VERTICES),
    *catalogue.columns(catalogue.EDGES),
}  # as our own tables name them


def roles(
    width: int, header: Sequence[Any] | None, arity: int, names: Sequence[str], chosen: Any
) -> tuple[list[int], int | None]:
    """`names` are what the values may be called, if there are any; `chosen` is the user's word."""
    given = [str(name) for name in header or ()]
    header = [name.lower() for name in given]
    needed = arity + bool(names)
    if width < needed:
        wanted = ", ".join([*(["vertex"] if arity == 1 else ["source", "target"]), *names[:1]])
        raise InputError(f"the answer has {width} column(s), and needs {needed}: {wanted}")
    places = list(range(width))
    if width > needed and given and headings.is_row_number(given[0]):
        places.pop(0)
    if arity == 1:
        keys = [header.index(name) for name in _VERTEX_NAMES if name in header][:1]
    else:
        keys = list(headings.named_ends(given) or ())
    if not keys and header and header[places[0]] in {*names, *_COUNTS}:
        if not headings.is_row_number(given[0]):
            raise InputError(f"none of the columns {', '.join(given)} names the vertices")
        keys = [0]
    keys = keys or places[:arity]
    if not names:
        return keys, None

    others = [k for k in places if k not in keys]
    if chosen is not None and not isinstance(chosen, str):
        found = [k for k in others if k == whole_number(chosen, "value_column")]
    elif chosen is not None:
        found = [k for k in others if header and header[k] == chosen.lower()]
    else:
        found = [k for k in others if header and header[k] in names]
        if len(others) == 1 and not (header and header[others[0]] in _COUNTS):
            found = others
    if len(found) != 1:
        named = f" named {', '.join(given)}" if given else ""
        raise InputError(
            f"which of the answer's {width} columns{named} holds the {names[0]}? Say so with "
            "value_column= (--value-column), by name or counting from 0"
        )
    return keys, found[0]
