"""The simulator: sum of powers, decision diagram, counts, amplitude."""

from cmath import rect
from dataclasses import dataclass
from time import perf_counter

from feynbench.circuits import Circuit, InputError, check_bits, unknown_name
from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.feynmandd.exact_sum import exact_sum
from feynbench.simulators.memory import spare_bytes
from feynbench.simulators.native import _diagram
from feynbench.simulators.pathsum import sum_of_powers, trace_paths
from feynbench.simulators.practice import PRIMING_BITS, PRIMING_CIRCUIT
from feynbench.simulators.protocol import Resources, Result, UnsupportedError

_BUILDERS = {"levels": _diagram.build_by_levels, "synthesis": _diagram.build_by_synthesis}
_CONSTRUCTIONS = ("auto", *_BUILDERS)


@dataclass(frozen=True)
class FeynmanDD:
    """The paper's method in qubit order, on one thread.

    >>> from feynbench.circuits import Gate
    >>> circuit = Circuit(1, (Gate("h", (0,)), Gate("s", (0,)), Gate("h", (0,))))
    >>> result = FeynmanDD().amplitude(circuit, "0", Resources())
    >>> complex(result.amplitude), result.details["nodes"]
    ((0.5+0.5j), 3)
    """

    construction: str = "auto"
    """`levels`, `synthesis`, or `auto` for `levels` wherever the polynomial is quadratic."""

    def __post_init__(self) -> None:
        if self.construction not in _CONSTRUCTIONS:
            fault = unknown_name("feynmandd construction", str(self.construction), _CONSTRUCTIONS)
            raise InputError(fault)

    def prime(self, resources: Resources) -> None:
        """Touch the pages that a newly forked process would otherwise fault in on the clock."""
        self.amplitude(PRIMING_CIRCUIT, PRIMING_BITS, Resources())

    def amplitude(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        """⟨bits|circuit|0…0⟩ = Σ_j N_j ω^j / R, where N_j counts the paths with f(x) = j."""
        start = perf_counter()
        powers = sum_of_powers(trace_paths(circuit), check_bits(bits, circuit.num_qubits))
        construction = self._construction_for(powers.is_quadratic)
        order = powers.qubit_order()
        planned = perf_counter()

        amplitude, nodes = Amplitude(0j), 0
        if not powers.vanishes:
            memory = spare_bytes(resources)
            diagram = _BUILDERS[construction](
                powers.modulus, powers.linear, powers.products, order, memory, resources.progress
            )
            total = exact_sum(diagram.counts(memory), powers.constant, powers.hadamards)
            amplitude = Amplitude(total.mantissa * rect(1, circuit.global_phase), total.exponent)
            nodes = sum(diagram.nodes_per_level())
        details: dict[str, float | str] = {
            "nodes": nodes,
            "variables": powers.num_variables,
            "modulus": powers.modulus,
            "construction": construction,
        }
        return Result(amplitude, planned - start, perf_counter() - planned, details=details)

    def _construction_for(self, is_quadratic: bool) -> str:
        if self.construction == "auto":
            return "levels" if is_quadratic else "synthesis"
        if self.construction == "levels" and not is_quadratic:
            raise UnsupportedError(
                "the construction 'levels' needs a quadratic polynomial, and this circuit's CCZ or "
                "Toffoli gates make it cubic. Choose the construction 'auto' or 'synthesis'."
            )
        return self.construction
