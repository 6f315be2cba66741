"""Reading a quimb circuit: its list of gates, each by its own matrix."""

from typing import Any

import numpy as np
import quimb.tensor as qtn
from autoray import to_numpy

from feynbench.circuits.circuit import Circuit
from feynbench.circuits.errors import InputError
from feynbench.circuits.formats.builder import Builder
from feynbench.circuits.formats.toolkits.quimb_network import applied_matrices, listed_matrix
from feynbench.circuits.formats.toolkits.reading import reading, warn
from feynbench.circuits.formats.toolkits.synthesis import add_matrix
from feynbench.circuits.parameters import Parameters, warn_of_unused

_SOURCE = "quimb circuit"
_MOST_DENSE_QUBITS = 14
_MOST_STATE_ERROR = 1e-2  # The default cutoff and single precision stay below this.


def convert(circuit: Any, parameters: Parameters | None) -> Circuit:
    with reading(_SOURCE) as place:
        warn_of_unused(parameters, (), _SOURCE)
        # These keep their gates on qubits that they have renumbered, or on a lattice's sites.
        if hasattr(circuit, "qubits") or hasattr(circuit, "edges"):
            raise InputError(
                f"a {type(circuit).__name__} is not read. Apply the gates to a quimb Circuit."
            )
        builder = Builder(circuit.N)
        for position, (gate, matrix) in enumerate(
            zip(circuit.gates, _matrices(circuit), strict=True)
        ):
            place.step = f"gate {position}"
            controls = dict.fromkeys(map(int, gate.controls or ()), 1)
            add_matrix(builder, matrix, [int(qubit) for qubit in gate.qubits], controls)
        return builder.circuit()


def _matrices(circuit: Any) -> list[Any]:
    """quimb keeps no record of `psi0` but its tensors, and some circuits contract gates in."""
    psi = circuit.psi
    initial = [tensor for tensor in psi.tensors if "PSI0" in tensor.tags]
    is_hidden = (
        not initial
        or (circuit.gates and len(initial) == psi.num_tensors)
        or any(tag.startswith("GATE_") for tensor in initial for tag in tensor.tags)
    )
    is_zero = all(np.array_equal(to_numpy(tensor.data).ravel(), [1, 0]) for tensor in initial)
    if not is_hidden and not is_zero:
        raise InputError("its 'psi0' is not |0…0⟩. Prepare that state with gates.")
    if is_zero and (matrices := applied_matrices(circuit, psi, initial)) is not None:
        return matrices
    if _distance_from_listed_gates(circuit, psi) > _MOST_STATE_ERROR:
        raise InputError(
            "its state is not what its gates make of |0…0⟩: quimb keeps no record of 'psi0', or of "
            "a gate's options such as 'dagger'. Apply the gates to a plain quimb Circuit."
        )
    warn(
        f"{_SOURCE}: its initial state can no longer be seen, and is taken to be |0…0⟩. "
        "Each gate is taken as it is listed, without options such as 'dagger'."
    )
    return list(map(listed_matrix, circuit.gates))


def _distance_from_listed_gates(circuit: Any, psi: Any) -> float:
    """How far `psi` is from what the listed gates make. 0 for a wide or a truncated state."""
    cutoff = circuit.gate_opts.get("cutoff") or 0
    if circuit.N > _MOST_DENSE_QUBITS or circuit.gate_opts.get("max_bond") or cutoff > 1e-10:
        return 0.0
    again = qtn.CircuitDense(circuit.N)
    for gate in circuit.gates:
        again.apply_gate_raw(listed_matrix(gate), gate.qubits, controls=gate.controls)
    sites = [psi.site_ind(qubit) for qubit in range(circuit.N)]
    held = psi.contract(all, output_inds=sites, optimize="greedy", preserve_tensor=True).data
    return float(np.linalg.norm(to_numpy(held).ravel() - np.ravel(again.psi.to_dense())))
