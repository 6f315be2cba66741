"""The meaning of a file's statements, taken one at a time."""

from typing import NamedTuple

from openqasm import ast

from feynbench.circuits.errors import InputError
from feynbench.circuits.formats.qasm.definitions import Definitions, OpenDefinition
from feynbench.circuits.formats.qasm.operations import Operation, placed
from feynbench.circuits.formats.qasm.registers import Registers, as_range, broadcast_length
from feynbench.circuits.formats.qasm.syntax import Call, operand, parse_statement, refusal
from feynbench.circuits.gates import Gate
from feynbench.circuits.limits import MAX_QUBITS, check_size

_STANDARD_FILES = ("qelib1.inc", "stdgates.inc")
_MOST_REPEATS_KEPT = 2**17


class Application(NamedTuple):
    """A call that stands for several gates. It is expanded once the whole file is in the limits."""

    offset: int
    operation: Operation
    params: tuple[float, ...]
    targets: tuple[int | range, ...]
    length: int

    def gates(self) -> list[Gate]:
        once = self.operation.expand(self.params) if self.length else []
        gates = []
        for index in range(self.length):
            gates += placed(once, [t if isinstance(t, int) else t[index] for t in self.targets])
        return gates


class Interpreter:
    """Collects `steps` from the statements given to `read`."""

    def __init__(self, version: int) -> None:
        self.steps: list[Gate | Application] = []
        self.qubits = Registers("qubit")
        self.unfinished: OpenDefinition | None = None
        self._version = version
        self._bits = Registers("classical bit")
        self._definitions = Definitions(version)
        self._measured = bytearray()
        self._num_gates = 0
        # What each text meant since the last statement that could change a meaning.
        self._repeats: dict[str, Gate] = {}

    def read(self, text: str, offset: int) -> None:
        """Take in the statement `text`, which starts at `offset` of the file."""
        if gate := self._repeats.get(text):
            self._add(gate, 1)
        elif self.unfinished:
            self._read_in_definition(self.unfinished, text)
        elif isinstance(statement := self._parse(text), Call):
            self._apply(statement, text, offset)
        elif isinstance(statement, ast.Barrier | ast.Delay):
            for target in statement.operands:
                self.qubits.find(operand(target))
        else:
            self._repeats.clear()
            self._declare_or_measure(statement, text)

    def _parse(self, text: str) -> Call | ast.Statement:
        return parse_statement(text, self._version, self._is_declared)

    def _is_declared(self, name: str) -> bool:
        return name in self._definitions.declared or name in self._bits.names

    def _read_in_definition(self, definition: OpenDefinition, text: str) -> None:
        if text == "}":
            self._definitions.finish(definition)
            self.unfinished = None
        elif isinstance(statement := self._parse(text), Call):
            self._definitions.extend(definition, statement)
        elif not isinstance(statement, ast.Barrier | ast.Delay):
            name = definition.head.name.name
            raise InputError(f"the definition of {name!r} may hold only gates. Is a '}}' missing?")

    def _declare_or_measure(self, statement: ast.Statement, text: str) -> None:
        match statement:
            case ast.Include(file):
                if file.lower() not in _STANDARD_FILES:
                    raise InputError(
                        f"cannot include {file!r}, only 'qelib1.inc' and 'stdgates.inc'. "
                        "Copy its definitions into this file."
                    )
            case ast.QubitDeclaration(name, size):
                self.qubits.declare(name.name, size)
            case ast.ClassicalDeclaration(ast.BitType(size), name, None):
                self._bits.declare(name.name, size)
            case ast.GateDefinition():
                self.unfinished = self._definitions.begin(statement)
            case ast.OpaqueDefinition():
                self._definitions.declare_opaque(statement)
            case ast.MeasureStatement(ast.MeasureExpression(source), target):
                qubits = as_range(self.qubits.find(operand(source)))
                if target and len(as_range(self._bits.find(operand(target)))) != len(qubits):
                    raise InputError("'measure' needs as many classical bits as qubits")
                self._measured = self._measured or bytearray(MAX_QUBITS)
                self._measured[qubits.start : qubits.stop] = b"\1" * len(qubits)
            case _:
                raise refusal(text)

    def _apply(self, call: Call, text: str, offset: int) -> None:
        operation = self._definitions.resolve(call)
        params = self._definitions.values(call.name, call.angles) if call.angles else ()
        targets = tuple(map(self.qubits.find, call.operands))
        if self._measured and any(
            self._measured.find(1, qubits.start, qubits.stop) >= 0
            for qubits in map(as_range, targets)
        ):
            raise InputError(
                f"{call.name!r} follows a 'measure' of its qubit, which is not unitary: "
                "only final measurements are dropped"
            )
        qubits = tuple([target for target in targets if isinstance(target, int)])
        if operation.is_known_gate and len(set(qubits)) == len(targets):
            if len(self._repeats) == _MOST_REPEATS_KEPT:
                self._repeats.clear()
            gate = self._repeats[text] = Gate(operation.name, qubits, params)
            self._add(gate, 1)
        else:
            length = broadcast_length(call.name, targets)
            step = Application(offset, operation, params, targets, length)
            self._add(step, operation.size * length)

    def _add(self, step: Gate | Application, num_gates: int) -> None:
        self._num_gates += num_gates
        check_size(0, self._num_gates)
        self.steps.append(step)
