from math import prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

import graphkron as gk
from graphkron.errors import InputError


@pytest.mark.parametrize("loop", [None, "leaf", "center"])
@given(st.floats(6, 30))
def test_within_five_percent_with_distinct_subset_products(loop, exponent):
    wanted = int(10**exponent)
    C = gk.design_power_law(wanted, loop)
    assert abs(C.num_edges - wanted) * 20 <= wanted
    products = {1}
    for star in C.factors:
        products |= {x * star.num_edges for x in products}
    assert len(products) == 2 ** len(C.factors) >= 16


def test_the_law_is_exact_and_the_triangles_are_as_asked():
    none, few, many = (gk.design_power_law(1e12, loop) for loop in (None, "leaf", "center"))
    points = prod(star.num_edges for star in none.factors)
    assert all(d * n == points for d, n in none.degrees().histogram().items())
    assert (
        0
        == none.triangle_count()
        < few.triangle_count()
        < 10**6
        < many.num_edges
        < many.triangle_count()
    )


def test_the_nearest_is_named():
    with pytest.raises(InputError, match="the nearest has 12, from stars of 2, 3 points"):
        gk.design_power_law(3)
    with pytest.raises(InputError, match="the nearest has"):
        gk.design_power_law(10**12 + 1, tolerance=0)
    for bad in (0, 2.5, "many", float("inf")):
        with pytest.raises(InputError, match="num_edges"):
            gk.design_power_law(bad)
