"""The widths of a circuit's variable graph."""

from dataclasses import dataclass
from typing import Literal

from feynbench.circuits import Circuit
from feynbench.simulators.graphs.order_search import cut_ranks
from feynbench.simulators.graphs.rank_width import RankDecomposition
from feynbench.simulators.graphs.treewidth import TreeDecomposition
from feynbench.simulators.graphs.widths import LinearOrder, graph_widths
from feynbench.simulators.pathsum.gate_rules import exact_steps
from feynbench.simulators.pathsum.paths import trace_paths
from feynbench.simulators.pathsum.sum_of_powers import SumOfPowers, sum_of_powers

Bound = Literal["exact", "upper"]


@dataclass(frozen=True)
class Widths:
    """Of the variable graph of ⟨0…0|C|0…0⟩. A graph with no edges has all widths 0."""

    variables: int
    treewidth: int
    treewidth_lower: int
    qubit_order_width: int
    """The largest cut-rank along the qubit order."""
    linear_rank_width: int
    rank_width: int
    treewidth_bound: Bound
    linear_rank_width_bound: Bound
    rank_width_bound: Bound


def circuit_widths(circuit: Circuit) -> Widths:
    """The widths of any circuit, each labelled as exact or as an upper bound.

    >>> from feynbench.circuits import Gate
    >>> hadamards = [Gate("h", (qubit,)) for qubit in range(5)]
    >>> clique = [Gate("cz", (a, b)) for a in range(5) for b in range(a)]
    >>> widths = circuit_widths(Circuit(5, (*hadamards, *clique, *hadamards)))
    >>> widths.treewidth, widths.rank_width, widths.rank_width_bound
    (4, 1, 'exact')
    """
    powers = variable_graph(circuit)
    size, edges, qubit_order = powers.num_variables, powers.edges(), powers.qubit_order()
    found = graph_widths(size, edges, starts=(qubit_order, range(size)))
    return Widths(
        variables=size,
        treewidth=found.tree_decomposition.width,
        treewidth_lower=found.tree_decomposition.lower_bound,
        qubit_order_width=max(cut_ranks(size, edges, qubit_order), default=0),
        linear_rank_width=found.linear_order.width,
        rank_width=found.rank_decomposition.width,
        treewidth_bound=_bound(found.tree_decomposition),
        linear_rank_width_bound=_bound(found.linear_order),
        rank_width_bound=_bound(found.rank_decomposition),
    )


def variable_graph(circuit: Circuit) -> SumOfPowers:
    """A sum with the variables and products of ⟨0…0|C|0…0⟩, but with stand-ins for some phases.

    A CCZ is a triangle. A rotation by an arbitrary angle is a phase between at most two H.
    """
    return sum_of_powers(trace_paths(circuit, _steps_or_stand_in), "0" * circuit.num_qubits)


def _bound(witness: TreeDecomposition | LinearOrder | RankDecomposition) -> Bound:
    return "exact" if witness.width == witness.lower_bound else "upper"


def _steps_or_stand_in(angle: float) -> int:
    """All angles but the multiples of π/2 give the same graph, so π/48 stands for any of them."""
    steps = exact_steps(angle)
    return 2 if steps is None else steps
