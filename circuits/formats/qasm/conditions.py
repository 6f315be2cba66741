"""The condition of an `if`, as one on the numbers of classical bits."""

from openqasm import ast

from feynbench.circuits.conditions import Condition, Digits, any_of, digits_of, operated
from feynbench.circuits.errors import InputError
from feynbench.circuits.formats.qasm.registers import as_sequence
from feynbench.circuits.formats.qasm.scope import Scope
from feynbench.circuits.formats.qasm.syntax import operand


def condition_of(node: ast.Expression, scope: Scope) -> Condition:
    return any_of(_digits(node, scope))


def _digits(node: ast.Expression, scope: Scope) -> Digits:
    match node:
        case ast.BitstringLiteral(value):
            return digits_of(value)
        case ast.BooleanLiteral(value):
            return digits_of(int(value))
        case _ if scope.is_constant(node):
            return digits_of(scope.constants.whole(node, "a number in a condition"))
        case ast.Identifier() | ast.IndexExpression():
            return [Condition.of_bit(bit) for bit in as_sequence(scope.bits.find(operand(node)))]
        case ast.BinaryExpression(operator, left, right):
            return operated(operator.value, _digits(left, scope), _digits(right, scope))
        case ast.UnaryExpression(ast.UnaryOperator.LOGICAL_NOT, inner):
            return [~condition_of(inner, scope)]
        case ast.UnaryExpression(
            ast.UnaryOperator.BIT_NOT, ast.Identifier() | ast.IndexExpression() as inner
        ):
            return [~digit for digit in _digits(inner, scope)]
        case ast.Cast(ast.BoolType(), inner):
            return [condition_of(inner, scope)]
        case ast.Cast(ast.UintType(size) | ast.BitType(size), inner):
            width = scope.constants.whole(size, "the width of a cast") if size else None
            return _digits(inner, scope)[:width]
        case ast.Cast(ast.IntType(size), inner):
            digits = _digits(inner, scope)
            if size is None or scope.constants.whole(size, "the width of a cast") > len(digits):
                return digits
            raise InputError("this cast of measured bits could be negative. Cast them to 'uint'.")
    raise InputError(
        "a condition may compare measured bits and combine them with logical and bitwise operators"
    )
