"""The gates that a circuit can hold, and their matrices.

Names and matrices are Qiskit's, global phase included. `sw` is Google's square root of
W = (X + Y)/√2, and `fsim` is qsim's. In a matrix, the gate's first qubit is the most significant
bit of the index. A new gate needs a rule in `decompose` and a definition in the OpenQASM writer.
"""

from cmath import exp
from collections.abc import Callable
from math import cos, pi, sin, sqrt
from typing import NamedTuple

from feynbench.circuits.matrices import Matrix, diagonal, from_params, kron, scaled
from feynbench.circuits.periods import angle_sum, reduced


class Gate(NamedTuple):
    """One gate: `Gate("cp", (0, 3), (0.25,))`. Controls come first among the qubits."""

    name: str
    qubits: tuple[int, ...]
    params: tuple[float, ...] = ()


class GateKind(NamedTuple):
    """What a gate name takes, and its matrix as a function of the parameters."""

    num_qubits: int
    num_params: int
    matrix: Callable[..., Matrix]


def _blocks(*blocks: Matrix) -> Matrix:
    """The block-diagonal matrix of equally large `blocks`."""
    size = len(blocks[0])
    return [
        [0j] * (size * i) + row + [0j] * (size * (len(blocks) - 1 - i))
        for i, block in enumerate(blocks)
        for row in block
    ]


def _controlled(matrix: Matrix, controls: int = 1) -> Matrix:
    identity = diagonal(*[1] * len(matrix))
    return _blocks(*[identity] * (2**controls - 1), matrix)


def _u(theta: float, phi: float, lam: float) -> Matrix:
    c, s = cos(theta / 2), sin(theta / 2)
    return [[c, -exp(1j * lam) * s], [exp(1j * phi) * s, exp(1j * angle_sum(phi, lam)) * c]]


def _p(lam: float) -> Matrix:
    return diagonal(1, exp(1j * lam))


def _rotation(pauli: Matrix) -> Callable[[float], Matrix]:
    """θ ↦ exp(−iθP/2) = cos(θ/2) − i sin(θ/2) P."""
    return lambda theta: [
        [cos(theta / 2) * (i == j) - 1j * sin(theta / 2) * entry for j, entry in enumerate(row)]
        for i, row in enumerate(pauli)
    ]


def _r(theta: float, phi: float) -> Matrix:
    """The rotation by θ about the axis cos φ X + sin φ Y."""
    return _rotation([[0, exp(-1j * phi)], [exp(1j * phi), 0]])(theta)


def _mixing(i: int, j: int, block: Matrix, corner: complex = 1) -> Matrix:
    """diag(1, 1, 1, corner), with `block` on the basis states i and j."""
    matrix = diagonal(1, 1, 1, corner)
    (matrix[i][i], matrix[i][j]), (matrix[j][i], matrix[j][j]) = block
    return matrix


def _fsim(theta: float, phi: float) -> Matrix:
    return _mixing(1, 2, _rx(2 * reduced(theta)), exp(-1j * phi))


def _fixed(matrix: Matrix) -> GateKind:
    return GateKind(len(matrix).bit_length() - 1, 0, lambda: [list(row) for row in matrix])


_R = sqrt(0.5)
_OMEGA = complex(_R, _R)
_I = diagonal(1, 1)
_X: Matrix = [[0, 1], [1, 0]]
_Y: Matrix = [[0, -1j], [1j, 0]]
_Z = diagonal(1, -1)
_H: Matrix = [[_R, _R], [_R, -_R]]
_SX: Matrix = [[0.5 + 0.5j, 0.5 - 0.5j], [0.5 - 0.5j, 0.5 + 0.5j]]
_SWAP: Matrix = [[1, 0, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 1]]
_XX: Matrix = [[0, 0, 0, 1], [0, 0, 1, 0], [0, 1, 0, 0], [1, 0, 0, 0]]
_rx, _ry, _rz = _rotation(_X), _rotation(_Y), _rotation(_Z)

GATES: dict[str, GateKind] = {
    "id": _fixed(_I),
    "x": _fixed(_X),
    "y": _fixed(_Y),
    "z": _fixed(_Z),
    "h": _fixed(_H),
    "s": _fixed(diagonal(1, 1j)),
    "sdg": _fixed(diagonal(1, -1j)),
    "t": _fixed(diagonal(1, _OMEGA)),
    "tdg": _fixed(diagonal(1, _OMEGA.conjugate())),
    "sx": _fixed(_SX),
    "sxdg": _fixed([[entry.conjugate() for entry in row] for row in _SX]),
    "sw": _fixed([[_R, -0.5 - 0.5j], [0.5 - 0.5j, _R]]),
    "p": GateKind(1, 1, _p),
    "u1": GateKind(1, 1, _p),
    "u2": GateKind(1, 2, lambda phi, lam: _u(pi / 2, phi, lam)),
    "u3": GateKind(1, 3, _u),
    "u": GateKind(1, 3, _u),
    "rx": GateKind(1, 1, _rx),
    "ry": GateKind(1, 1, _ry),
    "rz": GateKind(1, 1, _rz),
    "cx": _fixed(_controlled(_X)),
    "cy": _fixed(_controlled(_Y)),
    "cz": _fixed(_controlled(_Z)),
    "ch": _fixed(_controlled(_H)),
    "csx": _fixed(_controlled(_SX)),
    "swap": _fixed(_SWAP),
    "iswap": _fixed([[1, 0, 0, 0], [0, 0, 1j, 0], [0, 1j, 0, 0], [0, 0, 0, 1]]),
    "cp": GateKind(2, 1, lambda lam: _controlled(_p(lam))),
    "cu1": GateKind(2, 1, lambda lam: _controlled(_p(lam))),
    "crx": GateKind(2, 1, lambda theta: _controlled(_rx(theta))),
    "cry": GateKind(2, 1, lambda theta: _controlled(_ry(theta))),
    "crz": GateKind(2, 1, lambda theta: _controlled(_rz(theta))),
    "cu3": GateKind(2, 3, lambda *angles: _controlled(_u(*angles))),
    "cu": GateKind(2, 4, lambda *a: _controlled(scaled(exp(1j * a[3]), _u(*a[:3])))),
    "rxx": GateKind(2, 1, _rotation(_XX)),
    "rzz": GateKind(2, 1, _rotation(diagonal(1, -1, -1, 1))),
    "ccx": _fixed(_controlled(_X, 2)),
    "ccz": _fixed(_controlled(_Z, 2)),
    "cswap": _fixed(_controlled(_SWAP)),
    "rccx": _fixed(_blocks(_I, _I, _Z, _Y)),
    "c3x": _fixed(_controlled(_X, 3)),
    "c3sqrtx": _fixed(_controlled(_SX, 3)),
    "rc3x": _fixed(_blocks(*[_I] * 6, scaled(1j, _Z), scaled(1j, _Y))),
    "c4x": _fixed(_controlled(_X, 4)),
    "r": GateKind(1, 2, _r),
    "cs": _fixed(diagonal(1, 1, 1, 1j)),
    "csdg": _fixed(diagonal(1, 1, 1, -1j)),
    "dcx": _fixed([[1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [0, 1, 0, 0]]),
    "ecr": _fixed(scaled(_R, [[0, 0, 1, 1j], [0, 0, 1j, 1], [1, -1j, 0, 0], [-1j, 1, 0, 0]])),
    "ryy": GateKind(2, 1, _rotation(kron(_Y, _Y))),
    "rzx": GateKind(2, 1, _rotation(kron(_Z, _X))),
    "xx_plus_yy": GateKind(2, 2, lambda theta, beta: _mixing(2, 1, _r(theta, beta))),
    "xx_minus_yy": GateKind(2, 2, lambda theta, beta: _mixing(0, 3, _r(theta, beta))),
    "fsim": GateKind(2, 2, _fsim),
    "unitary1": GateKind(1, 8, lambda *params: from_params(params)),
    "unitary2": GateKind(2, 32, lambda *params: from_params(params)),
}
MATRIX_GATES = ("unitary1", "unitary2")
"""Their parameters are the matrix, row by row, as pairs of real and imaginary part."""


def gate_matrix(gate: Gate) -> Matrix:
    """The gate's unitary, as a list of rows.

    >>> gate_matrix(Gate("s", (0,)))
    [[1, 0], [0, 1j]]
    """
    return GATES[gate.name].matrix(*gate.params)
