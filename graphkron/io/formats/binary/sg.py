"""GAP's serialised graphs, `.sg` and `.wsg`: a flag, two counts, and compressed rows."""

import struct
from collections.abc import Iterator

import numpy as np

from graphkron.io.source import limits
from graphkron.io.source.messages import AGAIN, fault
from graphkron.io.source.options import Options
from graphkron.io.source.streams import Stream
from graphkron.io.vertices.entries import Entries

_HEADER = 17


def recognise(stream: Stream) -> bool:
    return _header(stream) is not None and (
        stream.inner_name.endswith((".sg", ".wsg")) or stream.peek()[_HEADER:][:8] == bytes(8)
    )


def _header(stream: Stream) -> tuple[str, int, int, int] | None:
    """The byte order, whether it is directed, and the numbers of arcs and vertices."""
    for order in "<>" if len(start := stream.peek(_HEADER)) == _HEADER else "":
        directed, arcs, n = struct.unpack(f"{order}BQQ", start)
        if directed < 2 and n < 2**31 and arcs < 2**40 and (n or not arcs):
            return order, directed, arcs, n
    return None


def read(stream: Stream, options: Options) -> Entries:
    return next(stored_matrices(stream))


def stored_matrices(stream: Stream) -> Iterator[Entries]:
    """The adjacency matrix and then, if the graph is directed, its transpose."""
    name = stream.name
    if (header := _header(stream)) is None:
        raise fault(name, None, f"it does not begin as GAP's .sg and .wsg files do. {AGAIN}")
    order, directed, arcs, n = header
    limits.require_declared(name, n, arcs)
    limits.require_room(name, arcs, n)
    data = stream.read()
    # A directed graph goes on with its transpose. Only the length shows whether there are weights.
    sizes = {step: _HEADER + (1 + directed) * (8 * (n + 1) + 4 * step * arcs) for step in (1, 2)}
    steps = {"sg": [1], "wsg": [2]}.get(stream.inner_name.rpartition(".")[2], [1, 2])
    step = next((step for step in steps if sizes[step] == len(data)), None)
    if step is None:
        raise fault(
            name, None,
            f"{n:,} vertices and {arcs:,} arcs take {sizes[steps[0]]:,} bytes, and it has "
            f"{len(data):,}: it is cut off or damaged. {AGAIN}",
        )  # fmt: skip
    for offset in range(_HEADER, len(data), (len(data) - _HEADER) // (1 + directed)):
        starts = np.frombuffer(data, f"{order}i8", n + 1, offset).astype(np.int64)
        cells = np.frombuffer(data, f"{order}i4", step * arcs, offset + starts.nbytes)
        v, weights = cells[::step].astype(np.int64), cells[step - 1 :: step].astype(np.int64)
        ascending = starts[0] == 0 and starts[-1] == arcs and (starts[:-1] <= starts[1:]).all()
        if not ascending or ((v < 0) | (v >= n)).any():
            raise fault(name, None, f"it is damaged: a row or a vertex is out of range. {AGAIN}")
        u, symmetry = (
            np.repeat(np.arange(n), np.diff(starts)),
            "directed" if directed else "general",
        )
        yield Entries(name, u, v, (n, n), weights if step == 2 else None, symmetry, base=0)
