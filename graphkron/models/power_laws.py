"""The exponent of a distribution's tail, by the method of Clauset, Shalizi and Newman."""

import random
from typing import Any, NamedTuple

import numpy as np

from graphkron.errors import InputError, OperandError
from graphkron.graph import KronGraph
from graphkron.support.arguments import whole_number
from graphkron.support.extras import import_extra
from graphkron.support.memory import require_memory

_BYTES_PER_VALUE = 120


class PowerLawTail(NamedTuple):
    """The share of the values that equal x goes as x^(−exponent), from `minimum` on."""

    exponent: float
    minimum: int
    p_value: float


def power_law_tail(values: Any, *, resamples: int = 100, seed: int = 0) -> PowerLawTail:
    """The likeliest power law for a graph's degrees, or for any whole numbers, without the zeros.

    The tail starts where the law fits best. `p_value` is the share of about `resamples` data sets,
    drawn from the law, that fit their own law worse: §4.1 of HyperType accepts the law above 0.1.
    The work is done by plfit, as in that paper, through igraph.

    >>> tail = power_law_tail(np.random.default_rng(0).zipf(2.5, 5000))
    >>> round(tail.exponent, 1), tail.minimum
    (2.5, 1)
    """
    resamples, seed = whole_number(resamples, "resamples", 1), whole_number(seed, "seed")
    data = _positive(values)
    if len(data) == 0 or data.min() == data.max():
        raise InputError("a power law needs at least two different values above 0")
    igraph, pools = (import_extra(name, "powerlaw") for name in ("igraph", "threadpoolctl"))
    # igraph draws from Python's shared generator, which its owner gets back as it was.
    state = random.getstate()
    random.seed(seed)
    try:
        with pools.threadpool_limits(1, "openmp"):  # threads would take their seeds in any order
            fit = igraph.power_law_fit(
                data.tolist(), method="discrete", p_precision=0.5 / resamples**0.5
            )
    except igraph.InternalError as error:
        raise InputError(f"no power law can be fitted to these values: {error}") from None
    finally:
        random.setstate(state)
    return PowerLawTail(fit.alpha, int(fit.xmin), fit.p)


def _positive(values: Any) -> np.ndarray:
    if isinstance(values, KronGraph):
        _require_room(values.num_vertices)
        values = values.degrees().to_numpy()
    try:
        data = np.asarray(values)
    except ValueError:
        data = np.asarray(None)
    if data.ndim != 1 or (data.size and data.dtype.kind not in "iu"):
        raise OperandError("expected a graph, or a flat array of integers such as its degrees")
    if data.min(initial=0) < 0:
        raise InputError(f"a power law has no negative values, and one is {data.min()}")
    _require_room(len(data))
    return data[data > 0]


def _require_room(count: int) -> None:
    require_memory(
        _BYTES_PER_VALUE * count,
        f"fitting a power law to {count:,} values",
        "Pass a sample of them, such as graph.sample_vertices(100_000)['degree'].",
    )
