"""Pragmas and annotations are dropped, except those of Braket that act on the state."""

import re
from ast import literal_eval

from feynbench.circuits.errors import NOT_UNITARY, InputError
from feynbench.circuits.matrix_gates import matrix_gate

PRAGMA = re.compile(r"(?:#?pragma\b|@\w)")
_BRAKET = re.compile(r"#?pragma\s+braket\s+(noise|unitary)\b(?:\s*\(([^()]*)\)([^;]*))?")


def statement_of(pragma: str) -> str:
    """The statement that does what `pragma` does."""
    match = _BRAKET.match(pragma)
    if match is None:
        return "barrier;"
    kind, entries, operands = match.groups()
    if kind == "noise":
        raise InputError(f"noise {NOT_UNITARY}")
    try:
        matrix = literal_eval(re.sub(r"\s*+im\b", "j", entries or "").strip())
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError, OverflowError):
        raise InputError("expected a matrix, as in 'unitary([[0, 1im], [1im, 0]]) q[0]'") from None
    name, _, params = matrix_gate(matrix, range(operands.count(",") + 1))
    return f"{name}({','.join(map(repr, params))}) {operands};"
