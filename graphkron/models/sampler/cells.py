"""The two ways to draw cells: a coin for each, or a fixed number of balls."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import numpy as np

from graphkron.errors import InputError
from graphkron.models.sampler.balls import Balls
from graphkron.models.sampler.hopping import GrassHopping
from graphkron.models.sampler.streams import Seed, generator, substream
from graphkron.models.sampler.tensors import check_levels, expected_cells, weights
from graphkron.models.sampler.thinning import Thinning
from graphkron.support.arguments import one_of, part_range, whole_number
from graphkron.support.kernels import thread_map
from graphkron.support.memory import require_memory
from graphkron.support.progress import progress_bar

METHODS = ("auto", "grass-hopping", "thinning")
_BALLS = 1 << 16  # in one task


def sample_cells(
    tensors: Iterable[Any],
    seed: Seed,
    *,
    symmetric: bool = False,
    threads: int | None = None,
    method: str = "auto",
    part: int = 0,
    parts: int = 1,
) -> np.ndarray:
    """Flip a coin for every cell of `tensors[0] ⊗ tensors[1] ⊗ …`, in time linear in the heads.

    Returns the heads as distinct, unsorted columns of an `int64` array of shape (order, count).
    With `symmetric`, only the cells with i ≤ j ≤ … have a coin. A level's entries may pass 1, and
    a cell whose product does is certain. Both methods are exact. The result does not depend on
    `threads`, and the `parts`, side by side, are the whole.

    >>> cells = sample_cells([[[0, 1], [1, 0]], [[1, 0, 1]]], seed=0)
    >>> sorted(zip(*cells.tolist()))
    [(0, 3), (0, 5), (1, 0), (1, 2)]
    """
    levels = [weights(x, f"the tensor of level {n}") for n, x in enumerate(tensors)]
    check_levels(levels, symmetric)
    one_of(method, "method", METHODS)
    seed, threads = substream(seed), _threads(threads)
    part_range(0, part, parts)  # refuses a wrong part before any planning
    order, expected = levels[0].ndim, expected_cells(levels, symmetric=symmetric)
    instead = "Use fewer levels or smaller probabilities."
    share = expected / parts
    require_memory(20 * order * share, f"a sample of about {about(share)} cells", instead)
    drawn = [np.empty((order, 0), np.int64)]
    if expected == 0:
        return drawn[0]

    hop = GrassHopping.suits(levels, expected) if method == "auto" else method == "grass-hopping"
    plan = GrassHopping(levels, symmetric) if hop else Thinning(levels, symmetric)
    tasks = plan.tasks
    mine = range(*part_range(len(tasks), part, parts))
    if mine and len(tasks) < parts:  # a part is never less than a task
        share = expected / len(tasks)
        require_memory(20 * order * share, f"a part of about {about(share)} cells", instead)

    def draw(task: int) -> np.ndarray:
        return plan.draw(tasks[task], substream(seed, task))

    with progress_bar(round(share), "sampling", "cells") as bar:
        for cells in thread_map(draw, mine, threads if len(mine) > 1 else 1):
            drawn.append(cells)
            bar.update(cells.shape[1])
    return np.concatenate(drawn, axis=1)


def drop_balls(
    tensors: Iterable[Any],
    count: int,
    seed: Seed,
    *,
    threads: int | None = None,
    part: int = 0,
    parts: int = 1,
) -> np.ndarray:
    """Draw `count` cells of `tensors[0] ⊗ tensors[1] ⊗ …`, each in proportion to its weight.

    The draws are independent, so cells repeat. Returns `int64` of shape (order, count).

    >>> drop_balls([[[0, 7], [0, 0]]] * 3, 2, seed=0)
    array([[0, 0],
           [7, 7]])
    """
    levels = [weights(x, f"the tensor of level {n}") for n, x in enumerate(tensors)]
    check_levels(levels)
    count, seed, threads = whole_number(count, "count"), substream(seed), _threads(threads)
    order, tasks = levels[0].ndim, -(-count // _BALLS)
    first, stop = (min(count, task * _BALLS) for task in part_range(tasks, part, parts))
    mine = stop - first
    require_memory(8 * order * mine, f"dropping {about(mine)} balls", "Drop fewer.")
    cells = np.empty((order, mine), np.int64)
    if mine == 0:
        return cells
    if not all(level.any() for level in levels):
        raise InputError("a level's weights are all 0, which leaves a ball nowhere to land")
    balls = Balls([level / level.max() for level in levels], count)

    def drop(start: int) -> int:
        size = min(_BALLS, stop - start)
        landed = balls.draw(generator(seed, start // _BALLS), size)
        cells[:, start - first : start - first + size] = landed
        return size

    with progress_bar(mine, "dropping", "balls") as bar:
        for size in thread_map(drop, range(first, stop, _BALLS), threads if mine > _BALLS else 1):
            bar.update(size)
    return cells


def _threads(threads: int | None) -> int | None:
    return None if threads is None else whole_number(threads, "threads", 1)


def about(count: float) -> str:
    """An expected size, for a message."""
    return f"{count:,.0f}" if count < 1e15 else f"{Decimal(count):.2e}"
