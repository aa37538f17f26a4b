"""A product's weak and strong components, whichever rule gives them.

    label of a vertex = the least vertex that walks join it to,    over the min-plus semiring

Where all factors but one are undirected, the product without its directions is a product too, and
the undirected rule gives the weak components.
"""

from collections import Counter
from functools import partial

import numpy as np

from graphkron.algebra import KronVector
from graphkron.algebra.factors import indices
from graphkron.algebra.factors.exact import Array
from graphkron.algebra.values.evaluator import Computed
from graphkron.algebra.vector import vector_of
from graphkron.errors import TooLargeError
from graphkron.support.memory import available_memory
from graphkron.truth.paths.dijkstra import formed_bytes, formed_pattern
from graphkron.truth.structure import components, strong_components
from graphkron.truth.structure.product import Product
from graphkron.truth.structure.weak_components import WeakComponents

_MAX_COUNTED = 1 << 26  # vertices whose labels are tallied one by one
_STEPS_AN_ENTRY = 4  # of a vertex through a round, which take as long as an entry takes to form


def _contracted(P: Product) -> WeakComponents:
    return WeakComponents(P.each("pattern"))


def _weak_labels(P: Product, digits: Array) -> Array:
    """Each vertex follows every round of the contraction, unless forming the graph is quicker."""
    contracted = P.memoized(_contracted)
    steps = contracted.num_rounds * digits.shape[1]
    is_dearer = steps > _STEPS_AN_ENTRY * (P.num_entries + P.size)
    if is_dearer and formed_bytes(P) < available_memory():
        return P.memoized(_weak_labels_of_formed)[indices.join(digits, P.sizes)]
    return contracted.labels(digits)


def _weak_labels_of_formed(P: Product) -> Array:
    """The same labels at all the vertices. Only one vertex of each component follows the rounds."""
    E = formed_pattern(P)
    component = strong_components.labelled(E.rows, E.cols, P.size, "weak")
    first = np.unique(component, return_index=True)[1]
    return P.memoized(_contracted).labels(P.digits(first))[component]


def component_labels(P: Product) -> KronVector:
    if P.has_one_directed_factor:
        return vector_of(components.least_vertices(P.each("cover")), "components")
    return vector_of(Computed(P.sizes, partial(_weak_labels, P), P.size), "components")


def num_components(P: Product) -> int:
    if P.has_one_directed_factor:
        return components.num_components(P.each("cover"))
    return P.memoized(_contracted).count()


def component_sizes(P: Product) -> dict[int, int]:
    if P.has_one_directed_factor:
        return components.component_sizes(P.each("cover"))
    if P.size > _MAX_COUNTED:
        raise TooLargeError(
            "with several directed factors no rule gives the sizes of the weak components, and "
            f"{P.size:,} vertices are too many to go through; num_components() counts them"
        )
    sizes = P.memoized(component_labels).histogram(max_values=_MAX_COUNTED).values()
    return dict(sorted(Counter(sizes).items()))


def strong_labels(P: Product) -> KronVector:
    if not P.is_directed:
        return P.memoized(component_labels)
    labels = strong_components.least_vertices(P.each("strong_components"))
    return vector_of(labels, "strong components")


def num_strong_components(P: Product) -> int:
    if not P.is_directed:
        return num_components(P)
    return strong_components.num_components(P.each("strong_components"))
