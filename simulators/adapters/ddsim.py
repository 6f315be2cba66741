"""MQT DDSIM's decision diagram of the whole state."""

from cmath import rect
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from math import fsum, pi
from random import Random
from time import perf_counter
from typing import Any, ClassVar

from feynbench.circuits import Circuit, Gate, decompose
from feynbench.circuits.gates import names_in
from feynbench.simulators.adapters import underflow
from feynbench.simulators.adapters.approximations import ddsim_approximates
from feynbench.simulators.adapters.batch_adapter import BatchAdapter
from feynbench.simulators.adapters.options import check_number, library_seed
from feynbench.simulators.adapters.whole_states import expectation_on_states
from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.batch import Batch, Details, batch_strings
from feynbench.simulators.observable import Observable, PauliTerm
from feynbench.simulators.protocol import Resources, Result, Samples

# The method of MQT's circuit for each gate that it has with the same matrix.
_NATIVE_GATES = names_in("ddsim")


@dataclass(frozen=True)
class DDSIM(BatchAdapter):
    """`CircuitSimulator` on one thread. Only a raised `tolerance` makes it approximate."""

    tolerance: float | None = None
    """Edge weights this close count as equal. None leaves DDSIM's default."""

    derives_outcomes: ClassVar[bool] = False

    def __post_init__(self) -> None:
        check_number("ddsim option tolerance", self.tolerance, 1e-300)

    def amplitudes(
        self, circuit: Circuit, bits: str | Sequence[str], resources: Resources
    ) -> Batch:
        """The diagram is built once, and each amplitude is one path through it."""
        import numpy as np

        start = perf_counter()
        converted = _convert(circuit)
        planned = perf_counter()
        with self._simulator(converted) as simulator:
            simulator.simulate(0)
        state, size = simulator.get_constructed_dd(), circuit.num_qubits
        found = (state.get_amplitude(size, string) for string in batch_strings(bits))
        values: Any
        values, has_underflowed = underflow.watching(lambda: np.fromiter(found, complex))
        values *= rect(1, circuit.global_phase)  # DDSIM ignores the global phase of its circuit.
        contract_s = perf_counter() - planned
        underflow.check_for_underflow(values, size)
        details = self._details(simulator, circuit)
        if has_underflowed and underflow.has_tiny_entry(values):
            details = {**details, **underflow.underflow_details(values, len(circuit.gates))}
        return Batch(values, 0, planned - start, contract_s, details=details)

    def sample(self, circuit: Circuit, shots: int, seed: int, resources: Resources) -> Samples:
        with self._simulator(_convert(circuit), library_seed(seed)) as simulator:
            counts = simulator.simulate(shots)
        drawn = [shot[::-1] for shot in Counter(counts).elements()]
        Random(seed).shuffle(drawn)  # DDSIM gives only sorted counts.
        return Samples(tuple(drawn), self._details(simulator, circuit))

    def expectation(self, circuit: Circuit, observable: Observable, resources: Resources) -> Result:
        """`expectation_value` simulates anew for each term, so each term gets its own cone."""
        return expectation_on_states(self._measure, lambda *_: True, circuit, observable, resources)

    def _measure(
        self, circuit: Circuit, terms: Sequence[PauliTerm], resources: Resources
    ) -> Result:
        start, values = perf_counter(), []
        converted = _convert(circuit)
        planned = perf_counter()
        with self._simulator(converted) as simulator:
            for coefficient, paulis in terms:
                gates = tuple(Gate(letter.lower(), (qubit,)) for qubit, letter in paulis)
                string = _convert(Circuit(circuit.num_qubits, gates))
                values.append(coefficient * simulator.expectation_value(string))
        times = planned - start, perf_counter() - planned
        details = self._details(simulator, circuit)
        return Result(Amplitude(complex(fsum(values))), *times, details=details)

    @contextmanager
    def _simulator(self, converted: Any, seed: int = 0) -> Iterator[Any]:
        from mqt.ddsim import CircuitSimulator

        simulator = CircuitSimulator(converted, seed=seed)
        default = simulator.get_tolerance()
        simulator.set_tolerance(default if self.tolerance is None else self.tolerance)
        try:
            yield simulator
        finally:  # The tolerance belongs to the process.
            simulator.set_tolerance(default)

    def _details(self, simulator: Any, circuit: Circuit) -> Details:
        marks = {"approximate": True} if ddsim_approximates(vars(self), circuit.num_qubits) else {}
        return {"nodes": simulator.get_constructed_dd().size(), "precision": "double", **marks}


def _convert(circuit: Circuit) -> Any:
    from mqt.core.ir import QuantumComputation

    converted = QuantumComputation(circuit.num_qubits)
    kept = {*_NATIVE_GATES, "fsim"}
    for name, qubits, params in decompose(circuit.gates, kept):
        if name == "sw":
            converted.u2(-pi / 4, pi / 4, *qubits)
        elif name == "fsim":
            converted.xx_plus_yy(2 * params[0], 0, *qubits)
            converted.cp(-params[1], *qubits)
        elif _NATIVE_GATES[name].startswith("mc"):
            getattr(converted, _NATIVE_GATES[name])(set(qubits[:-1]), qubits[-1])
        else:
            getattr(converted, _NATIVE_GATES[name])(*params, *qubits)
    return converted
