"""A gate under any number of controls, in polynomially many gates and with no added qubit.

The controls are only ever moved by Toffoli gates and given phases, so an engine that follows
classical bits can follow them. The constructions are those of Barenco et al. (quant-ph/9503016).
"""

from cmath import phase, rect
from collections.abc import Iterable, Sequence
from math import atan2, hypot, pi

from feynbench.circuits.decompose import decompose
from feynbench.circuits.euler import ROUNDING, snapped
from feynbench.circuits.gates import CONTROLLED_GATES, Gate, gate_matrix
from feynbench.circuits.matrices import Matrix, determinant, scaled

PHASE = "gphase"
"""While a circuit is read, a global phase is a gate of this name on no qubit."""

# (base, number of controls) -> the gate of the table that is the base under so many controls.
_WITH_CONTROLS: dict[tuple[str, int], str] = {
    parts: name for name, parts in CONTROLLED_GATES.items()
}


def with_controls(gate: Gate, controls: Sequence[int], num_qubits: int = 0) -> list[Gate]:
    """Gates that apply `gate`, which may be a `PHASE`, where all `controls` are 1.

    If a circuit of `num_qubits` has a qubit to spare, X and Z under n controls borrow it, in
    whatever state it is, and take about 8n Toffoli gates. Otherwise a gate takes up to 4n².

    >>> with_controls(Gate("cz", (1, 2)), [0])
    [Gate(name='ccz', qubits=(0, 1, 2), params=())]
    >>> {gate.name for gate in with_controls(Gate("x", (9,)), range(9), num_qubits=11)}
    {'ccx'}
    """
    if not controls:
        return [gate]
    name, built_in = CONTROLLED_GATES.get(gate.name, (gate.name, 0))
    controls, targets = (*controls, *gate.qubits[:built_in]), gate.qubits[built_in:]
    if (name, len(controls)) in _WITH_CONTROLS:
        return [Gate(_WITH_CONTROLS[name, len(controls)], (*controls, *targets), gate.params)]
    if name == PHASE:
        return _phase_on_all_ones(gate.params[0], controls)
    if name == "swap":
        outer = Gate("cx", targets[::-1])
        return [outer, *with_controls(Gate("cx", targets), controls, num_qubits), outer]
    if len(targets) > 1:
        parts = decompose([gate], keep={*CONTROLLED_GATES, "swap"})
        return [piece for part in parts for piece in with_controls(part, controls, num_qubits)]
    (target,) = targets
    if name in ("x", "z") and (spare := _spare_qubit((*controls, target), num_qubits)) is not None:
        basis = [Gate("h", targets)] if name == "z" else []
        return [*basis, *_flip_with_one_spare(controls, target, spare), *basis]
    return _controlled_matrix(gate_matrix(Gate(name, targets, gate.params)), controls, target)


def most_gates(gate: Gate, num_controls: int, num_qubits: int = 0) -> int:
    """A bound on the length of `with_controls`, found without building it."""
    name, built_in = CONTROLLED_GATES.get(gate.name, (gate.name, 0))
    if not num_controls or (name, built_in + num_controls) in _WITH_CONTROLS:
        return 1
    if name in ("x", "z") and num_qubits > built_in + num_controls + 1:
        return 8 * (built_in + num_controls)
    parts = [gate] if len(gate.qubits) < 2 else decompose([gate], keep=CONTROLLED_GATES)
    return sum(4 * (num_controls + len(part.qubits)) ** 2 for part in parts)


def on_zeros(gates: Iterable[Gate], controls: Iterable[int]) -> list[Gate]:
    """`gates`, with these of their controls acting at 0 instead of at 1."""
    flips = [Gate("x", (control,)) for control in controls]
    return [*flips, *gates, *flips]


def _spare_qubit(used: Sequence[int], num_qubits: int) -> int | None:
    """The qubit outside `used` that is nearest to the target, which is the last of them."""
    beside = {qubit + step for qubit in used for step in (-1, 1)}.difference(used)
    spares = [qubit for qubit in sorted(beside) if 0 <= qubit < num_qubits]
    return min(spares, key=lambda qubit: abs(qubit - used[-1]), default=None)


def _flip_by_ladder(controls: Sequence[int], target: int, borrowed: Sequence[int]) -> list[Gate]:
    """X under n controls, by a ladder through n − 2 `borrowed` qubits, which end as they began."""
    if len(controls) <= 2:
        return [Gate("c" * len(controls) + "x", (*controls, target))]
    rails = (controls[0], *borrowed[: len(controls) - 2], target)
    *rungs, top = (Gate("ccx", (c, rails[i], rails[i + 1])) for i, c in enumerate(controls[1:]))
    # This adds the product of all controls but the last to the last borrowed qubit.
    toggle = [*rungs[:0:-1], *rungs]
    return [top, *toggle, top, *toggle]


def _halves(controls: Sequence[int]) -> tuple[Sequence[int], Sequence[int]]:
    middle = (len(controls) + 1) // 2
    return controls[:middle], controls[middle:]


def _flip_with_one_spare(controls: Sequence[int], target: int, spare: int) -> list[Gate]:
    """With a and b the products of the two halves, the target gains b·s + b·(s + a) = a·b."""
    first, second = _halves(controls)
    return [
        *_flip_by_ladder((*second, spare), target, first),
        *_flip_by_ladder(first, spare, second),
    ] * 2


def controlled_rz(angle: float, controls: Sequence[int], target: int) -> list[Gate]:
    """Four quarters of the rotation, which cancel unless both halves of `controls` flip between."""
    if len(controls) == 1:
        return [Gate("crz", (*controls, target), (angle,))]
    first, second = _halves(controls)
    back, forth = (Gate("rz", (target,), (sign * angle / 4,)) for sign in (-1, 1))
    return [
        *_flip_by_ladder(first, target, second),
        back,
        *_flip_by_ladder(second, target, first),
        forth,
    ] * 2


def _phase_on_all_ones(angle: float, qubits: Sequence[int]) -> list[Gate]:
    """p(λ) = e^(iλ/2) rz(λ): a rotation of the last qubit, then half the phase on the others."""
    gates = []
    while len(qubits) > 2 and angle:
        gates += controlled_rz(angle, qubits[:-1], qubits[-1])
        angle, qubits = angle / 2, qubits[:-1]
    if angle:
        gates.append(Gate("cp" if len(qubits) == 2 else "p", tuple(qubits), (angle,)))
    return gates


def _controlled_matrix(matrix: Matrix, controls: Sequence[int], target: int) -> list[Gate]:
    gamma, angle, polar, azimuth = axis_and_angle(matrix)
    to_z = [Gate("u", (target,), (-polar, 0.0, -azimuth))] if polar else []
    from_z = [Gate("u", (target,), (polar, azimuth, 0.0))] if polar else []
    rotation = controlled_rz(angle, controls, target) if angle else []
    return [*to_z, *rotation, *from_z, *_phase_on_all_ones(gamma, controls)]


def axis_and_angle(matrix: Matrix) -> tuple[float, float, float, float]:
    """(γ, α, θ, φ) such that `matrix` is e^(iγ) V rz(α) V†, where V = U(θ, φ, 0)."""
    gamma = snapped(phase(determinant(matrix))) / 2
    (a, _), (c, _) = scaled(rect(1, -gamma), matrix)
    # Now a = cos(α/2) − i sin(α/2) cos θ, and c = −i sin(α/2) sin θ e^(iφ).
    if abs(c) < ROUNDING / 2:
        return gamma, -2 * snapped(phase(a)), 0.0, 0.0
    angle = 2 * snapped(atan2(hypot(a.imag, abs(c)), a.real))
    return gamma, angle, snapped(atan2(abs(c), -a.imag)), snapped(phase(c) + pi / 2)
