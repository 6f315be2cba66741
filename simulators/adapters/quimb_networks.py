"""The networks of quimb's `Circuit`, and their contraction with the search timed apart."""

import math
from cmath import rect
from collections.abc import Callable, Iterable, Mapping, Sequence
from time import perf_counter
from traceback import extract_tb
from typing import Any, NamedTuple

from feynbench.simulators.adapters import tensor_networks as networks
from feynbench.simulators.adapters.contraction import Network, as_letters
from feynbench.simulators.protocol import Batch

_Settings = Mapping[str, Any]
"""The three `simplify_` arguments of quimb's `amplitude`."""


class OpenNetwork(NamedTuple):
    """quimb's simplified network, and its open indices in order."""

    tensors: Any
    output: Sequence[str] = ()


def of_pattern(circuit: Any, pattern: str, settings: _Settings) -> OpenNetwork:
    """The steps of `amplitude`, with the index of each dot left open."""
    output = [circuit.ket_site_ind(qubit) for qubit, bit in enumerate(pattern) if bit == "."]

    def build() -> Any:
        if not output:
            return circuit.amplitude_tn(pattern, **settings)
        state = circuit.get_psi_simplified(**_for_full_simplify(settings))
        state.isel_({state.site_ind(q): int(bit) for q, bit in enumerate(pattern) if bit != "."})
        return state.full_simplify_(output_inds=output, **_for_full_simplify(settings))

    return _or_zero(build, output)


def of_marginal(circuit: Any, bits: str, settings: _Settings) -> OpenNetwork:
    """The steps of `compute_marginal`, with every measured qubit fixed."""
    fixed = {qubit: int(bit) for qubit, bit in enumerate(bits) if bit != "."}

    def build() -> Any:
        marginal = circuit.compute_marginal_tn((), fixed, dtype="complex128", **settings)
        marginal.exponent -= len(fixed) * math.log10(2)  # quimb has multiplied it by 2^len(fixed).
        return marginal

    return _or_zero(build)


def of_pauli_string(circuit: Any, paulis: networks.Paulis, settings: _Settings) -> OpenNetwork:
    """The steps of `local_expectation`, whose one matrix would have 4^weight entries."""
    from quimb.tensor import Tensor

    def build() -> Any:
        where = [qubit for qubit, _ in paulis]
        cone = circuit.get_rdm_lightcone_simplified(where, **_for_full_simplify(settings))
        for qubit, letter in paulis:
            indices = circuit.bra_site_ind(qubit), circuit.ket_site_ind(qubit)
            cone |= Tensor(networks.pauli_matrix(letter), indices)
        return cone.full_simplify_(output_inds=(), **_for_full_simplify(settings))

    return _or_zero(build)


def contract(
    build: Callable[[], Iterable[OpenNetwork]], optimizer: Any, phase: float, strip_exponent: bool
) -> Batch:
    """The entries of all the networks, by quimb's `contraction_tree` and `contract`."""
    start, contract_s, parts = perf_counter(), 0.0, []
    stripping = {"strip_exponent": True, "check_zero": True} if strip_exponent else {}
    for tensors, output in build():
        # quimb would multiply the result by this power of ten, which may underflow.
        log10_scale, tensors.exponent = tensors.exponent, 0.0
        tree = tensors.contraction_tree(output_inds=output, optimize=optimizer)
        planned = perf_counter()
        value = tensors.contract(all, output_inds=output, optimize=tree, **stripping)
        contract_s += perf_counter() - planned
        mantissa, stripped = value if strip_exponent else (value, 0.0)
        parts.append((mantissa.data if output else mantissa, log10_scale + stripped))
    details = networks.tree_details(tree, len(parts))
    return networks.scaled_batch(
        parts,
        phase,
        plan_s=perf_counter() - start - contract_s,
        contract_s=contract_s,
        details={**details, "slices": tree.nslices, "precision": "double"},
    )


def as_arrays(network: OpenNetwork, phase: float) -> Network:
    """The same network times e^(i·phase), for the contraction that rescales as it goes."""
    import numpy as np

    tensors, output = network
    inputs, letters = as_letters((tensor.inds for tensor in tensors), output)
    arrays = [np.asarray(tensor.data) for tensor in tensors]
    log2_scale = float(tensors.exponent) * math.log2(10)
    if log2_scale == -math.inf:
        return Network(arrays, inputs, letters, factor=0)
    exponent, fraction = divmod(log2_scale, 1)
    return Network(arrays, inputs, letters, rect(2**fraction, phase), int(exponent))


def _for_full_simplify(settings: _Settings) -> dict[str, Any]:
    names = {"seq": "sequence", "atol": "atol", "equalize_norms": "equalize_norms"}
    return {short: settings[f"simplify_{name}"] for short, name in names.items()}


def _or_zero(build: Callable[[], Any], output: Sequence[str] = ()) -> OpenNetwork:
    """quimb 1.16 divides by a real factor's size, even one that it has simplified to 0."""
    import numpy as np
    from quimb.tensor import Tensor, TensorNetwork

    try:
        return OpenNetwork(build(), output)
    except ZeroDivisionError as error:
        if extract_tb(error.__traceback__)[-1].name != "multiply":
            raise
    zeros = Tensor(np.zeros((2,) * len(output), complex), output)
    return OpenNetwork(TensorNetwork([zeros]), output)
