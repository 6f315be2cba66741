"""TensorCircuit's `Circuit.amplitude` in double precision, with its white paper's path finder."""

from collections.abc import Callable
from dataclasses import dataclass, field
from time import perf_counter
from typing import Any

from feynbench.circuits import Circuit
from feynbench.circuits.gates import gate_matrix
from feynbench.simulators.adapters import tensor_networks as networks
from feynbench.simulators.adapters.options import check_search_budget, library_seed
from feynbench.simulators.protocol import Resources, Result, Samples
from feynbench.simulators.warm_up import PRIMING_BITS, PRIMING_CIRCUIT, warm_up_circuit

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
        circuit = warm_up_circuit(6, 60)
        TensorCircuit(max_repeats=1).amplitude(circuit, "0" * 6, Resources())
        networks.warm_up_search()

    def prime(self, resources: Resources) -> None:
        """Touch the pages that a newly forked process would otherwise fault in on the clock."""
        TensorCircuit(max_repeats=1).amplitude(PRIMING_CIRCUIT, PRIMING_BITS, Resources())

    def amplitude(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        # `Circuit.amplitude` is this call and the contractor, but cannot return an exponent.
        return self._contract(
            lambda: _convert(circuit).amplitude_before(bits), circuit.global_phase, resources
        )

    def probability(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        """The steps of `expectation` for a product of projectors, without the state vector."""
        import numpy as np
        from tensorcircuit.simplify import _full_light_cone_cancel

        def nodes() -> Any:
            projectors = [
                (np.diag([bit == "0", bit == "1"]).astype(complex), [qubit])
                for qubit, bit in enumerate(bits)
                if bit != "."
            ]
            doubled = _convert(circuit).expectation_before(*projectors, reuse=False)
            return _full_light_cone_cancel(doubled)

        return self._contract(nodes, 0, resources)

    def sample(self, circuit: Circuit, shots: int, seed: int, resources: Resources) -> Samples:
        """`perfect_sampling`: a marginal for each qubit, whose path serves all shots."""
        import numpy as np
        import tensorcircuit

        tensorcircuit.set_dtype("complex128")
        converted, rng = _convert(circuit), np.random.default_rng(library_seed(seed))

        def shot() -> str:
            bits, _ = converted.perfect_sampling(status=rng.random(circuit.num_qubits))
            return "".join(str(round(bit)) for bit in bits)

        finder = _TimedPathFinder(self, resources.threads)
        with tensorcircuit.runtime_contractor("custom", optimizer=finder, preprocessing=True):
            return Samples(networks.collect_shots((shot() for _ in range(shots)), shots, resources))

    def _contract(self, build: Callable[[], Any], phase: float, resources: Resources) -> Result:
        return networks.without_underflow(
            lambda strip: _attempt(build, phase, _TimedPathFinder(self, resources.threads), strip)
        )


@dataclass
class _TimedPathFinder:
    """The white paper's optimizer, for one run. It keeps its paths, last tree and last time."""

    options: TensorCircuit
    threads: int
    tree: Any = None
    search_s: float = 0.0
    paths: dict[str, Any] = field(default_factory=dict)

    def __call__(self, inputs: Any, output: Any, size_dict: Any, memory_limit: Any = None) -> Any:
        import cotengra

        if not size_dict:  # Preprocessing left only scalars, so all paths cost the same.
            return [(0, 1)] * (len(inputs) - 1)
        start = perf_counter()
        network = repr((inputs, output, size_dict))
        if network in self.paths:
            return self.paths[network]
        with networks.search_pool(self.threads) as pool:
            optimizer = cotengra.ReusableHyperOptimizer(
                methods=["greedy", "kahypar"],
                parallel=pool,
                minimize="write",
                max_time=self.options.max_time,
                max_repeats=self.options.max_repeats,
            )
            self.tree = optimizer.search(inputs, output, size_dict)
        path = self.paths[network] = self.tree.get_path()
        self.search_s = perf_counter() - start
        return path


def _attempt(
    build: Callable[[], Any], phase: float, finder: _TimedPathFinder, strip_exponent: bool
) -> Result:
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
    nodes = build()
    converted = perf_counter()
    value = contractor(nodes)
    contracted = perf_counter()
    node, log10_scale = value if strip_exponent else (value, 0.0)
    return Result(
        networks.scaled_amplitude(complex(node.tensor), log10_scale, phase),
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
