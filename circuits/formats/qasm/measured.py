"""The measurements of a file: which qubit goes to which classical bit."""

from collections.abc import Sequence

from openqasm import ast

from feynbench.circuits.errors import InputError, after_measurement
from feynbench.circuits.formats.qasm.registers import Registers, Target, as_sequence
from feynbench.circuits.formats.qasm.scope import Scope
from feynbench.circuits.formats.qasm.statements import Statement
from feynbench.circuits.formats.qasm.syntax import operand


class Measured:
    """Collects the `measure` statements, and refuses a gate that follows one."""

    def __init__(self, scope: Scope) -> None:
        self.first_statement: Statement | None = None
        self.undeclared: dict[str, Statement] = {}  # Registers, with the 'measure' that names each.
        self._scope = scope
        self._qubits: set[int] = set()
        self._qubit_of_bit: dict[int, int] = {}
        self._without_a_bit: set[int] = set()
        self._undeclared_qubits = ""

    def add(self, source: ast.Node, target: ast.Node | None, statement: Statement) -> None:
        self.first_statement = self.first_statement or statement
        qubits = self._numbers(self._scope.qubits, source, statement)
        bits = self._numbers(self._scope.bits, target, statement) if target else None
        if qubits is None:
            self._undeclared_qubits = operand(source)[0]
            return
        self._qubits.update(qubits)
        if bits is None:
            self._without_a_bit.update(qubits)
        elif len(bits) == len(qubits):
            self._qubit_of_bit.update(zip(bits, qubits, strict=True))
        else:
            raise InputError("'measure' needs as many classical bits as qubits")

    def check_unmeasured(self, gate: str, targets: Sequence[Target]) -> None:
        if self._undeclared_qubits:
            raise InputError(
                f"{gate!r} follows a 'measure' of {self._undeclared_qubits!r}, which is not a "
                "declared qubit register"
            )
        if self._qubits and not all(self._qubits.isdisjoint(as_sequence(t)) for t in targets):
            raise InputError(after_measurement(gate))

    def pairs(self) -> list[tuple[int, int]]:
        """(qubit, classical bit). Qubits that were measured into no bit get new ones, in order."""
        spare = sorted(self._without_a_bit.difference(self._qubit_of_bit.values()))
        qubit_of_bit = self._qubit_of_bit | dict(enumerate(spare, self._scope.bits.size))
        return [(qubit, bit) for bit, qubit in qubit_of_bit.items()]

    def _numbers(
        self, registers: Registers, node: ast.Node, statement: Statement
    ) -> Sequence[int] | None:
        if registers.has(named := operand(node)):
            return as_sequence(registers.find(named))
        self.undeclared.setdefault(named[0], statement)
        return None
