"""A one-qubit matrix as a global phase and one named gate."""

from cmath import phase
from math import atan2, pi, remainder, tau

from feynbench.circuits.gates import Gate
from feynbench.circuits.matrices import Matrix
from feynbench.circuits.periods import reduced

ROUNDING = 2e-14
"""What a few products of unitary matrices can be wrong by, in an entry or in an angle."""


def euler_angles(matrix: Matrix) -> tuple[float, float, float, float]:
    """(θ, φ, λ, γ) such that `matrix` is e^(iγ) U(θ, φ, λ)."""
    (a, b), (c, d) = matrix
    gamma = phase(a)
    phi = phase(c) - gamma
    # The phase of a tiny entry is noise, so λ comes from the larger one.
    lam = phase(d) - gamma - phi if abs(d) > abs(b) else phase(-b) - gamma
    return 2 * atan2(abs(c), abs(a)), phi, lam, gamma


def snapped(angle: float) -> float:
    """`angle` within ±π, and exactly a multiple of π/8 if only rounding kept it from being one.

    This drops whole turns, so it is for a phase or half of a rotation's angle.
    The engines remove a Clifford gate for free, but only if its angles are exact.

    >>> snapped(pi / 2 + 1e-15) == pi / 2, snapped(2 * pi - 1e-15), snapped(1e-12)
    (True, 0.0, 1e-12)
    """
    angle = remainder(reduced(angle), tau)
    nearest = round(angle / pi * 8) * pi / 8
    return nearest if abs(angle - nearest) < ROUNDING else angle


def split_phase(matrix: Matrix, qubit: int) -> tuple[float, list[Gate]]:
    """γ and at most one gate G, a `p` or a `u`, such that `matrix` is e^(iγ) G."""
    (a, b), (c, d) = matrix
    if abs(c) < ROUNDING / 2:
        lam = snapped(phase(d) - phase(a))
        return phase(a), [Gate("p", (qubit,), (lam,))] if lam else []
    if abs(a) < ROUNDING / 2:
        return phase(c), [Gate("u", (qubit,), (pi, 0.0, snapped(phase(-b) - phase(c))))]
    *angles, gamma = euler_angles(matrix)
    return gamma, [Gate("u", (qubit,), tuple(map(snapped, angles)))]


def global_phase_gates(gamma: float, qubit: int) -> list[Gate]:
    """e^(iγ) = p(2γ) rz(−2γ), on any qubit."""
    gamma = snapped(gamma)
    return [Gate("rz", (qubit,), (-2 * gamma,)), Gate("p", (qubit,), (2 * gamma,))] if gamma else []


def one_qubit_gates(matrix: Matrix, qubit: int) -> list[Gate]:
    """Named gates whose product is `matrix`, global phase included."""
    gamma, gates = split_phase(matrix, qubit)
    return [*gates, *global_phase_gates(gamma, qubit)]
