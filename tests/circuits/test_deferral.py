"""Measurements that are not final, resets and conditions, against Aer and Cirq."""

import random
from collections import Counter
from itertools import product

import cirq
import numpy as np
import pytest
import sympy
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm3
from qiskit.circuit.classical import expr
from qiskit.quantum_info import Pauli
from qiskit_aer import AerSimulator

import feynbench
from feynbench.circuits import InputError
from support.oracle import state_vector

SHOTS = 20_000
HEAD = "OPENQASM 3; qubit[3] q; bit[2] c; bit d; h q[0:1]; c = measure q[0:1];"


def distribution(source, order="qiskit"):
    """From a state vector of the deferred circuit."""
    from feynbench.circuits.bit_order import Readout

    circuit, found = feynbench.load(source), Counter()
    readout = Readout.of(circuit, order)
    for index, weight in enumerate(np.abs(state_vector(circuit)) ** 2):
        if weight > 1e-20:
            found[readout.string(f"{index:0{circuit.num_qubits}b}")] += weight
    return found


def assert_close(counts, probabilities, shots=SHOTS):
    assert set(counts) <= set(probabilities)
    for string, p in probabilities.items():
        assert abs(counts.get(string, 0) - shots * p) < 5 * (shots * p) ** 0.5 + 2, string


def dynamic_circuit(seed):
    rng = random.Random(seed)
    a, b = ClassicalRegister(2, "a"), ClassicalRegister(2, "b")
    circuit = QuantumCircuit(QuantumRegister(3, "q"), a, b)

    def step(depth):
        one, two = rng.sample(range(3), 2)
        circuit.u(*(rng.uniform(0.5, 2.5) for _ in range(3)), one)
        kind = rng.choice(["cx", "cx", "measure", "measure", "reset", "if"][: 6 - depth])
        if kind == "cx":
            circuit.cx(one, two)
        elif kind == "measure":
            circuit.measure(one, rng.randrange(4))
        elif kind == "reset":
            circuit.reset(one)
        else:
            conditions = [
                (a, rng.randrange(4)),
                (b[0], rng.randrange(2)),
                expr.less(a, 2),
                expr.logic_or(expr.logic_not(a[1]), expr.bit_xor(a[0], b[1])),
                expr.not_equal(a, b),
            ]
            with circuit.if_test(rng.choice(conditions)) as otherwise:
                step(1)
            with otherwise:
                step(1)

    circuit.h([0, 1])
    circuit.measure([0, 1], a)
    for _ in range(6):
        step(0)
    return circuit


@pytest.mark.parametrize("seed", range(12))
def test_probabilities_and_samples_are_those_of_aer(seed):
    circuit = dynamic_circuit(seed)
    circuit.measure(2, 3)
    result = AerSimulator(seed_simulator=seed).run(circuit, shots=SHOTS).result()
    counts = {string.replace(" ", ""): count for string, count in result.get_counts().items()}
    strings = map("".join, product("01", repeat=4))
    ours = {
        string: feynbench.probability(circuit, string, bit_order="qiskit") for string in strings
    }
    assert_close(counts, ours)
    assert_close(Counter(feynbench.sample(circuit, SHOTS, bit_order="qiskit")), ours)
    exported = distribution(qasm3.dumps(circuit))
    assert ours == pytest.approx({string: exported[string] for string in ours}, abs=1e-12)


@pytest.mark.parametrize("seed", range(4))
def test_expectation_values_are_those_of_aer(seed):
    circuit = dynamic_circuit(seed)
    circuit.ry(0.4, range(3))
    saved = circuit.copy()
    saved.save_expectation_value(Pauli("ZIX"), range(3))
    theirs = AerSimulator(seed_simulator=1).run(saved, shots=SHOTS).result().data()
    ours = feynbench.expectation(circuit, Pauli("ZIX"))
    assert ours == pytest.approx(theirs["expectation_value"], abs=4 / SHOTS**0.5)


def test_teleportation_in_openqasm_2_is_exact():
    text = """OPENQASM 2.0; qreg q[3]; creg a[1]; creg b[1];
        ry(0.7) q[0]; h q[1]; cx q[1], q[2]; cx q[0], q[1]; h q[0];
        measure q[0] -> a[0]; measure q[1] -> b[0];
        if(b==1) x q[2]; if (a == 1) z q[2];"""
    assert feynbench.expectation(text, "X2") == pytest.approx(np.sin(0.7), abs=1e-14)
    assert feynbench.expectation(text, "mean Z") == pytest.approx(np.cos(0.7) / 3, abs=1e-14)
    assert feynbench.expectation(text, "X0") == pytest.approx(0, abs=1e-14)
    assert {len(shot) for shot in feynbench.sample(text, bit_order="qubits")} == {3}


@pytest.mark.parametrize(
    ("branches", "flipped"),
    [
        ("if (c == 2) x q[2];", {2}),
        ('if (c == "01") { x q[2]; }', {1}),
        ("if (c[0] && !c[1]) id q[2]; else x q[2];", {0, 2, 3}),
        ("if (c > 2) {} else if (c[0]) { x q[2]; } else if (c == 0) {} else { x q[2]; }", {1, 2}),
        ("if (c[0]) if (c[1]) id q[2]; else x q[2];", {1}),
        ("if (c[0]) { if (c[1]) id q[2]; } else x q[2];", {0, 2}),
        ("if ((uint[2](c) & 2) != 0) x q[2];", {2, 3}),
        ("if (true) x q[2]; else if (c[0]) x q[9]; else x q[9];", {0, 1, 2, 3}),
        ("for int i in [0:1] { if (c[i]) x q[2]; }", {1, 2}),
        ('bit[2] k = "10"; if (c == k) x q[2];', {2}),
        ("if (d) x q[2];", set()),
    ],
)
def test_the_forms_of_if(branches, flipped):
    found = distribution(f"{HEAD} {branches} d = measure q[2];", "classical")
    assert {int(string[1::-1], 2) for string in found if string[2] == "1"} == flipped


def test_cirq_controls_are_those_of_its_simulator():
    a, b, c = cirq.LineQubit.range(3)
    circuit = cirq.Circuit(
        cirq.ry(1.0)(a),
        cirq.H(b),
        cirq.measure(a, b, key="first", invert_mask=(True, False)),
        cirq.rx(1.2)(c).with_classical_controls(sympy.Eq(sympy.Symbol("first"), 2)),
        cirq.CX(a, c).with_classical_controls("first"),
        cirq.reset(b),
        cirq.ry(0.5)(b),
        cirq.measure(b, c, a, key="last"),
    )
    measured = cirq.Simulator(seed=1).run(circuit, repetitions=1500).measurements
    rows = np.hstack([measured["first"], measured["last"]])
    counts = Counter("".join(map(str, row)) for row in rows)
    assert_close(counts, distribution(circuit, "classical"), 1500)


def test_what_has_no_answer_is_refused_with_the_reason():
    dynamic = f"{HEAD} reset q[0];"
    for question in (
        lambda: feynbench.amplitude(dynamic),
        lambda: feynbench.amplitudes(dynamic, "..."),
        lambda: feynbench.echo(dynamic, "Z0"),
    ):
        with pytest.raises(InputError, match="a reset of qubit 0, which leaves a mixed state"):
            question()
    with pytest.raises(InputError, match="Z3 is out of range"):
        feynbench.expectation(dynamic, "Z3")


def test_loops_on_measured_values_are_refused_by_name():
    circuit = QuantumCircuit(1, 1)
    with circuit.while_loop((0, 0)):
        circuit.h(0)
        circuit.measure(0, 0)
    inner = cirq.FrozenCircuit(cirq.measure(cirq.q(0), key="m"))
    until = cirq.KeyCondition(cirq.MeasurementKey("m"))
    repeated = cirq.CircuitOperation(inner, use_repetition_ids=False, repeat_until=until)
    sources = {
        "while_loop": circuit,
        "while": f"{HEAD} while (c[0]) {{ x q[0]; }}",
        "repeat_until": cirq.Circuit(repeated),
    }
    for name, source in sources.items():
        with pytest.raises(InputError, match=f"'{name}' is a loop on a measured value"):
            feynbench.load(source)
