"""quimb's `Circuit.amplitude`, with its search and its contraction timed apart."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from multiprocessing import get_context
from time import perf_counter
from typing import Any, TypeVar

from feynbench.circuits import Circuit, InputError, gate_matrix, unknown_name
from feynbench.circuits.gates import names_in
from feynbench.simulators.adapters import contraction, quimb_networks
from feynbench.simulators.adapters import tensor_networks as networks
from feynbench.simulators.adapters.approximations import quimb_approximates
from feynbench.simulators.adapters.batches import by_pattern_or_list, only_result
from feynbench.simulators.adapters.network_batches import batch_of_network
from feynbench.simulators.adapters.options import (
    check_number,
    check_precision,
    check_search_budget,
    check_type,
    library_seed,
)
from feynbench.simulators.adapters.quimb_networks import OpenNetwork
from feynbench.simulators.adapters.tuned_search import search_tuned
from feynbench.simulators.outcomes.expectation import expectation_in_light_cones
from feynbench.simulators.protocol import Batch, Observable, Resources, Result, Samples
from feynbench.simulators.warm_up import PRIMING_BITS, PRIMING_CIRCUIT, warm_up_circuit

# quimb's name for each gate that it has with the same matrix. It gets the others as matrices.
NATIVE_GATES = names_in("quimb")

# Cutoffs of 0 would keep rounding noise, and so hide the low rank of gates and small groups.
_ROUNDING_NOISE = 1e-15
_TUNED_GATE_OPTS = {"cutoff": _ROUNDING_NOISE, "cutoff_mode": "rel"}
_TUNED_REPEATS = 1024
_SIMPLIFICATIONS = "ADCRSLP"
_SAMPLERS = ("sample", "sample_gate_by_gate")
# The defaults of quimb's `amplitude`. Its marginals would use single precision and 10⁻⁶.
_DEFAULT_SIMPLIFICATION = {
    "simplify_sequence": "ADCRS",
    "simplify_atol": 1e-12,
    "simplify_equalize_norms": True,
}

_Answer = TypeVar("_Answer", Batch, Result, Samples)


@dataclass(frozen=True)
class Quimb:
    """With no options, exactly the steps of `quimb.tensor.Circuit.amplitude(bits)`.

    `tuned` replaces the path search and the cutoffs, and allows `max_time` and `precision`.
    `max_repeats` caps either search. The other options are quimb's own; None leaves its default.
    """

    tuned: bool = False
    max_time: float | None = None
    max_repeats: int | None = None
    optimize: str = "auto-hq"
    simplify_sequence: str | None = None
    simplify_atol: float | None = None
    simplify_equalize_norms: bool | float | None = None
    gate_contract: str | bool | None = None
    gate_opts: Mapping[str, Any] | None = None
    sampler: str = "sample"
    precision: str = "double"

    def __post_init__(self) -> None:
        check_search_budget("quimb", self.max_time, self.max_repeats)
        check_precision("quimb", self.precision)
        check_type("quimb option tuned", self.tuned, bool, "true or false")
        check_type("quimb option optimize", self.optimize, str, "the name of a cotengra preset")
        check_type("quimb option gate_opts", self.gate_opts, Mapping, "a mapping")
        check_type("quimb option simplify_sequence", self.simplify_sequence, str, "text")
        check_number("quimb option simplify_atol", self.simplify_atol)
        if not isinstance(self.simplify_equalize_norms, bool):
            check_number("quimb option simplify_equalize_norms", self.simplify_equalize_norms)
        if strays := set(self.simplify_sequence or "").difference(_SIMPLIFICATIONS):
            raise InputError(unknown_name("quimb simplification", min(strays), _SIMPLIFICATIONS))
        if self.sampler not in _SAMPLERS:
            raise InputError(unknown_name("quimb sampler", str(self.sampler), _SAMPLERS))
        if self.optimize != "auto-hq" and (self.tuned or self.max_repeats):
            raise InputError("quimb option optimize goes with neither tuned nor max_repeats")
        if self.max_time is not None and not self.tuned:
            raise InputError("quimb option max_time needs 'tuned: true'; or set max_repeats")
        if self.precision == "single" and not self.tuned:
            raise InputError("quimb option precision needs 'tuned: true'")

    def warm_up(self, resources: Resources) -> None:
        """Load numba's kernels and the path finders, with no pool and no path kept.

        Compiling leaves hundreds of megabytes resident, which every run would inherit. So a
        throwaway process goes first and fills numba's disk cache, and this one only reads it.
        """
        brief = replace(self, optimize="auto-hq", max_time=None, max_repeats=1)
        compiler = get_context("fork").Process(target=brief._run_every_task)
        compiler.start()
        compiler.join()
        brief._run_every_task()

    def _run_every_task(self) -> None:
        discrete = ("h", "h", "t", "s", "x", "cz", "cx", "iswap", "ccz")
        for circuit in (
            warm_up_circuit(6, 60),
            warm_up_circuit(7, 90, discrete),
            PRIMING_CIRCUIT,
        ):
            self.amplitude(circuit, "0" * circuit.num_qubits, Resources())
        greedy = replace(self, tuned=False, max_repeats=None, optimize="greedy", precision="double")
        greedy.probability(warm_up_circuit(5, 30), "0.1..", Resources())
        greedy.expectation(warm_up_circuit(5, 30), Observable.parse("X0 Y2"), Resources())
        self.amplitudes(warm_up_circuit(5, 30), "0.1..", Resources())
        greedy.sample(warm_up_circuit(5, 30, discrete), 1, 0, Resources())
        _compile_every_array_layout()
        networks.warm_up_search()

    def prime(self, resources: Resources) -> None:
        """Touch the pages that a newly forked process would otherwise fault in on the clock."""
        # Simplification would finish so small a circuit, and leave the contraction untouched.
        primer = Quimb(optimize="greedy", simplify_sequence="")
        primer.amplitude(PRIMING_CIRCUIT, PRIMING_BITS, Resources())

    def amplitude(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        return only_result(self.amplitudes(circuit, bits, resources))

    def amplitudes(
        self, circuit: Circuit, bits: str | Sequence[str], resources: Resources
    ) -> Batch:
        """Open qubits stay open indices. The strings of a list share the simplified state."""

        def build(patterns: Sequence[str], strip_exponent: bool) -> Iterable[OpenNetwork]:
            converted, settings = self._convert(circuit), self._simplify_opts(strip_exponent)
            return (quimb_networks.of_pattern(converted, each, settings) for each in patterns)

        def of_each(patterns: Sequence[str]) -> Batch:
            return self._contract(partial(build, patterns), circuit.global_phase, resources)

        if self.tuned:
            batch = self._contract_tuned(
                lambda pattern: next(iter(build([pattern], False))),
                bits,
                circuit.global_phase,
                resources,
            )
        else:
            batch = by_pattern_or_list(bits, lambda pattern: of_each([pattern]), of_each)
        return self._marked(batch, circuit)

    def probability(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        def build(strip_exponent: bool) -> OpenNetwork:
            settings = self._simplify_opts(strip_exponent)
            return quimb_networks.of_marginal(self._convert(circuit), bits, settings)

        if self.tuned:
            batch = self._contract_tuned(lambda _: build(False), "", 0, resources)
        else:
            batch = self._contract(lambda strip: [build(strip)], 0, resources)
        return only_result(self._marked(batch, circuit))

    def expectation(self, circuit: Circuit, observable: Observable, resources: Resources) -> Result:
        """In quimb's own light cones. Tuned, in the narrower ones that our engines get."""
        if self.tuned:
            return expectation_in_light_cones(self, circuit, observable, resources)
        start = perf_counter()
        converted, settings = self._convert(circuit), self._simplify_opts(False)

        def value_of(paulis: networks.Paulis, _: Resources) -> Batch:
            build = partial(quimb_networks.of_pauli_string, converted, paulis, settings)
            return quimb_networks.contract(lambda: [build()], optimizer, 0, strip_exponent=False)

        with networks.search_pool(resources.threads) as pool:
            optimizer = self._preset(pool)
            total = networks.sum_over_terms(observable, value_of, resources, perf_counter() - start)
        return self._marked(total, circuit)

    def sample(self, circuit: Circuit, shots: int, seed: int, resources: Resources) -> Samples:
        """quimb's `sample` or `sample_gate_by_gate`, with one optimizer for all their networks."""
        with networks.search_pool(resources.threads) as pool:
            drawn = getattr(self._convert(circuit), self.sampler)(
                shots,
                seed=library_seed(seed),
                optimize=self._preset(pool),
                dtype="complex128",
                **self._simplify_opts(False),
            )
            found = networks.collect_shots(drawn, shots, resources)
        return self._marked(Samples(found, {"precision": "double"}), circuit)

    def _marked(self, answer: _Answer, circuit: Circuit) -> _Answer:
        """`answer`, which says so if the cutoffs make it approximate."""
        if not quimb_approximates(vars(self), circuit.num_qubits):
            return answer
        return replace(answer, details={**answer.details, "approximate": True})

    def _contract(
        self, build: Callable[[bool], Iterable[OpenNetwork]], phase: float, resources: Resources
    ) -> Batch:
        with networks.search_pool(resources.threads) as pool:
            optimizer = self._preset(pool)
            return networks.without_underflow(
                lambda strip: quimb_networks.contract(
                    partial(build, strip), optimizer, phase, strip
                )
            )

    def _contract_tuned(
        self,
        build: Callable[[str], OpenNetwork],
        bits: str | Sequence[str],
        phase: float,
        resources: Resources,
    ) -> Batch:
        def arrays(pattern: str) -> contraction.Network:
            return quimb_networks.as_arrays(build(pattern), phase).in_precision(self.precision)

        def search(network: contraction.Network, uses: int) -> Any:
            bytes_each = contraction.BYTES_PER_NUMBER[self.precision]
            with networks.search_pool(resources.threads) as pool:
                return search_tuned(
                    network,
                    uses,
                    resources,
                    room=contraction.numbers_that_fit(resources, bytes_each),
                    pool=pool,
                    max_time=self.max_time,
                    max_repeats=self.max_repeats or _TUNED_REPEATS,
                )

        return batch_of_network(arrays, search, bits, resources)

    def _convert(self, circuit: Circuit) -> Any:
        import numpy as np
        import quimb.tensor

        gate_opts = {**(_TUNED_GATE_OPTS if self.tuned else {}), **(self.gate_opts or {})}
        converted = quimb.tensor.Circuit(
            circuit.num_qubits,
            gate_opts=gate_opts,
            **_without_none(gate_contract=self.gate_contract),
        )
        for gate in circuit.gates:
            if gate.name in NATIVE_GATES:
                converted.apply_gate(NATIVE_GATES[gate.name], *gate.params, *gate.qubits)
            else:
                converted.apply_gate_raw(np.array(gate_matrix(gate), complex), gate.qubits)
        return converted

    def _simplify_opts(self, strip_exponent: bool) -> dict[str, Any]:
        # Tensors of norm 1 leave the scale in the network's exponent, out of the cutoff's reach.
        unit_norms = {"simplify_equalize_norms": 1.0}
        tuned = {"simplify_atol": _ROUNDING_NOISE, **unit_norms} if self.tuned else {}
        given = _without_none(
            simplify_sequence=self.simplify_sequence,
            simplify_atol=self.simplify_atol,
            simplify_equalize_norms=self.simplify_equalize_norms,
        )
        return _DEFAULT_SIMPLIFICATION | tuned | given | (unit_norms if strip_exponent else {})

    def _preset(self, pool: Any) -> Any:
        from cotengra.presets import AutoHQOptimizer, AutoOptimizer

        # The objects behind these two presets, made anew because they remember their paths.
        preset = {"auto-hq": AutoHQOptimizer, "auto": AutoOptimizer}.get(self.optimize)
        cap = _without_none(max_repeats=self.max_repeats)
        return preset(parallel=pool, **cap) if preset else self.optimize


def _compile_every_array_layout() -> None:
    """numba compiles anew for each memory order, and for quimb's read-only gate matrices."""
    import numpy as np
    from quimb.tensor import Tensor

    for order, is_writeable in product("CF", (True, False)):
        matrix = np.array([[1, 2j], [3, 4]]).copy(order)  # type: ignore[arg-type]
        matrix.flags.writeable = is_writeable
        Tensor(matrix, ("a", "b")).split(["a"], cutoff=_ROUNDING_NOISE)


def _without_none(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}
