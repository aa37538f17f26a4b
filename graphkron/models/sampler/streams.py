"""Random streams keyed by task, so that threads and parts need not know of each other."""

import numpy as np

from graphkron.support.arguments import whole_number

Seed = int | np.random.SeedSequence

# Keeps our streams apart from the children that a caller takes with `SeedSequence.spawn`.
_OURS = 0x6B726F6E
_TASK = 1 << 17
_MOST_TASKS = 1 << 15
_SKIPPED = 1 << 26


def substream(seed: Seed, *key: int) -> np.random.SeedSequence:
    """The independent seed that `key` names under `seed`. Unlike `spawn`, it changes nothing."""
    if not isinstance(seed, np.random.SeedSequence):
        seed = np.random.SeedSequence(whole_number(seed, "seed"))
    return np.random.SeedSequence(seed.entropy, spawn_key=(*seed.spawn_key, _OURS, *key))


def generator(seed: Seed, *key: int) -> np.random.Generator:
    """The random numbers of `substream(seed, *key)`."""
    return np.random.Generator(np.random.SFC64(substream(seed, *key)))


def skip(rng: np.random.Generator, count: int) -> None:
    """Pass over `count` calls of `rng.random()`, in steps between which Ctrl-C takes effect."""
    for done in range(0, count, _SKIPPED):
        rng.bit_generator.random_raw(min(_SKIPPED, count - done), output=False)


def task_size(draws: float) -> float:
    """How many of `draws` one task makes. It depends on nothing else, least of all on threads."""
    return max(_TASK, draws / _MOST_TASKS)


def group_into_tasks(draws: np.ndarray, size: float) -> list[slice]:
    """Runs of consecutive pieces whose expected `draws` add up to about `size`.

    >>> group_into_tasks(np.array([3, 1, 2, 2, 4]), 4)
    [slice(0, 2, None), slice(2, 4, None), slice(4, 5, None)]
    """
    task = (np.cumsum(draws) - draws) // size
    starts = np.flatnonzero(np.diff(task, prepend=-1)).tolist()
    return [slice(*ends) for ends in zip(starts, [*starts[1:], len(draws)], strict=False)]
