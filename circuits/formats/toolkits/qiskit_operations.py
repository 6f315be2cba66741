"""Adding the operations of a Qiskit circuit to a builder, as gates of our table."""

from collections.abc import Sequence
from typing import Any

from qiskit.circuit import (
    CASE_DEFAULT,
    AnnotatedOperation,
    Barrier,
    BoxOp,
    ControlFlowOp,
    ControlledGate,
    ControlModifier,
    Delay,
    ForLoopOp,
    IfElseOp,
    InverseModifier,
    Measure,
    Reset,
    Store,
    SwitchCaseOp,
    WhileLoopOp,
    library,
)
from qiskit.circuit.classical import expr
from qiskit.quantum_info import Clifford, Operator
from qiskit.synthesis import qs_decomposition, synth_permutation_basic

from feynbench.circuits.conditions import TRUE, Condition, any_of
from feynbench.circuits.controls import PHASE
from feynbench.circuits.errors import MEASURED_LOOP, NOT_UNITARY, InputError
from feynbench.circuits.formats.builder import Builder, Controls
from feynbench.circuits.formats.toolkits.qiskit_conditions import condition_of
from feynbench.circuits.formats.toolkits.qiskit_evolution import evolution_circuit
from feynbench.circuits.formats.toolkits.qiskit_states import preparation_circuit
from feynbench.circuits.formats.toolkits.reading import warn
from feynbench.circuits.formats.toolkits.unitaries import (
    MOST_MATRIX_QUBITS,
    SYNTHESIS_ERROR,
    add_unitary,
    check_matrix_size,
)
from feynbench.circuits.gates import Gate, names_from
from feynbench.circuits.inversion import inverse

_OUR_NAMES = {**names_from("qiskit"), "global_phase": PHASE}
# By class, because a user's gate may have any name.
_NAMES_BY_CLASS = {
    gate.base_class: _OUR_NAMES[name]
    for name, gate in library.get_standard_gate_name_mapping().items()
    if name in _OUR_NAMES
}
_NOISE = ("kraus", "quantum_channel", "qerror_loc", "roerror", "superop")
_JUMPS = ("break_loop", "continue_loop", "jump")


def add_circuit(
    builder: Builder,
    circuit: Any,
    qubits: Sequence[int],
    controls: Controls,
    clbits: Sequence[int] = (),
) -> None:
    """Apply a circuit that has no open parameter, with its qubit i on `qubits[i]`."""
    builder.add_phase(float(circuit.global_phase), controls)
    numbers = dict(zip(circuit.qubits, qubits, strict=True))
    numbers.update(zip(circuit.clbits, clbits, strict=False))
    for instruction in circuit.data:
        add_instruction(builder, instruction, numbers, controls)


def add_instruction(
    builder: Builder, instruction: Any, numbers: dict[Any, int], controls: Controls
) -> None:
    """Apply an entry of a circuit's `data`. `numbers` has our number for each qubit and bit."""
    clbits = [numbers[bit] for bit in instruction.clbits if bit in numbers]
    operation, qubits = instruction.operation, [numbers[qubit] for qubit in instruction.qubits]
    if controls or not isinstance(operation, IfElseOp | SwitchCaseOp):
        _add_operation(builder, operation, qubits, controls, clbits)
        return
    if isinstance(operation, IfElseOp):
        conditions = [condition_of(operation.condition, numbers), TRUE]
    else:
        conditions = [
            _case(operation.target, values, numbers) for values, _ in operation.cases_specifier()
        ]
    none_so_far = TRUE
    for condition, block in zip(
        list(map(builder.as_of_now, conditions)), operation.blocks, strict=False
    ):
        with builder.only_if(none_so_far & condition):
            add_circuit(builder, block, qubits, controls, clbits)
        none_so_far &= ~condition


def _case(target: Any, values: Sequence[Any], numbers: dict[Any, int]) -> Condition:
    if CASE_DEFAULT in values:
        return TRUE
    return any_of(condition_of((target, value), numbers) for value in values)


def _add_operation(
    builder: Builder,
    operation: Any,
    qubits: Sequence[int],
    controls: Controls,
    clbits: Sequence[int] = (),
) -> None:
    name = _NAMES_BY_CLASS.get(getattr(operation, "base_class", None))
    is_controlled = isinstance(operation, ControlledGate)
    if name and not (is_controlled and operation.ctrl_state + 1 < 2**operation.num_ctrl_qubits):
        builder.add(Gate(name, tuple(qubits), tuple(map(float, operation.params))), controls)
    elif is_controlled and _is_its_base_under_controls(operation):
        count = operation.num_ctrl_qubits
        inner = _with_more_controls(controls, qubits[:count], operation.ctrl_state)
        _add_operation(builder, operation.base_gate, qubits[count:], inner)
    elif isinstance(operation, AnnotatedOperation):
        _add_annotated(builder, operation, qubits, controls)
    elif isinstance(operation, library.UnitaryGate | library.HamiltonianGate):
        _add_by_matrix(builder, operation, qubits, controls)
    elif isinstance(operation, library.PermutationGate):
        add_circuit(builder, synth_permutation_basic(operation.pattern), qubits, controls)
    elif isinstance(operation, Clifford):
        add_circuit(builder, operation.to_circuit(), qubits, controls)
    elif isinstance(operation, library.PauliEvolutionGate):
        add_circuit(builder, evolution_circuit(operation), qubits, controls)
    elif isinstance(operation, library.Initialize | library.StatePreparation):
        add_circuit(builder, preparation_circuit(operation), qubits, controls)
    elif operation.name in _NOISE:
        raise InputError(f"{operation.name!r} {NOT_UNITARY}")
    elif (definition := _exact_definition(operation)) is not None:
        add_circuit(builder, definition, qubits, controls, clbits)
    elif hasattr(operation, "__array__") and not isinstance(operation, Delay):
        _add_by_matrix(builder, operation, qubits, controls)
    elif isinstance(operation, BoxOp | ForLoopOp):
        _add_block(builder, operation, qubits, controls, clbits)
    else:
        _add_directive(builder, operation, qubits, controls, clbits)


def _exact_definition(operation: Any) -> Any:
    """The gate's definition, or None if it differs from the matrix, which Qiskit simulates."""
    definition = getattr(operation, "definition", None)
    has_matrix = hasattr(operation, "__array__") and operation.num_qubits <= MOST_MATRIX_QUBITS
    if definition is None or not has_matrix:
        return definition
    error = abs(Operator(definition).data - Operator(operation).data).max()
    return definition if error <= SYNTHESIS_ERROR else None


def _add_by_matrix(
    builder: Builder, operation: Any, qubits: Sequence[int], controls: Controls
) -> None:
    check_matrix_size(len(qubits))
    add_unitary(builder, Operator(operation).data, qubits[::-1], controls, add_synthesized)


def add_synthesized(
    builder: Builder, matrix: Any, qubits: Sequence[int], controls: Controls
) -> None:
    """Apply a matrix, with the first qubit most significant, as the gates of Qiskit's synthesis."""
    check_matrix_size(len(qubits))
    if not Operator(matrix).is_unitary(atol=SYNTHESIS_ERROR, rtol=0):
        raise InputError("the matrix is not unitary to ten digits")
    circuit = qs_decomposition(matrix)
    if (error := abs(Operator(circuit).data - matrix).max()) > SYNTHESIS_ERROR:
        raise InputError(
            f"Qiskit's gates for this matrix on {len(qubits)} qubits are wrong by {error:.0e}. "
            "Give it as gates on one or two qubits."
        )
    add_circuit(builder, circuit, qubits[::-1], controls)


def _is_its_base_under_controls(gate: Any) -> bool:
    """Whether a controlled gate is no more than its `base_gate` under controls.

    It is more if it has helper qubits or several targets, or is `cu`, which adds a phase to `u`.
    """
    base = gate.base_gate
    return (
        base is not None
        and gate.num_qubits == gate.num_ctrl_qubits + base.num_qubits
        and not isinstance(base, library.UGate)
        and not _has_open_parameters(base)
    )


def _has_open_parameters(base: Any) -> bool:
    """Binding a controlled gate's parameters does not reach into its base gate's definition."""
    definition = getattr(base, "_definition", None)
    return definition is not None and bool(definition.parameters)


def _with_more_controls(controls: Controls, qubits: Sequence[int], state: int) -> Controls:
    return {**controls, **{qubit: state >> i & 1 for i, qubit in enumerate(qubits)}}


def _add_annotated(
    builder: Builder, operation: Any, qubits: Sequence[int], controls: Controls
) -> None:
    if not operation.modifiers:
        _add_operation(builder, operation.base_op, qubits, controls)
        return
    *others, last = operation.modifiers
    inner = AnnotatedOperation(operation.base_op, others) if others else operation.base_op
    if isinstance(last, ControlModifier):
        count = last.num_ctrl_qubits
        _add_operation(
            builder,
            inner,
            qubits[count:],
            _with_more_controls(controls, qubits[:count], last.ctrl_state),
        )
        return
    power = -1 if isinstance(last, InverseModifier) else last.power
    # The inverse of a root is not the root of the inverse: both roots of Z and Z† are S.
    if power % 1 or (power < 0 and any(getattr(other, "power", 0) % 1 for other in others)):
        _add_by_matrix(builder, operation, qubits, controls)
        return
    builder.expect(abs(int(power)))
    if power >= 0:
        for _ in range(int(power)):
            _add_operation(builder, inner, qubits, controls)
        return
    for _ in range(int(-power)):
        _add_inverse(builder, operation.base_op, others, qubits, controls)


def _add_inverse(
    builder: Builder,
    base: Any,
    modifiers: Sequence[Any],
    qubits: Sequence[int],
    controls: Controls,
) -> None:
    """Qiskit inverts only its standard gates: for some others `inverse` is missing or wrong."""
    if getattr(base, "base_class", None) in _NAMES_BY_CLASS:
        _add_operation(
            builder, AnnotatedOperation(base.inverse(), list(modifiers)), qubits, controls
        )
        return
    forward = Builder(max(1, len(qubits)), only_gates=True)
    _add_operation(forward, AnnotatedOperation(base, list(modifiers)), range(len(qubits)), {})
    circuit = forward.circuit()
    builder.add_phase(-circuit.global_phase, controls)
    for gate in inverse(circuit.gates):
        builder.add(gate._replace(qubits=tuple(qubits[i] for i in gate.qubits)), controls)


def _add_block(
    builder: Builder,
    operation: Any,
    qubits: Sequence[int],
    controls: Controls,
    clbits: Sequence[int],
) -> None:
    if isinstance(operation, BoxOp):
        if annotations := getattr(operation, "annotations", None):
            kinds = ", ".join(type(each).__name__ for each in annotations)
            warn(f"a box is read as its gates, without what its annotations add: {kinds}")
        add_circuit(builder, operation.body, qubits, controls, clbits)
        return
    values, variable, body = operation.params
    builder.expect(len(values) * max(1, len(body.data)))
    for value in values:
        bound = body.assign_parameters({variable: value}) if variable in body.parameters else body
        add_circuit(builder, bound, qubits, controls, clbits)


def _add_directive(
    builder: Builder,
    operation: Any,
    qubits: Sequence[int],
    controls: Controls,
    clbits: Sequence[int],
) -> None:
    name = operation.name
    is_directive = getattr(operation, "_directive", False)
    only_looks = is_directive and name.startswith("save_")  # Aer's snapshots.
    if isinstance(operation, Measure) and clbits and not controls:
        builder.measure(qubits[0], clbits[0])
    elif isinstance(operation, Reset) and not controls:
        builder.reset(qubits)
    elif isinstance(operation, WhileLoopOp):
        raise InputError(f"{name!r} {MEASURED_LOOP}")
    elif name in _JUMPS:
        raise InputError(f"{name!r} is not read: every pass of a loop must run to its end")
    elif isinstance(operation, Measure | Reset | ControlFlowOp):
        raise InputError(f"{name!r} is not unitary, so it cannot be controlled")
    elif isinstance(operation, Store):
        if not all(variable.standalone for variable in expr.iter_vars(operation.lvalue)):
            raise InputError(
                "'store' into a classical bit is not read: only a measurement sets one"
            )
    elif is_directive and name.startswith("set_"):
        raise InputError(
            f"{name!r} replaces the state, and a circuit starts from |0…0⟩. "
            "Prepare the state with gates, or with initialize()."
        )
    elif not (only_looks or isinstance(operation, Barrier | Delay)):
        raise InputError(f"{name!r} has neither a definition nor a matrix")
