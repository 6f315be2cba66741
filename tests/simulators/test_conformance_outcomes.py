"""What every simulator must get right in batches, probabilities, samples and expectation values."""

import math

import numpy as np
import pytest
from qiskit.quantum_info import SparsePauliOp, Statevector

from feynbench.circuits import Circuit, Gate
from feynbench.simulators import (
    Resources,
    UnsupportedError,
    amplitudes,
    batch_strings,
    expectation,
    probability,
    sample,
)
from support.conformance import (
    STATE_VECTORS,
    assert_states_its_precision,
    circuit_of,
    close_to,
    every_setting,
    load,
)
from support.distributions import assert_drawn_from, exact_probability
from support.oracle import state_vector, to_qiskit

pytestmark = every_setting

NO_MARGINALS, NO_SAMPLES = {"pyzx", "ddsim"}, {"pyzx"}
# No two qubits are alike. Qubit 7 is idle, and qubit 8 ends in a basis state.
UNEVEN = circuit_of(
    9,
    "h 0; sw 1; t 0; h 2; ch 0 3; ccx 1 2 4; h 0; iswap 1 3; t 4; h 4; h 3; sx 5; cx 4 5; t 5; "
    "h 5; sw 6; t 6; cy 3 6; swap 2 6; sw 2; x 8; t 1; sx 1; t 3; sw 3",
    global_phase=0.4,
)


def values_of(batch):
    return [complex(batch.amplitude(index)) for index in range(len(batch.values))]


@pytest.mark.parametrize(
    "bits",
    [
        "1.0..1001",
        "0.1101...",
        ".........",
        "011010001",
        "..0000011",
        ["110100001", "001011101", "110100001", "100000011", "010110001"],
        ["011000001", "001000101", "001000001"],
        ["101000001"],
    ],
    ids=["open", "idle open", "all open", "none open", "zeros", "list", "close list", "one"],
)
def test_batch_matches_the_state_vector(setting, bits):
    batch, state = amplitudes(load(setting), UNEVEN, bits, Resources()), state_vector(UNEVEN)
    expected = [state[int(string, 2)] for string in batch_strings(bits)]
    assert values_of(batch) == close_to(setting, expected)
    assert_states_its_precision(setting, batch)


@pytest.mark.parametrize("bits", ["." + "0" * 68 + ".", ["1" * 70, "0" * 70, "1" + "0" * 69]])
def test_batch_on_more_than_64_qubits(setting, bits):
    chain = "; ".join(f"cx {qubit} {qubit + 1}" for qubit in range(69))
    circuit = circuit_of(70, f"h 0; s 0; {chain}")
    if setting in STATE_VECTORS:
        with pytest.raises(MemoryError, match="state of 70 qubits"):
            amplitudes(load(setting), circuit, bits, Resources())
        return
    known = {"0" * 70: math.sqrt(0.5), "1" * 70: 1j * math.sqrt(0.5)}
    expected = [known.get(string, 0) for string in batch_strings(bits)]
    found = values_of(amplitudes(load(setting), circuit, bits, Resources()))
    assert found == close_to(setting, expected)


@pytest.mark.parametrize(
    "terms",
    [
        [("Y", [1], 1)],
        [("XZ", [5, 0], 0.5), ("", [], -2), ("YX", [2, 3], -1.5), ("Z", [8], 3), ("X", [7], 1)],
        [("XYZXYZYZ", [0, 1, 2, 3, 4, 5, 6, 8], 1)],
        [("", [], 0.25)],
    ],
    ids=["one", "sum", "long", "identity"],
)
def test_expectation_matches_the_state_vector(setting, terms):
    observable = SparsePauliOp.from_sparse_list(terms, UNEVEN.num_qubits)
    expected = Statevector(to_qiskit(UNEVEN)).expectation_value(observable)
    assert abs(expected) > 1e-3
    result = expectation(load(setting), UNEVEN, observable, Resources())
    assert complex(result) == close_to(setting, expected)
    if any(letters for letters, _, _ in terms):
        assert_states_its_precision(setting, result)


def test_expectation_stays_in_the_light_cone(setting):
    """No state vector of 80 qubits fits. Each term sees only three of them."""
    layers = [Gate(name, (qubit,)) for name in ("h", "t", "h", "t") for qubit in range(80)]
    chain = [Gate("cz", (qubit, qubit + 1)) for qubit in range(79)]
    wide, narrow = (
        Circuit(80, layers + chain),
        circuit_of(3, "h 0; h 1; h 2; t 0; t 1; t 2; h 0; h 1; h 2; t 0; t 1; t 2; cz 0 1; cz 1 2"),
    )
    state = Statevector(to_qiskit(narrow))
    expected = np.dot([1, 2], [state.expectation_value(SparsePauliOp(p)) for p in ("IXI", "IYZ")])
    result = expectation(load(setting), wide, "X70 + 2*Z9 Y10", Resources())
    assert complex(result) == close_to(setting, expected)


@pytest.mark.parametrize("bits", ["1.0..", "....1", "0110.", "01101", "....."])
def test_probability_matches_the_state_vector(setting, bits):
    circuit = circuit_of(5, "h 0; sw 1; t 0; h 2; ch 0 3; ccx 1 2 4; h 0; iswap 1 3; t 4; h 4; h 3")
    if setting in NO_MARGINALS and "." in bits and bits.strip("."):
        with pytest.raises(UnsupportedError, match="does not offer"):
            probability(load(setting), circuit, bits, Resources())
        return
    result = probability(load(setting), circuit, bits, Resources())
    assert complex(result) == close_to(setting, exact_probability(circuit, bits))
    assert result.imag == 0 < result.real
    if bits.strip("."):
        assert_states_its_precision(setting, result)


def test_samples_follow_the_state_vector_and_the_seed(setting):
    circuit = circuit_of(4, "x 0; h 1; t 1; h 1; cx 1 3; swap 0 1; h 2; ccz 0 1 2; h 2; sw 3")
    if setting in NO_SAMPLES:
        with pytest.raises(UnsupportedError, match="does not offer sampling"):
            sample(load(setting), circuit, 1, 0, Resources())
        return
    first, again, other = (
        sample(load(setting), circuit, 60, seed, Resources()) for seed in (0, 0, -1)
    )
    assert first.shots == again.shots != other.shots
    assert len(first.shots) == 60
    assert_drawn_from(circuit, first.shots + other.shots)
    assert_states_its_precision(setting, first)
