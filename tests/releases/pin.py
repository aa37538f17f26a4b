"""Record what the checked-out release promises. Usage: python -m tests.releases.pin COMMIT

The folder of that name gets the public interface, the hashes of the benchmark graphs, and small
files that the release stored.
"""

import hashlib
import inspect
import json
import os
import shutil
import sys
from pathlib import Path

import click
from click.testing import CliRunner

import graphkron as gk
from graphkron.cli import main
from graphkron.graph import recipe
from graphkron.graph.methods.structure import product_of

HERE = Path(__file__).parent
# The flags of `graphkron generate labelled.zip star:3:center` for each stored folder.
FOLDERS = {
    "tsv": "--truth triangles,squares --scramble 5 --vertex-truth vertices",
    "npy": "--format npy --once --truth squares",
    "mtx": "--format mtx --once",
    "graph-challenge": "--format graph-challenge --gzip",
    "parquet": "--format parquet --truth triangles",
}


# Whole commands, by the folder that each writes. Their output is no plain table of edges.
OTHERS = {
    "dataset": "generate weighted.zip --format parquet-dataset",
    "graphalytics": "generate weighted.zip --format graphalytics",
    "model": "model kronecker --initiator .9,.6;.6,.3 --levels 4",
}


# The same for a directed product.
DIRECTED = {
    "arcs": "generate directed.zip --truth weight,mutual",
    "out-and-in-degrees": "generate directed.zip --vertex-truth",
    "graphalytics-directed": "generate directed.zip --format graphalytics",
    "gap-directed": "generate directed.zip --format gap",
}
ARCS = [[0, 1, 0, 0], [0, 0, 1, 1], [1, 1, 0, 1], [0, 0, 0, 0]]


# The name, scale and seed of each benchmark graph that is pinned.
BENCHMARK_GRAPHS = [
    (name, scale, seed)
    for name in ("social", "road", "bipartite", "web")
    for scale, seed in ((10, 0), (20, 0), (25, 3), (30, 0))
]


def graph_hashes(name, scale, seed):
    """The hashes of a benchmark graph's factors: without weights, and with those of two seeds."""
    C = gk.benchmark_graph(name, scale, seed)
    hashes = []
    for G in (C, C.with_weights(seed=0), C.with_weights(seed=7)):
        fingerprints = "".join(map(recipe.fingerprint, product_of(G).factors))
        hashes.append(hashlib.sha256(fingerprints.encode()).hexdigest())
    return hashes


def results():
    """An object of each type that a public call returns, for the attributes that it has."""
    models = gk.models
    C = gk.connected_bipartite(gk.path(4), gk.path(4))
    report = gk.check(C, triangles=1)
    audited = gk.audit(lambda _: 0, "num_edges", max_edges=1)
    edge_lists = []
    gk.audit(edge_lists.append, "num_edges", graphs=["path:2"], inputs=[])
    soar = models.SOAR.preset(4)
    affiliations = soar.sample(seed=0)
    patterns = affiliations.patterns()
    typing = models.HyperType([0.3, 0.3, 0.4], 50)
    hyperkron = models.HyperKron([0.9, 0.4, 0.3, 0.1], 4)
    return {
        "kron()": C,
        "KronGraph.community()": C.community([0, 1], [0, 1]),
        "KronGraph.summary()": C.summary(),
        "KronGraph.to_arrow()": C.to_arrow(),
        "check()": report,
        "check()[name]": report["triangles"],
        "check()[name].mismatches[0]": report["triangles"].mismatches[0],
        "KronGraph.pagerank()": C.pagerank(),
        "KronGraph.truss_numbers()": C.truss_numbers(),
        "audit()": audited,
        "audit().failures[0]": audited.failures[0],
        "audit(inputs=…) gives": edge_lists[0],
        "SOAR()": soar,
        "SOAR.sample()": affiliations,
        "AffiliationGraph.patterns()": patterns,
        "AffiliationGraph.patterns()[name]": patterns["P1"],
        "HyperType()": typing,
        "HyperType.sample()": typing.sample(0),
        "RandomTyping()": models.RandomTyping([0.3, 0.3, 0.4], 50),
        "HyperKron()": hyperkron,
        "StochasticKronecker()": models.StochasticKronecker([[0.9, 0.5], [0.5, 0.1]], 3),
        "Motifs()": models.Motifs([[(0, 1, 1)]]),
        "feed_forward_loops()": models.feed_forward_loops(hyperkron.sample_motifs(seed=0)),
    }


def parameters(function):
    """Each parameter as its name, kind and default."""
    found = inspect.signature(function).parameters.values()
    return [[x.name, x.kind.name, None if x.default is x.empty else repr(x.default)] for x in found]


def _members(name, x):
    kind = x if inspect.isclass(x) else type(x)
    ours = [base for base in kind.__mro__ if base.__module__.startswith("graphkron")]
    names = {member for base in ours for member in vars(base)}
    names |= set(getattr(kind, "__dataclass_fields__", ()))
    names |= set() if x is kind else set(getattr(x, "__dict__", ()))
    for member in sorted(names):
        value = getattr(kind, member, None)
        is_function = inspect.isfunction(value) or inspect.ismethod(value)
        if not member.startswith("_"):
            yield f"{name}.{member}", parameters(value) if is_function else None
        elif is_function and member.endswith("__") and member not in _NOT_OPERATORS:
            yield f"{name}.{member}", None


_NOT_OPERATORS = {"__init__", "__new__", "__getstate__", "__post_init__", "__getnewargs__"}


def names():
    """Each public name, with its parameters if it is called, or its bases if it is an error."""
    found = {}
    for module in (gk, gk.models, gk.plot):
        for member in module.__all__:
            name, x = f"{module.__name__}.{member}", getattr(module, member)
            is_error = inspect.isclass(x) and issubclass(x, Exception)
            found[name] = parameters(x) if callable(x) and not is_error else None
            found |= _members(name, x) if inspect.isclass(x) else {}
    for name, x in results().items():
        found |= _members(name, x)
    return found


def errors():
    classes = inspect.getmembers(gk.errors, inspect.isclass)
    return {name: [base.__name__ for base in kind.__mro__] for name, kind in classes}


def commands(command=main, name="graphkron"):
    """Each command, and each of its flags and arguments with what it takes."""
    found = {name: {}}
    arguments = [x for x in command.params if isinstance(x, click.Argument)]
    for x in command.params:
        facts = x.to_info_dict()
        spellings = [f"argument {arguments.index(x)}"] if x in arguments else x.opts
        for spelling in (*spellings, *x.secondary_opts):
            found[f"{name} {spelling}"] = {
                "values": 0 if facts.get("is_flag") else x.nargs,
                "required": x.required,
                "default": repr(facts["default"]),
                "choices": list(facts["type"].get("choices", ())),
            }
    for word, child in getattr(command, "commands", {}).items():
        found |= commands(child, f"{name} {word}")
    return found


def run(line, *more):
    result = CliRunner().invoke(main, [*line.split(), *more])
    assert result.exit_code == 0, result.output


def generate(flags, *more):
    run(f"generate labelled.zip star:3:center {flags}", *more)


def write_folder(line, *more):
    """The folder's name comes first in `more`."""
    run(line, *([] if line.endswith("--vertex-truth") else ["-o"]), *more)


def store():
    """Write recipes, keys, whole folders, and a half-written copy of each, in this folder."""
    looped = [[1, 1, 0, 0], [1, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 0]]
    labelled = gk.Graph(looped, labels=["a", 7, ("b", 1.5), None], name="labelled")
    labelled.save("labelled.zip")
    gk.kron(labelled, gk.biclique(2, 3), gk.cycle(3)).save("product.zip")
    for folder, flags in FOLDERS.items():
        generate(flags, "-o", folder, "--parts", "3")
        generate(
            flags.replace("vertices", "vertices-half"), "-o", f"{folder}-half", "--part", "1/3"
        )
    gk.kron(labelled, gk.star(3, "center")).with_weights(seed=0).save("weighted.zip")
    Path("half").mkdir()
    directed = gk.DiGraph(ARCS, labels="wxyz", name="directed")
    gk.kron(directed, gk.star(3, "center")).with_weights(seed=0).save("directed.zip")
    for folder, line in (OTHERS | DIRECTED).items():
        write_folder(line, folder, "--parts", "3")
        write_folder(line, f"half/{folder}", "--part", "1/3")
    for name in ("weighted", "directed"):
        run(f"key {name}.zip -o {name}.key --answers pagerank,components,distances --source 0")


if __name__ == "__main__":
    (commit,) = sys.argv[1:]
    shutil.rmtree(HERE / commit, ignore_errors=True)
    (HERE / commit).mkdir()
    os.chdir(HERE / commit)
    interface = {"names": names(), "errors": errors(), "commands": commands(), "folders": FOLDERS}
    sections = (
        f'"{title}": {{\n'
        + ",\n".join(f" {json.dumps(key)}: {json.dumps(x)}" for key, x in section.items())
        + "\n}"
        for title, section in interface.items()
    )
    Path("interface.json").write_text("{\n" + ",\n".join(sections) + "\n}\n")
    hashes = {":".join(map(str, key)): graph_hashes(*key) for key in BENCHMARK_GRAPHS}
    Path("benchmark-graphs.json").write_text(json.dumps(hashes, indent=1) + "\n")
    store()
