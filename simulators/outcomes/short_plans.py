"""A simulator that has `plan_batch` in place of `plan`, seen through the one protocol of plans."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

from feynbench.circuits import Circuit
from feynbench.simulators.protocol import Batch, BatchPlan, Plans, PlansBatches, Resources, plans


def as_planner(simulator: object) -> Plans | None:
    if plans(simulator):
        return simulator
    return _ShortPlanner(simulator) if isinstance(simulator, PlansBatches) else None


@dataclass(frozen=True)
class _OneSlice:
    plan: BatchPlan
    slices: int = 1
    predicted_bytes: int = 0
    within_reach: bool = True

    @property
    def predicted_s(self) -> float:
        return self.plan.predicted_s

    def run(self) -> Batch:
        return self.plan.run_slices()

    def with_bits(self, bits: str) -> Self:
        return type(self)(self.plan.with_bits(bits))

    def run_slices(
        self, start: int, stop: int, *, threads: int, progress: Callable[[float], None] | None
    ) -> Batch:
        return self.run()


@dataclass(frozen=True)
class _ShortPlanner:
    simulator: PlansBatches

    def plan(
        self, circuit: Circuit, bits: str, resources: Resources, min_slices: int, uses: int
    ) -> _OneSlice:
        return _OneSlice(self.simulator.plan_batch(circuit, bits, resources, uses))
