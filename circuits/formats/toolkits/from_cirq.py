"""Reading a Cirq circuit. Its qubits are numbered in sorted order, as in Cirq's state vectors."""

from collections.abc import Mapping
from typing import Any

import cirq
import numpy as np

from feynbench.circuits.circuit import Circuit
from feynbench.circuits.errors import NOT_UNITARY, InputError
from feynbench.circuits.formats.builder import Builder, Controls
from feynbench.circuits.formats.toolkits.unitaries import (
    MOST_MATRIX_QUBITS,
    SYNTHESIS_ERROR,
    add_matrix,
    check_matrix_size,
)
from feynbench.circuits.gates import Gate
from feynbench.circuits.parameters import Parameters, value_of, warn_of_unused

_SOURCE = "Cirq circuit"
_WHOLE = {cirq.CCX: "ccx", cirq.CCZ: "ccz", cirq.CSWAP: "cswap"}


def convert(circuit: Any, parameters: Parameters | None) -> Circuit:
    place = _SOURCE
    names = sorted(cirq.parameter_names(circuit))
    warn_of_unused(parameters, names, _SOURCE)
    try:
        if values := {name: value_of(name, parameters) for name in names}:
            circuit = cirq.resolve_parameters(circuit, values)
        numbers = {qubit: number for number, qubit in enumerate(sorted(circuit.all_qubits()))}
        for qubit in numbers:
            if qubit.dimension != 2:
                raise InputError(f"{qubit} has {qubit.dimension} levels, and only qubits are read")
        builder = Builder(len(numbers))
        for position, moment in enumerate(circuit):
            place = f"{_SOURCE}, moment {position}"
            for operation in moment:
                _add(builder, operation, numbers, {})
        return builder.circuit()
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _add(builder: Builder, operation: Any, numbers: Mapping[Any, int], controls: Controls) -> None:
    operation = operation.untagged
    gate, qubits = operation.gate, [numbers[qubit] for qubit in operation.qubits]
    if isinstance(gate, cirq.MeasurementGate):
        builder.measure(qubits)
    elif isinstance(gate, cirq.ResetChannel):
        builder.reset(qubits)
    elif isinstance(gate, cirq.WaitGate | cirq.IdentityGate):
        pass
    elif isinstance(operation, cirq.CircuitOperation) and not operation.repeat_until:
        size = sum(map(len, operation.circuit))
        builder.expect(abs(operation.repetitions) * max(1, size))
        for part in operation.mapped_circuit().all_operations():
            _add(builder, part, numbers, controls)
    elif not cirq.has_unitary(operation):
        raise InputError(f"{str(operation)[:60]!r} {NOT_UNITARY}")
    elif len(qubits) <= 2:
        add_matrix(builder, cirq.unitary(operation), qubits, controls)
    elif name := next((name for known, name in _WHOLE.items() if gate == known), None):
        builder.add(Gate(name, tuple(qubits)), controls)
    elif isinstance(gate, cirq.ControlledGate):
        count = gate.num_controls()
        inner = gate.sub_gate.on(*operation.qubits[count:])
        for state in gate.control_values.expand():
            more = dict(zip(qubits[:count], state, strict=True))
            _add(builder, inner, numbers, {**controls, **more})
    elif (parts := _exact_parts(operation)) is not None:
        for part in parts:
            _add(builder, part, numbers, controls)
    else:
        check_matrix_size(len(qubits))
        add_matrix(builder, cirq.unitary(operation), qubits, controls)


def _exact_parts(operation: Any) -> list[Any] | None:
    """Cirq's decomposition, with the global phase put back that some of them drop."""
    parts = cirq.decompose_once(operation, None)
    if parts is None or any(not set(part.qubits) <= set(operation.qubits) for part in parts):
        return None
    if len(operation.qubits) > MOST_MATRIX_QUBITS:
        return list(parts)
    whole = cirq.unitary(operation)
    product = cirq.Circuit(parts).unitary(operation.qubits, operation.qubits)
    factor = np.vdot(product, whole) / len(whole)
    if abs(factor * product - whole).max() > SYNTHESIS_ERROR:
        return None
    return [*parts, cirq.global_phase_operation(factor)] if abs(factor - 1) > 1e-14 else list(parts)
