import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from feynbench.circuits import Circuit, Gate, InputError, load, parse_qc
from support.oracle import unitary

TEXT = """# An adder's header
.v a b,c 1 2 3
.i a b c
.o a b c

BEGIN pair(x, y)
H x; cnot x y
END pair

BEGIN
pair^2 c a
T* a
P b  # S
Zd a b c
tof 1
t3 a b' 2
Z a b
F a 1 2
tof a b c 1 2 3
END
"""


def test_the_gates_are_those_that_qiskit_makes():
    expected = QuantumCircuit(6)
    for _ in range(2):
        expected.h(2)
        expected.cx(2, 0)
    expected.tdg(0)
    expected.s(1)
    expected.ccz(0, 1, 2)
    expected.x(3)
    expected.ccx(0, 1, 4, ctrl_state="01")
    expected.cz(0, 1)
    expected.cswap(0, 3, 4)
    expected.mcx([0, 1, 2, 3, 4], 5)
    np.testing.assert_allclose(
        unitary(load(TEXT)), Operator(expected).reverse_qargs().data, atol=1e-13
    )


def test_qubits_are_numbered_as_listed():
    assert parse_qc(".v 2 1 0\nbegin\nh 0\nend") == Circuit(3, (Gate("h", (2,)),))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("BEGIN\nH c\nEND", "3: unknown qubit 'c'"),
        ("BEGIN\ntof a a\nEND", "3: 'tof' names a qubit twice"),
        ("BEGIN\nt3 a b\nEND", "3: 't3' acts on 3 qubit(s), not 2"),
        ("BEGIN\nH\nEND", "3: 'H' acts on 1 qubit(s), not 0"),
        ("BEGIN\nV a\nEND", "3: unknown gate 'V'"),
        ("BEGIN\nRz(pi/2^3) a\nEND", "3: 'Rz(pi/2^3)' is not read"),
        ("BEGIN\ntof a b'\nEND", "3: only a control"),
        ("BEGIN\nH^99999999 a\nEND", "3: too many gates"),
        ("BEGIN\nH a", "3: expected 'END'"),
        ("H a", "2: expected 'BEGIN'"),
        (".c 0 1\nBEGIN\nEND", "2: '.c' starts a qubit at 1"),
    ],
)
def test_a_refusal_names_the_line_and_the_cause(text, message):
    with pytest.raises(InputError, match=re.escape(f"in.qc:{message}")):
        parse_qc(f".v a b\n{text}", "in.qc")


@given(st.integers(0, len(TEXT)), st.integers(0, 6), st.text("ab1 \n#'^(),;.é", max_size=3))
def test_damaged_text_is_read_or_refused_with_a_line(start, length, insert):
    try:
        parse_qc(TEXT[:start] + insert + TEXT[start + length :], "in.qc")
    except InputError as error:
        assert re.match(r"in\.qc:\d+: \S", str(error))
