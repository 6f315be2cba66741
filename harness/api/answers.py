"""Amplitudes, probabilities, samples and expectation values of one circuit.

`circuit` is anything that `feynbench.load` takes. `options` are `threads`, the limits `memory` and
`time`, the `parameters` and `u_gate` of `load`, and the simulator's own. Character i of a bit
string is qubit i.
"""

import os
import sys
import warnings
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self

from feynbench.circuits import Circuit, CircuitSource, load
from feynbench.harness.api.asking import as_result, ask
from feynbench.harness.catalogue import DEFAULT_SIMULATOR
from feynbench.harness.config.units import parse_memory
from feynbench.harness.tasks.amplitude import amplitude_task
from feynbench.harness.tasks.amplitudes import amplitudes_task
from feynbench.harness.tasks.estimate import as_estimate, estimate_task
from feynbench.harness.tasks.expectation import expectation_task
from feynbench.harness.tasks.probability import probability_task
from feynbench.harness.tasks.sample import sample_task
from feynbench.simulators import Result, Simulator
from feynbench.simulators.estimate import Estimate
from feynbench.simulators.rounding import noise_text

if TYPE_CHECKING:
    from feynbench.harness.api.arrays import AmplitudeArray


class RealResult(float):
    """A probability or an expectation value: a `float` that has the costs of a `Result`."""

    def __new__(cls, result: Result) -> Self:
        return super().__new__(cls, result.real)

    def __init__(self, result: Result) -> None:
        self._result = result
        self.log2_abs = result.log2_abs
        """log2 of the magnitude, or None for zero. It does not underflow."""
        self.plan_s, self.contract_s = result.plan_s, result.contract_s
        self.error_bound, self.details = result.error_bound, result.details
        self.rounding_error = result.rounding_error
        """An estimate of the absolute error from rounding, or None if the simulator gives none."""

    def __str__(self) -> str:
        return noise_text(self.details, self.log2_abs) or float.__repr__(self)

    def __reduce__(self) -> tuple[type[Self], tuple[Result]]:
        return type(self), (self._result,)


def amplitude(
    circuit: CircuitSource,
    bits: str | None = None,
    simulator: str | Simulator = DEFAULT_SIMULATOR,
    *,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Result:
    """⟨bits|circuit|0…0⟩, by default at all zeros. The result is a `complex`, with its costs.

    >>> abs(amplitude("OPENQASM 3; qubit[2] q; h q;", "01"))
    0.5
    """
    loaded = _load(circuit, options)
    task = amplitude_task(loaded, bits)
    return as_result(ask(loaded, task, simulator, options, scheduler, checkpoint))


def amplitudes(
    circuit: CircuitSource,
    bits: str | Iterable[str],
    simulator: str | Simulator = DEFAULT_SIMULATOR,
    *,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    **options: Any,
) -> "AmplitudeArray":
    """For a pattern, an array with one axis of length 2 for each '.', in qubit order.

    For a list of bit strings, an array with one amplitude for each. The array's
    `rounding_error` holds for every entry.

    >>> abs(amplitudes("OPENQASM 3; qubit[3] q; x q[2];", "0..")).tolist()
    [[0.0, 1.0], [0.0, 0.0]]
    """
    import numpy as np

    from feynbench.harness.api.arrays import AmplitudeArray

    loaded = _load(circuit, options)
    task = amplitudes_task(loaded, bits)
    answer = ask(loaded, task, simulator, options, scheduler, checkpoint)
    values = np.empty(answer.batch_size or 0, np.complex128)
    for part, scaled in ((values.real, answer.batch_re), (values.imag, answer.batch_im)):
        np.ldexp(np.asarray(scaled), answer.batch_exponent or 0, out=part)
    if answer.batch_underflows():
        warnings.warn(
            f"these amplitudes are below {sys.float_info.min:.0e}, where a double loses them. "
            "feynbench.harness.measure_amplitudes gives them with an exponent of their own.",
            RuntimeWarning,
            stacklevel=2,
        )
    shape = (2,) * task.bits.count(".") if isinstance(task.bits, str) else values.shape
    return AmplitudeArray.of(values.reshape(shape), answer.rounding_error)


def probability(
    circuit: CircuitSource,
    bits: str,
    simulator: str | Simulator = DEFAULT_SIMULATOR,
    **options: Any,
) -> RealResult:
    """The probability of reading `bits`, in which '.' is a qubit that is not measured.

    >>> round(probability("OPENQASM 3; qubit[2] q; h q;", "1."), 9)
    0.5
    """
    loaded = _load(circuit, options)
    task = probability_task(loaded, bits)
    return RealResult(as_result(ask(loaded, task, simulator, options)))


def sample(
    circuit: CircuitSource,
    shots: int = 100,
    seed: int = 0,
    simulator: str | Simulator = DEFAULT_SIMULATOR,
    **options: Any,
) -> list[str]:
    """Measure every qubit `shots` times. One simulator gives the same shots for the same seed.

    >>> sample("OPENQASM 3; qubit[2] q; x q[0];", shots=3)
    ['10', '10', '10']
    """
    loaded = _load(circuit, options)
    task = sample_task(loaded, shots, seed)
    return list(ask(loaded, task, simulator, options).details["shots"])


def expectation(
    circuit: CircuitSource,
    observable: Any,
    simulator: str | Simulator = DEFAULT_SIMULATOR,
    **options: Any,
) -> RealResult:
    """⟨ψ|observable|ψ⟩ for ψ = circuit|0…0⟩. `observable` is a text or Qiskit's SparsePauliOp.

    >>> expectation("OPENQASM 3; qubit[2] q; x q[0];", "0.5*Z0 + 2*Z1")
    1.5
    """
    loaded = _load(circuit, options)
    task = expectation_task(loaded, observable)
    return RealResult(as_result(ask(loaded, task, simulator, options)))


def estimate(
    circuit: CircuitSource,
    bits: str | Iterable[str] | None = None,
    shots: int | None = None,
    observable: Any = None,
    memory: str | int = "8GB",
    simulator: str | Simulator = DEFAULT_SIMULATOR,
    **options: Any,
) -> Estimate:
    """What `amplitudes`, `sample` or `expectation` would cost. It plans, and runs nothing.

    With no question it is one amplitude. `memory` is the limit to plan for, on any machine, and
    `time` limits only the search.

    >>> estimate("OPENQASM 3; qubit[2] q; h q;", shots=10).slices
    1
    """
    loaded = _load(circuit, options)
    task = replace(
        estimate_task(loaded, bits, shots, observable), memory_bytes=parse_memory(memory)
    )
    return as_estimate(ask(loaded, task, simulator, options))


def _load(circuit: CircuitSource, options: dict[str, Any]) -> Circuit:
    """Takes the keywords of `load` out of `options`."""
    return load(circuit, **{key: options.pop(key, None) for key in ("parameters", "u_gate")})
