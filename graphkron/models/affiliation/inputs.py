"""From a user's matrices and labels to a friendship graph and a membership matrix that line up."""

import re
from typing import Any

import graphblas as gb
import numpy as np

from graphkron.errors import InputError, OperandError
from graphkron.graph import Graph
from graphkron.graph.adjacency import is_networkx, positions
from graphkron.io.tables.numbers import integer_array

_PADDED = re.compile("0[0-9]{1,99}")


def membership_matrix(x: Any) -> gb.Matrix:
    """A 0/1 copy: of every stored entry in GraphBLAS, of every nonzero in SciPy and NumPy."""
    if isinstance(x, gb.Matrix):
        return x.apply(gb.unary.one).new(np.int64)
    if is_networkx(x):
        raise OperandError(
            "the memberships must be a matrix, not a NetworkX graph: "
            "use networkx.bipartite.biadjacency_matrix(graph, users)"
        )
    users, attributes, (n, k) = positions(x)
    return gb.Matrix.from_coo(users, attributes, 1, nrows=n, ncols=k)


def match_users(graph: Graph, memberships: Graph) -> tuple[Graph, gb.Matrix, np.ndarray]:
    """The graph and F over the users of both, the graph's first, and the attributes' labels."""
    if memberships.sides is None:
        raise InputError(
            "a Graph of memberships must have users on one side and attributes on the other: "
            "make it with gk.read(path, bipartite=True) or Graph.from_biadjacency"
        )
    rows, columns = memberships.sides
    members, attributes = np.split(memberships.labels, [rows])
    ours, theirs = _comparable(graph.labels, members)
    names, codes = np.unique(np.concatenate([ours, theirs]), return_inverse=True)
    known, wanted = np.split(codes, [len(ours)])
    for side, what in ((known, "friendships"), (wanted, "memberships")):
        if (repeats := np.flatnonzero(np.bincount(side) > 1)).size:
            raise InputError(
                f"two users of the {what} have the label {str(names[repeats[0]])!r}, so users "
                "cannot be matched: make the labels distinct, or give the memberships as a matrix"
            )
    position = np.full(len(names), -1)
    position[known] = np.arange(len(known))
    new = position[wanted] < 0
    if len(known) and len(wanted) and new.all():
        raise InputError(
            f"no user is in both the friendships (such as {str(ours[0])!r}) and the memberships "
            f"(such as {str(theirs[0])!r}): each membership must name the user first"
        )
    if new.any():
        position[wanted[new]] = len(known) + np.arange(new.sum())
        A = graph.matrix
        A.resize(len(names), len(names))
        graph = Graph(A, labels=np.concatenate([ours, theirs[new]]), name=graph.name)
    u, a, _ = _biadjacency(memberships).to_coo(values=False)
    F = gb.Matrix.from_coo(position[wanted][u], a, 1, nrows=len(names), ncols=columns)
    return graph, F, attributes


def _biadjacency(graph: Graph) -> gb.Matrix:
    assert graph.sides is not None
    return graph.matrix[: graph.sides[0], graph.sides[0] :].new()


def _comparable(ours: np.ndarray, theirs: np.ndarray) -> list[np.ndarray]:
    """Integers if all are, and else text. What one file gave as 7 is the other's "7" or "007"."""
    if ours.dtype.kind == theirs.dtype.kind == "i":
        return [ours, theirs]
    sides = [ours.tolist(), theirs.tolist()]
    texts = {x for side in sides for x in side if not isinstance(x, int)}
    if not texts:
        return [integer_array(side) for side in sides]
    padded = {int(x): x for x in texts if isinstance(x, str) and _PADDED.fullmatch(x)}
    spelling = {number: x for number, x in padded.items() if str(number) not in texts}
    text = np.dtypes.StringDType()
    return [np.array([str(spelling.get(x, x)) for x in side], text) for side in sides]
