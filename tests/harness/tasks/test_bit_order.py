import json

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Statevector

import feynbench as fb
from feynbench.harness import measure_amplitudes

GATES = random_circuit(4, 4, max_operands=2, seed=3)
STATE = Statevector(GATES).data.reshape((2,) * 4).transpose()
"""Axis i is qubit i."""


def measured(*qubits, spare=0):
    circuit = QuantumCircuit(4, len(qubits) + spare).compose(GATES)
    circuit.measure(qubits, range(len(qubits)))
    return circuit


def test_amplitudes_follow_the_measurements():
    circuit, expected = measured(2, 0, 3, 1), STATE.transpose(2, 0, 3, 1)
    one = fb.amplitude(circuit, "0111", bit_order="classical")
    assert one == pytest.approx(expected[0, 1, 1, 1])
    assert fb.amplitude(circuit, "11 10", bit_order="qiskit") == one
    assert fb.amplitudes(circuit, "..1.", bit_order="classical") == pytest.approx(expected[:, :, 1])
    fields = measure_amplitudes(circuit, "..1.", bit_order="classical").fields
    real = np.ldexp(fields["batch_re"], fields["batch_exponent"])
    assert real == pytest.approx(expected[:, :, 1].real.ravel())
    listed = fb.amplitudes(circuit, ["1110", "0001"], bit_order="qiskit")
    assert listed == pytest.approx([expected[0, 1, 1, 1], expected[1, 0, 0, 0]])


def test_without_measurements_a_classical_bit_is_a_qubit():
    assert fb.amplitude(GATES, "0011", bit_order="qiskit") == pytest.approx(STATE[1, 1, 0, 0])


def test_unmeasured_qubits_are_summed_over_and_an_unwritten_bit_is_0():
    circuit = measured(3, 1, spare=1)
    expected = np.sum(np.abs(STATE[:, 0, :, 1]) ** 2)
    assert fb.probability(circuit, "001", bit_order="qiskit") == pytest.approx(expected)
    assert fb.probability(circuit, "101", bit_order="qiskit") == 0
    by_qubit = fb.sample(circuit, 30, bit_order="qubits")
    assert fb.sample(circuit, 30, bit_order="qiskit") == [f"0{s[1]}{s[3]}" for s in by_qubit]
    with pytest.raises(fb.InputError, match="omit qubits 0, 2"):
        fb.amplitude(circuit, "000", bit_order="classical")
    with pytest.raises(fb.InputError, match="4 characters for a circuit of 3 classical bits"):
        fb.probability(circuit, "0000", bit_order="qiskit")


def test_only_an_unstated_order_that_matters_is_warned_of(recwarn):
    fb.sample(measured(0, 1, 2, 3), 1)
    fb.sample(measured(1, 0, 2, 3), 1, bit_order="qubits")
    fb.expectation(measured(1, 0), "Z0")
    assert not recwarn
    with pytest.warns(fb.InputWarning, match="give qubits 1, 0, 2, 3 in that order.*--bit-order"):
        fb.sample(measured(1, 0, 2, 3), 1)
    with pytest.raises(fb.InputError, match="qiskit"):
        fb.sample(GATES, 1, bit_order="qiskt")


def test_the_command_labels_a_batch_in_the_given_order(feynbench, tmp_path):
    (tmp_path / "c.qasm").write_text(qasm2.dumps(measured(2, 0, 3, 1)))
    done = feynbench("amplitudes", "c.qasm", "--bits", ".1 ..", "--bit-order", "qiskit", "--json")
    found, expected = json.loads(done.stdout)["amplitudes"], STATE.transpose(1, 3, 0, 2)
    assert list(found)[:2] == ["0100", "0101"]
    for string, value in found.items():
        assert abs(complex(*value)) == pytest.approx(abs(expected[tuple(map(int, string))]))


def test_a_sweep_takes_the_order_also_under_relabelling(tmp_path):
    experiment = {"files": [measured(3, 1)], "bits": "01", "relabel": [False, True]}
    config = {"task": "probability", "bit_order": "qiskit", "simulators": ["feynrank"]}
    runs = fb.run({**config, "experiments": [experiment]}, out=tmp_path)
    expected = np.sum(np.abs(STATE[:, 0, :, 1]) ** 2)
    assert list(runs["probability"]) == pytest.approx([expected] * 2)
