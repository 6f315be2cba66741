"""The inverse of a sequence of gates."""

from collections.abc import Callable, Iterable, Iterator
from math import pi

from feynbench.circuits.decompose import decompose
from feynbench.circuits.gates import Gate
from feynbench.circuits.matrices import adjoint, from_params, to_params

_OWN_INVERSES = (
    *("id", "x", "y", "z", "h", "cx", "cy", "cz", "ch", "swap", "ecr"),
    *("ccx", "ccz", "cswap", "rccx", "c3x", "c4x"),
)
_ROTATIONS = (
    *("p", "u1", "rx", "ry", "rz", "cp", "cu1", "crx", "cry", "crz"),
    *("rxx", "ryy", "rzz", "rzx", "fsim"),
)
_OPPOSITES = {"s": "sdg", "t": "tdg", "sx": "sxdg", "cs": "csdg"}
_NAMES = {**_OPPOSITES, **{b: a for a, b in _OPPOSITES.items()}, "sw": "u3", "u2": "u3"}


def _negated(*angles: float) -> tuple[float, ...]:
    return tuple(-angle for angle in angles)


def _euler(theta: float, phi: float, lam: float, *gamma: float) -> tuple[float, ...]:
    """U(θ, φ, λ)† = U(−θ, −λ, −φ)."""
    return _negated(theta, lam, phi, *gamma)


# From a gate's parameters to its inverse's. A gate that is not here is inverted in parts.
_PARAMS: dict[str, Callable[..., tuple[float, ...]]] = {
    **dict.fromkeys((*_OWN_INVERSES, *_ROTATIONS, *_OPPOSITES, *_OPPOSITES.values()), _negated),
    **dict.fromkeys(("u", "u3", "cu", "cu3"), _euler),
    **dict.fromkeys(("r", "xx_plus_yy", "xx_minus_yy"), lambda theta, axis: (-theta, axis)),
    **dict.fromkeys(("unitary1", "unitary2"), lambda *p: to_params(adjoint(from_params(p)))),
    "u2": lambda phi, lam: _euler(pi / 2, phi, lam),
    "sw": lambda: _euler(pi / 2, -pi / 4, pi / 4),
}


def inverse(gates: Iterable[Gate]) -> Iterator[Gate]:
    """The gates of the adjoint circuit, global phase included.

    >>> [gate.name for gate in inverse([Gate("h", (0,)), Gate("t", (0,))])]
    ['tdg', 'h']
    """
    for name, qubits, params in reversed(list(decompose(gates, keep=_PARAMS))):
        yield Gate(_NAMES.get(name, name), qubits, _PARAMS[name](*params))
