"""Google's qsim: a state vector in single precision, with fused gates."""

from cmath import rect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import fsum
from random import Random
from time import perf_counter
from typing import Any

from feynbench.circuits import GATES, Circuit, Gate, InputError, gate_matrix
from feynbench.circuits.gates import CONTROLLED_GATES
from feynbench.simulators.adapters import underflow, whole_states
from feynbench.simulators.adapters.batch_adapter import BatchAdapter
from feynbench.simulators.adapters.options import library_seed
from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.batch import Details
from feynbench.simulators.observable import Observable, PauliTerm
from feynbench.simulators.protocol import Batch, Resources, Result, Samples

_DETAILS = {"precision": "single"}
_LOG2_BYTES_PER_NUMBER = 3
_FUSED_SIZES = range(2, 7)
# These go as one gate with controls, which touches only a part of the state.
_TARGET_GATES = {
    name: base
    for name, (base, num_controls) in CONTROLLED_GATES.items()
    if num_controls >= 3 and GATES[base].num_qubits == 1
}
# For a longer Pauli string, qsim makes a second state.
_LONGEST_STRING_IN_PLACE = 6


@dataclass(frozen=True)
class Qsim(BatchAdapter):
    """Calls the compiled module as `QSimSimulator` does, without the time of a Cirq circuit."""

    max_fused_gate_size: int = 3

    def __post_init__(self) -> None:
        size = self.max_fused_gate_size
        if type(size) is not int or size not in _FUSED_SIZES:
            raise InputError(f"qsim option max_fused_gate_size must be from 2 to 6, not {size!r}")

    def amplitudes(
        self, circuit: Circuit, bits: str | Sequence[str], resources: Resources
    ) -> Batch:
        import numpy as np
        from qsimcirq import qsim

        start = perf_counter()
        options, has_tiny_gate = underflow.watching(lambda: self._options(circuit, resources))
        planned = perf_counter()
        if isinstance(bits, str):
            state, has_underflowed = _call_flushing_denormals(
                qsim.qsim_simulate_fullstate, options, 0
            )
            found = whole_states.part_of_state(state.view(np.complex64), bits)
        else:
            found, has_underflowed = _call_flushing_denormals(
                qsim.qsim_simulate, {**options, "i": "\n".join(bits)}
            )
        values: Any = np.array(found, complex, order="C").ravel()
        values *= rect(1, circuit.global_phase)
        times = planned - start, perf_counter() - planned
        return Batch(
            values,
            0,
            *times,
            details=_details(values, has_tiny_gate or has_underflowed, circuit, resources),
        )

    def probability(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        """A sum over the state vector, since qsim has no marginals of its own."""
        import numpy as np
        from qsimcirq import qsim

        start = perf_counter()
        options, has_tiny_gate = underflow.watching(lambda: self._options(circuit, resources))
        planned = perf_counter()
        state, has_underflowed = _call_flushing_denormals(qsim.qsim_simulate_fullstate, options, 0)
        has_underflowed |= underflow.watching(lambda: np.square(state, out=state))[1]
        total = whole_states.part_of_state(state.view(np.complex64), bits).sum(dtype=complex)
        value = Amplitude(complex(total.real + total.imag))
        times = planned - start, perf_counter() - planned
        details = _details(
            np.array([value.real]), has_tiny_gate or has_underflowed, circuit, resources
        )
        return Result(value, *times, details=details)

    def sample(self, circuit: Circuit, shots: int, seed: int, resources: Resources) -> Samples:
        from qsimcirq import qsim

        options = {**self._options(circuit, resources), "s": library_seed(seed)}
        indices, _ = _call_flushing_denormals(qsim.qsim_sample_final, options, shots)
        drawn = [f"{index:0{circuit.num_qubits}b}"[::-1] for index in indices]
        Random(seed).shuffle(drawn)  # qsim gives them sorted.
        return Samples(tuple(drawn), _DETAILS)

    def expectation(self, circuit: Circuit, observable: Observable, resources: Resources) -> Result:
        return whole_states.expectation_on_states(
            self._measure, whole_states.vector_prefers_cones, circuit, observable, resources
        )

    def _measure(
        self, circuit: Circuit, terms: Sequence[PauliTerm], resources: Resources
    ) -> Result:
        from qsimcirq import qsim

        start = perf_counter()
        needs_copy = any(len(term.paulis) > _LONGEST_STRING_IN_PLACE for term in terms)
        options = self._options(circuit, resources, needs_copy)
        strings = []
        for term in terms:
            string = qsim.OpString()
            string.weight = 1
            for qubit, letter in term.paulis:
                qsim.add_gate_to_opstring(getattr(qsim, f"k{letter}"), [qubit], string)
            strings.append(([string], len(term.paulis)))
        planned = perf_counter()
        values, _ = _call_flushing_denormals(
            qsim.qsim_simulate_expectation_values, options, strings, 0
        )
        total = fsum(t.coefficient * value.real for t, value in zip(terms, values, strict=True))
        times = planned - start, perf_counter() - planned
        return Result(Amplitude(complex(total)), *times, details=_DETAILS)

    def _options(
        self, circuit: Circuit, resources: Resources, needs_copy: bool = False
    ) -> dict[str, Any]:
        """The circuit and the settings, under the one-letter keys of the compiled module."""
        from qsimcirq import QSimOptions

        what = f"qsim's state of {circuit.num_qubits} qubits{', with a copy,' * needs_copy}"
        log2_bytes = circuit.num_qubits + _LOG2_BYTES_PER_NUMBER + needs_copy
        whole_states.check_fits(what, log2_bytes, resources)
        settings = QSimOptions(self.max_fused_gate_size, cpu_threads=resources.threads)
        return {**settings.as_dict(), "c": _convert(circuit), "s": 1}


def _details(values: Any, has_underflowed: bool, circuit: Circuit, resources: Resources) -> Details:
    is_in_doubt = has_underflowed or resources.threads > 1
    if not (is_in_doubt and underflow.has_tiny_entry(values, "single")):
        return _DETAILS
    if has_underflowed or underflow.may_underflow(circuit, "single"):
        return {**_DETAILS, **underflow.underflow_details(values, len(circuit.gates), "single")}
    return _DETAILS


def _call_flushing_denormals(
    function: Callable[..., Any], options: dict[str, Any], *arguments: Any
) -> tuple[Any, bool]:
    """Run with `denormals_are_zeros`, since rounding noise in a sparse state would slow qsim down.

    qsim leaves the processor in that mode, for all of Python, until a run without the option.
    Returns the result, and whether this thread underflowed.
    """
    from qsimcirq import qsim

    try:
        return underflow.watching(lambda: function({**options, "z": True}, *arguments))
    finally:
        qsim.qsim_simulate({**options, "c": _convert(Circuit(1)), "i": "0", "z": False})


def _convert(circuit: Circuit) -> Any:
    """Each gate as its matrix, which is all that qsim keeps of it, at its earliest moment."""
    from qsimcirq import qsim

    free_from, timed = [0] * circuit.num_qubits, []
    # qsim leaves the state unset if it has no gate to apply.
    for gate in circuit.gates or [Gate("id", (0,))]:
        moment = max(free_from[qubit] for qubit in gate.qubits)
        timed.append((moment, gate))
        for qubit in gate.qubits:
            free_from[qubit] = moment + 1
    converted = qsim.Circuit()
    converted.num_qubits = circuit.num_qubits
    for moment, gate in sorted(timed, key=lambda pair: pair[0]):
        controls = gate.qubits[:-1] if gate.name in _TARGET_GATES else ()
        target = Gate(_TARGET_GATES[gate.name], gate.qubits[-1:]) if controls else gate
        parts = [part for row in gate_matrix(target) for z in row for part in (z.real, z.imag)]
        qsim.add_matrix_gate(moment, target.qubits, parts, converted)
        if controls:
            qsim.control_last_gate(controls, [1] * len(controls), converted)
    return converted
