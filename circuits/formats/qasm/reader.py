"""Reading OpenQASM 2 and 3: the file is cut into statements, and each fault gets its line."""

import re
from math import isfinite
from typing import Literal

from feynbench.circuits.circuit import Circuit
from feynbench.circuits.errors import InputError
from feynbench.circuits.gates import Gate
from feynbench.circuits.limits import check_statement_count
from feynbench.circuits.parameters import Parameters

UGate = Literal["qiskit", "specification"]

_COMMENT = re.compile(r"//.*|/\*(?s:.*?)(?:\*/|\Z)|#(?!pragma|include).*")
_HEADER = re.compile(r"\s*OPENQASM\s*([\d.]+)\s*;", re.IGNORECASE)
_VERSIONS = {"2": 2, "2.0": 2, "3": 3, "3.0": 3, "3.1": 3}
_ONLY_IN_VERSION_3 = re.compile(r"stdgates\.inc|\$\d|(?:^|;)\s*+qubit\b", re.IGNORECASE)
_STATEMENT = re.compile(r"\}|[^\s;][^;{}]*+[;{]?")

# Qiskit writes its GlobalPhaseGate as an empty gate on no qubits, which the language forbids.
_QISKIT_PHASE_DEFINITION = re.compile(r"gate global_phase\(\w+\) \{\s*\}")
_QISKIT_PHASE_CALL = re.compile(r"\bglobal_phase(?=\([^;{}]*\) ;)")


def parse_qasm(
    text: str,
    source: str = "<string>",
    *,
    parameters: Parameters | None = None,
    u_gate: UGate | None = None,
) -> Circuit:
    """Read OpenQASM 2 or 3. `source` names it in errors.

    >>> parse_qasm("OPENQASM 2.0; qreg a[1]; qreg b[2]; cz a[0], b[1];").gates
    (Gate(name='cz', qubits=(0, 2), params=()),)
    >>> parse_qasm("OPENQASM 3.0; gphase(0.5); inv @ s $1;")
    Circuit(num_qubits=2, gates=(Gate(name='sdg', qubits=(1,), params=()),), global_phase=0.5)
    """
    from feynbench.circuits.controls import PHASE
    from feynbench.circuits.formats.qasm.interpreter import Interpreter

    if u_gate == "specification":
        raise InputError("the specification's U is not read yet")
    code = _COMMENT.sub(_blank_comment, text)
    code, count = _QISKIT_PHASE_DEFINITION.subn(_line_ends, code)
    if count:
        code = _QISKIT_PHASE_CALL.sub(PHASE, code)
    offset = 0
    try:
        check_statement_count(code.count(";"), "statements")
        header = _HEADER.match(code)
        offset = header.start(1) if header else 0
        interpreter = Interpreter(_version(header, code))
        for statement in _STATEMENT.finditer(code, header.end() if header else 0):
            offset = statement.start()
            interpreter.read(statement[0], offset)
        if interpreter.unfinished:
            raise InputError(
                f"the definition of {interpreter.unfinished.head.name.name!r} has no '}}'"
            )
        if interpreter.qubits.size == 0:
            raise InputError("the file declares no qubits: expected a line like 'qreg q[2];'")
        gates: list[Gate] = []
        global_phase = 0.0
        for step in interpreter.steps:
            if isinstance(step, Gate):
                gates.append(step)
                continue
            offset = step.offset
            for gate in step.gates():
                if gate.name == PHASE:
                    global_phase += gate.params[0]
                else:
                    gates.append(gate)
            if not isfinite(global_phase):
                raise InputError("the global phase is not a finite number")
        return Circuit(interpreter.qubits.size, tuple(gates), global_phase)
    except InputError as error:
        line = 1 + code.count("\n", 0, offset) + getattr(error, "lines_down", 0)
        raise InputError(f"{source}:{line}: {error}") from None


def _version(header: re.Match[str] | None, code: str) -> int:
    if header is None:
        return 3 if _ONLY_IN_VERSION_3.search(code) else 2
    if header[1] not in _VERSIONS:
        raise InputError(f"this is OpenQASM {header[1][:20]}, and only versions 2 and 3 are read")
    return _VERSIONS[header[1]]


def _line_ends(match: re.Match[str]) -> str:
    return " " + "\n" * match[0].count("\n")


def _blank_comment(match: re.Match[str]) -> str:
    """A comment that is never closed leaves its opening behind, for the parser to refuse."""
    is_open = match[0].startswith("/*") and not match[0][2:].endswith("*/")
    return "/*" if is_open else _line_ends(match)
