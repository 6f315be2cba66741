"""Each gate as a product of rotations exp(−iθP/2) about Pauli strings, up to a global phase."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import combinations
from math import isclose, pi
from typing import NamedTuple

from feynbench.circuits import GATES, Gate, decompose
from feynbench.simulators.protocol import UnsupportedError


class Rotation(NamedTuple):
    """`axis` holds (slot, letter), where a slot is a position among the gate's qubits.

    For a gate on the qubits (7, 2), the axis ((0, "Z"), (1, "X")) is Z on qubit 7 and X on qubit 2.
    """

    axis: tuple[tuple[int, str], ...]
    quarter_turns: int | None
    """1, 2 or 3 for a Clifford rotation, and None for any other angle."""
    x_slots: tuple[int, ...]
    """The slots whose letter is X or Y."""
    z_slots: tuple[int, ...]
    """The slots whose letter is Z or Y."""


_Form = list[tuple[str, float]]
"""Pauli strings, with one letter for each slot, and their angles, in the order applied."""


def _euler(theta: float, phi: float, lam: float) -> _Form:
    return [("Z", lam), ("Y", theta), ("Z", phi)]


def _controlled(letters: str, angle: float) -> _Form:
    """exp(i·angle·Π(1 − P)/2) over the letters P: CX is `_controlled("ZX", π)`."""
    slots = range(len(letters))
    return [
        (
            "".join(letters[slot] if slot in chosen else "I" for slot in slots),
            angle * (-1) ** (size - 1) / 2 ** (len(letters) - 1),
        )
        for size in range(1, len(letters) + 1)
        for chosen in combinations(slots, size)
    ]


def _about(letters: str, fixed_angle: float = 0.0) -> Callable[..., _Form]:
    return lambda angle=fixed_angle: [(letters, angle)]


# Gates that are missing here are decomposed first.
_FORMS: dict[str, Callable[..., _Form]] = {
    "id": lambda: [],
    **{letter.lower(): _about(letter, pi) for letter in "XYZ"},
    **{f"r{letters.lower()}": _about(letters) for letters in ("X", "Y", "Z", "XX", "YY", "ZZ")},
    "s": _about("Z", pi / 2),
    "sdg": _about("Z", -pi / 2),
    "t": _about("Z", pi / 4),
    "tdg": _about("Z", -pi / 4),
    "sx": _about("X", pi / 2),
    "sxdg": _about("X", -pi / 2),
    "p": _about("Z"),
    "u1": _about("Z"),
    "h": lambda: _euler(pi / 2, 0, pi),
    "sw": lambda: _euler(pi / 2, -pi / 4, pi / 4),
    "u2": lambda phi, lam: _euler(pi / 2, phi, lam),
    "u3": _euler,
    "u": _euler,
    "cz": lambda: _controlled("ZZ", pi),
    "cx": lambda: _controlled("ZX", pi),
    "cy": lambda: _controlled("ZY", pi),
    "cp": lambda angle: _controlled("ZZ", angle),
    "ccz": lambda: _controlled("ZZZ", pi),
    "ccx": lambda: _controlled("ZZX", pi),
    "fsim": lambda theta, phi: [("XX", theta), ("YY", theta), *_controlled("ZZ", -phi)],
    "swap": lambda: [("XX", pi / 2), ("YY", pi / 2), ("ZZ", pi / 2)],
}


@lru_cache(maxsize=4096)
def pauli_rotations(name: str, params: tuple[float, ...]) -> tuple[Rotation, ...]:
    """The gate's rotations, in the order applied. Those by a multiple of 2π are left out.

    >>> pauli_rotations("rzz", (-pi / 2,))
    (Rotation(axis=((0, 'Z'), (1, 'Z')), quarter_turns=3, x_slots=(), z_slots=(0, 1)),)
    """
    return tuple(rotation for rotation in _rotations(name, params) if rotation.quarter_turns != 0)


def _rotations(name: str, params: tuple[float, ...]) -> Iterator[Rotation]:
    whole = Gate(name, tuple(range(GATES[name].num_qubits)), params)
    for part in decompose([whole], keep=_FORMS):
        if part.name not in _FORMS:
            raise UnsupportedError(f"the gate {part.name!r} has no rule for light cones")
        for letters, angle in _FORMS[part.name](*part.params):
            axis = tuple(pair for pair in zip(part.qubits, letters, strict=True) if pair[1] != "I")
            turns = round(angle / (pi / 2))
            is_clifford = abs(turns) <= 128 and isclose(angle, turns * pi / 2, rel_tol=1e-15)
            x_slots, z_slots = (tuple(s for s, p in axis if p != other) for other in "ZX")
            yield Rotation(axis, turns % 4 if is_clifford else None, x_slots, z_slots)
