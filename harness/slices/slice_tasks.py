"""The two jobs of an answer that is computed in parts: making the plan, and running one part.

A *piece* is one slice of one bit string or pattern. Piece p is slice p % slices of string
p // slices. A *part* is a range of pieces, and the parts add up to the answer.
"""

import pickle
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from feynbench.circuits import Circuit
from feynbench.simulators import Batch, PackedValues, Resources
from feynbench.simulators.amplitude import times_power_of_two
from feynbench.simulators.batch import Summand
from feynbench.simulators.outcomes.batches import refuse_oversized_batch
from feynbench.simulators.outcomes.costs import Costs
from feynbench.simulators.protocol import Plan, Plans, PlansInParts, SlicedWork
from feynbench.simulators.rounding import log2_rounding_error

BYTES_PER_VALUE = 64
"""An amplitude takes 16 bytes, and is copied on its way out of the run."""


@dataclass(frozen=True)
class PackedPlan:
    """A pickled plan, which only a run's own process opens, and what the harness needs of it."""

    data: bytes = field(repr=False)
    slices: int
    predicted_s: float
    """For one string."""
    predicted_bytes: int
    covers_list: bool = False
    """Whether it is the plan of a whole list, whose slices each add to every string."""


@dataclass(frozen=True)
class PlanTask:
    """A plan for `bits`, in `min_pieces` as far as that is cheap. `worker_s` is its time limit."""

    bits: str | tuple[str, ...]
    min_pieces: int
    worker_s: float
    """The time of all workers together."""
    workers: int = 1

    def call(self, tool: Plans, circuit: Circuit, resources: Resources) -> tuple[SlicedWork, bool]:
        """The plan, and whether it covers a list."""
        refuse_oversized_batch(self.bits, resources, BYTES_PER_VALUE)
        resources = replace(resources, time_s=self.worker_s)
        plan: SlicedWork
        if chooses_its_parts := isinstance(tool, PlansInParts):
            plan = tool.plan_in_parts(circuit, self.bits, resources, self.min_pieces, self.workers)
        else:
            strings = (self.bits,) if isinstance(self.bits, str) else self.bits
            min_slices = -(-self.min_pieces // len(strings))
            plan = tool.plan(
                circuit, strings[0], resources, min_slices=min_slices, uses=len(strings)
            )
        if not plan.within_reach:
            plan.run()
        return plan, chooses_its_parts and not isinstance(self.bits, str)

    def fields(self, answer: tuple[SlicedWork, bool]) -> dict[str, Any]:
        plan, covers_list = answer
        costs = plan.slices, plan.predicted_s, plan.predicted_bytes
        return {"plan": PackedPlan(pickle.dumps(plan), *costs, covers_list)}


@dataclass(frozen=True)
class PartTask:
    """The sum of some pieces, for each string or pattern that they belong to."""

    plan: PackedPlan
    pieces: range
    strings: tuple[str, ...] | None
    """Those of a list that the pieces belong to. None stands for the plan's own pattern."""

    def call(self, tool: object, circuit: Circuit, resources: Resources) -> Batch:
        plan: Plan = pickle.loads(self.plan.data)
        if self.strings is None:
            start, stop, threads = self.pieces.start, self.pieces.stop, resources.threads
            return plan.run_slices(start, stop, threads=threads, progress=resources.progress)
        return _joined(list(self._each_string(plan, self.strings, resources.threads)))

    def _each_string(self, plan: Plan, strings: Sequence[str], threads: int) -> Iterator[Batch]:
        slices = plan.slices
        for index, string in enumerate(strings, self.pieces.start // slices):
            reused = plan.with_bits(string)
            ends = (self.pieces.start - index * slices, self.pieces.stop - index * slices)
            # Some bits need a plan of their own, whose slices are shared out in proportion.
            start, stop = (min(max(end, 0), slices) * reused.slices // slices for end in ends)
            yield reused.run_slices(start, stop, threads=threads, progress=None)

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
