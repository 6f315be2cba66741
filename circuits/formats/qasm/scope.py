"""The names that a statement can see, other than those of gates."""

from collections.abc import Iterator
from contextlib import contextmanager

from openqasm import ast, walk

from feynbench.circuits.errors import InputError
from feynbench.circuits.formats.qasm.constants import NUMBER_TYPES, Constants
from feynbench.circuits.formats.qasm.registers import Registers, joined_operands


class Scope:
    def __init__(self, version: int) -> None:
        self.constants = Constants(version)
        self.qubits = Registers("qubit", self.constants)
        self.bits = Registers("classical bit", self.constants)
        self.depth = 0
        self._version = version
        self._global_names = self.constants.names

    @contextmanager
    def nested(self, *, in_global_scope: bool = False) -> Iterator[None]:
        """What is declared inside is forgotten afterwards.

        With `in_global_scope`, the numbers of the blocks that are open cannot be seen inside.
        """
        outer = self.constants.names, self.qubits.names, self.bits.names
        self.constants.names = (self._global_names if in_global_scope else outer[0]).inner()
        self.qubits.names = self.qubits.names.inner()
        self.bits.names = self.bits.names.inner()
        self.depth += 1
        try:
            yield
        finally:
            self.constants.names, self.qubits.names, self.bits.names = outer
            self.depth -= 1

    def declare(self, statement: object) -> bool:
        """Whether `statement` declares a number, bits or an alias. If so, it is taken in."""
        match statement:
            case ast.AliasDeclaration(name, value):
                is_classical = self.bits.names.has_in_any_case(
                    first := joined_operands(value)[0][0]
                )
                is_quantum = first in self.qubits.names or not is_classical
                (self.qubits if is_quantum else self.bits).declare_alias(name.name, value)
                return True
            case ast.ConstDeclaration(init=ast.MeasureExpression() | ast.QuantumCall()):
                raise InputError("a 'const' cannot come from a measurement")
            case ast.ClassicalDeclaration(init=ast.QuantumCall()):
                return False
            case ast.ConstDeclaration(kind, name, init) | ast.ClassicalDeclaration(
                kind, name, init
            ):
                return self._declare_classical(kind, name.name, init)
            case ast.IODeclaration(ast.IOKeyword.OUTPUT, kind, name):
                return self._declare_classical(kind, name.name, None)
        return False

    def global_constants(self) -> set[str]:
        return self._global_names.own()

    def is_constant(self, expression: ast.Expression) -> bool:
        names = [node.name for node in walk(expression) if isinstance(node, ast.Identifier)]
        return all(name in self.constants.names and name not in self.bits.names for name in names)

    def _declare_classical(self, kind: ast.Type, name: str, init: ast.Node | None) -> bool:
        if isinstance(kind, ast.BitType):
            self.bits.declare(name, kind.size)
            if self._version == 3:  # The name hides a number of an outer scope.
                self.constants.declare_unset(name, "holds bits, whose values are not read")
        elif isinstance(kind, ast.DurationType | ast.StretchType):
            self.constants.declare_unset(name, "is a duration, which only a delay can use")
        elif not isinstance(kind, NUMBER_TYPES):
            return False
        elif init is None:
            self.constants.declare_unset(name)
        else:
            self.constants.declare(kind, name, self.constants.of_type(kind, init, repr(name)))
        return True
