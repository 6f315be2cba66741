"""The two jobs of an answer that is computed in parts: making the plan, and running one part.

A *piece* is one slice of one bit string or pattern. Piece p is slice p % slices of string
p // slices. A *part* is a range of pieces, and the parts add up to the answer.
"""

import inspect
import pickle
from array import array
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol, Self

from feynbench.circuits import Circuit
from feynbench.simulators import Batch, PackedValues, Resources
from feynbench.simulators.amplitude import times_power_of_two
from feynbench.simulators.batch import Summand
from feynbench.simulators.outcomes.batches import refuse_oversized_batch
from feynbench.simulators.outcomes.costs import Costs
from feynbench.simulators.rounding import log2_rounding_error

BYTES_PER_VALUE = 64
"""An amplitude takes 16 bytes, and is copied on its way out of the run."""


class SlicedPlan(Protocol):
    """A picklable plan whose slices add up to the amplitudes of one pattern."""

    slices: int
    predicted_s: float
    predicted_bytes: int
    within_reach: bool

    def run(self) -> object:
        """Raises OutOfReachError, with the reason, unless the plan is within reach."""

    def with_bits(self, bits: str) -> Self:
        """The plan for other bits, with as many slices."""

    def run_slices(
        self, start: int, stop: int, *, threads: int, progress: Callable[[float], None] | None
    ) -> Batch: ...


class PlansSlices(Protocol):
    def plan(
        self, circuit: Circuit, bits: str, resources: Resources, min_slices: int, uses: int
    ) -> SlicedPlan: ...


def plans_slices(simulator: object) -> bool:
    """Whether the simulator follows `PlansSlices`. A method called `plan` may mean anything."""
    plan = getattr(simulator, "plan", None)
    return callable(plan) and "min_slices" in inspect.signature(plan).parameters


@dataclass(frozen=True)
class PackedPlan:
    """A pickled plan, which only a run's own process opens, and what the harness needs of it."""

    data: bytes = field(repr=False)
    slices: int
    predicted_s: float
    """For one string."""
    predicted_bytes: int


@dataclass(frozen=True)
class PlanTask:
    """A plan for `bits` with at least `min_pieces`, unless it would take far over `worker_s`."""

    bits: str | tuple[str, ...]
    min_pieces: int
    worker_s: float
    """The time of all workers together."""

    def call(self, tool: PlansSlices, circuit: Circuit, resources: Resources) -> SlicedPlan:
        refuse_oversized_batch(self.bits, resources, BYTES_PER_VALUE)
        strings = (self.bits,) if isinstance(self.bits, str) else self.bits
        plan = tool.plan(
            circuit,
            strings[0],
            replace(resources, time_s=self.worker_s),
            min_slices=-(-self.min_pieces // len(strings)),
            uses=len(strings),
        )
        if not plan.within_reach:
            plan.run()
        return plan

    def fields(self, answer: SlicedPlan) -> dict[str, Any]:
        data = pickle.dumps(answer)
        return {"plan": PackedPlan(data, answer.slices, answer.predicted_s, answer.predicted_bytes)}


@dataclass(frozen=True)
class PartTask:
    """The sum of some pieces, for each string or pattern that they belong to."""

    plan: PackedPlan
    pieces: range
    strings: tuple[str, ...] | None
    """Those of a list that the pieces belong to. None stands for the plan's own pattern."""

    def call(self, tool: object, circuit: Circuit, resources: Resources) -> Batch:
        plan: SlicedPlan = pickle.loads(self.plan.data)
        if self.strings is None:
            start, stop, threads = self.pieces.start, self.pieces.stop, resources.threads
            return plan.run_slices(start, stop, threads=threads, progress=resources.progress)
        return _joined(list(self._each_string(plan, self.strings, resources.threads)))

    def _each_string(
        self, plan: SlicedPlan, strings: Sequence[str], threads: int
    ) -> Iterator[Batch]:
        slices = plan.slices
        for index, string in enumerate(strings, self.pieces.start // slices):
            reused = plan.with_bits(string)
            if reused.slices != slices:
                raise ArithmeticError(
                    f"the plan for {string} has {reused.slices} slices, not {slices}"
                )
            start, stop = self.pieces.start - index * slices, self.pieces.stop - index * slices
            yield reused.run_slices(
                max(start, 0), min(stop, slices), threads=threads, progress=None
            )

    def fields(self, answer: Batch) -> dict[str, Any]:
        packed = replace(answer, values=_packed(answer.values), details=dict(answer.details))
        return {"batch": packed}


def summand_of(batch: Batch) -> Summand | None:
    """What is known of the batch's rounding. A whole answer states it in its details."""
    log2_error = log2_rounding_error(batch.details)
    return batch.summand or (None if log2_error is None else Summand(log2_error))


def _joined(batches: Sequence[Batch]) -> Batch:
    """One batch from those of single strings."""
    costs = Costs()
    for batch in batches:
        costs.add(batch)
    joined = Batch.of(
        [batch.amplitude(0) for batch in batches],
        error_bound=max(batch.error_bound for batch in batches),
        details=costs.details,
    )
    summands = [summand for batch in batches if (summand := summand_of(batch))]
    if len(summands) < len(batches):
        return joined
    remainders = [
        times_power_of_two((summand.remainders or [0j])[0], batch.exponent - joined.exponent)
        for batch, summand in zip(batches, summands, strict=True)
    ]
    log2_errors = [summand.log2_error for summand in summands]
    shared_error = max(summand.shared_error for summand in summands)
    summand = Summand(max(log2_errors), shared_error, remainders if any(remainders) else None)
    return replace(joined, log2_errors=log2_errors, summand=summand)


def _packed(values: Sequence[complex]) -> PackedValues:
    if isinstance(values, PackedValues):
        return values
    return PackedValues(array("d", (x for z in map(complex, values) for x in (z.real, z.imag))))
