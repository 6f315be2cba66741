"""Google's GRCS text: the number of qubits, then a line `cycle gate qubit [qubit]` per gate."""

import re
from collections.abc import Iterable, Iterator
from math import pi

from feynbench.circuits.circuit import Circuit, gate_fault
from feynbench.circuits.errors import InputError, unknown_name
from feynbench.circuits.gates import Gate
from feynbench.circuits.limits import check_size, check_statement_count

_FROM_GRCS: dict[str, tuple[str, tuple[float, ...]]] = {
    "h": ("h", ()),
    "t": ("t", ()),
    "x_1_2": ("rx", (pi / 2,)),
    "y_1_2": ("ry", (pi / 2,)),
    "cz": ("cz", ()),
    "is": ("iswap", ()),
}
_COMMENT = re.compile(r"#.*|//.*")
_TO_GRCS = {meaning: name for name, meaning in _FROM_GRCS.items()}


def parse_grcs(text: str, source: str = "<string>") -> Circuit:
    """Read GRCS text. `source` names it in errors.

    >>> parse_grcs("2\\n0 h 0\\n1 is 0 1").gates[1]
    Gate(name='iswap', qubits=(0, 1), params=())
    """
    num_qubits = cycle = 0
    number = 1
    gates = []
    known: dict[str, Gate] = {}  # A large file repeats the same few gates in every cycle.
    try:
        check_statement_count(text.count("\n"), "lines")
        for number, line in enumerate(_COMMENT.sub("", text).split("\n"), start=1):  # noqa: B007
            fields = line.split(maxsplit=1)
            if not fields:
                continue
            if not num_qubits:
                num_qubits = _parse_header(line)
                continue
            gate = known.get(fields[-1]) if len(fields) == 2 else None
            if gate is None:
                gate = known[fields[-1]] = _parse_gate(line.split(), num_qubits)
            last_cycle, cycle = cycle, _whole_number(fields[0], "a cycle number")
            if cycle < last_cycle:
                raise InputError(f"cycle {cycle} comes after cycle {last_cycle}")
            gates.append(gate)
    except InputError as error:
        raise InputError(f"{source}:{number}: {error}") from None
    if not num_qubits:
        raise InputError(f"{source}:1: the file holds no circuit")
    return Circuit(num_qubits, tuple(gates))


def _whole_number(field: str, meaning: str) -> int:
    if not (field.isascii() and field.isdigit() and len(field) < 19):
        raise InputError(f"expected {meaning}, not {field[:40]!r}")
    return int(field)


def _parse_header(line: str) -> int:
    num_qubits = _whole_number(" ".join(line.split()), "the number of qubits")
    if num_qubits == 0:
        raise InputError("a circuit needs at least one qubit")
    check_size(num_qubits)
    return num_qubits


def _parse_gate(fields: list[str], num_qubits: int) -> Gate:
    if len(fields) < 3:
        raise InputError(f"expected 'cycle gate qubit [qubit]', not {' '.join(fields)[:40]!r}")
    _whole_number(fields[0], "a cycle number")
    meaning = _FROM_GRCS.get(fields[1].lower())
    if meaning is None:
        raise InputError(unknown_name("gate", fields[1][:40], _FROM_GRCS))
    name, params = meaning
    gate = Gate(name, tuple(_whole_number(field, "a qubit number") for field in fields[2:]), params)
    if fault := gate_fault(gate, num_qubits):
        raise InputError(fault.replace(repr(name), repr(fields[1])))
    return gate


def write_grcs(circuit: Circuit) -> str:
    """GRCS text that `parse_grcs` reads back as `circuit`.

    >>> write_grcs(Circuit(2, (Gate("h", (0,)), Gate("iswap", (0, 1)))))
    '2\\n0 h 0\\n1 is 0 1\\n'
    """
    if circuit.global_phase:
        raise InputError("GRCS text cannot hold a global phase. Write OpenQASM instead.")
    lines = [str(circuit.num_qubits)]
    for cycle, (name, qubits, params) in zip(_cycles(circuit.gates), circuit.gates, strict=True):
        if (name, params) not in _TO_GRCS:
            angles = f"({', '.join(map(str, params))})" if params else ""
            raise InputError(
                f"GRCS text has no gate '{name}{angles}', only h, t, rx(pi/2), ry(pi/2), cz and "
                "iswap. Write OpenQASM instead."
            )
        lines.append(f"{cycle} {_TO_GRCS[name, params]} {' '.join(map(str, qubits))}")
    return "\n".join(lines) + "\n"


def _cycles(gates: Iterable[Gate]) -> Iterator[int]:
    """Number the gates, in their order, with cycles of the shape that Google's files have.

    A cycle uses a qubit once and mixes H with no other gate. Within it, a two-qubit gate never
    follows a one-qubit gate on a higher qubit.
    """
    cycle = -1
    busy: set[int] = set()
    previous = None
    for gate in gates:
        if (
            previous is None
            or not busy.isdisjoint(gate.qubits)
            or (len(gate.qubits) > len(previous.qubits) and gate.qubits < previous.qubits)
            or (gate.name == "h") != (previous.name == "h")
        ):
            cycle += 1
            busy.clear()
        busy.update(gate.qubits)
        previous = gate
        yield cycle
