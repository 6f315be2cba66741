"""Qiskit Aer's state vector and matrix product state, in double precision."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from time import perf_counter
from typing import Any

from feynbench.circuits import Circuit, InputError, gate_matrix, unknown_name
from feynbench.simulators.adapters.options import check_number, library_seed
from feynbench.simulators.adapters.underflow import checked_for_underflow
from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.memory import spare_bytes
from feynbench.simulators.protocol import Resources, Result, Samples
from feynbench.simulators.warm_up import PRIMING_BITS, PRIMING_CIRCUIT

_METHODS = {"statevector": "statevector", "mps": "matrix_product_state"}
# Aer's name for each gate that it has with the same matrix. It gets the others as matrices.
_SHARED_GATES = (
    *("id", "x", "y", "z", "h", "s", "sdg", "t", "tdg", "sx", "sxdg", "p", "u1", "u2", "u3", "u"),
    *("rx", "ry", "rz", "rxx", "rzz", "cx", "cy", "cz", "cp", "csx", "swap", "ccx", "cswap"),
)
_NATIVE_GATES = {
    "mps": {*_SHARED_GATES},
    "statevector": {*_SHARED_GATES, "ccz", "crx", "cry", "crz", "cu", "cu1", "cu3"},
}
_BYTES_PER_NUMBER = 16


@dataclass(frozen=True)
class Aer:
    """The circuit goes to Aer as it is: Qiskit's transpiler would drop swaps and permute qubits."""

    method: str = "statevector"
    truncation_threshold: float | None = None
    """For `mps`: how much squared Schmidt weight a gate may drop. None leaves Aer's default."""
    max_bond_dimension: int | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.method, str) or self.method not in _METHODS:
            raise InputError(unknown_name("aer method", str(self.method), _METHODS))
        check_number("aer option truncation_threshold", self.truncation_threshold)
        check_number("aer option max_bond_dimension", self.max_bond_dimension, 1, whole=True)
        if self.method != "mps" and self._truncation():
            raise InputError(
                "aer options truncation_threshold and max_bond_dimension need 'method: mps'"
            )

    def warm_up(self, resources: Resources) -> None:
        """Import the library, and touch its pages. One thread starts no OpenMP team to inherit."""
        self.amplitude(PRIMING_CIRCUIT, PRIMING_BITS, Resources())

    prime = warm_up

    def amplitude(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        start = perf_counter()
        converted = self._convert(circuit, resources)
        if circuit.num_qubits < 64:
            converted.save_amplitudes([int(bits[::-1], 2)])
        else:  # Aer's index has 64 bits, so flip the outcome onto index 0.
            for qubit in (qubit for qubit, bit in enumerate(bits) if bit == "1"):
                converted.x(qubit)
            converted.save_amplitudes([0])
        planned = perf_counter()
        (value,) = self._run(converted, resources).data()["amplitudes"]
        amplitude = checked_for_underflow(value, circuit.num_qubits)
        return Result(amplitude, planned - start, perf_counter() - planned)

    def probability(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        """Aer's marginal is a table of all 2^m outcomes of the m measured qubits."""
        start = perf_counter()
        measured = [qubit for qubit, bit in enumerate(bits) if bit != "."]
        _check_fits(f"table of {len(measured)} measured qubits", len(measured) - 1, resources)
        converted = self._convert(circuit, resources)
        converted.save_probabilities(measured)
        planned = perf_counter()
        table = self._run(converted, resources).data()["probabilities"]
        value = complex(table[int(bits.replace(".", "")[::-1], 2)])
        return Result(Amplitude(value), planned - start, perf_counter() - planned)

    def sample(self, circuit: Circuit, shots: int, seed: int, resources: Resources) -> Samples:
        converted = self._convert(circuit, resources)
        converted.measure_all()
        settings = {"shots": shots, "memory": True, "seed_simulator": library_seed(seed)}
        memory = self._run(converted, resources, **settings).get_memory()
        return Samples(tuple(shot[::-1] for shot in memory))

    def _convert(self, circuit: Circuit, resources: Resources) -> Any:
        import qiskit_aer  # noqa: F401 (it adds the save_ methods to QuantumCircuit)
        from qiskit import QuantumCircuit
        from qiskit.circuit.library import UnitaryGate, get_standard_gate_name_mapping

        if self.method == "statevector":
            _check_fits(f"state of {circuit.num_qubits} qubits", circuit.num_qubits, resources)
        standard = get_standard_gate_name_mapping()
        converted = QuantumCircuit(circuit.num_qubits, global_phase=circuit.global_phase)
        for gate in circuit.gates:
            if gate.name in _NATIVE_GATES[self.method]:
                converted.append(standard[gate.name].base_class(*gate.params), gate.qubits)
            else:  # Qiskit's first qubit is the least significant.
                matrix = UnitaryGate(gate_matrix(gate), check_input=False)
                converted.append(matrix, gate.qubits[::-1])
        return converted

    def _run(self, converted: Any, resources: Resources, **settings: Any) -> Any:
        from qiskit_aer import AerSimulator

        backend = AerSimulator(
            method=_METHODS[self.method],
            precision="double",
            max_parallel_threads=resources.threads,
            mps_omp_threads=resources.threads,
            **self._truncation(),
        )
        # Aer's own executor is a thread that stays, and a process with one cannot be forked.
        with ThreadPoolExecutor(1) as executor:
            backend.set_options(executor=executor)
            result = backend.run(converted, **{"shots": 1, **settings}).result()
        if not result.success:
            is_memory = "memory" in result.status.lower()
            raise (MemoryError if is_memory else RuntimeError)(f"Aer: {result.status}")
        return result

    def _truncation(self) -> dict[str, float]:
        threshold = None if self.truncation_threshold is None else float(self.truncation_threshold)
        options = {
            "matrix_product_state_truncation_threshold": threshold,
            "matrix_product_state_max_bond_dimension": self.max_bond_dimension,
        }
        return {name: value for name, value in options.items() if value is not None}


def _check_fits(what: str, log2_numbers: int, resources: Resources) -> None:
    spare = spare_bytes(resources)
    if _BYTES_PER_NUMBER << log2_numbers > spare:
        raise MemoryError(
            f"Aer's {what} takes 2^{log2_numbers + 4} bytes, and {spare / 1e6:.0f} MB are left"
        )
