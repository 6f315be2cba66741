import re
from itertools import product

import numpy as np
import pytest
from scipy.linalg import block_diag

from feynbench.circuits import InputError, load, parse_real
from support.oracle import state_vector, unitary


def text_of(gates, constants="-----"):
    return (
        "# RevLib\n.version 1.0\n.numvars 5\n.variables a b c d e\n.inputs a b c d e\n"
        f".constants {constants}\n.garbage 1----\n.begin\n{gates}\n.end\n"
    )


FUNCTIONS = {
    "t1 b": lambda a, b, c, d, e: (a, 1 - b, c, d, e),
    "T3 a -c b # note": lambda a, b, c, d, e: (a, b ^ (a & ~c), c, d, e),
    "t5 e d -c b a": lambda a, b, c, d, e: (a ^ (b & ~c & d & e), b, c, d, e),
    "f2 a e": lambda a, b, c, d, e: (e, b, c, d, a),
    "f4 a -b d c": lambda a, b, c, d, e: (a, b, d, c, e) if a > b else (a, b, c, d, e),
    "p3 a b c": lambda a, b, c, d, e: (a, a ^ b, c ^ (a & b), d, e),
    "p c b a": lambda a, b, c, d, e: (a ^ (b & c), b ^ c, c, d, e),
    "p a b c\npi a b c\np+ c d e\np c d e": lambda *bits: bits,
    "v b c\nt2 a b\nv+ b c\nt2 a b\nv2 a c": lambda a, b, c, d, e: (a, b, c ^ (a & b), d, e),
}


@pytest.mark.parametrize("gates", FUNCTIONS)
def test_gates_compute_their_reversible_functions(gates):
    inputs = list(product((0, 1), repeat=5))
    expected = np.eye(32)[:, [inputs.index(FUNCTIONS[gates](*bits)) for bits in inputs]]
    np.testing.assert_allclose(unitary(load(text_of(gates))), expected, atol=1e-13)


def test_v_is_the_root_of_not():
    root = (1 + 1j) / 2 * np.array([[1, -1j], [-1j, 1]])
    circuit = load(".variables a b\n.define v a b\n.cost 1\n.enddefine\n.begin\nv a b\n.end")
    np.testing.assert_allclose(unitary(circuit), block_diag(np.eye(2), root), atol=1e-15)


def test_constants_set_the_first_state():
    assert state_vector(load(text_of("t2 b e", "-10--")))[0b01001] == pytest.approx(1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (text_of("t3 a b"), "9: 't3' acts on 3 qubit(s), not 2"),
        (text_of("p4 a b c d"), "9: 'p4' acts on 3 qubit(s), not 4"),
        (text_of("f a"), "9: 'f' acts on 2 qubit(s), not 1"),
        (text_of("t2 a -b"), "9: only a control can be negated"),
        (text_of("t2 -a a"), "9: 't2' names a qubit twice"),
        (text_of("t2 a z"), "9: unknown qubit 'z'"),
        (text_of("q2 a b"), "9: unknown gate 'q2'. RevLib's gates are"),
        (text_of("t1 a", "01"), "8: '.constants' needs one of"),
        (text_of("t1 a").replace("5", "6"), "8: '.numvars' is 6"),
        (text_of("t1 a").removesuffix(".end\n"), "9: expected '.end'"),
        (text_of(".end\nt1 a"), "10: expected nothing after '.end'"),
        (".module adder\n.begin", "1: '.module' is not read"),
        (".begin\n.end", "1: no line like '.variables a b'"),
    ],
    ids=lambda value: value[-24:],
)
def test_a_refusal_names_the_line_and_the_cause(text, message):
    with pytest.raises(InputError, match=re.escape(f"in.real:{message}")):
        parse_real(text, "in.real")
