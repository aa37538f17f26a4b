"""Random typing beside KaGen's R-MAT, and how HyperType's time grows with the triples."""

from collections.abc import Iterator

from benchmarks.harness import Row, best_time, seconds
from benchmarks.models.peers import kagen_rmat
from graphkron.models.hypertype import HyperType, RandomTyping

PAIRS = 4_000_000


def run() -> Iterator[Row]:
    model = RandomTyping([0.15, 0.15, 0.2, 0.5], PAIRS)
    peer = best_time(lambda: kagen_rmat(18, PAIRS, directed=False))
    for job, threads in ("", None), (", one thread", 1):
        ours = best_time(lambda threads=threads: model.sample(threads=threads))
        yield Row(
            f"Random typing, 4 M pairs, to a weighted graph with its words{job}: time ratio",
            seconds(ours),
            f"KaGen R-MAT, 4 M undirected edges: {seconds(peer)}",
            ours / peer,
            at_most=1,
        )

    keys = [0.1, 0.1, 0.4, 0.4]
    few, many = (best_time(HyperType(keys, n).sample) for n in (600_000, 6_000_000))
    yield Row(
        "HyperType, ten times the triples: time ratio",
        f"6 M: {seconds(many)}",
        f"600,000: {seconds(few)}",
        many / few,
        at_most=12,
    )
