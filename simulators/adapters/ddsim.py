"""MQT DDSIM's decision diagram of the whole state."""

from cmath import rect
from collections import Counter
from dataclasses import dataclass
from math import pi
from random import Random
from time import perf_counter
from typing import Any, ClassVar

from feynbench.circuits import Circuit, decompose
from feynbench.simulators.adapters.options import check_number, library_seed
from feynbench.simulators.adapters.underflow import checked_for_underflow
from feynbench.simulators.protocol import Resources, Result, Samples
from feynbench.simulators.warm_up import PRIMING_BITS, PRIMING_CIRCUIT

# The method of MQT's circuit for each gate that it has with the same matrix.
_NATIVE_GATES = {
    **{name: name for name in ("x", "y", "z", "h", "s", "sdg", "t", "tdg", "sx", "sxdg")},
    **{name: name for name in ("p", "u2", "u", "rx", "ry", "rz", "rxx", "rzz", "swap", "iswap")},
    **{name: name for name in ("cx", "cy", "cz", "ch", "csx", "cp", "crx", "cry", "crz", "cswap")},
    **{"id": "i", "u1": "p", "u3": "u", "cu1": "cp", "cu3": "cu", "rccx": "rccx"},
}
_MULTI_CONTROLLED = {"ccx": "mcx", "c3x": "mcx", "c4x": "mcx", "ccz": "mcz", "c3sqrtx": "mcsx"}


@dataclass(frozen=True)
class DDSIM:
    """`CircuitSimulator`, without approximation, on one thread."""

    tolerance: float | None = None
    """Edge weights this close count as equal. None leaves DDSIM's default."""

    derives_outcomes: ClassVar[bool] = False

    def __post_init__(self) -> None:
        check_number("ddsim option tolerance", self.tolerance, 1e-300)

    def warm_up(self, resources: Resources) -> None:
        """Import the library, and touch its pages."""
        self.amplitude(PRIMING_CIRCUIT, PRIMING_BITS, Resources())

    prime = warm_up

    def amplitude(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        start = perf_counter()
        converted = _convert(circuit)
        planned = perf_counter()
        simulator, _ = self._simulate(converted, shots=0, seed=0)
        state = simulator.get_constructed_dd()
        # DDSIM ignores the global phase of its circuit.
        value = state.get_amplitude(circuit.num_qubits, bits) * rect(1, circuit.global_phase)
        contract_s = perf_counter() - planned
        amplitude = checked_for_underflow(value, circuit.num_qubits)
        return Result(amplitude, planned - start, contract_s, details={"nodes": state.size()})

    def sample(self, circuit: Circuit, shots: int, seed: int, resources: Resources) -> Samples:
        simulator, counts = self._simulate(_convert(circuit), shots, library_seed(seed))
        drawn = [shot[::-1] for shot in Counter(counts).elements()]
        Random(seed).shuffle(drawn)  # DDSIM gives only sorted counts.
        return Samples(tuple(drawn), {"nodes": simulator.get_constructed_dd().size()})

    def _simulate(self, converted: Any, shots: int, seed: int) -> tuple[Any, dict[str, int]]:
        from mqt.ddsim import CircuitSimulator

        simulator = CircuitSimulator(converted, seed=seed)
        default = simulator.get_tolerance()
        simulator.set_tolerance(default if self.tolerance is None else self.tolerance)
        try:
            return simulator, simulator.simulate(shots)
        finally:  # The tolerance belongs to the process.
            simulator.set_tolerance(default)


def _convert(circuit: Circuit) -> Any:
    from mqt.core.ir import QuantumComputation

    converted = QuantumComputation(circuit.num_qubits)
    for name, qubits, params in decompose(circuit.gates, {*_NATIVE_GATES, *_MULTI_CONTROLLED}):
        if name == "sw":
            converted.u2(-pi / 4, pi / 4, *qubits)
        elif name in _MULTI_CONTROLLED:
            getattr(converted, _MULTI_CONTROLLED[name])(set(qubits[:-1]), qubits[-1])
        else:
            getattr(converted, _NATIVE_GATES[name])(*params, *qubits)
    return converted
