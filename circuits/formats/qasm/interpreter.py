"""The meaning of a file's statements, taken one at a time."""

import os
from collections.abc import Callable
from pathlib import PurePath
from typing import NamedTuple

from openqasm import ast

from feynbench.circuits.conditions import FALSE, TRUE, Condition
from feynbench.circuits.controls import PHASE
from feynbench.circuits.errors import MEASURED_LOOP, InputError
from feynbench.circuits.formats.qasm.angles import check_real
from feynbench.circuits.formats.qasm.conditions import condition_of
from feynbench.circuits.formats.qasm.constants import NUMBER_TYPES
from feynbench.circuits.formats.qasm.definitions import Definitions, OpenDefinition
from feynbench.circuits.formats.qasm.dialects import DELAY, STANDARD_FILES
from feynbench.circuits.formats.qasm.loops import BLOCKS, unrolled, unrolled_size
from feynbench.circuits.formats.qasm.measured import (
    Branch,
    BranchEnd,
    FirstValue,
    Measure,
    Measured,
)
from feynbench.circuits.formats.qasm.operations import Operation, placed
from feynbench.circuits.formats.qasm.pragmas import PRAGMA, statement_of
from feynbench.circuits.formats.qasm.registers import Target, as_sequence, broadcast_length
from feynbench.circuits.formats.qasm.scope import Scope
from feynbench.circuits.formats.qasm.statements import File, Statement
from feynbench.circuits.formats.qasm.syntax import (
    Call,
    operand,
    parse_condition,
    parse_statement,
    refusal,
)
from feynbench.circuits.gates import Gate
from feynbench.circuits.limits import MAX_INCLUDES, MAX_NESTING, check_size
from feynbench.circuits.parameters import Parameters, value_of

_MOST_REPEATS_KEPT = 2**17
_IDLE = (ast.Barrier, ast.Delay, ast.Nop)
_TOP_LEVEL = (ast.Include, ast.QubitDeclaration, ast.GateDefinition, ast.OpaqueDefinition)


class Application(NamedTuple):
    """A call that stands for several gates. It is expanded once the whole file is in the limits."""

    statement: Statement
    operation: Operation
    params: tuple[float, ...]
    targets: tuple[Target, ...]
    length: int

    def gates(self) -> list[Gate]:
        once = self.operation.expand(self.params) if self.length else []
        gates = []
        for index in range(self.length):
            gates += placed(once, [t if isinstance(t, int) else t[index] for t in self.targets])
        return gates


Step = Gate | Application | Measure | FirstValue | Branch | BranchEnd


class Interpreter:
    """Collects `steps` from the file given to `read_file`."""

    def __init__(
        self,
        version: int,
        parameters: Parameters | None,
        u_gate: str | None,
        include: Callable[[str], str] | None,
    ) -> None:
        self.steps: list[Step] = []
        self.scope = Scope(version)
        self.inputs: set[str] = set()
        self.measured = Measured(self.scope)
        self.redefined: dict[str, Statement] = {}  # Built-in gates, changed after a call.
        self._version = version
        self._parameters = parameters
        self._include = include
        self._definitions = Definitions(self.scope.constants, u_gate)
        self._definition: OpenDefinition | None = None
        self._definition_texts: dict[str, list[str]] = {}
        # The definitions that were read ahead of their place, with the constants known then.
        self._read_ahead: dict[str, set[str]] = {}
        self._num_open_definitions = 0
        self._called_names: set[str] = set()
        self._open_files: list[File] = []
        self._num_includes = 0
        self._num_gates = 0
        self._is_counted = False  # Inside a loop, whose gates were counted beforehand.
        # The `if` that an `else` would belong to: its number and its condition.
        self._open_if: tuple[int, Condition] | None = None
        # What each text meant since the last statement that could change a meaning.
        self._repeats: dict[str, Gate] = {}

    def read_file(self, file: File) -> None:
        self._open_files.append(file)
        try:
            for statement in file.statements(self._repeats):
                if isinstance(statement, Gate):
                    self.steps.append(statement)
                    self._num_gates += 1
                    self._open_if = None
                else:
                    self._read(statement)
            check_size(0, self._num_gates)
        except InputError as error:
            raise file.head.blamed(error) from None
        self._open_files.pop()

    def _read(self, statement: Statement) -> None:
        try:
            if not self._definition and (statement.is_if() or statement.is_else()):
                self._read_branch(statement)
                return
            self._open_if = None
            parsed = self._parse(statement)
            if isinstance(parsed, Call) and parsed.name not in self._called_names:
                self._define_ahead(parsed.name)
            if isinstance(parsed, BLOCKS):
                self._read_block(statement)
            elif self._definition:
                self._read_in_definition(self._definition, parsed)
            elif isinstance(parsed, Call):
                self._apply(parsed, statement)
            elif isinstance(parsed, _IDLE):
                for target in parsed.operands:
                    self.scope.qubits.find(operand(target))
            else:
                self._repeats.clear()
                self._declare_or_measure(parsed, statement)
        except InputError as error:
            raise statement.blamed(error) from None

    def _parse(self, statement: Statement) -> Call | ast.Statement:
        if statement.parsed is None and (statement.is_if() or statement.is_else()):
            statement.parsed = parse_condition(
                statement.text if statement.is_if() else "if (true)", self._version
            )
        elif statement.parsed is None:
            text = statement_of(statement.text) if PRAGMA.match(statement.text) else statement.text
            declared = self._definitions.declared, self.scope.bits.names
            statement.parsed = parse_statement(text, self._version, declared)
        return statement.parsed

    def _read_block(self, block: Statement) -> None:
        was_counted = self._is_counted
        if isinstance(block.parsed, ast.For) and not was_counted:
            self._count(unrolled_size(block, self.scope, self._parse, self._size_of))
            self._is_counted = True
        for statement in unrolled(block, self.scope):
            self._read(statement)
        self._is_counted, self._open_if = was_counted, None

    def _read_branch(self, branch: Statement) -> None:
        """An `if` or an `else`. One that a constant rules out is not read."""
        if branch.is_if():
            head = self._parse(branch)
            assert isinstance(head, ast.If)
            self.measured.check_declared("if")
            number, condition = len(self.steps), condition_of(head.condition, self.scope)
        elif self._open_if is None:
            raise InputError("this 'else' does not follow an 'if' directly. Are braces missing?")
        else:
            number, condition = self._open_if
        self._open_if = None
        self.steps.append(Branch(branch, number, condition if branch.is_if() else None))
        is_ruled_out = condition == (FALSE if branch.is_if() else TRUE)
        was_counted, self._is_counted = self._is_counted, False
        with self.scope.nested():
            for statement in () if is_ruled_out else branch.body or ():
                self._read(statement)
        self._is_counted = was_counted
        self.steps.append(BranchEnd(branch))
        if not branch.ends_in_an_if():
            self._open_if = (number, condition) if branch.is_if() else None
        elif is_ruled_out:
            self._open_if = number, TRUE  # The inner `if` is not read, and neither is its `else`.

    def _size_of(self, call: Call) -> int:
        if self._definition:
            return 1
        self._define_ahead(call.name)
        length = broadcast_length(call.name, [*map(self.scope.qubits.find, call.operands)])
        return self._definitions.resolve(call).size_among(self.scope.qubits.size) * length

    def _read_in_definition(self, definition: OpenDefinition, parsed: Call | ast.Statement) -> None:
        if isinstance(parsed, Call):
            self._definitions.extend(definition, parsed)
        elif isinstance(parsed, ast.ConstDeclaration):
            self.scope.declare(parsed)
        elif not isinstance(parsed, _IDLE):
            raise InputError(f"the definition of {definition.head.name.name!r} may hold only gates")

    def _declare_or_measure(self, parsed: ast.Statement, statement: Statement) -> None:
        if self.scope.depth and isinstance(parsed, (*_TOP_LEVEL, ast.IODeclaration)):
            raise refusal(statement.text, "cannot stand inside a block. Is a '}' missing?")
        match parsed:
            case ast.Include(name):
                self._read_included(name, statement.file)
            case ast.QubitDeclaration(name, size):
                self.scope.qubits.declare(name.name, size)
            case ast.GateDefinition():
                self._define(parsed, statement)
            case ast.OpaqueDefinition():
                self._definitions.declare_opaque(parsed)
            case ast.IODeclaration(ast.IOKeyword.INPUT, kind, name) if type(kind) in NUMBER_TYPES:
                self.inputs.add(name.name)
                self.scope.constants.declare(kind, name.name, value_of(name.name, self._parameters))
            case ast.MeasureStatement(ast.MeasureExpression(source), target):
                self.steps += self.measured.steps(source, target, statement)
            case ast.ClassicalDeclaration(ast.BitType(), name, ast.MeasureExpression(source)):
                self.scope.declare(parsed)
                self.steps += self.measured.steps(source, name, statement)
            case ast.ClassicalDeclaration(ast.BitType(), name, value) if (
                value and self.scope.declare(parsed)
            ):
                self.steps.append(self.measured.first_value(name, value, statement))
            case ast.While(condition) if self.scope.is_constant(condition):
                raise InputError("'while' is not read, even with a constant condition")
            case ast.While():
                raise InputError(f"'while' {MEASURED_LOOP}")
            case ast.Assignment():
                raise refusal(statement.text, "is not read: a variable keeps its first value")
            case _ if not self.scope.declare(parsed):
                raise refusal(statement.text)

    def _define(self, head: ast.GateDefinition, statement: Statement) -> None:
        """A definition that was read ahead, or that the file repeats word for word, is skipped."""
        name, words = head.name.name, statement.words()
        if self._definition_texts.get(name) == words:
            if (known := self._read_ahead.pop(name, None)) is not None:
                late = {constant.lower() for constant in self.scope.global_constants() - known}
                own = {each.name for each in (head.name, *head.parameters, *head.qubits)}
                if any(word.lower() in late for word in words if word not in own):
                    raise InputError(f"{name!r} is called before a constant that it uses exists")
            return
        if self._num_open_definitions > MAX_NESTING:
            raise InputError(f"definitions are nested too deeply: the limit is {MAX_NESTING}")
        outer = self._definition, self._is_counted
        self._num_open_definitions += 1
        with self.scope.nested(in_global_scope=True):
            definition = self._definitions.begin(head)
            self._definition, self._is_counted = definition, False
            for inner in statement.body or ():
                self._read(inner)
        self._num_open_definitions -= 1
        self._definition, self._is_counted = outer
        self._definition_texts[name] = words
        if not self._definitions.finish(definition):
            self.redefined[name] = statement

    def _define_ahead(self, name: str) -> None:
        """Old releases of Qiskit export a definition after its use."""
        self._called_names.add(name)
        if self._definitions.has_fixed_meaning(name) or name in self._definitions.declared:
            return
        for file in reversed(self._open_files):
            if statement := file.definition_of(name):
                try:
                    if isinstance(head := self._parse(statement), ast.GateDefinition):
                        self._read_ahead[name] = self.scope.global_constants()
                        self._repeats.clear()
                        self._define(head, statement)
                except InputError as error:
                    raise statement.blamed(error) from None
                return

    def _read_included(self, name: str, parent: File) -> None:
        if PurePath(name).name.lower() in STANDARD_FILES:
            return
        if self._include is None:
            raise InputError(
                f"cannot include {name!r}: a text has no folder. Read the circuit from its file."
            )
        path = os.path.normpath(PurePath(parent.name).parent / name)
        if path in (os.path.normpath(file.name) for file in self._open_files):
            raise InputError(f"{name!r} includes itself")
        self._num_includes += 1
        if self._num_includes > MAX_INCLUDES:
            raise InputError(f"too many included files: the limit is {MAX_INCLUDES}")
        try:
            text = self._include(path)
        except InputError as error:
            raise InputError(f"cannot include {name!r}: {error}") from None
        self.read_file(File(path, text))

    def _apply(self, call: Call, statement: Statement) -> None:
        operation = self._definitions.resolve(call)
        targets = tuple(map(self.scope.qubits.find, call.operands))
        if operation is DELAY:
            return
        params = self.scope.constants.angles(call.name, call.angles) if call.angles else ()
        self.measured.check_declared(call.name)
        if operation.name == PHASE:
            unused = targets[operation.num_qubits :]
            if any(len(as_sequence(target)) != 1 for target in unused):
                raise InputError(
                    "'gphase' on a register could act once, or once for each qubit. Name no qubit."
                )
        qubits = tuple([target for target in targets if isinstance(target, int)])
        if operation.is_known_gate and len(set(qubits)) == len(targets):
            check_real(call.name, params)
            self._count(1)
            self.steps.append(gate := Gate(operation.name, qubits, params))
            if len(self._repeats) == _MOST_REPEATS_KEPT:
                self._repeats.clear()
            if not self.scope.depth:
                self._repeats[statement.text] = gate
        else:
            length = broadcast_length(call.name, targets)
            self._count(operation.size_among(self.scope.qubits.size) * length)
            self.steps.append(Application(statement, operation, params, targets, length))

    def _count(self, num_gates: int) -> None:
        if not self._is_counted:
            self._num_gates += num_gates
            check_size(0, self._num_gates)
