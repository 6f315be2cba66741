"""Registers of qubits or of bits, numbered in the order of their declaration."""

from collections.abc import Sequence
from itertools import chain, combinations
from operator import eq

from openqasm import ast

from feynbench.circuits.errors import InputError
from feynbench.circuits.formats.qasm.constants import Constants, inclusive
from feynbench.circuits.formats.qasm.names import Names
from feynbench.circuits.formats.qasm.syntax import PHYSICAL, SET_OF, Operand, operand
from feynbench.circuits.limits import MAX_QUBITS

Target = int | Sequence[int]
"""One qubit or bit, or a register of them."""

_MIXED = "physical qubits such as $0 cannot be mixed with declared ones"


class Registers:
    """Gives an operand its number, or its numbers if it is a register or a slice of one."""

    def __init__(self, kind: str, constants: Constants) -> None:
        self.names: Names[Target] = Names(f"{kind} register")
        self.size = 0
        self._kind = kind
        self._constants = constants
        self._is_physical = False

    def declare(self, name: str, size: ast.Expression | None) -> None:
        start = self.size
        if self._is_physical:
            raise InputError(_MIXED)
        length = 1 if size is None else self._constants.whole(size, f"the size of {name!r}")
        if length < 0:
            raise InputError(f"the size of {name!r} cannot be {length}")
        self._grow_to(start + length)
        self.names.declare(name, start if size is None else range(start, self.size))

    def declare_alias(self, name: str, value: ast.Expression) -> None:
        parts = [self.find(part) for part in joined_operands(value)]
        if len(parts) == 1 and not isinstance(value, ast.FunctionCall):
            self.names.declare(name, parts[0])
            return
        joined: dict[int, None] = {}
        for number in chain.from_iterable(map(as_sequence, parts)):
            if number in joined:
                raise InputError(f"{name!r} would hold a {self._kind} twice")
            joined[number] = None
        self.names.declare(name, tuple(joined))

    def has(self, operand: Operand) -> bool:
        """Whether the register that `operand` names is declared."""
        return operand[0] == PHYSICAL or self.names.has_in_any_case(operand[0])

    def find(self, operand: Operand) -> Target:
        name, index = operand
        if index is None:
            return self.names[name]
        if not isinstance(index, int):
            target = self.names[name]
            for part in index:
                target = self._select(name, target, part)
            return target
        if name != PHYSICAL:
            register = self._indexable(name, self.names[name])
            return register[self._position(name, register, index)]
        if self.size and not self._is_physical:
            raise InputError(_MIXED)
        self._is_physical = True
        self._grow_to(max(self.size, index + 1))
        return index

    def _select(self, name: str, target: Target, index: ast.Index) -> Target:
        register = self._indexable(name, target)

        def position(node: ast.Node) -> int:
            return self._position(name, register, self._constants.whole(node, "an index"))

        match index:
            case ast.DiscreteSet(values):
                return tuple(register[position(value)] for value in values)
            case [ast.Range(start, end) as span]:
                step = self._constants.step(span)
                first, last = (0, len(register) - 1)[:: 1 if step > 0 else -1]
                first, last = position(start) if start else first, position(end) if end else last
                if start and end:
                    self._check_signs(name, start, end, step)
                if not (chosen := inclusive(first, last, step)):
                    raise InputError(f"the slice of {name!r} from {first} to {last} is empty")
                return register[first::step][: len(chosen)]
            case [node]:
                return register[position(node)]
        raise InputError(f"{name!r} takes one index. For several {self._kind}s write [{{0, 2}}].")

    def _check_signs(self, name: str, start: ast.Node, end: ast.Node, step: int) -> None:
        """By the specification [-1:2] is -1, 0, 1, 2. Other tools count each end on its own."""
        first, last = (self._constants.whole(node, "an index") for node in (start, end))
        if (first < 0) != (last < 0) and inclusive(first, last, step):
            raise InputError(
                f"the slice of {name!r} from {first} to {last} wraps around the register's end. "
                "Give both ends the same sign, or list the indices as in [{-1, 0}]."
            )

    def _indexable(self, name: str, target: Target) -> Sequence[int]:
        if isinstance(target, int):
            raise InputError(f"{name!r} is one {self._kind}, and takes no index")
        return target

    def _position(self, name: str, register: Sequence[int], index: int) -> int:
        if not -len(register) <= index < len(register):
            raise InputError(
                f"index {index} is out of range: {name!r} has {len(register)} {self._kind}(s), "
                "numbered from 0"
            )
        return index % len(register)

    def _grow_to(self, size: int) -> None:
        if size > MAX_QUBITS:
            raise InputError(f"too many {self._kind}s: the limit is {MAX_QUBITS:,}")
        self.size = size


def joined_operands(value: ast.Expression) -> list[Operand]:
    """The parts of `a ++ b[0:1] ++ c`, or of `{a, b[0]}`."""
    if isinstance(value, ast.FunctionCall) and value.name.name == SET_OF and value.arguments:
        return [operand(part) for part in value.arguments]
    parts, rest = [], [value]
    while rest:
        if isinstance(node := rest.pop(), ast.Concatenation):
            rest += (node.rhs, node.lhs)
        else:
            parts.append(operand(node))
    return parts


def as_sequence(target: Target) -> Sequence[int]:
    return (target,) if isinstance(target, int) else target


def broadcast_length(name: str, targets: Sequence[Target]) -> int:
    """How often a call on `targets` applies its gate: once for each index of its registers."""
    singles = [target for target in targets if isinstance(target, int)]
    registers = [target for target in targets if not isinstance(target, int)]
    if len(set(map(len, registers))) > 1:
        raise InputError(f"{name!r} is applied to registers of different sizes")
    if (
        len(set(singles)) < len(singles)
        or any(single in register for register in registers for single in singles)
        or any(any(map(eq, a, b)) for a, b in combinations(registers, 2))
    ):
        raise InputError(f"{name!r} names a qubit twice")
    return len(registers[0]) if registers else 1
