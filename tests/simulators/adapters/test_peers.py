"""What the conformance test leaves out of PyZX, Aer and DDSIM."""

import threading

import pytest

from feynbench.circuits import Circuit, Gate, InputError
from feynbench.simulators import SIMULATORS, Resources, load_simulator, probability, sample
from support.oracle import exact_amplitude
from support.strategies import random_circuit


def load(name, **options):
    if not SIMULATORS[name].installed:
        pytest.skip(f"{name} is not installed")
    return load_simulator(name, **options)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("pyzx", {"strategy": "naive"}),
        ("aer", {"method": "stabilizer"}),
        ("aer", {"max_bond_dimension": 4}),
        ("aer", {"truncation_threshold": -1, "method": "mps"}),
        ("ddsim", {"tolerance": 0}),
    ],
)
def test_bad_option_is_refused_by_name(name, options):
    with pytest.raises(InputError, match=next(iter(options))):
        load(name, **options)


@pytest.mark.parametrize("strategy", ["rw-auto", "rw-greedy-b2t", "rw-greedy-linear"])
def test_pyzx_contracts_what_rewriting_leaves(strategy):
    circuit = random_circuit(4, 6, 80, ("t", "rz", "cz", "cx"))
    result = load("pyzx", strategy=strategy).amplitude(circuit, "0" * 6, Resources())
    assert result.details["vertices"] > 5
    assert complex(result.amplitude) == pytest.approx(exact_amplitude(circuit, "0" * 6), rel=1e-10)


def test_pyzx_keeps_the_power_of_two_apart():
    circuit = Circuit(128, [Gate("h", (qubit,)) for qubit in range(128)])
    amplitude = load("pyzx").amplitude(circuit, "0" * 128, Resources()).amplitude
    assert (amplitude.mantissa, amplitude.exponent) == (pytest.approx(1), -64)


def test_a_capped_bond_dimension_truncates():
    bell = Circuit(2, [Gate("ry", (0,), (1.0,)), Gate("cx", (0, 1))])
    capped = load("aer", method="mps", max_bond_dimension=1)
    assert complex(capped.amplitude(bell, "11", Resources()).amplitude) == pytest.approx(0)


def test_aer_leaves_no_thread_that_would_forbid_a_fork():
    before = threading.active_count()
    load("aer").warm_up(Resources(threads=2))
    assert threading.active_count() == before


@pytest.mark.parametrize(("name", "options"), [("aer", {"method": "mps"}), ("ddsim", {})])
def test_shots_of_100_qubits_keep_their_bit_order(name, options):
    gates = [Gate("x", (0,)), Gate("h", (1,)), *(Gate("cx", (q, q + 1)) for q in range(1, 99))]
    shots = sample(load(name, **options), Circuit(100, gates), 40, 0, Resources()).shots
    assert set(shots) == {"1" + "0" * 99, "1" * 100}


def test_aer_refuses_a_table_of_marginals_that_cannot_fit():
    with pytest.raises(MemoryError, match="table of 99 measured"):
        probability(load("aer", method="mps"), Circuit(100), "0" * 99 + ".", Resources())
