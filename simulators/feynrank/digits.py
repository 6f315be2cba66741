"""Judging the digits of a contraction, and trying again in a higher precision."""

import math
from collections.abc import Callable
from time import perf_counter
from typing import NamedTuple

from feynbench.simulators.feynrank.planner import Planner
from feynbench.simulators.native import _rank
from feynbench.simulators.reach import BENEFIT_OF_DOUBT
from feynbench.simulators.rounding import (
    LOG2_NEGLIGIBLE,
    PRECISIONS,
    is_within_noise,
    log2_allowed_error,
    log2_plus,
    next_precision,
)

Progress = Callable[[float], None] | None

# A second try may itself run twice, and take twice as long as predicted. One that passed the time
# limit would lose the first answer too.
_TIME_MARGIN = 4
# A sum that is exactly 0 whatever the rounding is tried again only if that is about this quick.
_QUICK_S, _QUICK_EFFORT = 0.05, 0.02
# Where a try in double precision is predicted to take no longer, nine digits are worth another.
_CHEAP_S, _LOG2_NINE_DIGITS = 0.2, math.log2(1e-9)
_BYTES_OF_AN_AMPLITUDE = 16


class Contracted(NamedTuple):
    """A plan that has run. The times include those of earlier tries."""

    plan: _rank.Plan
    vertices: int
    result: _rank.RunResult
    log2_error: float
    """Of each number, with the error that all slices share."""
    contract_s: float
    replanning_s: float = 0.0
    imprecise: bool = False

    @property
    def precision(self) -> str:
        return PRECISIONS[self.plan.precision]

    def log2_error_at(self, log2_abs: float | None) -> float:
        """The error of an amplitude of this size. A small one has less of the shared error."""
        result = self.result
        if log2_abs is None or not result.shared_error:
            return self.log2_error if result.log2_largest == -math.inf else result.log2_error
        return log2_plus(result.log2_error, log2_abs + math.log2(result.shared_error))


def contract(
    plan: _rank.Plan,
    vertices: int,
    slices: range,
    threads: int,
    progress: Progress,
    log2_scale: float = -math.inf,
) -> Contracted:
    began = perf_counter()
    result = plan.run(slices.start, slices.stop, threads, progress, log2_scale)
    contract_s, log2_error = perf_counter() - began, result.log2_error
    if result.shared_error:
        log2_error = log2_plus(log2_error, result.log2_largest + math.log2(result.shared_error))
    return Contracted(plan, vertices, result, log2_error, contract_s)


class SecondTries(NamedTuple):
    """What it takes to sum again. The `deadline` is a time of `perf_counter`."""

    planner: Planner | None
    bits: str
    deadline: float
    progress: Progress = None
    log2_scale: float = -math.inf

    def with_enough_digits(self, first: Contracted) -> Contracted:
        """`first`, or the same sum in a higher precision. It is marked if it still lacks digits."""
        found, asked = first, first.precision
        while is_worth_another_try(found, asked, self.log2_scale):
            is_zero, vanishes = found.result.log2_largest == -math.inf, found.result.vanishes
            if (again := self.after(found, only_if_quick=vanishes)) is None:
                is_right = vanishes or _is_within(found, log2_allowed_error(asked), self.log2_scale)
                return found._replace(imprecise=not is_right)
            if is_zero and stays_zero(again, again.result.log2_largest):
                log2_error = log2_plus(again.log2_error, again.result.log2_largest)
                return again._replace(result=found.result, log2_error=log2_error)
            found = again
        return found

    def after(self, found: Contracted, only_if_quick: bool) -> Contracted | None:
        """The sum in the next precision, if there is one and it fits the limits."""
        began, precision = perf_counter(), next_precision(found.precision)
        allowed_s = (self.deadline - began) / _TIME_MARGIN
        if self.planner is None or precision is None or allowed_s <= 0:
            return None
        settings = self.planner.settings
        effort = min(settings.effort, allowed_s)  # A hopeless search takes `effort` seconds.
        if only_if_quick:
            allowed_s, effort = min(allowed_s, _QUICK_S + found.contract_s), effort * _QUICK_EFFORT
        planner = self.planner.with_settings(
            precision=precision,
            time_s=allowed_s / BENEFIT_OF_DOUBT,
            effort=effort,
            bytes=settings.bytes - (_BYTES_OF_AN_AMPLITUDE << self.bits.count(".")),
            uses=1,
            min_slices=1,
            cheap_slices=1,
        )
        try:
            plan, vertices = planner.for_bits(self.bits)
        except MemoryError:
            return None
        if not plan.within_reach or plan.predicted_s > allowed_s:
            return None
        replanning_s = found.replanning_s + perf_counter() - began
        again = contract(plan, vertices, range(plan.slices), 0, self.progress, self.log2_scale)
        contract_s = found.contract_s + again.contract_s
        return again._replace(contract_s=contract_s, replanning_s=replanning_s)


def is_worth_another_try(found: Contracted, asked_precision: str, log2_scale: float) -> bool:
    is_cheap = found.precision == "double" and found.plan.predicted_s <= _CHEAP_S
    wanted = _LOG2_NINE_DIGITS if is_cheap else log2_allowed_error(asked_precision)
    return not _is_within(found, wanted, log2_scale)


def _is_within(found: Contracted, log2_relative_error: float, log2_scale: float) -> bool:
    """The digits count against the largest number, or against the scale if that is larger."""
    log2_size = max(found.result.log2_largest, log2_scale)
    if log2_size == -math.inf:
        return found.result.vanishes and found.log2_error < LOG2_NEGLIGIBLE
    return found.log2_error <= log2_size + log2_relative_error


def stays_zero(again: Contracted, log2_size: float | None) -> bool:
    """Whether a number that was exactly 0 remains the answer: the highest precision sees none."""
    is_highest = next_precision(again.precision) is None
    return is_highest and is_within_noise(log2_size, again.result.log2_error)
