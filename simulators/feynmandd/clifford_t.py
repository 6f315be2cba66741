"""A phase gate as a Clifford+T word, by Qiskit's Ross–Selinger synthesis (arXiv:1403.2975)."""

from cmath import rect
from math import hypot, sqrt
from typing import NamedTuple

from feynbench.circuits import Gate, gate_matrix
from feynbench.simulators.protocol import UnsupportedError

_SMALLEST_TOLERANCE = 1e-13
# Covers the rounding of the angle, and of the product of a word's few hundred matrices.
_ROUNDING = 2e-14


class Word(NamedTuple):
    """‖factor · names[-1] ⋯ names[0] − diag(1, e^(i·angle))‖ ≤ error, in the operator norm."""

    names: list[str]
    factor: complex
    error: float


def phase_gate_word(angle: float, tolerance: float) -> Word:
    """A word within `tolerance`. Its global phase and its error are computed from its matrix.

    >>> 0 < phase_gate_word(0.3, 1e-3).error <= 1e-3
    True
    """
    from qiskit.synthesis import gridsynth_rz

    if tolerance < _SMALLEST_TOLERANCE:
        raise UnsupportedError(
            f"epsilon leaves each rotation an error of {tolerance:.1e}, and double precision "
            f"cannot confirm less than {_SMALLEST_TOLERANCE:g}. Raise epsilon, or choose feynrank."
        )
    names = [gate.operation.name for gate in gridsynth_rz(angle, tolerance).data]
    a, b, c, d = 1 + 0j, 0j, 0j, 1 + 0j
    for name in names:
        (p, q), (r, s) = gate_matrix(Gate(name, (0,)))
        a, b, c, d = p * a + q * c, p * b + q * d, r * a + s * c, r * b + s * d
    # The double nearest to 1/√2 is too large, which would add up over a long word.
    norm = hypot(abs(a), abs(c))
    overlap = a.conjugate() + d.conjugate() * rect(1, angle)
    factor = overlap / abs(overlap)
    a, b, c, d = (entry * factor / norm for entry in (a, b, c, d))
    # With the best global phase, the two singular values of the difference are equal.
    error = hypot(*map(abs, (a - 1, b, c, d - rect(1, angle)))) / sqrt(2) + _ROUNDING
    if error > tolerance:
        raise ArithmeticError(
            f"the word for the angle {angle!r} is off by {error}, not {tolerance}"
        )
    return Word(names, factor, error)
