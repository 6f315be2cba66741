import re
from math import pi

import cirq
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from feynbench.circuits import Circuit, Gate, InputError, parse_grcs, write_grcs
from feynbench.generators import generate
from support.oracle import unitary

TEXT = "3\n0 h 0\n0 h 1\n1 cz 0 1\n1 t 2\n2 is 2 1\n2 x_1_2 0\n3 y_1_2 1\n4 h 0\n"
CIRCUIT = Circuit(
    3,
    (
        *(Gate("h", (0,)), Gate("h", (1,)), Gate("cz", (0, 1)), Gate("t", (2,))),
        *(Gate("iswap", (2, 1)), Gate("rx", (0,), (pi / 2,)), Gate("ry", (1,), (pi / 2,))),
        Gate("h", (0,)),
    ),
)


def test_text_and_circuit_correspond():
    assert parse_grcs(TEXT) == CIRCUIT
    assert write_grcs(CIRCUIT) == TEXT


def test_cycles_may_decrease_if_each_qubits_gates_are_in_order():
    shuffled = parse_grcs("2\n0 h 0\n1 t 0\n0 h 1\n2 cz 0 1")
    in_order = parse_grcs("2\n0 h 0\n0 h 1\n1 t 0\n2 cz 0 1")
    np.testing.assert_allclose(unitary(shuffled), unitary(in_order), atol=1e-15)


def test_measurements_are_kept_in_the_order_of_the_file():
    assert parse_grcs("3\n0 h 0\n1 m 2 0").measurements.bits == (2, 0)
    deferred = parse_grcs("2\n0 h 0\n1 m 0\n2 h 0\n3 m 0")
    assert (deferred.num_qubits, deferred.measurements.bits) == (3, (2, 0))


def test_case_tabs_blank_lines_and_comments_change_nothing():
    assert parse_grcs(TEXT.upper().replace(" ", "\t").replace("\n", " # note\n\n")) == CIRCUIT


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n", "1: the file holds no circuit"),
        ("0 h 0", "1: expected the number of qubits, not '0 h 0'"),
        ("0", "1: a circuit needs at least one qubit"),
        ("2000000", "1: too many qubits"),
        ("2\n\n0 h 2", "3: qubit 2 is out of range"),
        ("2\n0 h -1", "2: expected a qubit number, not '-1'"),
        ("2\n0 x_12 0", "2: unknown gate 'x_12'. Did you mean 'x_1_2'?"),
        ("2\n0 is 0", "2: 'is' acts on 2 qubit(s), not 1"),
        ("2\n0 cz 1 1", "2: 'cz' names a qubit twice"),
        ("2\nh 0", "2: expected 'cycle gate qubit [qubit]'"),
        ("2\n1 h 0\n0 t 0", "3: cycle 0 comes after cycle 1 on qubit 0"),
        ("2\n1 c 0 x 1\n0 t 0", "3: cycle 0 comes after cycle 1 on qubit 0"),
    ],
)
def test_a_refusal_names_the_line_and_the_cause(text, message):
    with pytest.raises(InputError, match=re.escape(f"in.txt:{message}")):
        parse_grcs(text, "in.txt")


@pytest.mark.parametrize(
    ("circuit", "message"),
    [
        (Circuit(1, (Gate("s", (0,)),)), "no gate 's'"),
        (Circuit(1, (Gate("rx", (0,), (1.5,)),)), "no gate 'rx(1.5)'"),
        (Circuit(1, global_phase=0.1), "global phase"),
    ],
)
def test_what_the_format_cannot_hold_is_refused(circuit, message):
    with pytest.raises(InputError, match=re.escape(message)):
        write_grcs(circuit)


@given(st.integers(0, len(TEXT)), st.integers(0, 4), st.text("019 \n\t#-hé²", max_size=3))
def test_damaged_text_is_read_or_refused_with_a_line(start, length, insert):
    try:
        parse_grcs(TEXT[:start] + insert + TEXT[start + length :], "in.txt")
    except InputError as error:
        assert re.match(r"in\.txt:\d+: \S", str(error))


@pytest.mark.parametrize("gate", ["cz", "iswap"])
def test_googles_kind_of_circuit_is_read_and_written_back_as_it_was(gate):
    circuit = generate("grcs", gate=gate, grid="4x5", depth=20)
    text = write_grcs(circuit)
    assert parse_grcs(text) == circuit
    assert write_grcs(parse_grcs(text)) == text


QSIM_GATES = {
    "id1 0": cirq.I,
    "s 0": cirq.S,
    "rx 0 0.3": cirq.rx(0.3),
    "rz 0 -3e-1": cirq.rz(-0.3),
    "rxy 0 0.7 0.3": cirq.PhasedXPowGate(
        phase_exponent=0.7 / pi, exponent=0.3 / pi, global_shift=-0.5
    ),
    "hz_1_2 0": cirq.PhasedXPowGate(phase_exponent=0.25, exponent=0.5, global_shift=-0.5),
    "cnot 0 1": cirq.CNOT,
    "sw 0 1": cirq.SWAP,
    "fs 0 1 1.5 0.5": cirq.FSimGate(1.5, 0.5),
    "cp 0 1 0.5": cirq.cphase(-0.5),
    "c 0 x_1_2 1": (cirq.X**0.5).controlled(),
    "c 0 1 is 2 3": cirq.ISWAP.controlled(2),
}


@pytest.mark.parametrize("line", QSIM_GATES)
def test_qsims_gates_and_its_phase_and_measurement(line):
    gate = QSIM_GATES[line]
    qubits = " ".join(map(str, range(gate.num_qubits())))
    circuit = parse_grcs(f"{gate.num_qubits()}\n0 {line}\n1 p 0.4\n2 m {qubits}")
    np.testing.assert_allclose(unitary(circuit), np.exp(0.4j) * cirq.unitary(gate), atol=1e-13)
