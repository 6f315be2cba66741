import numpy as np
import pytest
import quimb.tensor as qtn
from qiskit.quantum_info import random_unitary

from feynbench.circuits import Circuit, Gate, InputError, InputWarning, load
from support.oracle import state_vector

# With their numbers of parameters and of qubits.
GATES = {
    **dict.fromkeys(("H", "T", "SX", "X_1_2", "W_1_2", "Z_1_2", "IDEN"), (0, 1)),
    **dict.fromkeys(("CX", "CY", "ISWAP", "SWAP"), (0, 2)),
    **dict.fromkeys(("CCX", "CCY", "CSWAP"), (0, 3)),
    **dict.fromkeys(("RXX", "RZZ", "CRY", "CU1", "GIVENS"), (1, 2)),
    **{"RZ": (1, 1), "U3": (3, 1), "FSIM": (2, 2), "XXPLUSYY": (2, 2), "SU4": (15, 2)},
}


@pytest.mark.parametrize("seed", range(3))
def test_random_circuits_give_quimbs_state_with_its_phase(seed):
    rng = np.random.default_rng(seed)
    original = qtn.Circuit(4)
    for name in rng.permutation(list(GATES)).tolist():
        num_params, size = GATES[name]
        original.apply_gate(name, *rng.normal(size=num_params), *rng.permutation(4)[:size].tolist())
    original.apply_gate("RY", 0.3, 2, parametrize=True)
    original.apply_gate("RX", params=[0.4], qubits=[1], controls=[3, 0])
    original.apply_gate_raw(random_unitary(4, seed).data, (2, 0))
    expected = original.psi.contract(output_inds=["k0", "k1", "k2", "k3"], optimize="greedy").data
    np.testing.assert_allclose(state_vector(load(original)), np.ravel(expected), atol=1e-12)


def test_another_initial_state_is_refused():
    original = qtn.Circuit(psi0=qtn.MPS_computational_state("01"))
    original.h(0)
    with pytest.raises(InputError, match="'psi0' is not"):
        load(original)


def test_an_initial_state_that_cannot_be_seen_is_announced():
    original = qtn.CircuitMPS(2)
    original.h(1)
    with pytest.warns(InputWarning, match="is taken to be"):
        assert load(original) == Circuit(2, (Gate("h", (1,)),))


def test_a_circuit_that_renumbers_its_qubits_is_refused():
    with pytest.raises(InputError, match="a CircuitPermMPS is not read"):
        load(qtn.CircuitPermMPS(2))


@pytest.mark.filterwarnings("error::feynbench.circuits.InputWarning")
@pytest.mark.parametrize("contract", ["auto-split-gate", "swap-split-gate", False])
@pytest.mark.parametrize("option", ["dagger", "transpose"])
def test_options_that_change_a_gate_are_honoured(option, contract):
    rng = np.random.default_rng(0)
    original = qtn.Circuit(3)
    for name, (num_params, size) in GATES.items():
        arguments = (*rng.normal(size=num_params), *rng.permutation(3)[:size].tolist())
        options = {option: True, "contract": size < 3 and contract}
        original.apply_gate(name, *arguments, **options)
    original.apply_gate("RY", params=[0.4], qubits=[1], controls=[2])
    original.apply_gate("U3", 1, 2, 3, 0, parametrize=True, **{option: True})
    expected = original.psi.contract(output_inds=["k0", "k1", "k2"], optimize="greedy").data
    np.testing.assert_allclose(state_vector(load(original)), np.ravel(expected), atol=1e-12)


@pytest.mark.parametrize("kind", [qtn.CircuitMPS, qtn.CircuitDense])
def test_an_option_that_was_contracted_in_is_refused(kind):
    original = kind(2)
    original.h(0)
    original.apply_gate("T", 0, dagger=True)
    with pytest.raises(InputError, match="not what its gates make"):
        load(original)
