"""The greatest or the least value of a lazy sum, by branch and bound over the factors."""

from fractions import Fraction
from typing import Any

import numpy as np

from graphkron.algebra.factors import exact
from graphkron.algebra.factors.exact import Array
from graphkron.algebra.values.classes import Form
from graphkron.errors import TooLargeError
from graphkron.support.progress import progress_bar

_MAX_BRANCHES = 200_000
_MAX_CELLS = 1 << 31  # of the tables, over all branches
_SLACK = 1e-11  # more than the relative error of a ceiling that is worked out in floats


def extreme(form: Form, sign: int, floor: int | None = None) -> tuple[Any, list[int]]:
    """The greatest value (the least, for `sign` -1), and a row of each factor that gives it.

    A search for the least ends at once if it meets the `floor`, which no value is below.
    """
    tables, weights = [table[:-1] for table in form.tables], sign * form.coefficients
    best, path = _climb(weights, tables)
    if sign > 0 or floor is None or best != -floor * form.denominator:
        best, path = _search(weights, tables, best, path)
    value = best if isinstance(best, float) else exact.simplified(Fraction(best, form.denominator))
    return sign * value, [int(C.first[c]) for C, c in zip(form.classes, path, strict=True)]


def _climb(weights: Array, tables: list[Array]) -> tuple[Any, list[int]]:
    """A good value to start from: the best class of one factor at a time, the others held."""
    path, best = [0] * len(tables), None
    for _ in range(20):
        before = best
        for f, table in enumerate(tables):
            others = weights
            for g, c in enumerate(path):
                others = others if g == f else others * tables[g][c]
            values = table @ others
            path[f] = int(values.argmax())
            best = values.item(path[f])
        if best == before:
            break
    return best, path


def _search(weights: Array, tables: list[Array], best: Any, found: list[int]) -> tuple[Any, Any]:
    """What the later factors can multiply each term by lies in an interval, and that rules out
    most classes unseen. Floats rule out the most, and the exact numbers decide on the rest."""
    low = high = np.ones_like(weights)
    intervals: list[tuple[Array, Array]] = []
    for table in reversed(tables):
        intervals.insert(0, (low, high))
        corners = np.array([x * y for x in (low, high) for y in (table.min(0), table.max(0))])
        low, high = corners.min(0), corners.max(0)
    rough = None
    if (
        weights.dtype == object
        and max(abs(weights * low).sum(), abs(weights * high).sum()) < 2**990
    ):
        rough = [table.astype(float) for table in tables]

    seen: set[tuple[Any, ...]] = set()
    stack: list[tuple[Any, Array, list[int]]] = [(None, weights, [])]
    most = min(_MAX_BRANCHES, _MAX_CELLS // max(1, max(table.size for table in tables)))
    with progress_bar(most, "seeking the extreme", "branches") as bar:
        while stack:
            ceiling, weights, path = stack.pop()
            f = len(path)
            if path:
                if ceiling <= best:
                    continue
                if f == len(tables):
                    best, found = ceiling, path
                    continue
                weights = weights * tables[f - 1][path[-1]]
            if (state := (f, *weights.tolist())) in seen:
                continue
            seen.add(state)
            bar.update()
            if len(seen) > most:
                raise TooLargeError(
                    f"the terms cancel so closely that {most:,} combinations of the factors' "
                    "values do not settle the extreme. Look up a sample of the entries instead"
                )
            # Each term's greatest contribution, for a positive entry of the table and a negative.
            ends = np.array([weights * x for x in intervals[f]])
            up, down, classes = ends.max(0), ends.min(0), np.arange(len(tables[f]))
            if rough:
                terms = np.maximum(rough[f] * up.astype(float), rough[f] * down.astype(float))
                ceilings = terms.sum(1) + _SLACK * abs(terms).sum(1)
                classes = np.flatnonzero(ceilings >= best - _SLACK * abs(best))
            rows = tables[f][classes]
            ceilings = np.maximum(rows * up, rows * down).sum(1)
            order = np.flatnonzero(ceilings > best)
            order = order[np.argsort(-ceilings[order], kind="stable")]
            # At the last factor the ceilings are the values themselves.
            for c in order[:1] if f + 1 == len(tables) else order[::-1]:
                stack.append((ceilings.item(c), weights, [*path, int(classes[c])]))
    return best, found


def is_zero(form: Form) -> bool:
    """Whether every value is 0: the sum of their squares is, in exact fractions."""
    exactly = np.frompyfunc(lambda x: exact.simplified(Fraction(x)), 1, 1)
    weights = exactly(form.coefficients.astype(object))
    gram = np.outer(weights, weights)
    for table in form.tables:
        T = exactly(table.astype(object))
        gram = gram * (T.T @ T)
    return not gram.sum()
