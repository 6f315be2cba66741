"""Angles and other numbers: from an expression to a function of the enclosing gate's parameters.

A complex number has the value NaN. It can be passed to a defined gate, as Qiskit's exporter does,
and is an error only where it is used.
"""

import math
import operator
from collections.abc import Callable, Sequence

from openqasm import ast

from feynbench.circuits.errors import InputError
from feynbench.circuits.formats.qasm.names import Names
from feynbench.circuits.limits import MAX_NESTING

Angle = Callable[[Sequence[float]], float]
Division = Callable[[float, float], float]
TOO_DEEP = f"an expression is nested too deeply: the limit is {MAX_NESTING} levels"

_CONSTANTS = {"pi": math.pi, "tau": math.tau, "euler": math.e}
_SYMBOLS = {"π": math.pi, "τ": math.tau, "ℇ": math.e}
_OPERATORS: dict[str, Callable[[float, float], float]] = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "%": operator.mod},
    **{"**": math.pow, ">>": operator.rshift, "<<": lambda a, b: int(a * math.pow(2, b))},
}
_FUNCTIONS: Names[Callable[..., float]] = Names(
    "function",
    [
        *((name, getattr(math, name)) for name in ("sin", "cos", "tan", "exp", "log", "sqrt")),
        *((name, getattr(math, name)) for name in ("asin", "acos", "atan", "pow")),
        *(("ln", math.log), ("arcsin", math.asin), ("arccos", math.acos), ("arctan", math.atan)),
        *(("floor", lambda x: x // 1.0), ("ceiling", lambda x: -(-x // 1.0))),
        ("mod", operator.mod),
    ],
)
_OF_TWO_ARGUMENTS = ("pow", "mod")


def constant(value: float) -> Angle:
    return lambda params: value


BUILT_IN_CONSTANTS: Names[Angle] = Names(
    "parameter or constant",
    [(name, constant(value)) for name, value in (_CONSTANTS | _SYMBOLS).items()],
)


def divide_exactly(numerator: float, denominator: float) -> float:
    """Version 3 rounds a quotient of integers, which people seldom mean in an angle."""
    if not (isinstance(numerator, int) and isinstance(denominator, int)):
        return numerator / denominator
    if numerator % denominator:
        raise ValueError(
            f"{numerator}/{denominator} is an integer division in OpenQASM 3. "
            "Write 2.0 for a number 2, or float(n) for an integer n."
        )
    return numerator // denominator


def divide_rounding(numerator: float, denominator: float) -> float:
    """In an index or a count, `n/2` is meant as the specification has it: rounded toward zero."""
    are_integers = isinstance(numerator, int) and isinstance(denominator, int)
    return int(numerator / denominator) if are_integers else numerator / denominator


def compile_angle(
    node: ast.Node | float, scope: Names[Angle], divide: Division, depth: int = 0
) -> Angle:
    """The value of `node` as a function of the parameters in `scope`."""
    if isinstance(node, float):
        return constant(node)
    if depth > MAX_NESTING:
        raise InputError(TOO_DEEP)
    apply: Callable[..., float]
    parts: Sequence[ast.Node]
    match node:
        case ast.Identifier(name):
            return scope[name]
        case ast.IntegerLiteral(value) | ast.FloatLiteral(value):
            return constant(value)
        case ast.ImaginaryLiteral(value):
            return constant(math.nan if value else 0.0)
        case ast.BinaryExpression(ast.BinaryOperator.DIVIDE, lhs, rhs):
            apply, parts = divide, (lhs, rhs)
        case ast.BinaryExpression(sign, lhs, rhs) if sign.value in _OPERATORS:
            apply, parts = _OPERATORS[sign.value], (lhs, rhs)
        case ast.BinaryExpression(ast.BinaryOperator.BIT_XOR):
            raise InputError("'^' is not a power in OpenQASM 3. Write '**'.")
        case ast.UnaryExpression(ast.UnaryOperator.NEGATE, argument):
            apply, parts = operator.neg, (argument,)
        case ast.Cast(ast.FloatType() | ast.AngleType(), argument):
            apply, parts = float, (argument,)
        case ast.Cast(ast.IntType() | ast.UintType(), argument):
            apply, parts = int, (argument,)
        case ast.FunctionCall(ast.Identifier(name), parts):
            apply, count = _FUNCTIONS[name], 1 + (name.lower() in _OF_TWO_ARGUMENTS)
            if len(parts) != count:
                raise InputError(f"{name!r} takes {count} argument(s), not {len(parts)}")
        case _:
            raise InputError(
                "an expression may hold only numbers, names, + - * / % **, and functions like sin"
            )
    return _applied(apply, *[compile_angle(part, scope, divide, depth + 1) for part in parts])


def _applied(apply: Callable[..., float], first: Angle, second: Angle | None = None) -> Angle:
    if second is None:
        return lambda params: apply(first(params))
    return lambda params: apply(first(params), second(params))


def value_at(angle: Angle, params: Sequence[float], what: str) -> float:
    """The value of `angle`, which stays an integer if it is one. `what` names it in errors."""
    try:
        value = angle(params)
        float(value)  # An integer may be too large.
    except IndexError:
        raise InputError(f"{what} must be a constant, and not depend on a parameter") from None
    except (ArithmeticError, ValueError, TypeError) as error:
        raise InputError(f"cannot evaluate {what}: {error}") from None
    return value


def evaluate(name: str, angles: Sequence[Angle], params: Sequence[float]) -> tuple[float, ...]:
    """The values of the angles in a call of the gate `name`."""
    values = tuple([float(value_at(angle, params, f"an angle of {name!r}")) for angle in angles])
    if any(map(math.isinf, values)):
        raise InputError(f"{name!r} has a parameter that is not a finite number")
    return values


def check_real(name: str, params: Sequence[float]) -> None:
    if any(map(math.isnan, params)):
        raise InputError(f"{name!r} has a parameter that is not a real number")
