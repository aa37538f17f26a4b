"""An audit's own time: all of it, less that of the program."""

from collections.abc import Iterator
from typing import Any

import graphkron as gk
from benchmarks.harness import Row, timed

PROGRAMS = {
    "degrees": lambda C: C.materialize().reduce_rowwise().new(),
    "vertex_squares": lambda C: C.vertex_squares().to_numpy(),
    "edge_squares": lambda C: C.edge_squares().materialize(),
    "pagerank": lambda C: C.pagerank().to_numpy(),
    "betweenness": lambda C: C.betweenness().to_numpy(),
    "truss_numbers": lambda C: C.truss_numbers().materialize(),
}


def _own_time(quantity: str, spoil: Any = None) -> tuple[float, gk.AuditReport]:
    spent = []

    def program(C: gk.KronGraph) -> Any:
        # On fresh factors, so that the audit finds no truth worked out for it.
        duration, answer = timed(lambda: PROGRAMS[quantity](gk.kron([A.matrix for A in C.factors])))
        spent.append(duration)
        return spoil(answer) if spoil else answer

    duration, report = timed(lambda: gk.audit(program, quantity, progress=False))
    assert bool(report) == (spoil is None), report
    return duration - sum(spent), report


def run() -> Iterator[Row]:
    for quantity in PROGRAMS:
        gk.audit(PROGRAMS[quantity], quantity, max_edges=50, progress=False)
        duration, report = _own_time(quantity)
        yield Row(f"`{quantity}`", "", f"{len(report.tried)} graphs", duration, " s", at_most=5)
    duration = _own_time("vertex_squares", lambda x: x.astype("int32"))[0]
    yield Row("`vertex_squares` in 32 bits, found and shrunk", "", "", duration, " s", at_most=5)
