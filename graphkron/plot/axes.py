"""What the plots share."""

from collections.abc import Mapping
from typing import Any

import numpy as np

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


def positive(histogram: Mapping[int, int]) -> np.ndarray:
    """The values and the counts that have a place on logarithmic axes."""
    return np.array([(d, n) for d, n in histogram.items() if d and n], float).reshape(-1, 2).T
