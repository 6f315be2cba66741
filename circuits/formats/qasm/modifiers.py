"""The inverse and the controlled form of any gate, in known gates, global phase included."""

from cmath import phase
from math import atan2

from feynbench.circuits.decompose import decompose
from feynbench.circuits.gates import GATES, Gate, gate_matrix

# While a file is expanded, a global phase is a gate of this name on no qubit.
PHASE = "gphase"

_CONTROLLED = {
    **{name: f"c{name}" for name in ("x", "y", "z", "h", "sx", "swap", "cx", "cz")},
    **{name: f"c{name}" for name in ("p", "u1", "rx", "ry", "rz", "u3")},
    **{PHASE: "p", "u": "cu3", "ccx": "c3x", "c3x": "c4x"},
}
_INVERSE_NEGATES_ANGLES = {
    *("id", "x", "y", "z", "h", "cx", "cy", "cz", "ch", "swap", "ccx", "ccz", "cswap", "c3x"),
    *("c4x", PHASE, "p", "u1", "rx", "ry", "rz", "cp", "cu1", "crx", "cry", "crz", "rxx", "rzz"),
}
_DAGGERS = {"s": "sdg", "t": "tdg", "sx": "sxdg", "sdg": "s", "tdg": "t", "sxdg": "sx"}


def controlled(gate: Gate, control: int) -> list[Gate]:
    """Gates that apply `gate` where `control` is 1.

    >>> controlled(Gate("cz", (1, 2)), 0)
    [Gate(name='ccz', qubits=(0, 1, 2), params=())]
    """
    qubits = (control, *gate.qubits)
    if gate.name in _CONTROLLED:
        return [Gate(_CONTROLLED[gate.name], qubits, gate.params)]
    if len(gate.qubits) == 1:
        return [Gate("cu", qubits, _euler_angles(gate))]
    return [piece for part in decompose([gate], _CONTROLLED) for piece in controlled(part, control)]


def inverse(gate: Gate) -> list[Gate]:
    """Gates whose product is the inverse of `gate`."""
    if gate.name in _INVERSE_NEGATES_ANGLES:
        return [gate._replace(params=tuple(-angle for angle in gate.params))]
    if gate.name in _DAGGERS:
        return [gate._replace(name=_DAGGERS[gate.name])]
    if len(gate.qubits) == 1:
        theta, phi, lam, gamma = _euler_angles(gate)
        return [Gate("u", gate.qubits, (-theta, -lam, -phi)), Gate(PHASE, (), (-gamma,))]
    parts = list(decompose([gate], _INVERSE_NEGATES_ANGLES))
    return [piece for part in reversed(parts) for piece in inverse(part)]


def sample_gate(name: str) -> Gate:
    """Some gate of this name. The names that the rules above give depend on nothing else."""
    if name == PHASE:
        return Gate(PHASE, (), (1.0,))
    return Gate(name, tuple(range(GATES[name].num_qubits)), (1.0,) * GATES[name].num_params)


def _euler_angles(gate: Gate) -> tuple[float, float, float, float]:
    """(θ, φ, λ, γ) such that the one-qubit `gate` is e^(iγ) U(θ, φ, λ)."""
    (a, b), (c, d) = gate_matrix(gate)
    gamma = phase(a)
    phi = phase(c) - gamma
    # The phase of a tiny entry is noise, so λ comes from the larger one.
    lam = phase(d) - gamma - phi if abs(d) > abs(b) else phase(-b) - gamma
    return 2 * atan2(abs(c), abs(a)), phi, lam, gamma
