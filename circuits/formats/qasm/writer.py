"""Writing OpenQASM 2 that needs only the original qelib1.inc, with nothing lost."""

from fractions import Fraction
from math import pi

from feynbench.circuits.circuit import Circuit
from feynbench.circuits.decompose import decompose
from feynbench.circuits.gates import GATES, MATRIX_GATES, Gate

# OpenQASM 2 has no statement for a global phase, so a gate of this name applies it.
GLOBAL_PHASE = "global_phase"

# The reader expands a file's own definition of one of these, unless its wires have the names that
# the writer gives them. So a toolkit's export keeps the gates, and the run ids, of release 0.1.
KEPT_ONLY_AS_WRITTEN = frozenset(
    (
        "r",
        "cs",
        "csdg",
        "dcx",
        "ecr",
        "ryy",
        "rzx",
        "xx_plus_yy",
        "xx_minus_yy",
        "fsim",
        *MATRIX_GATES,
    )
)
WRITTEN_WIRES = ("w_0", "w_1")

_QELIB1 = {
    *("id", "x", "y", "z", "h", "s", "sdg", "t", "tdg", "rx", "ry", "rz", "u1", "u2", "u3"),
    *("cx", "cy", "cz", "ch", "crz", "cu1", "cu3", "ccx"),
}

# rxx and ryy, which the first CX turns into rotations about X and Z.
_XX_AND_YY = (
    "rx(pi/2) w_0; rx(pi/2) w_1; cx w_0,w_1; rx({}) w_0; rz({}) w_1; cx w_0,w_1; "
    "rx(-pi/2) w_0; rx(-pi/2) w_1;"
)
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
    "r": "(theta,phi) w_0 { u1(-phi) w_0; rx(theta) w_0; u1(phi) w_0; }",
    "ryy": f"(theta) w_0,w_1 {{ {_XX_AND_YY.format(0, 'theta')} }}",
    "rzx": "(theta) w_0,w_1 { h w_1; cx w_0,w_1; rz(theta) w_1; cx w_0,w_1; h w_1; }",
    "xx_plus_yy": "(theta,beta) w_0,w_1 "
    f"{{ u1(beta) w_0; {_XX_AND_YY.format('theta/2', 'theta/2')} u1(-beta) w_0; }}",
    "xx_minus_yy": "(theta,beta) w_0,w_1 "
    f"{{ u1(-beta) w_0; {_XX_AND_YY.format('theta/2', '-theta/2')} u1(beta) w_0; }}",
    "fsim": f"(theta,phi) w_0,w_1 {{ {_XX_AND_YY.format('theta', 'theta')} cu1(-phi) w_0,w_1; }}",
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
        *(_decomposed(title, *matrix) for matrix, title in names.items()),
        f"qreg q[{circuit.num_qubits}];",
        *(_statement(call, wires) for call in calls),
    ]
    return "\n".join(lines) + "\n"


def _definition(name: str) -> str:
    return f"gate {name}{_DEFINITIONS[name]}" if name in _DEFINITIONS else _decomposed(name, name)


def _decomposed(title: str, name: str, params: tuple[float, ...] = ()) -> str:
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
    older_names = {"p": "u1", "u": "u3", "cp": "cu1"}
    return [gate._replace(name=older_names.get(gate.name, gate.name))]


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
