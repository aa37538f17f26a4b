"""The values with which programs mark a vertex that is out of reach."""

import numpy as np

from graphkron.algebra.factors.exact import Array
from graphkron.catalogue import Quantity
from graphkron.checking.judging import rules
from graphkron.truth.structure.product import Product

# The greatest value of each integer type, and half of it at 32 and 64 bits, which leaves room to
# add a weight: 2³⁰ − 1 is GAP's. They are compared as doubles.
TYPE_LIMITS = tuple(float(2**bits - 1) for bits in (7, 8, 15, 16, 30, 31, 32, 62, 63, 64))
INT32_MAX = 2**31 - 1
# The only marks that Graphalytics' driver accepts, and how its files spell them.
GRAPHALYTICS_MARKS = {
    "distances": (2**63 - 1, str(2**63 - 1)),
    "weighted_distances": (np.inf, "infinity"),
}


def is_mark(values: Array, longest_path: float) -> Array:
    """Which of these doubles may stand for "out of reach", in the place of a distance.

    >>> is_mark(np.array([-1, np.nan, 3, 255, 1000]), longest_path=999).tolist()
    [True, True, False, True, True]
    """
    is_no_length = np.isnan(values) | (values < 0) | (values > longest_path)
    return is_no_length | np.isin(values, TYPE_LIMITS)


def longest_path(product: Product, quantity: Quantity) -> float:
    """A length that no path on these vertices exceeds, whichever edges a program believed in."""
    most_edges = min(product.size, INT32_MAX) - 1
    if not (quantity.is_weighted and product.is_weighted):
        return most_edges
    return most_edges * float(product.weight_bound)


def is_sure_mark(got: Array, longest_path: float) -> Array:
    """The marks that pass each on its own. Smaller ones pass only if the whole answer agrees."""
    values = rules.reals(got)
    is_small = (values >= 0) & (values < INT32_MAX)
    is_sure = is_mark(values, longest_path) & ~is_small
    if got.dtype == object:  # text is no NaN
        is_sure &= np.array([x is None or isinstance(x, int | float) for x in got], bool)
    return is_sure


def equals(got: Array, mark: float | None) -> Array:
    """Which values are exactly this mark, if there is one."""
    if mark is None:
        return np.zeros(len(got), bool)
    return ~rules.differ(np.full(len(got), mark, float if isinstance(mark, float) else object), got)
