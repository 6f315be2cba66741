"""Qiskit's conditions, as conditions on the numbers of classical bits."""

from collections.abc import Mapping
from typing import Any

from qiskit.circuit import ClassicalRegister, Clbit
from qiskit.circuit.classical import expr, types

from feynbench.circuits.conditions import Condition, Digits, any_of, digits_of, operated
from feynbench.circuits.errors import InputError

_OPERATORS = {
    "BIT_AND": "&",
    "BIT_OR": "|",
    "BIT_XOR": "^",
    "LOGIC_AND": "&&",
    "LOGIC_OR": "||",
    "EQUAL": "==",
    "NOT_EQUAL": "!=",
    "LESS": "<",
    "LESS_EQUAL": "<=",
    "GREATER": ">",
    "GREATER_EQUAL": ">=",
}


def condition_of(condition: Any, numbers: Mapping[Any, int]) -> Condition:
    """From an expression, or from a pair of bits and the value that they must have."""
    if isinstance(condition, tuple):
        target, value = condition
        value = bool(value) if isinstance(target, Clbit) else value
        return any_of(operated("==", _digits(target, numbers), digits_of(int(value))))
    return any_of(_digits(condition, numbers))


def _digits(node: Any, numbers: Mapping[Any, int]) -> Digits:
    match node:
        case Clbit():
            return [Condition.of_bit(numbers[node])]
        case ClassicalRegister():
            return [Condition.of_bit(numbers[bit]) for bit in node]
        case expr.Var(standalone=False):
            return _digits(node.var, numbers)
        case expr.Value(value=int(value)):
            return digits_of(int(value))
        case expr.Binary():
            operator = _OPERATORS.get(node.op.name, node.op.name.lower())
            return operated(operator, _digits(node.left, numbers), _digits(node.right, numbers))
        case expr.Unary(op=expr.Unary.Op.LOGIC_NOT) | expr.Cast(type=types.Bool()):
            is_set = any_of(_digits(node.operand, numbers))
            return [is_set if isinstance(node, expr.Cast) else ~is_set]
        case expr.Unary(op=expr.Unary.Op.BIT_NOT):
            ones = digits_of(2 ** getattr(node.type, "width", 1) - 1)
            return operated("^", _digits(node.operand, numbers), ones)
        case expr.Cast(type=types.Uint(width=width)):
            return _digits(node.operand, numbers)[:width]
        case expr.Index(index=expr.Value(value=int(place))):
            return _digits(node.target, numbers)[place : place + 1]
    raise InputError(
        "a condition may compare measured bits and combine them with logical and bitwise "
        f"operators, and this one has {str(node)[:60]}"
    )
