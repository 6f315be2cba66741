"""The cost of a whole question, from the same plans that would answer it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from time import perf_counter
from typing import Any, NamedTuple

from feynbench.circuits import Circuit
from feynbench.simulators.estimate import Estimate, Inquiry
from feynbench.simulators.feynrank.lists import plan_list
from feynbench.simulators.feynrank.plan import Plan
from feynbench.simulators.feynrank.planner import LONGEST_SEARCH_S, Planner, most_open
from feynbench.simulators.feynrank.sampling import S_PER_SHOT, cheaper_state, planned_blocks
from feynbench.simulators.feynrank.whole_state import StateOfTerms, planned_terms
from feynbench.simulators.outcomes.expectation import merged_terms
from feynbench.simulators.outcomes.in_blocks import Schedule
from feynbench.simulators.protocol import Resources

MakePlanner = Callable[..., Planner]
"""Takes a circuit, and changes to the planner's settings."""

# The interpreter and the engine, as a run has them before it plans.
_PROCESS_BYTES = 28 * 10**6
_DEFAULT_BYTES = 8 * 10**9
_OTHER_LIMITS, _SHARE_OF_OTHER_LIMITS = (1 / 16, 1 / 4, 4), 0.06
_BYTES_PER_RESULT = 200


class _Work(NamedTuple):
    method: str
    runs: Sequence[tuple[Plan, float]]
    """Each plan, and how often it runs."""
    other_s: float = 0.0
    other_bytes: int = 0


def estimate(
    make_planner: MakePlanner, circuit: Circuit, inquiry: Inquiry, resources: Resources
) -> Estimate:
    limit = resources.memory_bytes or _DEFAULT_BYTES
    time_s = resources.time_s or math.inf
    most_s = min(LONGEST_SEARCH_S, time_s / 6)

    def at(memory_bytes: int, longest_s: float) -> Estimate:
        planning = _Planning(make_planner, memory_bytes, longest_s)
        return planning.estimate(circuit, inquiry, resources.threads)

    began, found, others = perf_counter(), at(limit, most_s), []
    shorter_s = min(most_s * _SHARE_OF_OTHER_LIMITS, found.predicted_s / 100 + 0.05)
    for other_limit in (int(limit * factor) for factor in _OTHER_LIMITS):
        if perf_counter() - began > time_s / 2:
            break
        # More memory helps only a plan that has had to make do.
        is_unaffected = 4 * found.predicted_bytes <= limit or other_limit < limit
        is_same = found.predicted_bytes <= other_limit and is_unaffected
        try:
            other = found if is_same else at(other_limit, shorter_s)
        except MemoryError:
            continue
        if found.predicted_bytes <= other_limit and found.predicted_s < other.predicted_s:
            other = found
        names = ("slices", "log2_cost", "predicted_s")
        others.append(
            {"memory_bytes": other_limit} | {name: getattr(other, name) for name in names}
        )
    return replace(found, plan_s=perf_counter() - began, other_limits=others)


@dataclass
class _Planning:
    """Plans for one memory limit, with no limit on the time of a run."""

    make_planner: MakePlanner
    memory_bytes: int
    longest_search_s: float

    def planner(self, circuit: Circuit, **changes: Any) -> Planner:
        if self.memory_bytes <= _PROCESS_BYTES:
            raise MemoryError(
                f"a run needs {_PROCESS_BYTES / 1e6:.0f} MB before it computes anything"
            )
        room = self.memory_bytes - _PROCESS_BYTES
        planner = self.make_planner(circuit, bytes=room, time_s=math.inf, **changes)
        return planner.with_settings(longest_search_s=self.longest_search_s)

    def plan(
        self,
        circuit: Circuit,
        bits: str | None,
        **changes: Any,
    ) -> Plan:
        return Plan.of(self.planner(circuit, **changes), bits)

    def estimate(self, circuit: Circuit, inquiry: Inquiry, threads: int) -> Estimate:
        work = self._work(circuit, inquiry, threads)
        plans = [plan for plan, _ in work.runs]
        log2_costs = [plan.log2_cost + math.log2(runs) for plan, runs in work.runs]
        largest = max(log2_costs, default=0.0)
        return Estimate(
            method=work.method,
            width=max((plan.width for plan in plans), default=0),
            slices=max(1, sum(plan.slices * round(runs) for plan, runs in work.runs)),
            log2_cost=largest + math.log2(sum(2 ** (each - largest) for each in log2_costs) or 1),
            predicted_s=work.other_s + sum(runs * plan.predicted_run_s for plan, runs in work.runs),
            predicted_bytes=max((plan.predicted_bytes for plan in plans), default=0)
            + work.other_bytes
            + _PROCESS_BYTES,
            memory_bytes=self.memory_bytes,
            threads=threads,
            precision=self.planner(circuit).settings.precision,
        )

    def _work(self, circuit: Circuit, inquiry: Inquiry, threads: int) -> _Work:
        bits, shots, observable = inquiry
        if observable is not None:
            return self._of_terms(circuit, inquiry)
        if shots is not None:
            return self._of_shots(circuit, shots, Resources(threads, self.memory_bytes))
        if bits is None or isinstance(bits, str):
            plan = self.plan(circuit, bits)
            opened = plan.bits.count(".")
            return _Work(f"one contraction{_with_open(opened)}", [(plan, 1)])
        listed = plan_list(self.planner(circuit), bits)
        runs = len(listed.patterns)
        method = f"{runs:,} run{'s' * (runs > 1)} of one plan{_with_open(listed.opened)}"
        return _Work(method, [(listed.first, runs)], 0.0, len(bits) * _BYTES_PER_RESULT)

    def _of_shots(self, circuit: Circuit, shots: int, resources: Resources) -> _Work:
        self.longest_search_s /= 4
        schedule, qubits = Schedule.of(circuit, shots, resources), circuit.num_qubits
        fits = qubits <= most_open(self.memory_bytes - _PROCESS_BYTES)
        if fits and (state := cheaper_state(self.plan, circuit, schedule, shots)):
            runs, other_s = [(state, 1.0)], shots * S_PER_SHOT
        else:
            runs, other_s = planned_blocks(self.plan, schedule, shots)
        is_whole = len(runs) == 1 and set(runs[0][0].bits) == {"."}
        method = "one state vector for all shots" if is_whole else "sampling in blocks of gates"
        return _Work(method, runs, other_s, shots * _BYTES_PER_RESULT)

    def _of_terms(self, circuit: Circuit, inquiry: Inquiry) -> _Work:
        assert inquiry.observable
        coefficients, runs = merged_terms(inquiry.observable), list[tuple[Plan, float]]()
        self.longest_search_s /= len(coefficients)
        room, cones_s = self.memory_bytes - _PROCESS_BYTES, 0.0
        for found in planned_terms(self.plan, circuit, coefficients, most_open(room)):
            if isinstance(found, StateOfTerms):
                method = f"one state vector of {len(found.places)} qubits for all terms"
                return _Work(method, [*runs, (found.plan, 1)], cones_s + found.terms_s)
            term, plan = found
            cones_s += term.nominal_s
            runs += [(plan, 1)] if plan else []
        return _Work(f"{len(runs):,} light cone{'s' * (len(runs) != 1)}", runs, cones_s)


def _with_open(opened: int) -> str:
    return f" with {opened} open qubit{'s' * (opened > 1)}" if opened else ""
