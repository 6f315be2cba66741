"""The simulator: its options, and the planning of one amplitude."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf
from time import perf_counter

from feynbench.circuits import Circuit, Gate, InputError, check_bits, decompose, unknown_name
from feynbench.simulators.feynrank.plan import Plan
from feynbench.simulators.memory import spare_bytes
from feynbench.simulators.native import _rank
from feynbench.simulators.protocol import Resources, Result
from feynbench.simulators.warm_up import PRIMING_BITS, PRIMING_CIRCUIT

RULES = _rank.RULES
"""The names of the reduction rules."""
INSTRUCTION_SETS = _rank.INSTRUCTION_SETS
"""Those that this processor runs, the fastest first."""

_DEFAULT_TIME_S = 2 * 3600.0
# A prediction can be off, so only a sweep this many times too long is refused untried.
_BENEFIT_OF_DOUBT = 4


@dataclass(frozen=True)
class FeynRank:
    """Any circuit, in time and memory exponential in the linear rank-width of its reduced graph.

    >>> circuit = Circuit(2, (Gate("h", (0,)), Gate("cx", (0, 1))))
    >>> abs(complex(FeynRank().amplitude(circuit, "11", Resources()).amplitude)) ** 2 > 0.4999
    True
    >>> FeynRank().plan(circuit).width
    0
    """

    seed: int = 0
    """Of the order search. One seed gives one plan."""
    effort: float = 1.0
    """Scales the search, which by default takes a fraction of the predicted time of the sweep."""
    instruction_set: str = INSTRUCTION_SETS[0]
    rules: Sequence[str] = RULES
    """The reduction rules to use."""
    caches: Sequence[tuple[int, int]] = ((17, 5), (10, 0))
    """For each level of blocking, log2 of the entries in a block and in a contiguous run."""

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
                "feynrank's caches must be pairs [block, run] with 5 ≤ block ≤ 17 and "
                f"0 ≤ run ≤ block − 2, not {self.caches!r}"
            )

    def plan(
        self, circuit: Circuit, bits: str | None = None, resources: Resources | None = None
    ) -> Plan:
        """Reduce, order and slice ⟨bits|circuit|0…0⟩, without running the sweep."""
        start = perf_counter()
        resources = resources or Resources()
        bits = check_bits(bits, circuit.num_qubits)
        graph = _rank.GraphSum(
            circuit.num_qubits, circuit.gates, circuit.global_phase, bits, _expand
        )
        variables = graph.vertices
        graph.reduce(sum(1 << RULES.index(rule) for rule in set(self.rules)))
        native = graph.plan(
            self.instruction_set,
            self.caches,
            spare_bytes(resources),
            (resources.time_s or _DEFAULT_TIME_S) * resources.threads * _BENEFIT_OF_DOUBT,
            self.effort,
            resources.threads,
            self.seed,
        )
        return Plan(native, variables, graph.vertices, perf_counter() - start)

    def prime(self, resources: Resources) -> None:
        """Touch the pages that a newly forked process would otherwise fault in on the clock."""
        self.amplitude(PRIMING_CIRCUIT, PRIMING_BITS, Resources())

    def amplitude(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        """⟨bits|circuit|0…0⟩."""
        return self.plan(circuit, bits, resources).run(resources.progress)


def _is_cache(cache: object) -> bool:
    match cache:
        case [int(block), int(run)]:
            return 5 <= block <= 17 and 0 <= run <= block - 2
    return False


def _expand(gate: Gate) -> Iterator[Gate]:
    return decompose([gate], keep=_rank.GATES)
