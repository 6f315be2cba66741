import re
from itertools import count
from math import pi

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import qasm2
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator

from feynbench.circuits import GATES, Circuit, Gate, InputError, params_from_angles, parse_qasm
from support.oracle import unitary

HEAD = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[2];\ncreg c[2];\n'
PROGRAM = """OPENQASM 2.0; // if this were code, reset would be refused
include "qelib1.inc";
qreg a[2]; creg c[2]; qreg b[2];
gate turn(theta) x { rz(theta/2) x; barrier x; }
gate pair(theta) x, y { turn(2*theta) y; CX y, x; }
opaque never_used x;
h a;
pair(pi/4) a, b;
U(1, 2, 3) b[1]; u0(5) a[0];
measure a -> c;
barrier a, b;
x b[0];
measure a[0] -> c[1];
"""


@pytest.mark.filterwarnings("ignore:.*the final measurements")
def test_registers_definitions_broadcasts_and_final_measurements():
    assert parse_qasm(PROGRAM) == Circuit(
        4,
        (
            *(Gate("h", (0,)), Gate("h", (1,))),
            *(Gate("rz", (2,), (pi / 4,)), Gate("cx", (2, 0))),
            *(Gate("rz", (3,), (pi / 4,)), Gate("cx", (3, 1))),
            *(Gate("u", (3,), (1.0, 2.0, 3.0)), Gate("id", (0,)), Gate("x", (2,))),
        ),
    )


@pytest.mark.parametrize("name", GATES)
def test_every_gate_is_known_without_a_definition(name):
    qubits, params = (
        (3, 1, 4, 0, 2)[: GATES[name].num_qubits],
        params_from_angles(name, count(1).__next__),
    )
    call = f"{name}({','.join(map(str, params))}) {','.join(f'r[{i}]' for i in qubits)};"
    (gate,) = parse_qasm(f'include "qelib1.inc"; qreg r[5]; {call}').gates
    assert gate == Gate(name, qubits, params)
    assert all(type(param) is float for param in gate.params)


@pytest.mark.parametrize("seed", range(8))
def test_reads_what_qiskit_exports(seed):
    original = random_circuit(4, 6, max_operands=4, seed=seed)
    ours = unitary(parse_qasm(qasm2.dumps(original)))
    assert Operator(ours).equiv(Operator(original).reverse_qargs())  # The export drops the phase.


@pytest.mark.parametrize(
    ("program", "names"),
    [
        ("gate iswap a,b { s a; s b; h a; cx a,b; cx b,a; h b; } iswap q[0],q[1];", "iswap"),
        ("gate iswap a,b { cz a,b; } iswap q[0],q[1];", "cz"),
        ("gate ccz a,b { cz a,b; } ccz q[0],q[1];", "cz"),
        ("gate sx a { sdg a; h a; sdg a; } sx q[0];", "sdg h sdg"),  # Another global phase.
        ("gate p(t) a { u1(t*t) a; } p(1) q[0]; p(2) q[0];", "u1 u1"),
        ("gate swap a,b { } swap q[0],q[1];", ""),
        ("gate u0(t) a { x a; } u0(1) q[0];", "x"),
        ("gate u(a,b,d) r { U(b,a,d) r; x r; } u(1,2,3) q[0];", "u x"),
        ("gate global_phase(t) a { u1(t) a; } global_phase(1) q[0];", "u1"),
    ],
)
def test_a_definition_with_a_known_name_means_what_its_body_says(program, names):
    circuit = parse_qasm(HEAD + program)
    assert [gate.name for gate in circuit.gates] == names.split()
    expected = Operator(qasm2.loads(HEAD + program)).reverse_qargs().data
    np.testing.assert_allclose(unitary(circuit), expected, atol=1e-14)


def test_without_the_include_a_file_may_define_any_name():
    circuit = parse_qasm("qreg q[1]; gate h a { U(pi,0,pi) a; } h q[0];")
    assert circuit.gates == (Gate("u", (0,), (pi, 0, pi)),)


def nested(depth, calls):
    levels = (f"gate g{i + 1} a {{ {f'g{i} a; ' * calls}}}" for i in range(depth))
    return f"gate g0 a {{ x a; }} {' '.join(levels)}\ng{depth} q[0];"


@pytest.mark.parametrize(
    ("program", "message"),
    [
        ("cz q[0],q[2];", "5: index 2 is out of range"),
        ("h q[0];\nisawp q[0],q[1];", "6: unknown gate 'isawp'. Did you mean 'iswap'?"),
        ("h r[0];", "5: unknown qubit register 'r'"),
        ("cz q[0],q[0];", "5: 'cz' names a qubit twice"),
        ("h q[0]", "5: expected ';'"),
        ("opaque magic a;\nmagic q[0];", "6: 'magic' is an 'opaque' gate"),
        ("opaque sx a;\ngate g a { sx a; }\ng q[0];", "7: 'sx' is an 'opaque' gate"),
        ("gate h a { x a; }\ngate h a { }", "6: 'h' is already defined"),
        ('include "mine.inc";', "5: cannot include 'mine.inc'"),
        ("rx(1e999) q[0];", "5: 'rx' has a parameter that is not a finite number"),
        ("gate g(t) a { rx(1/t) a; }\ng(0) q[0];", "6: cannot evaluate an angle of 'rx'"),
        (f"h q[{10**30}];", "5: index 1000"),
        ("qreg r[999999];", "5: too many qubits"),
        ("creg d[1000000000];", "5: too many classical bits"),
        pytest.param(nested(60, 2), "6: too many gates", id="doubling"),
        pytest.param(
            nested(1500, 1), "5: definitions and modifiers are nested too deeply", id="deep"
        ),
    ],
)
def test_a_refusal_names_the_line_and_the_cause(program, message):
    with pytest.raises(InputError, match=re.escape(f"in.qasm:{message}")):
        parse_qasm(HEAD + program, "in.qasm")


@pytest.mark.parametrize(
    ("text", "message"),
    [("// new\nOPENQASM 4.0;\nqubit q;", "2: this is OpenQASM 4.0"), ("", "1: .* no qubits")],
)
def test_other_versions_and_empty_programs_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_qasm(text)


@pytest.mark.filterwarnings("ignore::feynbench.circuits.InputWarning")
@given(st.integers(0, len(PROGRAM)), st.integers(0, 9), st.text('ahx019;,[]{}()" \n/é', max_size=3))
def test_a_damaged_program_is_read_or_refused_with_a_line(start, length, insert):
    try:
        parse_qasm(PROGRAM[:start] + insert + PROGRAM[start + length :], "in.qasm")
    except InputError as error:
        assert re.match(r"in\.qasm:\d+: \S", str(error))
