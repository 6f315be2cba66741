import json

import numpy as np
import pytest
from qiskit.quantum_info import SparsePauliOp

import feynbench as fb
from feynbench.circuits import write_qasm
from support.oracle import unitary
from support.strategies import random_circuit


def trace(circuit, operator):
    # The oracle's qubit 0 is the highest bit, and Qiskit's the lowest.
    o = SparsePauliOp([label[::-1] for label in operator.paulis.to_labels()], operator.coeffs)
    o, c = o.to_matrix(), unitary(circuit)
    return np.trace(o @ c.conj().T @ o @ c).real / len(c)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    "labels", [["IIZI"], ["YIXZ"], ["IYIY"], ["IIII"], ["XIIY", "IZYI", "IIII"]]
)
def test_the_echo_is_the_trace(seed, labels):
    names = ("h", "s", "cz", "cx", "rx", "t", "rzz", "ry")
    circuit, operator = random_circuit(seed, 4, 3 + 2 * seed, names), SparsePauliOp(labels) * 0.7
    assert fb.echo(circuit, operator) == pytest.approx(trace(circuit, operator), abs=1e-13)


def test_the_command_and_a_sweep_of_peers(feynbench, tmp_path):
    circuit = fb.generate("kicked_ising", lattice="chain", n=4, steps=2, theta=0.3)
    expected = trace(circuit, SparsePauliOp("IIZI"))
    (tmp_path / "c.qasm").write_text(write_qasm(circuit))
    fields = json.loads(feynbench("echo", "c.qasm", "--observable", "Z1", "--json").stdout)
    assert fields["echo"] == pytest.approx(expected)
    experiment = {"files": [circuit], "task": "echo", "observable": "Z1", "reference": 0.5}
    runs = fb.run(
        {"simulators": ["feynrank", "aer"], "experiments": [experiment]}, out=tmp_path / "o"
    )
    assert list(runs["echo"]) == pytest.approx([expected] * 2)
    assert (set(runs["verdict"]), set(runs["reference_value"])) == ({"agree"}, {0.5})


def test_the_referee_takes_the_trace_in_its_own_way():
    from feynbench.harness.tasks.echo import EchoReferee, echo_task
    from feynbench.simulators import Resources

    circuit, operator = random_circuit(1, 3, 9, ("u", "cz")), SparsePauliOp(["XYI", "IIZ"])
    found = echo_task(circuit, operator).call(EchoReferee(), circuit, Resources())
    assert found.real == pytest.approx(trace(circuit, operator))


def test_idle_qubits_cost_nothing():
    circuit = fb.Circuit(500, (fb.Gate("rx", (321,), (0.4,)),))
    assert fb.echo(circuit, "Y321 X7") == pytest.approx(np.cos(0.4))
    assert fb.estimate(circuit, echo="Y321").width <= 1
