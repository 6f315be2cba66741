from math import pi

import numpy as np
import pytest

from feynbench.circuits import GATES, Circuit, Gate, InputError
from feynbench.simulators.feynmandd import FeynmanDD
from feynbench.simulators.feynmandd.rotations import compile_rotations
from feynbench.simulators.graphs.order_search import cut_ranks
from feynbench.simulators.pathsum import circuit_widths
from feynbench.simulators.pathsum.widths import variable_graph
from feynbench.simulators.protocol import Resources, UnsupportedError
from support.oracle import exact_amplitude, state_vector
from support.strategies import example_gate, random_circuit

SET_R = ("cz", "cz", "cz", "rx", "ry", "rz", "u3", "u2", "p")


def run(circuit, epsilon, bits=None):
    bits = bits or "0" * circuit.num_qubits
    return FeynmanDD(epsilon=epsilon).amplitude(circuit, bits, Resources())


@pytest.mark.parametrize("epsilon", [0.5, 1e-3, 1e-9])
@pytest.mark.parametrize("seed", range(5))
def test_the_state_is_within_the_bound_global_phase_included(seed, epsilon):
    circuit = random_circuit(seed, num_qubits=3, num_gates=16)
    compiled = compile_rotations(circuit, epsilon)
    error = np.linalg.norm(state_vector(compiled.circuit) - state_vector(circuit))
    assert error <= compiled.error_bound + 1e-12
    assert compiled.error_bound <= epsilon


@pytest.mark.parametrize("name", [name for name, kind in GATES.items() if kind.num_params])
def test_every_rotation_gives_an_amplitude_within_the_bound(name):
    gate = example_gate(name)
    mixers = [Gate("sw", (0,)), Gate("sx", (1,)), Gate("iswap", (0, 1))]
    circuit = Circuit(2, (*mixers, gate, *mixers), global_phase=0.4)
    result = run(circuit, 1e-5, "10")
    error = abs(complex(result.amplitude) - exact_amplitude(circuit, "10"))
    assert error <= result.error_bound <= 1e-5
    assert result.details["rotations"] >= 1


@pytest.mark.parametrize("angle", [1e-300, 1e-7, pi / 4 + 1e-13, pi / 128, 1e18])
def test_extreme_angles(angle):
    result = run(Circuit(1, [Gate("rx", (0,), (angle,))]), 1e-12, "1")
    assert abs(complex(result.amplitude) + 1j * np.sin(angle / 2)) <= result.error_bound <= 1e-12


def order_width(circuit):
    powers = variable_graph(circuit)
    return max(cut_ranks(powers.num_variables, powers.edges(), powers.qubit_order()))


@pytest.mark.parametrize("seed", range(12))
def test_the_width_grows_by_at_most_two(seed):
    circuit = random_circuit(seed, num_qubits=6, num_gates=70, names=SET_R)
    compiled = compile_rotations(circuit, 1e-2).circuit
    assert variable_graph(compiled).num_variables > 2 * variable_graph(circuit).num_variables
    assert order_width(compiled) <= order_width(circuit) + 2


def test_rotations_between_the_edges_of_a_clique_keep_it_narrow():
    # Compiled where they stand, these rotations would cut each vertex of the clique into pieces.
    hadamards = [Gate("h", (qubit,)) for qubit in range(10)]
    pairs = [(a, b) for a in range(10) for b in range(a)]
    body = [gate for pair in pairs for gate in (Gate("cz", pair), Gate("rz", pair[:1], (0.3,)))]
    for gates in ((*hadamards, *body, *hadamards), (*hadamards, *body)):
        circuit = Circuit(10, gates)
        compiled = compile_rotations(circuit, 0.1)
        assert compiled.rotations == 9
        before, after = circuit_widths(circuit), circuit_widths(compiled.circuit)
        assert before.linear_rank_width_bound == "exact"
        assert after.linear_rank_width <= before.linear_rank_width + 2


def test_an_exact_circuit_is_left_alone():
    circuit = random_circuit(0, num_qubits=4, num_gates=30, names=("t", "cx", "sw"))
    result = run(circuit, 0.1)
    assert (result.amplitude, result.error_bound) == (run(circuit, None).amplitude, 0)


def test_one_circuit_always_compiles_the_same_way():
    circuit = random_circuit(1, num_qubits=3, num_gates=20, names=SET_R)
    first = compile_rotations(circuit, 1e-6)
    compile_rotations(circuit, 1e-9)
    assert compile_rotations(circuit, 1e-6) == first


def test_the_messages_name_the_way_out():
    circuit = Circuit(1, [Gate("rx", (0,), (0.3,))])
    with pytest.raises(UnsupportedError, match=r"rx\(0.3\).*epsilon"):
        run(circuit, None)
    with pytest.raises(UnsupportedError, match="Raise epsilon"):
        run(circuit, 1e-15)


@pytest.mark.parametrize("epsilon", [0, -1e-3, 1.0, float("nan"), True, "small"])
def test_a_bad_epsilon_is_refused(epsilon):
    with pytest.raises(InputError, match="epsilon must be"):
        FeynmanDD(epsilon=epsilon)
