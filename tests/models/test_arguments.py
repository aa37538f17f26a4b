import pytest

from graphkron.errors import InputError
from graphkron.models import SOAR, HyperKron, HyperType, StochasticKronecker


@pytest.mark.parametrize("value", [10**400, float("inf"), float("nan"), -1], ids=range(4))
@pytest.mark.parametrize(
    ("make", "name"),
    [
        (lambda x: SOAR.preset(2, noise=x), "noise"),
        (lambda x: StochasticKronecker.graph500(2, noise=x), "noise"),
        (lambda x: HyperKron((0.9, 0.3, 0.2, 0.1), 2, random_edges=x), "random_edges"),
        (lambda x: HyperType([0.5, 0.5], 1, alpha=x), "alpha"),
    ],
)
def test_a_number_out_of_range_is_refused_by_name(make, name, value):
    with pytest.raises(InputError, match=name):
        make(value)
