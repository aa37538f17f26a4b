"""One run of a program on one graph, and its verdict."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import graphblas as gb

from graphkron import factor_texts
from graphkron.auditing.commands import Command
from graphkron.auditing.functions import Function, Outcome
from graphkron.auditing.ladder import Factors
from graphkron.catalogue import FORMS, VERTICES, Quantity
from graphkron.checking import check
from graphkron.errors import GraphkronError
from graphkron.graph import KronGraph


class Trials:
    """`parameters` are the quantity's, but for its sources. `options` are those of `check`."""

    def __init__(
        self,
        program: Function | Command,
        row: Quantity,
        parameters: dict[str, Any],
        options: dict[str, Any],
    ) -> None:
        self.program, self.row, self.options, self._parameters = program, row, options, parameters
        self._outcomes: dict[tuple[Factors, int], Outcome] = {}
        self.time_outs = 0

    def parameters(self, C: KronGraph, source: int) -> dict[str, Any]:
        first = self.options.get("base", 0)
        ends = {"source": first + source % C.num_vertices}
        sources = {"sources": sorted({first, ends["source"]})}
        return self._parameters | {
            name: x for name, x in (ends | sources).items() if name in self.row.parameters
        }

    def outcome(self, factors: Factors, source: int) -> Outcome:
        """Of a graph that the program cannot take, `error` says why, and it is no failure."""
        if (factors, source) not in self._outcomes:
            C = factor_texts.product(factors)
            parameters = self.parameters(C, source)
            if reason := self.program.cannot_take(C):
                found = Outcome(None, error=reason)
            else:
                found = self.program.run(C, parameters, partial(self._judged, C, parameters))
            self._outcomes[factors, source] = found
            self.time_outs += found.kind == "time-out"
        return self._outcomes[factors, source]

    def _judged(self, C: KronGraph, parameters: dict[str, Any], answer: Any) -> Outcome:
        items = (
            list(answer) if isinstance(answer, Iterator) and not hasattr(answer, "read") else None
        )

        def checked(x: Any, **more: Any) -> Any:
            x = iter(items) if x is answer and items is not None else x
            return check(C, **{self.row.name: x}, **parameters, **self.options | more)

        try:
            report = checked(answer)
        except GraphkronError as error:
            return Outcome("unreadable", error=str(error))
        except Exception as error:  # a lazy answer runs the program's own code as it is read
            return Outcome("unreadable", error=f"{type(error).__name__}: {str(error)[:300]}")
        found = report[self.row.name]
        if (
            not found.ok
            and not found.compared
            and self.row.sparse
            and set(found.faults) <= {"missing"}
        ):
            # Where every value is 0, a sparse answer is rightly empty. Other graphs catch one that
            # always is.
            n = C.num_vertices
            empty = gb.Vector(int, n) if self.row.on == VERTICES else gb.Matrix(int, n, n)
            report = checked(empty) or report
        if (
            not report and C.num_vertices < 10 and "form" not in self.options
        ):  # so small, shapes coincide
            for form in (form for form in FORMS if f"form={form!r}" in " ".join(found.notes)):
                with suppress(GraphkronError):
                    report = report or checked(answer, form=form) or report
        return Outcome(None if report else "wrong", report)
