"""What a gate's name stands for. Its size is known before it is expanded."""

from cmath import phase, rect
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from math import remainder, tau
from typing import NamedTuple

from feynbench.circuits.controls import PHASE, most_gates, on_zeros
from feynbench.circuits.errors import InputError
from feynbench.circuits.formats.qasm.angles import Angle, check_real, evaluate
from feynbench.circuits.formats.qasm.modifiers import (
    DEFERRED,
    controlled,
    inverted,
    matrix_of,
    principal_power,
    sample_gate,
    split_name,
    with_deferred_controls,
)
from feynbench.circuits.formats.qasm.u_gate import Noted, noted
from feynbench.circuits.gates import GATES, Gate
from feynbench.circuits.limits import MAX_NESTING
from feynbench.circuits.matrices import adjoint, product, scaled
from feynbench.circuits.naming import gates_of_matrix

Params = tuple[float, ...]

MOST_STEPWISE_CONTROLS = 4
"""Up to this many, controls are added one at a time, which multiplies the gates at each step.

Those gates are part of a circuit's digest, and so of the ids of stored runs.
"""
_NO_GAP = 1e-9
_LARGEST_FRACTIONAL_POWER = 10**6  # A power multiplies the rounding error of a phase.


@dataclass(frozen=True, eq=False)
class Operation:
    """`expand(params)` gives gates on the wires 0, 1, …, and `counts` says how many of each."""

    name: str
    num_params: int
    num_qubits: int
    expand: Callable[[Params], list[Gate]]
    counts: Counter[str]
    depth: int = 0
    is_known_gate: bool = False
    num_controls: int = 0  # The most that any of its gates has.

    def __post_init__(self) -> None:
        if self.depth > MAX_NESTING:
            raise InputError(
                f"definitions and modifiers are nested too deeply: the limit is {MAX_NESTING}"
            )

    @cached_property
    def size(self) -> int:
        return self.counts.total()

    def size_among(self, num_qubits: int) -> int:
        """A bound on the gates in a circuit of `num_qubits`, with the deferred controls built."""
        if self.num_controls <= MOST_STEPWISE_CONTROLS:
            return self.size
        deferred = [(*split_name(name), n) for name, n in self.counts.items() if DEFERRED in name]
        return self.size + sum(
            count * most_gates(sample_gate(name), controls, num_qubits)
            for name, controls, count in deferred
        )


class BodyCall(NamedTuple):
    """One call in the body of a definition."""

    operation: Operation
    angles: Sequence[Angle]
    wires: tuple[int, ...]


def placed(gates: Iterable[Gate], qubits: Sequence[int]) -> list[Gate]:
    """`gates` with wire i moved to `qubits[i]`."""
    return [Gate(name, tuple([qubits[w] for w in wires]), params) for name, wires, params in gates]


def known(name: str) -> Operation:
    _, wires, sample_params = sample_gate(name)

    def expand(params: Params) -> list[Gate]:
        check_real(name, params)
        return [Gate(name, wires, params)]

    shape = len(sample_params), len(wires)
    num_controls = len(wires) - 1 if len(wires) > 2 else 0
    return Operation(name, *shape, expand, Counter([name]), 0, name in GATES, num_controls)


def composite(
    name: str, num_params: int, num_qubits: int, rule: Callable[..., list[Gate]]
) -> Operation:
    """A built-in gate that `rule` makes of known ones, the same ones for any parameters."""

    def expand(params: Params) -> list[Gate]:
        check_real(name, params)
        return rule(*params)

    counts = Counter(gate.name for gate in rule(*[1.0] * num_params)) or Counter(["id"])
    return Operation(name, num_params, num_qubits, expand, counts)


def opaque(name: str, num_params: int, num_qubits: int) -> Operation:
    def expand(params: Params) -> list[Gate]:
        raise InputError(f"{name!r} is an 'opaque' gate: the file gives it no matrix")

    return Operation(name, num_params, num_qubits, expand, Counter(["id"]))


def defined(name: str, num_params: int, num_qubits: int, body: Sequence[BodyCall]) -> Operation:
    @lru_cache(16)
    def expand(params: Params) -> list[Gate]:
        gates = []
        for part, angles, wires in body:
            gates += placed(part.expand(evaluate(part.name, angles, params)), wires)
        return gates

    counts = Counter([] if body else ["id"])  # An empty gate costs time to expand too.
    for step in body:
        counts.update(step.operation.counts)
    depth = 1 + max((step.operation.depth for step in body), default=0)
    controls = max((step.operation.num_controls for step in body), default=0)
    return Operation(name, num_params, num_qubits, expand, counts, depth, num_controls=controls)


def with_control(base: Operation, on: bool) -> Operation:
    """`base` where a new first qubit is 1, or 0 if not `on`."""
    counts = _rewritten(base.counts, lambda gate: controlled(gate, -1))
    return _under_controls(base, 1, on, counts, lambda gate: controlled(gate, 0))


def with_many_controls(base: Operation, number: int, on: bool) -> Operation:
    """Like `with_control` for `number` new qubits at once, in polynomially many gates."""

    def rule(gate: Gate) -> list[Gate]:
        return [with_deferred_controls(gate, range(number))]

    return _under_controls(base, number, on, _rewritten(base.counts, rule), rule)


def _under_controls(
    base: Operation, number: int, on: bool, counts: Counter[str], rule: Callable[[Gate], list[Gate]]
) -> Operation:
    zeros = range(0 if on else number)

    def expand(params: Params) -> list[Gate]:
        gates, gap, has_doubt = noted(base.expand(params))
        shifted = placed(gates, range(number, number + base.num_qubits))
        gates = on_zeros((part for gate in shifted for part in rule(gate)), zeros)
        return Noted(gates, has_doubt=has_doubt or abs(remainder(gap, tau)) > _NO_GAP).flat()

    return replace(
        _derived(base, expand, counts + Counter(x=2 * len(zeros))),
        num_qubits=base.num_qubits + number,
        num_controls=base.num_controls + number,
    )


def to_the_power(base: Operation, exponent: int) -> Operation:
    def expand(params: Params) -> list[Gate]:
        gates, gap, has_doubt = noted(base.expand(params))
        if exponent < 0:
            gates = [part for gate in reversed(gates) for part in inverted(gate)]
        return Noted(gates * abs(exponent), gap * exponent, has_doubt).flat()

    once = _rewritten(base.counts, inverted) if exponent < 0 else base.counts
    counts = Counter({name: count * max(abs(exponent), 1) for name, count in once.items()})
    return _derived(base, expand, counts)


def to_a_fraction(base: Operation, exponent: float) -> Operation:
    if base.num_qubits > 1:
        raise InputError(
            f"'pow({exponent})' is read only on a gate of one qubit, with or without 'ctrl @', "
            f"and {base.name!r} has {base.num_qubits}"
        )
    if abs(exponent) > _LARGEST_FRACTIONAL_POWER:
        raise InputError(
            f"'pow({exponent})' would lose its digits: the limit for a fractional power is "
            f"{_LARGEST_FRACTIONAL_POWER:,}"
        )

    def expand(params: Params) -> list[Gate]:
        gates, gap, has_doubt = noted(base.expand(params))
        matrix = matrix_of(gates, 1)
        power, other = (principal_power(scaled(rect(1, g), matrix), exponent) for g in (0, gap))
        # The other U gives the same power up to a phase, unless an eigenvalue passes −1.
        (first, _), (_, second) = product(adjoint(power), other)
        has_doubt = has_doubt or abs(first - second) > _NO_GAP or abs(first) < 1 - _NO_GAP
        if base.num_qubits:
            gates = gates_of_matrix(power, [0])
        else:
            gates = [Gate(PHASE, (), (phase(power[0][0]),))]
        return Noted(gates, phase(first) if gap else 0.0, has_doubt).flat()

    return _derived(base, expand, base.counts + Counter(["u", PHASE]))


def _derived(
    base: Operation, expand: Callable[[Params], list[Gate]], counts: Counter[str]
) -> Operation:
    return replace(base, expand=expand, counts=counts, depth=base.depth + 1, is_known_gate=False)


def _rewritten(counts: Counter[str], rule: Callable[[Gate], list[Gate]]) -> Counter[str]:
    result: Counter[str] = Counter()
    for name, count in counts.items():
        for part in rule(sample_gate(name)):
            result[part.name] += count
    return result


KNOWN = {name: known(name) for name in (*GATES, PHASE)}
