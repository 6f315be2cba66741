"""Each gate as Hadamards, phases, signs and swaps, the four things a sum of powers is made of.

A phase is a whole number of steps, `TURN` to the circle.
"""

from collections.abc import Callable
from math import isclose, pi
from typing import Literal, NamedTuple

from feynbench.circuits import Gate, decompose
from feynbench.simulators.protocol import UnsupportedError

TURN = 192
HALF_TURN, _QUARTER, _EIGHTH = TURN // 2, TURN // 4, TURN // 8

# Past this size the rounding error of an angle is no longer negligible in an amplitude.
_LARGEST_ANGLE = 64 * pi


class Primitive(NamedTuple):
    """H; the phase ω^(steps·x); the sign (−1)^(Π x); or a swap.

    `slots` are positions among the gate's qubits: for a gate on (7, 2), slot 1 is qubit 2.
    """

    kind: Literal["hadamard", "phase", "sign", "swap"]
    slots: tuple[int, ...]
    steps: int = 0


class GateRule(NamedTuple):
    """The gate is ω^constant times its operations, with ω = e^(2πi/TURN)."""

    constant: int
    operations: list[Primitive]


# (c, (a, b, …)) is ω^c ⋯ P(b) H P(a): phase gates in the order applied, with an H between each two.
_OneQubitForm = tuple[int, tuple[int, ...]]

_FIXED_FORMS: dict[str, _OneQubitForm] = {
    "id": (0, (0,)),
    "z": (0, (HALF_TURN,)),
    "s": (0, (_QUARTER,)),
    "sdg": (0, (-_QUARTER,)),
    "t": (0, (_EIGHTH,)),
    "tdg": (0, (-_EIGHTH,)),
    "h": (0, (0, 0)),
    "sx": (_EIGHTH, (-_QUARTER, -_QUARTER)),
    "sxdg": (-_EIGHTH, (_QUARTER, _QUARTER)),
    "sw": (0, (HALF_TURN + _EIGHTH, -_EIGHTH)),
    "x": (0, (0, HALF_TURN, 0)),
    "y": (_QUARTER, (HALF_TURN, HALF_TURN, 0)),
}


def _u_form(theta: int, phi: int, lam: int) -> _OneQubitForm:
    """U(θ, φ, λ) = P(φ) RY(θ) P(λ), with as few H as θ allows."""
    turns, theta = divmod(theta, TURN)
    sign = turns * HALF_TURN
    if theta == 0:
        return sign, (lam + phi,)
    if theta == _QUARTER:
        return sign, (lam + HALF_TURN, phi)
    if theta == 3 * _QUARTER:
        return sign + HALF_TURN, (lam, phi + HALF_TURN)
    return sign - theta // 2, (lam - _QUARTER, theta, phi + _QUARTER)


_ROTATION_FORMS: dict[str, Callable[..., _OneQubitForm]] = {
    "p": lambda lam: (0, (lam,)),
    "u1": lambda lam: (0, (lam,)),
    "rz": lambda theta: (-theta // 2, (theta,)),
    "rx": lambda theta: _u_form(theta, -_QUARTER, _QUARTER),
    "ry": lambda theta: _u_form(theta, 0, 0),
    "u2": lambda phi, lam: _u_form(_QUARTER, phi, lam),
    "u3": _u_form,
    "u": _u_form,
}

_GATES_WITH_RULES = {"cz", "ccz", "swap", *_FIXED_FORMS, *_ROTATION_FORMS}


def exact_steps(angle: float) -> int | None:
    """The steps in a multiple of π/48, up to a double's rounding; None for any other angle.

    They are even, so that a rotation's half angle is whole too.

    >>> exact_steps(pi / 4), exact_steps(0.785398), exact_steps(1e-30)
    (24, None, None)
    """
    if abs(angle) > _LARGEST_ANGLE:
        return None
    steps = 2 * round(angle / pi * _QUARTER)
    return steps if isclose(angle, steps * pi / HALF_TURN, rel_tol=1e-15) else None


def gate_rule(gate: Gate, steps_of: Callable[[float], int | None]) -> GateRule | None:
    """The rule for the gate's name and parameters, or None if `steps_of` refuses an angle."""
    constant, operations = 0, []
    on_slots = Gate(gate.name, tuple(range(len(gate.qubits))), gate.params)
    for name, slots, angles in decompose([on_slots], keep=("ccz", "swap")):
        if name not in _GATES_WITH_RULES:
            raise UnsupportedError(
                f"the gate {name!r} has neither a sum of powers nor a decomposition"
            )
        if len(slots) > 1:
            operations.append(Primitive("swap" if name == "swap" else "sign", slots))
            continue
        steps = [steps_of(angle) for angle in angles]
        if None in steps:
            return None
        global_steps, phases = _ROTATION_FORMS[name](*steps) if steps else _FIXED_FORMS[name]
        constant += global_steps
        for position, phase in enumerate(phases):
            if position:
                operations.append(Primitive("hadamard", slots))
            if phase % TURN:
                operations.append(Primitive("phase", slots, phase))
    return GateRule(constant, operations)
