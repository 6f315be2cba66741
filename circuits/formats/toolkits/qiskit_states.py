"""The gates that prepare a given state. Qiskit's own can miss one with very small amplitudes."""

from contextlib import suppress
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import library
from qiskit.quantum_info import Statevector

from feynbench.circuits.formats.toolkits.reading import warn
from feynbench.circuits.formats.toolkits.unitaries import SYNTHESIS_ERROR


def preparation_circuit(operation: Any) -> Any:
    """For `Initialize`, and for `StatePreparation`, which is a gate and may meet any state."""
    params = operation.params
    if len(params) != 2**operation.num_qubits or isinstance(params[0], str):
        return operation.definition  # A label or an integer.
    state = np.array(params, dtype=complex)
    state /= np.linalg.norm(state)
    if isinstance(operation, library.Initialize):
        return _initialization(operation, state)
    gates = operation.definition
    error = _error(gates.inverse() if operation.name.endswith("_dg") else gates, state)
    if error > SYNTHESIS_ERROR:
        warn(
            f"a StatePreparation is read as Qiskit's gates for it, which miss its state by "
            f"{error:.0e}. initialize() does not."
        )
    return gates


def _error(circuit: Any, state: Any) -> float:
    return float(abs(Statevector(circuit).data - state).max())


def _initialization(operation: Any, state: Any) -> Any:
    num_qubits = operation.num_qubits
    circuit = QuantumCircuit(num_qubits)
    circuit.reset(range(num_qubits))
    with suppress(ValueError):  # Qiskit's rounding errors can also fail its own checks.
        gates = operation.definition.data[-1].operation.definition
        if _error(gates, state) <= SYNTHESIS_ERROR:
            return circuit.compose(gates)
    # Each qubit is turned to its weights given the qubits above it. Then come the phases.
    for qubit in reversed(range(num_qubits)):
        weights = np.linalg.norm(state.reshape(-1, 2, 2**qubit), axis=2)
        angles = 2 * np.arctan2(weights[:, 1], weights[:, 0])
        circuit.append(library.UCRYGate(angles.tolist()), range(qubit, num_qubits))
    circuit.append(library.DiagonalGate(np.exp(1j * np.angle(state)).tolist()), range(num_qubits))
    return circuit
