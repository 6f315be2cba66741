"""What quimb did with each gate, read from the tensors that it added.

A circuit's list of gates has no record of options such as `dagger=True`. Only its network has.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from autoray import to_numpy

_MOST_SPLIT_ERROR = 1e-4  # quimb drops small singular values when it splits a gate.


def listed_matrix(gate: Any) -> Any:
    array = to_numpy(gate.array.data if gate.parametrize else gate.array)
    return np.asarray(array, dtype=complex).reshape(2 ** len(gate.qubits), -1)


def applied_matrices(circuit: Any, psi: Any, initial: Sequence[Any]) -> list[Any] | None:
    """Each gate's matrix, or its adjoint or transpose. None if the tensors do not show which.

    This follows each qubit's wire, an index of the network `psi`, from the `initial` tensors on.
    """
    if len(initial) != circuit.N or any(tensor.ndim != 1 for tensor in initial):
        return None
    wires = [tensor.inds[0] for tensor in initial]
    passed = set(map(id, initial))
    matrices = []
    for gate in circuit.gates:
        qubits = [int(qubit) for qubit in (*(gate.controls or ()), *gate.qubits)]
        inputs = [wires[qubit] for qubit in qubits]
        matrix, outputs = listed_matrix(gate), inputs[::-1]
        if gate.controls or not gate.special:  # SWAP and IDEN add no tensor.
            on_wires = (psi.tensor_map[key] for wire in inputs for key in psi.ind_map[wire])
            tensors = {id(tensor): tensor for tensor in on_wires if id(tensor) not in passed}
            passed.update(tensors)
            found = _applied(gate, matrix, list(tensors.values()), inputs)
            if found is None:
                return None
            matrix, outputs = found
        matrices.append(matrix)
        for qubit, wire in zip(qubits, outputs, strict=True):
            wires[qubit] = wire
    is_whole = len(passed) == psi.num_tensors and not psi.exponent
    return matrices if is_whole and wires == list(map(psi.site_ind, range(circuit.N))) else None


def _applied(
    gate: Any, matrix: Any, tensors: Sequence[Any], inputs: Sequence[str]
) -> tuple[Any, list[str]] | None:
    """The matrix that `tensors` apply to the wires `inputs`, and the wires that leave them."""
    outputs = _outputs(tensors, inputs)
    if outputs is None:
        return None
    if gate.controls:  # These take no option that changes them.
        return matrix, outputs
    readings = list(_readings(matrix, tensors, inputs, outputs))
    least = min((error for error, _, _ in readings), default=np.inf)
    if not least <= _MOST_SPLIT_ERROR:
        return None
    return next((found, wires) for error, found, wires in readings if error <= 2 * least + 1e-14)


def _outputs(tensors: Sequence[Any], inputs: Sequence[str]) -> list[str] | None:
    """For each input, the open wire that has the same place on the same tensor."""
    indices = [index for tensor in tensors for index in tensor.inds]
    following: dict[str, str] = {}
    for tensor in tensors:
        entering = [index for index in tensor.inds if index in inputs]
        leaving = [i for i in tensor.inds if i not in inputs and indices.count(i) == 1]
        if len(entering) != len(leaving):
            return None
        following.update(zip(entering, leaving, strict=True))
    return [following[wire] for wire in inputs] if len(following) == len(inputs) else None


def _readings(
    matrix: Any, tensors: Sequence[Any], inputs: Sequence[str], outputs: list[str]
) -> Iterator[tuple[float, Any, list[str]]]:
    """Each way in which quimb may have applied `matrix`, with its distance from `tensors`."""
    whole = tensors[0] if len(tensors) == 1 else tensors[0] @ tensors[1]
    if len(tensors) > 2 or whole.size != matrix.size:
        return
    data = to_numpy(whole.data)
    # A gate that is split in two may have its wires crossed.
    for wires in (outputs, outputs[::-1])[: len(tensors)]:
        axes = [whole.inds.index(wire) for wire in (*wires, *inputs)]
        held = np.transpose(data, axes).reshape(matrix.shape)
        for candidate in (matrix, matrix.conj().T, matrix.T):
            yield float(abs(held - candidate).max()), candidate, wires
