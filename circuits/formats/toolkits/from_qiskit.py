"""Reading a Qiskit `QuantumCircuit`. Its qubit i is our qubit i."""

import warnings
from collections.abc import Sequence
from typing import Any

from qiskit.circuit import (
    AnnotatedOperation,
    ControlledGate,
    ControlModifier,
    Delay,
    InverseModifier,
    library,
)
from qiskit.quantum_info import Clifford, Operator, SparsePauliOp
from qiskit.synthesis import synth_permutation_basic

from feynbench.circuits.circuit import Circuit
from feynbench.circuits.controls import PHASE
from feynbench.circuits.errors import NOT_UNITARY, InputError, InputWarning
from feynbench.circuits.formats.builder import Builder, Controls
from feynbench.circuits.formats.toolkits.unitaries import add_matrix, check_matrix_size
from feynbench.circuits.gates import GATES, Gate
from feynbench.circuits.parameters import Parameters, value_of, warn_of_unused

_OUR_NAMES = {name: name for name in GATES} | {
    "global_phase": PHASE,
    "c3sx": "c3sqrtx",
    "rcccx": "rc3x",
}
# By class, because a user's gate may have any name.
_STANDARD = {
    gate.base_class: _OUR_NAMES[name]
    for name, gate in library.get_standard_gate_name_mapping().items()
    if name in _OUR_NAMES
}
_CLASSICAL = ("if_else", "while_loop", "switch_case", "break_loop", "continue_loop")


def convert(circuit: Any, parameters: Parameters | None) -> Circuit:
    place = source = f"Qiskit circuit {circuit.name!r}"
    warn_of_unused(parameters, {parameter.name for parameter in circuit.parameters}, source)
    try:
        if values := {p: value_of(p.name, parameters) for p in circuit.parameters}:
            circuit = circuit.assign_parameters(values)
        builder = Builder(circuit.num_qubits)
        builder.add_phase(float(circuit.global_phase), {})
        numbers = {qubit: number for number, qubit in enumerate(circuit.qubits)}
        for position, step in enumerate(circuit.data):
            place = f"{source}, instruction {position}"
            _add(builder, step.operation, [numbers[qubit] for qubit in step.qubits], {})
        place = source
        return builder.circuit()
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def add_circuit(builder: Builder, circuit: Any, qubits: Sequence[int], controls: Controls) -> None:
    """Apply a circuit that has no open parameter, with its qubit i on `qubits[i]`."""
    builder.add_phase(float(circuit.global_phase), controls)
    numbers = dict(zip(circuit.qubits, qubits, strict=True))
    for step in circuit.data:
        _add(builder, step.operation, [numbers[qubit] for qubit in step.qubits], controls)


def _add(builder: Builder, operation: Any, qubits: Sequence[int], controls: Controls) -> None:
    name = _STANDARD.get(getattr(operation, "base_class", None))
    is_controlled = isinstance(operation, ControlledGate)
    if name and not (is_controlled and operation.ctrl_state + 1 < 2**operation.num_ctrl_qubits):
        builder.add(Gate(name, tuple(qubits), tuple(map(float, operation.params))), controls)
    elif is_controlled and _is_its_base_under_controls(operation):
        count = operation.num_ctrl_qubits
        inner = _with_more(controls, qubits[:count], operation.ctrl_state)
        _add(builder, operation.base_gate, qubits[count:], inner)
    elif isinstance(operation, AnnotatedOperation):
        _add_annotated(builder, operation, qubits, controls)
    elif isinstance(operation, library.UnitaryGate | library.HamiltonianGate):
        _add_by_matrix(builder, operation, qubits, controls)
    elif isinstance(operation, library.PermutationGate):
        add_circuit(builder, synth_permutation_basic(operation.pattern), qubits, controls)
    elif isinstance(operation, Clifford):
        add_circuit(builder, operation.to_circuit(), qubits, controls)
    elif (definition := getattr(operation, "definition", None)) is not None:
        if isinstance(operation, library.PauliEvolutionGate):
            _warn_if_approximate(operation)
        add_circuit(builder, definition, qubits, controls)
    elif hasattr(operation, "__array__") and not isinstance(operation, Delay):
        _add_by_matrix(builder, operation, qubits, controls)
    else:
        _add_directive(builder, operation, qubits, controls)


def _add_by_matrix(
    builder: Builder, operation: Any, qubits: Sequence[int], controls: Controls
) -> None:
    check_matrix_size(len(qubits))
    add_matrix(builder, Operator(operation).data, qubits[::-1], controls)


def _is_its_base_under_controls(gate: Any) -> bool:
    """Not so with helper qubits or several targets, nor for `cu`, which adds a phase to `u`."""
    base = gate.base_gate
    return (
        base is not None
        and gate.num_qubits == gate.num_ctrl_qubits + base.num_qubits
        and not isinstance(base, library.UGate)
    )


def _with_more(controls: Controls, qubits: Sequence[int], state: int) -> Controls:
    return {**controls, **{qubit: state >> i & 1 for i, qubit in enumerate(qubits)}}


def _add_annotated(
    builder: Builder, operation: Any, qubits: Sequence[int], controls: Controls
) -> None:
    if not operation.modifiers:
        _add(builder, operation.base_op, qubits, controls)
        return
    *others, last = operation.modifiers
    inner = AnnotatedOperation(operation.base_op, others) if others else operation.base_op
    if isinstance(last, ControlModifier):
        count = last.num_ctrl_qubits
        _add(builder, inner, qubits[count:], _with_more(controls, qubits[:count], last.ctrl_state))
        return
    power = -1 if isinstance(last, InverseModifier) else last.power
    # The inverse of a root is not the root of the inverse: both roots of Z and Z† are S.
    if power % 1 or (power < 0 and any(getattr(other, "power", 0) % 1 for other in others)):
        _add_by_matrix(builder, operation, qubits, controls)
        return
    builder.expect(abs(int(power)))
    if power < 0:
        inner = operation.base_op.inverse()
        inner = AnnotatedOperation(inner, others) if others else inner
    for _ in range(abs(int(power))):
        _add(builder, inner, qubits, controls)


def _add_directive(
    builder: Builder, operation: Any, qubits: Sequence[int], controls: Controls
) -> None:
    name = operation.name
    if name == "measure":
        builder.measure(qubits)
    elif name == "reset":
        builder.reset(qubits)
    elif name == "box":
        add_circuit(builder, operation.body, qubits, controls)
    elif name == "for_loop":
        values, variable, body = operation.params
        builder.expect(len(values) * max(1, len(body.data)))
        for value in values:
            bound = (
                body.assign_parameters({variable: value}) if variable in body.parameters else body
            )
            add_circuit(builder, bound, qubits, controls)
    elif name in _CLASSICAL or name in ("kraus", "quantum_channel"):
        raise InputError(f"{name!r} {NOT_UNITARY}")
    elif name != "delay" and not getattr(operation, "_directive", False):  # Barriers and the like.
        raise InputError(f"{name!r} has neither a definition nor a matrix")


def _warn_if_approximate(gate: Any) -> None:
    parts = gate.operator if isinstance(gate.operator, list) else [gate.operator]
    sums = [
        part if isinstance(part, SparsePauliOp) else SparsePauliOp.from_sparse_observable(part)
        for part in parts
    ]
    paulis = SparsePauliOp.sum(sums).paulis
    if len(paulis.commutes_with_all(paulis)) < len(paulis):
        message = (
            "a PauliEvolutionGate of terms that do not commute is read as its product formula, "
            "as a device would run it, and not as the exact exponential"
        )
        warnings.warn(InputWarning(message), stacklevel=2)
