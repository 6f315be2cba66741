"""What the conformance test leaves out of PyZX, Aer, qsim and DDSIM."""

import cmath
import math
import sys
import threading
from fractions import Fraction
from itertools import combinations

import pytest

from feynbench.circuits import Circuit, Gate, InputError
from feynbench.simulators import Resources, expectation, probability, sample
from feynbench.simulators.adapters.pyzx_scalar import WideScalar
from support.conformance import circuit_of
from support.conformance import load_installed as load
from support.oracle import exact_amplitude
from support.strategies import random_circuit


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("pyzx", {"strategy": "naive"}),
        ("aer", {"method": "stabilizer"}),
        ("aer", {"max_bond_dimension": 4}),
        ("aer", {"truncation_threshold": -1, "method": "mps"}),
        ("ddsim", {"tolerance": 0}),
        ("qsim", {"max_fused_gate_size": 7}),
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


def test_pyzx_multiplies_more_lone_spiders_than_a_double_holds():
    """H·T·H on 1,200 qubits leaves these. PyZX would take ten seconds to rewrite that circuit."""
    scalar = pytest.importorskip("pyzx.graph.scalar").Scalar()
    wide = WideScalar(scalar)
    for _ in range(1200):
        scalar.add_node(Fraction(1, 4))
        scalar.add_power(-2)
    assert wide.value().log2_abs == pytest.approx(1200 * math.log2(math.cos(math.pi / 8)), abs=1e-9)
    assert cmath.rect(1, wide.value().phase) == pytest.approx(1)


def test_pyzx_contracts_more_edges_than_a_double_holds():
    """The sum over x of Π z_q^(x_q) · (−1)^(pairs of ones) depends only on each x's weight."""
    angles = [0.1 + qubit / 7 for qubit in range(68)]
    hadamards = [Gate("h", (qubit,)) for qubit in range(68)]
    phases = [Gate("p", (qubit,), (angle,)) for qubit, angle in enumerate(angles)]
    edges = [Gate("cz", pair) for pair in combinations(range(68), 2)]
    circuit = Circuit(68, [*hadamards, *phases, *edges, *hadamards])
    # (−1)^(k(k−1)/2) = ((1 − i)·i^k + (1 + i)·(−i)^k)/2, which makes the sum two products.
    expected = sum(
        (1 - unit) / 2 * math.prod((1 + unit * cmath.rect(1, angle)) / 2 for angle in angles)
        for unit in (1j, -1j)
    )
    found = load("pyzx", strategy="rw-greedy-linear").amplitude(circuit, "0" * 68, Resources())
    assert complex(found) == pytest.approx(expected, rel=1e-9, abs=0)


def test_a_capped_bond_dimension_truncates():
    bell = Circuit(2, [Gate("ry", (0,), (1.0,)), Gate("cx", (0, 1))])
    capped = load("aer", method="mps", max_bond_dimension=1)
    assert complex(capped.amplitude(bell, "11", Resources()).amplitude) == pytest.approx(0)


def test_aer_leaves_no_thread_that_would_forbid_a_fork():
    simulator = load("aer")
    simulator.prime(Resources())
    with_job_thread = threading.active_count()
    simulator.warm_up(Resources(threads=2))
    assert threading.active_count() == with_job_thread - 1
    assert simulator.amplitude(Circuit(1), "0", Resources()) == 1


@pytest.mark.parametrize(("text", "merged"), [("x 6; s 6; x 6; h 7", 1), ("x 6; t 6; x 6", 0)])
def test_aer_keeps_its_fusion_and_says_how_many_runs_were_merged(text, merged):
    details = load("aer").amplitude(circuit_of(15, text), "0" * 15, Resources()).details
    assert (details["fusion"], details["merged_runs"]) == ("on", merged)


def test_aers_mps_is_not_refused_for_bond_dimensions_that_it_never_reaches():
    """Aer guesses them from the gates alone, and this state is a product throughout."""
    layers = [Gate("c3x", tuple((q + step) % 41 for step in range(4))) for q in range(41)] * 4
    result = load("aer", method="mps").amplitude(Circuit(41, layers), "0" * 41, Resources())
    assert complex(result) == pytest.approx(1)


def test_qsim_leaves_python_its_subnormal_numbers():
    load("qsim").warm_up(Resources())
    assert (sys.float_info.min / 4).hex() == "0x0.4000000000000p-1022"


@pytest.mark.parametrize(
    ("name", "options"), [("aer", {}), ("aer", {"method": "mps"}), ("qsim", {})]
)
def test_terms_with_wide_cones_share_one_state(name, options):
    circuit = random_circuit(2, 5, 60, ("u3", "cx"))
    result = expectation(load(name, **options), circuit, "mean X - Y1 Z3", Resources())
    assert result.details["states"] == 1
    expected = expectation(load("feynrank"), circuit, "mean X - Y1 Z3", Resources())
    assert result.real == pytest.approx(expected.real, abs=1e-6)


@pytest.mark.parametrize(("name", "options"), [("aer", {"method": "mps"}), ("ddsim", {})])
def test_shots_of_100_qubits_keep_their_bit_order(name, options):
    gates = [Gate("x", (0,)), Gate("h", (1,)), *(Gate("cx", (q, q + 1)) for q in range(1, 99))]
    shots = sample(load(name, **options), Circuit(100, gates), 40, 0, Resources()).shots
    assert set(shots) == {"1" + "0" * 99, "1" * 100}


def test_aer_refuses_a_table_of_marginals_that_cannot_fit():
    with pytest.raises(MemoryError, match="table of 99 measured"):
        probability(load("aer", method="mps"), Circuit(100), "0" * 99 + ".", Resources())
