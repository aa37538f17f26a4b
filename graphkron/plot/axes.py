"""What the plots share."""

from typing import Any

from graphkron.errors import OperandError
from graphkron.graph import KronGraph
from graphkron.support.extras import import_extra

# Told apart with any colour vision.
BLUE, ORANGE, GREEN, PINK, YELLOW = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"


def axes_for(graph: Any, ax: Any) -> Any:
    if not isinstance(graph, KronGraph):
        raise OperandError(f"this plot takes a graph, not a {type(graph).__name__}")
    pyplot = import_extra("matplotlib.pyplot", "plot")
    return pyplot.subplots(figsize=(6, 4.5), layout="constrained")[1] if ax is None else ax


def legend(ax: Any, place: str) -> None:
    """Names of graphs come from files, so they are never read as mathematics."""
    for text in ax.legend(loc=place, fontsize="small").get_texts():
        text.set(parse_math=False, usetex=False)
