from math import pi

import pytest

from feynbench.circuits import Circuit, Gate
from feynbench.simulators.pathsum import sum_of_powers, trace_paths


def between_hadamards(size, *gates):
    hadamards = [Gate("h", (qubit,)) for qubit in range(size)]
    return sum_of_powers(trace_paths(Circuit(size, (*hadamards, *gates, *hadamards))), "0" * size)


@pytest.mark.parametrize(
    ("gate", "modulus"),
    [
        (Gate("x", (0,)), 2),
        (Gate("ccx", (0, 1, 2)), 2),
        (Gate("iswap", (0, 1)), 4),
        (Gate("t", (0,)), 8),
        (Gate("sw", (0,)), 8),
        (Gate("rz", (0,), (pi / 12,)), 24),
    ],
)
def test_the_modulus_is_the_smallest(gate, modulus):
    signs = [Gate("cz", (0, 1)), Gate("cz", (1, 2))]
    assert between_hadamards(3, *signs, gate, *signs).modulus == modulus


def test_equal_signs_cancel():
    gates = [Gate("cz", (0, 1)), Gate("cz", (1, 0)), Gate("cz", (1, 2))]
    powers = between_hadamards(3, *gates)
    assert (powers.num_variables, powers.edges()) == (3, [(1, 2)])


def test_qubit_order_keeps_a_variable_with_the_qubit_that_made_it():
    gates = [Gate("cz", (0, 1)), Gate("swap", (0, 1)), Gate("h", (0,)), Gate("t", (0,))]
    assert between_hadamards(2, *gates).qubit_order() == [0, 2, 1]
