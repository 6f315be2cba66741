"""The simulator: its options, and its answers to the harness."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from math import inf
from time import perf_counter
from typing import Any

from feynbench.circuits import Circuit, InputError, check_bits, unknown_name
from feynbench.simulators.batch import Batch
from feynbench.simulators.estimate import Estimate, Inquiry
from feynbench.simulators.feynrank.blas import locate_blas
from feynbench.simulators.feynrank.caches import default_caches
from feynbench.simulators.feynrank.estimating import estimate
from feynbench.simulators.feynrank.lists import ListPlan, plan_list
from feynbench.simulators.feynrank.plan import Plan
from feynbench.simulators.feynrank.planner import Planner, Settings, most_open
from feynbench.simulators.feynrank.sampling import cheaper_state, sample_from_state
from feynbench.simulators.feynrank.whole_state import (
    StateOfTerms,
    marginal_probability,
    planned_terms,
)
from feynbench.simulators.memory import spare_bytes
from feynbench.simulators.native import _rank
from feynbench.simulators.observable import Observable
from feynbench.simulators.outcomes.expectation import SumOfTerms, merged_terms
from feynbench.simulators.outcomes.in_blocks import Schedule, sample_in_blocks
from feynbench.simulators.protocol import Resources, Result, Samples
from feynbench.simulators.reach import DEFAULT_TIME_S
from feynbench.simulators.rounding import PRECISIONS, warns_if_imprecise
from feynbench.simulators.warm_up import PRIMING_BITS, PRIMING_CIRCUIT

RULES = _rank.RULES
"""The names of the reduction rules."""
INSTRUCTION_SETS = _rank.INSTRUCTION_SETS
"""Those that this processor runs, the fastest first."""

_LONG_JOB_S = 60.0

locate_blas()


@dataclass(frozen=True)
class FeynRank:
    """Any circuit, in time and memory exponential in the rank-width of its reduced graph.

    >>> from feynbench.circuits import Gate
    >>> circuit = Circuit(2, (Gate("h", (0,)), Gate("cx", (0, 1))))
    >>> abs(complex(FeynRank().amplitude(circuit, "11", Resources()).amplitude)) ** 2 > 0.4999
    True
    >>> FeynRank().plan(circuit).width
    0
    """

    seed: int = 0
    """Of the search. One seed gives one plan."""
    effort: float = 1.0
    """Scales the search, which by default takes a fraction of the contraction's predicted time."""
    instruction_set: str = INSTRUCTION_SETS[0]
    rules: Sequence[str] = RULES
    """The reduction rules to use."""
    caches: Sequence[tuple[int, int]] = default_caches()
    """For each level of blocking, log2 of the entries in a block and in a contiguous run."""
    precision: str = "double"
    """Of the first try. "single" halves the memory, and "double-double" doubles it."""
    shape: str = "any"
    """"line" allows no branches, and "tree" prefers them even where a line is faster."""

    def __post_init__(self) -> None:
        if not (isinstance(self.seed, int) and 0 <= self.seed < 2**64):
            raise InputError(f"feynrank's seed must be a whole number from 0, not {self.seed!r}")
        if not (isinstance(self.effort, int | float) and 0 <= self.effort < inf):
            raise InputError(f"feynrank's effort must be a number from 0, not {self.effort!r}")
        if self.instruction_set not in INSTRUCTION_SETS:
            raise InputError(
                f"this processor has no instruction set {self.instruction_set!r}. "
                f"Choose from: {', '.join(INSTRUCTION_SETS)}."
            )
        for rule in self.rules:
            if rule not in RULES:
                raise InputError(unknown_name("reduction rule", str(rule), RULES))
        if not (isinstance(self.caches, list | tuple) and all(map(_is_cache, self.caches))):
            raise InputError(
                "feynrank's caches must be pairs [block, run] with "
                f"{_rank.CACHE_BITS[0]} ≤ block ≤ {_rank.CACHE_BITS[1]} and "
                f"0 ≤ run ≤ block − 2, not {self.caches!r}"
            )
        if self.precision not in PRECISIONS:
            raise InputError(unknown_name("precision", str(self.precision), PRECISIONS))
        if self.shape not in _rank.SHAPES:
            raise InputError(unknown_name("shape", str(self.shape), _rank.SHAPES))

    def plan(
        self,
        circuit: Circuit,
        bits: str | None = None,
        resources: Resources | None = None,
        min_slices: int = 1,
        uses: int = 1,
        **settings: Any,
    ) -> Plan:
        """Reduce ⟨bits|circuit|0…0⟩, find a tree and slice it, without contracting anything.

        A dot in `bits` is an open qubit. The plan has `min_slices` slices or more, if the graph has
        the vertices for it. `uses` says for how many bit strings it will run. `settings` are other
        fields of the planner's Settings, such as `cheap_slices`.
        """
        planner = self._planner(resources or Resources(), circuit, min_slices, uses, **settings)
        return Plan.of(planner, bits)

    def plan_in_parts(
        self,
        circuit: Circuit,
        bits: str | Sequence[str],
        resources: Resources,
        parts: int,
        workers: int,
    ) -> Plan | ListPlan:
        """A plan with up to `parts` slices, as far as they add under a tenth to the work.

        Only a long job for many `workers` gets a slice for each, whatever that adds.
        """

        def planned(min_slices: int) -> Plan | ListPlan:
            planner = self._planner(resources, circuit, min_slices, cheap_slices=parts)
            return Plan.of(planner, bits) if isinstance(bits, str) else plan_list(planner, bits)

        plan = planned(1)
        if plan.within_reach and plan.slices < workers and plan.predicted_s > _LONG_JOB_S:
            finer = planned(workers)
            if finer.within_reach and finer.predicted_s / workers < plan.predicted_s / plan.slices:
                return finer
        return plan

    def plan_batch(self, circuit: Circuit, bits: str, resources: Resources, uses: int) -> Plan:
        """`plan`, with `uses` by position."""
        return self.plan(circuit, bits, resources, uses=uses)

    def warm_up(self, resources: Resources) -> None:
        """Load the BLAS, as the peers' imports do."""
        _rank.load_blas()

    def prime(self, resources: Resources) -> None:
        """Touch the pages that a newly forked process would otherwise fault in on the clock."""
        self.amplitude(PRIMING_CIRCUIT, PRIMING_BITS, Resources())

    def amplitude(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        """⟨bits|circuit|0…0⟩."""
        if bits and "." in bits:
            check_bits(bits, circuit.num_qubits)
        return self.plan(circuit, bits, resources).run(resources.progress, resources.scale)

    @warns_if_imprecise
    def amplitudes(
        self, circuit: Circuit, bits: str | Sequence[str], resources: Resources
    ) -> Batch:
        """The amplitudes of a pattern in one contraction, or of a list with one search."""
        if isinstance(bits, str):
            return self.plan(circuit, bits, resources).run_slices(progress=resources.progress)
        strings = [check_bits(string, circuit.num_qubits) for string in bits]
        return plan_list(self._planner(resources, circuit), strings).run(resources.progress)

    @warns_if_imprecise
    def probability(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        """The probability of `bits`, where a dot is a qubit that is not measured."""
        make_plan = partial(self.plan, resources=resources)
        fitting = most_open(spare_bytes(resources))
        return marginal_probability(make_plan, circuit, bits, fitting, resources)

    @warns_if_imprecise
    def expectation(self, circuit: Circuit, observable: Observable, resources: Resources) -> Result:
        """Term by term in light cones, or from one state if that is cheaper."""
        began, coefficients = perf_counter(), merged_terms(observable)
        make_plan = partial(self.plan, resources=resources)
        fitting = most_open(spare_bytes(resources))
        total = SumOfTerms(len(coefficients), resources)
        for found in planned_terms(make_plan, circuit, coefficients, fitting):
            if isinstance(found, StateOfTerms):
                return found.run(resources, began)
            term, plan = found
            total.add(term, partial(_run_term, plan) if plan else None)
        return total.result(began)

    @warns_if_imprecise
    def sample(self, circuit: Circuit, shots: int, seed: int, resources: Resources) -> Samples:
        """In blocks of gates, or from one state if that is cheaper."""
        schedule = Schedule.of(circuit, shots, resources)
        make_plan = partial(self.plan, resources=resources)
        fits = circuit.num_qubits <= most_open(spare_bytes(resources))
        if fits and (state := cheaper_state(make_plan, circuit, schedule, shots)):
            return sample_from_state(state, shots, seed, resources)
        return sample_in_blocks(self, circuit, shots, seed, resources, schedule)

    def estimate(self, circuit: Circuit, inquiry: Inquiry, resources: Resources) -> Estimate:
        """What the question would cost. It is planned as for a run, however long that would be."""
        return estimate(partial(self._planner, resources), circuit, inquiry, resources)

    def _planner(
        self,
        resources: Resources,
        circuit: Circuit,
        min_slices: int = 1,
        uses: int = 1,
        **changes: Any,
    ) -> Planner:
        settings = Settings(
            rules=self.rules,
            instruction_set=self.instruction_set,
            precision=self.precision,
            caches=self.caches,
            bytes=changes["bytes"] if "bytes" in changes else spare_bytes(resources),
            threads=resources.threads,
            time_s=resources.time_s or DEFAULT_TIME_S,
            effort=self.effort,
            uses=uses,
            min_slices=min_slices,
            shape=self.shape,
            seed=self.seed,
        )
        return Planner(circuit, settings._replace(**changes) if changes else settings)


def _run_term(plan: Plan, resources: Resources) -> Result:
    return plan.run(resources.progress, resources.scale)


def _is_cache(level: object) -> bool:
    match level:
        case [int(block), int(run)]:
            return _rank.CACHE_BITS[0] <= block <= _rank.CACHE_BITS[1] and 0 <= run <= block - 2
    return False
