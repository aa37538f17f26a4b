from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from graphkron.algebra.factors import building


def check(rows, cols, shape, mirror):
    rows, cols = np.array(rows, np.int64), np.array(cols, np.int64)
    wanted = set(zip(rows.tolist(), cols.tolist(), strict=True))
    wanted |= {(j, i) for i, j in wanted if mirror}
    before = rows.copy(), cols.copy()
    A = building.pattern(rows, cols, shape, mirror)
    i, j, values = A.to_coo(sort=False)
    assert list(zip(i.tolist(), j.tolist(), strict=True)) == sorted(wanted)
    assert (A.shape, A.dtype, set(values) <= {1}) == (shape, "INT64", True)
    assert np.array_equal(before, (rows, cols))


@given(st.data(), st.booleans(), st.sampled_from([1, 3, 1000]), st.sampled_from([4, 9, 1000]))
def test_any_pairs_in_any_buckets(data, mirror, bucket, piece):
    m = data.draw(st.sampled_from([1, 2, 3, 8, 9, 2048, 2049, 70_000]))
    n = m if mirror else data.draw(st.sampled_from([1, 2, 5, 2**11, 2**22 + 1, 2**32, 2**40]))
    pairs = data.draw(st.lists(st.tuples(st.integers(0, m - 1), st.integers(0, n - 1))))
    pairs += pairs[::2]
    with mock.patch.multiple(building, _BUCKET=bucket, _PIECE=piece):
        check([i for i, _ in pairs], [j for _, j in pairs], (m, n), mirror)


@pytest.mark.parametrize("skew", [1, 8])
def test_enough_pairs_for_threads(skew):
    rows, cols = (100_000 * np.random.default_rng(skew).random((2, 150_000)) ** skew).astype(int)
    check(rows, cols, (100_000, 100_000), mirror=True)
