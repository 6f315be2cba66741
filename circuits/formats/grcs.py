"""Google's GRCS text, and qsim's, which has more gates.

The first line is the number of qubits. Each other line is `cycle gate qubits angles`.
"""

import re
from collections.abc import Iterable, Iterator
from math import isfinite, pi
from typing import NamedTuple

from feynbench.circuits.circuit import Circuit, gate_fault
from feynbench.circuits.controls import PHASE, most_gates, with_controls
from feynbench.circuits.deferral import Deferral
from feynbench.circuits.errors import InputError, unknown_gate
from feynbench.circuits.gates import GATES, Gate, names_from
from feynbench.circuits.limits import check_size, check_statement_count
from feynbench.circuits.periods import angle_sum

_Meaning = tuple[str, tuple[float, ...]]
"""Our name for a gate, with the parameters that the file's name for it fixes."""

_QUARTER_TURNS: dict[str, _Meaning] = {"x_1_2": ("rx", (pi / 2,)), "y_1_2": ("ry", (pi / 2,))}
_FROM_GRCS: dict[str, _Meaning] = {
    **{word: (name, ()) for word, name in names_from("grcs").items()},
    **_QUARTER_TURNS,
}
_TO_GRCS = {meaning: word for word, meaning in _FROM_GRCS.items()}
_FROM_QSIM: dict[str, _Meaning] = {
    **{word: (name, ()) for word, name in names_from("qsim").items()},
    **_FROM_GRCS,
    "id2": ("rzz", (0.0,)),
    "p": (PHASE, ()),
}
# qsim's matrices of these have a factor e^(iπ/4). It is left out, except under a control.
_SQUARE_ROOTS = ("x_1_2", "y_1_2", "hz_1_2")
_COMMENT = re.compile(r"#.*|//.*")
_DECIMAL = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.ASCII | re.IGNORECASE)


class _Line(NamedTuple):
    """What a line does to `qubits`."""

    qubits: tuple[int, ...]
    gates: tuple[Gate, ...] = ()
    global_phase: float = 0.0
    is_measurement: bool = False


def parse_grcs(text: str, source: str = "<string>") -> Circuit:
    """Read GRCS or qsim text. `source` names it in errors.

    >>> parse_grcs("2\\n0 h 0\\n1 fs 0 1 1.5 0.5").gates[1]
    Gate(name='fsim', qubits=(0, 1), params=(1.5, 0.5))
    """
    num_qubits = cycle = 0
    number = 1
    deferral = Deferral(0)
    global_phase = 0.0
    num_bits = 0  # They are numbered as the file names the qubits.
    last_cycles: list[int] = []
    known: dict[str, _Line] = {}  # A large file repeats the same few gates in every cycle.
    cycle_text = ""
    try:
        check_statement_count(text.count("\n"), "lines")
        for number, line in enumerate(_COMMENT.sub("", text).split("\n"), start=1):  # noqa: B007
            fields = line.split(maxsplit=1)
            if not fields:
                continue
            if not num_qubits:
                num_qubits = _parse_header(line)
                last_cycles, deferral = [0] * num_qubits, Deferral(num_qubits)
                continue
            meaning = known.get(fields[-1]) if len(fields) == 2 else None
            if meaning is None:
                meaning = known[fields[-1]] = _parse_line(line.split(), num_qubits)
            if fields[0] != cycle_text:
                cycle_text = fields[0]
                cycle = _whole_number(cycle_text, "a cycle number")
            qubits, parts, phase, is_measurement = meaning
            for qubit in qubits:
                if cycle < last_cycles[qubit]:
                    raise InputError(
                        f"cycle {cycle} comes after cycle {last_cycles[qubit]} on qubit {qubit}. "
                        "The gates of each qubit must be in the order of their cycles."
                    )
                last_cycles[qubit] = cycle
            if is_measurement:
                for qubit in qubits:
                    deferral.measure(qubit, num_bits)
                    num_bits += 1
            elif deferral.measured:
                for part in parts:
                    deferral.add(part, {})
            else:
                deferral.gates += parts
            if len(parts) != 1:
                global_phase = angle_sum(global_phase, phase)
                check_size(0, len(deferral.gates))
        if not num_qubits:
            number = 1
            raise InputError("the file holds no circuit")
        circuit = deferral.circuit(global_phase, range(num_bits))
    except InputError as error:
        raise InputError(f"{source}:{number}: {error}") from None
    return circuit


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


def _parse_line(fields: list[str], num_qubits: int) -> _Line:
    if len(fields) < 3:
        raise InputError(f"expected 'cycle gate qubit [qubit]', not {' '.join(fields)[:40]!r}")
    _whole_number(fields[0], "a cycle number")
    if fields[1] in ("m", "M"):
        return _Line(_parse_qubits(fields[2:], num_qubits), is_measurement=True)
    if fields[1] in ("c", "C"):
        return _parse_controlled(fields[2:], num_qubits)
    gate = _parse_gate(fields[1], fields[2:], num_qubits)
    return _Line((), (), gate.params[0]) if gate.name == PHASE else _Line(gate.qubits, (gate,))


def _parse_controlled(fields: list[str], num_qubits: int) -> _Line:
    """`controls gate qubits angles`"""
    split = next((i for i, field in enumerate(fields) if field[0].isalpha()), 0)
    if not split:
        raise InputError("expected 'cycle c controls gate qubits'")
    controls = _parse_qubits(fields[:split], num_qubits)
    gate = _parse_gate(fields[split], fields[split + 1 :], num_qubits)
    qubits = (*controls, *gate.qubits)
    if len(set(qubits)) < len(qubits):
        raise InputError("'c' names a qubit twice")
    check_size(0, most_gates(gate, len(controls)))
    gates = with_controls(gate, controls, num_qubits)
    if fields[split].lower() in _SQUARE_ROOTS:
        gates += with_controls(Gate(PHASE, (), (pi / 4,)), controls)
    return _Line(qubits, tuple(gates))


def _parse_gate(word: str, fields: list[str], num_qubits: int) -> Gate:
    if word.lower() not in _FROM_QSIM:
        raise InputError(unknown_gate(word[:40], _FROM_QSIM))
    name, params = _FROM_QSIM[word.lower()]
    size, num_params, _ = (0, 1, None) if name == PHASE else GATES[name]
    if num_angles := num_params - len(params):
        if len(fields) != size + num_angles:
            raise InputError(
                f"{word!r} takes {size} qubit(s) and then {num_angles} angle(s), "
                f"not {len(fields)} number(s)"
            )
        fields, params = fields[:size], tuple(map(_parse_angle, fields[size:]))
        if name == "cp":  # qsim's has e^(−iφ).
            params = (-params[0],)
        elif name == "r":  # qsim gives the axis first.
            params = params[::-1]
    gate = Gate(name, tuple([_whole_number(field, "a qubit number") for field in fields]), params)
    if name != PHASE and (fault := gate_fault(gate, num_qubits)):
        raise InputError(fault.replace(repr(name), repr(word)))
    return gate


def _parse_qubits(fields: list[str], num_qubits: int) -> tuple[int, ...]:
    return tuple(_parse_gate("id1", [field], num_qubits).qubits[0] for field in fields)


def _parse_angle(field: str) -> float:
    if not _DECIMAL.fullmatch(field) or not isfinite(float(field)):
        raise InputError(f"expected an angle in radians, such as 0.25, not {field[:40]!r}")
    return float(field)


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
