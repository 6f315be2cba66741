"""Registers of qubits or of bits, numbered in the order of their declaration."""

from openqasm import ast

from feynbench.circuits.errors import InputError
from feynbench.circuits.formats.qasm.names import Names
from feynbench.circuits.formats.qasm.syntax import PHYSICAL, Operand
from feynbench.circuits.limits import MAX_QUBITS

_MIXED = "physical qubits such as $0 cannot be mixed with declared ones"


class Registers:
    """Gives an operand its number, or its range of numbers if it is a whole register."""

    def __init__(self, kind: str) -> None:
        self.names: Names[int | range] = Names(f"{kind} register")
        self.size = 0
        self._kind = kind
        self._is_physical = False
        self._found: dict[Operand, int | range] = {}

    def declare(self, name: str, size: ast.Expression | None) -> None:
        self._found.clear()  # The new name may be the exact spelling of an earlier operand.
        start = self.size
        if self._is_physical:
            raise InputError(_MIXED)
        if size is not None and not isinstance(size, ast.IntegerLiteral):
            raise InputError(f"the size of {name!r} must be a whole number")
        self._grow_to(start + (1 if size is None else size.value))
        self.names.declare(name, start if size is None else range(start, self.size))

    def find(self, operand: Operand) -> int | range:
        found = self._found.get(operand)
        if found is None:
            found = self._found[operand] = self._look_up(*operand)
        return found

    def _look_up(self, name: str, index: int | None) -> int | range:
        if index is None:
            return self.names[name]
        if name == PHYSICAL:
            if self.size and not self._is_physical:
                raise InputError(_MIXED)
            self._is_physical = True
            self._grow_to(max(self.size, index + 1))
            return index
        register = self.names[name]
        if isinstance(register, int):
            raise InputError(f"{name!r} is one {self._kind}, and takes no index")
        if index >= len(register):
            raise InputError(
                f"index {index} is out of range: {name!r} has {len(register)} {self._kind}(s), "
                "numbered from 0"
            )
        return register[index]

    def _grow_to(self, size: int) -> None:
        if size > MAX_QUBITS:
            raise InputError(f"too many {self._kind}s: the limit is {MAX_QUBITS:,}")
        self.size = size


def as_range(target: int | range) -> range:
    return range(target, target + 1) if isinstance(target, int) else target


def broadcast_length(name: str, targets: tuple[int | range, ...]) -> int:
    """How often a call on `targets` applies its gate: once for each index of its registers."""
    lengths = {len(target) for target in targets if isinstance(target, range)}
    if len(lengths) > 1:
        raise InputError(f"{name!r} is applied to registers of different sizes")
    registers = {target for target in targets if isinstance(target, range)}
    if len(set(targets)) < len(targets) or any(
        target in register for register in registers for target in targets if type(target) is int
    ):
        raise InputError(f"{name!r} names a qubit twice")
    return lengths.pop() if lengths else 1
