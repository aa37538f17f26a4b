from itertools import product

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from graphkron.models.sampler.regions import largest_region, regions, table_size, unrank

value_numbers = st.lists(st.integers(0, 3), min_size=1, max_size=5).map(
    lambda values: np.unique(values, return_inverse=True)[1]
)


@given(value_numbers, st.integers(1, 4))
def test_unranking_lists_each_region_in_lexicographic_order(value_of, levels):
    table, side = regions(tuple(value_of.tolist()), levels), len(value_of)
    words = list(product(range(side), repeat=levels))
    counts = [np.bincount(value_of[list(w)], minlength=value_of.max() + 1).tolist() for w in words]
    offsets = side ** np.arange(levels)[::-1, None, None] * np.arange(side)
    for region, wanted in enumerate(table.counts.tolist(), table.first):
        size = table.sizes[region]
        cells = np.zeros((1, size), np.int64)
        multisets = np.full(size, region, np.int32)
        unrank(multisets, np.arange(size), table.before, table.rest, offsets, cells)
        assert cells[0].tolist() == [n for n, count in enumerate(counts) if count == wanted]
    assert table.sizes[table.first :].sum() == len(words)
    assert table.sizes.max() == largest_region(value_of, levels)
    assert table.before.size == table_size(value_of, levels)
