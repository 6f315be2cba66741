"""What feynrank has decided for an amplitude or a batch, before any heavy work."""

import math
from dataclasses import replace
from struct import unpack
from time import perf_counter

from feynbench.circuits import InputError, check_bits
from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.batch import Batch, Details, PackedValues, Summand
from feynbench.simulators.feynrank.digits import (
    Contracted,
    Progress,
    SecondTries,
    contract,
    is_worth_another_try,
)
from feynbench.simulators.feynrank.planner import Planner
from feynbench.simulators.native import _rank
from feynbench.simulators.protocol import OutOfReachError, Result
from feynbench.simulators.rounding import PRECISIONS, rounding_details, warns_if_imprecise

_MOST_WITH_OWN_ERRORS = 1 << 16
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
    def precision(self) -> str:
        """Of the first try."""
        return PRECISIONS[self._native.precision]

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

    @warns_if_imprecise
    def run(self, progress: Progress = None, scale: float = 0.0) -> Result:
        """The amplitude. `progress` is called now and then with the fraction done.

        If too few digits are left, it is summed again in a higher precision, or else marked. The
        digits of an amplitude below `scale` count against that.
        """
        if "." in self.bits and self.within_reach:
            raise InputError("this plan has open qubits: run_slices() gives its amplitudes")
        log2_scale = math.log2(scale) if scale else -math.inf
        found = self._whole_answer(0, progress, log2_scale)
        amplitude = Amplitude(complex(*unpack("dd", found.result.values)), found.result.exponent)
        plan_s = self.plan_s + found.replanning_s
        return Result(amplitude, plan_s, found.contract_s, details=_details(found))

    @warns_if_imprecise
    def run_slices(
        self,
        start: int = 0,
        stop: int | None = None,
        *,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Batch:
        """The sum of the slices in range(start, stop); by default, the whole answer.

        Only a whole answer is judged as in `run`, by its largest amplitude.
        """
        slices = self.slices
        stop = slices if stop is None else stop
        if not 0 <= start <= stop <= slices:
            raise InputError(f"range({start}, {stop}) is not within the plan's {slices:,} slices")
        if stop - start == slices:
            found = self._whole_answer(threads or 0, progress, -math.inf)
            batch = self.batch_of(found)
            if found.precision != "double-double" or len(batch.values) > _MOST_WITH_OWN_ERRORS:
                return batch
            # Rounding to doubles is now the largest error, and is less for a small amplitude.
            amplitudes = map(batch.amplitude, range(len(batch.values)))
            return replace(batch, log2_errors=list(map(found.log2_error_of, amplitudes)))
        found = self.first_try(range(start, stop), threads or 0, progress)
        result = found.result
        remainders = PackedValues(packed) if (packed := result.remainders) else None
        return self.batch_of(found, Summand(result.log2_error, result.shared_error, remainders))

    def first_try(
        self, slices: range, threads: int, progress: Progress, log2_scale: float = -math.inf
    ) -> Contracted:
        """The sum in the plan's own precision."""
        if not self.within_reach:
            raise OutOfReachError(self._refusal())
        return contract(self._native, self.vertices, slices, threads, progress, log2_scale)

    def second_tries(
        self, deadline: float, progress: Progress = None, log2_scale: float = -math.inf
    ) -> SecondTries:
        return SecondTries(self._planner, self.bits, deadline, progress, log2_scale)

    def batch_of(self, found: Contracted, summand: Summand | None = None) -> Batch:
        return Batch(
            PackedValues(found.result.values),
            found.result.exponent,
            self.plan_s + found.replanning_s,
            found.contract_s,
            details=_details(found),
            summand=summand,
        )

    def _whole_answer(self, threads: int, progress: Progress, log2_scale: float) -> Contracted:
        found = self.first_try(range(self._native.slices), threads, progress, log2_scale)
        if not is_worth_another_try(found, found.precision, log2_scale):
            return found
        deadline = perf_counter() - found.contract_s
        if self._planner:  # Each use of the plan has its share of the time limit.
            deadline += (self._planner.settings.time_s - self.plan_s) / self._planner.settings.uses
        return self.second_tries(deadline, progress, log2_scale).with_enough_digits(found)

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


def _details(found: Contracted) -> Details:
    plan = found.plan
    return {
        "width": plan.width,
        "log2_cost": math.log2(max(plan.cost, 1)),
        "slices": plan.slices,
        "vertices": found.vertices,
        "joins": plan.joins,
        "precision": found.precision,
        **rounding_details(found.log2_error, found.imprecise),
    }
