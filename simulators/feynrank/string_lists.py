"""The amplitudes of a list of bit strings, from one search."""

import math
from collections.abc import Callable, Mapping, Sequence
from time import perf_counter
from typing import NamedTuple

from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.batch import Batch
from feynbench.simulators.feynrank.digits import Contracted, Progress, stays_zero
from feynbench.simulators.feynrank.plan import Plan
from feynbench.simulators.outcomes.costs import Costs
from feynbench.simulators.rounding import log2_allowed_error, rounding_details


class _Entry(NamedTuple):
    amplitude: Amplitude
    log2_error: float
    imprecise: bool = False

    def lacks_digits(self, precision: str) -> bool:
        log2_size = self.amplitude.log2_abs
        limit = -math.inf if log2_size is None else log2_size + log2_allowed_error(precision)
        return self.log2_error > limit


def amplitudes_of_list(
    make_plan: Callable[[str, int], Plan], strings: Sequence[str], time_s: float, progress: Progress
) -> Batch:
    """`make_plan` takes a pattern, and for how many settings of its fixed bits it will run.

    Each string's digits count by themselves. Second tries come last, and get the time that is left.
    """
    deadline, patterns = perf_counter() + time_s, _patterns(strings)
    first = make_plan(next(iter(patterns)), len(patterns))
    entries: dict[str, _Entry] = {}
    costs, doubtful = Costs(), []
    for done, (pattern, places) in enumerate(patterns.items()):

        def report(part: float, done: int = done) -> None:
            if progress:
                progress((done + part) / len(patterns))

        report(0)
        plan = first.with_bits(pattern) if done else first
        found = plan.first_try(range(plan.slices), 0, report)
        entries |= _entries(plan, found, places)
        if any(entries[string].lacks_digits(first.precision) for string in places):
            doubtful.append((plan, found, places))
        else:
            costs.add(plan.batch_of(found))
    for plan, found, places in doubtful:
        costs.add(plan.batch_of(_try_again(plan, found, places, deadline, entries)))

    log2_errors = [entries[string].log2_error for string in strings]
    imprecise = any(entry.imprecise for entry in entries.values())
    return Batch.of(
        [entries[string].amplitude for string in strings],
        plan_s=costs.plan_s,
        contract_s=costs.contract_s,
        details={**costs.details, **rounding_details(max(log2_errors), imprecise)},
        log2_errors=log2_errors,
    )


def _patterns(strings: Sequence[str]) -> dict[str, dict[str, int]]:
    """The patterns to run, and for each the places of its strings among its amplitudes."""
    varying = [q for q, column in enumerate(zip(*strings, strict=True)) if len(set(column)) > 1]
    distinct = dict.fromkeys(strings)
    # An open qubit at most doubles the cost, so strings that fill half of a pattern share one run.
    opened = varying if 1 << len(varying) <= 2 * len(distinct) else []
    patterns: dict[str, dict[str, int]] = {}
    for string in distinct:
        place = int("0" + "".join(string[qubit] for qubit in opened), 2)
        patterns.setdefault(_with_dots(string, opened), {})[string] = place
    return patterns


def _with_dots(string: str, places: Sequence[int]) -> str:
    letters = list(string)
    for place in places:
        letters[place] = "."
    return "".join(letters)


def _entries(plan: Plan, found: Contracted, places: Mapping[str, int]) -> dict[str, _Entry]:
    batch = plan.batch_of(found)
    amplitudes = {string: batch.amplitude(place) for string, place in places.items()}
    return {
        string: _Entry(amplitude, found.log2_error_of(amplitude), found.imprecise)
        for string, amplitude in amplitudes.items()
    }


def _try_again(
    plan: Plan,
    found: Contracted,
    places: Mapping[str, int],
    deadline: float,
    entries: dict[str, _Entry],
) -> Contracted:
    """Improve or mark the `entries` of one pattern, and return its last try."""
    tries = plan.second_tries(deadline)
    if "." not in plan.bits:
        found = tries.with_enough_digits(found)
        entries |= _entries(plan, found, places)
        return found
    while short := {s: at for s, at in places.items() if entries[s].lacks_digits(plan.precision)}:
        nonzero = [string for string in short if entries[string].amplitude]
        if (again := tries.after(found, only_if_quick=not nonzero)) is None:
            entries |= {string: entries[string]._replace(imprecise=True) for string in nonzero}
            break
        for string, entry in _entries(plan, again, short).items():
            if entries[string].amplitude or not stays_zero(again, entry.amplitude.log2_abs):
                entries[string] = entry
        found = again
    return found
