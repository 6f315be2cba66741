"""Σ_j N_j ω_r^j from exact counts, rounded once.

The counts nearly cancel, and so may the whole numbers that are left in the cyclotomic basis:
(√2 − 1)^k is a difference of two numbers of 1.27·k bits. So the sum is taken in fixed point, at a
precision that doubles until it suffices.
"""

from collections.abc import Sequence
from math import inf, isqrt

from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.pathsum.gate_rules import TURN
from feynbench.simulators.rounding import LOG2_DOUBLE_ROUNDING

_FixedPoint = tuple[int, int]
"""The real and imaginary parts, times 2^precision."""

_MANTISSA_BITS = 80
_ERROR_BITS = 24
"""A generous bound on the rounding error of a computed power of ω, in its last bits."""


def exact_sum(counts: Sequence[int], constant: int = 0, hadamards: int = 0) -> Amplitude:
    """e^(2πi·constant/TURN) · 2^(−hadamards/2) · Σ_j counts[j]·ω_r^j, for an even r dividing TURN.

    >>> complex(exact_sum([2**5000 + 3, 2**5000], hadamards=2))
    (1.5+0j)
    """
    coefficients = _in_cyclotomic_basis(counts)
    if not any(coefficients):
        return Amplitude(0j)
    bits_needed = sum(map(abs, coefficients)).bit_length() + _ERROR_BITS + _MANTISSA_BITS
    precision = bits_needed
    while True:
        real, imag = _evaluate(coefficients, TURN // len(counts), constant, precision)
        if hadamards % 2:
            root_half = isqrt(1 << (2 * precision - 1))
            real, imag = _times((real, imag), (root_half, 0), precision)
        bits = max(abs(real), abs(imag)).bit_length()
        if bits >= bits_needed:
            break
        precision *= 2
    # Rounding both parts at one place drops the noise from a part that is exactly zero.
    dropped = bits - _MANTISSA_BITS
    real, imag = ((part + (1 << (dropped - 1))) >> dropped for part in (real, imag))
    scale = 1 << _MANTISSA_BITS
    return Amplitude(complex(real / scale, imag / scale), bits - precision - hadamards // 2)


def log2_rounding_of(amplitude: Amplitude) -> float:
    """The error of an exact sum that is rounded once, and then turned by the global phase."""
    return -inf if amplitude.log2_abs is None else amplitude.log2_abs + LOG2_DOUBLE_ROUNDING


def _in_cyclotomic_basis(counts: Sequence[int]) -> list[int]:
    """The same sum over ω^j with j < φ(r). These are independent: only zeros give the sum 0."""
    half = len(counts) // 2
    coefficients = [counts[j] - counts[j + half] for j in range(half)]
    if half % 3 == 0:
        # ζ = ω^(r/6) has ζ² = ζ − 1.
        sixth = half // 3
        for j, coefficient in enumerate(coefficients[2 * sixth :]):
            coefficients[j] -= coefficient
            coefficients[j + sixth] += coefficient
        del coefficients[2 * sixth :]
    return coefficients


def _evaluate(coefficients: list[int], stride: int, constant: int, precision: int) -> _FixedPoint:
    """Σ_j coefficients[j] · ω^(constant + stride·j), with ω = e^(2πi/TURN)."""
    root = _primitive_root(precision)
    power, step = _power(root, constant, precision), _power(root, stride, precision)
    real = imag = 0
    for coefficient in coefficients:
        real, imag = real + coefficient * power[0], imag + coefficient * power[1]
        power = _times(power, step, precision)
    return real, imag


def _primitive_root(precision: int) -> _FixedPoint:
    """e^(2πi/TURN), by halving the angle from cos(2π/6) = 1/2."""
    one = 1 << precision
    cosine, order = one // 2, 6
    while order < TURN:
        cosine, order = isqrt((one + cosine) << (precision - 1)), 2 * order
    return cosine, isqrt(one * one - cosine * cosine)


def _power(base: _FixedPoint, exponent: int, precision: int) -> _FixedPoint:
    result = (1 << precision, 0)
    for digit in f"{exponent:b}":
        result = _times(result, result, precision)
        if digit == "1":
            result = _times(result, base, precision)
    return result


def _times(a: _FixedPoint, b: _FixedPoint, precision: int) -> _FixedPoint:
    return (a[0] * b[0] - a[1] * b[1]) >> precision, (a[0] * b[1] + a[1] * b[0]) >> precision
