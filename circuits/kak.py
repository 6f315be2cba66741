"""A two-qubit matrix as one-qubit gates around at most three rotations (the KAK decomposition).

Every two-qubit unitary is e^(iγ) (A ⊗ B) rxx(α) ryy(β) rzz(δ) (C ⊗ D). In the magic basis, a
product of one-qubit gates is a real rotation, and the three rotations are diagonal (Kraus and
Cirac, quant-ph/0011050). There U = L Δ Rᵀ with L and R real, so UᵀU = R Δ² Rᵀ: the real
eigenvectors of UᵀU give R, its eigenvalues give Δ, and L is what remains.
"""

from cmath import phase, rect
from functools import cache
from itertools import combinations
from math import atan, cos, pi, sin, sqrt
from operator import mul

from feynbench.circuits.euler import ROUNDING, global_phase_gates, snapped, split_phase
from feynbench.circuits.gates import GATES, Gate
from feynbench.circuits.matrices import (
    Matrix,
    adjoint,
    determinant,
    diagonal,
    kron,
    nearest_unitary,
    product,
    scaled,
    transpose,
)

_MAGIC = scaled(sqrt(0.5), [[1, 1j, 0, 0], [0, 0, 1j, 1], [0, 0, 1j, -1], [1, -1j, 0, 0]])
# The diagonals of XX, YY and ZZ in the magic basis.
_SIGNS = {"rxx": (1, -1, 1, -1), "ryy": (-1, 1, 1, -1), "rzz": (1, 1, -1, -1)}
_PAIRS = tuple(combinations(range(4), 2))


def two_qubit_gates(matrix: Matrix, first: int, second: int) -> list[Gate]:
    """Named gates whose product is `matrix`, global phase included.

    There are as few rotations as the matrix allows, and a Clifford matrix gives Clifford gates.

    >>> [gate.name for gate in two_qubit_gates(diagonal(1, 1, 1, -1), 0, 1) if gate.qubits[1:]]
    ['rzz']
    """
    unitary = product(adjoint(_MAGIC), nearest_unitary(matrix), _MAGIC)
    right = _real_eigenvectors(product(transpose(unitary), unitary))
    left_and_diagonal = product(unitary, right)
    angles = _rotation_angles(left_and_diagonal)
    undo = [rect(1, sum(angles[name] * _SIGNS[name][k] for name in _SIGNS) / 2) for k in range(4)]
    left = product(left_and_diagonal, diagonal(*undo))
    phase_before, before = _local_gates(transpose(right), first, second)
    phase_after, after = _local_gates(left, first, second)
    rotations = [Gate(name, (first, second), (angle,)) for name, angle in angles.items() if angle]
    return [*before, *rotations, *after, *global_phase_gates(phase_before + phase_after, first)]


def _rotation_angles(left_and_diagonal: Matrix) -> dict[str, float]:
    """The angles in Δ, each within ±π/2, given LΔ."""
    # Column k is a real unit vector times Δ_k, so its squares add up to Δ_k².
    phases = [phase(sum(x * x for x in column)) / 2 for column in transpose(left_and_diagonal)]
    if (determinant(left_and_diagonal) * rect(1, -sum(phases))).real < 0:
        phases[0] += pi  # The other square root, which makes L a rotation and not a reflection.
    angles = {name: -sum(map(mul, signs, phases)) / 2 for name, signs in _SIGNS.items()}
    # A rotation by π is a product of one-qubit gates, so it is left to L.
    return {name: snapped(angle - pi * round(angle / pi)) for name, angle in angles.items()}


def _local_gates(in_magic_basis: Matrix, first: int, second: int) -> tuple[float, list[Gate]]:
    """γ and the gates A and B of a matrix that is e^(iγ) A ⊗ B."""
    matrix = product(_MAGIC, in_magic_basis, adjoint(_MAGIC))
    places = ((row, column) for row in range(4) for column in range(4))
    row, column = max(places, key=lambda place: abs(matrix[place[0]][place[1]]))
    # These are A and B times an entry of the other; their product is that of the largest entry.
    upper = [[matrix[i | row & 1][j | column & 1] for j in (0, 2)] for i in (0, 2)]
    lower = [[matrix[i | row & 2][j | column & 2] for j in (0, 1)] for i in (0, 1)]
    upper_phase, upper_gates = split_phase(upper, first)
    lower_phase, lower_gates = split_phase(lower, second)
    return upper_phase + lower_phase - phase(matrix[row][column]), upper_gates + lower_gates


def _real_eigenvectors(square: Matrix) -> Matrix:
    """A real rotation whose columns are eigenvectors of the symmetric unitary `square`."""
    # Where eigenvalues repeat, many bases serve. One made of Clifford gates costs an engine least.
    for basis in _clifford_bases():
        if _is_diagonal_in(square, basis):
            return basis
    # The real part of e^(iφ)·square has the same eigenvectors, unless two different eigenvalues
    # get the same real part. Each of the six pairs comes near that for at most one of seven φ.
    tried = []
    for step in range(7):
        turned = scaled(rect(1, 0.2 + step * pi / 7), square)
        basis = _jacobi([[entry.real for entry in row] for row in turned])
        rotated = product(transpose(basis), square, basis)
        tried.append((max(abs(rotated[p][q]) for p, q in _PAIRS), basis))
        if tried[-1][0] < ROUNDING / 8:
            break
    return min(tried, key=lambda attempt: attempt[0])[1]


def _is_diagonal_in(square: Matrix, basis: Matrix) -> bool:
    vectors = transpose(basis)
    for p in range(3):
        image = [sum(map(mul, row, vectors[p])) for row in square]
        if any(abs(sum(map(mul, other, image))) > ROUNDING / 4 for other in vectors[p + 1 :]):
            return False
    return True


@cache
def _clifford_bases() -> list[Matrix]:
    """A ⊗ B in the magic basis, for A and B among the six Cliffords that permute X, Y and Z."""
    x, y, z = (GATES[name].matrix(pi / 2) for name in ("rx", "ry", "rz"))
    cliffords = [diagonal(1, 1), z, x, y, product(x, z), product(y, z)]
    pairs = (kron(a, b) for a in cliffords for b in cliffords)
    return [product(adjoint(_MAGIC), pair, _MAGIC) for pair in pairs]


def _jacobi(symmetric: list[list[float]]) -> Matrix:
    """Eigenvectors as columns, by plane rotations that each clear one entry of `symmetric`."""
    vectors = [[float(i == j) for j in range(4)] for i in range(4)]
    for _ in range(100):  # About twenty are needed.
        p, q = max(_PAIRS, key=lambda pair: abs(symmetric[pair[0]][pair[1]]))
        if abs(symmetric[p][q]) < 1e-17:
            break
        gap = symmetric[p][p] - symmetric[q][q]
        angle = atan(2 * symmetric[p][q] / gap) / 2 if gap else pi / 4
        c, s = cos(angle), sin(angle)
        for row in (*symmetric, *vectors):
            row[p], row[q] = c * row[p] + s * row[q], c * row[q] - s * row[p]
        rows = list(zip(symmetric[p], symmetric[q], strict=True))
        symmetric[p] = [c * x + s * y for x, y in rows]
        symmetric[q] = [c * y - s * x for x, y in rows]
        symmetric[p][q] = symmetric[q][p] = 0.0
    return [list(row) for row in vectors]
