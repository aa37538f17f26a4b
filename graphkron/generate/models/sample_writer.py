"""A sample in a format, as work for a folder of parts."""

import io
from functools import cached_property
from itertools import islice
from typing import Any

from graphkron.errors import InputError
from graphkron.generate.formats import Format
from graphkron.generate.models.samples import Sample
from graphkron.generate.part_writer import Advance, PartWriter
from graphkron.support.compiled import thread_map

_PLACES, _SHARES = 8, 1 << 12  # a size is judged at so many places, each one of so many shares


class SampleWriter(PartWriter):
    """Each part is a file that stands alone. Its rows are known only once they are drawn."""

    def __init__(self, sample: Sample, format: Format) -> None:
        format.require_fit(sample)
        self.sample, self.format = sample, format
        self.count = sample.expected_rows
        self.suffix, self.hides_metadata = format.suffix, format.is_dataset

    @property
    def version(self) -> int:
        return 2

    @property
    def _fingerprints(self) -> list[str]:
        return [draws.fingerprint for draws in self.sample.draws]

    @cached_property
    def plan(self) -> dict[str, Any]:
        sample = self.sample
        output = {
            "table": sample.table,
            "once": sample.once,
            "scramble": None,
            "columns": list(sample.names),
            "format": self.format.name,
            "gzip": self.format.gzip,
            "rows": None,
            "repeats": sample.repeats,
        }
        recipe = {"file": None, **sample.recipe, "draws": self._fingerprints}
        return {"recipe": recipe, "output": output}

    def totals(self) -> dict[str, int]:
        vertices, attributes = self.sample.shape
        more = {"attributes": attributes} if self.sample.table == "memberships" else {}
        return {"vertices": vertices, **more}

    def write(self, part: int, parts: int, file: Any, threads: int | None, advance: Advance) -> int:
        if self._fingerprints != self.plan["recipe"]["draws"]:  # the plan came from another process
            raise InputError(
                "a worker would draw another graph from this seed; give all machines the same "
                "versions of graphkron, NumPy and Numba"
            )

        def count() -> int:
            return sum(thread_map(lambda x: len(x()[0]), self.sample.blocks(part, parts), threads))

        blocks = self.sample.blocks(part, parts)
        return self.format.write_blocks(self.sample, blocks, count, file, threads, advance)

    def size(self, rows: int, first: int, last: int, free: int) -> int:
        bound = rows * max(16, 2 * len(str(max(self.sample.shape))) + 4)
        if bound < free or rows > 8 * free:  # no format packs a random row into a bit
            return bound
        shares = min(_SHARES, 1 + self.count // _SHARES)
        places = (first + (last - first) * x // _PLACES for x in range(_PLACES))
        blocks = [
            block
            for share in {place * shares // self.count for place in places}
            for block in islice(self.sample.blocks(share, shares), 1)
        ]
        written = self.format.write_blocks(self.sample, blocks, int, buffer := io.BytesIO(), 1)
        return rows * buffer.tell() // written if written else bound
