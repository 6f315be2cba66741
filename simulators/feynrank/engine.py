"""The simulator: its options, and its answers to the harness."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from time import perf_counter

from feynbench.circuits import Circuit, InputError, check_bits, unknown_name
from feynbench.simulators.batch import Batch
from feynbench.simulators.feynrank.blas import locate_blas
from feynbench.simulators.feynrank.plan import Plan
from feynbench.simulators.feynrank.planner import Planner, Settings
from feynbench.simulators.feynrank.string_lists import amplitudes_of_list
from feynbench.simulators.memory import spare_bytes
from feynbench.simulators.native import _rank
from feynbench.simulators.protocol import Resources, Result
from feynbench.simulators.rounding import PRECISIONS, warns_if_imprecise
from feynbench.simulators.warm_up import PRIMING_BITS, PRIMING_CIRCUIT

RULES = _rank.RULES
"""The names of the reduction rules."""
INSTRUCTION_SETS = _rank.INSTRUCTION_SETS
"""Those that this processor runs, the fastest first."""

_DEFAULT_TIME_S = 2 * 3600.0
# The last table, the sum over the slices, and Python's copy of that.
_BYTES_PER_AMPLITUDE = 48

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
    caches: Sequence[tuple[int, int]] = ((17, 5), (13, 0))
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
    ) -> Plan:
        """Reduce ⟨bits|circuit|0…0⟩, find a tree and slice it, without contracting anything.

        A dot in `bits` is an open qubit. The plan has `min_slices` slices or more, if the graph has
        the vertices for it. `uses` says for how many bit strings it will run.
        """
        start = perf_counter()
        resources = resources or Resources()
        bits = check_bits(bits, circuit.num_qubits, "01.")
        room = spare_bytes(resources)
        if (opened := bits.count(".")) and _BYTES_PER_AMPLITUDE << opened > room:
            most = max((room // _BYTES_PER_AMPLITUDE).bit_length() - 1, 0)
            raise MemoryError(
                f"{opened} open qubits give 2^{opened} amplitudes, which do not fit. "
                f"Open at most {most} qubits, or raise the limit (--memory)."
            )
        settings = Settings(
            rules=self.rules,
            instruction_set=self.instruction_set,
            precision=self.precision,
            caches=self.caches,
            bytes=room,
            threads=resources.threads,
            time_s=resources.time_s or _DEFAULT_TIME_S,
            effort=self.effort,
            uses=uses,
            min_slices=min_slices,
            shape=self.shape,
            seed=self.seed,
        )
        planner = Planner(circuit, settings)
        native, vertices = planner.for_bits(bits)
        variables = planner.paths.variables
        return Plan(native, variables, vertices, perf_counter() - start, bits, planner)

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
        return amplitudes_of_list(
            lambda pattern, uses: self.plan(circuit, pattern, resources, uses=uses),
            [check_bits(string, circuit.num_qubits) for string in bits],
            resources.time_s or _DEFAULT_TIME_S,
            resources.progress,
        )


def _is_cache(level: object) -> bool:
    match level:
        case [int(block), int(run)]:
            return _rank.CACHE_BITS[0] <= block <= _rank.CACHE_BITS[1] and 0 <= run <= block - 2
    return False
