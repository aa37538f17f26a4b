"""The ways in which NetworkX, igraph, SciPy, pandas and NumPy save a graph."""

import json
import warnings
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse


@dataclass
class Writer:
    """`write(G, path)` saves a graph. It may keep isolated vertices, names and weights, or not."""

    suffix: str
    write: Any
    isolated: bool = True
    names: bool = True
    weights: bool = True


def random_graph(seed, sizes=(5, 14)):
    """With names or numbers for vertices, in any order; with or without weights and loops."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(*sizes))
    names = [np.arange(n), np.arange(1, n + 1), rng.permutation(90 * n)[:n]][seed % 3].tolist()
    if seed % 5 < 2:
        names = ["".join(rng.choice(list("bcdghklmqrz"), 4)) + "_" * (k % 2) for k in range(n)]
        names = [f"{name}{k}" if names.count(name) > 1 else name for k, name in enumerate(names)]
    H = nx.gnm_random_graph(n, int(rng.integers(n, min(3 * n, 2 + n * (n - 1) // 2))), seed=seed)
    H.add_edges_from((k, k) for k in range(n) if seed % 7 == 0 and rng.random() < 0.3)
    for _, _, data in H.edges(data=True):
        data["weight"] = [1, int(rng.integers(1, 10)), int(rng.integers(1, 99)) / 8][seed // 3 % 3]
    return nx.relabel_nodes(H, dict(enumerate(names)))


def as_igraph(G):
    g = igraph.Graph.from_networkx(G, vertex_attr_hashable="name")
    g.vs["name"] = list(map(str, g.vs["name"]))
    return g


def dense(G):
    A = nx.to_numpy_array(G)
    return A.astype(int) if (A % 1 == 0).all() else A


def adjacency(G):
    return pd.DataFrame(dense(G), list(G), list(G))


def pairs(G):
    return np.array(nx.convert_node_labels_to_integers(G).edges)


def triples(G):
    return np.column_stack([pairs(G), [w for *_, w in G.edges(data="weight")]])


def _networkx():
    lists = {"isolated": False}
    bare = {"isolated": False, "weights": False}
    for delimiter in " ,\t":
        options = {"delimiter": delimiter}
        yield (
            f"edgelist {delimiter!r}",
            Writer(".txt", partial(nx.write_edgelist, **options), **lists),
        )
        write = partial(nx.write_edgelist, data=False, **options)
        yield f"bare edgelist {delimiter!r}", Writer(".txt", write, **bare)
        write = partial(nx.write_weighted_edgelist, **options)
        yield f"weighted edgelist {delimiter!r}", Writer(".txt", write, **lists)
        write = partial(nx.write_adjlist, **options)
        yield f"adjlist {delimiter!r}", Writer(".txt", write, weights=False)
    for name in ("gml", "graphml", "pajek", "gexf", "multiline_adjlist", "network_text", "latex"):
        yield name, Writer(".txt", getattr(nx, f"write_{name}"))
    for write, header in product((nx.write_graph6, nx.write_sparse6), (True, False)):
        yield f"{write.__name__} {header}", Writer(".txt", partial(write, header=header))
    for data in (nx.node_link_data, nx.adjacency_data, nx.cytoscape_data, nx.to_dict_of_lists):
        yield data.__name__, Writer(".txt", lambda G, p, f=data: p.write_text(json.dumps(f(G))))
    lines = nx.generate_adjlist
    yield "lines", Writer(".txt", lambda G, p: p.write_text("\n".join(lines(G))), weights=False)


def _igraph():
    def writer(format, suffix=".txt", **keeps):
        return Writer(suffix, lambda G, path: as_igraph(G).write(str(path), format), **keeps)

    yield "edgelist", writer("edgelist", isolated=False, names=False, weights=False)
    yield "ncol", writer("ncol", isolated=False)
    yield "lgl", writer("lgl")
    yield "lgl by suffix", writer("lgl", ".lgl")
    yield "adjacency", writer("adjacency", names=False, weights=False)
    yield "pajek", writer("pajek", names=False)
    for format in ("gml", "graphml", "graphmlz", "dot", "leda", "pickle"):
        yield format, writer(format)
    yield "dimacs", Writer(
        ".txt", lambda G, p: as_igraph(G).write_dimacs(str(p), 0, 1, [1] * len(G.edges)),
        names=False, weights=False,
    )  # fmt: skip


def _scipy():
    def writer(suffix, save, layout):
        def write(G, path):
            A = dense(G)
            save(path, A if layout is None else scipy.sparse.coo_array(A).asformat(layout))

        return Writer(suffix, write, names=False)

    for layout in ("csr", "csc", "coo", "bsr", "dia"):
        yield f"npz {layout}", writer(".npz", scipy.sparse.save_npz, layout)
    for layout in (None, "csc"):
        yield f"mtx {layout}", writer(".mtx", scipy.io.mmwrite, layout)
        yield f"mat {layout}", writer(".mat", lambda p, A: scipy.io.savemat(p, {"A": A}), layout)
    yield "harwell-boeing", writer(".hb", lambda p, A: scipy.io.hb_write(str(p), A * 1.0), "csc")


def _pandas():
    def writer(frame, method, options, **keeps):
        return Writer(".txt", lambda G, p: getattr(frame(G), method)(p, **options), **keeps)

    def blanks(G):
        return adjacency(G).replace(0, np.nan)

    def unnamed(G):
        return pd.DataFrame(dense(G))

    def cornered(G):
        return adjacency(G).rename_axis("node")

    def flags(G):
        return adjacency(G) != 0

    edges = nx.to_pandas_edgelist
    for sep, index, header in product(",;\t ", (True, False), (True, False)):
        options = {"sep": sep, "index": index, "header": header}
        yield f"edges {options}", writer(edges, "to_csv", options, isolated=False)
        named = index or header
        for frame in (adjacency, cornered, flags, *([blanks] if sep != " " else [])):
            keeps = {"names": named, "weights": frame is not flags}
            yield f"{frame.__name__} {options}", writer(frame, "to_csv", options, **keeps)
        yield f"unnamed {options}", writer(unnamed, "to_csv", options, names=False)
    for method in ("to_parquet", "to_string", "to_json", "to_html", "to_pickle", "to_feather"):
        yield f"edges {method}", writer(edges, method, {}, isolated=False)
        for frame in (adjacency, cornered):
            yield f"{frame.__name__} {method}", writer(frame, method, {})
    yield "blanks to_parquet", writer(blanks, "to_parquet", {})
    yield "unnamed to_parquet", writer(unnamed, "to_parquet", {}, names=False)


def _numpy():
    def index(G):
        return pairs(G).T

    def both_ways(G):
        return np.hstack([index(G), index(G)[::-1]])

    def flags(G):
        return dense(G) != 0

    saves = {
        "save": (".npy", np.save),
        "savez": (".npz", np.savez_compressed),
        "savetxt": (".txt", np.savetxt),
        "savetxt csv": (".txt", partial(np.savetxt, fmt="%g", delimiter=",", header="my graph")),
    }
    for (name, (suffix, save)), array in product(
        saves.items(), (dense, flags, pairs, triples, index, both_ways)
    ):
        keeps = {"isolated": array in (dense, flags), "weights": array in (dense, triples)}
        write = partial(lambda G, p, save, array: save(p, array(G)), save=save, array=array)
        yield f"{name} {array.__name__}", Writer(suffix, write, names=False, **keeps)


WRITERS = {
    f"{library.__name__[1:]} {name}": writer
    for library in (_networkx, _igraph, _scipy, _pandas, _numpy)
    for name, writer in library()
}


def written(writer, G, folder):
    """The file's path, or None if the library cannot save this graph so."""
    path = folder / f"graph{writer.suffix}"
    with warnings.catch_warnings(action="ignore"):
        try:
            writer.write(G, path)
        except (ValueError, igraph.InternalError, nx.NetworkXException):
            return None
    return path


def is_same(writer, G, found, matrix=None):
    """Whether the `Graph` found, and the `matrix` if given, are all that the file kept of G."""
    G = G if writer.isolated else G.edge_subgraph(G.edges)
    if writer.names:
        names, labels = {v: str(v) for v in G}, list(map(str, found.labels.tolist()))
    else:
        names = {v: k for k, v in enumerate(G)}
        labels = list(range(found.num_vertices))
    rows, columns, values = (
        x.tolist() for x in (found.matrix if matrix is None else matrix).to_coo()
    )
    weighed = matrix is not None and writer.weights

    def edges(triples):
        return {(frozenset((u, v)), w if weighed else 1) for u, v, w in triples}

    return sorted(labels) == sorted(names.values()) and edges(
        (names[u], names[v], w) for u, v, w in G.edges(data="weight")
    ) == edges((labels[i], labels[j], w) for i, j, w in zip(rows, columns, values, strict=True))
