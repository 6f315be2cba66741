import pickle

import numpy as np
import pytest
from qiskit.circuit import Parameter, QuantumCircuit
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import SparsePauliOp, Statevector

import feynbench
from feynbench.simulators import load_simulator

CIRCUIT = random_circuit(4, 5, max_operands=2, seed=3)
CIRCUIT.global_phase = 0.4
STATE = Statevector(CIRCUIT).data.reshape(2, 2, 2, 2).transpose()  # Axis i is qubit i.
WIDE = "OPENQASM 3; qubit[2200] q; h q;"
each_place = pytest.mark.parametrize("limits", [{}, {"time": "1m"}], ids=["here", "in a process"])


@each_place
def test_an_amplitude_works_as_a_complex(limits):
    value = feynbench.amplitude(CIRCUIT, "0110", seed=np.int64(1), **limits)
    assert isinstance(value, complex)
    assert 2 * value + 1 == pytest.approx(2 * STATE[0, 1, 1, 0] + 1)
    assert value.plan_s > 0


@each_place
def test_a_pattern_has_an_axis_for_each_dot_in_qubit_order(limits):
    assert feynbench.amplitudes(CIRCUIT, ".1..", **limits) == pytest.approx(STATE[:, 1])


def test_a_list_and_a_pattern_without_dots():
    values = feynbench.amplitudes(CIRCUIT, np.array(["1000", "0011", "1000"]))
    assert values == pytest.approx([STATE[1, 0, 0, 0], STATE[0, 0, 1, 1], STATE[1, 0, 0, 0]])
    assert feynbench.amplitudes(CIRCUIT, "1000").shape == ()


def test_a_probability_works_as_a_float():
    value = pickle.loads(pickle.dumps(feynbench.probability(CIRCUIT, "1.0.")))
    assert value == pytest.approx(np.sum(abs(STATE[1, :, 0]) ** 2))
    assert 0 < value < 1
    assert 2**value.log2_abs == pytest.approx(value)


def test_an_expectation_value_of_a_text_or_of_qiskits_operator():
    operator = SparsePauliOp(["YIIX", "IZZI"], [0.5, 1])
    expected = pytest.approx(Statevector(CIRCUIT).expectation_value(operator).real)
    assert feynbench.expectation(CIRCUIT, operator) == expected
    assert feynbench.expectation(CIRCUIT, "0.5*X0 Y3 + Z1 Z2") == expected


def test_a_question_takes_the_values_of_open_parameters():
    circuit = QuantumCircuit(1)
    circuit.ry(Parameter("a"), 0)
    assert feynbench.expectation(circuit, "X0", parameters={"a": 0.3}) == pytest.approx(np.sin(0.3))


def test_samples_follow_the_seed():
    text = "OPENQASM 3; qubit[3] q; x q[0]; h q[1]; cx q[1], q[2];"
    shots = feynbench.sample(text, shots=np.int64(40), seed=1)
    assert (len(shots), set(shots)) == (40, {"100", "111"})
    assert feynbench.sample(text, 40, 1) == shots != feynbench.sample(text, 40, 2)


def test_nothing_below_a_double_is_lost_silently():
    assert feynbench.amplitude(WIDE).log2_abs == pytest.approx(-1100)
    assert feynbench.probability(WIDE, "0" * 2200).log2_abs == pytest.approx(-2200)
    with pytest.warns(RuntimeWarning, match="a double loses them"):
        feynbench.amplitudes(WIDE, "." + "0" * 2199)


def test_a_simulator_is_a_name_with_options_or_an_object():
    circuit = feynbench.generate("lrw_iqp", n=6, k=2)
    named = feynbench.amplitude(circuit, simulator="FeynmanDD", order="gate")
    given = feynbench.amplitude(circuit, simulator=load_simulator("feynmandd", order="gate"))
    assert named == given == pytest.approx(complex(feynbench.amplitude(circuit)))
    assert named.details["nodes"] == given.details["nodes"]


def test_a_limit_is_enforced_and_raises(fake):
    with pytest.raises(feynbench.OutOfReachError):
        feynbench.amplitude(CIRCUIT, simulator="fake", does="hang", time="0.2s")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: feynbench.amplitude(CIRCUIT, 6), "bits is a string"),
        (lambda: feynbench.amplitude(CIRCUIT, [0, 1, 1, 0]), "bits is a string"),
        (lambda: feynbench.amplitudes(CIRCUIT, None), "or a list of bit strings"),
        (lambda: feynbench.amplitude(CIRCUIT, simulator=3), "simulator is a name"),
        (lambda: feynbench.amplitude(CIRCUIT, threads="2"), "threads is a whole number"),
        (lambda: feynbench.sample(CIRCUIT, 2.5), "shots is a whole number"),
        (lambda: feynbench.widths(3), "Qiskit"),
        (lambda: feynbench.generate(3), "by its name"),
        (lambda: feynbench.run(3), "or a dict"),
        (lambda: feynbench.load_results(None), "folder's path"),
    ],
)
def test_a_wrong_type_is_told_what_is_taken(call, message):
    with pytest.raises(TypeError, match=message):
        call()
