import json
import math

import pytest

HEADER = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "bell.qasm").write_text(HEADER + "qreg q[3]; x q[0]; h q[1]; cx q[1],q[2];")
    (tmp_path / "wide.qasm").write_text(HEADER + "qreg q[1200]; h q;")


def test_probability_as_text_and_json(feynbench):
    text = feynbench("probability", "bell.qasm", "--bits", "1.1", "--simulator", "feynmandd")
    assert text.stdout == "0.5\n"
    fields = json.loads(feynbench("probability", "bell.qasm", "--bits", "..0", "--json").stdout)
    assert fields["probability"] == pytest.approx(0.5)


def test_a_probability_below_a_double_prints_as_a_power(feynbench):
    base, exponent = feynbench("probability", "wide.qasm", "--bits", "0" * 1200).stdout.split("^")
    assert (base, float(exponent)) == ("2", pytest.approx(-1200))


def test_sample_prints_a_shot_a_line_by_the_seed(feynbench):
    first, again, other = (
        feynbench("sample", "bell.qasm", "--shots", "40", "--seed", seed).stdout.splitlines()
        for seed in "112"
    )
    assert first == again != other
    assert (len(first), set(first)) == (40, {"100", "111"})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("probability", "bell.qasm", "--bits", "1."), "2 characters for a circuit of 3"),
        (("sample", "bell.qasm", "--shots", "0"), "shots"),
        (("amplitudes", "bell.qasm"), "either --bits"),
        (("amplitudes", "bell.qasm", "--bits", "000,0.0"), "string 2 of the list"),
        (("expectation", "bell.qasm", "--observable", "Z3"), "Z3 is out of range"),
    ],
)
def test_bad_input_exits_with_2(feynbench, arguments, message):
    result = feynbench(*arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr


def test_amplitudes_of_a_pattern_as_json_and_of_a_file_as_text(feynbench, tmp_path):
    fields = json.loads(feynbench("amplitudes", "bell.qasm", "--bits", "1..", "--json").stdout)
    half, zero = pytest.approx([0.5**0.5, 0]), pytest.approx([0, 0])
    assert fields["amplitudes"] == {"100": half, "101": zero, "110": zero, "111": half}
    assert fields["total_s"] > 0
    (tmp_path / "bits").write_text("111\r\n\r\n011\r\n")
    words = feynbench("amplitudes", "bell.qasm", "--bits-file", "bits").stdout.split()
    assert words[::2] == ["111", "011"]
    assert list(map(complex, words[1::2])) == pytest.approx([0.5**0.5, 0])


def test_amplitudes_below_a_double_come_with_their_exponent(feynbench, tmp_path):
    (tmp_path / "h.qasm").write_text(HEADER + "qreg q[2200]; h q;")
    fields = json.loads(feynbench("amplitudes", "h.qasm", "--bits", "0" * 2200, "--json").stdout)
    ((real, _),) = fields["scaled_amplitudes"].values()
    assert math.log2(real) + fields["exponent"] == pytest.approx(-1100)


def test_an_expectation_value_with_a_parameter_and_one_plain_warning(feynbench, tmp_path):
    (tmp_path / "t.qasm").write_text("OPENQASM 3; input float a; qubit q; ry(a) q;")
    flags = ("--parameter", "a=2*pi/3", "--parameter", "spare=1", "--u-gate", "qiskit", "--json")
    result = feynbench("expectation", "t.qasm", "--observable", "Z0", *flags)
    assert json.loads(result.stdout)["expectation"] == pytest.approx(-0.5)
    (line,) = result.stderr.splitlines()
    assert line.startswith("Warning: t.qasm")


def test_an_imprecise_answer_is_shown_with_its_error_and_a_warning(feynbench, tmp_path):
    # A mirror whose halves differ in no gate that the reduction could cancel: a true zero.
    gates = "ry(0.3) q[0]; cx q[0],q[1]; ry(0.9) q[1]; rx(0.4) q[0]; cz q[0],q[1];"
    undone = "cz q[0],q[1]; rx(-0.4) q[0]; ry(-0.9) q[1]; cx q[0],q[1]; ry(-0.3) q[0];"
    (tmp_path / "zero.qasm").write_text(f"{HEADER} qreg q[2]; {gates} {undone}")
    options = ("--option", "rules=[pinned]")
    done = feynbench("amplitude", "zero.qasm", "--bits", "10", *options)
    assert done.stdout.startswith("0 ± ")
    assert float(done.stdout.split()[-1]) < 1e-28
    assert "cannot be told from zero" in done.stderr
    batch = feynbench("amplitudes", "zero.qasm", "--bits", ".0", *options)
    first, second = batch.stdout.splitlines()
    assert (complex(first.split()[1]), second[:7]) == (pytest.approx(1), "10 0 ± ")
    assert "Warning" not in batch.stderr
