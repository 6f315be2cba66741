"""Amplitudes, probabilities, samples and expectation values of one circuit.

`circuit` is anything that `feynbench.load` takes. `options` are `threads`, the limits `memory` and
`time`, the `parameters` and `u_gate` of `load`, and the simulator's own. Character i of a bit
string is qubit i, unless `bit_order` is "classical" or "qiskit".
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
from feynbench.harness.tasks.echo import echo_task
from feynbench.harness.tasks.estimate import as_estimate, estimate_task
from feynbench.harness.tasks.expectation import expectation_task
from feynbench.harness.tasks.probability import probability_task
from feynbench.harness.tasks.sample import sample_task
from feynbench.harness.tasks.scores import Score
from feynbench.harness.tasks.xeb import as_score, xeb_task
from feynbench.simulators import Result, Simulator
from feynbench.simulators.estimate import Estimate
from feynbench.simulators.rounding import noise_text

if TYPE_CHECKING:
    from feynbench.circuits.shots import ShotSource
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
    bit_order: str | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Result:
    """⟨bits|circuit|0…0⟩, by default at all zeros. The result is a `complex`, with its costs.

    >>> abs(amplitude("OPENQASM 3; qubit[2] q; h q;", "01"))
    0.5
    """
    loaded = _load(circuit, options)
    task = amplitude_task(loaded, bits, bit_order)
    return as_result(ask(loaded, task, simulator, options, scheduler, checkpoint))


def amplitudes(
    circuit: CircuitSource,
    bits: str | Iterable[str],
    simulator: str | Simulator = DEFAULT_SIMULATOR,
    *,
    bit_order: str | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    **options: Any,
) -> "AmplitudeArray":
    """For a pattern, an array with one axis of length 2 for each '.', from the left.

    For a list of bit strings, an array with one amplitude for each. The array's
    `rounding_error` holds for every entry.

    >>> abs(amplitudes("OPENQASM 3; qubit[3] q; x q[2];", "0..")).tolist()
    [[0.0, 1.0], [0.0, 0.0]]
    """
    import numpy as np

    from feynbench.harness.api.arrays import AmplitudeArray

    loaded = _load(circuit, options)
    task = amplitudes_task(loaded, bits, bit_order)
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
    values = values.reshape(shape)
    return AmplitudeArray.of(
        values.transpose(task.axes).copy() if task.axes else values, answer.rounding_error
    )


def probability(
    circuit: CircuitSource,
    bits: str,
    simulator: str | Simulator = DEFAULT_SIMULATOR,
    *,
    bit_order: str | None = None,
    **options: Any,
) -> RealResult:
    """The probability of reading `bits`, in which '.' is a qubit that is not measured.

    >>> round(probability("OPENQASM 3; qubit[2] q; h q;", "1."), 9)
    0.5
    """
    loaded = _load(circuit, options)
    task = probability_task(loaded, bits, bit_order)
    return RealResult(as_result(ask(loaded, task, simulator, options)))


def sample(
    circuit: CircuitSource,
    shots: int = 100,
    seed: int = 0,
    simulator: str | Simulator = DEFAULT_SIMULATOR,
    *,
    bit_order: str | None = None,
    **options: Any,
) -> list[str]:
    """Measure every qubit `shots` times. One simulator gives the same shots for the same seed.

    >>> sample("OPENQASM 3; qubit[2] q; x q[0];", shots=3)
    ['10', '10', '10']
    """
    loaded = _load(circuit, options)
    task = sample_task(loaded, shots, seed, bit_order)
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


def echo(
    circuit: CircuitSource,
    observable: Any,
    simulator: str | Simulator = DEFAULT_SIMULATOR,
    **options: Any,
) -> RealResult:
    """2^−n Tr(O C† O C) for the observable O, which is usually one Pauli string.

    >>> round(echo("OPENQASM 3; qubit[2] q; rx(pi/3) q[0];", "Z0"), 9)
    0.5
    """
    loaded = _load(circuit, options)
    task = echo_task(loaded, observable)
    return RealResult(as_result(ask(loaded, task, simulator, options)))


def xeb(
    circuit: CircuitSource,
    shots: "ShotSource",
    bit_order: str | None = None,
    simulator: str | Simulator = DEFAULT_SIMULATOR,
    *,
    first: int | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Score:
    """The cross-entropy of `shots`: a path, a list of bit strings, or a dict of counts.

    >>> round(xeb("OPENQASM 3; qubit[2] q; h q[0];", {"00": 6, "01": 2}).linear, 9)
    0.5
    """
    from feynbench.harness.progress import progress_bar

    loaded = _load(circuit, options)
    task = xeb_task(loaded, shots, first, bit_order)
    with progress_bar("scoring", logs=True) as bar:
        return as_score(ask(loaded, task, simulator, options, scheduler, checkpoint, bar.show))


def estimate(
    circuit: CircuitSource,
    bits: str | Iterable[str] | None = None,
    shots: int | None = None,
    observable: Any = None,
    memory: str | int = "8GB",
    simulator: str | Simulator = DEFAULT_SIMULATOR,
    *,
    echo: Any = None,
    bit_order: str | None = None,
    **options: Any,
) -> Estimate:
    """What `amplitudes`, `sample`, `expectation` or `echo` would cost. It plans, and runs nothing.

    With no question it is one amplitude. `memory` is the limit to plan for, on any machine, and
    `time` limits only the search.

    >>> estimate("OPENQASM 3; qubit[2] q; h q;", shots=10).slices
    1
    """
    loaded = _load(circuit, options)
    task = replace(
        estimate_task(loaded, bits, shots, observable, echo, bit_order),
        memory_bytes=parse_memory(memory),
    )
    return as_estimate(ask(loaded, task, simulator, options))


def _load(circuit: CircuitSource, options: dict[str, Any]) -> Circuit:
    """Takes the keywords of `load` out of `options`."""
    return load(circuit, **{key: options.pop(key, None) for key in ("parameters", "u_gate")})
