import math
import tracemalloc
from functools import partial

import cotengra
import numpy as np
import pytest
import quimb.tensor

from feynbench.circuits import Circuit, Gate, InputError
from feynbench.generators import generate
from feynbench.simulators.adapters import contraction, network_batches, tuned_search
from feynbench.simulators.adapters.quimb import Quimb
from feynbench.simulators.feynmandd import FeynmanDD
from feynbench.simulators.feynrank import FeynRank
from feynbench.simulators.protocol import Resources
from support.oracle import exact_amplitude
from support.strategies import random_circuit


def dense_circuit(num_qubits):
    """Two layers that couple every pair of qubits, so that no contraction is narrow."""
    qubits = range(num_qubits)
    layer = [Gate("rx", (a,), (1 + a / 9,)) for a in qubits]
    couplings = [Gate("cp", (a, b), (a + b / 7,)) for a in qubits for b in range(a)]
    return Circuit(num_qubits, [*layer, *couplings, *layer])


def test_default_contracts_the_very_network_that_quimbs_amplitude_does(monkeypatch):
    contracted = []
    find_tree = quimb.tensor.TensorNetwork.contraction_tree

    def spy(network, **options):
        contracted.append(([tensor.data.tolist() for tensor in network], options["optimize"]))
        return find_tree(network, **options)

    monkeypatch.setattr(quimb.tensor.TensorNetwork, "contraction_tree", spy)
    circuit = Circuit(6, random_circuit(1, 6, 90, ("t", "rx", "cz", "iswap", "ccz")).gates)
    direct = quimb.tensor.Circuit(6)
    for name, qubits, params in circuit.gates:
        getattr(direct, name)(*params, *qubits)
    # In this process quimb's own search would leave a pool behind.
    expected = direct.amplitude("010011", optimize="greedy")
    result = Quimb().amplitude(circuit, "010011", Resources())
    (theirs, _), (ours, optimizer) = contracted
    assert len(ours) > 1
    assert ours == theirs
    assert type(optimizer).__name__ == "AutoHQOptimizer"
    assert complex(result.amplitude) == pytest.approx(expected, rel=1e-12)


def test_default_keeps_quimbs_cutoff_and_options_lift_it():
    circuit = Circuit(1, [Gate("rx", (0,), (2e-13,))])
    cut, kept = (
        complex(simulator.amplitude(circuit, "1", Resources()).amplitude)
        for simulator in (Quimb(), Quimb(simplify_atol=0))
    )
    assert (cut, kept) == (0, pytest.approx(-1e-13j, rel=1e-9, abs=0))


def test_a_true_zero_costs_no_second_attempt():
    result = Quimb().amplitude(Circuit(3, [Gate("h", (0,))]), "010", Resources())
    assert result.amplitude.log2_abs is None
    assert "attempts" not in result.details


def test_tuned_slices_until_the_contraction_fits(monkeypatch):
    # Large enough that cotengra's own 100 kB of bookkeeping is small beside the tensors.
    circuit, bits, room = dense_circuit(21), "010" * 7, 4_000_000
    peaks = []

    def measured(*arguments):
        tracemalloc.start()
        value = contraction.contract(*arguments)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        return value

    monkeypatch.setattr(contraction, "spare_bytes", lambda given: given.memory_bytes or 1 << 40)
    monkeypatch.setattr(network_batches, "contract", measured)
    # One seeded greedy path and no later stage, since a lucky tree would fit unsliced.
    seeded = partial(cotengra.RandomGreedyOptimizer, seed=0)
    monkeypatch.setattr(cotengra, "RandomGreedyOptimizer", seeded)
    monkeypatch.setattr(tuned_search, "_COMBO_PER_SECOND", math.inf)
    simulator = Quimb(tuned=True, max_repeats=1)
    whole = simulator.amplitude(circuit, bits, Resources())
    sliced = simulator.amplitude(circuit, bits, Resources(memory_bytes=room))
    assert whole.details["slices"] == 1 < sliced.details["slices"]
    assert peaks[0] > room > peaks[1]
    monkeypatch.undo()
    expected = complex(FeynRank().amplitude(circuit, bits, Resources()).amplitude)
    assert complex(sliced.amplitude) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("room", [None, 400])
def test_every_stage_of_the_tuned_search_keeps_the_amplitude(monkeypatch, room):
    hyper_search, searches = tuned_search._hyper_search, []

    def recorded(network, budget_s, **settings):
        searches.append((settings["methods"], bool(settings.get("slicing_reconf_opts"))))
        return hyper_search(network, budget_s, **settings)

    monkeypatch.setattr(tuned_search, "_hyper_search", recorded)
    monkeypatch.setattr(tuned_search, "_COMBO_PER_SECOND", 1e-3)  # So that every stage pays.
    monkeypatch.setattr(contraction, "numbers_that_fit", lambda *_: room or 1 << 40)
    circuit, bits = dense_circuit(10), "01" * 5
    result = Quimb(tuned=True, max_repeats=1).amplitude(circuit, bits, Resources())
    assert searches == [(["kahypar-coarse"], False), (["kahypar", "greedy"], bool(room))]
    assert (result.details["slices"] > 1) == bool(room)
    assert complex(result.amplitude) == pytest.approx(exact_amplitude(circuit, bits))


def test_greedy_trials_on_a_large_network_keep_a_low_costmod(monkeypatch):
    """Above 1, their candidates took gigabytes on a kicked Ising tree of 255 qubits."""
    optimizer, made = cotengra.RandomGreedyOptimizer, []

    def recorded(*arguments, **settings):
        made.append(optimizer(*arguments, **settings))
        return made[-1]

    monkeypatch.setattr(cotengra, "RandomGreedyOptimizer", recorded)
    for size in (10, 1100):
        inputs, _ = contraction.as_letters([(i, (i + 1) % size) for i in range(size)], ())
        ring = contraction.Network([np.eye(2)] * size, inputs)
        settings = {"room": 1 << 30, "pool": False, "max_time": 0, "max_repeats": 1}
        tree = tuned_search.search_tuned(ring, 1, Resources(), **settings)
        assert contraction.contract(ring, tree) == (2, 0)
    assert [each.costmod[1] for each in made] == [4, 1]


@pytest.mark.parametrize("precision", ["double", "single"])
def test_tuned_needs_no_second_attempt_when_its_unit_tensors_underflow(precision):
    # With no simplification, the product of the tensors is below even a double's range.
    circuit = Circuit(160, [Gate("ry", (qubit,), (0.02,)) for qubit in range(160)])
    simulator = Quimb(tuned=True, precision=precision, simplify_sequence="")
    result = simulator.amplitude(circuit, "1" * 160, Resources())
    assert result.log2_abs == pytest.approx(160 * math.log2(math.sin(0.01)), abs=1e-3)
    assert result.details["precision"] == precision
    assert "attempts" not in result.details


def test_tuned_search_ends_when_it_cannot_pay():
    circuit = dense_circuit(6)
    result = Quimb(tuned=True, max_repeats=10**9).amplitude(circuit, "0" * 6, Resources())
    assert complex(result.amplitude) == pytest.approx(exact_amplitude(circuit, "0" * 6))


@pytest.mark.parametrize(
    "options",
    [
        {"tuned": "yes"},
        {"max_repeats": 0},
        {"max_repeats": 2.5},
        {"max_time": 5},
        {"max_time": "soon", "tuned": True},
        {"simplify_atol": float("nan")},
        {"gate_opts": 0},
        {"precision": "single"},
        {"precision": "half", "tuned": True},
        {"optimize": "greedy", "tuned": True},
    ],
)
def test_bad_option_is_refused_by_name(options):
    with pytest.raises(InputError, match=next(iter(options))):
        Quimb(**options)


def test_a_network_that_simplifies_to_a_zero_factor_is_zero():
    case = generate("lrw_iqp", n=40, k=5, seed=9), "0" * 40, Resources()
    assert FeynmanDD().amplitude(*case).amplitude.log2_abs is None
    assert Quimb().amplitude(*case).amplitude.log2_abs is None
