from collections.abc import Callable, Iterable, Mapping, Sequence

from feynbench.circuits import Gate

GATES: Mapping[str, int]
RULES: tuple[str, ...]
WIDEST_RATED: int
LONGEST_SEARCH_S: float
STEP_S: float
SHAPES: tuple[str, ...]
CACHE_BITS: tuple[int, int]
INSTRUCTION_SETS: tuple[str, ...]

def locate_blas(path: str) -> None: ...
def load_blas() -> None: ...

class Reduction:
    def __init__(
        self, *, rules: Sequence[str], any_bits: bool, keeps_offsets: bool, kept: Sequence[int] = ()
    ) -> None: ...

class Machine:
    def __init__(
        self,
        *,
        instruction_set: str,
        precision: int,  # Its place in rounding.PRECISIONS.
        caches: Sequence[tuple[int, int]],
        bytes: float,
        threads: int,
    ) -> None: ...

class SearchOptions:
    def __init__(
        self,
        *,
        reach_s: float,
        effort: float,
        uses: float,
        min_slices: float,
        shape: str,
        seed: int,
        cheap_slices: float = 1,
        alternative_s: float = ...,
        longest_s: float = ...,
    ) -> None: ...

class RunResult:
    values: memoryview
    first_value: complex
    log2_norm_error: float
    remainders: bytes
    exponent: int
    log2_largest: float
    log2_error: float
    shared_error: float
    vanishes: bool
    ran_twice: bool
    def places_at(self, fractions: Sequence[float], /) -> list[int]: ...
    def pauli_values(self, masks: Sequence[tuple[int, int]]) -> list[float]: ...

class ReducedSum:
    kept_digits: bool
    vertices: int

class PathSum:
    variables: int
    toffolis: int
    def __init__(
        self,
        num_qubits: int,
        gates: Iterable[Gate],
        global_phase: float,
        expand: Callable[[Gate], Iterable[Gate]],
    ) -> None: ...
    def reduced(self, bits: str, reduction: Reduction) -> ReducedSum: ...
    def plan(
        self, reduced: ReducedSum, machine: Machine, options: SearchOptions
    ) -> Plan | None: ...

class Plan:
    within_reach: bool
    cost: float
    predicted_s: float
    predicted_bytes: float
    width: int
    sliced_width: int
    slices: int
    joins: int
    parities: int
    kept: list[int]
    precision: int
    def for_sum(self, reduced: ReducedSum) -> Plan | None: ...
    def run(
        self,
        begin: int,
        end: int,
        threads: int,
        progress: Callable[[float], None] | None,
        log2_scale: float = ...,
    ) -> RunResult: ...
