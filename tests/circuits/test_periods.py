"""Every gate with an angle, at large angles, against Qiskit's gate at angles reduced by mpmath."""

from math import pi

import mpmath
import numpy as np
import pytest
from scipy.linalg import block_diag

from feynbench.circuits import (
    GATES,
    Circuit,
    Gate,
    InputError,
    decompose,
    gate_matrix,
    inverse,
    parse_grcs,
    parse_qasm,
    write_qasm,
)
from feynbench.circuits.controls import with_controls
from feynbench.circuits.formats.builder import Builder
from feynbench.circuits.gates import MATRIX_GATES
from feynbench.simulators.feynmandd.rotations import _gather_rotations
from feynbench.simulators.outcomes.pauli_rotations import pauli_rotations
from support.oracle import unitary

NAMES = [name for name, kind in GATES.items() if kind.num_params and name not in MATRIX_GATES]
ANGLES = {
    "odd turns": (1001.0, -7.0, 20.0, 9.5),
    "multiples of pi": (2 * pi, -3 * pi, 6.5 * pi, 7 * pi),
    "mixed sizes": (-1e15 - 1, 3e17, 0.3, 1e9),
    "largest": (1e308, 2e307, 3e307, -1e307),
}


def small(angle):
    with mpmath.workdps(400):
        return float(mpmath.fmod(angle, 4 * mpmath.pi))


def matrix(num_qubits, gates, global_phase=0.0):
    shrunk = tuple(gate._replace(params=tuple(map(small, gate.params))) for gate in gates)
    return unitary(Circuit(num_qubits, shrunk, small(global_phase)))


def read(text, **options):
    circuit = parse_qasm(text, **options)
    return matrix(circuit.num_qubits, circuit.gates, circuit.global_phase)


def assert_close(actual, expected):
    np.testing.assert_allclose(actual, expected, atol=1e-11, rtol=0)


@pytest.fixture(params=[(n, a) for n in NAMES for a in ANGLES], ids=lambda pair: " at ".join(pair))
def gate(request):
    name, angles = request.param
    size, num_params, _ = GATES[name]
    return Gate(name, tuple(range(size)), ANGLES[angles][:num_params])


def test_every_rewriting_of_a_gate_keeps_its_sign(gate):
    size = len(gate.qubits)
    expected = matrix(size, [gate])
    assert_close(gate_matrix(gate), expected)
    assert_close(matrix(size, decompose([gate])), expected)
    assert_close(matrix(size, inverse([gate])), expected.conj().T)
    assert parse_qasm(write_qasm(Circuit(size, (gate,)))).gates == (gate,)

    shifted = gate._replace(qubits=tuple(qubit + 2 for qubit in gate.qubits))
    controlled = matrix(size + 2, with_controls(shifted, [0, 1]))
    assert_close(controlled, block_diag(np.eye(3 * 2**size), expected))
    wires = ",".join(f"${qubit}" for qubit in range(size + 1))
    call = f"{gate.name}({','.join(map(repr, gate.params))}) {wires};"
    controlled = read(f"ctrl @ inv @ {call}", u_gate="qiskit")
    assert_close(controlled, block_diag(np.eye(2**size), expected.conj().T))

    # FeynmanDD's rotations drop what acts on |0…0⟩, so Hadamard gates come first.
    start = [Gate("h", (qubit,)) for qubit in gate.qubits]
    pieces, factor = _gather_rotations(Circuit(size, (*start, gate)))
    gates = [
        each if isinstance(each, Gate) else Gate("p", (each.qubit,), (np.angle(each.factor),))
        for each in pieces
    ]
    assert_close(factor * matrix(size, gates)[:, 0], expected.sum(axis=1) / 2 ** (size / 2))


@pytest.mark.parametrize(
    ("angle", "quarter_turns"), [(2.5 * pi, 1), (-4.5 * pi, 3), (1001.0, None), (1e17, None)]
)
def test_only_a_true_clifford_rotation_counts_as_one(angle, quarter_turns):
    assert [each.quarter_turns for each in pauli_rotations("rx", (angle,))] == [quarter_turns]


def test_a_small_global_phase_is_not_lost_beside_a_large_one():
    builder = Builder(1)
    for angle in (1e308, 0.3, 1e308):
        builder.add_phase(angle, {})
    for circuit in (
        parse_qasm("qubit q; gphase(1e308); gphase(0.3); gphase(1e308);"),
        parse_grcs("1\n0 p 1e308\n0 p 0.3\n0 p 1e308"),
        builder.circuit(),
    ):
        assert_close(np.exp(1j * circuit.global_phase), np.exp(1j * (2 * small(1e308) + 0.3)))


@pytest.mark.parametrize(
    "call", ["pow(0.5) @ u3({0}, {0}, {0})", "u2({0}, {0})", "pow(2) @ gphase({0})"]
)
def test_angles_whose_sum_overflows_are_refused(call):
    with pytest.raises(InputError, match=r"in\.qasm:2: .* not a finite number"):
        parse_qasm(f"qubit q;\n{call.format(1e308)} q;", "in.qasm")


@pytest.mark.parametrize("call", ["u3({0}, {0}, {0})", "U({0}, 1, {0})", "gpi({0})"])
def test_a_root_of_a_gate_at_the_largest_angles(call):
    huge, plain = (
        read(f"pow(0.5) @ {call.format(angle)} $0;", u_gate="specification")
        for angle in (5e307, small(5e307))
    )
    assert_close(huge, plain)
