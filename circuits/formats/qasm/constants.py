"""The numbers that a file names: constants, inputs and the variables of loops."""

import operator
from collections.abc import Sequence
from math import isfinite

from openqasm import ast

from feynbench.circuits.errors import InputError
from feynbench.circuits.formats.qasm.angles import (
    BUILT_IN_CONSTANTS,
    WHOLE_TYPES,
    Angle,
    compile_angle,
    constant,
    conversion,
    evaluate,
    value_at,
)
from feynbench.circuits.formats.qasm.arithmetic import Division, divide_exactly, divide_rounding
from feynbench.circuits.formats.qasm.values import Value, number_of
from feynbench.circuits.limits import check_size

NUMBER_TYPES = (*WHOLE_TYPES, ast.FloatType, ast.AngleType, ast.ComplexType)


class Constants:
    """Nothing is ever assigned to, so a variable is a constant too."""

    def __init__(self, version: int) -> None:
        self.names = BUILT_IN_CONSTANTS.inner()
        self._divide = divide_exactly if version == 3 else operator.truediv

    def declare(self, kind: ast.Node, name: str, value: Value) -> None:
        if isinstance(kind, ast.IntType | ast.UintType):
            _whole(value, repr(name))
        convert = conversion(kind, self.names)
        self.names.declare(name, constant(value_at(lambda _: convert(value), (), repr(name))))

    def declare_unset(self, name: str, cause: str = "has no value") -> None:
        def refuse(params: Sequence[float]) -> float:
            raise ValueError(f"{name!r} {cause}")

        self.names.declare(name, refuse)

    def declare_parameters(self, names: Sequence[str]) -> None:
        for position, name in enumerate(names):
            self.names.declare(name, operator.itemgetter(position))

    def compiled(self, angles: Sequence[ast.Expression | float]) -> list[Angle]:
        return [compile_angle(angle, self.names, self._divide) for angle in angles]

    def angles(self, gate: str, angles: Sequence[ast.Expression | float]) -> tuple[float, ...]:
        """The values of `angles` in a call outside any definition."""
        plain = [angle for angle in angles if isinstance(angle, float) and isfinite(angle)]
        return (
            tuple(plain) if len(plain) == len(angles) else evaluate(gate, self.compiled(angles), ())
        )

    def of_type(self, kind: ast.Node, node: ast.Node, what: str) -> Value:
        divide = divide_rounding if isinstance(kind, WHOLE_TYPES) else self._divide
        return self._value(node, divide, what)

    def whole(self, node: ast.Node, what: str) -> int:
        return _whole(self._value(node, divide_rounding, what), what)

    def exponent(self, node: ast.Node) -> float:
        """The specification's own gates write a square root as `pow(1/2)`."""
        what = "the exponent of 'pow'"
        value = float(number_of(self._value(node, operator.truediv, what)))
        if not (abs(value) < 1 and _is_literal_quotient(node)):
            value = float(number_of(self._value(node, self._divide, what)))
        if not isfinite(value):
            raise InputError(f"{what} must be a finite real number")
        return value

    def step(self, span: ast.Range) -> int:
        step = self.whole(span.step, "the step of a range") if span.step else 1
        if not step:
            raise InputError("the step of a range cannot be 0")
        return step

    def loop_values(self, loop: ast.For) -> Sequence[Value]:
        if not isinstance(loop.type, NUMBER_TYPES):
            raise InputError("the variable of a loop must be a number")
        match loop.iterable:
            case ast.DiscreteSet(values):
                return [self.of_type(loop.type, value, "a value of the loop") for value in values]
            case ast.Range(start, end) if start and end:
                first, last = (self.whole(node, "an end of a range") for node in (start, end))
                step = self.step(loop.iterable)
                check_size(0, (last - first) // step)
                return inclusive(first, last, step)
        raise InputError("a loop is read only over a range such as [0:3] or a set such as {1, 4}")

    def _value(self, node: ast.Node, divide: Division, what: str) -> Value:
        return value_at(compile_angle(node, self.names, divide), (), what)


def inclusive(first: int, last: int, step: int) -> range:
    """A range of OpenQASM has both of its ends."""
    return range(first, last + (1 if step > 0 else -1), step)


def _is_literal_quotient(node: ast.Node) -> bool:
    """Whether `node` is like 1/2, -3/4 or 1/2**k, with its numerator written out."""
    match node:
        case ast.UnaryExpression(ast.UnaryOperator.NEGATE, inner):
            return _is_literal_quotient(inner)
        case ast.BinaryExpression(ast.BinaryOperator.DIVIDE, numerator):
            return isinstance(getattr(numerator, "operand", numerator), ast.IntegerLiteral)
    return False


def _whole(value: Value, what: str) -> int:
    if not float(number := number_of(value)).is_integer():
        raise InputError(f"{what} must be a whole number, not {number}")
    return int(number)
