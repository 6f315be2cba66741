"""PyZX: `full_reduce`, then contraction along a rank decomposition."""

from cmath import rect
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import isclose, pi
from time import perf_counter
from typing import Any, ClassVar

from feynbench.circuits import Circuit, Gate, InputError, decompose, unknown_name
from feynbench.circuits.gates import names_in
from feynbench.circuits.periods import reduced
from feynbench.simulators.adapters.batch_adapter import BatchAdapter
from feynbench.simulators.adapters.batches import by_pattern_or_list, only_result
from feynbench.simulators.adapters.pyzx_scalar import WideScalar
from feynbench.simulators.outcomes.batches import one_at_a_time
from feynbench.simulators.outcomes.expectation import expectation_in_light_cones
from feynbench.simulators.protocol import Batch, Observable, Resources, Result

_STRATEGIES = ("rw-auto", "rw-greedy-b2t", "rw-greedy-linear")
# PyZX's name for each gate that it has with the same matrix.
_NATIVE_GATES = names_in("pyzx")
_HALF_TURNS = {"id": 0, "z": 1, "s": 1 / 2, "sdg": -1 / 2, "t": 1 / 4, "tdg": -1 / 4}
_AS_U = {"y": (pi, pi / 2, pi / 2), "sw": (pi / 2, -pi / 4, pi / 4)}
_LARGEST_SIMPLE_DENOMINATOR = 1024


@dataclass(frozen=True)
class PyZX(BatchAdapter):
    """The steps of `tensorfy(strategy)`, timed apart, with the scalar's exponent kept."""

    strategy: str = "rw-auto"

    derives_outcomes: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if self.strategy not in _STRATEGIES:
            raise InputError(unknown_name("pyzx strategy", str(self.strategy), _STRATEGIES))

    def amplitude(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        return only_result(self._of_pattern(circuit, bits))

    def amplitudes(
        self, circuit: Circuit, bits: str | Sequence[str], resources: Resources
    ) -> Batch:
        """Open qubits stay outputs of the diagram. Rewriting depends on all other bits."""
        return by_pattern_or_list(
            bits,
            lambda pattern: self._of_pattern(circuit, pattern),
            lambda strings: one_at_a_time(self, circuit, strings, resources),
        )

    def expectation(self, circuit: Circuit, observable: Observable, resources: Resources) -> Result:
        """For each term, the diagram of the circuit, the Pauli string and the adjoint."""
        return expectation_in_light_cones(self, circuit, observable, resources)

    def _of_pattern(self, circuit: Circuit, pattern: str) -> Batch:
        import numpy as np
        import pyzx
        from pyzx.rank_width import generate_decomposition

        start = perf_counter()
        graph, phase = _convert(circuit)
        graph.apply_state("0" * circuit.num_qubits)
        graph.apply_effect(pattern.replace(".", "/"))
        scalar = WideScalar(graph.scalar)
        pyzx.full_reduce(graph)
        tree = generate_decomposition(graph, self.strategy)  # None if only the scalar is left.
        planned = perf_counter()
        tensor = np.ones(1, complex) if tree is None else scalar.contract(graph, tree)
        factor = scalar.value()
        values = tensor.ravel() * (factor.mantissa * rect(1, phase))
        details = {"vertices": graph.num_vertices(), "precision": "double"}
        return Batch(values, factor.exponent, planned - start, perf_counter() - planned, 0, details)


def _convert(circuit: Circuit) -> tuple[Any, float]:
    """A ZX diagram, and the angle by which the circuit's global phase exceeds the diagram's."""
    import pyzx

    converted, phase = pyzx.Circuit(circuit.num_qubits), circuit.global_phase
    for gate in decompose(circuit.gates, keep=_NATIVE_GATES):
        if gate.name in _NATIVE_GATES:
            converted.add_gate(_NATIVE_GATES[gate.name], *gate.qubits)
            continue
        gate_phase, spiders = _spiders(gate)
        phase += gate_phase
        for name, angle in spiders:
            if angle:
                converted.add_gate(name, *gate.qubits, phase=_half_turns(angle))
    return converted.to_graph(compress_rows=False), phase


def _spiders(gate: Gate) -> tuple[float, list[tuple[str, float]]]:
    """The one-qubit gate as e^(iγ) times ZPhase(α) = P(α) and XPhase(α) = e^(iα/2)·RX(α)."""
    name, params = gate.name, tuple(map(reduced, gate.params))
    if name in _HALF_TURNS:
        return 0, [("ZPhase", _HALF_TURNS[name] * pi)]
    if name in ("sx", "sxdg"):
        return 0, [("XPhase", pi / 2 if name == "sx" else -pi / 2)]
    if name in ("p", "u1"):
        return 0, [("ZPhase", params[0])]
    if name in ("rx", "rz"):
        return -params[0] / 2, [("XPhase" if name == "rx" else "ZPhase", params[0])]
    as_u = _AS_U | {"ry": (*params, 0, 0), "u2": (pi / 2, *params)}
    theta, phi, lam = as_u.get(name, params)
    return -theta / 2, [("ZPhase", lam - pi / 2), ("XPhase", theta), ("ZPhase", phi + pi / 2)]


def _half_turns(angle: float) -> Fraction:
    """angle/π: a simple fraction if it is one, as PyZX's rules need, and else with every digit."""
    exact = Fraction(angle / pi)
    simple = exact.limit_denominator(_LARGEST_SIMPLE_DENOMINATOR)
    return (simple if isclose(simple, exact, rel_tol=1e-15) else exact) % 2
