"""Writing OpenQASM 2 that needs only the original qelib1.inc, with nothing lost."""

from fractions import Fraction
from math import pi

from feynbench.circuits.circuit import Circuit
from feynbench.circuits.decompose import decompose
from feynbench.circuits.errors import InputError
from feynbench.circuits.gate_table import GATE_TABLE
from feynbench.circuits.gates import GATES, MATRIX_GATES, Gate, names_in
from feynbench.circuits.measurements import UNKNOWN_BIT

# OpenQASM 2 has no statement for a global phase, so a gate of this name applies it.
GLOBAL_PHASE = "global_phase"

# The gates outside the standard include files. The reader expands a file's own definition of one,
# unless its wires have the names that the writer gives them. So a toolkit's export is read as the
# same gates, with the same run ids, whether or not the table has a gate of that name.
KEPT_ONLY_AS_WRITTEN = frozenset(GATES.keys() - names_in("qasm"))
WRITTEN_WIRES = tuple(f"w_{i}" for i in range(max(kind.num_qubits for kind in GATES.values())))

_QELIB1_NAMES = names_in("qelib1")
# These are written without a definition.
_QELIB1 = {name for name, theirs in _QELIB1_NAMES.items() if name == theirs}
# Each is exact, global phase included. The remaining gates are defined through `decompose`.
_DEFINITIONS = {
    GLOBAL_PHASE: "(gamma) a { u1(gamma) a; x a; u1(gamma) a; x a; }",
    **{name: row.qasm_definition for name, row in GATE_TABLE.items() if row.qasm_definition},
}


def write_qasm(circuit: Circuit) -> str:
    """OpenQASM 2 that `parse_qasm` reads back as `circuit`.

    Measurements are written only if some were deferred, since they then tell the qubits apart.

    >>> print(write_qasm(Circuit(2, (Gate("rx", (1,), (pi / 2,)),))), end="")
    OPENQASM 2.0;
    include "qelib1.inc";
    qreg q[2];
    rx(pi/2) q[1];
    """
    gates = circuit.gates
    if circuit.global_phase:
        gates = (Gate(GLOBAL_PHASE, (0,), (circuit.global_phase,)), *gates)
    wires = [f"q[{qubit}]" for qubit in range(circuit.num_qubits)]
    # OpenQASM cannot compute a decomposition, so each matrix gets a definition of its own.
    matrices = dict.fromkeys((name, params) for name, _, params in gates if name in MATRIX_GATES)
    names = {matrix: f"{matrix[0]}_{number}" for number, matrix in enumerate(matrices)}
    calls = (
        g._replace(name=names[g.name, g.params]) if g.name in MATRIX_GATES else g for g in gates
    )
    lines = [
        "OPENQASM 2.0;",
        'include "qelib1.inc";',
        *map(_definition, sorted({gate.name for gate in gates}.difference(_QELIB1, MATRIX_GATES))),
        *(_definition_by_decomposition(title, *matrix) for matrix, title in names.items()),
        f"qreg q[{circuit.num_qubits}];",
        *(_statement(call, wires) for call in calls),
        *_deferred_measurements(circuit),
    ]
    return "\n".join(lines) + "\n"


def _definition(name: str) -> str:
    if name not in _DEFINITIONS:
        return _definition_by_decomposition(name, name)
    space = "" if _DEFINITIONS[name].startswith("(") else " "
    return f"gate {name}{space}{_DEFINITIONS[name]}"


def _definition_by_decomposition(title: str, name: str, params: tuple[float, ...] = ()) -> str:
    """A definition of the gate `name` at these `params`. It takes them but does not use them."""
    size = GATES[name].num_qubits
    wires = list(WRITTEN_WIRES if name in KEPT_ONLY_AS_WRITTEN else "abcde")[:size]
    parts = decompose([Gate(name, tuple(range(size)), params)], keep=_QELIB1 | {"cp"})
    body = " ".join(_statement(piece, wires) for part in parts for piece in _in_qelib1(part))
    unused = f"({','.join(f'm{i}' for i in range(len(params)))})" if params else ""
    return f"gate {title}{unused} {','.join(wires)} {{ {body} }}"


def _in_qelib1(gate: Gate) -> list[Gate]:
    if gate.name in ("sx", "sxdg"):
        return [Gate(name, gate.qubits) for name in ("h", gate.name.replace("x", ""), "h")]
    return [gate._replace(name=_QELIB1_NAMES.get(gate.name, gate.name))]


def _statement(gate: Gate, wires: list[str]) -> str:
    angles = f"({','.join(map(_angle, gate.params))})" if gate.params else ""
    return f"{gate.name}{angles} {','.join([wires[qubit] for qubit in gate.qubits])};"


def _angle(value: float) -> str:
    """Text that evaluates to exactly `value`: a fraction of pi if one does, else all digits."""
    if 0 < abs(value) < 100:
        numerator, denominator = Fraction(round(value / pi * 16), 16).as_integer_ratio()
        if numerator * pi / denominator == value:
            factor = {1: "", -1: "-"}.get(numerator, f"{numerator}*")
            return f"{factor}pi/{denominator}" if denominator > 1 else f"{factor}pi"
    digits = repr(float(value))
    return digits if "." in digits else digits.replace("e", ".0e")  # The grammar needs the point.


def _deferred_measurements(circuit: Circuit) -> list[str]:
    kept = circuit.measurements
    if not (kept and kept.deferred):
        return []
    if {"1", UNKNOWN_BIT}.intersection(kept.bits):
        raise InputError("OpenQASM 2 has no classical bit that starts at another value than 0")
    bits = kept.bits or range(kept.own_qubits)
    return [
        f"// The qubits from {kept.own_qubits} on stand in for measurements and resets.",
        f"creg c[{len(bits)}];",
        *(f"measure q[{qubit}] -> c[{bit}];" for bit, qubit in enumerate(bits) if qubit != "0"),
    ]
