"""What feynrank has decided for an amplitude or a batch, before any heavy work."""

import math
from dataclasses import replace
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
from feynbench.simulators.reach import BENEFIT_OF_DOUBT
from feynbench.simulators.rounding import PRECISIONS, rounding_details, warns_if_imprecise
from feynbench.simulators.units import YEAR_S, duration_text

_MOST_WITH_OWN_ERRORS = 1 << 16
_SHORTEST_ON_A_THREAD_S = 2e-4


def overhead_s(variables: int, opened: int) -> float:
    """The nominal seconds of a run beside its contraction: reducing, and reading the amplitudes."""
    return 5e-5 + 3e-7 * variables + 1e-8 * 2.0**opened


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

    @classmethod
    def of(cls, planner: Planner, bits: str | None) -> "Plan":
        start = perf_counter()
        bits = check_bits(bits, planner.circuit.num_qubits, "01.")
        if (opened := bits.count(".")) and opened > planner.most_open:
            raise MemoryError(
                f"{opened} open qubits give 2^{opened} amplitudes, which do not fit. "
                f"Open at most {planner.most_open} qubits, or raise the limit (--memory)."
            )
        native, vertices = planner.for_bits(bits)
        return cls(native, planner.paths.variables, vertices, perf_counter() - start, bits, planner)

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
    def predicted_run_s(self) -> float:
        """The same with all else that one more set of bits takes."""
        return self.predicted_s + overhead_s(self.variables, self.bits.count("."))

    @property
    def runs_at_once(self) -> int:
        """How many threads should each run other bits. Long runs would be slow to interrupt."""
        if self._planner is None or not _SHORTEST_ON_A_THREAD_S < self.predicted_run_s < 1:
            return 1
        settings = self._planner.settings
        return (
            settings.threads if 2 * settings.threads * self.predicted_bytes < settings.bytes else 1
        )

    @property
    def parities(self) -> int:
        """How many of its sliced bits are parities of several variables."""
        return self._native.parities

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
        found = self.whole_answer(0, progress, log2_scale)
        amplitude = Amplitude(found.result.first_value, found.result.exponent)
        plan_s = self.plan_s + found.replanning_s
        return Result(amplitude, plan_s, found.contract_s, details=details_of(found))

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
            found = self.whole_answer(threads or 0, progress, -math.inf)
            batch = self.batch_of(found)
            if found.precision != "double-double" or len(batch.values) > _MOST_WITH_OWN_ERRORS:
                return batch
            # Rounding to doubles is now the largest error, and is less for a small amplitude.
            sizes = (batch.amplitude(place).log2_abs for place in range(len(batch.values)))
            return replace(batch, log2_errors=list(map(found.log2_error_at, sizes)))
        found = self.first_try(range(start, stop), threads or 0, progress)
        result = found.result
        remainders = PackedValues(packed) if (packed := result.remainders) else None
        return self.batch_of(found, Summand(result.log2_error, result.shared_error, remainders))

    def first_try(
        self, slices: range, threads: int, progress: Progress, log2_scale: float = -math.inf
    ) -> Contracted:
        """The sum in the plan's own precision."""
        if not self.within_reach:
            raise OutOfReachError(self.refusal())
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
            details=details_of(found),
            summand=summand,
        )

    def whole_answer(self, threads: int, progress: Progress, log2_scale: float) -> Contracted:
        found = self.first_try(range(self._native.slices), threads, progress, log2_scale)
        if not is_worth_another_try(found, found.precision, log2_scale):
            return found
        deadline = self.deadline(share=True) - found.contract_s
        return self.second_tries(deadline, progress, log2_scale).with_enough_digits(found)

    def deadline(self, share: bool = False) -> float:
        """When work that starts now must end: all uses of the plan, or one with its `share`."""
        if self._planner is None:
            return perf_counter()
        settings = self._planner.settings
        return perf_counter() + (settings.time_s - self.plan_s) / (settings.uses if share else 1)

    def is_hopeless(self, predicted_s: float) -> bool:
        """Whether work of this length is far past the time limit."""
        return bool(
            self._planner and predicted_s > BENEFIT_OF_DOUBT * self._planner.settings.time_s
        )

    def refusal(self, runs: int = 1) -> str:
        width = f"{self.width} or more" if self.width >= _rank.WIDEST_RATED else self.width
        found = (
            f"out of reach: the best plan found has width {width} and takes at least "
            f"2^{self.log2_cost + math.log2(runs):.0f} operations"
        )
        if runs * self.predicted_s > 1000 * YEAR_S:
            return f"{found}, which is more than a thousand years. Try a smaller circuit."
        return (
            f"{found}, about {duration_text(runs * self.predicted_run_s)}. "
            "To try anyway, raise the time limit (--time); more threads or memory also help."
        )


def details_of(found: Contracted) -> Details:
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
