"""Recipes: a product's factors in a file, with no pickle.

Version 1 is a zip archive. `graphkron-recipe.json` has the version, the kind ("Graph" or
"KronGraph"), and each factor's name, vertices, sides and labels. `factor-N.edges` has the entries
of factor N with row ≤ column, sorted, as pairs of little-endian 64-bit integers.

Version 2 is for weighted graphs alone. Each factor has `weights`, "<i8" or "<f8", and
`factor-N.weights` has a value of that type for each of those entries.

Version 3 is for directed graphs alone, with weights or without. A directed factor has `directed`,
and its files have all its entries.
"""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from graphkron.algebra.factors import exact, indices
from graphkron.algebra.factors.exact import Array
from graphkron.algebra.factors.factor import build
from graphkron.errors import FileError, InputError, MissingFileError, TooLargeError
from graphkron.graph import adjacency, weights
from graphkron.support.arguments import whole_number
from graphkron.support.files import PathLike, later_format, whole_file
from graphkron.support.memory import require_memory
from graphkron.truth.structure.factor_graph import FactorGraph

VERSION = 3
IN_FOLDER = "recipe.zip"  # its name in a folder of parts
_INDEX = "graphkron-recipe.json"


def _is_stored(A: FactorGraph) -> Array:
    """Which entries are stored. An undirected graph's others follow from those."""
    return (A.pattern.rows <= A.pattern.cols) | A.is_directed


def edge_bytes(A: FactorGraph) -> bytes:
    return np.column_stack([A.pattern.rows, A.pattern.cols])[_is_stored(A)].astype("<i8").tobytes()


def _weight_bytes(A: FactorGraph) -> tuple[str, bytes]:
    assert A.weights is not None
    kind = "<f8" if exact.is_float(A.weights) else "<i8"
    return kind, A.weights[_is_stored(A)].astype(kind).tobytes()


def fingerprint(A: FactorGraph) -> str:
    """The same for the same numbered graph, in every release."""
    state = hashlib.sha256(
        (b"directed " if A.is_directed else b"") + b"%d\n" % A.size + edge_bytes(A)
    )
    if A.weights is not None:
        kind, data = _weight_bytes(A)
        state.update(kind.encode() + data)
    return state.hexdigest()


def described(A: FactorGraph) -> dict[str, Any]:
    """All but a factor's entries and weights, for JSON."""
    return {
        "name": A.name,
        "vertices": A.size,
        "sides": A.sides,
        "labels": None if A.labels is None else list(map(_encoded, A.labels.tolist())),
        **({"directed": True} if A.is_directed else {}),
    }


def save(kind: str, factors: Sequence[FactorGraph], path: Path, overwrite: bool) -> None:
    descriptions = list(map(described, factors))
    stored = [_weight_bytes(A) for A in factors if A.weights is not None]
    for facts, (kind_of_weight, _) in zip(descriptions, stored, strict=False):
        facts["weights"] = kind_of_weight
    version = 3 if any(A.is_directed for A in factors) else 2 if stored else 1
    index = {"format_version": version, "kind": kind, "factors": descriptions}
    with whole_file(path, overwrite) as file, zipfile.ZipFile(file, "w") as archive:
        # A bare ZipInfo has a fixed date, so that one recipe always has the same bytes.
        archive.writestr(zipfile.ZipInfo(_INDEX), json.dumps(index), zipfile.ZIP_DEFLATED)
        for f, A in enumerate(factors):
            member = zipfile.ZipInfo(f"factor-{f}.edges")
            archive.writestr(member, edge_bytes(A), zipfile.ZIP_DEFLATED, 1)
        for f, (_, data) in enumerate(stored):
            archive.writestr(zipfile.ZipInfo(f"factor-{f}.weights"), data, zipfile.ZIP_DEFLATED, 1)


def load(path: PathLike) -> tuple[str, list[FactorGraph]]:
    """The kind and the factors."""
    path = _located(Path(path))
    try:
        with zipfile.ZipFile(path) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            require_memory(8 * unpacked, f"the recipe {path}", "Open it on a larger machine.")
            index = json.loads(archive.read(_INDEX))
            if (version := index["format_version"]) in range(1, VERSION + 1):
                factors = [
                    _factor(facts, archive, f"factor-{f}", version)
                    for f, facts in enumerate(index["factors"])
                ]
                if not factors:
                    raise ValueError("it has no factor")
                return index["kind"], factors
    except FileNotFoundError:
        raise MissingFileError(f"{path} does not exist") from None
    except OSError as error:
        raise FileError(f"cannot read {path}: {error.strerror or error}") from error
    except TooLargeError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError,
            RuntimeError) as error:  # fmt: skip
        raise InputError(
            f"{path} is not a whole graphkron recipe ({error}); gk.read opens graph files"
        ) from error
    raise InputError(later_format(path, version, VERSION))


def _located(path: Path) -> Path:
    hidden = path / f"_{IN_FOLDER}"
    return path if not path.is_dir() else hidden if hidden.exists() else path / IN_FOLDER


def is_recipe(path: Path) -> bool:
    if not _located(path).is_file():  # looking into a pipe would empty it
        return False
    try:
        with zipfile.ZipFile(_located(path)) as archive:
            return _INDEX in archive.namelist()
    except (OSError, zipfile.BadZipFile):
        return False


def _factor(
    facts: dict[str, Any], archive: zipfile.ZipFile, name: str, version: int
) -> FactorGraph:
    data = archive.read(f"{name}.edges")
    n = whole_number(facts["vertices"], "vertices")
    rows, cols = indices.as_indices(np.frombuffer(data, "<i8").reshape(-1, 2), n, "vertex").T
    is_weighted = version == 2 or (version == 3 and "weights" in facts)
    if not is_weighted:
        return restored(facts, rows, cols, None)
    kind = {"<i8": "<i8", "<f8": "<f8"}[facts["weights"]]
    return restored(facts, rows, cols, np.frombuffer(archive.read(f"{name}.weights"), kind))


def restored(facts: dict[str, Any], rows: Array, cols: Array, values: Array | None) -> FactorGraph:
    """The factor that was `described` so, with these checked entries and these weights."""
    n = facts["vertices"]
    labels = None if facts["labels"] is None else list(map(_decoded, facts["labels"]))
    sides = None
    if facts["sides"] is not None:
        first, second = (whole_number(side, "a side") for side in facts["sides"])
        if first + second != n or ((rows != cols) & ((rows < first) == (cols < first))).any():
            raise ValueError("the sides do not fit the edges")
        sides = (first, second)
    is_directed = bool(facts.get("directed"))
    factor = adjacency.from_pairs(rows, cols, n, is_directed)
    A = adjacency.factor_graph(factor, labels, facts["name"], sides, None, is_directed)
    if values is None:
        return A
    matrix = build(rows, cols, exact.as_values(values), A.factor.shape)
    return A.with_weights(weights.given(A, matrix, 0))


def _encoded(label: Any) -> Any:
    if isinstance(label, np.generic):
        label = label.item()
    if isinstance(label, tuple):
        return list(map(_encoded, label))
    if label is None or isinstance(label, str | int | float):
        return label
    raise InputError(
        f"a label of type {type(label).__name__} cannot be stored without pickle; give the graph "
        "strings, numbers or tuples of them: gk.Graph(G, labels=map(str, G.labels))"
    )


def _decoded(label: Any) -> Any:
    return tuple(map(_decoded, label)) if isinstance(label, list) else label
