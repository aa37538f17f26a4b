"""Refusing, before it starts, a job that would not fit in memory."""

import os
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

from graphkron.errors import TooLargeError
from graphkron.support.arguments import whole_number

# Jobs below this size are let through without asking the system, which costs file reads.
_SMALL = 32 << 20
_ASSUMED = 8 << 30  # where the system tells nothing


def require_memory(nbytes: float, what: str, instead: str, max_bytes: int | None = None) -> None:
    """Raise `TooLargeError` unless `nbytes` fit in `max_bytes`, or else in the free memory.

    `what` names the job with its size, and `instead` is a sentence that names the way out.
    """
    if max_bytes is not None:
        limit, source = whole_number(max_bytes, "max_bytes"), "max_bytes allows"
    elif nbytes <= _SMALL:
        return
    else:
        limit, source = available_memory(), "the memory available is"
    if nbytes > limit:
        raise TooLargeError(
            f"{what} needs about {format_bytes(nbytes)}, and {source} {format_bytes(limit)}. "
            f"{instead}"
        )


def format_bytes(nbytes: float) -> str:
    """A size for people to read.

    >>> format_bytes(3 << 29)
    '1.5 GiB'
    """
    for power, unit in enumerate(("B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB")):
        if nbytes < 1024 ** (power + 1):
            return f"{nbytes / 1024**power:.4g} {unit}"
    return f"{Decimal(nbytes):.2e} bytes"


def available_memory() -> int:
    """The bytes that this process can still take: the least that any limit on it leaves."""
    return max(0, min([*_system(), *_control_groups(), *_address_space()], default=_ASSUMED))


def _field(path: Path, name: str) -> int:
    words = path.read_text().split()
    return int(words[words.index(name) + 1])


def _system() -> Iterator[int]:
    try:
        yield _field(Path("/proc/meminfo"), "MemAvailable:") * 1024
    except (OSError, ValueError):
        with suppress(AttributeError, OSError, ValueError):
            yield os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2


def _control_groups() -> Iterator[int]:
    """Containers and batch schedulers set limits that the system's own figure does not show."""
    layouts = {
        "": ("memory.max", "memory.current", "inactive_file"),
        "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
    }
    with suppress(OSError):
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            _, controller, group = line.split(":", 2)
            if controller not in layouts:
                continue
            limit, used, reclaimable = layouts[controller]
            relative = Path(group.lstrip("/"))
            for level in (relative, *relative.parents):
                folder = Path("/sys/fs/cgroup", controller, level)
                with suppress(OSError, ValueError):
                    free = int((folder / limit).read_text()) - int((folder / used).read_text())
                    yield free + _field(folder / "memory.stat", reclaimable)


def _address_space() -> Iterator[int]:
    with suppress(ImportError, OSError, ValueError):
        import resource

        limit = resource.getrlimit(resource.RLIMIT_AS)[0]
        if limit != resource.RLIM_INFINITY:
            yield limit - _field(Path("/proc/self/status"), "VmSize:") * 1024
