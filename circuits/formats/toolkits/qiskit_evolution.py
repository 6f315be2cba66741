"""The gates that stand for Qiskit's `PauliEvolutionGate`."""

from typing import Any

from qiskit.quantum_info import SparsePauliOp
from qiskit.synthesis import LieTrotter, MatrixExponential, QDrift, SuzukiTrotter

from feynbench.circuits.formats.toolkits.reading import warn


def evolution_circuit(gate: Any) -> Any:
    """The exact exponential if the terms commute. Otherwise its synthesis, with a warning."""
    synthesis = gate.synthesis
    if type(synthesis) is MatrixExponential:
        return gate.definition
    is_formula = type(synthesis) in (LieTrotter, SuzukiTrotter)
    if _terms_commute(gate):
        is_exact = is_formula and synthesis.atomic_evolution is None
        return gate.definition if is_exact else LieTrotter().synthesize(gate)
    read_as = (
        "its product formula" if is_formula else f"what {type(synthesis).__name__} makes of it"
    )
    if isinstance(synthesis, QDrift):
        read_as = "one random draw of its product formula"
    warn(
        f"a PauliEvolutionGate of terms that do not commute is read as {read_as}, "
        "as a device would run it, and not as the exact exponential"
    )
    return gate.definition


def _terms_commute(gate: Any) -> bool:
    parts = gate.operator if isinstance(gate.operator, list) else [gate.operator]
    sums = [
        part if isinstance(part, SparsePauliOp) else SparsePauliOp.from_sparse_observable(part)
        for part in parts
    ]
    paulis = SparsePauliOp.sum(sums).paulis
    return len(paulis.commutes_with_all(paulis)) == len(paulis)
