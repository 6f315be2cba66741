"""The inverse and the controlled form of any gate, in known gates, global phase included."""

from itertools import count

from feynbench.circuits.controls import PHASE
from feynbench.circuits.decompose import decompose
from feynbench.circuits.euler import euler_angles
from feynbench.circuits.gates import GATES, Gate, gate_matrix
from feynbench.circuits.inversion import inverse
from feynbench.circuits.matrix_gates import params_from_angles

_CONTROLLED = {
    **{name: f"c{name}" for name in ("x", "y", "z", "h", "sx", "swap", "cx", "cz")},
    **{name: f"c{name}" for name in ("p", "u1", "rx", "ry", "rz", "u3")},
    **{PHASE: "p", "u": "cu3", "ccx": "c3x", "c3x": "c4x"},
}
# How `inv` spells these gates is part of a circuit's digest, and so of the ids of stored runs.
_INVERTED_BY_MATRIX = ("sw", "u2", "u3", "u")
_INVERTED_WHOLE = GATES.keys() - {"cu3", "cu", "rccx"}


def controlled(gate: Gate, control: int) -> list[Gate]:
    """Gates that apply `gate` where `control` is 1.

    >>> controlled(Gate("cz", (1, 2)), 0)
    [Gate(name='ccz', qubits=(0, 1, 2), params=())]
    """
    qubits = (control, *gate.qubits)
    if gate.name in _CONTROLLED:
        return [Gate(_CONTROLLED[gate.name], qubits, gate.params)]
    if len(gate.qubits) == 1:
        return [Gate("cu", qubits, euler_angles(gate_matrix(gate)))]
    return [piece for part in decompose([gate], _CONTROLLED) for piece in controlled(part, control)]


def inverted(gate: Gate) -> list[Gate]:
    """What `inv` makes of `gate`."""
    if gate.name == PHASE:
        return [Gate(PHASE, (), (-gate.params[0],))]
    if gate.name in _INVERTED_BY_MATRIX:
        *angles, gamma = euler_angles(gate_matrix(gate))
        return [*inverse([Gate("u", gate.qubits, tuple(angles))]), Gate(PHASE, (), (-gamma,))]
    return list(inverse(decompose([gate], _INVERTED_WHOLE)))


def sample_gate(name: str) -> Gate:
    """A typical gate of this name: the rules above make no other of more gates."""
    if name == PHASE:
        return Gate(PHASE, (), (1.0,))
    angles = count(1.0, 0.37)
    return Gate(
        name, tuple(range(GATES[name].num_qubits)), params_from_angles(name, angles.__next__)
    )
