"""Qiskit Aer's state vector and matrix product state, in double precision."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from math import fsum, pi
from time import perf_counter
from typing import Any

from feynbench.circuits import Circuit, InputError, gate_matrix, unknown_name
from feynbench.circuits.gates import names_in
from feynbench.simulators.adapters import underflow, whole_states
from feynbench.simulators.adapters.aer_phase_bug import without_faulty_phases
from feynbench.simulators.adapters.approximations import aer_approximates
from feynbench.simulators.adapters.batch_adapter import BatchAdapter
from feynbench.simulators.adapters.options import check_number, library_seed
from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.batch import Batch, Details, batch_size, batch_strings
from feynbench.simulators.observable import Observable, PauliTerm
from feynbench.simulators.protocol import Resources, Result, Samples

_METHODS = {"statevector": "statevector", "mps": "matrix_product_state"}
# Aer's name for each gate that it has with the same matrix. It gets the others as matrices.
_NATIVE_GATES = {"statevector": names_in("aer"), "mps": names_in("aer_mps")}
_CONTROLLED_PHASES = {"cs": pi / 2, "csdg": -pi / 2}
_LOG2_BYTES_PER_NUMBER = 4
# A larger batch is cut from the state vector, which is quicker than a list of indices.
_LONGEST_LIST = 256
# From this many qubits, or amplitudes of an MPS, Aer shares the work among its threads.
_LEAST_SIZE_FOR_THREADS = 14


@dataclass(frozen=True)
class Aer(BatchAdapter):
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
        """Import the library, and end Aer's job thread: a process with one cannot be forked."""
        from qiskit_aer.jobs import utils

        self.prime(resources)
        utils.DEFAULT_EXECUTOR.shutdown()
        utils.DEFAULT_EXECUTOR = ThreadPoolExecutor(max_workers=1)

    def amplitudes(
        self, circuit: Circuit, bits: str | Sequence[str], resources: Resources
    ) -> Batch:
        """The state is built once, and all amplitudes are read from it."""
        import numpy as np

        start = perf_counter()
        converted, details = self._convert(circuit, resources)
        is_large = self.method == "statevector" and batch_size(bits) > _LONGEST_LIST
        if is_large and isinstance(bits, str):
            converted.save_statevector()
            planned = perf_counter()
            state = self._run(converted, resources).data()["statevector"].data
            values: Any = np.array(whole_states.part_of_state(state, bits), order="C").ravel()
        else:
            labels = _save_amplitudes(converted, list(batch_strings(bits)))
            planned = perf_counter()
            saved = self._run(converted, resources).data()
            values = np.concatenate([saved[label] for label in labels])
        times = planned - start, perf_counter() - planned
        underflow.check_for_underflow(values, circuit.num_qubits)
        details = {**details, **self._underflow_details(values, circuit, resources)}
        return Batch(values, 0, *times, details=details)

    def probability(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        """Aer's marginal is a table of all 2^m outcomes of the m measured qubits."""
        start = perf_counter()
        measured = [qubit for qubit, bit in enumerate(bits) if bit != "."]
        what = f"Aer's table of {len(measured)} measured qubits"
        whole_states.check_fits(what, len(measured) + _LOG2_BYTES_PER_NUMBER - 1, resources)
        converted, details = self._convert(circuit, resources)
        converted.save_probabilities(measured)
        planned = perf_counter()
        table = self._run(converted, resources).data()["probabilities"]
        index = int(bits.replace(".", "")[::-1], 2)
        times = planned - start, perf_counter() - planned
        marks = self._underflow_details(table[index : index + 1], circuit, resources, power=2)
        return Result(Amplitude(complex(table[index])), *times, details={**details, **marks})

    def sample(self, circuit: Circuit, shots: int, seed: int, resources: Resources) -> Samples:
        converted, details = self._convert(circuit, resources)
        converted.measure_all()
        settings = {"shots": shots, "memory": True, "seed_simulator": library_seed(seed)}
        memory = self._run(converted, resources, **settings).get_memory()
        return Samples(tuple(shot[::-1] for shot in memory), details)

    def expectation(self, circuit: Circuit, observable: Observable, resources: Resources) -> Result:
        rule = _mps_prefers_cones if self.method == "mps" else whole_states.vector_prefers_cones
        return whole_states.expectation_on_states(
            self._measure, rule, circuit, observable, resources
        )

    def _measure(
        self, circuit: Circuit, terms: Sequence[PauliTerm], resources: Resources
    ) -> Result:
        from qiskit.quantum_info import Pauli

        start = perf_counter()
        converted, details = self._convert(circuit, resources)
        for number, term in enumerate(terms):
            qubits, letters = zip(*term.paulis or [(0, "I")], strict=True)
            converted.save_expectation_value(Pauli("".join(letters)), qubits[::-1], str(number))
        planned = perf_counter()
        saved = self._run(converted, resources).data()
        total = fsum(term.coefficient * saved[str(number)] for number, term in enumerate(terms))
        times = planned - start, perf_counter() - planned
        return Result(Amplitude(complex(total)), *times, details=details)

    def _convert(self, circuit: Circuit, resources: Resources) -> tuple[Any, Details]:
        import qiskit_aer  # noqa: F401 (it adds the save_ methods to QuantumCircuit)
        from qiskit import QuantumCircuit
        from qiskit.circuit.library import UnitaryGate, get_standard_gate_name_mapping

        gates, phase = list(circuit.gates), circuit.global_phase
        details: Details = {"precision": "double"}
        if self._truncation():
            details = {**details, "approximate": aer_approximates(vars(self), circuit.num_qubits)}
        if self.method == "statevector":
            what = f"Aer's state of {circuit.num_qubits} qubits"
            whole_states.check_fits(what, circuit.num_qubits + _LOG2_BYTES_PER_NUMBER, resources)
            gates, phase, merged = without_faulty_phases(circuit)
            details = {**details, "fusion": "on", "merged_runs": merged}
        standard = get_standard_gate_name_mapping()
        converted = QuantumCircuit(circuit.num_qubits, global_phase=phase)
        native = _NATIVE_GATES[self.method]
        for gate in gates:
            name = native.get(gate.name)
            if name == "mcx":
                converted.mcx(list(gate.qubits[:-1]), gate.qubits[-1])
            elif name:
                converted.append(standard[name].base_class(*gate.params), gate.qubits)
            elif gate.name in _CONTROLLED_PHASES:
                converted.cp(_CONTROLLED_PHASES[gate.name], *gate.qubits)
            else:  # Qiskit's first qubit is the least significant.
                matrix = UnitaryGate(gate_matrix(gate), check_input=False)
                converted.append(matrix, gate.qubits[::-1])
        return converted, details

    def _run(self, converted: Any, resources: Resources, **settings: Any) -> Any:
        from qiskit_aer import AerSimulator
        from qiskit_aer.jobs import utils

        backend = AerSimulator(
            method=_METHODS[self.method],
            precision="double",
            max_parallel_threads=resources.threads,
            mps_omp_threads=resources.threads,
            **self._truncation(),
        )
        if self.method == "mps":  # Aer would refuse by its worst-case guess of the bond dimensions.
            backend.set_options(max_memory_mb=-1)
        utils.DEFAULT_EXECUTOR.submit(underflow.clear_flag)
        result = backend.run(converted, **{"shots": 1, **settings}).result()
        if not result.success:
            is_memory = "memory" in result.status.lower()
            raise (MemoryError if is_memory else RuntimeError)(f"Aer: {result.status}")
        return result

    def _underflow_details(
        self, values: Any, circuit: Circuit, resources: Resources, power: int = 1
    ) -> Details:
        """For the run that has just ended. It was on Aer's job thread, so the flag is there."""
        from qiskit_aer.jobs import utils

        if not underflow.has_tiny_entry(values):
            return {}
        size = len(values) if self.method == "mps" else circuit.num_qubits
        is_shared = resources.threads > 1 and size >= _LEAST_SIZE_FOR_THREADS
        if utils.DEFAULT_EXECUTOR.submit(underflow.flag_is_set).result() or (
            is_shared and underflow.may_underflow(circuit, power=power)
        ):
            return underflow.underflow_details(values, len(circuit.gates))
        return {}

    def _truncation(self) -> dict[str, float]:
        threshold = None if self.truncation_threshold is None else float(self.truncation_threshold)
        options = {
            "matrix_product_state_truncation_threshold": threshold,
            "matrix_product_state_max_bond_dimension": self.max_bond_dimension,
        }
        return {name: value for name, value in options.items() if value is not None}


def _save_amplitudes(converted: Any, strings: list[str]) -> list[str]:
    """Append the instructions that save the amplitudes of `strings`, and return their labels."""
    if converted.num_qubits < 64:
        converted.save_amplitudes([int(string[::-1], 2) for string in strings], "all")
        return ["all"]
    # Aer's index has 64 bits, so each outcome in turn is flipped onto index 0.
    flipped = "0" * converted.num_qubits
    for number, string in enumerate(strings):
        for qubit in (qubit for qubit, bit in enumerate(string) if bit != flipped[qubit]):
            converted.x(qubit)
        converted.save_amplitudes([0], str(number))
        flipped = string
    return [str(number) for number in range(len(strings))]


def _mps_prefers_cones(whole: Circuit, cones: Sequence[Circuit]) -> bool:
    """Bond dimensions are not known in advance, so the cones must be clearly the smaller job."""
    are_narrow = 2 * max(cone.num_qubits for cone in cones) <= whole.num_qubits
    return are_narrow or sum(len(cone.gates) for cone in cones) <= len(whole.gates)
