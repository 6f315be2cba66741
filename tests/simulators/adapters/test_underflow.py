"""Each qubit of these circuits reads 1 with the amplitude sin(angle), up to a phase."""

from math import log2, sin

import pytest

from feynbench.circuits import Circuit, Gate
from feynbench.simulators import Resources
from feynbench.simulators.adapters.underflow import may_underflow
from support.conformance import circuit_of, load

# The qubits and the angle at which the amplitude of all ones is out of range.
TOO_SMALL = {"aer": (10, 1e-40), "aer-mps": (70, 1e-5), "ddsim": (70, 1e-5), "qsim": (12, 1e-4)}


def rotated(qubits, angle):
    return Circuit(qubits, [Gate("ry", (qubit,), (2 * angle,)) for qubit in range(qubits)])


def by_interference(qubits, angle):
    steps = [("h", ()), ("rz", (2 * angle,)), ("h", ())]
    return Circuit(qubits, [Gate(name, (q,), p) for q in range(qubits) for name, p in steps])


# On the few qubits of Aer's state vector, interference rounds the angle away before any underflow.
@pytest.mark.parametrize(
    ("setting", "build"),
    [(setting, rotated) for setting in TOO_SMALL]
    + [(setting, by_interference) for setting in TOO_SMALL if setting != "aer"],
)
def test_an_underflow_is_marked_with_an_error_that_covers_it(setting, build):
    qubits, angle = TOO_SMALL[setting]
    circuit, simulator = build(qubits, angle), load(setting)
    details = simulator.amplitude(circuit, "1" * qubits, Resources()).details
    assert details["imprecise"]
    assert qubits * log2(sin(angle)) < details["log2_rounding_error"] < -120
    strings = ["0" * qubits, "1" * qubits]
    assert simulator.amplitudes(circuit, strings, Resources()).details["imprecise"]
    assert "imprecise" not in simulator.amplitude(circuit, strings[0], Resources()).details


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("setting", TOO_SMALL)
def test_a_true_zero_is_not_marked(setting, threads):
    bell = circuit_of(2, "h 0; cx 0 1")
    result = load(setting).amplitude(bell, "01", Resources(threads=threads))
    assert result == 0
    assert "imprecise" not in result.details


@pytest.mark.parametrize(("setting", "angle"), [("aer", 1e-20), ("qsim", 1e-3)])
def test_a_probability_underflows_sooner(setting, angle):
    result = load(setting).probability(rotated(10, angle), "1" * 9 + ".", Resources())
    assert result.details["imprecise"]


def test_the_gates_tell_where_nothing_can_underflow():
    assert may_underflow(by_interference(70, 1e-5))
    assert not may_underflow(by_interference(30, 1e-5))


def test_tensorcircuit_keeps_the_exponent_of_a_chain():
    gates = [*rotated(70, 1e-5).gates, *(Gate("cz", (q, q + 1)) for q in range(69))]
    result = load("tensorcircuit").amplitude(Circuit(70, gates), "1" * 70, Resources())
    assert result.log2_abs == pytest.approx(70 * log2(sin(1e-5)))
