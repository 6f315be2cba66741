"""Angles and other numbers: from an expression to a function of the enclosing gate's parameters."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from openqasm import ast

from feynbench.circuits.errors import InputError
from feynbench.circuits.formats.qasm.arithmetic import (
    Division,
    binary,
    divide_exactly,
    divide_rounding,
    popcount,
    rotated,
    unary,
)
from feynbench.circuits.formats.qasm.names import Names
from feynbench.circuits.formats.qasm.values import (
    Value,
    number_of,
    to_angle,
    to_bool,
    to_float,
    to_integer,
)
from feynbench.circuits.limits import MAX_NESTING, MAX_TYPE_WIDTH

Angle = Callable[[Sequence[float]], Value]
TOO_DEEP = f"an expression is nested too deeply: the limit is {MAX_NESTING} levels"
WHOLE_TYPES = (ast.IntType, ast.UintType, ast.BoolType)

_CONSTANTS = {"pi": math.pi, "tau": math.tau, "euler": math.e}
_SYMBOLS = {"π": math.pi, "τ": math.tau, "ℇ": math.e}
_REAL_FUNCTIONS: dict[str, Callable[[float], float]] = {
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "exp", "log", "sqrt")},
    **{name: getattr(math, name) for name in ("asin", "acos", "atan")},
    **{"ln": math.log, "arcsin": math.asin, "arccos": math.acos, "arctan": math.atan},
    **{"floor": lambda x: x // 1.0, "ceiling": lambda x: -(-x // 1.0)},
}


def _of_a_number(function: Callable[[float], float], value: Value) -> float:
    return function(number_of(value))


_FUNCTIONS: Names[Callable[..., Value]] = Names(
    "function",
    [
        *((name, partial(_of_a_number, function)) for name, function in _REAL_FUNCTIONS.items()),
        ("pow", partial(binary, "**", divide_exactly)),
        ("mod", partial(binary, "%", divide_exactly)),
        ("popcount", popcount),
        *((name, partial(rotated, name)) for name in ("rotl", "rotr")),
    ],
)
_OF_TWO_ARGUMENTS = ("pow", "mod", "rotl", "rotr")


def constant(value: Value) -> Angle:
    return lambda params: value


BUILT_IN_CONSTANTS: Names[Angle] = Names(
    "parameter or constant",
    [(name, constant(value)) for name, value in (_CONSTANTS | _SYMBOLS).items()],
)


def compile_angle(
    node: ast.Node | float, scope: Names[Angle], divide: Division, depth: int = 0
) -> Angle:
    """The value of `node` as a function of the parameters in `scope`."""
    if isinstance(node, float):
        return constant(node)
    if depth > MAX_NESTING:
        raise InputError(TOO_DEEP)
    apply: Callable[..., Value]
    parts: Sequence[ast.Node]
    match node:
        case ast.Identifier(name):
            return scope[name]
        case ast.IntegerLiteral(value) | ast.FloatLiteral(value) | ast.BooleanLiteral(value):
            return constant(value)
        case ast.ImaginaryLiteral(value):
            return constant(math.nan if value else 0.0)
        case ast.BinaryExpression(ast.BinaryOperator.BIT_XOR):
            raise InputError("'^' is not a power in OpenQASM 3. Write '**'. An XOR is not read.")
        case ast.BinaryExpression(sign, lhs, rhs):
            apply, parts = partial(binary, sign.value, divide), (lhs, rhs)
        case ast.UnaryExpression(prefix, argument):
            apply, parts = partial(unary, prefix.value), (argument,)
        case ast.Cast(kind, argument):
            apply, parts = conversion(kind, scope, depth), (argument,)
            if isinstance(kind, WHOLE_TYPES) and divide is divide_exactly:
                divide = divide_rounding
        case ast.FunctionCall(ast.Identifier(name), parts):
            apply, count = _FUNCTIONS[name], 1 + (name.lower() in _OF_TWO_ARGUMENTS)
            if len(parts) != count:
                raise InputError(f"{name!r} takes {count} argument(s), not {len(parts)}")
        case _:
            raise InputError(
                "an expression may hold only numbers, names, operators, casts and functions like "
                "sin, and no bit string, index or duration"
            )
    return _applied(apply, *[compile_angle(part, scope, divide, depth + 1) for part in parts])


def conversion(kind: ast.Node, scope: Names[Angle], depth: int = 0) -> Callable[[Value], Value]:
    """The cast to the type `kind`."""

    def width(size: ast.Node | None) -> int | None:
        if size is None:
            return None
        what = "the width of a type"
        bits = number_of(value_at(compile_angle(size, scope, divide_rounding, depth + 1), (), what))
        if bits % 1 or not 1 <= bits <= MAX_TYPE_WIDTH:
            raise InputError(f"{what} is a whole number from 1 to {MAX_TYPE_WIDTH:,}, not {bits}")
        return int(bits)

    match kind:
        case ast.BoolType():
            return to_bool
        case ast.IntType(size) | ast.UintType(size):
            return partial(to_integer, width=width(size), is_signed=isinstance(kind, ast.IntType))
        case ast.FloatType(size):
            return partial(to_float, width=width(size))
        case ast.ComplexType(base):
            return partial(to_float, width=width(base.size if base else None))
        case ast.AngleType(size):
            return partial(to_angle, width=width(size))
    raise InputError("a cast is read only to bool, int, uint, float, complex or angle")


def _applied(apply: Callable[..., Value], first: Angle, second: Angle | None = None) -> Angle:
    if second is None:
        return lambda params: apply(first(params))
    return lambda params: apply(first(params), second(params))


def value_at(angle: Angle, params: Sequence[float], what: str) -> Value:
    """The value of `angle`, with its type. `what` names it in errors."""
    try:
        value = angle(params)
        float(number_of(value))  # An integer may be too large.
    except IndexError:
        raise InputError(f"{what} must be a constant, and not depend on a parameter") from None
    except (ArithmeticError, ValueError, TypeError) as error:
        raise InputError(f"cannot evaluate {what}: {error}") from None
    return value


def evaluate(name: str, angles: Sequence[Angle], params: Sequence[float]) -> tuple[float, ...]:
    """The values of the angles in a call of the gate `name`."""
    what = f"an angle of {name!r}"
    values = tuple([float(number_of(value_at(angle, params, what))) for angle in angles])
    if any(map(math.isinf, values)):
        raise InputError(f"{name!r} has a parameter that is not a finite number")
    return values


def check_real(name: str, params: Sequence[float]) -> None:
    size = sum(map(abs, params))
    if math.isnan(size):
        raise InputError(f"{name!r} has a parameter that is not a real number")
    if math.isinf(size):
        raise InputError(f"the angles of {name!r} are too large: their sum is not a finite number")
