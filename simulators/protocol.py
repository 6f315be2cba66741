"""What a simulator is given, and what it gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from feynbench.circuits import Circuit
from feynbench.simulators.amplitude import Amplitude

Details = Mapping[str, float | str | Sequence[float]]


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


@dataclass(frozen=True)
class Result:
    """An amplitude, or a probability, and what it took. The caller measures the total time."""

    amplitude: Amplitude
    plan_s: float | None = None
    """Conversion, simplification and search."""
    contract_s: float | None = None
    error_bound: float = 0.0
    """A bound on the absolute error, for a simulator that approximates on purpose."""
    details: Details = field(default_factory=dict)
    """More fields for the run's record, such as `nodes`, `width` or `log2_cost`."""


@dataclass(frozen=True)
class Samples:
    """Independent outcomes of measuring every qubit. Character i of a shot is qubit i."""

    shots: tuple[str, ...]
    details: Details = field(default_factory=dict)


class Simulator(Protocol):
    """A class whose constructor takes the simulator's options as keyword arguments.

    The constructor checks its options and imports nothing heavy. An optional method
    `warm_up(resources)` runs once, outside the clock, for imports and just-in-time compilation.
    An optional `prime(resources)` runs in each run's process just before the clock: a cheap run on
    another, tiny circuit, which takes the page faults of a fresh fork.

    Optional methods `probability(circuit, bits, resources) -> Result` and
    `sample(circuit, shots, seed, resources) -> Samples` answer the other two tasks. Without them
    the answers are derived from amplitudes, unless the class sets `derives_outcomes = False`.
    """

    def amplitude(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        """⟨bits|circuit|0…0⟩, global phase included. Character i of `bits` is qubit i."""
        ...
