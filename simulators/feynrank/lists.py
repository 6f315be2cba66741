"""The plan for a list of bit strings. Strings that differ only on its open qubits share a run."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from operator import itemgetter
from time import perf_counter
from typing import NamedTuple

from feynbench.simulators.batch import Batch
from feynbench.simulators.feynrank.digits import Progress
from feynbench.simulators.feynrank.plan import Plan, overhead_s
from feynbench.simulators.feynrank.planner import Planner
from feynbench.simulators.feynrank.string_lists import Patterns, part_of_list, whole_list
from feynbench.simulators.protocol import OutOfReachError
from feynbench.simulators.rounding import warns_if_imprecise

# While other choices of open qubits are still to be tried, a search gets this part of its time.
_EFFORT_OF_A_TRIAL = 0.2


@dataclass(frozen=True)
class ListPlan:
    """Slice s is slice s % first.slices of pattern s // first.slices."""

    strings: Sequence[str]
    patterns: Patterns
    first: Plan
    """For the first pattern. Its `plan_s` includes the choices that were dropped."""

    @property
    def opened(self) -> int:
        return self.first.bits.count(".")

    @property
    def slices(self) -> int:
        return len(self.patterns) * self.first.slices

    @property
    def predicted_s(self) -> float:
        return len(self.patterns) * self.first.predicted_run_s

    @property
    def predicted_bytes(self) -> int:
        return self.first.predicted_bytes

    @property
    def within_reach(self) -> bool:
        return self.first.within_reach and not (
            len(self.patterns) > 1 and self.first.is_hopeless(self.predicted_s)
        )

    @warns_if_imprecise
    def run(self, progress: Progress = None) -> Batch:
        """All the amplitudes, in the order of the strings."""
        if not self.within_reach:
            raise OutOfReachError(self.first.refusal(runs=len(self.patterns)))
        return whole_list(self.first, self.patterns, self.strings, progress)

    def run_slices(self, start: int, stop: int, *, threads: int, progress: Progress) -> Batch:
        """What these slices add to each amplitude."""
        if stop - start == self.slices:
            return self.run(progress)
        return part_of_list(self.first, self.patterns, self.strings, range(start, stop), threads)


class _Choice(NamedTuple):
    least_s: float
    """What its runs take beside their contractions."""
    patterns: Patterns


def plan_list(planner: Planner, strings: Sequence[str]) -> ListPlan:
    """Choose the open qubits by price, from none to all that vary."""
    began, settings = perf_counter(), planner.settings
    choices = sorted(_choices(planner, list(dict.fromkeys(strings))), key=lambda c: c.least_s)
    best: ListPlan | None = None
    best_s, is_trial = planner.state_vector_s(), False

    def planned(patterns: Patterns, effort: float) -> ListPlan:
        uses = len(patterns)
        changes = {"min_slices": -(-settings.min_slices // uses), "alternative_s": best_s}
        changes["cheap_slices"] = -(-settings.cheap_slices // uses)
        own = planner.with_settings(uses=uses, effort=settings.effort * effort, **changes)
        return ListPlan(strings, patterns, Plan.of(own, next(iter(patterns))))

    for place, choice in enumerate(choices):
        if best and choice.least_s >= best.predicted_s:
            break
        has_rivals = any(other.least_s < best_s / 4 for other in choices[place + 1 :])
        found = _unless_too_large(planned, choice.patterns, _EFFORT_OF_A_TRIAL if has_rivals else 1)
        if found and (best is None or _price(found) < _price(best)):
            best, best_s, is_trial = found, min(best_s, found.predicted_s), has_rivals
    if best is None or is_trial:
        found = planned((best or choices[0]).patterns, 1)
        best = found if best is None or _price(found) < _price(best) else best
    best.first.plan_s = perf_counter() - began
    return best


def _price(plan: ListPlan) -> tuple[bool, float]:
    return not plan.within_reach, plan.predicted_s


def _unless_too_large(
    planned: Callable[[Patterns, float], ListPlan], patterns: Patterns, effort: float
) -> ListPlan | None:
    try:
        return planned(patterns, effort)
    except MemoryError:
        return None


def _choices(planner: Planner, distinct: Sequence[str]) -> Iterator[_Choice]:
    """No open qubit, as many as fit, and some fewer, where that at least halves the runs."""
    ones = [column.count("1") for column in zip(*distinct, strict=True)]
    varying = [qubit for qubit, count in enumerate(ones) if 0 < count < len(distinct)]
    # A qubit that seldom varies parts few strings, so it is closed first. Ties keep neighbours.
    varying.sort(
        key=lambda q: round(math.log2(len(distinct) / min(ones[q], len(distinct) - ones[q])))
    )
    most = min(len(varying), planner.most_open)
    # An open qubit at most doubles the cost, so strings that fill half of a pattern share one run.
    fills_a_pattern = most == len(varying) and 1 << most <= 2 * len(distinct)
    counts = [most] if fills_a_pattern else [0, *range(most, max(most - 5, 0), -2)]
    # Strings that come in groups, such as all values of the qubits that a question sums over.
    known, one = set(distinct), distinct[0]
    free = [q for q in sorted(varying) if f"{one[:q]}{'10'[int(one[q])]}{one[q + 1 :]}" in known]
    if 0 < len(free) < most and not fills_a_pattern:
        patterns = _patterns(distinct, free)
        if len(patterns) << len(free) <= 2 * len(distinct):
            yield _Choice(len(patterns) * overhead_s(planner.paths.variables, len(free)), patterns)
    runs_of_most, has_room = 0, most + 2 <= planner.most_open
    for count in counts:
        patterns = _patterns(distinct, sorted(varying[:count]))
        if count and 2 * len(patterns) > len(distinct) and not fills_a_pattern:
            return
        # By the same reasoning, closing qubits pays only if it leaves few runs, or frees memory.
        if runs_of_most << most - count <= 2 * len(patterns) and runs_of_most and has_room:
            return
        runs_of_most = len(patterns) if count == most else runs_of_most
        yield _Choice(len(patterns) * overhead_s(planner.paths.variables, count), patterns)


def _patterns(distinct: Sequence[str], opened: Sequence[int]) -> Patterns:
    if not opened:
        return {string: {string: 0} for string in distinct}
    closed = sorted(set(range(len(distinct[0]))).difference(opened))
    open_bits, closed_bits = itemgetter(*opened), itemgetter(*closed) if closed else len
    groups: defaultdict[object, dict[str, int]] = defaultdict(dict)
    for string in distinct:
        groups[closed_bits(string)][string] = int("".join(open_bits(string)), 2)
    return {_with_dots(next(iter(places)), opened): places for places in groups.values()}


def _with_dots(string: str, opened: Sequence[int]) -> str:
    letters = list(string)
    for qubit in opened:
        letters[qubit] = "."
    return "".join(letters)
