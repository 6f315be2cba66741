"""OpenQASM as people type it and toolkits export it. Each text is set against a plain one."""

import re
import warnings
from math import cos, pi

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.circuit import Parameter, library
from qiskit.quantum_info import Statevector

from feynbench.circuits import InputError, InputWarning, load, parse_qasm
from feynbench.circuits.bit_order import Readout
from feynbench.circuits.formats.qasm import interpreter
from support.oracle import state_vector

V2 = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[4];\ncreg c[4];\n'
V3 = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[4] q;\nbit[4] c;\n'

SAME = {
    "reset q; h q[0]; id q[1]; reset q[1];": "h q[0]; id q[1];",
    "gate new a { reset a; h a; } x q[0]; new q[1];": "x q[0]; h q[1];",
    "delay(100) q[0]; delay[1us] q; measure q -> c; delay(1ns) q;": "",
    "ry(+0.5) q[+1]; u(1 + +2, -+1, 2*+1e+1) q[0];": "ry(0.5) q[1]; u(3, -1, 20) q[0];",
    "const int n = 5; const float t = n / 2.0; rx(t) q[n % 3];": "rx(2.5) q[2];",
    "int n = 7; float tau = 1; rx(tau / 2) q[n / 2];": "rx(0.5) q[3];",
    "const int n = 2; qubit[n] r; gate g a { rx(n) a; } g r;": "qreg r[2]; rx(2) r;",
    "h q[-1]; x q[1:2]; y q[0:2:3];": "h q[3]; x q[1]; x q[2]; y q[0]; y q[2];",
    "h q[-2:]; x q[:0]; y q[1:-1:0];": "h q[2]; h q[3]; x q[0]; y q[1]; y q[0];",
    "cx q[0:1], q[1:2]; h q[{3, 0}];": "cx q[0], q[1]; cx q[1], q[2]; h q[3]; h q[0];",
    "let a = q[3] ++ q[0:1]; let b = a[1:]; x a[0]; h b;": "x q[3]; h q[0]; h q[1];",
    "let a = {q[3], q[1]}; let b = {a[1]}; x a; h b[0];": "x q[3]; x q[1]; h q[1];",
    "let a = q[1:3][1]; let d = c[0:1]; x a; measure q[0:1] -> d;": "x q[2];",
    "for int i in [0:2:3] { h q[i]; }": "h q[0]; h q[2];",
    "for uint[8] i in [1:-1:0] x q[i]; h q[0];": "x q[1]; x q[0]; h q[0];",
    "for float t in {0.5, 1} { rx(t / 2) q[0]; }": "rx(0.25) q[0]; rx(0.5) q[0];",
    "FOR i IN [1:2] for j in [0:i - 1] { cz q[i], q[j]; }": "cz q[1],q[0]; cz q[2],q[:1];",
    "for int i in [1:0] { x q[9]; } for int i in [0:9] { }": "",
    "for int i in {0, 1} { let a = q[i]; const int k = 2 ** i; pow(k) @ t a; }": (
        "t q[0]; t q[1]; t q[1];"
    ),
    "const int N = 2; for int n in [0:0] { x q[N]; x q[n]; }": "x q[2]; x q[0];",
    "h q[0]; box { let q = q[1:]; h q[0]; } h q[0];": "h q[0]; h q[1]; h q[0];",
    "gate g(t) a { for int i in [1:2] { rx(i * t) a; } } g(3) q[0];": "rx(3) q[0]; rx(6) q[0];",
    "stretch s; box[10ns] { h q[0]; { x q[1]; } }": "h q[0]; x q[1];",
    "#pragma braket verbatim\nh q[0];\npragma a; {\n@bind x; y\nx q[0];": "h q[0]; x q[0];",
    "h q[0]; bit[4] d = measure q; output bit e; creg none[0];": "h q[0];",
    "gate f(z, t) a { rx(t) a; } gate g(z) a { f(2 * z, 1) a; } g(1-2.5j) q[0];": "rx(1) q[0];",
    "rx(0.5+0j) q[0]; gate g(z) a { } g(1im) q[0];": "rx(0.5) q[0];",
    "cnot q[0], q[1]; Toffoli q[0], q[1], q[2];": "cx q[0], q[1]; ccx q[0], q[1], q[2];",
    "gate V a { x a; } gate R a { y a; } v q[0]; r q[0];": "x q[0]; y q[0];",
    "c3sx q[0], q[1], q[2], q[3]; iden q[0];": "c3sqrtx q[0], q[1], q[2], q[3]; id q[0];",
    "mcx q[0], q[1], q[2]; mcphase(1) q[3], q[0];": "ccx q[0], q[1], q[2]; cp(1) q[3], q[0];",
    "gate f(t) a { g(2 * t) a; v a; } gate g(t) a { rx(t) a; } gate v a { y a; } f(1) q[0];": (
        "rx(2) q[0]; y q[0];"
    ),
    "for int tau in {0} { g q[tau]; } gate g a { rx(tau) a; }": "rx(2 * pi) q[0];",
    "gate g a { x a; } g q[0]; gate g a {\nx a;\n} g q[1];": "x q[0]; x q[1];",
    "pragma gate v a { y a; }\nv q[0];": "sx q[0];",
}


@pytest.mark.filterwarnings("ignore:.*the final measurements")
@pytest.mark.parametrize("head", [V2, V3, "qreg q[4]; creg c[4];"], ids=["2", "3", "no header"])
@pytest.mark.parametrize("text", SAME)
def test_a_statement_means_its_plain_form_in_either_version(head, text):
    assert parse_qasm(head + text) == parse_qasm(V3 + SAME[text])


@pytest.mark.parametrize(
    ("text", "amplitude"),
    [
        ("OPENQASM 2.0\nqubit[2] q; h q[0]; cx q[0], q[1];", 0.5**0.5),
        (V2 + "h q[0]; cx q[0], q[1]; gphase(pi/3);", 0.35355339 + 0.61237244j),
        (V2 + "opaque delay(t) a; h q[0]; delay(100.0) q[0];", 0.5**0.5),
        (V2 + "h q[0]; ecr q[0], q[1];", 0.5),
        (V2 + "ryy(0.3) q[0], q[1];", cos(0.15)),
        (V2 + "h q[0:2]; t q[2]; toffoli q[0], q[1], q[2];", 0.35355339),
        (V2.replace("qelib1", "hqslib1") + "h q[0]; RZZ(0.5*pi) q[0], q[1];", 0.5 - 0.5j),
        (V3 + "pow(0.5) @ x q[0];", 0.5 + 0.5j),
        ("2\n0 hz_1_2 0\n0 x_1_2 1\n1 rz 0 0.4\n2 fs 0 1 1.5 0.5", 0.49003329 - 0.09933467j),
    ],
)
def test_amplitudes_at_all_zeros(text, amplitude):
    assert state_vector(load(text))[0] == pytest.approx(amplitude, abs=1e-8)


@pytest.mark.parametrize("dumps", [qasm2.dumps, qasm3.dumps])
def test_qiskits_exports_of_unused_parameters_and_delays(dumps):
    original = QuantumCircuit(2)
    original.reset(0)
    original.append(library.StatePreparation([0.6, 0, 0, 0.8]), [0, 1])
    original.delay(100, 0)
    original.pauli("XI", [0, 1])
    ours = Statevector(state_vector(parse_qasm(dumps(original))))
    assert ours.equiv(Statevector([0, 0.6, 0.8, 0]))


def test_qiskits_exports_with_complex_parameters():
    original = QuantumCircuit(2)
    original.initialize([0.5, 0.5j, -0.5, 0.3 + 0.4j])
    original.append(library.DiagonalGate(list(np.exp([1j, 2j, 4j, 0.5j]))), [0, 1])
    assert "j," in (text := qasm2.dumps(original))
    assert Statevector(state_vector(parse_qasm(text))).equiv(Statevector(original).reverse_qargs())


def test_inputs_get_their_values():
    original = QuantumCircuit(1)
    original.ry(Parameter("th"), 0)
    text = qasm3.dumps(original)
    assert state_vector(load(text, parameters={"th": 1}))[0] == pytest.approx(0.87758256)
    with pytest.warns(InputWarning, match="no parameter 'phi'"):
        load(text, parameters={"th": 1, "phi": 2})
    with pytest.raises(InputError, match="'th' needs a finite number, not 'one'"):
        load(text, parameters={"th": "one"})
    sized = "input int n; input angle t; qubit[n] q; rx(t) q[-1];"
    assert load(sized, parameters={"n": 3.0, "t": pi}) == load("qubit[3] q; rx(pi) q[2];")
    with pytest.raises(InputError, match=r"'n' must be a whole number, not 2\.5"):
        load(sized, parameters={"n": 2.5, "t": 0})


@pytest.mark.parametrize("measure", ["measure q -> d;", "measure d[0] -> c[0];"])
def test_a_final_measure_of_an_undeclared_register_is_a_warning(measure):
    with pytest.warns(InputWarning, match=r"in\.qasm:6: 'd' is not declared") as caught:
        assert parse_qasm(f"{V2}h q;\n{measure * 2}", "in.qasm") == parse_qasm(V2 + "h q;")
    assert len(caught) == 1


def test_no_gate_may_follow_the_measure_of_undeclared_qubits():
    with pytest.raises(InputError, match="'h' follows a 'measure'"):
        parse_qasm(f"{V2}measure d[0] -> c[0]; h q;")


@pytest.mark.parametrize(
    ("measures", "fault"),
    [
        ("", None),
        ("measure q -> c;", None),
        ("for int i in [3:-1:0] { c[i] = measure q[i]; }", None),
        ("bit[4] d = measure q; c = measure q;", None),
        ("measure q[2:3]; measure q[0:1];", None),
        ("for int i in [0:3] { bit b = measure q[i]; }", None),
        ("c = measure q[{1, 0, 2, 3}];", "give qubits 1, 0, 2, 3"),
        ("let d = c[3:-1:0]; d = measure q;", "give qubits 3, 2, 1, 0"),
        ("c[0:2] = measure q[0:2];", "omit qubit 3"),
        ("c = measure q; c[3] = measure q[0];", "omit qubit 3 and give"),
        ("measure q[1];", "omit qubits 0, 2, 3"),
    ],
)
def test_measurements_give_a_warning_just_if_they_permute_or_omit_qubits(measures, fault):
    with warnings.catch_warnings(record=True, action="always") as caught:
        Readout.of(parse_qasm(f"{V3}h q;\n{measures}", "in.qasm"), None)
    assert [each.category for each in caught] == [InputWarning] * bool(fault)
    assert all(f"the circuit's measurements {fault}" in str(w.message) for w in caught)


def test_a_built_in_gate_that_is_defined_otherwise_after_its_use_gives_a_warning():
    with pytest.warns(InputWarning, match=r"in\.qasm:6: 'sx' is defined after its use"):
        parse_qasm(V2 + "gate g a { sx a; }\ngate sx a { x a; } g q;", "in.qasm")
    with warnings.catch_warnings(action="error"):
        parse_qasm(V2 + "sx q; gate sx a { sdg a; h a; sdg a; } gate t a { t a; t a; }")


def test_a_file_includes_files_beside_it(tmp_path):
    (tmp_path / "my gates").mkdir()
    (tmp_path / "my gates/outer.inc").write_text('include "in.inc"; gate g a { f a; f a; }')
    (main := tmp_path / "main.qasm").write_text(V2 + 'include "my gates/outer.inc"; g q[1];')
    inner = tmp_path / "my gates/in.inc"
    with pytest.raises(InputError, match=r"outer\.inc:1: cannot include 'in\.inc': there is no"):
        load(main)
    inner.write_text("OPENQASM 2.0;\r\ngate f a { t a; }", encoding="utf-16")
    assert load(main) == load(V2 + "t q[1]; t q[1];")
    for text, message in [("\nf;", r"in\.inc:2: "), ('include "outer.inc";', "includes itself")]:
        inner.write_text(text)
        with pytest.raises(InputError, match=message):
            load(main)


@pytest.mark.parametrize(
    "loop",
    [
        "for int i in [0:10**30] { }",
        "for int i in [0:9999999] { h q; }",
        "for int i in [0:9999999] { let a = q[i % 4]; h a; t a; }",
        "for int i in [0:9999] { for int j in [0:9999] { barrier q; } }",
        "for int i in [1:99] { for int j in [0:i * 999999] { h q[0]; } }",
        "for int i in [0:40] { const int k = 2**i; pow(k) @ h q[0]; }",
        "gate g a { for int i in [0:9999] for int j in [0:9999] h a; }",
    ],
)
def test_a_loop_counts_against_the_limit_before_it_is_unrolled(monkeypatch, loop):
    monkeypatch.setattr(interpreter, "unrolled", None)
    with pytest.raises(InputError, match=":5: too many gates"):
        parse_qasm(V3 + loop)


@pytest.mark.parametrize(
    ("program", "message"),
    [
        ("gate new a { reset a; }\nctrl @ new q[0], q[1];", "6: 'new' holds a 'reset'"),
        ("for int i in [0:4] {\nx q[i]; }", "6: index 4 is out of range"),
        ("for int i in [0:0:4] x q;", "5: the step of a range cannot be 0"),
        ("for int i in {0.5} x q;", "5: 'i' must be a whole number"),
        ("for bit b in c { x q; }", "5: the variable of a loop must be a number"),
        ("for int i in [0:1] {\nx q;", "5: this block has no '}'"),
        ("for int i in [0:1] { x q[i]; }\nx q[i];", "6: unknown parameter or constant 'i'"),
        ("for int i in [0:1] {\nqubit r; }", "6: 'qubit r;' cannot stand inside a block"),
        ("while (c[0]) { x q; }", "5: 'while' is a loop on a measured value"),
        ("x q; else x q; if (c[0]) x q;", "5: this 'else' does not follow an 'if'"),
        ("if (c + 1 == 2) x q;", "5: '+' is not read in a condition"),
        ("bit b = c[0];\nif (b) x q;", "6: this condition reads a bit whose first value"),
        ("x q; }", "5: this '}' closes no block"),
        ("box { x q }\nh q;", "5: expected ';'"),
        ("x q[-5];", "5: index -5 is out of range"),
        ("x q[0:4];", "5: index 4 is out of range"),
        ("x q[2:1];", "5: the slice of 'q' from 2 to 1 is empty"),
        ("x q[-2:3];", "5: the slice of 'q' from -2 to 3 wraps around"),
        ("gphase(1) q;", "5: 'gphase' on a register"),
        ("bit b = h q[0];", "5: 'bit b = h q[0];' is not read"),
        ("const bit b = measure q[0];", "5: a 'const' cannot come from a measurement"),
        ("gate f a { g a; }\ngate g a { f a; }", "6: unknown gate 'f': a definition cannot lead"),
        ("gate f(t) a { g a; }\ngate g a {\nrx(t) a; }", "7: unknown parameter or constant 't'"),
        ("g q;\nfloat tau = 1;\ngate g a { rx(tau) a; }", "7: 'g' is called before a constant"),
        pytest.param(
            "".join(f"gate g{i} a {{ g{i + 1} a; }}" for i in range(500)),
            "5: definitions are nested too deeply",
            id="each defined after its use",
        ),
        ("x q[0, 1];", "5: 'q' takes one index"),
        ("cx q[0:1], q[{2, 1}];", "5: 'cx' names a qubit twice"),
        ("let a = q ++ q[0];", "5: 'a' would hold a qubit twice"),
        ("float t = 1;\nt = 2;", "6: 't = 2;' is not read: a variable keeps its first value"),
        ("float t;\nrx(t) q;", "6: cannot evaluate an angle of 'rx': 't' has no value"),
        ("rx(2^3) q;", "5: '^' is not a power in OpenQASM 3"),
        ("rx(1+2j) q[0];", "5: 'rx' has a parameter that is not a real number"),
        ("gate g(z) a { xy(z) a, a; }", "5: 'xy' names a qubit twice"),
        ("gate g(z) a { rx(2 * z) a; }\ng(1j) q;", "6: 'rx' has a parameter that is not a real"),
        ("gate g(k) a { pow(k) @ x a; }", "5: the exponent of 'pow' must be a constant"),
        ("def f(qubit a) { h a; }", "5: 'def' is not read"),
        ("#pragma braket noise bit_flip(0.1) q[0]", "5: noise is not unitary"),
        ("#pragma braket unitary([[1, 1], [0, 1]]) q[0]", "5: the matrix is not unitary"),
        ("ecrx q[0], q[1];", "5: unknown gate 'ecrx': it is not built in"),
        ("siswap q[0], q[1];", "5: unknown gate 'siswap': it is not built in"),
        pytest.param("{" * 200, "5: blocks are nested too deeply", id="deep"),
    ],
)
def test_a_refusal_names_the_line_and_the_cause(program, message):
    with pytest.raises(InputError, match=re.escape(f"in.qasm:{message}")):
        parse_qasm(V3 + program, "in.qasm")
