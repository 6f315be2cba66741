"""TensorCircuit's `Circuit.amplitude` in double precision, with its white paper's path finder."""

from dataclasses import dataclass
from time import perf_counter
from typing import Any

from feynbench.circuits import Circuit
from feynbench.circuits.gates import gate_matrix
from feynbench.simulators.adapters import tensor_networks as networks
from feynbench.simulators.adapters.options import check_search_budget
from feynbench.simulators.practice import PRIMING_BITS, PRIMING_CIRCUIT, practice_circuit
from feynbench.simulators.protocol import Resources, Result

# TensorCircuit's method for each gate that it has with the same matrix. The others go to `any`,
# and so does `tdg`: TensorCircuit's own stays in single precision whatever the dtype.
NATIVE_GATES = {
    **{name: name for name in ("x", "y", "z", "h", "s", "sdg", "t", "rx", "ry", "rz")},
    **{name: name for name in ("cx", "cy", "cz", "crx", "cry", "crz", "swap", "iswap")},
    **{name: name for name in ("rxx", "rzz", "ccx", "cswap", "u")},
    **{"id": "i", "p": "phase", "u1": "phase", "u3": "u", "sw": "wroot"},
    **{"cp": "cphase", "cu1": "cphase", "cu3": "cu"},
}
_PARAMETER_NAMES = ("theta", "phi", "lbd")


@dataclass(frozen=True)
class TensorCircuit:
    """The path search ends after `max_time` seconds or `max_repeats` trials."""

    max_time: float = 120
    max_repeats: int = 1024

    def __post_init__(self) -> None:
        check_search_budget("tensorcircuit", self.max_time, self.max_repeats)

    def warm_up(self, resources: Resources) -> None:
        """Import the library and load the path finders, with no pool and no path kept."""
        circuit = practice_circuit(6, 60)
        TensorCircuit(max_repeats=1).amplitude(circuit, "0" * 6, Resources())
        networks.warm_up_search()

    def prime(self, resources: Resources) -> None:
        """Touch the pages that a newly forked process would otherwise fault in on the clock."""
        TensorCircuit(max_repeats=1).amplitude(PRIMING_CIRCUIT, PRIMING_BITS, Resources())

    def amplitude(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        return networks.without_underflow(
            lambda strip: _attempt(circuit, bits, _TimedPathFinder(self, resources.threads), strip)
        )


@dataclass
class _TimedPathFinder:
    """The white paper's optimizer, for one search. It keeps its tree, and the time that it took."""

    options: TensorCircuit
    threads: int
    tree: Any = None
    search_s: float = 0.0

    def __call__(self, inputs: Any, output: Any, size_dict: Any, memory_limit: Any = None) -> Any:
        import cotengra

        if not size_dict:  # Preprocessing left only scalars, so all paths cost the same.
            return [(0, 1)] * (len(inputs) - 1)
        start = perf_counter()
        with networks.search_pool(self.threads) as pool:
            optimizer = cotengra.ReusableHyperOptimizer(
                methods=["greedy", "kahypar"],
                parallel=pool,
                minimize="write",
                max_time=self.options.max_time,
                max_repeats=self.options.max_repeats,
            )
            self.tree = optimizer.search(inputs, output, size_dict)
        path = self.tree.get_path()
        self.search_s = perf_counter() - start
        return path


def _attempt(circuit: Circuit, bits: str, finder: _TimedPathFinder, strip_exponent: bool) -> Result:
    import tensorcircuit

    start = perf_counter()
    tensorcircuit.set_dtype("complex128")
    contractor = tensorcircuit.set_contractor(
        "custom",
        optimizer=finder,
        preprocessing=True,
        strip_exponent=strip_exponent,
        set_global=False,
    )
    # `Circuit.amplitude` is these two calls, but cannot return a stripped exponent.
    nodes = _convert(circuit).amplitude_before(bits)
    converted = perf_counter()
    value = contractor(nodes)
    contracted = perf_counter()
    node, log10_scale = value if strip_exponent else (value, 0.0)
    return Result(
        networks.scaled_amplitude(complex(node.tensor), log10_scale, circuit.global_phase),
        plan_s=converted - start + finder.search_s,
        contract_s=contracted - converted - finder.search_s,
        details=networks.tree_details(finder.tree),
    )


def _convert(circuit: Circuit) -> Any:
    import numpy as np
    import tensorcircuit

    converted = tensorcircuit.Circuit(circuit.num_qubits)
    for gate in circuit.gates:
        if gate.name in NATIVE_GATES:
            parameters = dict(zip(_PARAMETER_NAMES, gate.params, strict=False))
            getattr(converted, NATIVE_GATES[gate.name])(*gate.qubits, **parameters)
        else:
            converted.any(*gate.qubits, unitary=np.array(gate_matrix(gate), complex))
    return converted
