"""Writing OpenQASM 2 that needs only the original qelib1.inc, with nothing lost."""

from fractions import Fraction
from math import pi

from feynbench.circuits.circuit import Circuit
from feynbench.circuits.decompose import decompose
from feynbench.circuits.gates import GATES, Gate

# OpenQASM 2 has no statement for a global phase, so a gate of this name applies it.
GLOBAL_PHASE = "global_phase"

_QELIB1 = {
    *("id", "x", "y", "z", "h", "s", "sdg", "t", "tdg", "rx", "ry", "rz", "u1", "u2", "u3"),
    *("cx", "cy", "cz", "ch", "crz", "cu1", "cu3", "ccx"),
}

# Each is exact, global phase included. The remaining gates are defined through `decompose`.
_DEFINITIONS = {
    GLOBAL_PHASE: "(gamma) a { u1(gamma) a; x a; u1(gamma) a; x a; }",
    "sx": " a { h a; s a; h a; }",
    "sxdg": " a { h a; sdg a; h a; }",
    "sw": " a { u2(-pi/4,pi/4) a; }",
    "p": "(lam) a { u1(lam) a; }",
    "u": "(theta,phi,lam) a { u3(theta,phi,lam) a; }",
    "cp": "(lam) a,b { cu1(lam) a,b; }",
    "crx": "(theta) a,b { cu3(theta,-pi/2,pi/2) a,b; }",
    "cry": "(theta) a,b { cu3(theta,0,0) a,b; }",
    "cu": "(theta,phi,lam,gamma) a,b { u1(gamma) a; cu3(theta,phi,lam) a,b; }",
    "rxx": "(theta) a,b { cx a,b; rx(theta) a; cx a,b; }",
    "rzz": "(theta) a,b { cx a,b; rz(theta) b; cx a,b; }",
    "ccz": " a,b,c { h c; ccx a,b,c; h c; }",
}


def write_qasm(circuit: Circuit) -> str:
    """OpenQASM 2 that `parse_qasm` reads back as `circuit`.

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
    lines = [
        "OPENQASM 2.0;",
        'include "qelib1.inc";',
        *map(_definition, sorted({gate.name for gate in gates} - _QELIB1)),
        f"qreg q[{circuit.num_qubits}];",
        *(_statement(gate, wires) for gate in gates),
    ]
    return "\n".join(lines) + "\n"


def _definition(name: str) -> str:
    if name in _DEFINITIONS:
        return f"gate {name}{_DEFINITIONS[name]}"
    wires = list("abcde"[: GATES[name].num_qubits])
    parts = decompose([Gate(name, tuple(range(len(wires))))], keep=_QELIB1 | {"cp"})
    older_names = {"p": "u1", "cp": "cu1"}
    body = " ".join(
        _statement(part._replace(name=older_names.get(part.name, part.name)), wires)
        for part in parts
    )
    return f"gate {name} {','.join(wires)} {{ {body} }}"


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
