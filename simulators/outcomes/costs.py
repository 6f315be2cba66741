"""The account of an answer that takes several calls of a simulator."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from feynbench.simulators.protocol import Batch, Resources, Result
from feynbench.simulators.rounding import PRECISIONS


@dataclass
class Costs:
    """Times add up. Of each other figure the largest is kept, and of the precisions the lowest."""

    plan_s: float | None = None
    contract_s: float | None = None
    details: dict[str, float | str | Sequence[float]] = field(default_factory=dict)

    def add(self, part: Result | Batch) -> None:
        if part.plan_s is not None:
            self.plan_s = (self.plan_s or 0) + part.plan_s
        if part.contract_s is not None:
            self.contract_s = (self.contract_s or 0) + part.contract_s
        for name, new in part.details.items():
            old = self.details.setdefault(name, new)
            if name == "exact":
                self.details[name] = old and new
            elif name == "precision" and old in PRECISIONS and new in PRECISIONS:
                self.details[name] = min(str(old), str(new), key=PRECISIONS.index)
            elif isinstance(old, int | float) and isinstance(new, int | float):
                self.details[name] = max(old, new)


def part_of(resources: Resources, index: int, parts: int) -> Resources:
    """The resources for call `index` of `parts`, whose progress is that share of the whole."""
    report = resources.progress
    if report is None:
        return resources
    report(index / parts)
    return replace(resources, progress=lambda done: report((index + done) / parts))
