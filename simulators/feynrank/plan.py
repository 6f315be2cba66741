"""What feynrank has decided for one amplitude, before any heavy work."""

import math
from collections.abc import Callable
from time import perf_counter

from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.native import _rank
from feynbench.simulators.protocol import OutOfReachError, Result

_DURATIONS = ((365.25 * 86400, "years"), (86400, "days"), (3600, "hours"), (60, "minutes"))


class Plan:
    """An order of the reduced graph, sliced to fit memory. `FeynRank.plan` makes one."""

    def __init__(self, native: _rank.Plan, variables: int, vertices: int, plan_s: float) -> None:
        self._native = native
        self.variables = variables
        """The variables of the sum over paths."""
        self.vertices = vertices
        """Those that the reduction left."""
        self.plan_s = plan_s

    @property
    def width(self) -> int:
        """The largest cut-rank along the order, before slicing."""
        return self._native.width

    @property
    def sliced_width(self) -> int:
        """The largest cut-rank within a slice: the array has 2^sliced_width entries."""
        return self._native.sliced_width

    @property
    def slices(self) -> int:
        return 1 << self._native.sliced_vertices

    @property
    def log2_cost(self) -> float:
        """log2 Σ_i 2^(r_i), over all slices."""
        return math.log2(max(self._native.cost, 1))

    @property
    def predicted_s(self) -> float:
        """The time of the sweep on a typical server core, to about a factor of two."""
        return self._native.predicted_s

    @property
    def predicted_bytes(self) -> int:
        """The memory that the sweep allocates."""
        return int(self._native.predicted_bytes)

    @property
    def within_reach(self) -> bool:
        """Whether the sweep has a chance within the time limit. If not, `run` refuses."""
        return self._native.within_reach

    def run(self, progress: Callable[[float], None] | None = None) -> Result:
        """Sweep, calling `progress` now and then with the fraction done."""
        if not self.within_reach:
            raise OutOfReachError(
                f"out of reach: the best order found has width {self.width} and takes at least "
                f"2^{self.log2_cost:.1f} operations, about {_duration(self.predicted_s)}. "
                "To try anyway, raise the time limit (--time); more threads or memory also help."
            )
        start = perf_counter()
        mantissa, exponent, refined = self._native.run(progress)
        contract_s = perf_counter() - start
        details: dict[str, float | str] = {
            "width": self.width,
            "log2_cost": self.log2_cost,
            "slices": self.slices,
            "vertices": self.vertices,
            "precision": "double-double" if refined else "double",
        }
        return Result(Amplitude(mantissa, exponent), self.plan_s, contract_s, details=details)


def _duration(seconds: float) -> str:
    size, unit = next(((s, u) for s, u in _DURATIONS if seconds >= 2 * s), (1, "seconds"))
    return f"{seconds / size:.3g} {unit}"
