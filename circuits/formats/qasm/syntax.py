"""From the text of one statement to its tree.

The `openqasm` package is the parser. A plain call such as `rz(0.5) q[3];`, which is nearly every
line of a large file, is matched without it, many times faster and with the same result.
"""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import openqasm
from openqasm import ast
from openqasm.lexer import KEYWORDS

from feynbench.circuits.errors import InputError
from feynbench.circuits.formats.qasm.angles import TOO_DEEP, angle_scope, compile_angle, evaluate

# A register or wire with its index, if it has one. The physical qubit `$3` is ("$", 3).
Operand = tuple[str, int | None]
PHYSICAL = "$"


class Call(NamedTuple):
    """`modifiers name(angles) operands;`"""

    name: str
    angles: Sequence[ast.Expression | float]
    operands: Sequence[Operand]
    modifiers: Sequence[ast.GateModifier] = ()


_KEYWORDS_2 = {"include", "qreg", "creg", "gate", "opaque", "barrier", "measure", "reset", "if"}
_KEYWORDS = {2: _KEYWORDS_2, 3: KEYWORDS - {"OPENQASM"}}
_NAMES_ONLY_IN_2 = re.compile(rf"\b(?:{'|'.join(sorted(_KEYWORDS[3] - _KEYWORDS_2))})\b")
_MARK = "\N{LATIN LETTER RETROFLEX CLICK}"  # Makes a name of a word that version 3 reserves.
_LEADING_WORD = re.compile(r"(?:^|(?<=[@=]))(\s*)(\w+)")
_PLAIN_CALL = re.compile(r"([A-Za-z_]\w*+)\s*+(?:\((.*)\))?([^()]*+)", re.ASCII)
_PLAIN_OPERAND = re.compile(r"\s*+(?:([A-Za-z_]\w*+)(?:\[(\d{1,9})\])?|\$(\d{1,9}))\s*", re.ASCII)
# A decimal as Qiskit writes it, or a multiple of pi as Cirq does.
_PLAIN_ANGLE = re.compile(r"\s*+(pi\*)?(-?\d+\.\d+(?:[eE][-+]?\d+)?)(\*pi)?\s*", re.ASCII)

_NOT_UNITARY = "is not unitary: a circuit holds only gates and final measurements"
_NOT_READ = "is not read: only registers, gates, barriers and final measurements are"
_REFUSED = {
    **dict.fromkeys(("reset", "if", "else", "while", "switch"), _NOT_UNITARY),
    **dict.fromkeys(("for", "def", "let", "box", "const", "cal", "defcal", "pragma"), _NOT_READ),
    "input": "leaves a parameter open. Assign it a value before exporting the circuit.",
}


class SyntaxFault(InputError):
    """A fault `lines_down` lines below the start of its statement."""

    def __init__(self, cause: str, lines_down: int) -> None:
        super().__init__(cause)
        self.lines_down = lines_down


def parse_statement(
    text: str, version: int, is_declared: Callable[[str], bool]
) -> Call | ast.Statement:
    """One statement, or the head of a definition up to its `{`. Keywords may have any case."""
    if call := _plain_call(text, version):
        return call

    def keyword_in_lower_case(match: re.Match[str]) -> str:
        is_keyword = match[2].lower() in _KEYWORDS[version] and not is_declared(match[2])
        return match[0].lower() if is_keyword else match[0]

    text = _LEADING_WORD.sub(keyword_in_lower_case, text)
    first = _LEADING_WORD.match(text)
    if first and first[2] in _REFUSED and first[2] in _KEYWORDS[version]:
        raise InputError(f"{first[2]!r} {_REFUSED[first[2]]}")
    statement = _parse(text + "}" if text.endswith("{") else text, version)
    match statement:
        case ast.GateCall(modifiers, name, angles, qubits):
            return Call(name.name, angles, [operand(qubit) for qubit in qubits], modifiers)
        case ast.GlobalPhase(modifiers, angle, qubits):
            return Call("gphase", [angle], [operand(qubit) for qubit in qubits], modifiers)
    return statement


def parse_number(text: str) -> float:
    """The value of an expression in numbers and constants, such as `pi/4`."""
    call = _parse(f"g({text.removeprefix('+')}) q;", 2)
    if not isinstance(call, ast.GateCall) or len(call.arguments) != 1 or ";" in text:
        raise InputError("expected one number")
    return evaluate(text, [compile_angle(call.arguments[0], angle_scope(), 2)], ())[0]


def operand(node: ast.Node) -> Operand:
    match node:
        case ast.Identifier(name):
            return name, None
        case ast.HardwareQubit(index):
            return PHYSICAL, index
        case ast.IndexedIdentifier(ast.Identifier(name), [[ast.IntegerLiteral(index)]]):
            return name, index
    raise InputError("an index must be one whole number from 0 up, as in q[3]")


def refusal(text: str) -> InputError:
    """The error for a statement that is sound but has no place in a circuit."""
    return InputError(f"{' '.join(text.split())[:60]!r} {_NOT_READ}")


@lru_cache(2**12)
def _parse(text: str, version: int) -> ast.Statement:
    marked = _NAMES_ONLY_IN_2.sub(rf"\g<0>{_MARK}", text) if version == 2 else text
    try:
        statement = openqasm.parse(f"OPENQASM {version}.0; {marked}").statements[0]
    except openqasm.QasmError as error:
        cause = error.message.replace(_MARK, "").replace("end of file", "the end of the statement")
        raise SyntaxFault(cause[:200], (error.line or 1) - 1) from None
    except RecursionError:
        raise InputError(TOO_DEEP) from None
    except (ValueError, OverflowError):
        raise InputError("a number has too many digits") from None
    if statement.annotations or isinstance(statement, ast.Pragma):
        raise InputError(f"an annotation or a pragma {_NOT_READ}")
    if marked != text:
        for node in openqasm.walk(statement):
            if isinstance(node, ast.Identifier):
                node.name = node.name.removesuffix(_MARK)
    return statement


def _plain_call(text: str, version: int) -> Call | None:
    """The call, if `text` plainly is one. All else, faults included, is for the parser."""
    match = _PLAIN_CALL.fullmatch(text, 0, len(text) - 1) if text[-1] == ";" else None
    if match is None or match[1].lower() in _KEYWORDS[version]:
        return None
    name, angle_text, operand_text = match.groups()
    parts = operand_text.split(",")
    operands = tuple(filter(None, map(_plain_operand, parts)))
    angles = _plain_angles(angle_text, version) if angle_text else ()
    return None if len(operands) < len(parts) or angles is None else Call(name, angles, operands)


@lru_cache(2**16)
def _plain_operand(text: str) -> Operand | None:
    match = _PLAIN_OPERAND.fullmatch(text)
    if match is None:
        return None
    index = match[2] or match[3]
    return match[1] or PHYSICAL, int(index) if index else None


def _plain_angles(text: str, version: int) -> Sequence[ast.Expression | float] | None:
    angles: list[ast.Expression | float] = []
    for part in text.split(","):
        match = _PLAIN_ANGLE.fullmatch(part)
        if match is None or (match[1] and match[3]):
            return _parsed_angles(text, version)
        angles.append(_times_pi(float(match[2])) if match[1] or match[3] else float(match[2]))
    return angles


def _times_pi(factor: float) -> ast.Expression:
    pi = ast.Identifier("pi")
    return ast.BinaryExpression(ast.BinaryOperator.MULTIPLY, pi, ast.FloatLiteral(factor))


def _parsed_angles(text: str, version: int) -> Sequence[ast.Expression] | None:
    try:
        call = _parse(f"g({text}) q;", version)
    except InputError:
        return None
    return call.arguments if isinstance(call, ast.GateCall) else None
