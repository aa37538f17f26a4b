"""Exact histograms of a lazy sum, from its factors' distinct rows of values."""

from collections import Counter
from collections.abc import Iterable, Sequence
from math import isqrt, prod
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from graphkron.algebra.factors import exact
from graphkron.algebra.factors.exact import Array
from graphkron.algebra.values.classes import Classes
from graphkron.algebra.values.evaluator import require_room_for_histogram
from graphkron.errors import TooLargeError
from graphkron.support.arguments import whole_number
from graphkron.support.memory import require_memory
from graphkron.support.progress import progress_bar, with_progress

if TYPE_CHECKING:
    from graphkron.algebra.values.plus_times import PlusTimes

MAX_VALUES = 10**7
_PAIRS_A_VALUE = 100  # combinations that may be tried for each value allowed
_BLOCK = 1 << 20


class _Rows(NamedTuple):
    """The distinct rows of term values over some of the factors, and how often each occurs."""

    columns: list[Array]
    counts: Array

    def distinct(self) -> "_Rows":
        classes = Classes(len(self.counts), self.columns)
        return _Rows(classes.columns, classes.tally(self.counts))


def joint_counts(forms: Sequence["PlusTimes"], max_values: int) -> tuple[list[Array], Array]:
    """The distinct combinations of the forms' values in ascending order, and their counts."""
    max_values = whole_number(max_values, "max_values", 1)
    refusal = TooLargeError(
        f"the factors' values combine in too many ways for a histogram of at most {max_values:,} "
        "values. Sample instead, or raise max_values"
    )
    a, b = _two_groups(forms, max(max_values, _BLOCK), refusal)
    sides, pairs = _sides(forms, a, b), len(a.counts) * len(b.counts)
    if pairs > _PAIRS_A_VALUE * max(max_values, _BLOCK) or (
        pairs > max_values and _seem_too_many(sides, max_values)
    ):
        raise refusal
    found = _Rows([np.empty(0, form.table_type) for form in forms], a.counts[:0])
    done = 0
    with progress_bar(pairs, "histogram", "combinations") as bar:
        while pairs and done < len(a.counts):
            block = slice(done, done + max(_BLOCK, len(found.counts)) // len(b.counts) + 1)
            counts = np.outer(a.counts[block], b.counts).ravel()
            size = len(found.counts) + len(counts)
            require_memory(100 * size, f"a histogram of up to {size:,} values", "Sample instead.")
            columns = [
                np.concatenate([x, (L[block] @ Rt).ravel()])
                for x, (L, Rt) in zip(found.columns, sides, strict=True)
            ]
            found = _Rows(columns, np.concatenate([found.counts, counts])).distinct()
            if len(found.counts) > max_values:
                raise refusal
            done = block.stop
            bar.update(len(counts))
    require_room_for_histogram(len(found.counts))
    order = np.lexsort(found.columns[::-1])
    values = [form.divided(x[order]) for form, x in zip(forms, found.columns, strict=True)]
    return values, found.counts[order]


def merged(values: Iterable[Any], counts: Iterable[int]) -> dict[Any, int]:
    """A histogram in ascending order, out of values that rounding may have made equal."""
    totals: Counter[Any] = Counter()
    for value, count in zip(values, counts, strict=True):
        totals[value] += count
    return dict(sorted(totals.items()))


def count_nonzero(form: "PlusTimes") -> int:
    """How many values are not 0. None of them is kept, so this goes further than a histogram."""
    refusal = TooLargeError(
        "the factors' values combine in too many ways to count the nonzeros. Look up a sample of "
        "the entries instead, with M[ps, qs]"
    )
    a, b = _two_groups([form], MAX_VALUES, refusal)
    ((L, Rt),) = _sides([form], a, b)
    speed = 1 if form.table_type is object else 50
    if form.table_type is np.int64 and form.numerator_bound < exact.EXACT_IN_FLOATS:
        # Floats are then exact, and far quicker.
        L, Rt, speed = L.astype(float), Rt.astype(float), 1000
    if L.size * Rt.shape[1] > speed * _PAIRS_A_VALUE * MAX_VALUES:
        raise refusal
    step, total = _BLOCK // max(len(b.counts), 1) + 1, 0
    for start in with_progress(range(0, len(L), step), "counting", "blocks"):
        block = slice(start, start + step)
        total += int(a.counts[block] @ ((L[block] @ Rt != 0) @ b.counts))
    return total


def _two_groups(forms: Sequence["PlusTimes"], room: int, refusal: Exception) -> list[_Rows]:
    """The factors joined into two groups.

    A group grows a factor at a time while it has `room`,
    since equal rows then merge soonest.
    """
    size = prod(len(classes.of) for classes in forms[0].classes)
    factors = [_factor_rows(forms, f, size) for f in range(len(forms[0].classes))]
    *factors, last = sorted(factors, key=lambda rows: len(rows.counts))
    first = _Rows([np.ones(1, x.dtype) for x in last.columns], np.ones(1, int))

    def joined(a: _Rows, b: _Rows) -> _Rows | None:
        if len(a.counts) > 1 and len(a.counts) * len(b.counts) * max(1, len(a.columns)) > room:
            return None
        columns = [exact.kron([x, y]) for x, y in zip(a.columns, b.columns, strict=True)]
        return _Rows(columns, np.outer(a.counts, b.counts).ravel()).distinct()

    for rows in with_progress(factors, "joining", "factors"):
        if both := joined(first, rows):
            first = both
        elif both := joined(last, rows):
            last = both
        else:
            raise refusal
    return [first, last]


def _factor_rows(forms: Sequence["PlusTimes"], f: int, size: int) -> _Rows:
    classes = [form.classes[f] for form in forms]
    joint = Classes(len(classes[0].of), (C.of for C in classes))
    columns = [
        exact.narrowed(x)
        for form, of in zip(forms, joint.columns, strict=True)
        for x in form.tables[f][of].T
    ]
    return _Rows(columns, exact.integers(np.bincount(joint.of), size)).distinct()


def _sides(forms: Sequence["PlusTimes"], a: _Rows, b: _Rows) -> list[tuple[Array, Array]]:
    """For each form, two matrices whose product has its value at each pair of the groups' rows."""
    sides, start = [], 0
    for form in forms:
        R, kind = len(form.coefficients), form.table_type
        L, Rt = (
            np.array([x.astype(kind) for x in rows.columns[start : start + R]], kind)
            .reshape(R, len(rows.counts))
            for rows in (a, b)
        )  # fmt: skip
        sides.append((L.T * form.coefficients, np.asfortranarray(Rt)))
        start += R
    return sides


def _seem_too_many(sides: Sequence[tuple[Array, Array]], most: int) -> bool:
    """Whether there are surely more than `most` values, by the birthday bound.

    Among that many or fewer, at least 200 pairs of these draws would be expected to agree.
    """
    draws, (L, Rt) = np.random.default_rng(0), sides[0]
    i, j = (draws.integers(n, size=20 * isqrt(most) + 21) for n in (len(L), Rt.shape[1]))
    alike = np.bincount(Classes(len(i), ((L[i] * Rt.T[j]).sum(1) for L, Rt in sides)).of)
    return bool(alike @ (alike - 1) < 2 * 100)
