"""Exact rewriting of gates into simpler ones, global phase included."""

from collections.abc import Callable, Container, Iterable, Iterator
from itertools import combinations
from math import pi

from feynbench.circuits.euler import global_phase_gates, one_qubit_gates
from feynbench.circuits.gates import Gate
from feynbench.circuits.kak import two_qubit_gates
from feynbench.circuits.matrices import from_params

BASIC_GATES = frozenset(
    (
        *("id", "x", "y", "z", "h", "s", "sdg", "t", "tdg", "sx", "sxdg", "sw"),
        *("p", "u1", "u2", "u3", "u", "rx", "ry", "rz", "cz"),
    )
)
"""What every engine must know. Each other gate has a rule here."""


def _gate(name: str, *qubits: int, angle: float | None = None) -> Gate:
    return Gate(name, qubits, () if angle is None else (angle,))


def _between_hadamards(targets: Iterable[int], *gates: Gate) -> list[Gate]:
    hadamards = [_gate("h", target) for target in targets]
    return [*hadamards, *gates, *hadamards]


def _phase_on_all_ones(angle: float, *qubits: int) -> list[Gate]:
    """e^(i·angle·x_1⋯x_k), from 2^(k−1) x_1⋯x_k = Σ_S (−1)^(|S|−1) parity(x_S)."""
    gates = []
    for size in range(1, len(qubits) + 1):
        share = angle * (-1) ** (size - 1) / 2 ** (len(qubits) - 1)
        for *controls, target in combinations(qubits, size):
            parity = [_gate("cx", control, target) for control in controls]
            gates += [*parity, _gate("p", target, angle=share), *parity]
    return gates


def _controlled_x_power(angle: float) -> Callable[..., list[Gate]]:
    return lambda *qubits: _between_hadamards(qubits[-1:], *_phase_on_all_ones(angle, *qubits))


def _on_target(target: int, *steps: str | int) -> list[Gate]:
    """Gates on `target`: a name is that gate, a number is the control of a CX."""
    return [_gate(s, target) if isinstance(s, str) else _gate("cx", s, target) for s in steps]


def _cu3(a: int, b: int, theta: float, phi: float, lam: float) -> list[Gate]:
    return [
        _gate("cp", a, b, angle=lam),
        _gate("cry", a, b, angle=theta),
        _gate("cp", a, b, angle=phi),
    ]


def _ryy(a: int, b: int, theta: float) -> list[Gate]:
    before, after = ([_gate(name, a), _gate(name, b)] for name in ("sx", "sxdg"))
    return [*before, _gate("rzz", a, b, angle=theta), *after]


def _xx_and_yy(a: int, b: int, xx: float, yy: float, beta: float = 0.0) -> list[Gate]:
    """rxx and ryy, between p(β) and its inverse on the first qubit."""
    rotations = [_gate("rxx", a, b, angle=xx), _gate("ryy", a, b, angle=yy)]
    if not beta:
        return rotations
    return [_gate("p", a, angle=beta), *rotations, _gate("p", a, angle=-beta)]


# Each rule takes the gate's qubits, then its parameters.
_RULES: dict[str, Callable[..., list[Gate]]] = {
    "cx": lambda a, b: _between_hadamards([b], _gate("cz", a, b)),
    "cy": lambda a, b: _on_target(b, "sdg", a, "s"),
    "ch": lambda a, b: _on_target(b, "s", "h", "t", a, "tdg", "h", "sdg"),
    "csx": lambda a, b: _between_hadamards([b], _gate("cp", a, b, angle=pi / 2)),
    "swap": lambda a, b: [_gate("cx", a, b), _gate("cx", b, a), _gate("cx", a, b)],
    "iswap": lambda a, b: [_gate("s", a), _gate("s", b), _gate("cz", a, b), _gate("swap", a, b)],
    "cp": lambda a, b, lam: _phase_on_all_ones(lam, a, b),
    "cu1": lambda a, b, lam: [_gate("cp", a, b, angle=lam)],
    "crz": lambda a, b, theta: [_gate("p", a, angle=-theta / 2), _gate("cp", a, b, angle=theta)],
    "crx": lambda a, b, theta: _between_hadamards([b], _gate("crz", a, b, angle=theta)),
    "cry": lambda a, b, theta: [_gate("sdg", b), _gate("crx", a, b, angle=theta), _gate("s", b)],
    "cu3": _cu3,
    "cu": lambda a, b, *angles: [_gate("p", a, angle=angles[3]), *_cu3(a, b, *angles[:3])],
    "rzz": lambda a, b, theta: [_gate("cx", a, b), _gate("rz", b, angle=theta), _gate("cx", a, b)],
    "rxx": lambda a, b, theta: _between_hadamards([a, b], _gate("rzz", a, b, angle=theta)),
    "ccx": lambda a, b, c: _between_hadamards([c], _gate("ccz", a, b, c)),
    "ccz": lambda a, b, c: _phase_on_all_ones(pi, a, b, c),
    "cswap": lambda a, b, c: [_gate("cx", c, b), _gate("ccx", a, b, c), _gate("cx", c, b)],
    "rccx": lambda a, b, c: _on_target(c, "h", "t", b, "tdg", a, "t", b, "tdg", "h"),
    "rc3x": lambda a, b, c, d: [
        *_on_target(d, "h", "t", c, "tdg", "h"),
        *_on_target(d, a, "t", b, "tdg", a, "t", b, "tdg"),
        *_on_target(d, "h", "t", c, "tdg", "h"),
    ],
    "c3x": _controlled_x_power(pi),
    "c3sqrtx": _controlled_x_power(pi / 2),
    "c4x": _controlled_x_power(pi),
    "r": lambda a, theta, phi: [
        _gate("p", a, angle=-phi),
        _gate("rx", a, angle=theta),
        _gate("p", a, angle=phi),
    ],
    "cs": lambda a, b: [_gate("cp", a, b, angle=pi / 2)],
    "csdg": lambda a, b: [_gate("cp", a, b, angle=-pi / 2)],
    "dcx": lambda a, b: [_gate("cx", a, b), _gate("cx", b, a)],
    "ecr": lambda a, b: [
        _gate("s", a),
        _gate("sx", b),
        _gate("cx", a, b),
        _gate("x", a),
        *global_phase_gates(-pi / 4, a),
    ],
    "ryy": _ryy,
    "rzx": lambda a, b, theta: _between_hadamards([b], _gate("rzz", a, b, angle=theta)),
    "xx_plus_yy": lambda a, b, theta, beta: _xx_and_yy(a, b, theta / 2, theta / 2, beta),
    "xx_minus_yy": lambda a, b, theta, beta: _xx_and_yy(a, b, theta / 2, -theta / 2, -beta),
    "fsim": lambda a, b, theta, phi: [
        *_xx_and_yy(a, b, theta, theta),
        _gate("cp", a, b, angle=-phi),
    ],
    "unitary1": lambda a, *params: one_qubit_gates(from_params(params), a),
    "unitary2": lambda a, b, *params: two_qubit_gates(from_params(params), a, b),
}


def decompose(gates: Iterable[Gate], keep: Container[str] = ()) -> Iterator[Gate]:
    """The same unitary in `BASIC_GATES`, which are CZ and one-qubit gates, and those in `keep`.

    >>> [gate.name for gate in decompose([Gate("ccx", (0, 1, 2))], keep={"ccz"})]
    ['h', 'ccz', 'h']
    """
    for gate in gates:
        if gate.name in keep or gate.name in BASIC_GATES:
            yield gate
        elif gate.name in _RULES:
            yield from decompose(_RULES[gate.name](*gate.qubits, *gate.params), keep)
        else:
            raise NotImplementedError(
                f"the gate {gate.name!r} has no rule in circuits/decompose.py"
            )
