import random
import re
from math import pi

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm3, transpile
from qiskit.circuit.library import GlobalPhaseGate
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator

from feynbench.circuits import GATES, Circuit, Gate, InputError, limits, parse_grcs, parse_qasm
from support.oracle import unitary
from support.strategies import example_gate

pytestmark = pytest.mark.filterwarnings("ignore::feynbench.circuits.InputWarning")

HEAD = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[2] q;\nbit[2] c;\n'
PROGRAM = f"""{HEAD}qubit r; /* two
lines */ gate turn(t) a, b {{ gphase(t / 2); ctrl @ U(t, 0, pi) a, b; barrier a; }}
h q; inv @ turn(-pi*0.25) q[0], r; rz(1.5e-1) q[1];
negctrl @ pow(2) @ s r, q[1];
delay[10dt] r;
const int n = 2; let s = q[{{1, 0}}] ++ r;
for int i in [0:n - 1] {{ box {{ pow(0.5) @ x s[i:-1]; }} }}
c[0] = measure q[0];
measure q -> c;
"""


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("includes", [("stdgates.inc",), ()])
def test_reads_what_qiskit_exports(seed, includes):
    original = random_circuit(4, 5, max_operands=4, seed=seed)
    original.data = [step for step in original.data if step.name != "id"]  # It needs the include.
    expected = Operator(original).reverse_qargs()
    original.measure_all()
    ours = unitary(parse_qasm(qasm3.dumps(original, includes=includes), u_gate="qiskit"))
    assert Operator(ours).equiv(expected)  # The export drops the phases of definitions.


def test_qiskits_phase_gate_and_definitions_of_known_gates():
    original = QuantumCircuit(2)
    original.append(GlobalPhaseGate(0.25))
    original.iswap(0, 1)
    original.rzz(0.5, 1, 0)
    expected = (Gate("iswap", (0, 1)), Gate("rzz", (1, 0), (0.5,)))
    assert parse_qasm(qasm3.dumps(original)) == Circuit(2, expected, 0.25)


def test_physical_qubits_keep_their_numbers():
    original = QuantumCircuit(2)
    original.cx(0, 1)
    laid_out = transpile(original, coupling_map=[[0, 1], [1, 2]], initial_layout=[1, 2])
    assert "$2" in (text := qasm3.dumps(laid_out))
    assert parse_qasm(text) == Circuit(3, (Gate("cx", (1, 2)),))


@pytest.mark.parametrize("name", GATES)
def test_modifiers_give_the_exact_matrix(name):
    size, params = GATES[name].num_qubits, example_gate(name).params
    matrix = np.exp(0.4j) * unitary(Circuit(size, (Gate(name, tuple(range(size)), params),)))
    wires = ",".join("abcde"[:size])
    definition = f"gate g {wires} {{ {name}({','.join(map(str, params))}) {wires}; gphase(0.4); }}"

    def applied(modifiers, width):
        qubits = ",".join(f"${i}" for i in range(width))
        return unitary(parse_qasm(f"{definition} {modifiers} g {qubits};", u_gate="qiskit"))

    off, on, identity = np.diag([1, 0]), np.diag([0, 1]), np.eye(2**size)
    for modifiers, width, expected in [
        ("pow(-2) @", size, np.linalg.matrix_power(matrix, -2)),
        ("ctrl @", size + 1, np.kron(off, identity) + np.kron(on, matrix)),
        ("negctrl @ inv @", size + 1, np.kron(on, identity) + np.kron(off, matrix.conj().T)),
    ]:
        np.testing.assert_allclose(applied(modifiers, width), expected, atol=1e-12)


@pytest.mark.parametrize("change", [str.upper, str.lower, str.title])
def test_letter_case_changes_nothing(change):
    text = PROGRAM.replace("delay[10dt] r;", "").replace("inv", "\tinv")
    assert parse_qasm(change(text)) == parse_qasm(PROGRAM)
    old = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; creg c[2]; cu1(sin(pi)) q[0], q[1];'
    assert parse_qasm(change(old + "measure q -> c;")) == parse_qasm(old)


def test_names_that_differ_by_case_stay_apart():
    text = "qreg q[1]; qreg Q[1]; gate X(t, T) a, A { rz(T) A; x a; } X(1, 2) q[0], Q[0]; x Q;"
    assert parse_qasm(text).gates == (Gate("rz", (1,), (2.0,)), Gate("x", (0,)), Gate("x", (1,)))


def test_version_2_may_use_the_words_that_version_3_reserves():
    text = "OPENQASM 2.0; qreg in[1]; creg output[1]; gate inv(angle) ctrl { rz(-angle^2) ctrl; }"
    circuit = parse_qasm(text + "inv(3) in[0]; measure in -> output;")
    assert circuit.gates == (Gate("rz", (0,), (-9.0,)),)


@pytest.mark.parametrize(
    ("angle", "value"), [("-0.1", -0.1), ("pi*-0.3", -0.3 * pi), ("2.5e-3*pi", 2.5e-3 * pi)]
)
def test_plain_calls_mean_what_the_parser_makes_of_them(angle, value):
    gates = parse_qasm(f"{HEAD}rz({angle}) q[1]; rz(({angle})) q[ 1 ];").gates
    assert gates == (Gate("rz", (1,), (value,)),) * 2


@pytest.mark.parametrize(
    ("program", "message"),
    [
        ("input float[64] t;", "5: the parameter 't' has no value"),
        ("c = measure q[0];", "5: 'measure' needs as many"),
        ("x $0;", "5: physical qubits"),
        ("cx q, q[1];", "5: 'cx' names a qubit twice"),
        ("qubit[3] r;\ncx q, r;", "6: 'cx' is applied to registers of different sizes"),
        ("qubit ab; qubit AB; x Ab;", "5: 'Ab' could be 'AB' or 'ab'"),
        ("gate g a {\nx a;\nx b;\n}", "7: unknown qubit 'b'"),
        ("gate g a {\ng a; }", "6: unknown gate 'g'"),
        ("gate g a { x a;", "5: the definition of 'g' has no '}'"),
        ("cx q[0],\n\nq[1] q;", "7: expected ';'"),
        ("\n/* x q;", "6: unterminated block comment"),
        ("rz(1/2*pi) q;", "5: cannot evaluate an angle of 'rz': 1/2 is an integer division"),
        ("pow(0.5) @ swap q[0], q[1];", "5: 'pow(0.5)' is read only on a gate of one qubit"),
        ("pow(1e12) @ x q;", "5: too many gates"),
        ("ctrl(1e9) @ x q;", "5: too many qubits"),
        pytest.param("qubit[999998] r;" + "\nh r;" * 30, "26: too many gates", id="broadcasts"),
        pytest.param(f"rz({'(' * 2000}1{')' * 2000}) q;", "5: an expression is", id="brackets"),
        pytest.param(f"rz({'1+' * 200}1) q;", "5: an expression is nested", id="sum"),
        pytest.param(f"rz({'9' * 5000}) q;", "5: a number has too many digits", id="digits"),
    ],
)
def test_a_refusal_names_the_line_and_the_cause(program, message):
    with pytest.raises(InputError, match=re.escape(f"in.qasm:{message}")):
        parse_qasm(HEAD + program, "in.qasm")


@pytest.mark.parametrize(("parse", "text"), [(parse_qasm, "?;" * 4), (parse_grcs, "?\n" * 4)])
def test_a_file_that_is_too_long_is_refused_before_it_is_parsed(monkeypatch, parse, text):
    monkeypatch.setattr(limits, "MAX_GATES", 3)
    with pytest.raises(InputError, match="too many"):
        parse(text)


@pytest.mark.parametrize("seed", range(3))
def test_shuffled_tokens_are_read_or_refused_with_a_line(seed):
    rng = random.Random(seed)
    tokens = re.findall(r"\w+|\s+|.", PROGRAM)
    strays = [*tokens, "$1", "1e999", "-", "**", "π", "\ufffd", "'", "#", ":", "²", "٣", "\x1c"]
    for _ in range(300):
        damaged = list(tokens)
        for _ in range(rng.randint(1, 3)):
            start = rng.randrange(len(damaged))
            damaged[start : start + rng.randint(0, 2)] = rng.choices(strays, k=rng.randint(0, 2))
        try:
            parse_qasm("".join(damaged), "in.qasm")
        except InputError as error:
            assert re.match(r"in\.qasm:\d+: \S", str(error))
