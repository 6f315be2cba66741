"""Reading OpenQASM 2: Qiskit parses it, and this file gives each refusal its line."""

import re
from collections.abc import Callable
from functools import lru_cache
from itertools import islice
from typing import Any

from feynbench.circuits.circuit import Circuit
from feynbench.circuits.errors import InputError, unknown_name
from feynbench.circuits.gates import GATES
from feynbench.circuits.limits import MAX_QUBITS
from feynbench.circuits.qasm_expansion import ALIASES, InstructionError, expand_program

_COMMENT = re.compile(r"//.*")
_HEADER = re.compile(r"\s*OPENQASM\s+([\d.]+)\s*;")
_STATEMENT = re.compile(r"[^\s;][^;{]*+(?:;|\{[^}]*\})")
_DECLARED_GATE = re.compile(r"\b(?:gate|opaque)\s+(\w+)")
_REGISTER = re.compile(r"\b([qc])reg\s+\w+\s*\[\s*(\d+)")
_PARSER_MESSAGE = re.compile(r"<input>:(\d+),\d+: (.*)", re.DOTALL)
_UNDEFINED_GATE = re.compile(r"'(\w+)' is not defined in this scope")

_REFUSED = {
    r"\b(reset|if)\b": "{!r} is not unitary: a circuit holds only gates and final measurements",
    r"""\binclude\s*["'](?!qelib1\.inc["'])([^"'\n]*)""": (
        "cannot include {!r}, only 'qelib1.inc'. Copy its definitions into this file."
    ),
    # Qiskit's parser aborts, rather than reports, on an integer that overflows.
    r"\[\s*(\d{19})": "the number {}… is too large",
}


def parse_qasm(text: str, source: str = "<string>") -> Circuit:
    """Read OpenQASM 2. `source` names it in errors.

    >>> parse_qasm("OPENQASM 2.0; qreg a[1]; qreg b[2]; cz a[0], b[1];").gates
    (Gate(name='cz', qubits=(0, 2), params=()),)
    """
    from qiskit.qasm2 import QASM2ParseError

    code = _COMMENT.sub("", text)

    def error_at(offset: int, cause: str) -> InputError:
        line = code.count("\n", 0, offset) + 1
        return InputError(f"{source}:{line}: {cause}")

    if refusal := _refusal(code):
        raise error_at(*refusal)
    try:
        program = _load(code)
    except QASM2ParseError as error:
        raise InputError(f"{source}:{_explain(error.message, code)}") from None
    if program.num_qubits == 0:
        raise error_at(0, "the file declares no qubits: expected a line like 'qreg q[2];'")
    try:
        return expand_program(program, _declared_gates(code))
    except InstructionError as error:
        raise error_at(_offset_of_instruction(code, error.position), error.cause) from None


def _refusal(code: str) -> tuple[int, str] | None:
    """The offset and cause of a fault that shows in the text, without parsing it."""
    if (header := _HEADER.match(code)) and header[1] not in ("2", "2.0"):
        return header.start(1), f"this is OpenQASM {header[1]}, and only version 2.0 is read"
    for pattern, cause in _REFUSED.items():
        if match := re.search(pattern, code):
            return match.start(), cause.format(match[1])
    totals = {"q": 0, "c": 0}
    for register in _REGISTER.finditer(code):
        totals[register[1]] += int(register[2])
        if totals[register[1]] > MAX_QUBITS:
            kind = "qubits" if register[1] == "q" else "classical bits"
            return register.start(), f"too many {kind}: the limit is {MAX_QUBITS:,}"
    return None


def _declared_gates(code: str) -> set[str]:
    return set(_DECLARED_GATE.findall(code))


def _load(code: str) -> Any:
    """Qiskit's circuit for `code`, in which a gate has the name that the file calls it by."""
    from qiskit import circuit, qasm2

    def constructor(name: str, num_qubits: int) -> Callable[..., Any]:
        return lru_cache(1024)(lambda *params: circuit.Gate(name, num_qubits, list(params)))

    shapes = {name: (kind.num_params, kind.num_qubits) for name, kind in GATES.items()}
    shapes |= {alias: shapes[name] for alias, name in ALIASES.items()} | {"u0": (1, 1)}
    # Qiskit would put a built-in gate in the place of the file's own gate of that name, and
    # refuses one that has the name of a register.
    taken = _declared_gates(code) | set(re.findall(r"\b[qc]reg\s+(\w+)", code))
    built_in = [
        qasm2.CustomInstruction(name, *shape, constructor(name, shape[1]), builtin=True)
        for name, shape in shapes.items()
        if name not in taken
    ]
    return qasm2.loads(code, include_path=(), custom_instructions=built_in)


def _explain(message: str, code: str) -> str:
    """Qiskit's message as `line: cause`, with a suggestion for a misspelt gate."""
    located = _PARSER_MESSAGE.match(message)
    if located is None:
        return f"1: {message}"
    line, cause = located.groups()
    if undefined := _UNDEFINED_GATE.match(cause):
        name, declared = undefined[1], _declared_gates(code)
        called = re.search(rf"(?:^|[;{{}}])\s*{name}\b", code.split("\n")[int(line) - 1])
        if called and name not in declared:
            cause = unknown_name("gate", name, {*GATES, *declared})
    return f"{line}: {cause}"


def _offset_of_instruction(code: str, position: int) -> int:
    """Where the statement starts that gave the program's instruction number `position`.

    Qiskit keeps no lines, so parse again with a reset after each statement. The file has none
    of its own, so the resets before an instruction count the statements before it.
    """
    start = header.end() if (header := _HEADER.match(code)) else 0
    marked = _STATEMENT.sub(r"\g<0> reset feynbench_marker[0];", code[start:])
    instructions = _load(f"qreg feynbench_marker[1]; {marked}").data
    indices = (index for index, step in enumerate(instructions) if step.name != "reset")
    statements_before = next(islice(indices, position, None)) - position
    return next(islice(_STATEMENT.finditer(code, start), statements_before, None)).start()
