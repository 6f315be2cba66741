"""The steps of a file that are not gates: measurements, first values of bits, and branches."""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from openqasm import ast

from feynbench.circuits.conditions import Condition
from feynbench.circuits.errors import InputError
from feynbench.circuits.formats.qasm.registers import Registers, as_sequence
from feynbench.circuits.formats.qasm.scope import Scope
from feynbench.circuits.formats.qasm.statements import Statement
from feynbench.circuits.formats.qasm.syntax import operand
from feynbench.circuits.measurements import UNKNOWN_BIT


class Measure(NamedTuple):
    statement: Statement
    qubits: Sequence[int]
    bits: Sequence[Hashable]


class FirstValue(NamedTuple):
    statement: Statement
    bits: Sequence[int]
    characters: str


class Branch(NamedTuple):
    """The steps from here to the matching `BranchEnd` happen only under a condition."""

    statement: Statement
    number: int
    """Of its `if`."""
    condition: Condition | None
    """None in the `else` of that `if`."""


class BranchEnd(NamedTuple):
    statement: Statement


class Measured:
    """Reads the `measure` statements."""

    def __init__(self, scope: Scope) -> None:
        self.undeclared: dict[str, Statement] = {}  # Registers, with the 'measure' that names each.
        self._scope = scope
        self._with_a_bit: set[int] = set()
        self._without_a_bit: set[int] = set()
        self._undeclared_qubits = ""

    def steps(
        self, source: ast.Node, target: ast.Node | None, statement: Statement
    ) -> Iterator[Measure]:
        qubits = self._numbers(self._scope.qubits, source, statement)
        bits = self._numbers(self._scope.bits, target, statement) if target else None
        if qubits is None:
            self._undeclared_qubits = operand(source)[0]
        elif bits is None:
            self._without_a_bit.update(qubits)
            yield Measure(statement, qubits, [("qubit", qubit) for qubit in qubits])
        elif len(bits) == len(qubits):
            self._with_a_bit.update(qubits)
            yield Measure(statement, qubits, bits)
        else:
            raise InputError("'measure' needs as many classical bits as qubits")

    def first_value(
        self, name: ast.Identifier, value: ast.Node, statement: Statement
    ) -> FirstValue:
        bits = as_sequence(self._scope.bits.find(operand(name)))
        match value:
            case (
                ast.BitstringLiteral(number)
                | ast.IntegerLiteral(number)
                | ast.BooleanLiteral(number)
            ):
                return FirstValue(statement, bits, f"{number:0{len(bits)}b}"[::-1])
        return FirstValue(statement, bits, UNKNOWN_BIT * len(bits))

    def check_declared(self, gate: str) -> None:
        if self._undeclared_qubits:
            raise InputError(
                f"{gate!r} follows a 'measure' of {self._undeclared_qubits!r}, which is not a "
                "declared qubit register"
            )

    def bits(self) -> list[Hashable]:
        """Qubits that were measured into no bit get new ones, in order."""
        spare = sorted(self._without_a_bit - self._with_a_bit)
        return [*range(self._scope.bits.size), *(("qubit", qubit) for qubit in spare)]

    def _numbers(
        self, registers: Registers, node: ast.Node, statement: Statement
    ) -> Sequence[int] | None:
        if registers.has(named := operand(node)):
            return as_sequence(registers.find(named))
        self.undeclared.setdefault(named[0], statement)
        return None
