"""Refusing, before it starts, an output that the disk has no room for."""

import io
import shutil
from pathlib import Path

from graphkron.errors import TooLargeError
from graphkron.generate.formats import Format
from graphkron.generate.tables import Table
from graphkron.support.memory import format_bytes

_WINDOWS, _WINDOW = 16, 1 << 12


def require_disk(table: Table, format: Format, spans: list[tuple[int, int]], folder: Path) -> None:
    """Refuse if these spans of rows would not fit. Their size is that of evenly spread samples."""
    count = sum(stop - start for start, stop in spans)
    free = shutil.disk_usage(folder).free
    # No count that can be written has more digits than three vertex numbers.
    if count * len(table.names) * (3 * len(str(max(table.shape))) + 21) < free or not count:
        return
    first, last = spans[0][0], spans[-1][1]
    sampled = size = 0
    for w in range(_WINDOWS):
        start = first + (last - first) * (2 * w + 1) // (2 * _WINDOWS)
        stop = min(start + _WINDOW, last)
        for rows, sign in ((stop, 1), (start, -1)):  # a file of no rows has the fixed overhead
            buffer = io.BytesIO()
            format.write(table, start, rows, buffer, threads=1)
            size += sign * buffer.tell()
        sampled += stop - start
    if (needed := count * size // sampled) > free:
        raise TooLargeError(
            f"{count:,} rows need about {format_bytes(needed)}, and the disk of {folder} has "
            f"{format_bytes(free)} free. Write fewer parts here, compress, or stream with edges()"
        )
