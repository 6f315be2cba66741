from collections.abc import Callable, Iterable, Mapping, Sequence

from feynbench.circuits import Gate

GATES: Mapping[str, int]
RULES: tuple[str, ...]
WIDEST_RATED: int
SHAPES: tuple[str, ...]
INSTRUCTION_SETS: tuple[str, ...]

def locate_blas(path: str) -> None: ...
def load_blas() -> None: ...

class ReducedSum:
    kept_digits: bool
    vertices: int

class PathSum:
    variables: int
    def __init__(
        self,
        num_qubits: int,
        gates: Iterable[Gate],
        global_phase: float,
        expand: Callable[[Gate], Iterable[Gate]],
    ) -> None: ...
    def reduced(self, bits: str, rules: int, any_bits: bool) -> ReducedSum: ...
    def plan(
        self,
        reduced: ReducedSum,
        # Instruction set, whether in single precision, caches, bytes and threads.
        machine: tuple[str, bool, Sequence[tuple[int, int]], float, int],
        reach_s: float,
        effort: float,
        uses: float,
        min_slices: float,
        shape: int,
        seed: int,
    ) -> Plan: ...

class Plan:
    within_reach: bool
    cost: float
    predicted_s: float
    predicted_bytes: float
    width: int
    sliced_width: int
    slices: int
    joins: int
    def for_sum(self, reduced: ReducedSum) -> Plan | None: ...
    def run(
        self, begin: int, end: int, threads: int, progress: Callable[[float], None] | None
    ) -> tuple[bytes, int, str]: ...
