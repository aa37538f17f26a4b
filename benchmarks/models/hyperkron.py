"""R-MAT and exact HyperKron, beside KaGen's R-MAT at 2²⁰ vertices and 2²³ edges."""

from collections.abc import Iterator

from benchmarks.harness import Row, best_time, rate, seconds
from benchmarks.models.peers import kagen_rmat
from graphkron.models import HyperKron, StochasticKronecker

SCALE, EDGES = 20, 2**23


def scenario(levels: int, **options: object) -> HyperKron:
    """The third scenario of the paper's §4.5: the tensor's cells add up to 20 for each vertex."""
    a, c, d = 0.3, 0.3, 0.1
    b = (2 * 20 ** (1 / levels) - a - 3 * c - d) / 3
    return HyperKron((a, b, c, d), levels, **options)


def hyperedges(model: HyperKron, repeats: int = 3) -> tuple[int, float]:
    return len(model.hyperedges()), best_time(model.hyperedges, repeats, warm_up=False)


def run() -> Iterator[Row]:
    kagen_rmat(10, 2**13, directed=False)
    rmat = StochasticKronecker.graph500(SCALE, edge_factor=EDGES >> SCALE)
    ours = best_time(lambda: rmat.sample().num_edges)
    undirected = best_time(lambda: kagen_rmat(SCALE, EDGES, directed=False), 2, warm_up=False)
    yield Row(
        "R-MAT to an undirected `Graph`, repeats removed",
        seconds(ours),
        f"KaGen, {seconds(undirected)}",
        undirected / ours,
        at_least=2,
    )
    ours = best_time(lambda: rmat.sample_matrix().nvals)
    directed = best_time(lambda: kagen_rmat(SCALE, EDGES, directed=True), 2, warm_up=False)
    yield Row(
        "R-MAT to a directed matrix, repeats removed",
        seconds(ours),
        f"KaGen, {seconds(directed)}",
        directed / ours,
        at_least=2,
    )

    times = {}
    for method in ("grass-hopping", "thinning"):
        count, duration = hyperedges(scenario(20, method=method))
        times[method] = duration / count
        yield Row(
            f"Exact HyperKron at 20 levels by {method}, {count:,} hyperedges",
            rate(count, duration),
            f"KaGen's directed edges, {rate(EDGES, directed)}",
            count / duration / (EDGES / directed),
            at_least=1,
        )
    for method, at_20 in times.items():
        count, duration = hyperedges(scenario(14, method=method), repeats=10)
        yield Row(
            f"Time per hyperedge by {method}, 20 levels against 14",
            f"{at_20 * 1e9:.0f} ns",
            f"{duration / count * 1e9:.0f} ns",
            at_20 / (duration / count),
            at_most=2,
        )
