"""Reading a quimb circuit: its list of gates, each by its own matrix."""

import warnings
from typing import Any

import numpy as np
from autoray import to_numpy

from feynbench.circuits.circuit import Circuit
from feynbench.circuits.errors import InputError, InputWarning
from feynbench.circuits.formats.builder import Builder
from feynbench.circuits.formats.toolkits.unitaries import add_matrix
from feynbench.circuits.parameters import Parameters, warn_of_unused

_SOURCE = "quimb circuit"


def convert(circuit: Any, parameters: Parameters | None) -> Circuit:
    place = _SOURCE
    warn_of_unused(parameters, (), _SOURCE)
    try:
        # These keep their gates on qubits that they have renumbered, or on a lattice's sites.
        if hasattr(circuit, "qubits") or hasattr(circuit, "edges"):
            raise InputError(
                f"a {type(circuit).__name__} is not read. Apply the gates to a quimb Circuit."
            )
        _check_initial_state(circuit)
        builder = Builder(circuit.N)
        for position, gate in enumerate(circuit.gates):
            place = f"{_SOURCE}, gate {position}"
            matrix = to_numpy(gate.array.data if gate.parametrize else gate.array)
            controls = dict.fromkeys(map(int, gate.controls or ()), 1)
            add_matrix(builder, matrix, [int(qubit) for qubit in gate.qubits], controls)
        return builder.circuit()
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _check_initial_state(circuit: Any) -> None:
    """quimb keeps no record of `psi0` but its tensors, and some circuits contract gates in."""
    initial = [tensor for tensor in circuit.psi.tensors if "PSI0" in tensor.tags]
    if (
        not initial
        or (circuit.gates and len(initial) == circuit.psi.num_tensors)
        or any(tag.startswith("GATE_") for tensor in initial for tag in tensor.tags)
    ):
        message = f"{_SOURCE}: its initial state can no longer be seen, and is taken to be |0…0⟩"
        warnings.warn(InputWarning(message), stacklevel=2)
    elif not all(np.array_equal(to_numpy(tensor.data).ravel(), [1, 0]) for tensor in initial):
        raise InputError("its 'psi0' is not |0…0⟩. Prepare that state with gates.")
