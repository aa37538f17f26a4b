"""Exact histograms and maxima of a lazy sum, from its factors' distinct rows of values."""

from collections.abc import Sequence
from fractions import Fraction
from math import prod
from typing import Any, NamedTuple

import numpy as np

from graphkron.algebra.factors import exact
from graphkron.algebra.factors.exact import Array
from graphkron.algebra.values.classes import Classes, Form
from graphkron.errors import TooLargeError
from graphkron.support.arguments import whole_number
from graphkron.support.memory import require_memory
from graphkron.support.progress import progress_bar

MAX_VALUES = 10**7
_PAIRS_A_VALUE = 100  # combinations that may be tried for each value allowed
_BLOCK = 1 << 20
_MAX_BRANCHES = 200_000


class _Rows(NamedTuple):
    """The distinct rows of term values over some of the factors, and how often each occurs."""

    columns: list[Array]
    counts: Array

    def distinct(self) -> "_Rows":
        classes = Classes(len(self.counts), self.columns)
        return _Rows(classes.columns, classes.tally(self.counts))


def joint_counts(forms: Sequence[Form], max_values: int) -> tuple[list[Array], Array]:
    """The distinct combinations of the forms' values in ascending order, and their counts.

    The two smallest groups of factors are joined until two are left. So the early steps are
    cheap, and the cost of each is known before it is paid.
    """
    max_values = whole_number(max_values, "max_values", 1)
    size = prod(len(classes.of) for classes in forms[0].classes)
    groups = [_factor_rows(forms, f, size) for f in range(len(forms[0].classes))]
    if len(groups) == 1:
        groups.append(_Rows([np.ones(1, x.dtype) for x in groups[0].columns], np.ones(1, int)))
    while len(groups) > 2:
        a, b, *groups = sorted(groups, key=lambda rows: len(rows.counts))
        pairs = len(a.counts) * len(b.counts)
        if pairs * max(1, len(a.columns)) > max_values:
            raise _too_many(pairs * prod(len(rows.counts) for rows in groups), max_values)
        columns = [_outer(x, y) for x, y in zip(a.columns, b.columns, strict=True)]
        groups.append(_Rows(columns, np.outer(a.counts, b.counts).ravel()).distinct())
    found = _sum_terms(forms, groups[0], groups[1], max_values)
    order = np.lexsort(found.columns[::-1])
    values = [form.divided(x[order]) for form, x in zip(forms, found.columns, strict=True)]
    return values, found.counts[order]


def _outer(x: Array, y: Array) -> Array:
    return exact.multiply(x[:, None], y).ravel()


def _factor_rows(forms: Sequence[Form], f: int, size: int) -> _Rows:
    classes = [form.classes[f] for form in forms]
    joint = Classes(len(classes[0].of), (C.of for C in classes))
    columns = [
        exact.narrowed(x)
        for form, of in zip(forms, joint.columns, strict=True)
        for x in form.tables[f][of].T
    ]
    return _Rows(columns, exact.integers(np.bincount(joint.of), size)).distinct()


def _sum_terms(forms: Sequence[Form], a: _Rows, b: _Rows, max_values: int) -> _Rows:
    """The last join, in which each form's terms add up to one value: a matrix product."""
    pairs = len(a.counts) * len(b.counts)
    possible = pairs
    if all(form.dtype is np.int64 for form in forms):
        possible = min(pairs, prod(2 * form.bound + 1 for form in forms))
    if possible > max_values or pairs > _PAIRS_A_VALUE * max_values:
        raise _too_many(pairs, max_values)
    require_memory(200 * possible, f"a histogram of up to {possible:,} values", "Sample instead.")

    sides, start = [], 0
    for form in forms:
        R = len(form.coefficients)
        L, Rt = (
            np.array([x.astype(form.dtype) for x in rows.columns[start : start + R]], form.dtype)
            .reshape(R, len(rows.counts))
            for rows in (a, b)
        )  # fmt: skip
        sides.append((L.T * form.coefficients, np.asfortranarray(Rt)))
        start += R
    found = _Rows([np.empty(0, form.dtype) for form in forms], a.counts[:0])
    done = 0
    with progress_bar(pairs, "histogram", "combinations") as bar:
        while pairs and done < len(a.counts):
            block = slice(done, done + max(_BLOCK, len(found.counts)) // len(b.counts) + 1)
            counts = np.outer(a.counts[block], b.counts).ravel()
            columns = [
                np.concatenate([x, (L[block] @ Rt).ravel()])
                for x, (L, Rt) in zip(found.columns, sides, strict=True)
            ]
            found = _Rows(columns, np.concatenate([found.counts, counts])).distinct()
            done = block.stop
            bar.update(len(counts))
    return found


def _too_many(combinations: int, max_values: int) -> TooLargeError:
    return TooLargeError(
        f"the factors' values combine in up to {combinations:,} ways, too many for a histogram of "
        f"at most {max_values:,} values. Sample instead, or raise max_values"
    )


def extreme(form: Form, sign: int) -> tuple[Any, list[int]]:
    """The greatest value (the least, for `sign` -1), and a row of each factor that gives it.

    Branch and bound over the factors: what the remaining ones can multiply each term by lies in
    an interval, and that rules out most classes unseen.
    """
    tables = [table[:-1] for table in form.tables]
    low = high = np.ones_like(form.coefficients)
    intervals: list[tuple[Array, Array]] = []
    for table in reversed(tables):
        intervals.insert(0, (low, high))
        corners = np.array([x * y for x in (low, high) for y in (table.min(0), table.max(0))])
        low, high = corners.min(0), corners.max(0)

    best, best_path = None, []
    seen: set[tuple[Any, ...]] = set()
    stack: list[tuple[Any, Array, list[int]]] = [(None, sign * form.coefficients, [])]
    while stack:
        ceiling, weights, path = stack.pop()
        state = (len(path), *weights.tolist())
        if (best is not None and ceiling <= best) or state in seen:
            continue
        if len(path) == len(tables):
            best, best_path = ceiling, path
            continue
        seen.add(state)
        if len(seen) > _MAX_BRANCHES:
            raise TooLargeError(
                f"the terms cancel so closely that {_MAX_BRANCHES:,} combinations of the factors' "
                "values do not settle the extreme. Sample instead"
            )
        children, (low, high) = weights * tables[len(path)], intervals[len(path)]
        ceilings = np.maximum(children * low, children * high).sum(1)
        order = np.argsort(-ceilings, kind="stable")
        if best is not None:
            order = order[ceilings[order] > best]
        # At the last factor the ceilings are the values themselves.
        for c in order[:1] if len(path) + 1 == len(tables) else order[::-1]:
            stack.append((ceilings.item(c), children[c], [*path, c]))
    assert best is not None
    value = best if isinstance(best, float) else exact.simplified(Fraction(best, form.denominator))
    return sign * value, [int(C.first[c]) for C, c in zip(form.classes, best_path, strict=True)]


def require_storable(form: Form, instead: str) -> None:
    """Refuse a form that has a value past 64 bits. The bound alone may be too cautious."""
    if form.dtype is object:
        exact.require_int64(extreme(form, -1)[0], extreme(form, 1)[0], instead)
