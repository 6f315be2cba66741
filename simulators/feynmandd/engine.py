"""The simulator: sum of powers, decision diagram, counts, amplitude."""

from cmath import rect
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from time import perf_counter
from typing import ClassVar

from feynbench.circuits import Circuit, InputError, check_bits, unknown_name
from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.batch import Batch, batch_size, batch_strings
from feynbench.simulators.feynmandd import shared_diagram
from feynbench.simulators.feynmandd.clifford_t import phase_gate_word
from feynbench.simulators.feynmandd.exact_sum import exact_sum, log2_rounding_of
from feynbench.simulators.feynmandd.orders import ORDERS, advice_on_orders
from feynbench.simulators.feynmandd.rotations import Compiled, compile_rotations
from feynbench.simulators.graphs.order_search import cut_ranks
from feynbench.simulators.memory import spare_bytes
from feynbench.simulators.native import _diagram
from feynbench.simulators.outcomes.batches import (
    UNPACKED_BYTES,
    check_batch,
    one_at_a_time,
    refuse_oversized_batch,
)
from feynbench.simulators.pathsum import SumOfPowers, sum_of_powers, trace_paths
from feynbench.simulators.protocol import Resources, Result, UnsupportedError
from feynbench.simulators.rounding import rounding_details
from feynbench.simulators.warm_up import PRIMING_BITS, PRIMING_CIRCUIT

_BUILDERS = {"levels": _diagram.build_by_levels, "synthesis": _diagram.build_by_synthesis}
_CONSTRUCTIONS = ("auto", *_BUILDERS)


@dataclass(frozen=True)
class DiagramPlan:
    """All that is decided before the diagram is built."""

    compiled: Compiled
    powers: SumOfPowers
    order: list[int]
    construction: str

    def build(
        self, memory_bytes: int, progress: Callable[[float], None] | None = None
    ) -> _diagram.Diagram:
        """The diagram whose level i tests the variable `order[i]`."""
        powers = self.powers
        return _BUILDERS[self.construction](
            powers.modulus, powers.linear, powers.products, self.order, memory_bytes, progress
        )


@dataclass(frozen=True)
class FeynmanDD:
    """The paper's method, on one thread.

    >>> from feynbench.circuits import Gate
    >>> circuit = Circuit(1, (Gate("h", (0,)), Gate("s", (0,)), Gate("h", (0,))))
    >>> result = FeynmanDD().amplitude(circuit, "0", Resources())
    >>> complex(result.amplitude), result.details["nodes"]
    ((0.5+0.5j), 3)
    """

    construction: str = "auto"
    """`levels`, `synthesis`, or `auto` for `levels` wherever the polynomial is quadratic."""
    order: str = "qubit"
    """`qubit`, `gate`, `search`, or `optimal` for small circuits."""
    epsilon: float | None = None
    """The error allowed to the whole circuit, if it has rotations to compile to H and T."""
    levels: bool = False
    """Whether to record the nodes and the cut-rank of every level."""
    bytes_per_amplitude: ClassVar[int] = UNPACKED_BYTES

    def __post_init__(self) -> None:
        for option, known in (("construction", _CONSTRUCTIONS), ("order", tuple(ORDERS))):
            if (value := getattr(self, option)) not in known:
                raise InputError(unknown_name(f"feynmandd {option}", str(value), known))
        epsilon = self.epsilon
        if epsilon is not None and not (isinstance(epsilon, float) and 0 < epsilon < 1):
            raise InputError(
                f"feynmandd option epsilon must be a number above 0 and below 1, not {epsilon!r}"
            )
        if not isinstance(self.levels, bool):
            raise InputError(f"feynmandd option levels must be true or false, not {self.levels!r}")

    def warm_up(self, resources: Resources) -> None:
        """Import the synthesis library, if it may be needed."""
        if self.epsilon is not None:
            phase_gate_word(1.0, 1e-3)

    def prime(self, resources: Resources) -> None:
        """Touch the pages that a newly forked process would otherwise fault in on the clock."""
        self.amplitude(PRIMING_CIRCUIT, PRIMING_BITS, Resources())

    def plan(self, circuit: Circuit, bits: str) -> DiagramPlan:
        """The sum of powers of ⟨bits|circuit|0…0⟩, and the order of its variables."""
        bits = check_bits(bits, circuit.num_qubits)
        try:
            compiled, paths = Compiled(circuit), trace_paths(circuit)
        except UnsupportedError:
            if self.epsilon is None:
                raise
            compiled = compile_rotations(circuit, self.epsilon)
            paths = trace_paths(compiled.circuit)
        powers = sum_of_powers(paths, bits)
        construction = self._construction_for(powers.is_quadratic)
        return DiagramPlan(compiled, powers, ORDERS[self.order](powers), construction)

    def amplitude(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        """⟨bits|circuit|0…0⟩ = Σ_j N_j ω^j / R, where N_j counts the paths with f(x) = j."""
        start = perf_counter()
        plan = self.plan(circuit, bits)
        compiled, powers = plan.compiled, plan.powers
        planned = perf_counter()

        amplitude, level_nodes = Amplitude(0j), [0] * (powers.num_variables + 1)
        if not powers.vanishes:
            memory = spare_bytes(resources)
            with self._naming_a_way_out(lambda: powers, memory):
                diagram = plan.build(memory, resources.progress)
                total = exact_sum(diagram.counts(memory), powers.constant, powers.hadamards)
            factor = rect(1, compiled.circuit.global_phase)
            amplitude = Amplitude(total.mantissa * factor, total.exponent)
            level_nodes = diagram.nodes_per_level()
        contracted = perf_counter()

        level_ranks = [0, *cut_ranks(powers.num_variables, powers.edges(), plan.order)]
        details: dict[str, float | str | list[int]] = {
            "nodes": sum(level_nodes),
            "variables": powers.num_variables,
            "modulus": powers.modulus,
            "width": max(level_ranks),
            "construction": plan.construction,
            "exact": not compiled.error_bound,
            **rounding_details(log2_rounding_of(amplitude)),
        }
        if self.epsilon is not None:
            details["rotations"] = compiled.rotations
        if self.levels:
            details |= {"level_nodes": level_nodes, "level_ranks": level_ranks}
        times = planned - start, contracted - planned
        return Result(amplitude, *times, compiled.error_bound, details)

    def amplitudes(
        self, circuit: Circuit, bits: str | Sequence[str], resources: Resources
    ) -> Batch:
        """All from one diagram in qubit order. With any option set, each from its own diagram."""
        bits = check_batch(bits, circuit.num_qubits)
        if batch_size(bits) == 1 or self != type(self)():
            return one_at_a_time(self, circuit, bits, resources)
        refuse_oversized_batch(bits, resources, UNPACKED_BYTES + circuit.num_qubits)
        strings, memory = list(batch_strings(bits)), spare_bytes(resources)
        with self._naming_a_way_out(lambda: self.plan(circuit, strings[0]).powers, memory):
            return shared_diagram.amplitudes(circuit, strings, resources)

    @contextmanager
    def _naming_a_way_out(
        self, powers: Callable[[], SumOfPowers], memory_bytes: int
    ) -> Iterator[None]:
        try:
            yield
        except MemoryError as error:
            advice = advice_on_orders(powers(), self.order, memory_bytes)
            raise MemoryError(f"{str(error).rstrip('.')}. {advice}") from None

    def _construction_for(self, is_quadratic: bool) -> str:
        if self.construction == "auto":
            return "levels" if is_quadratic else "synthesis"
        if self.construction == "levels" and not is_quadratic:
            raise UnsupportedError(
                "the construction 'levels' needs a quadratic polynomial, and this circuit's CCZ or "
                "Toffoli gates make it cubic. Choose the construction 'auto' or 'synthesis'."
            )
        return self.construction
