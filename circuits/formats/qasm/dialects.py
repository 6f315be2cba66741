"""The gates that a file can call without defining them."""

from collections.abc import Callable
from dataclasses import replace
from math import pi

from feynbench.circuits.controls import PHASE, on_zeros
from feynbench.circuits.formats.qasm.modifiers import RESET
from feynbench.circuits.formats.qasm.names import Names
from feynbench.circuits.formats.qasm.operations import KNOWN, Operation, Params, composite
from feynbench.circuits.formats.qasm.u_gate import GAPS, Noted
from feynbench.circuits.formats.qasm.writer import KEPT_ONLY_AS_WRITTEN
from feynbench.circuits.gates import Gate, names_from
from feynbench.circuits.periods import angle_sum, reduced

STANDARD_FILES = (
    *("qelib1.inc", "stdgates.inc"),
    *("braket_gates.inc", "hqslib1.inc", "hqslib1_dev.inc"),
)
DELAY = composite("delay", 1, 1, lambda duration: [])

_BOTH_WIRES = (0, 1)
MULTIPLY_CONTROLLED = names_from("qasm_controlled")
"""Old releases of Qiskit call these undefined. Each qubit but the last is a control."""


def _phase_on(*zeros: int) -> Callable[[float], list[Gate]]:
    return lambda angle: on_zeros([Gate("cp", _BOTH_WIRES, (angle,))], zeros)


def _molmer_sorensen(first: float, second: float, theta: float) -> list[Gate]:
    """rxx(θ), with the axis of each qubit turned about Z by its own angle."""
    turns = [Gate("p", (0,), (first,)), Gate("p", (1,), (second,))]
    back = [Gate("p", (0,), (-first,)), Gate("p", (1,), (-second,))]
    return [*back, Gate("rxx", _BOTH_WIRES, (theta,)), *turns]


def _pswap(angle: float) -> list[Gate]:
    return [
        Gate("swap", _BOTH_WIRES),
        Gate("rzz", _BOTH_WIRES, (angle,)),
        Gate(PHASE, (), (angle / 2,)),
    ]


def _xx_yy_zz(*angles: float) -> list[Gate]:
    return [
        Gate(name, _BOTH_WIRES, (a,)) for name, a in zip(("rxx", "ryy", "rzz"), angles, strict=True)
    ]


_COMPOSITES = (
    DELAY,
    composite(RESET, 0, 1, lambda: [Gate(RESET, (0,))]),
    # Braket
    composite("cphaseshift00", 1, 2, _phase_on(0, 1)),
    composite("cphaseshift01", 1, 2, _phase_on(0)),
    composite("cphaseshift10", 1, 2, _phase_on(1)),
    composite("xy", 1, 2, lambda theta: [Gate("xx_plus_yy", _BOTH_WIRES, (-theta, 0.0))]),
    composite("pswap", 1, 2, _pswap),
    composite("gpi", 1, 1, lambda phi: [Gate("u", (0,), (pi, phi, angle_sum(pi, -phi)))]),
    composite("gpi2", 1, 1, lambda phi: [Gate("r", (0,), (pi / 2, phi))]),
    composite("ms", 3, 2, _molmer_sorensen),
    # Quantinuum
    composite("ZZ", 0, 2, lambda: [Gate("rzz", _BOTH_WIRES, (pi / 2,))]),
    composite("Rxxyyzz", 3, 2, _xx_yy_zz),
)

FURTHER_GATES = Names(
    "gate",
    [
        *((name, KNOWN[name]) for name in KEPT_ONLY_AS_WRITTEN),
        *((name, KNOWN[meaning]) for name, meaning in names_from("qasm_vendor").items()),
        *((operation.name, operation) for operation in _COMPOSITES),
    ],
)
"""These come last: a file that defines `V` and calls `v` means its own gate."""


def standard_gates(u_gate: str | None) -> dict[str, Operation]:
    """The gates of qelib1.inc and stdgates.inc."""
    gates = {name: KNOWN[meaning] for name, meaning in names_from("qasm").items()}
    gates[PHASE] = KNOWN[PHASE]
    gates["u0"] = composite("u0", 1, 1, lambda duration: [Gate("id", (0,))])
    if u_gate != "qiskit":
        change = _with_phase if u_gate == "specification" else _with_note
        gates |= {name: change(gates[name], gap) for name, gap in GAPS.items()}
    return gates


def _with_phase(gate: Operation, gap: Callable[..., float]) -> Operation:
    def rule(*params: float) -> list[Gate]:
        return [*gate.expand(params), Gate(PHASE, (), (gap(*params),))]

    return composite(gate.name, gate.num_params, 1, rule)


def _with_note(gate: Operation, gap: Callable[..., float]) -> Operation:
    def expand(params: Params) -> list[Gate]:
        return Noted(gate.expand(params), reduced(gap(*params))).flat()

    return replace(gate, expand=expand)
