"""The paper's gate set R: arbitrary rotations, compiled to H and T within a stated error.

Phases commute with everything that happens to a wire between two H, so all those on one variable
become a single rotation, placed right after the H that makes it. Its word in H and T then turns
that H's edge of the variable graph into a path, and moves no other edge.
"""

from cmath import phase, rect
from dataclasses import dataclass
from math import pi

from feynbench.circuits import Circuit, Gate, decompose
from feynbench.simulators.feynmandd.clifford_t import Word, phase_gate_word
from feynbench.simulators.pathsum.gate_rules import HALF_TURN, TURN, exact_steps, gate_rule


@dataclass(frozen=True)
class Compiled:
    """A circuit with an exact sum of powers, and ‖circuit|0…0⟩ − C|0…0⟩‖ ≤ `error_bound`."""

    circuit: Circuit
    error_bound: float = 0.0
    rotations: int = 0
    """How many were approximated."""


@dataclass
class _Rotation:
    """diag(1, factor). Multiplying factors loses less than adding large angles would."""

    qubit: int
    factor: complex = 1


def compile_rotations(circuit: Circuit, epsilon: float) -> Compiled:
    """Share `epsilon` equally among the rotations: the errors of unitaries at most add up.

    >>> circuit = Circuit(1, (Gate("rx", (0,), (0.3,)),))
    >>> compiled = compile_rotations(circuit, 1e-6)
    >>> compiled.rotations, 0 < compiled.error_bound <= 1e-6
    (1, True)
    """
    pieces, factor = _gather_rotations(circuit)
    angles = [phase(piece.factor) for piece in pieces if isinstance(piece, _Rotation)]
    inexact = [angle for angle in angles if exact_steps(angle) is None]
    words: dict[float, Word] = {
        angle: phase_gate_word(angle, epsilon / len(inexact)) for angle in dict.fromkeys(inexact)
    }
    gates = []
    for piece in pieces:
        if isinstance(piece, Gate):
            gates.append(piece)
        elif word := words.get(angle := phase(piece.factor)):
            gates += [Gate(name, (piece.qubit,)) for name in word.names]
            factor *= word.factor
        elif angle:
            gates.append(Gate("p", (piece.qubit,), (angle,)))
    error_bound = sum(words[angle].error for angle in inexact)
    return Compiled(
        Circuit(circuit.num_qubits, tuple(gates), phase(factor)), error_bound, len(inexact)
    )


def _gather_rotations(circuit: Circuit) -> tuple[list[Gate | _Rotation], complex]:
    """Exact gates with a rotation after each H, and a global factor."""
    pieces: list[Gate | _Rotation] = []
    # These first rotations act on |0⟩, so they are never placed.
    rotations = [_Rotation(qubit) for qubit in range(circuit.num_qubits)]
    hadamard_due = [False] * circuit.num_qubits
    factor = rect(1, circuit.global_phase)

    def place_due_hadamard(qubit: int) -> None:
        if hadamard_due[qubit]:
            hadamard_due[qubit], rotations[qubit] = False, _Rotation(qubit)
            pieces.extend((Gate("h", (qubit,)), rotations[qubit]))

    for gate in decompose(circuit.gates, keep=("ccz", "swap")):
        qubits = gate.qubits
        steps = [(gate.name, 0.0)] if qubits[1:] else _one_qubit_steps(gate.name, *gate.params)
        for name, angle in steps:
            if name == "global":
                factor *= rect(1, angle)
            elif name == "h":
                hadamard_due[qubits[0]] ^= True
            elif name == "swap":
                a, b = qubits
                rotations[a], rotations[b] = rotations[b], rotations[a]
                hadamard_due[a], hadamard_due[b] = hadamard_due[b], hadamard_due[a]
                pieces.append(gate)
            else:
                for qubit in qubits:
                    place_due_hadamard(qubit)
                if name == "p" and exact_steps(angle) is None:
                    rotations[qubits[0]].factor *= rect(1, angle)
                else:
                    pieces.append(Gate(name, qubits, (angle,) if name == "p" else ()))
    for qubit in range(circuit.num_qubits):
        place_due_hadamard(qubit)
    return pieces, factor


def _one_qubit_steps(name: str, *angles: float) -> list[tuple[str, float]]:
    """The gate as `h`, `p` and `global` phases, each with its angle, in the order applied."""
    if rule := gate_rule(Gate(name, (0,), angles), exact_steps):
        return [("global", rule.constant * pi / HALF_TURN)] + [
            ("h" if kind == "hadamard" else "p", steps % TURN * pi / HALF_TURN)
            for kind, _, steps in rule.operations
        ]
    if name in ("p", "u1"):
        return [("p", angles[0])]
    if name == "rz":
        return [("global", -angles[0] / 2), ("p", angles[0])]
    if name == "rx":
        return [("h", 0), *_one_qubit_steps("rz", *angles), ("h", 0)]
    if name == "ry":
        return [("p", -pi / 2), *_one_qubit_steps("rx", *angles), ("p", pi / 2)]
    theta, phi, lam = (pi / 2, *angles) if name == "u2" else angles
    return [("p", lam), *_one_qubit_steps("ry", theta), ("p", phi)]
