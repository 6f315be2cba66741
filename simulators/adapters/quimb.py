"""quimb's `Circuit.amplitude`, with its search and its contraction timed apart."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import product
from math import log10
from multiprocessing import get_context
from time import perf_counter
from traceback import extract_tb
from typing import Any

from feynbench.circuits import Circuit, InputError, unknown_name
from feynbench.circuits.gates import gate_matrix
from feynbench.simulators.adapters import tensor_networks as networks
from feynbench.simulators.adapters.options import (
    check_number,
    check_search_budget,
    check_type,
    library_seed,
)
from feynbench.simulators.adapters.tuned_search import search_tuned
from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.protocol import Resources, Result, Samples
from feynbench.simulators.warm_up import PRIMING_BITS, PRIMING_CIRCUIT, warm_up_circuit

# quimb's name for each gate that it has with the same matrix. It gets the others as matrices.
NATIVE_GATES = {
    **{name: name.upper() for name in ("x", "y", "z", "h", "s", "sdg", "t", "tdg", "sx", "sxdg")},
    **{name: name.upper() for name in ("rx", "ry", "rz", "u1", "u2", "u3", "rxx", "rzz")},
    **{name: name.upper() for name in ("cx", "cy", "cz", "crx", "cry", "crz", "cu1", "cu3")},
    **{name: name.upper() for name in ("swap", "iswap", "ccx", "ccz", "cswap")},
    **{"id": "IDEN", "p": "PHASE", "u": "U3", "cp": "CPHASE", "sw": "W_1_2"},
}

# Cutoffs of 0 would keep rounding noise, and so hide the low rank of gates and small groups.
_ROUNDING_NOISE = 1e-15
_TUNED_GATE_OPTS = {"cutoff": _ROUNDING_NOISE, "cutoff_mode": "rel"}
_TUNED_REPEATS = 1024
_SIMPLIFICATIONS = "ADCRSLP"
_SAMPLERS = ("sample", "sample_gate_by_gate")
# quimb's marginals default to single precision, with a cutoff to match. This is its amplitude's.
_DOUBLE_PRECISION = {"dtype": "complex128", "simplify_atol": 1e-12}


@dataclass(frozen=True)
class Quimb:
    """With no options, exactly the steps of `quimb.tensor.Circuit.amplitude(bits)`.

    `tuned` replaces the path search and the cutoffs; `max_repeats` caps either search, and
    `max_time` the tuned one. The other options are quimb's own; None leaves its default.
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

    def __post_init__(self) -> None:
        check_search_budget("quimb", self.max_time, self.max_repeats)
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

    def warm_up(self, resources: Resources) -> None:
        """Load numba's kernels and the path finders, with no pool and no path kept.

        Compiling leaves hundreds of megabytes resident, which every run would inherit. So a
        throwaway process goes first and fills numba's disk cache, and this one only reads it.
        """
        brief = replace(self, optimize="auto-hq", max_time=None, max_repeats=1)
        compiler = get_context("fork").Process(target=brief._exercise)
        compiler.start()
        compiler.join()
        brief._exercise()

    def _exercise(self) -> None:
        discrete = ("h", "h", "t", "s", "x", "cz", "cx", "iswap", "ccz")
        for circuit in (
            warm_up_circuit(6, 60),
            warm_up_circuit(7, 90, discrete),
            PRIMING_CIRCUIT,
        ):
            self.amplitude(circuit, "0" * circuit.num_qubits, Resources())
        greedy = replace(self, tuned=False, max_repeats=None, optimize="greedy")
        greedy.probability(warm_up_circuit(5, 30), "0.1..", Resources())
        greedy.sample(warm_up_circuit(5, 30, discrete), 1, 0, Resources())
        _compile_every_array_layout()
        networks.warm_up_search()

    def prime(self, resources: Resources) -> None:
        """Touch the pages that a newly forked process would otherwise fault in on the clock."""
        # Simplification would finish so small a circuit, and leave the contraction untouched.
        primer = Quimb(optimize="greedy", simplify_sequence="")
        primer.amplitude(PRIMING_CIRCUIT, PRIMING_BITS, Resources())

    def amplitude(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        def network(strip_exponent: bool) -> Any:
            return self._convert(circuit).amplitude_tn(bits, **self._simplify_opts(strip_exponent))

        return networks.without_underflow(
            lambda strip: self._attempt(network, circuit.global_phase, resources, strip)
        )

    def probability(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        """The steps of `compute_marginal`, with every measured qubit fixed."""
        fixed = {qubit: int(bit) for qubit, bit in enumerate(bits) if bit != "."}

        def network(strip_exponent: bool) -> Any:
            settings = _DOUBLE_PRECISION | self._simplify_opts(strip_exponent)
            marginal = self._convert(circuit).compute_marginal_tn((), fixed, **settings)
            marginal.exponent -= len(fixed) * log10(2)  # quimb has multiplied it by 2^len(fixed).
            return marginal

        return networks.without_underflow(lambda strip: self._attempt(network, 0, resources, strip))

    def sample(self, circuit: Circuit, shots: int, seed: int, resources: Resources) -> Samples:
        """quimb's `sample` or `sample_gate_by_gate`, with one optimizer for all their networks."""
        with networks.search_pool(resources.threads) as pool:
            drawn = getattr(self._convert(circuit), self.sampler)(
                shots,
                seed=library_seed(seed),
                optimize=self._preset(pool),
                **_DOUBLE_PRECISION | self._simplify_opts(False),
            )
            return Samples(networks.collect_shots(drawn, shots, resources))

    def _attempt(
        self, build: Callable[[bool], Any], phase: float, resources: Resources, strip_exponent: bool
    ) -> Result:
        start = perf_counter()
        try:
            network = build(strip_exponent)
        except ZeroDivisionError as error:
            # quimb 1.16 divides by a real factor's size, even one that it has simplified to 0.
            if extract_tb(error.__traceback__)[-1].name != "multiply":
                raise
            details = networks.tree_details(None)
            return Result(Amplitude(0j), perf_counter() - start, 0.0, details=details)
        # quimb would multiply the result by this power of ten, which may underflow.
        log10_scale, network.exponent = network.exponent, 0.0
        tree = self._search(network, resources)
        planned = perf_counter()
        stripping = {"strip_exponent": True, "check_zero": True} if strip_exponent else {}
        value = network.contract(all, output_inds=(), optimize=tree, **stripping)
        contracted = perf_counter()
        mantissa, stripped = value if strip_exponent else (value, 0.0)
        return Result(
            networks.scaled_amplitude(mantissa, log10_scale + stripped, phase),
            plan_s=planned - start,
            contract_s=contracted - planned,
            details={**networks.tree_details(tree), "slices": tree.nslices},
        )

    def _convert(self, circuit: Circuit) -> Any:
        import numpy as np
        import quimb.tensor

        gate_opts = {**(_TUNED_GATE_OPTS if self.tuned else {}), **(self.gate_opts or {})}
        converted = quimb.tensor.Circuit(
            circuit.num_qubits, gate_opts=gate_opts, **_given(gate_contract=self.gate_contract)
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
        given = _given(
            simplify_sequence=self.simplify_sequence,
            simplify_atol=self.simplify_atol,
            simplify_equalize_norms=self.simplify_equalize_norms,
        )
        return tuned | given | (unit_norms if strip_exponent else {})

    def _search(self, network: Any, resources: Resources) -> Any:
        with networks.search_pool(resources.threads) as pool:
            if self.tuned:
                repeats = self.max_repeats or _TUNED_REPEATS
                return search_tuned(network, resources, pool, self.max_time, repeats)
            return network.contraction_tree(output_inds=(), optimize=self._preset(pool))

    def _preset(self, pool: Any) -> Any:
        from cotengra.presets import AutoHQOptimizer, AutoOptimizer

        # The objects behind these two presets, made anew because they remember their paths.
        preset = {"auto-hq": AutoHQOptimizer, "auto": AutoOptimizer}.get(self.optimize)
        cap = _given(max_repeats=self.max_repeats)
        return preset(parallel=pool, **cap) if preset else self.optimize


def _compile_every_array_layout() -> None:
    """numba compiles anew for each memory order, and for quimb's read-only gate matrices."""
    import numpy as np
    from quimb.tensor import Tensor

    for order, is_writeable in product("CF", (True, False)):
        matrix = np.array([[1, 2j], [3, 4]]).copy(order)  # type: ignore[arg-type]
        matrix.flags.writeable = is_writeable
        Tensor(matrix, ("a", "b")).split(["a"], cutoff=_ROUNDING_NOISE)


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}
