"""What a simulator is given, and what it gives back."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, Self, TypeGuard, runtime_checkable

from feynbench.circuits import Circuit
from feynbench.simulators import rounding
from feynbench.simulators.amplitude import Amplitude, ComplexValue
from feynbench.simulators.batch import Batch as Batch
from feynbench.simulators.batch import Details as Details
from feynbench.simulators.observable import Observable as Observable


class UnsupportedError(Exception):
    """The simulator cannot take this circuit or task. The message says why, and the way out."""


class OutOfReachError(Exception):
    """The simulator predicts that it cannot finish in time, and does not start."""


@dataclass(frozen=True)
class Resources:
    """What a run may use. The harness enforces the limits; a simulator may plan by them."""

    threads: int = 1
    memory_bytes: int | None = None
    """For the whole process tree, the interpreter included."""
    time_s: float | None = None
    progress: Callable[[float], None] | None = None
    """Long work calls this now and then with the fraction done."""
    scale: float = 0.0
    """The digits of an amplitude below this count against it, as when it is one term of a sum."""


@dataclass(frozen=True, eq=False, repr=False)
class Result(ComplexValue):
    """An amplitude, a probability or an expectation value, and what it took.

    It is a `complex`, equal to its `amplitude`. The caller measures the total time.

    >>> result = Result(Amplitude(3 + 4j, -3), plan_s=0.1)
    >>> abs(result), result == 0.375 + 0.5j, f"{result:.2f}"
    (0.625, True, '0.38+0.50j')
    """

    amplitude: Amplitude
    plan_s: float | None = None
    """Conversion, simplification and search."""
    contract_s: float | None = None
    error_bound: float = 0.0
    """A bound on the absolute error, for a simulator that approximates on purpose."""
    details: Details = field(default_factory=dict)
    """More fields for the run's record, such as `nodes`, `width` or `log2_cost`.

    `precision` is "single", "double" or "double-double", and double if absent. `rounding_error` and
    `imprecise` are as in the record.
    """

    @staticmethod
    def _nearest(amplitude: Amplitude, *costs: Any, **named_costs: Any) -> complex:
        return complex(amplitude)

    def __getnewargs__(self) -> tuple[Amplitude]:
        return (self.amplitude,)

    @property
    def log2_abs(self) -> float | None:
        """log2 of the magnitude, or None for zero. It does not underflow."""
        return self.amplitude.log2_abs

    @property
    def phase(self) -> float:
        return self.amplitude.phase

    @property
    def rounding_error(self) -> float | None:
        """An estimate of the absolute error from rounding, or None if the simulator gives none."""
        return rounding.stated_error(self.details)

    def __eq__(self, other: object) -> bool:
        return self.amplitude == (other.amplitude if isinstance(other, Result) else other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.amplitude)

    def __bool__(self) -> bool:
        return bool(self.amplitude)

    def __format__(self, specification: str) -> str:
        return format(self.amplitude, specification)

    def __str__(self) -> str:
        return rounding.noise_text(self.details, self.log2_abs) or str(self.amplitude)

    def __repr__(self) -> str:
        costs = (f"{name}={value!r}" for name, value in vars(self).items() if name != "amplitude")
        return f"Result({self}, {', '.join(costs)})"


@dataclass(frozen=True)
class Samples:
    """Independent outcomes of measuring every qubit. Character i of a shot is qubit i."""

    shots: tuple[str, ...]
    details: Details = field(default_factory=dict)


class Simulator(Protocol):
    """A class whose constructor takes the simulator's options as keyword arguments.

    The constructor checks its options and imports nothing heavy. It needs `amplitude`, unless
    it only offers other tasks. Each protocol below declares one optional method; a simulator offers
    it by defining it.

    Probabilities on some qubits, samples and expectation values that a simulator does not offer
    are derived from its amplitudes, unless its class sets `derives_outcomes = False`.
    """

    def amplitude(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        """⟨bits|circuit|0…0⟩, global phase included. Character i of `bits` is qubit i."""
        ...


@runtime_checkable
class WarmsUp(Protocol):
    def warm_up(self, resources: Resources) -> None:
        """Runs once, outside the clock, for imports and just-in-time compilation."""


@runtime_checkable
class Primes(Protocol):
    def prime(self, resources: Resources) -> None:
        """Runs in each run's process just before the clock, to take a fresh fork's page faults.

        It should be a cheap run on another, tiny circuit.
        """


@runtime_checkable
class OffersAmplitudes(Protocol):
    def amplitudes(
        self, circuit: Circuit, bits: str | Sequence[str], resources: Resources
    ) -> Batch:
        """One amplitude for each string of a list, or for each setting of a pattern's dots.

        The first dot is the most significant bit of the index. A class that needs more than 16
        bytes for each amplitude says how many in its attribute `bytes_per_amplitude`.
        """


@runtime_checkable
class OffersProbability(Protocol):
    def probability(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        """The probability of reading `bits`, where a dot is a qubit that is not measured."""


@runtime_checkable
class OffersSamples(Protocol):
    def sample(self, circuit: Circuit, shots: int, seed: int, resources: Resources) -> Samples:
        """Independent outcomes of measuring every qubit. One seed gives the same shots."""


@runtime_checkable
class OffersExpectation(Protocol):
    def expectation(self, circuit: Circuit, observable: Observable, resources: Resources) -> Result:
        """⟨0…0|circuit† · observable · circuit|0…0⟩."""


class SlicedWork(Protocol):
    """How to compute some amplitudes, as slices that add up. It can be pickled."""

    @property
    def slices(self) -> int: ...
    @property
    def predicted_s(self) -> float: ...
    @property
    def predicted_bytes(self) -> int: ...
    @property
    def within_reach(self) -> bool: ...

    def run(self) -> object:
        """Raises OutOfReachError, with the reason, unless the plan is within reach."""

    def run_slices(
        self, start: int, stop: int, *, threads: int, progress: Callable[[float], None] | None
    ) -> Batch:
        """The sum of the slices in range(start, stop)."""


class Plan(SlicedWork, Protocol):
    """The work for one pattern."""

    def with_bits(self, bits: str) -> Self:
        """The plan for other fixed bits and the same open qubits, with no new search."""


class Plans(Protocol):
    """A simulator that plans samples in blocks, and its slices can be spread out and resumed."""

    def plan(
        self, circuit: Circuit, bits: str, resources: Resources, min_slices: int, uses: int
    ) -> Plan:
        """A plan for the pattern `bits`, to be run for `uses` settings of its fixed bits."""


@runtime_checkable
class PlansInParts(Protocol):
    """A simulator that plans, and itself chooses the slices of a pattern or of a whole list."""

    def plan_in_parts(
        self,
        circuit: Circuit,
        bits: str | Sequence[str],
        resources: Resources,
        parts: int,
        workers: int,
    ) -> SlicedWork:
        """About `parts` slices are wanted, for a checkpoint or for so many `workers`."""


def plans(simulator: object) -> TypeGuard[Plans]:
    """Whether the simulator follows `Plans`. A method called `plan` may mean anything."""
    plan = getattr(simulator, "plan", None)
    return callable(plan) and "min_slices" in inspect.signature(plan).parameters


class BatchPlan(Protocol):
    """A short form of `Plan`, with one slice. It serves only for sampling."""

    @property
    def predicted_s(self) -> float: ...

    def with_bits(self, bits: str) -> Self: ...

    def run_slices(self) -> Batch: ...


@runtime_checkable
class PlansBatches(Protocol):
    """The short form of `Plans`. `outcomes/short_plans.py` adapts it, and nothing else knows it."""

    def plan_batch(
        self, circuit: Circuit, bits: str, resources: Resources, uses: int
    ) -> BatchPlan: ...


def derives_outcomes(simulator: Simulator) -> bool:
    """Whether the tasks that the simulator does not offer may be derived from its amplitudes."""
    return bool(getattr(simulator, "derives_outcomes", True))
