"""The inverse, a power and the controlled form of any gate, global phase included."""

from cmath import rect
from collections.abc import Sequence
from itertools import count
from math import pi

from feynbench.circuits.controls import PHASE, axis_and_angle
from feynbench.circuits.decompose import decompose
from feynbench.circuits.euler import euler_angles, snapped
from feynbench.circuits.gates import CONTROLLED_GATES, GATES, Gate, gate_matrix, names_in
from feynbench.circuits.inversion import inverse
from feynbench.circuits.matrices import Matrix, adjoint, diagonal, product
from feynbench.circuits.matrix_gates import params_from_angles

RESET = "reset"
"""While a file is read, a reset is a gate of this name."""
DEFERRED = "@"
"""While a file is read, "5@x" is X under five controls, which come first among its qubits."""


def _with_one_more_control() -> dict[str, str]:
    """For each gate, the standard gate of OpenQASM that is the same under one more control."""
    standard = names_in("qasm")
    by_parts: dict[tuple[str, int], str] = {(name, 0): name for name in standard}
    by_parts.update((parts, name) for name, parts in CONTROLLED_GATES.items() if name in standard)
    return {
        name: by_parts[base, count + 1]
        for (base, count), name in by_parts.items()
        if (base, count + 1) in by_parts
    }


_CONTROLLED = {**_with_one_more_control(), PHASE: "p", "u": "cu3"}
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


def with_deferred_controls(gate: Gate, controls: Sequence[int]) -> Gate:
    """`gate` under `controls` and those that it has, to be made of known gates in the end.

    >>> with_deferred_controls(Gate("1@h", (2, 3)), [0, 1])
    Gate(name='3@h', qubits=(0, 1, 2, 3), params=())
    """
    name, own = split_name(gate.name)
    return Gate(f"{len(controls) + own}{DEFERRED}{name}", (*controls, *gate.qubits), gate.params)


def without_deferred_controls(gate: Gate) -> tuple[Gate, tuple[int, ...]]:
    name, own = split_name(gate.name)
    return Gate(name, gate.qubits[own:], gate.params), gate.qubits[:own]


def split_name(name: str) -> tuple[str, int]:
    """The name of the gate itself, and its number of deferred controls."""
    number, _, base = name.rpartition(DEFERRED)
    return base, int(number or 0)


def inverted(gate: Gate) -> list[Gate]:
    """What `inv` makes of `gate`."""
    if DEFERRED in gate.name:
        base, controls = without_deferred_controls(gate)
        return [with_deferred_controls(part, controls) for part in inverted(base)]
    if gate.name == PHASE:
        return [Gate(PHASE, (), (-gate.params[0],))]
    if gate.name in _INVERTED_BY_MATRIX:
        *angles, gamma = euler_angles(gate_matrix(gate))
        return [*inverse([Gate("u", gate.qubits, tuple(angles))]), Gate(PHASE, (), (-gamma,))]
    return list(inverse(decompose([gate], _INVERTED_WHOLE)))


def principal_power(matrix: Matrix, exponent: float) -> Matrix:
    """A power of a one-qubit unitary, with the phases of its eigenvalues taken in (−π, π]."""
    gamma, angle, polar, azimuth = axis_and_angle(matrix)
    basis = GATES["u"].matrix(polar, azimuth, 0.0)
    phases = (snapped(gamma - angle / 2), snapped(gamma + angle / 2))
    powers = diagonal(*(rect(1, exponent * (pi if phase == -pi else phase)) for phase in phases))
    return product(basis, powers, adjoint(basis))


def matrix_of(gates: Sequence[Gate], num_qubits: int) -> Matrix:
    """The product of `gates`, with qubit q as bit q of an index."""
    size = 2**num_qubits
    rows: Matrix = [[complex(i == j) for j in range(size)] for i in range(size)]
    for gate in gates:
        matrix = [[rect(1, gate.params[0])]] if gate.name == PHASE else gate_matrix(gate)
        offsets = [0]
        for qubit in gate.qubits:
            offsets = [offset | bit << qubit for offset in offsets for bit in (0, 1)]
        for base in (index for index in range(size) if not index & offsets[-1]):
            before = [rows[base | offset] for offset in offsets]
            for offset, weights in zip(offsets, matrix, strict=True):
                terms = [(w, row) for w, row in zip(weights, before, strict=True) if w]
                rows[base | offset] = [sum(w * row[j] for w, row in terms) for j in range(size)]
    return rows


def sample_gate(name: str) -> Gate:
    """A gate of this name at generic angles, at which the rules above make the most gates."""
    if DEFERRED in name:
        base, own = split_name(name)
        return with_deferred_controls(sample_gate(base), range(-own, 0))
    if name == PHASE:
        return Gate(PHASE, (), (1.0,))
    angles = count(1.0, 0.37)
    return Gate(
        name, tuple(range(GATES[name].num_qubits)), params_from_angles(name, angles.__next__)
    )
