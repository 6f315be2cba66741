"""Reading a Cirq circuit. Its qubits are numbered in sorted order, as in Cirq's state vectors."""

from collections.abc import Mapping, Sequence
from typing import Any

import cirq
import numpy as np

from feynbench.circuits.circuit import Circuit
from feynbench.circuits.conditions import all_of
from feynbench.circuits.errors import MEASURED_LOOP, NOT_UNITARY, InputError
from feynbench.circuits.formats.builder import Controls
from feynbench.circuits.formats.toolkits.cirq_measurements import CirqBuilder
from feynbench.circuits.formats.toolkits.reading import reading, warn
from feynbench.circuits.formats.toolkits.synthesis import add_matrix
from feynbench.circuits.formats.toolkits.unitaries import (
    MOST_MATRIX_QUBITS,
    SYNTHESIS_ERROR,
    check_matrix_size,
)
from feynbench.circuits.gates import Gate, names_from
from feynbench.circuits.parameters import Parameters, by_name, value_of, warn_of_unused

_SOURCE = "Cirq circuit"
_NAMES_BY_GATE = {getattr(cirq, theirs): ours for theirs, ours in names_from("cirq").items()}
_MOST_CHECKED_QUBITS = 16


def convert(circuit: Any, parameters: Parameters | None) -> Circuit:
    with reading(_SOURCE) as place:
        names, given = sorted(cirq.parameter_names(circuit)), by_name(parameters)
        warn_of_unused(given, set(names), _SOURCE)
        if values := {name: value_of(name, given) for name in names}:
            circuit = cirq.resolve_parameters(circuit, values)
        numbers = {qubit: number for number, qubit in enumerate(sorted(circuit.all_qubits()))}
        for qubit in numbers:
            if qubit.dimension != 2:
                raise InputError(f"{qubit} has {qubit.dimension} levels, and only qubits are read")
        builder = CirqBuilder(len(numbers))
        for position, moment in enumerate(circuit):
            place.step = f"moment {position}"
            for operation in moment:
                _add_operation(builder, operation, numbers, {})
        return builder.circuit(builder.bits())


def _add_operation(
    builder: CirqBuilder, operation: Any, numbers: Mapping[Any, int], controls: Controls
) -> None:
    operation = operation.untagged
    gate, qubits = operation.gate, [numbers[qubit] for qubit in operation.qubits]
    if isinstance(gate, cirq.MeasurementGate):
        builder.add_measurement(gate, qubits)
    elif isinstance(gate, cirq.ResetChannel):
        builder.reset(qubits)
    elif isinstance(gate, cirq.WaitGate | cirq.IdentityGate):
        pass
    elif isinstance(operation, cirq.ClassicallyControlledOperation):
        conditions = sorted(operation.classical_controls, key=str)
        with builder.only_if(all_of(map(builder.condition, conditions))):
            _add_operation(builder, operation.without_classical_controls(), numbers, controls)
    elif isinstance(operation, cirq.CircuitOperation):
        if operation.repeat_until:
            raise InputError(f"'repeat_until' {MEASURED_LOOP}")
        size = sum(map(len, operation.circuit))
        builder.expect(abs(operation.repetitions) * max(1, size))
        for part in operation.mapped_circuit().all_operations():
            _add_operation(builder, part, numbers, controls)
    elif not cirq.has_unitary(operation):
        raise InputError(f"{str(operation)[:60]!r} {NOT_UNITARY}")
    elif len(qubits) <= 2:
        add_matrix(builder, _matrix(operation), qubits, controls)
    elif name := next((name for known, name in _NAMES_BY_GATE.items() if gate == known), None):
        builder.add(Gate(name, tuple(qubits)), controls)
    elif isinstance(gate, cirq.ControlledGate):
        inner = gate.sub_gate.on(*operation.qubits[gate.num_controls() :])
        for more in _control_states(gate.control_values, qubits):
            _add_operation(builder, inner, numbers, {**controls, **more})
    elif isinstance(operation, cirq.ControlledOperation) and len(qubits) > MOST_MATRIX_QUBITS:
        for more in _control_states(operation.control_values, qubits):
            _add_operation(builder, operation.sub_operation, numbers, {**controls, **more})
    elif (parts := _exact_parts(operation)) is not None:
        for part in parts:
            _add_operation(builder, part, numbers, controls)
    else:
        check_matrix_size(len(qubits))
        add_matrix(builder, _matrix(operation), qubits, controls)


def _control_states(control_values: Any, qubits: Sequence[int]) -> list[Controls]:
    """Each setting of the first `qubits` at which the gate acts."""
    states = control_values.expand()
    return [dict(zip(qubits, map(int, state), strict=False)) for state in states]


def _applied(operations: Sequence[Any], qubits: Sequence[Any], states: Any) -> Any:
    """What Cirq's simulator makes of each column of `states`."""
    tensor = np.array(states, dtype=complex).reshape((2,) * len(qubits) + (-1,))
    arguments = cirq.ApplyUnitaryArgs(tensor, np.empty_like(tensor), range(len(qubits)))
    return np.reshape(cirq.apply_unitaries(operations, qubits, arguments), states.shape)


def _matrix(operation: Any) -> Any:
    """`cirq.unitary` misreads a control value that is a bool, so the simulator decides."""
    matrix = cirq.unitary(operation)
    if isinstance(operation.gate, cirq.EigenGate):
        return matrix
    applied = _applied([operation], operation.qubits, np.eye(len(matrix)))
    return applied if abs(applied - matrix).max() > SYNTHESIS_ERROR else matrix


def _exact_parts(operation: Any) -> list[Any] | None:
    """Cirq's decomposition, with the global phase put back that some of them drop."""
    qubits = operation.qubits
    parts = cirq.decompose_once(operation, None)
    if parts is None or any(not set(part.qubits) <= set(qubits) for part in parts):
        return None
    if len(qubits) > _MOST_CHECKED_QUBITS:
        _warn_if_unchecked(operation)
        return list(parts)
    if len(qubits) <= MOST_MATRIX_QUBITS:
        whole, product = _matrix(operation), cirq.Circuit(parts).unitary(qubits, qubits)
    else:
        # One state with no special structure tells two unitaries apart.
        state = np.exp(2j * np.pi * np.random.default_rng(0).random((2 ** len(qubits), 1)))
        whole, product = _applied([operation], qubits, state), _applied(parts, qubits, state)
    factor = np.vdot(product, whole) / len(whole)
    if abs(factor * product - whole).max() > SYNTHESIS_ERROR:
        return None
    return [*parts, cirq.global_phase_operation(factor)] if abs(factor - 1) > 1e-14 else list(parts)


def _warn_if_unchecked(operation: Any) -> None:
    kind = type(operation.gate or operation)
    has_own_action = hasattr(kind, "_unitary_") or hasattr(kind, "_apply_unitary_")
    if has_own_action and not kind.__module__.startswith("cirq."):
        warn(
            f"{_SOURCE}: a {kind.__name__} on {len(operation.qubits)} qubits is read as its "
            "decomposition, which is too wide to be checked against its matrix"
        )
