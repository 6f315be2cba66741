"""From the text of one statement to its tree.

The `openqasm` package is the parser. A plain call such as `rz(0.5) q[3];`, which is nearly every
line of a large file, is matched without it, many times faster and with the same result.
"""

import re
from collections.abc import Sequence
from functools import lru_cache, reduce
from operator import truediv
from typing import Any, NamedTuple

import openqasm
from openqasm import ast
from openqasm.lexer import KEYWORDS

from feynbench.circuits.controls import PHASE
from feynbench.circuits.errors import InputError
from feynbench.circuits.formats.qasm.angles import (
    BUILT_IN_CONSTANTS,
    TOO_DEEP,
    check_real,
    compile_angle,
    evaluate,
)
from feynbench.circuits.formats.qasm.modifiers import RESET
from feynbench.circuits.formats.qasm.names import Names

# A register or wire with its index, or the trees of its indices. `$3` is ("$", 3).
Operand = tuple[str, int | Sequence[ast.Index] | None]
PHYSICAL = "$"


class Call(NamedTuple):
    """`modifiers name(angles) operands;`"""

    name: str
    angles: Sequence[ast.Expression | float]
    operands: Sequence[Operand]
    modifiers: Sequence[ast.GateModifier] = ()


_KEYWORDS_2 = {"include", "qreg", "creg", "gate", "opaque", "barrier", "measure", "reset", "if"}
_KEYWORDS = {2: _KEYWORDS_2, 3: KEYWORDS - {"OPENQASM"}}
_ONLY_IN_3 = _KEYWORDS[3] - _KEYWORDS_2
_NAMES_ONLY_IN_2 = re.compile(rf"\b(?:{'|'.join(sorted(_ONLY_IN_3))})\b")
_MARK = "\N{LATIN LETTER RETROFLEX CLICK}"  # Makes a name of a word that version 3 reserves.
_LEADING_WORD = re.compile(r"(?i)(?:^|(?<=[@=])|(?<=^const\s|^input\s)|(?<=^output\s))(\s*)(\w+)")
_PLAIN_CALL = re.compile(r"([A-Za-z_]\w*+)\s*+(?:\((.*)\))?([^()]*+)", re.ASCII)
_PLAIN_OPERAND = re.compile(r"\s*+(?:([A-Za-z_]\w*+)(?:\[(\d{1,9})\])?|\$(\d{1,9}))\s*", re.ASCII)
# A decimal as Qiskit writes it, or a multiple of pi as Cirq does.
_PLAIN_ANGLE = re.compile(r"\s*+(pi\*)?(-?\d+\.\d+(?:[eE][-+]?\d+)?)(\*pi)?\s*", re.ASCII)

_FIRST_WORD = re.compile(r"(\w++)")
_DELAY_OF_VERSION_2 = re.compile(r"delay\s*\(", re.IGNORECASE)
# Qiskit exports these, and the parser takes them only as version 3 spells them.
_EMPTY_REGISTER = re.compile(r"([qc])reg\s+(\w+)\s*\[\s*0\s*\]\s*;", re.IGNORECASE)
# The grammar has neither `+0.5` nor `0.5j`. People type the one, and Qiskit exports the other.
_UNARY_PLUS = re.compile(r"([-(,*/^%\[{:=]\s*+|(?<!\+)\+\s++)\+(?!\+)")
_PYTHON_IMAGINARY = re.compile(r"(?<![\w.])((?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?)j\b")
# The parser knows `pow` only as a modifier. After an operator or a bracket it is the function.
_POW_FUNCTION = re.compile(r"[-+*/%(,\[{:=<>&|^!~]\s*+pow\b")

SET = r"\{\s*+[^;{}]++\}"
"""Braces with no statement between them, as in `{1, 4}`."""
SET_OF = f"set{_MARK}"
"""Qiskit exports `let r = {a, b};`, which the grammar lacks. It is parsed as a call of this."""
_ALIAS_OF_A_SET = re.compile(r"(let\s++\w++\s*+=\s*+)\{([^;{}]*+)\}\s*+;")
_RANGE = r"\[(?:[^\[\];{}]++|\[[^\[\];{}]*+\])*+\]"
# Before version 3.0 was final the variable had no type, and some exporters still give it none.
LOOP_HEAD = re.compile(
    rf"(?i:for)\s++(?P<type>\w++\s*+(?:{_RANGE})?)?\s*+(?P<variable>\w++)\s++(?i:in)\b\s*+"
    rf"(?P<values>{_RANGE}|{SET}|\w++)\s*+"
)

_PARENTHESES = reduce(lambda inner, _: rf"\((?:[^();]++|{inner})*+\)", range(12), r"\([^();]*+\)")
IF_HEAD = re.compile(rf"(?i:if)\s*+(?P<condition>{_PARENTHESES})\s*+")
ELSE_HEAD = re.compile(r"(?i:else)\b\s*+")

_NOT_READ = "is not read: it has no place in a circuit of gates and measurements"
_REFUSED = {
    "switch": "is not read. Write it with 'if' and 'else'.",
    "def": "is not read. Write the subroutine as a 'gate'.",
    **dict.fromkeys(("cal", "defcal", "defcalgrammar"), "is not read: pulses have no matrix here"),
    **dict.fromkeys(("break", "continue", "end"), "is not read: every statement must run"),
    "array": "is not read. Name each number, or loop over a set such as {0.1, 0.2}.",
}


class SyntaxFault(InputError):
    """A fault `lines_down` lines below the start of its statement."""

    def __init__(self, cause: str, lines_down: int) -> None:
        super().__init__(cause)
        self.lines_down = lines_down


def parse_statement(
    text: str, version: int, declared: Sequence[Names[Any]]
) -> Call | ast.Statement:
    """One statement, or the head of a block up to its `{`. Keywords may have any case.

    Version 2 may use the keywords of version 3, except those that it has `declared` as names.
    """
    keywords = _KEYWORDS[version]
    word = first[1] if (first := _FIRST_WORD.match(text)) else ""
    if _DELAY_OF_VERSION_2.match(text):
        keywords = _KEYWORDS[2]
    elif empty := _EMPTY_REGISTER.fullmatch(text):
        kind = "qubit" if empty[1] in "qQ" else "bit"
        text, word, keywords = f"{kind}[0] {empty[2]};", kind, _KEYWORDS[3]
    elif version == 2 and word.lower() in _ONLY_IN_3:
        is_name = any(names.has_in_any_case(word) for names in declared)
        keywords = keywords if is_name else _KEYWORDS[3]
    if word.lower() not in keywords and (call := _plain_call(text, version)):
        return call

    def keyword_in_lower_case(match: re.Match[str]) -> str:
        is_keyword = match[2].lower() in keywords and not any(match[2] in d for d in declared)
        return match[0].lower() if is_keyword else match[0]

    if loop := LOOP_HEAD.match(text):
        kind, *width = (loop["type"] or "int").partition("[")
        text = f"for {kind.lower()}{''.join(width)} {loop['variable']} in {loop['values']} {{"
    elif alias := _ALIAS_OF_A_SET.fullmatch(text):
        text = f"{alias[1]}{SET_OF}({alias[2]});"
    text = _LEADING_WORD.sub(keyword_in_lower_case, text)
    if word.lower() in keywords and (cause := _REFUSED.get(text[: len(word)])):
        raise InputError(f"{word!r} {cause}")
    statement = _parse(text + "}" if text.endswith("{") else text, version, "const" in keywords)
    match statement:
        case ast.GateCall(modifiers, name, angles, qubits):
            return Call(name.name, angles, [operand(qubit) for qubit in qubits], modifiers)
        case ast.GlobalPhase(modifiers, angle, qubits):
            return Call(PHASE, [angle], [operand(qubit) for qubit in qubits], modifiers)
        case ast.Reset(qubit):
            return Call(RESET, (), [operand(qubit)])
    return statement


def parse_condition(head: str, version: int) -> ast.If:
    """The head of an `if`, which `IF_HEAD` matches."""
    found = IF_HEAD.match(head)
    statement = _parse(f"if {found and found['condition']} {{}}", 3, version == 3)
    assert isinstance(statement, ast.If)
    return statement


def parse_number(text: str) -> float:
    """The value of an expression in numbers and constants, such as `pi/4`."""
    angles = None if ";" in text else _parsed_angles(text, 2)
    if not angles or len(angles) > 1:
        raise InputError("expected one number")
    values = evaluate(text, [compile_angle(angles[0], BUILT_IN_CONSTANTS, truediv)], ())
    check_real(text, values)
    return values[0]


def operand(node: ast.Node) -> Operand:
    indices: list[ast.Index] = []
    while isinstance(node, ast.IndexExpression):
        indices.insert(0, node.index)
        node = node.collection
    match node:
        case ast.Identifier(name):
            return name, indices or None
        case ast.HardwareQubit(index) if not indices:
            return PHYSICAL, index
        case ast.IndexedIdentifier(ast.Identifier(name), indices):
            return name, indices
    raise InputError("expected a register, or a part of one such as q[3] or q[0:2]")


def refusal(text: str, cause: str = _NOT_READ) -> InputError:
    """The error for a statement that is sound but has no place in a circuit."""
    return InputError(f"{' '.join(text.split())[:60]!r} {cause}")


@lru_cache(2**12)
def _parse(text: str, version: int, has_all_keywords: bool) -> ast.Statement:
    marked = text
    if not re.match(r"include\b", text):  # The name of a file stays as it is.
        marked = text = _PYTHON_IMAGINARY.sub(r"\1im", _UNARY_PLUS.sub(r"\1", text))
        if has_all_keywords:
            marked = _POW_FUNCTION.sub(rf"\g<0>{_MARK}", text)
        else:
            marked = _NAMES_ONLY_IN_2.sub(rf"\g<0>{_MARK}", text)
    try:
        statement, *others = openqasm.parse(f"OPENQASM {version}.0; {marked}").statements
    except openqasm.QasmError as error:
        cause = error.message.replace(_MARK, "").replace("end of file", "the end of the statement")
        raise SyntaxFault(cause[:200], (error.line or 1) - 1) from None
    except RecursionError:
        raise InputError(TOO_DEEP) from None
    except (ValueError, OverflowError):
        raise InputError("a number has too many digits") from None
    if others:
        raise refusal(text, "is not one statement. Is a ';' missing?")
    if marked != text:
        for node in openqasm.walk(statement):
            if isinstance(node, ast.Identifier):
                node.name = node.name.removesuffix(_MARK)
    return statement


def _plain_call(text: str, version: int) -> Call | None:
    """The call, if `text` plainly is one. All else, faults included, is for the parser."""
    match = _PLAIN_CALL.fullmatch(text, 0, len(text) - 1) if text[-1] == ";" else None
    if match is None:
        return None
    name, angle_text, operand_text = match.groups()
    parts = operand_text.split(",")
    operands = tuple(filter(None, map(_plain_operand, parts)))
    if len(operands) < len(parts):
        return None
    angles = _plain_angles(angle_text, version) if angle_text else ()
    return None if angles is None else Call(name, angles, operands)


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
        call = _parse(f"g({text}) q;", version, version == 3)
    except InputError:
        return None
    return call.arguments if isinstance(call, ast.GateCall) else None
