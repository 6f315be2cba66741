"""The matrices that the table of gates refers to. The first qubit is the most significant bit."""

from cmath import exp
from collections.abc import Callable
from math import cos, sin, sqrt

from feynbench.circuits.matrices import Matrix, diagonal, from_params, scaled
from feynbench.circuits.periods import angle_sum, reduced


def _block_diagonal(*blocks: Matrix) -> Matrix:
    """The block-diagonal matrix of equally large `blocks`."""
    size = len(blocks[0])
    return [
        [0j] * (size * i) + row + [0j] * (size * (len(blocks) - 1 - i))
        for i, block in enumerate(blocks)
        for row in block
    ]


def _on_two_states(i: int, j: int, block: Matrix, corner: complex = 1) -> Matrix:
    """diag(1, 1, 1, corner), with `block` on the basis states i and j."""
    matrix = diagonal(1, 1, 1, corner)
    (matrix[i][i], matrix[i][j]), (matrix[j][i], matrix[j][j]) = block
    return matrix


def controlled(matrix: Matrix, num_controls: int = 1) -> Matrix:
    """`matrix` where all the controls are 1, and the identity elsewhere."""
    identity = diagonal(*[1] * len(matrix))
    return _block_diagonal(*[identity] * (2**num_controls - 1), matrix)


def rotation(pauli: Matrix) -> Callable[[float], Matrix]:
    """θ ↦ exp(−iθP/2) = cos(θ/2) − i sin(θ/2) P."""
    return lambda theta: [
        [cos(theta / 2) * (i == j) - 1j * sin(theta / 2) * entry for j, entry in enumerate(row)]
        for i, row in enumerate(pauli)
    ]


def u(theta: float, phi: float, lam: float) -> Matrix:
    """U(θ, φ, λ) = P(φ) RY(θ) P(λ)."""
    c, s = cos(theta / 2), sin(theta / 2)
    return [[c, -exp(1j * lam) * s], [exp(1j * phi) * s, exp(1j * angle_sum(phi, lam)) * c]]


def cu(theta: float, phi: float, lam: float, gamma: float) -> Matrix:
    """e^(iγ) U(θ, φ, λ) under one control."""
    return controlled(scaled(exp(1j * gamma), u(theta, phi, lam)))


def p(lam: float) -> Matrix:
    """P(λ) = diag(1, e^(iλ))."""
    return diagonal(1, exp(1j * lam))


def r(theta: float, phi: float) -> Matrix:
    """The rotation by θ about the axis cos φ X + sin φ Y."""
    return rotation([[0, exp(-1j * phi)], [exp(1j * phi), 0]])(theta)


def xx_plus_yy(theta: float, beta: float) -> Matrix:
    """r(θ, β) on the states |10⟩ and |01⟩."""
    return _on_two_states(2, 1, r(theta, beta))


def xx_minus_yy(theta: float, beta: float) -> Matrix:
    """r(θ, β) on the states |00⟩ and |11⟩."""
    return _on_two_states(0, 3, r(theta, beta))


def fsim(theta: float, phi: float) -> Matrix:
    """rx(2θ) on the states |01⟩ and |10⟩, and e^(−iφ) on |11⟩."""
    return _on_two_states(1, 2, rx(2 * reduced(theta)), exp(-1j * phi))


def given(*params: float) -> Matrix:
    """The matrix whose entries are the parameters, as pairs of real and imaginary part."""
    return from_params(params)


_SQRT_HALF = sqrt(0.5)
_EIGHTH_TURN = complex(_SQRT_HALF, _SQRT_HALF)

IDENTITY = diagonal(1, 1)
X: Matrix = [[0, 1], [1, 0]]
Y: Matrix = [[0, -1j], [1j, 0]]
Z = diagonal(1, -1)
H: Matrix = [[_SQRT_HALF, _SQRT_HALF], [_SQRT_HALF, -_SQRT_HALF]]
T = diagonal(1, _EIGHTH_TURN)
TDG = diagonal(1, _EIGHTH_TURN.conjugate())
SX: Matrix = [[0.5 + 0.5j, 0.5 - 0.5j], [0.5 - 0.5j, 0.5 + 0.5j]]
SXDG = [[entry.conjugate() for entry in row] for row in SX]
SW: Matrix = [[_SQRT_HALF, -0.5 - 0.5j], [0.5 - 0.5j, _SQRT_HALF]]
SWAP: Matrix = [[1, 0, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 1]]
ISWAP: Matrix = [[1, 0, 0, 0], [0, 0, 1j, 0], [0, 1j, 0, 0], [0, 0, 0, 1]]
DCX: Matrix = [[1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [0, 1, 0, 0]]
ECR = scaled(_SQRT_HALF, [[0, 0, 1, 1j], [0, 0, 1j, 1], [1, -1j, 0, 0], [-1j, 1, 0, 0]])
XX: Matrix = [[0, 0, 0, 1], [0, 0, 1, 0], [0, 1, 0, 0], [1, 0, 0, 0]]
RCCX = _block_diagonal(IDENTITY, IDENTITY, Z, Y)
RC3X = _block_diagonal(*[IDENTITY] * 6, scaled(1j, Z), scaled(1j, Y))

rx = rotation(X)
ry = rotation(Y)
rz = rotation(Z)
