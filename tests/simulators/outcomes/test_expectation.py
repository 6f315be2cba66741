import random
from math import cos, pi

import numpy as np
import pytest
from qiskit.quantum_info import SparsePauliOp, Statevector

from feynbench.circuits import GATES, Circuit, Gate, InputError
from feynbench.generators.lattices import eagle_edges
from feynbench.simulators import (
    Amplitude,
    Resources,
    Result,
    UnsupportedError,
    expectation,
    load_simulator,
)
from feynbench.simulators.outcomes.pauli_cone import PauliCones
from support.oracle import to_qiskit
from support.strategies import CLIFFORD_T_TOFFOLI, random_circuit

CLIFFORD = ("x", "y", "z", "s", "sdg", "sx", "sxdg", "cx", "cy", "cz", "swap", "iswap")


def value(circuit, observable, engine="feynrank"):
    return expectation(load_simulator(engine), circuit, observable, Resources())


def assert_matches_the_state_vector(circuit, seed, engine="feynrank", terms=12):
    rng = random.Random(seed)
    labels = ["".join(rng.choices("IIXYZ", k=circuit.num_qubits)) for _ in range(terms)]
    observable = SparsePauliOp(labels, [rng.uniform(-1, 1) for _ in labels])
    expected = Statevector(to_qiskit(circuit)).expectation_value(observable)
    found = value(circuit, observable, engine)
    assert complex(found) == pytest.approx(expected, abs=1e-12)
    assert found.imag == 0


def kicked_ising(edges, steps, theta, final_kick=False):
    size = max(map(max, edges)) + 1
    kick = [Gate("rx", (qubit,), (theta,)) for qubit in range(size)]
    step = [*kick, *(Gate("rzz", edge, (-pi / 2,)) for edge in edges)]
    return Circuit(size, (*step * steps, *kick * final_kick))


@pytest.mark.parametrize(
    ("engine", "names"),
    [("feynmandd", CLIFFORD_T_TOFFOLI), ("feynrank", tuple(GATES)), ("feynrank", CLIFFORD)],
)
@pytest.mark.parametrize("seed", range(10))
def test_values_match_the_state_vector(engine, names, seed):
    assert_matches_the_state_vector(random_circuit(seed, 5, 16, names), seed, engine)


@pytest.mark.parametrize("name", GATES)
def test_each_gate_turns_strings_as_its_matrix_does(name):
    size = max(GATES[name].num_qubits, 2)
    start = random_circuit(1, size, 6 * size, ("u3", "cz")).gates
    gates = random_circuit(2, size, 6, (name,)).gates
    assert name in [gate.name for gate in gates]
    assert_matches_the_state_vector(Circuit(size, (*start, *gates)), 0, terms=8)


def test_a_layer_of_commuting_gates_widens_the_cone_by_one_site():
    chain = kicked_ising([(q, q + 1) for q in range(40)], 4, 0.3)
    cone = PauliCones(chain).of([(20, "Z")])
    assert {qubit for gate in cone.gates for qubit in gate.qubits} == set(range(17, 24))
    assert cone.gates[-1] == Gate("rx", (20,), (0.3,))


def test_a_clifford_circuit_needs_no_simulator():
    ghz = Circuit(500, [Gate("h", (0,)), *(Gate("cx", (q, q + 1)) for q in range(499))])
    rest = " ".join(f"X{qubit}" for qubit in range(2, 500))
    found = expectation(None, ghz, f"Y0 Y1 {rest} + 4*Z3 Z400 + 8*Z7 + 0.5", Resources())
    assert found == 3.5


class Counting:
    calls = 0

    def amplitude(self, circuit, bits, resources):
        self.calls += 1
        found = load_simulator("feynrank").amplitude(circuit, bits, resources)
        return Result(found.amplitude, error_bound=1e-3, details={"precision": "single"})


def test_equal_cones_are_computed_once_and_error_bounds_add_up():
    plug_in, circuit = Counting(), Circuit(9, [Gate("rx", (q,), (0.3,)) for q in range(9)])
    found = expectation(plug_in, circuit, "-2*mean Z", Resources())
    assert (found.real, found.error_bound) == pytest.approx((-2 * cos(0.3), 2e-3))
    assert (plug_in.calls, found.details["precision"]) == (1, "single")


def test_a_simulator_answers_by_its_own_method_or_may_decline():
    class Library:
        derives_outcomes = False

    class Own(Library):
        def expectation(self, circuit, observable, resources):
            return Result(Amplitude(np.complex128(observable.norm_bound + 1e-17j)))

    assert expectation(Own(), Circuit(1), "3*Z0", Resources()) == 3
    with pytest.raises(UnsupportedError, match="does not offer an expectation value"):
        expectation(Library(), Circuit(1), "Z0", Resources())
    with pytest.raises(InputError, match="Z1 is out of range"):
        expectation(Own(), Circuit(1), "Z1", Resources())


def test_the_magnetization_of_127_qubits_after_two_kicks_has_its_closed_form():
    """Each neighbour turns a qubit about Z by ∓π/2, so that ⟨Y⟩ gains Re (i cos θ)^degree."""
    theta, edges = 0.7, eagle_edges()
    degrees = np.bincount(np.ravel(edges))
    each = cos(theta) ** 2 - np.sin(theta) ** 2 * ((1j * cos(theta)) ** degrees).real
    circuit = kicked_ising(edges, 1, theta, final_kick=True)
    assert value(circuit, "mean Z").real == pytest.approx(each.mean(), abs=1e-12)
