"""Random models of the Kronecker family, and the measures that they are fitted to."""

from graphkron.models.affiliation import AffiliationGraph
from graphkron.models.coupled import CoupledProduct
from graphkron.models.hyperkron import HyperKron
from graphkron.models.hypertype import HyperType, RandomTyping
from graphkron.models.kronecker import StochasticKronecker
from graphkron.models.measures import measure, triangle_subgraph
from graphkron.models.measures_cliques import higher_order_clustering
from graphkron.models.motifs import Motifs, feed_forward_loops
from graphkron.models.soar import SOAR

__all__ = [
    "SOAR",
    "AffiliationGraph",
    "CoupledProduct",
    "HyperKron",
    "HyperType",
    "Motifs",
    "RandomTyping",
    "StochasticKronecker",
    "feed_forward_loops",
    "higher_order_clustering",
    "measure",
    "triangle_subgraph",
]
