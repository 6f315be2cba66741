"""A circuit as a sum of powers, and the widths of its variable graph."""

from feynbench.simulators.graphs.widths import GraphWidths, graph_widths
from feynbench.simulators.pathsum.paths import Paths, trace_paths
from feynbench.simulators.pathsum.sum_of_powers import SumOfPowers, sum_of_powers
from feynbench.simulators.pathsum.widths import Widths, circuit_widths

__all__ = [
    "GraphWidths",
    "Paths",
    "SumOfPowers",
    "Widths",
    "circuit_widths",
    "graph_widths",
    "sum_of_powers",
    "trace_paths",
]
