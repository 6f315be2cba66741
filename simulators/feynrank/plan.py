"""What feynrank has decided for an amplitude or a batch, before any heavy work."""

import math
from collections.abc import Callable
from struct import unpack
from time import perf_counter

from feynbench.circuits import InputError, check_bits
from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.batch import Batch, Details, PackedValues
from feynbench.simulators.feynrank.planner import Planner
from feynbench.simulators.native import _rank
from feynbench.simulators.protocol import OutOfReachError, Result

_YEAR = 365.25 * 86400
_DURATIONS = ((_YEAR, "years"), (86400, "days"), (3600, "hours"), (60, "minutes"))


class Plan:
    """A tree over the reduced graph, sliced to fit memory. `FeynRank.plan` makes one.

    It is a value: it can be pickled, moved to other output bits, and run in parts.
    """

    def __init__(
        self,
        native: _rank.Plan,
        variables: int,
        vertices: int,
        plan_s: float,
        bits: str = "",
        planner: Planner | None = None,
    ) -> None:
        self._native = native
        self._planner = planner
        self.variables = variables
        """The variables of the sum over paths."""
        self.vertices = vertices
        """Those that the reduction left."""
        self.plan_s = plan_s
        self.bits = bits

    @property
    def width(self) -> int:
        """The largest cut-rank in the tree, before slicing."""
        return self._native.width

    @property
    def sliced_width(self) -> int:
        """The largest cut-rank within a slice: its widest table has 2^sliced_width entries."""
        return self._native.sliced_width

    @property
    def slices(self) -> int:
        return self._native.slices

    @property
    def joins(self) -> int:
        """The branches of the tree. A line has none."""
        return self._native.joins

    @property
    def log2_cost(self) -> float:
        """log2 of the entries that steps compute and the products of joins, over all slices."""
        return math.log2(max(self._native.cost, 1))

    @property
    def predicted_s(self) -> float:
        """The time of the contraction on typical server cores, to about a factor of two."""
        return self._native.predicted_s

    @property
    def predicted_bytes(self) -> int:
        """The memory that the contraction allocates."""
        return int(self._native.predicted_bytes)

    @property
    def within_reach(self) -> bool:
        """Whether the contraction has a chance within the time limit. If not, it is refused."""
        return self._native.within_reach

    def with_bits(self, bits: str) -> "Plan":
        """The plan for other output bits, with the same qubits open.

        There is no new search, unless this plan relies on a simplification that only its own bits
        allow. Then one more search serves all later calls.
        """
        start = perf_counter()
        bits = check_bits(bits, len(self.bits), "01.")
        if self._planner is None or bits.replace("1", "0") != self.bits.replace("1", "0"):
            raise InputError(f"bits: {bits!r} must leave the same qubits open as {self.bits!r}")
        native, vertices = self._planner.like(self._native, bits)
        return Plan(native, self.variables, vertices, perf_counter() - start, bits, self._planner)

    def run(self, progress: Callable[[float], None] | None = None) -> Result:
        """The amplitude. `progress` is called now and then with the fraction done."""
        if "." in self.bits and self.within_reach:
            raise InputError("this plan has open qubits: run_slices() gives its amplitudes")
        values, exponent, contract_s, details = self._contract(0, self.slices, 0, progress)
        amplitude = Amplitude(complex(*unpack("dd", values)), exponent)
        return Result(amplitude, self.plan_s, contract_s, details=details)

    def run_slices(
        self,
        start: int = 0,
        stop: int | None = None,
        *,
        threads: int | None = None,
        progress: Callable[[float], None] | None = None,
    ) -> Batch:
        """The sum of the slices in range(start, stop); by default, the whole answer."""
        slices = self.slices
        stop = slices if stop is None else stop
        if not 0 <= start <= stop <= slices:
            raise InputError(f"range({start}, {stop}) is not within the plan's {slices:,} slices")
        values, exponent, contract_s, details = self._contract(start, stop, threads or 0, progress)
        return Batch(PackedValues(values), exponent, self.plan_s, contract_s, details=details)

    def _contract(
        self, start: int, stop: int, threads: int, progress: Callable[[float], None] | None
    ) -> tuple[bytes, int, float, Details]:
        native = self._native
        if not native.within_reach:
            raise OutOfReachError(self._refusal())
        began = perf_counter()
        values, exponent, precision = native.run(start, stop, threads, progress)
        contract_s = perf_counter() - began
        details: Details = {
            "width": native.width,
            "log2_cost": self.log2_cost,
            "slices": native.slices,
            "vertices": self.vertices,
            "joins": native.joins,
            "precision": precision,
        }
        return values, exponent, contract_s, details

    def _refusal(self) -> str:
        width = f"{self.width} or more" if self.width >= _rank.WIDEST_RATED else self.width
        found = (
            f"out of reach: the best plan found has width {width} and takes at least "
            f"2^{self.log2_cost:.0f} operations"
        )
        if self.predicted_s > 1000 * _YEAR:
            return f"{found}, which is more than a thousand years. Try a smaller circuit."
        size, unit = next(
            ((s, u) for s, u in _DURATIONS if self.predicted_s >= 2 * s), (1, "seconds")
        )
        return (
            f"{found}, about {max(self.predicted_s / size, 1):,.0f} {unit}. "
            "To try anyway, raise the time limit (--time); more threads or memory also help."
        )
