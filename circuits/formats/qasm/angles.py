"""Angles: from an expression to a function of the enclosing gate's parameters."""

import math
import operator
from collections.abc import Callable, Sequence

from openqasm import ast

from feynbench.circuits.errors import InputError
from feynbench.circuits.formats.qasm.names import Names
from feynbench.circuits.limits import MAX_NESTING

Angle = Callable[[Sequence[float]], float]
TOO_DEEP = f"an expression is nested too deeply: the limit is {MAX_NESTING} levels"

_CONSTANTS = {"pi": math.pi, "tau": math.tau, "euler": math.e}
_SYMBOLS = {"π": math.pi, "τ": math.tau, "ℇ": math.e}
_OPERATORS: dict[str, Callable[[float, float], float]] = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul},
    **{"/": operator.truediv, "**": math.pow},
}
_FUNCTIONS: Names[Callable[[float], float]] = Names(
    "function",
    [
        *((name, getattr(math, name)) for name in ("sin", "cos", "tan", "exp", "log", "sqrt")),
        *((name, getattr(math, name)) for name in ("asin", "acos", "atan")),
        *(("ln", math.log), ("arcsin", math.asin), ("arccos", math.acos), ("arctan", math.atan)),
    ],
)


def angle_scope(parameters: Sequence[str] = ()) -> Names[Angle]:
    """The names that an angle may use: the constants, and `parameters`, which hide them."""
    scope: Names[Angle] = Names("parameter or constant")
    for position, name in enumerate(parameters):
        scope.declare(name, operator.itemgetter(position))
    for name, value in (_CONSTANTS | _SYMBOLS).items():
        if name not in scope:
            scope.declare(name, _constant(value))
    return scope


def compile_angle(node: ast.Expression | float, scope: Names[Angle], version: int) -> Angle:
    """The value of `node` as a function of the parameters in `scope`."""
    return _constant(node) if isinstance(node, float) else _compile(node, scope, version, 0)


def evaluate(name: str, angles: Sequence[Angle], params: Sequence[float]) -> tuple[float, ...]:
    """The finite values of the angles in a call of the gate `name`."""
    try:
        values = tuple([float(angle(params)) for angle in angles])
    except (ArithmeticError, ValueError) as error:
        raise InputError(f"cannot evaluate an angle of {name!r}: {error}") from None
    if not all(map(math.isfinite, values)):
        raise InputError(f"{name!r} has a parameter that is not a finite number")
    return values


def _constant(value: float) -> Angle:
    return lambda params: value


def _compile(node: ast.Expression, scope: Names[Angle], version: int, depth: int) -> Angle:
    if depth > MAX_NESTING:
        raise InputError(TOO_DEEP)
    match node:
        case ast.Identifier(name):
            return scope[name]
        case ast.IntegerLiteral(value) | ast.FloatLiteral(value):
            return _constant(value)
        case ast.BinaryExpression(sign, lhs, rhs) if sign.value in _OPERATORS:
            apply = _divide if sign.value == "/" and version == 3 else _OPERATORS[sign.value]
            left = _compile(lhs, scope, version, depth + 1)
            right = _compile(rhs, scope, version, depth + 1)
            return lambda params: apply(left(params), right(params))
        case ast.UnaryExpression(ast.UnaryOperator.NEGATE, argument):
            negated = _compile(argument, scope, version, depth + 1)
            return lambda params: -negated(params)
        case ast.FunctionCall(ast.Identifier(name), [argument]):
            function, inner = _FUNCTIONS[name], _compile(argument, scope, version, depth + 1)
            return lambda params: function(inner(params))
    power = "^" if version == 2 else "**"
    raise InputError(
        f"an angle may hold only real numbers, names, + - * / {power} and functions of one argument"
    )


def _divide(numerator: float, denominator: float) -> float:
    """Version 3 rounds a quotient of integers, which people seldom mean and tools disagree on."""
    if not (isinstance(numerator, int) and isinstance(denominator, int)):
        return numerator / denominator
    if numerator % denominator:
        raise ValueError(
            f"{numerator}/{denominator} is an integer division in OpenQASM 3. "
            f"Write {numerator}.0/{denominator}."
        )
    return numerator // denominator
