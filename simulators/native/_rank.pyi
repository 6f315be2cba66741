from collections.abc import Callable, Iterable, Mapping, Sequence

from feynbench.circuits import Gate

GATES: Mapping[str, int]
RULES: tuple[str, ...]
INSTRUCTION_SETS: tuple[str, ...]

class GraphSum:
    def __init__(
        self,
        num_qubits: int,
        gates: Iterable[Gate],
        global_phase: float,
        bits: str,
        expand: Callable[[Gate], Iterable[Gate]],
    ) -> None: ...
    @property
    def vertices(self) -> int: ...
    def reduce(self, rules: int) -> None: ...
    def plan(
        self,
        instruction_set: str,
        caches: Sequence[tuple[int, int]],
        array_bytes: float,
        reach_s: float,
        effort: float,
        threads: int,
        seed: int,
    ) -> Plan: ...

class Plan:
    within_reach: bool
    cost: float
    predicted_s: float
    predicted_bytes: float
    width: int
    sliced_width: int
    sliced_vertices: int
    def run(self, progress: Callable[[float], None] | None) -> tuple[complex, int, bool]: ...
