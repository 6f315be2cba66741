"""How large a usual answer about a circuit is."""

from functools import cache

from feynbench.circuits import GATES, Circuit


@cache
def branching_gates() -> frozenset[str]:
    """The gates that can turn a basis state into a superposition."""
    return frozenset(
        name
        for name, kind in GATES.items()
        for row in kind.matrix(*[1.0] * kind.num_params)
        if sum(abs(entry) > 1e-9 for entry in row) > 1
    )


def log2_typical_answer(circuit: Circuit, measured: str | None = None) -> float:
    """−m/2 for an amplitude, −m for the probability of `measured`, among at most 2^m outcomes.

    m is the number of measured qubits, or less if few gates branch: a GHZ state has m = 1 at any
    size, and the rounding noise of its zeros is accordingly large.
    """
    branching = branching_gates()
    branchings = sum(gate.name in branching for gate in circuit.gates)
    if measured is None:
        return -min(circuit.num_qubits, branchings) / 2
    return -min(len(measured) - measured.count("."), branchings)
