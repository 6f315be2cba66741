"""The `.qc` text of the T-count benchmarks, which QCViewer, T-par, Feynman and PyZX read.

A line `.v a b c` names the qubits. Between `BEGIN` and `END`, each line is a gate with its controls
first. `BEGIN name(a b)` starts a subcircuit.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from feynbench.circuits.circuit import Circuit
from feynbench.circuits.controls import most_gates
from feynbench.circuits.errors import InputError, unknown_gate, unknown_name
from feynbench.circuits.formats.builder import Builder
from feynbench.circuits.gates import CONTROLLED_GATES, GATES, Gate, names_from
from feynbench.circuits.limits import MAX_NESTING, check_size, check_statement_count

_NAMES = names_from("qc")
# Each takes any number of controls before its targets. Zd is Z, in another Clifford+T spelling.
_WITH_ANY_CONTROLS = {word: name for word, name in _NAMES.items() if name not in CONTROLLED_GATES}
# A word such as `cnot` says how many qubits it has, and so do the Toffoli gates t1, t2, …
_WITH_FIXED_SIZE = {
    word: (CONTROLLED_GATES[name].base, GATES[name].num_qubits)
    for word, name in _NAMES.items()
    if name in CONTROLLED_GATES
}
_CALL = re.compile(r"([^\s(^]+)(\([^)]*\))?(?:\^(\d{1,18}))?(?:\s+(.*))?", re.ASCII)
_SEPARATORS = re.compile(r"[\s,()]+")


class _Subcircuit(NamedTuple):
    wires: dict[str, int]
    calls: list["_Call"]
    size: int = 0
    depth: int = 0


class _Call(NamedTuple):
    callee: str | _Subcircuit
    wires: tuple[int, ...]
    negated: frozenset[int]
    repeats: int


def parse_qc(text: str, source: str = "<string>") -> Circuit:
    """Read `.qc` text. `source` names it in errors.

    >>> parse_qc(".v a b c\\nBEGIN\\ntof a c b\\nEND").gates
    (Gate(name='ccx', qubits=(0, 2, 1), params=()),)
    """
    qubits: dict[str, int] = {}
    finished: dict[str, _Subcircuit] = {}  # The main circuit has the name "".
    name, current, number = "", None, 1
    try:
        check_statement_count(text.count("\n"), "lines")
        for number, line in _lines(text):  # noqa: B007
            word, *rest = _fields(line) or [line]
            if current is None and word.startswith("."):
                if word.lower() == ".v":
                    qubits = _numbered([*qubits, *rest])
                elif word.lower() == ".c" and set(rest) - {"0", "-"}:
                    raise InputError("'.c' starts a qubit at 1. Apply X to it after 'BEGIN'.")
            elif current is None:
                if word.upper() != "BEGIN":
                    raise InputError(f"expected 'BEGIN' or a line like '.v a b', not {line[:40]!r}")
                if not qubits:
                    raise InputError("no line like '.v a b' names the qubits")
                name = rest[0] if rest and rest[0] != "main" else ""
                if name in finished:
                    raise InputError(f"{name or 'the main circuit'} is already defined")
                current = _Subcircuit(_numbered(rest[1:]) if name else qubits, [])
            elif word.upper() == "END":
                finished[name], current = current, None
            else:
                current = _with_call(
                    current, _parse_call(line, current.wires, finished), len(qubits)
                )
        if current is not None or "" not in finished:
            raise InputError("expected 'END'" if current else "expected a circuit after 'BEGIN'")
        builder = Builder(len(qubits))
        _expand(builder, finished[""], range(len(qubits)))
        return builder.circuit()
    except InputError as error:
        raise InputError(f"{source}:{number}: {error}") from None


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(text.split("\n"), start=1):
        for part in line.partition("#")[0].split(";"):
            if part.strip():
                yield number, part.strip()


def _fields(text: str) -> list[str]:
    return [field for field in _SEPARATORS.split(text) if field]


def _numbered(names: Sequence[str]) -> dict[str, int]:
    check_size(len(names))
    numbers: dict[str, int] = {}
    for name in names:
        if name in numbers:
            raise InputError(f"the qubit {name!r} is named twice")
        numbers[name] = len(numbers)
    return numbers


def _parse_call(line: str, wires: dict[str, int], subcircuits: dict[str, _Subcircuit]) -> _Call:
    match = _CALL.fullmatch(line)
    if match is None:
        raise InputError(f"expected a gate and its qubits, not {line[:40]!r}")
    word, angle, repeats, operands = match.groups()
    if angle:
        raise InputError(f"{word + angle!r} is not read: tools differ on the matrix of a rotation")
    fields = _fields(operands or "")
    names = [field if field in wires else field.removesuffix("'") for field in fields]
    for name in names:
        if name not in wires:
            raise InputError(unknown_name("qubit", name[:40], wires))
    if len(set(names)) < len(names):
        raise InputError(f"{word!r} names a qubit twice")
    callee = subcircuits.get(word) or _gate_name(word, len(names))
    size = GATES[callee].num_qubits if isinstance(callee, str) else len(callee.wires)
    if len(names) < size or (len(names) > size and not isinstance(callee, str)):
        raise InputError(f"{word!r} acts on {size} qubit(s), not {len(names)}")
    if names[-size:] != fields[-size:]:
        raise InputError("only a control can be negated with an apostrophe")
    negated = frozenset(wires[a] for a, b in zip(names, fields, strict=True) if a != b)
    return _Call(callee, tuple(wires[name] for name in names), negated, int(repeats or 1))


def _gate_name(word: str, num_qubits: int) -> str:
    if word.lower() in _WITH_ANY_CONTROLS:
        return _WITH_ANY_CONTROLS[word.lower()]
    if re.fullmatch(r"[tT][1-9][0-9]{0,6}", word):
        name, size = "x", int(word[1:])
    elif word.lower() in _WITH_FIXED_SIZE:
        name, size = _WITH_FIXED_SIZE[word.lower()]
    else:
        raise InputError(unknown_gate(word[:40], _NAMES))
    if num_qubits != size:
        raise InputError(f"{word!r} acts on {size} qubit(s), not {num_qubits}")
    return name


def _with_call(circuit: _Subcircuit, call: _Call, num_qubits: int) -> _Subcircuit:
    if isinstance(call.callee, str):
        gate, controls = _gate_and_controls(call.callee, call.wires)
        size, depth = most_gates(gate, len(controls), num_qubits) + 2 * len(call.negated), 0
    else:
        size, depth = max(call.callee.size, 1), call.callee.depth + 1
    if depth > MAX_NESTING:
        raise InputError(f"subcircuits are nested too deeply: the limit is {MAX_NESTING}")
    total = circuit.size + size * max(call.repeats, 1)
    check_size(0, total)
    circuit.calls.append(call)
    return circuit._replace(size=total, depth=max(circuit.depth, depth))


def _gate_and_controls(name: str, wires: Sequence[int]) -> tuple[Gate, Sequence[int]]:
    first_target = len(wires) - GATES[name].num_qubits
    return Gate(name, tuple(wires[first_target:])), wires[:first_target]


def _expand(builder: Builder, circuit: _Subcircuit, qubits: Sequence[int]) -> None:
    for callee, wires, negated, repeats in circuit.calls:
        placed = [qubits[wire] for wire in wires]
        for _ in range(repeats):
            if isinstance(callee, str):
                gate, controls = _gate_and_controls(callee, placed)
                builder.add(gate, {q: w not in negated for q, w in zip(controls, wires)})  # noqa: B905
            else:
                _expand(builder, callee, placed)
