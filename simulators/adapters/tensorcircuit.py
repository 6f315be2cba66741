"""TensorCircuit's `Circuit.amplitude` in double precision, with its white paper's path finder."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from time import perf_counter
from typing import Any

from feynbench.circuits import Circuit
from feynbench.circuits.gates import gate_matrix, names_in
from feynbench.simulators.adapters import tensor_networks as networks
from feynbench.simulators.adapters.batches import by_pattern_or_list, only_result
from feynbench.simulators.adapters.options import check_search_budget, library_seed
from feynbench.simulators.memory import spare_bytes
from feynbench.simulators.protocol import Batch, Observable, Resources, Result, Samples
from feynbench.simulators.warm_up import PRIMING_BITS, PRIMING_CIRCUIT, warm_up_circuit

# TensorCircuit's method for each gate that it has with the same matrix. The others go to `any`.
NATIVE_GATES = names_in("tensorcircuit")
_PARAMETER_NAMES = ("theta", "phi", "lbd")
# Up to here a pass over the state vector takes less time than the path search for a term.
_MOST_QUBITS_FOR_ONE_STATE = 26
# The state, its conjugate, and the transposed copies of a contraction.
_BYTES_PER_STATE_ENTRY = 6 * 16

_Network = tuple[list[Any], list[Any]]
"""Nodes, and their open edges in order."""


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
        return only_result(self.amplitudes(circuit, [bits], resources))

    def amplitudes(
        self, circuit: Circuit, bits: str | Sequence[str], resources: Resources
    ) -> Batch:
        """Open qubits stay open edges. The strings of a list share one path."""

        def of_each(patterns: Sequence[str]) -> Batch:
            def build() -> Iterable[_Network]:
                converted = _convert(circuit)
                return (_projected(converted, pattern) for pattern in patterns)

            return self._contract(build, circuit.global_phase, resources)

        return by_pattern_or_list(bits, lambda pattern: of_each([pattern]), of_each)

    def probability(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        """The steps of `expectation` for a product of projectors, without the state vector."""
        import numpy as np

        projectors = [
            (np.diag([bit == "0", bit == "1"]).astype(complex), [qubit])
            for qubit, bit in enumerate(bits)
            if bit != "."
        ]
        return only_result(
            self._contract(lambda: [_light_cone(_convert(circuit), projectors)], 0, resources)
        )

    def expectation(self, circuit: Circuit, observable: Observable, resources: Resources) -> Result:
        """`expectation` with `enable_lightcone`; for several terms on few qubits, with `reuse`."""
        import tensorcircuit

        start = perf_counter()
        converted, size = _convert(circuit), circuit.num_qubits
        fits = _BYTES_PER_STATE_ENTRY << size <= spare_bytes(resources)
        reuses = len(observable.terms) > 1 and size <= _MOST_QUBITS_FOR_ONE_STATE and fits
        if reuses:
            finder = _TimedPathFinder(self, resources.threads)
            with tensorcircuit.runtime_contractor("custom", optimizer=finder, preprocessing=True):
                converted = tensorcircuit.Circuit(size, inputs=converted.state())

        def value_of(paulis: networks.Paulis, share: Resources) -> Batch:
            operators = [(networks.pauli_matrix(letter), [qubit]) for qubit, letter in paulis]
            if not reuses:
                return self._contract(lambda: [_light_cone(converted, operators)], 0, share)
            called = perf_counter()
            with tensorcircuit.runtime_contractor("greedy"):
                value = complex(converted.expectation(*operators))
            return Batch([value], contract_s=perf_counter() - called)

        return networks.sum_over_terms(observable, value_of, resources, perf_counter() - start)

    def sample(self, circuit: Circuit, shots: int, seed: int, resources: Resources) -> Samples:
        """`perfect_sampling`: a marginal for each qubit, whose path serves all shots."""
        import numpy as np
        import tensorcircuit

        converted, rng = _convert(circuit), np.random.default_rng(library_seed(seed))

        def shot() -> str:
            bits, _ = converted.perfect_sampling(status=rng.random(circuit.num_qubits))
            return "".join(str(round(bit)) for bit in bits)

        finder = _TimedPathFinder(self, resources.threads)
        with tensorcircuit.runtime_contractor("custom", optimizer=finder, preprocessing=True):
            drawn = networks.collect_shots((shot() for _ in range(shots)), shots, resources)
        return Samples(drawn, {"precision": "double"})

    def _contract(
        self, build: Callable[[], Iterable[_Network]], phase: float, resources: Resources
    ) -> Batch:
        return networks.without_underflow(
            lambda strip: _attempt(build, phase, _TimedPathFinder(self, resources.threads), strip)
        )


@dataclass
class _TimedPathFinder:
    """The white paper's optimizer, for one run. It keeps its paths, last tree and total time."""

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
        self.search_s += perf_counter() - start
        return path


def _attempt(
    build: Callable[[], Iterable[_Network]], phase: float, finder: _TimedPathFinder, strip: bool
) -> Batch:
    import tensorcircuit

    start, contractor_s, parts = perf_counter(), 0.0, []
    # Preprocessing strips no exponent, and may contract a whole chain by itself.
    contractor = tensorcircuit.set_contractor(
        "custom", optimizer=finder, preprocessing=not strip, strip_exponent=strip, set_global=False
    )
    for nodes, open_edges in build():
        called = perf_counter()
        value = contractor(nodes, output_edge_order=open_edges)
        node, log10_scale = value if strip else (value, 0.0)
        parts.append((node.tensor, log10_scale))
        contractor_s += perf_counter() - called
    contract_s = contractor_s - finder.search_s
    details = {**networks.tree_details(finder.tree, len(parts)), "precision": "double"}
    plan_s = perf_counter() - start - contract_s
    return networks.scaled_batch(
        parts, phase, plan_s=plan_s, contract_s=contract_s, details=details
    )


def _projected(converted: Any, pattern: str) -> _Network:
    """`Circuit.amplitude` is this network and the contractor, but cannot return an exponent."""
    nodes = converted.amplitude_before(pattern.replace(".", "0"))
    nodes, ends, open_edges = nodes[: -len(pattern)], nodes[-len(pattern) :], []
    for end, bit in zip(ends, pattern, strict=True):
        if bit == ".":
            open_edges += [half for half in end[0].disconnect() if half.node1 is not end]
        else:
            nodes.append(end)
    return nodes, open_edges


def _light_cone(converted: Any, operators: list[tuple[Any, list[int]]]) -> _Network:
    from tensorcircuit.simplify import _full_light_cone_cancel

    return _full_light_cone_cancel(converted.expectation_before(*operators, reuse=False)), []


def _convert(circuit: Circuit) -> Any:
    import numpy as np
    import tensorcircuit

    tensorcircuit.set_dtype("complex128")
    converted = tensorcircuit.Circuit(circuit.num_qubits)
    for gate in circuit.gates:
        if gate.name in NATIVE_GATES:
            parameters = dict(zip(_PARAMETER_NAMES, gate.params, strict=False))
            getattr(converted, NATIVE_GATES[gate.name])(*gate.qubits, **parameters)
        else:
            converted.any(*gate.qubits, unitary=np.array(gate_matrix(gate), complex))
    return converted
