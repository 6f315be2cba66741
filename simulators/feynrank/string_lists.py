"""The amplitudes of a list of bit strings, from the runs of its plan."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from time import perf_counter
from typing import NamedTuple

from feynbench.simulators.amplitude import Amplitude, times_power_of_two
from feynbench.simulators.batch import Batch, PackedValues, Summand
from feynbench.simulators.feynrank.digits import Contracted, Progress, stays_zero
from feynbench.simulators.feynrank.plan import Plan
from feynbench.simulators.outcomes.costs import Costs
from feynbench.simulators.outcomes.threads import in_order
from feynbench.simulators.rounding import log2_allowed_error, rounding_details

Patterns = Mapping[str, Mapping[str, int]]
"""The patterns to run, and for each the places of its strings among its amplitudes."""


class _Entry(NamedTuple):
    """An amplitude with its error. A long list has many, so this is lighter than an Amplitude."""

    mantissa: complex
    exponent: int
    log2_abs: float | None
    log2_error: float
    imprecise: bool = False

    def lacks_digits(self, log2_allowed: float) -> bool:
        limit = -math.inf if self.log2_abs is None else self.log2_abs + log2_allowed
        return self.log2_error > limit


def whole_list(
    first: Plan, patterns: Patterns, strings: Sequence[str], progress: Progress
) -> Batch:
    """Each string's digits count by themselves. Second tries come last, if time is left."""
    deadline, allowed = first.deadline(), log2_allowed_error(first.precision)
    entries: dict[str, _Entry] = {}
    began, costs, doubtful = perf_counter(), Costs(), []
    for places, (plan, found) in zip(
        patterns.values(), _first_tries(first, list(patterns), progress), strict=True
    ):
        entries |= _entries(found, places)
        if any(entries[string].lacks_digits(allowed) for string in places):
            doubtful.append((plan, found, places))
        else:
            costs.add(plan.batch_of(found))
    for plan, found, places in doubtful:
        costs.add(plan.batch_of(_try_again(plan, found, places, deadline, entries)))

    if first.runs_at_once > 1:  # The runs' own times overlap.
        costs.plan_s, costs.contract_s = first.plan_s, perf_counter() - began
    log2_errors = [entries[string].log2_error for string in strings]
    imprecise = any(entry.imprecise for entry in entries.values())
    return Batch.of(
        [entries[string] for string in strings],
        plan_s=costs.plan_s,
        contract_s=costs.contract_s,
        details={**costs.details, **rounding_details(max(log2_errors), imprecise)},
        log2_errors=log2_errors,
    )


def _first_tries(
    first: Plan, patterns: Sequence[str], progress: Progress
) -> Iterator[tuple[Plan, Contracted]]:
    """Short runs each take a thread of their own, and long ones share all threads."""
    at_once = first.runs_at_once if len(patterns) > 1 else 1

    def tried(number: int) -> tuple[Plan, Contracted]:
        def report(part: float) -> None:
            if progress:
                progress((number + part) / len(patterns))

        plan = first.with_bits(patterns[number]) if number else first
        if at_once > 1:
            return plan, plan.first_try(range(plan.slices), 1, None)
        return plan, plan.first_try(range(plan.slices), 0, report)

    for number, found in enumerate(in_order(tried, len(patterns), at_once), 1):
        if progress:
            progress(number / len(patterns))
        yield found


def part_of_list(
    first: Plan, patterns: Patterns, strings: Sequence[str], slices: range, threads: int
) -> Batch:
    """What some slices add to each string. They are numbered through all patterns."""
    each, costs = first.slices, Costs()
    parts: dict[str, tuple[Amplitude, Amplitude, float]] = {}
    shared_error, begun = 0.0, slices.start // each
    for number, pattern in enumerate(islice(patterns, begun, -(-slices.stop // each)), begun):
        plan = first.with_bits(pattern) if number else first
        # Some bits need a plan of their own, whose slices are shared out in proportion.
        ends = (min(max(end - number * each, 0), each) for end in (slices.start, slices.stop))
        found = plan.first_try(range(*(end * plan.slices // each for end in ends)), threads, None)
        batch, result = plan.batch_of(found), found.result
        small = (
            replace(batch, values=PackedValues(packed)) if (packed := result.remainders) else None
        )
        for string, place in patterns[pattern].items():
            remainder = small.amplitude(place) if small else Amplitude(0j)
            parts[string] = batch.amplitude(place), remainder, result.log2_error
        shared_error = max(shared_error, result.shared_error)
        costs.add(batch)
    nothing = Amplitude(0j), Amplitude(0j), -math.inf
    values, small_parts, log2_errors = zip(*(parts.get(s, nothing) for s in strings), strict=True)
    joined = Batch.of(values, details=costs.details, log2_errors=list(log2_errors))
    remainders = [times_power_of_two(a.mantissa, a.exponent - joined.exponent) for a in small_parts]
    summand = Summand(max(log2_errors), shared_error, remainders if any(remainders) else None)
    return replace(joined, summand=summand)


def _entries(found: Contracted, places: Mapping[str, int]) -> dict[str, _Entry]:
    values, exponent = PackedValues(found.result.values), found.result.exponent
    entries = {}
    for string, place in places.items():
        size = math.log2(abs(value)) + exponent if (value := values[place]) else None
        entries[string] = _Entry(value, exponent, size, found.log2_error_at(size), found.imprecise)
    return entries


def _try_again(
    plan: Plan,
    found: Contracted,
    places: Mapping[str, int],
    deadline: float,
    entries: dict[str, _Entry],
) -> Contracted:
    """Improve or mark the `entries` of one pattern, and return its last try."""
    tries, allowed = plan.second_tries(deadline), log2_allowed_error(plan.precision)
    if "." not in plan.bits:
        found = tries.with_enough_digits(found)
        entries |= _entries(found, places)
        return found
    while short := {s: at for s, at in places.items() if entries[s].lacks_digits(allowed)}:
        nonzero = [string for string in short if entries[string].mantissa]
        if (again := tries.after(found, only_if_quick=not nonzero)) is None:
            entries |= {string: entries[string]._replace(imprecise=True) for string in nonzero}
            break
        for string, entry in _entries(again, short).items():
            if entries[string].mantissa or not stays_zero(again, entry.log2_abs):
                entries[string] = entry
        found = again
    return found
