"""The gates that a file can call: the built-in ones, and those that it has defined so far."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import isfinite

from openqasm import ast

from feynbench.circuits.controls import PHASE
from feynbench.circuits.errors import InputError
from feynbench.circuits.formats.qasm.angles import Angle, angle_scope, compile_angle, evaluate
from feynbench.circuits.formats.qasm.names import Names
from feynbench.circuits.formats.qasm.operations import (
    BUILT_IN,
    BodyCall,
    Operation,
    defined,
    opaque,
    to_the_power,
    with_control,
)
from feynbench.circuits.formats.qasm.recognition import recognised
from feynbench.circuits.formats.qasm.syntax import Call

_CONSTANTS = angle_scope()


@dataclass(frozen=True)
class OpenDefinition:
    """A `gate` statement whose closing brace is still to come."""

    head: ast.GateDefinition
    scope: Names[Angle]
    wires: Names[int]
    body: list[BodyCall] = field(default_factory=list)


class Definitions:
    """A defined gate means what its body says, even if a built-in gate has its name."""

    def __init__(self, version: int) -> None:
        self.declared: Names[None] = Names("gate")
        self._operations = Names("gate", BUILT_IN.items())
        self._version = version

    def declare_opaque(self, head: ast.OpaqueDefinition) -> None:
        name = head.name.name
        self.declared.declare(name, None)
        operation = opaque(name, len(head.parameters), len(head.qubits))
        self._operations.declare(name, operation, replace=True)

    def begin(self, head: ast.GateDefinition) -> OpenDefinition:
        self.declared.declare(head.name.name, None)
        wires = Names("qubit", [(wire.name, number) for number, wire in enumerate(head.qubits)])
        return OpenDefinition(head, angle_scope([name.name for name in head.parameters]), wires)

    def extend(self, definition: OpenDefinition, call: Call) -> None:
        operation = self.resolve(call)
        if any(index is not None for _, index in call.operands):
            raise InputError("a definition can use only its own qubits, without an index")
        wires = tuple([definition.wires[name] for name, _ in call.operands])
        if len(set(wires)) < len(wires):
            raise InputError(f"{call.name!r} names a qubit twice")
        angles = [compile_angle(angle, definition.scope, self._version) for angle in call.angles]
        definition.body.append(BodyCall(operation, angles, wires))

    def finish(self, definition: OpenDefinition) -> None:
        head = definition.head
        operation = defined(head.name.name, len(head.parameters), len(head.qubits), definition.body)
        wires = [wire.name for wire in head.qubits]
        self._operations.declare(operation.name, recognised(operation, wires), replace=True)

    def resolve(self, call: Call) -> Operation:
        """What `call` applies, modifiers included, if it has as many angles and qubits."""
        name, angles, operands, modifiers = call
        operation = self._operations[name]
        for modifier in reversed(modifiers):
            operation = self._modified(operation, modifier)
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

    def values(self, name: str, angles: Sequence[ast.Expression | float]) -> tuple[float, ...]:
        """The values of `angles` outside any definition."""
        plain = [angle for angle in angles if isinstance(angle, float) and isfinite(angle)]
        if len(plain) == len(angles):
            return tuple(plain)
        return evaluate(name, [compile_angle(a, _CONSTANTS, self._version) for a in angles], ())

    def _modified(self, operation: Operation, modifier: ast.GateModifier) -> Operation:
        kind = modifier.kind.value
        (number,) = self.values(kind, [modifier.argument or 1.0])
        if not number.is_integer():
            raise InputError(f"{kind!r} is read only with a whole number, not {number}")
        if kind in ("inv", "pow"):
            return to_the_power(operation, -1 if kind == "inv" else int(number))
        if number < 1:
            raise InputError(f"{kind!r} needs at least one control, not {int(number)}")
        for _ in range(int(number)):
            operation = with_control(operation, on=kind == "ctrl")
        return operation
