"""The values come from the specification's examples, from C's rules, or from NumPy's types."""

import random
import re
from math import pi

import numpy as np
import pytest

from feynbench.circuits import InputError, parse_qasm

HEAD = """OPENQASM 3.0; qubit q;
const angle[4] a = 7 * (pi / 8); const angle[4] b = pi / 8; const angle[4] c = 5 * (pi / 4);
const uint[4] two = 2; const uint[6] u = 37; const int[8] k = -100; const bool yes = true;
"""


def value_of(program):
    """The last statement of `program` is the expression."""
    *declarations, expression = program.split(";")
    text = "".join(f"{each};" for each in declarations)
    return parse_qasm(f"{HEAD}{text} rx({expression}) q;", "in.qasm").gates[0].params[0]


VALUES = {
    **{"-7 % 3": -1, "7 % -3": 1, "mod(-7, 3)": -1, "mod(7.5, 2)": 1.5, "int(-7 / 2)": -3},
    **{"7**21 % 15": 7, "pow(7, 21) % 15": 7, "int n = (3**39 + 1) / 2; n % 1000": 134},
    **{"2**-2": 0.25, "pow(0.5, 2)": 0.25, "-pow(2, pow(2, 2))": -16, "pi / 2**99": pi / 2**99},
    **{"2**3**2": 512, "-2**2": -4, "1 + 1 << 2": 8, "7 - 2 - 1": 4, "2 * 7 % 4": 2, "-7 >> 1": -4},
    **{"((2**60 + 1) << 1) % 4": 2, "6 & 3 | 8": 10, "0x1F + 0b11 + 0o7 + 1_0": 51},
    **{"int(yes) * 0.8": 0.8, "float(!yes || 1 < 2 == true)": 1, "bool f = 0.5; f + yes": 2},
    **{"int(-2.9)": -2, "floor(-2.5)": -3, "ceiling(-2.5)": -2, "k * 3": -300, "-u": -37},
    **{"uint[8](k)": 156, "int[6](u)": -27, "u << 1": 10, "~u": 26, "int[8](-128)": -128},
    **{"popcount(u)": 3, "rotl(u, 3)": 44, "rotr(u, 1)": 50},
    "float[32] x = 0.1; x": float(np.float32(0.1)),
    "float[32] x = 0.1; x * x / 3": float(np.float32(0.1) * np.float32(0.1) / np.float32(3)),
    "float[16](0.1) * 3.0": float(np.float16(0.1)) * 3,
    **{"a + b": pi, "b - a": 5 * pi / 4, "a / two": 3 * pi / 8, "two * c": pi / 2, "c / b": 10},
    **{"-b": 15 * pi / 8, "(a + b + b) << 2": pi / 2, "(a + b + b) >> 2": pi / 4},
    **{"angle[20](-pi / 2)": 3 * pi / 2, "angle[4](2 * pi)": 0, "angle[2](1.0)": pi / 2},
    **{"angle[2](pi / 4)": 0, "angle[2](3 * pi / 4)": pi, "angle[3](c) + angle[8](b)": 11 * pi / 8},
    **{
        "angle t = -1.0; t": 2 * pi - 1,
        "angle t = 0.3; t": 0.3,
        "angle t = 4.0; 2 * t": 8 - 2 * pi,
    },
    **{"c * 0.5": 5 * pi / 8, "-float(b)": -pi / 8, "cos(a + b)": -1, "int(a + b == pi)": 1},
}


@pytest.mark.parametrize("program", VALUES)
def test_the_value_of_an_expression(program):
    assert value_of(program) == pytest.approx(VALUES[program], rel=1e-15, abs=0)


def test_a_power_of_integers_is_an_integer_in_an_index():
    assert parse_qasm("qubit[4] q; x q[(2**3 - 1) / 2];").gates[0].qubits == (3,)


def test_inputs_and_the_variables_of_loops_have_their_types():
    text = "input angle[2] t; qubit q; rx(t) q; for angle s in {-pi} { rx(s) q; }"
    gates = parse_qasm(text, parameters={"t": -1.5}).gates
    assert [gate.params for gate in gates] == [(3 * pi / 2,), (pi,)]


@pytest.mark.parametrize(
    ("program", "cause"),
    [
        ("1 / 2**3", "1/8 is an integer division"),
        ("pow(3 / 2) @ x q; 0", "3/2 is an integer division"),
        ("pow(1e15 + 0.5) @ x q; 0", "would lose its digits"),
        ("int[8] n = 128; n", "128 does not fit in the type 'int[8]'"),
        ("k + k", "-200 does not fit in the type 'int[8]'"),
        ("two - u", "-35 does not fit in the type 'uint[6]'"),
        ("uint(-1)", "-1 does not fit in the type 'uint'"),
        ("for uint[2] i in [0:4] { x q; } 0", "4 does not fit"),
        ("float[32](1e39)", "does not fit in the type 'float[32]'"),
        ("float[20](1)", "there is no 'float[20]'"),
        ("int[10**9](1)", "the width of a type"),
        ("9**9**9", "more than 1024 bits"),
        ("1 << 10**12", "more than 1024 bits"),
        ("1 << -1", "cannot shift by -1"),
        ("1.5 << 1", "takes integers"),
        ("-7.5 % 2", "no sign"),
        ("c + 3.0", "out of [0, 2π)"),
        ("int(a)", "cannot be cast"),
        ("int(1im > 0)", "not a real number"),
        ('bit[2] pi = "01"; int(pi)', "'pi' holds bits"),
        ("duration tau = 1ns; tau", "'tau' is a duration"),
        ("bit(1)", "a cast is read only to"),
        ("u[0]", "no bit string, index or duration"),
    ],
)
def test_what_has_no_one_value_is_refused(program, cause):
    with pytest.raises(InputError, match=rf"in\.qasm:4: .*{re.escape(cause)}"):
        value_of(program.replace("} 0", "} id q; 0"))


def test_random_expressions_are_read_or_refused_with_a_line():
    rng = random.Random(0)
    atoms = "a c two u k yes 0 -3 64 0.5 1e308 1e999 1im 2**1000 float[16](9) angle(1.0)".split()  # noqa: SIM905
    forms = [f"({{}} {sign} {{}})" for sign in "+ - * / % ** << >> & | < == &&".split()]  # noqa: SIM905
    forms += [
        f"{name}({{}})" for name in ("-", "~", "!", "int[8]", "uint", "angle[3]", "float[32]")
    ]
    forms += ["rotl({}, {})", "mod({}, {})", "popcount({})", "floor({})", "int[{}]({})"]

    def expression(depth):
        if not depth:
            return rng.choice(atoms)
        return rng.choice(forms).format(expression(depth - 1), expression(rng.randrange(depth)))

    for _ in range(400):
        statement = rng.choice(["rx({}) q;", "pow(0.5) @ u3(1, {0}, {0}) q;", "uint[8] n = {};"])
        try:
            parse_qasm(HEAD + statement.format(expression(2)), "in.qasm", u_gate="specification")
        except InputError as error:
            assert str(error).startswith("in.qasm:4: ")
