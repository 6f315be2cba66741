"""What a gate's name stands for. Its size is known before it is expanded."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from feynbench.circuits.controls import PHASE
from feynbench.circuits.errors import InputError
from feynbench.circuits.formats.qasm.angles import Angle, evaluate
from feynbench.circuits.formats.qasm.modifiers import controlled, inverted, sample_gate
from feynbench.circuits.gates import GATES, Gate
from feynbench.circuits.limits import MAX_NESTING

Params = tuple[float, ...]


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

    def __post_init__(self) -> None:
        if self.depth > MAX_NESTING:
            raise InputError(
                f"definitions and modifiers are nested too deeply: the limit is {MAX_NESTING}"
            )

    @cached_property
    def size(self) -> int:
        return self.counts.total()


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
        return [Gate(name, wires, params)]

    counts = Counter([name])
    return Operation(name, len(sample_params), len(wires), expand, counts, 0, name in GATES)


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
    return Operation(name, num_params, num_qubits, expand, counts, depth)


def with_control(base: Operation, on: bool) -> Operation:
    """`base` where a new first qubit is 1, or 0 if not `on`."""
    flips = [] if on else [Gate("x", (0,))]

    def expand(params: Params) -> list[Gate]:
        shifted = placed(base.expand(params), range(1, base.num_qubits + 1))
        return [*flips, *(part for gate in shifted for part in controlled(gate, 0)), *flips]

    counts = _rewritten(base.counts, lambda gate: controlled(gate, -1)) + Counter(x=2 * len(flips))
    return Operation(
        base.name, base.num_params, base.num_qubits + 1, expand, counts, base.depth + 1
    )


def to_the_power(base: Operation, exponent: int) -> Operation:
    def expand(params: Params) -> list[Gate]:
        gates = base.expand(params)
        if exponent < 0:
            gates = [part for gate in reversed(gates) for part in inverted(gate)]
        return gates * abs(exponent)

    once = _rewritten(base.counts, inverted) if exponent < 0 else base.counts
    counts = Counter({name: count * max(abs(exponent), 1) for name, count in once.items()})
    return Operation(base.name, base.num_params, base.num_qubits, expand, counts, base.depth + 1)


def _rewritten(counts: Counter[str], rule: Callable[[Gate], list[Gate]]) -> Counter[str]:
    result: Counter[str] = Counter()
    for name, count in counts.items():
        for part in rule(sample_gate(name)):
            result[part.name] += count
    return result


KNOWN = {name: known(name) for name in (*GATES, PHASE)}
BUILT_IN = KNOWN | {
    **{"U": KNOWN["u"], "CX": KNOWN["cx"], "phase": KNOWN["p"], "cphase": KNOWN["cp"]},
    "u0": defined("u0", 1, 1, [BodyCall(KNOWN["id"], (), (0,))]),
}
