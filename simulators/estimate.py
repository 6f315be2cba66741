"""What a question would cost, from its plans alone."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol, runtime_checkable

from feynbench.circuits import Circuit
from feynbench.simulators.observable import Observable
from feynbench.simulators.protocol import Resources
from feynbench.simulators.units import bytes_text, duration_text


class Inquiry(NamedTuple):
    """The question to estimate. One of the three is set."""

    bits: str | Sequence[str] | None = None
    """A bit string, a pattern or a list, as for `amplitudes`."""
    shots: int | None = None
    observable: Observable | None = None


@dataclass(frozen=True)
class Estimate:
    """The cost of a whole question. Time and memory hold to about a factor of two."""

    method: str
    width: int
    """The largest cut-rank of any plan, before slicing."""
    slices: int
    """Of all contractions together. That is how many workers could share them."""
    log2_cost: float
    """log2 of the operations."""
    predicted_s: float
    predicted_bytes: int
    """For the whole process."""
    memory_bytes: int
    """The limit that it was planned for."""
    threads: int = 1
    precision: str = "double"
    plan_s: float = 0.0
    """What the search took. A run would search again."""
    other_limits: Sequence[dict[str, Any]] = field(default=(), repr=False)
    """`memory_bytes`, `slices`, `log2_cost` and `predicted_s` from shorter searches."""

    def __str__(self) -> str:
        threads = f"{self.threads} thread{'s' * (self.threads > 1)}"
        lines = [
            f"Method      {self.method}, in {self.precision} precision",
            f"Width       {self.width}, in {self.slices:,} slice{'s' * (self.slices != 1)}",
            f"Operations  2^{self.log2_cost:.1f}",
            f"Time        about {duration_text(self.predicted_s)} on {threads}",
            f"Memory      {bytes_text(self.predicted_bytes)} of {bytes_text(self.memory_bytes)}",
        ]
        limits = [self.memory_bytes, *(other["memory_bytes"] for other in self.other_limits)]
        if self.other_limits and all(o["log2_cost"] == self.log2_cost for o in self.other_limits):
            least, most = bytes_text(min(limits)), bytes_text(max(limits))
            return "\n".join([*lines, f"The plan is the same from {least} to {most}."])
        if self.other_limits:
            lines.append("With other memory limits, from shorter searches:")
        for other in self.other_limits:
            lines.append(
                f"  {bytes_text(other['memory_bytes']):>8}  2^{other['log2_cost']:.1f} operations, "
                f"about {duration_text(other['predicted_s'])}, {other['slices']:,} "
                f"slice{'s' * (other['slices'] != 1)}"
            )
        return "\n".join(lines)

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        printer.text(str(self))


@runtime_checkable
class OffersEstimate(Protocol):
    def estimate(self, circuit: Circuit, inquiry: Inquiry, resources: Resources) -> Estimate:
        """Plan the question for `resources.memory_bytes`, which may be more than this machine has.

        `resources.time_s` limits the search, and not the work that is planned.
        """
