import warnings
from math import pi

import numpy as np
import pytest
from scipy.linalg import block_diag, fractional_matrix_power

from feynbench.circuits import Gate, InputError, InputWarning, parse_qasm
from support.oracle import state_vector, unitary


def on(num_qubits, call, **options):
    qubits = ", ".join(f"q[{i}]" for i in range(num_qubits))
    return parse_qasm(f"OPENQASM 3.0; qubit[{num_qubits}] q; {call} {qubits};", **options)


@pytest.mark.parametrize("exponent", [0.5, -0.3, 2.25])
@pytest.mark.parametrize("gate", ["t", "sx", "rz(5)", "gate g a { h a; t a; gphase(2); } # g"])
def test_a_fractional_power_is_the_principal_one(gate, exponent):
    definition, _, name = gate.rpartition("#")
    expected = fractional_matrix_power(unitary(on(1, definition + name)), exponent)
    actual = unitary(on(1, f"{definition} pow({exponent}) @ {name}"))
    np.testing.assert_allclose(actual, expected, atol=1e-13)
    actual = unitary(on(2, f"{definition} pow({exponent}) @ negctrl @ {name}"))
    np.testing.assert_allclose(actual, block_diag(expected, np.eye(2)), atol=1e-13)


@pytest.mark.parametrize(
    ("call", "name"),
    [("pow(1/2) @ x", "sx"), ("pow(0.25) @ p(-pi)", "t"), ("inv @ pow(0.5) @ z", "sdg")],
)
def test_the_root_of_minus_one_is_plus_i(call, name):
    assert on(1, call) == on(1, name)


@pytest.mark.parametrize(
    ("call", "block"),
    [
        ("ctrl(5) @ g", 0b11111),
        ("ctrl(2) @ inv @ negctrl(3) @ inv @ g", 0b11000),
        ("inv @ negctrl(5) @ pow(-1) @ g", 0),
        ("gate f a, b, c, d { ctrl(3) @ g a, b, c, d; } negctrl @ ctrl @ f", 0b01111),
    ],
)
def test_many_controls_give_the_exact_matrix(call, block):
    definition = "gate g a { x a; ry(0.3) a; gphase(0.4); }"
    blocks = [np.eye(2)] * 32
    blocks[block] = unitary(on(1, definition + "g"))
    np.testing.assert_allclose(unitary(on(6, definition + call)), block_diag(*blocks), atol=1e-12)


@pytest.mark.parametrize("controls", [12, 120])
def test_many_controls_take_polynomially_many_gates(controls):
    assert len(on(controls + 1, f"ctrl({controls}) @ x").gates) < 4 * controls**2


def test_controls_that_come_from_nested_definitions_do_too():
    wires = [",".join(f"a{i}" for i in range(n + 1)) for n in range(13)]
    levels = [f"gate g{n} {wires[n]} {{ ctrl @ g{n - 1} {wires[n]}; }}" for n in range(1, 13)]
    assert len(on(13, f"gate g0 a {{ x a; }} {' '.join(levels)} g12").gates) < 4 * 12**2


def test_a_borrowed_qubit_may_still_be_reset():
    circuit = on(6, "qubit r; ctrl(5) @ x q[0], q[1], q[2], q[3], q[4], q[5]; reset r; barrier")
    assert any(6 in gate.qubits for gate in circuit.gates)


def test_a_few_controls_keep_the_gates_that_stored_runs_were_named_by():
    assert on(5, "ctrl(4) @ x").gates == (Gate("c4x", (0, 1, 2, 3, 4)),)
    assert on(2, "ctrl @ s").gates == (Gate("cu", (0, 1), (0, 0, pi / 2, 0)),)


# The specification's own x, so that `ctrl @ not` is cx, which leaves |++⟩ as it is.
CONTROLLED_U = """OPENQASM 3.0;
gate not a { U(pi, 0, pi) a; gphase(-pi/2); }
qubit[2] q; h q;
ctrl @ not q[0], q[1];
h q[0];"""


def chance_of_zero(**options):
    return sum(abs(state_vector(parse_qasm(CONTROLLED_U, "in.qasm", **options))[:2]) ** 2)


def test_the_choice_of_u_changes_a_probability_and_is_never_silent():
    with pytest.warns(InputWarning, match=r"in\.qasm:4: U, .*--u-gate specification"):
        assert chance_of_zero() == pytest.approx(0.5)
    with warnings.catch_warnings(action="error"):
        assert chance_of_zero(u_gate="qiskit") == pytest.approx(0.5)
        assert chance_of_zero(u_gate="specification") == pytest.approx(1)
    with pytest.raises(InputError, match="unknown u_gate 'spec'"):
        chance_of_zero(u_gate="spec")


def test_the_specifications_matrices():
    theta, phi, lam = 0.3, 0.7, 1.1
    t, p, l = np.exp(1j * np.array([theta, phi, lam]))  # noqa: E741
    expected = np.array([[1 + t, -1j * l * (1 - t)], [1j * p * (1 - t), p * l * (1 + t)]]) / 2
    actual = unitary(on(1, "U(0.3, 0.7, 1.1)", u_gate="specification"))
    np.testing.assert_allclose(actual, expected, atol=1e-15)
    for name, body in [
        ("u3(0.3, 0.7, 1.1)", "gphase(-(0.7 + 1.1 + 0.3) / 2); U(0.3, 0.7, 1.1)"),
        ("u2(0.7, 1.1)", "gphase(-(0.7 + 1.1 + pi / 2) / 2); U(pi / 2, 0.7, 1.1)"),
    ]:
        first, second = (unitary(on(1, call, u_gate="specification")) for call in (name, body))
        np.testing.assert_allclose(first, second, atol=1e-15)


@pytest.mark.parametrize(
    ("size", "call"),
    [
        (1, "U(1, 2, 3)"),
        (2, "ctrl @ U(0, 2, 3)"),
        (2, "ctrl @ U(1, 2, 3)"),
        (2, "negctrl @ u3(1, 2, 3)"),
        (2, "ctrl @ pow(4) @ U(pi, 0, pi)"),
        (6, "ctrl(5) @ inv @ u2(1, 2)"),
        (1, "pow(0.5) @ U(0.1, 0.2, 0.3)"),
        (1, "pow(0.5) @ U(pi, 0, pi)"),
        (2, "gate g a { U(1, 2, 3) a; x a; inv @ U(1, 0, 0) a; } ctrl @ g"),
        (2, "gate h a { U(pi / 2, 0, pi) a; } ctrl @ h"),
        (2, "gate cx a, b { ctrl @ U(pi, 0, pi) a, b; } cx"),
        (2, "gate unused a, b { ctrl @ U(1, 2, 3) a, b; } cz"),
    ],
)
def test_there_is_a_warning_just_where_the_choice_matters(size, call):
    first, second = (unitary(on(size, call, u_gate=u)) for u in ("qiskit", "specification"))
    matters = abs(np.vdot(first, second)) < 2**size - 1e-9
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert on(size, call) == on(size, call, u_gate="qiskit")
    assert len(caught) == matters
