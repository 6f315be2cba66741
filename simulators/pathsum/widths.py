"""Upper bounds on the widths of a circuit's variable graph."""

from dataclasses import dataclass

from feynbench.circuits import Circuit
from feynbench.simulators.pathsum.gate_rules import exact_steps
from feynbench.simulators.pathsum.order_search import cut_ranks, search_order
from feynbench.simulators.pathsum.paths import trace_paths
from feynbench.simulators.pathsum.sum_of_powers import sum_of_powers

# Min-fill runs once for each seed: as often as this many edges allow, up to a limit.
_EDGE_BUDGET = 50_000
_MOST_SEEDS = 32


@dataclass(frozen=True)
class Widths:
    """Of the variable graph of ⟨0…0|C|0…0⟩. A graph with no edges has all widths 0."""

    variables: int
    treewidth: int
    """An upper bound."""
    qubit_order_width: int
    """The largest cut-rank along the qubit order."""
    linear_rank_width: int
    """An upper bound: the largest cut-rank along the best order found."""


def circuit_widths(circuit: Circuit) -> Widths:
    """The widths of any circuit. The searches count steps, so a circuit always gets one answer.

    A CCZ is a triangle. A rotation by an arbitrary angle is a phase between at most two H.

    >>> from feynbench.circuits import Gate
    >>> hadamards = [Gate("h", (qubit,)) for qubit in range(5)]
    >>> clique = [Gate("cz", (a, b)) for a in range(5) for b in range(a)]
    >>> circuit_widths(Circuit(5, (*hadamards, *clique, *hadamards)))
    Widths(variables=5, treewidth=4, qubit_order_width=1, linear_rank_width=1)
    """
    powers = sum_of_powers(trace_paths(circuit, _steps_or_stand_in), "0" * circuit.num_qubits)
    size, edges = powers.num_variables, powers.edges()
    if not edges:
        return Widths(size, 0, 0, 0)
    qubit_order, gate_order = powers.qubit_order(), range(size)
    found = search_order(size, edges, starts=(qubit_order, gate_order))
    return Widths(
        variables=size,
        treewidth=_treewidth_bound(size, edges),
        qubit_order_width=max(cut_ranks(size, edges, qubit_order)),
        linear_rank_width=max(cut_ranks(size, edges, found)),
    )


def _treewidth_bound(num_vertices: int, edges: list[tuple[int, int]]) -> int:
    # The engines import this package, and their memory is measured.
    import goatd

    graph = goatd.Graph(num_vertices, edges)
    seeds = range(min(_MOST_SEEDS, 1 + _EDGE_BUDGET // len(edges)))
    return min(int(goatd.decompose(graph, order="minfill", seed=seed).treewidth) for seed in seeds)


def _steps_or_stand_in(angle: float) -> int:
    """All angles but the multiples of π/2 give the same graph, so π/48 stands for any of them."""
    steps = exact_steps(angle)
    return 2 if steps is None else steps
