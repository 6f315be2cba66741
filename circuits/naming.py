"""From a matrix to the gate of the table that has it.

Simulators treat a named gate better than its matrix: they know that `cp` is diagonal, or that `cx`
is a Clifford gate.
"""

from cmath import phase, rect
from collections.abc import Callable, Sequence
from functools import lru_cache
from math import atan2

from feynbench.circuits.controls import PHASE
from feynbench.circuits.euler import ROUNDING, snapped, split_phase
from feynbench.circuits.gates import GATES, Gate
from feynbench.circuits.matrices import Matrix, distance, scaled
from feynbench.circuits.matrix_gates import matrix_gate


def _rotation_angle(cosine: complex, sine: complex) -> float:
    """θ from cos(θ/2) and sin(θ/2), which may share a phase."""
    larger = max(cosine, sine, key=abs)
    shared = 1 if abs(larger.imag) < ROUNDING else larger
    return 2 * snapped(atan2((sine / shared).real, (cosine / shared).real))


def _phase_difference(first: complex, second: complex) -> float:
    return snapped(phase(second * first.conjugate()))


# The parameters that a matrix would have if it were this gate, up to a global phase.
_PARAMS_FROM_MATRIX: dict[str, Callable[[Matrix], tuple[float, ...]]] = {
    "p": lambda m: (_phase_difference(m[0][0], m[1][1]),),
    "rz": lambda m: (2 * snapped(phase(m[1][1])),),
    "rx": lambda m: (_rotation_angle(m[0][0], 1j * m[1][0]),),
    "ry": lambda m: (_rotation_angle(m[0][0], m[1][0]),),
    "cp": lambda m: (_phase_difference(m[0][0], m[3][3]),),
    "crz": lambda m: (2 * _phase_difference(m[0][0], m[3][3]),),
    "crx": lambda m: (_rotation_angle(m[2][2], 1j * m[3][2]),),
    "cry": lambda m: (_rotation_angle(m[2][2], m[3][2]),),
    "rzz": lambda m: (_rotation_angle(m[1][1] + m[0][0], 1j * (m[0][0] - m[1][1])),),
    "rxx": lambda m: (_rotation_angle(m[0][0], 1j * m[3][0]),),
    "ryy": lambda m: (_rotation_angle(m[0][0], -1j * m[3][0]),),
    "fsim": lambda m: (
        _rotation_angle(m[1][1], 1j * m[2][1]) / 2,
        _phase_difference(m[3][3], m[0][0]),
    ),
}
_GATES_WITHOUT_PARAMS = [name for name, kind in GATES.items() if not kind.num_params]


def gates_of_matrix(matrix: Matrix, qubits: Sequence[int]) -> list[Gate]:
    """One gate, and perhaps a `PHASE`, for a unitary on one or two qubits.

    >>> gates_of_matrix([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]], [4, 2])
    [Gate(name='cx', qubits=(4, 2), params=())]
    >>> [gate.name for gate in gates_of_matrix([[0, 1j], [1j, 0]], [0])]
    ['rx']
    """
    name, params, gamma = _identify(tuple(map(tuple, matrix)), len(qubits))
    return [Gate(name, tuple(qubits), params), *([Gate(PHASE, (), (gamma,))] if gamma else [])]


@lru_cache(2**12)
def _identify(
    rows: tuple[tuple[complex, ...], ...], num_qubits: int
) -> tuple[str, tuple[float, ...], float]:
    """A name, its parameters and a global phase. A gate that needs no phase is preferred."""
    general = matrix_gate(rows, range(num_qubits))
    matrix = GATES[general.name].matrix(*general.params)
    column = max(range(len(matrix)), key=lambda j: abs(matrix[0][j]))
    matches = []
    for name in (*_GATES_WITHOUT_PARAMS, *_PARAMS_FROM_MATRIX):
        if GATES[name].num_qubits != num_qubits:
            continue
        try:
            params = _PARAMS_FROM_MATRIX[name](matrix) if name in _PARAMS_FROM_MATRIX else ()
        except ZeroDivisionError:
            continue
        candidate = GATES[name].matrix(*params)
        gamma = _phase_difference(candidate[0][column], matrix[0][column])
        if distance(scaled(rect(1, gamma), candidate), matrix) < ROUNDING:
            if not gamma:
                return name, params, 0.0
            matches.append((name, params, gamma))
    if matches:
        return matches[0]
    if num_qubits == 1:
        gamma, gates = split_phase(matrix, 0)
        name, _, params = gates[0] if gates else Gate("id", (0,))
        return name, params, snapped(gamma)
    return general.name, general.params, 0.0
