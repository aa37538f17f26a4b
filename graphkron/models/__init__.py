"""Random models of the Kronecker family, and the measures that they are fitted to."""

from graphkron.models.affiliation.coupled import CoupledProduct
from graphkron.models.affiliation.graph import AffiliationGraph
from graphkron.models.fitting import FitReport
from graphkron.models.hypertype import HyperType, RandomTyping, TypedGraph
from graphkron.models.kronecker.hyperkron import HyperKron
from graphkron.models.kronecker.motifs import Motifs, coherent_loop_vertices, feed_forward_loops
from graphkron.models.kronecker.stochastic import StochasticKronecker
from graphkron.models.measures import measure, triangle_subgraph
from graphkron.models.measures_cliques import higher_order_clustering
from graphkron.models.power_laws import power_law_tail
from graphkron.models.soar.model import SOAR

__all__ = [
    "SOAR",
    "AffiliationGraph",
    "CoupledProduct",
    "FitReport",
    "HyperKron",
    "HyperType",
    "Motifs",
    "RandomTyping",
    "StochasticKronecker",
    "TypedGraph",
    "coherent_loop_vertices",
    "feed_forward_loops",
    "higher_order_clustering",
    "measure",
    "power_law_tail",
    "triangle_subgraph",
]
