"""The tasks: by a simulator's own method where it has one, and otherwise from amplitudes."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from feynbench.circuits import Circuit, InputError, check_bits
from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.outcomes.expectation import expectation_in_light_cones
from feynbench.simulators.outcomes.gate_by_gate import sample_gate_by_gate
from feynbench.simulators.outcomes.in_blocks import sample_in_blocks
from feynbench.simulators.outcomes.marginal import marginal_probability
from feynbench.simulators.outcomes.short_plans import as_planner
from feynbench.simulators.protocol import (
    Observable,
    OffersAmplitudes,
    OffersExpectation,
    OffersProbability,
    OffersSamples,
    Resources,
    Result,
    Samples,
    Simulator,
    UnsupportedError,
    derives_outcomes,
)
from feynbench.simulators.rounding import (
    LOG2_DOUBLE_ROUNDING,
    log2_plus,
    log2_rounding_error,
    rounding_details,
    warns_if_imprecise,
)

_ANSWERING_METHODS = ("amplitude", "amplitudes", "probability", "sample", "expectation")


def answers_any_task(simulator: object) -> bool:
    return any(callable(getattr(simulator, method, None)) for method in _ANSWERING_METHODS)


def require_amplitude(simulator: object, task: str) -> None:
    """Raise UnsupportedError unless the simulator has the method that `task` would follow from."""
    if not callable(getattr(simulator, "amplitude", None)):
        raise _not_offered(simulator, task)


def require_batches(simulator: object) -> None:
    """The same for a batch, which needs either `amplitudes` or `amplitude`."""
    if not isinstance(simulator, OffersAmplitudes):
        require_amplitude(simulator, "amplitudes")


@warns_if_imprecise
def probability(simulator: Simulator, circuit: Circuit, bits: str, resources: Resources) -> Result:
    """The probability that the qubits show `bits`, in which '.' is a qubit that is not measured.

    It is the result's `amplitude`, real and not negative.

    >>> from feynbench.circuits import Gate
    >>> from feynbench.simulators import load_simulator
    >>> bell = Circuit(2, (Gate("h", (0,)), Gate("cx", (0, 1))))
    >>> complex(probability(load_simulator("feynmandd"), bell, ".1", Resources()).amplitude).real
    0.5
    """
    bits = check_bits(bits, circuit.num_qubits, "01.")
    if set(bits) == {"."}:
        return Result(Amplitude(1 + 0j), details=rounding_details(-math.inf))
    if "." not in bits:
        require_amplitude(simulator, "the probability of an outcome on all qubits")
        return _squared(simulator.amplitude(circuit, bits, resources))
    if isinstance(simulator, OffersProbability):
        result = simulator.probability(circuit, bits, resources)
    else:
        with _deriving(simulator, "the probability of an outcome on some of the qubits"):
            result = marginal_probability(simulator, circuit, bits, resources)
    # Rounding leaves a tiny imaginary part, or a zero just below 0. A NaN must stay one.
    real = complex(result.amplitude.mantissa).real
    mantissa = complex(0 if real <= 0 else real)
    return replace(result, amplitude=Amplitude(mantissa, result.amplitude.exponent))


@warns_if_imprecise
def sample(
    simulator: Simulator, circuit: Circuit, shots: int, seed: int, resources: Resources
) -> Samples:
    """Measure every qubit `shots` times. One simulator gives the same shots for the same seed.

    >>> from feynbench.circuits import Gate
    >>> from feynbench.simulators import load_simulator
    >>> bell = Circuit(2, (Gate("h", (0,)), Gate("cx", (0, 1))))
    >>> sorted(set(sample(load_simulator("feynrank"), bell, 50, 0, Resources()).shots))
    ['00', '11']
    """
    if shots < 1:
        raise InputError(f"shots must be at least 1, not {shots}")
    if isinstance(simulator, OffersSamples):
        return simulator.sample(circuit, shots, seed, resources)
    with _deriving(simulator, "sampling"):
        if planner := as_planner(simulator):
            return sample_in_blocks(planner, circuit, shots, seed, resources)
        return sample_gate_by_gate(simulator, circuit, shots, seed, resources)


@warns_if_imprecise
def expectation(
    simulator: Simulator, circuit: Circuit, observable: Any, resources: Resources
) -> Result:
    """⟨0…0|circuit† · observable · circuit|0…0⟩, for anything that `Observable.of` takes.

    It is the result's `amplitude`, and real.

    >>> from feynbench.circuits import Gate
    >>> from feynbench.simulators import load_simulator
    >>> bell = Circuit(2, (Gate("h", (0,)), Gate("cx", (0, 1))))
    >>> expectation(load_simulator("feynrank"), bell, "X0 X1 + 0.5*Y0 Y1", Resources()).real
    0.5
    """
    terms = Observable.of(observable, circuit.num_qubits)
    terms.check_qubits(circuit.num_qubits)
    if isinstance(simulator, OffersExpectation):
        result = simulator.expectation(circuit, terms, resources)
    else:
        with _deriving(simulator, "an expectation value"):
            result = expectation_in_light_cones(simulator, circuit, terms, resources)
    real = complex(complex(result.amplitude.mantissa).real + 0.0)
    return replace(result, amplitude=Amplitude(real, result.amplitude.exponent))


def _squared(result: Result) -> Result:
    """|a|², and from |a − â| ≤ ε the bound ||a|² − |â|²| ≤ ε·(2|â| + ε)."""
    fraction, shift = math.frexp(abs(result.amplitude.mantissa))
    details = dict(result.details)
    if (log2_error := log2_rounding_error(details)) is not None:
        log2_size = -math.inf if result.log2_abs is None else result.log2_abs
        log2_error = log2_plus(log2_error, log2_size + LOG2_DOUBLE_ROUNDING)
        log2_error += log2_plus(log2_size + 1, log2_error)
        details |= rounding_details(log2_error, bool(details.get("imprecise")))
    return replace(
        result,
        details=details,
        amplitude=Amplitude(complex(fraction**2), 2 * (result.amplitude.exponent + shift)),
        error_bound=result.error_bound * (2 * abs(complex(result.amplitude)) + result.error_bound),
    )


@contextmanager
def _deriving(simulator: Simulator, task: str) -> Iterator[None]:
    # A column for a library should measure the library, not our reduction on top of it.
    if not derives_outcomes(simulator):
        raise _not_offered(simulator, task)
    if answers_any_task(simulator):  # A planner, or a Clifford circuit, needs no `amplitude`.
        require_amplitude(simulator, task)
    try:
        yield
    except UnsupportedError as refusal:
        raise UnsupportedError(f"in a circuit derived for {task}: {refusal}") from refusal


def _not_offered(simulator: object, task: str) -> UnsupportedError:
    return UnsupportedError(
        f"{type(simulator).__name__} does not offer {task}. Choose feynrank or feynmandd."
    )
