"""The gates that a file can call: the built-in ones, and those that it has defined so far."""

from dataclasses import dataclass, field

from openqasm import ast

from feynbench.circuits.controls import PHASE
from feynbench.circuits.errors import InputError, unknown_gate
from feynbench.circuits.formats.qasm.constants import Constants
from feynbench.circuits.formats.qasm.dialects import (
    DELAY,
    FURTHER_GATES,
    MULTIPLY_CONTROLLED,
    standard_gates,
)
from feynbench.circuits.formats.qasm.modifiers import RESET
from feynbench.circuits.formats.qasm.names import Names
from feynbench.circuits.formats.qasm.operations import (
    KNOWN,
    MOST_STEPWISE_CONTROLS,
    BodyCall,
    Operation,
    defined,
    opaque,
    to_a_fraction,
    to_the_power,
    with_control,
    with_many_controls,
)
from feynbench.circuits.formats.qasm.recognition import acts_alike, recognised
from feynbench.circuits.formats.qasm.syntax import Call
from feynbench.circuits.limits import check_size

_CONTROLS = ("ctrl", "negctrl")


@dataclass(frozen=True)
class OpenDefinition:
    """A `gate` statement whose body is being read."""

    head: ast.GateDefinition
    wires: Names[int]
    body: list[BodyCall] = field(default_factory=list)


class Definitions:
    """A defined gate means what its body says, even if a built-in gate has its name."""

    def __init__(self, constants: Constants, u_gate: str | None) -> None:
        self.declared: Names[None] = Names("gate")
        self._operations = Names("gate", standard_gates(u_gate).items())
        self._constants = constants
        self._called: dict[str, Operation] = {}

    def has_fixed_meaning(self, name: str) -> bool:
        """Whether `name` is defined or standard, so that no definition further down is meant."""
        return name in self._operations or name in KNOWN

    def declare_opaque(self, head: ast.OpaqueDefinition) -> None:
        name, shape = head.name.name, (len(head.parameters), len(head.qubits))
        self.declared.declare(name, None)
        operation = DELAY if (name, shape) == ("delay", (1, 1)) else opaque(name, *shape)
        self._operations.declare(name, operation, replace=True)

    def begin(self, head: ast.GateDefinition) -> OpenDefinition:
        """The gate's parameters are declared in the present scope of the constants."""
        self.declared.declare(head.name.name, None)
        self._constants.declare_parameters([name.name for name in head.parameters])
        wires = Names("qubit", [(wire.name, number) for number, wire in enumerate(head.qubits)])
        return OpenDefinition(head, wires)

    def extend(self, definition: OpenDefinition, call: Call) -> None:
        name = definition.head.name.name
        earlier_meaning = self._called.get(name)
        operation = self.resolve(call)
        if earlier_meaning is None:  # A body may wrap the built-in gate of its own name.
            self._called.pop(name, None)
        if any(index is not None for _, index in call.operands):
            raise InputError("a definition can use only its own qubits, without an index")
        wires = tuple([definition.wires[name] for name, _ in call.operands])
        if len(set(wires)) < len(wires):
            raise InputError(f"{call.name!r} names a qubit twice")
        if operation is not DELAY:
            definition.body.append(
                BodyCall(operation, self._constants.compiled(call.angles), wires)
            )

    def finish(self, definition: OpenDefinition) -> bool:
        """Whether the calls of this name so far, if any, have had the meaning that it now gets."""
        head = definition.head
        operation = defined(head.name.name, len(head.parameters), len(head.qubits), definition.body)
        wires = [wire.name for wire in head.qubits]
        meaning = recognised(operation, wires)
        self._operations.declare(operation.name, meaning, replace=True)
        return operation.name not in self._called or acts_alike(
            self._called[operation.name], meaning
        )

    def resolve(self, call: Call) -> Operation:
        """What `call` applies, modifiers included, if it has as many angles and qubits."""
        name, angles, operands, modifiers = call
        operation = self._called[name] = self._find(call)
        if modifiers:
            operation = self._modified(operation, [self._modifier(m) for m in reversed(modifiers)])
        if len(angles) != operation.num_params:
            raise InputError(
                f"{name!r} takes {operation.num_params} parameter(s), not {len(angles)}"
            )
        # A global phase may name qubits that it does not need.
        is_phase = operation.name == PHASE and len(operands) > operation.num_qubits
        if len(operands) != operation.num_qubits and not is_phase:
            raise InputError(
                f"{name!r} acts on {operation.num_qubits} qubit(s), not {len(operands)}"
            )
        return operation

    def _find(self, call: Call) -> Operation:
        name = call.name
        for gates in (self._operations, FURTHER_GATES):
            if gates.has_in_any_case(name):
                return gates[name]
        if name in MULTIPLY_CONTROLLED and len(call.operands) > 1 and not call.modifiers:
            controls = ("ctrl", len(call.operands) - 1)
            return self._modified(KNOWN[MULTIPLY_CONTROLLED[name]], [controls])
        if name in self.declared:
            raise InputError(f"unknown gate {name!r}: a definition cannot lead back to itself")
        otherwise = ": it is not built in, and no 'gate' statement defines it"
        raise InputError(unknown_gate(name[:80], [*self._operations, *FURTHER_GATES], otherwise))

    def _modifier(self, modifier: ast.GateModifier) -> tuple[str, float]:
        kind, argument = modifier.kind.value, modifier.argument
        if kind not in _CONTROLS:
            return "pow", self._constants.exponent(argument) if argument else -1.0
        count = self._constants.whole(argument, f"the number after {kind!r}") if argument else 1
        if count < 1:
            raise InputError(f"{kind!r} needs at least one control, not {count}")
        check_size(count)
        return kind, count

    def _modified(self, operation: Operation, modifiers: list[tuple[str, float]]) -> Operation:
        """`modifiers` start with the one that is nearest to the gate."""
        if RESET in operation.counts:
            raise InputError(f"{operation.name!r} holds a 'reset', and so takes no modifier")
        if any(number % 1 for _, number in modifiers):
            # A power of a controlled gate is the controlled power, which is on fewer qubits.
            modifiers.sort(key=lambda modifier: modifier[0] in _CONTROLS)
        added = sum(number for kind, number in modifiers if kind in _CONTROLS)
        is_stepwise = operation.num_controls + added <= MOST_STEPWISE_CONTROLS
        for kind, number in modifiers:
            if number % 1:
                operation = to_a_fraction(operation, number)
            elif kind == "pow":
                operation = to_the_power(operation, int(number))
            elif is_stepwise:
                for _ in range(int(number)):
                    operation = with_control(operation, on=kind == "ctrl")
            else:
                operation = with_many_controls(operation, int(number), on=kind == "ctrl")
        return operation
