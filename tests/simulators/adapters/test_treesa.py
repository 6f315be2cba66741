"""treesa's network, search and slices. `make test-peers` runs those that need omeco."""

import random
import subprocess
import sys

import numpy as np
import pytest

from feynbench.circuits import Circuit, Gate, InputError
from feynbench.generators import generate
from feynbench.simulators import OutOfReachError, Resources, batch_strings
from feynbench.simulators.adapters import contraction, network_batches
from feynbench.simulators.adapters.treesa import TreeSA, search
from feynbench.simulators.adapters.treesa.network import build_network
from support.conformance import circuit_of, load_installed
from support.oracle import state_vector
from support.strategies import random_circuit

GRID = generate("grcs", grid="3x4", depth=24, gate="iswap")
STRINGS = [f"{random.Random(seed).getrandbits(12):012b}" for seed in range(7)]
CLOSE_STRINGS = ["011010" + string[6:] for string in STRINGS]

# omeco's threads start at its first anneal, and a fork after that would wait for them forever.
AFTER_A_FORK = """
import os, signal, sys
from feynbench.generators import generate
from feynbench.simulators import Resources, load_simulator

simulator = load_simulator("treesa")
circuit = generate("grcs", grid="7x7", depth=24)
simulator.warm_up(Resources())
if os.fork():
    sys.exit(os.waitstatus_to_exitcode(os.wait()[1]))
signal.alarm(100)
simulator.prime(Resources())
before = set(sys.modules)
result = simulator.amplitude(circuit, "0" * 49, Resources())
assert result.details["anneals"] and set(sys.modules) == before, set(sys.modules) - before
"""


def assert_matches_the_state_vector(batch, circuit, bits):
    expected = state_vector(circuit)[[int(string, 2) for string in batch_strings(bits)]]
    assert np.asarray(batch.values) * 2.0**batch.exponent == pytest.approx(expected, abs=1e-13)


@pytest.mark.parametrize("seed", range(30))
def test_simplification_keeps_the_value_with_any_qubits_open(seed):
    names = ("x", "t", "cx", "cz", "swap", "iswap", "ccx", "rzz", "fsim", "cswap")
    circuit = random_circuit(seed, 5, 4 + seed, names)
    pattern = "".join(random.Random(seed).choices("01.", k=5))
    batch = TreeSA(max_time=0).amplitudes(circuit, pattern, Resources())
    assert_matches_the_state_vector(batch, circuit, pattern)


def test_diagonal_gates_and_swaps_add_no_index():
    ring = [Gate(name, (q, (q + 1) % 6)) for q in range(6) for name in ("cz", "swap")]
    hadamards = [Gate("h", (qubit,)) for qubit in range(6)]
    assert len(build_network(Circuit(6, hadamards + ring), "......").sizes) == 6


def test_a_classical_circuit_leaves_nothing_to_contract():
    network = build_network(circuit_of(4, "x 0; cx 0 1; ccx 0 1 2; cswap 2 1 3"), "1011")
    assert not network.sizes


@pytest.mark.parametrize(
    ("bits", "little_room"),
    [("010011010110", 560), ("0..01101.110", 700), (STRINGS, 1100), (CLOSE_STRINGS, 1100)],
)
@pytest.mark.parametrize("is_sliced", [False, True])
@pytest.mark.needs("treesa")
def test_annealed_and_sliced_trees_keep_the_amplitudes(monkeypatch, bits, little_room, is_sliced):
    room = little_room if is_sliced else 1 << 30
    monkeypatch.setattr(network_batches, "_CACHED_NUMBERS", room // 4)
    simulator, done = load_installed("treesa", max_repeats=2), []
    monkeypatch.setattr(search, "_SEARCH_SHARE", 1e9)
    monkeypatch.setattr(contraction, "numbers_that_fit", lambda *_: room)
    batch = simulator.amplitudes(GRID, bits, Resources(progress=done.append))
    assert batch.details["anneals"] == 2
    assert (batch.details["slices"] > 1) == is_sliced
    assert done == sorted(done)
    assert_matches_the_state_vector(batch, GRID, bits)


@pytest.mark.needs("treesa")
def test_annealing_beats_the_greedy_order_where_it_pays():
    network = build_network(generate("grcs", grid="7x7", depth=24), "0" * 49)
    greedy, annealed = (
        search.Search(Resources(), 1, max_time, 64).sliced_tree(network, 1).contraction_cost()
        for max_time in (0, None)
    )
    assert annealed < 2**35 < greedy  # omeco takes no seed: its trees cost about 2^25 to 2^31.


@pytest.mark.parametrize("precision", ["double", "single"])
def test_kicked_tree_of_255_qubits_has_its_reference_amplitude(precision):
    circuit = generate("kicked_ising", lattice="tree", n=255, steps=6, theta=0.7, final_kick=True)
    result = TreeSA(precision, max_time=0).amplitude(circuit, "0" * 255, Resources())
    error = 1e-10 if precision == "double" else 1e-4
    expected = -1.626786488611e-13 - 2.847880310746e-13j
    assert complex(result) == pytest.approx(expected, rel=error, abs=0)


def test_a_hopeless_contraction_is_not_started():
    circuit = generate("grcs", grid="8x8", depth=48)
    with pytest.raises(OutOfReachError, match="multiplications, too many for 60 s"):
        TreeSA(max_time=0).amplitude(circuit, "0" * 64, Resources(time_s=60))


@pytest.mark.needs("treesa")
def test_a_run_anneals_in_a_fork_of_the_warm_up():
    result = subprocess.run([sys.executable, "-c", AFTER_A_FORK], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("options", [{"precision": "half"}, {"max_time": -1}, {"max_repeats": 0}])
def test_bad_option_is_refused_by_name(options):
    with pytest.raises(InputError, match=next(iter(options))):
        TreeSA(**options)
