from decimal import Decimal, localcontext

import numpy as np
import pytest

from graphkron.io import stream_columns
from tests.io.samples import file


def assert_nearest(texts):
    """Once in bare lines and once in padded ones, which take another path."""
    expected = np.array([0.5, *map(float, texts)])
    for form in ("0.5 {}\n", " 0.5  {}\n"):
        stream = stream_columns(file("".join(map(form.format, ["0.5", *texts]))))
        found = np.concatenate([chunk[1].astype(np.float64) for chunk in stream])
        assert np.array_equal(found, expected)


@pytest.mark.parametrize("form", ["{!r}", "{:.15e}", "{:.18e}", "{:.3E}", "{:.25e}"])
def test_reals_of_every_size_are_correctly_rounded(form):
    rng = np.random.default_rng(0)
    values = rng.integers(1, np.float64(1e15).view(np.int64), 10_000).view(np.float64)
    assert_nearest([form.format(x) for x in (values * rng.choice([-1, 1], len(values))).tolist()])


def test_reals_beside_a_tie_are_correctly_rounded():
    rng = np.random.default_rng(1)
    values = (rng.random(3000) * 10.0 ** rng.integers(-30, 16, 3000)).tolist()
    with localcontext(prec=200):
        ties = [(Decimal(x) + Decimal(np.nextafter(x, np.inf))) / 2 for x in values]
    assert_nearest([f"{tie:.{digits}e}" for tie in ties for digits in (16, 17, 18, 120)])


def test_reals_at_the_ends_of_the_range():
    texts = """
        2.2250738585072014e-308 2.2250738585072011e-308 4.9e-324 2e-324 1e-400 .1 -.1 +0.1
        0.99999999999999999 4503599627370496.5 4503599627370497.5 1.7976931348623157e308
        0.000000000000000000000000000123456789 9999999999999999999e-326
    """
    assert_nearest(texts.split())
