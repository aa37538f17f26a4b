"""How objects show themselves in a notebook. All text is escaped here, and only here."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from html import escape
from numbers import Integral
from typing import Any

# Colours are inherited or translucent grey, so that light and dark themes both stay legible.
_RULE = "1px solid rgba(128,128,128,.4)"
_CELL = "padding:2px 10px;text-align:left;background:none;color:inherit"
_SHORT = 16  # characters, up to which a cell is never broken


def show(value: Any) -> str:
    """A value as text, integers with their thousands marked.

    >>> show(10**7), show(0.25), show(True)
    ('10,000,000', '0.25', 'yes')
    """
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Integral):
        return f"{Decimal(int(value)):,}"  # unlike `int`, Decimal prints any number of digits
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def card(
    title: str,
    facts: dict[str, Any],
    header: Sequence[str] = (),
    rows: Iterable[Sequence[Any]] = (),
    most: int = 20,
) -> str:
    """HTML for `_repr_html_`: a title, named facts, and the first rows of a table."""
    body = _table(_row("td", fact) for fact in facts.items())
    rows = list(rows)
    if rows:
        lines = [_row("th", header), *(_row("td", row) for row in rows[:most])]
        if len(rows) > most:
            lines.append(_row("td", [f"and {len(rows) - most:,} more"]))
        body += _table(lines)
    # The class keeps MathJax from reading a label's dollar signs as mathematics.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore" style="display:inline-block;border:{_RULE};'
        f'border-radius:6px;padding:8px 4px"><b style="padding:0 10px">{escape(title)}</b>'
        f"{body}</div>"
    )


def _row(tag: str, cells: Iterable[Any]) -> str:
    inner = ""
    for text in map(show, cells):
        wrapping = "overflow-wrap:anywhere" if len(text) > _SHORT else "white-space:nowrap"
        inner += f'<{tag} style="{_CELL};{wrapping}">{escape(text)}</{tag}>'
    return f'<tr style="background:none">{inner}</tr>'


def _table(rows: Iterable[str]) -> str:
    style = f"margin:6px 0 0;border-top:{_RULE};color:inherit;table-layout:auto"
    return f'<table style="{style}">{"".join(rows)}</table>'


class Summary(dict[str, Any]):
    """Named facts: a `dict` that prints as a table."""

    def __repr__(self) -> str:
        width = max(map(len, self), default=0)
        return "\n".join(f"{name:{width}}  {show(value)}" for name, value in spelled(self).items())

    def _repr_html_(self) -> str:
        return card("Summary", spelled(self))


def spelled(facts: dict[str, Any]) -> dict[str, Any]:
    return {name.replace("_", " "): value for name, value in facts.items()}
