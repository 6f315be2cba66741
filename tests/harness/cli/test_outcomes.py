import json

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
    ],
)
def test_bad_input_exits_with_2(feynbench, arguments, message):
    result = feynbench(*arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr
