import json

import pytest

import feynbench as fb

CIRCUIT = fb.generate("grcs", grid="7x7", depth=28)


def test_an_estimate_is_of_the_plan_that_runs():
    found, answer = fb.estimate(CIRCUIT), fb.amplitude(CIRCUIT, "0" * 49, memory="8GB")
    names = ("width", "slices", "log2_cost")
    assert [getattr(found, name) for name in names] == [answer.details[name] for name in names]


def test_less_memory_gives_more_slices_that_fit():
    circuit = fb.generate("sycamore", cycles=10)
    ample, tight = (fb.estimate(circuit, memory=memory) for memory in ("4TB", "80MB"))
    assert tight.slices > ample.slices
    assert tight.predicted_bytes <= 80e6 < ample.predicted_bytes
    assert [other["memory_bytes"] for other in tight.other_limits] == [320 * 10**6]
    assert "320 MB" in str(tight)


def test_limits_that_change_nothing_share_a_line():
    assert str(fb.estimate(CIRCUIT)).endswith("The plan is the same from 500 MB to 32 GB.")


def test_work_far_out_of_reach_is_estimated_and_not_refused():
    found = fb.estimate(fb.generate("sycamore", cycles=16), effort=0.005)
    assert found.log2_cost > 50
    assert found.predicted_s > 1e6


def test_the_cost_follows_the_size_of_the_question():
    strings = [f"{n * 0x9E3779B97F4A7C15 % 2**49:049b}" for n in range(1, 17)]
    circuit = fb.generate("grcs", grid="7x7", depth=16)
    few, many = (fb.estimate(circuit, bits=bits) for bits in (strings[:2], strings))
    assert many.predicted_s > 2 * few.predicted_s
    few, many = (fb.estimate(circuit, shots=shots) for shots in (10, 1000))
    assert many.predicted_s > 10 * few.predicted_s


@pytest.mark.parametrize(
    "question", [(), ("--bits", "0.1"), ("--shots", "5"), ("--observable", "Z0 + X1")]
)
def test_the_command(feynbench, tmp_path, question):
    (tmp_path / "c.qasm").write_text("OPENQASM 3; qubit[3] q; h q; cz q[0], q[1]; t q; h q;")
    assert "Operations  2^" in feynbench("estimate", "c.qasm", *question).stdout
    fields = json.loads(feynbench("estimate", "c.qasm", *question, "--json").stdout)
    assert {"width", "slices", "log2_cost", "predicted_s", "predicted_bytes"} <= set(fields)


def test_two_questions_and_a_simulator_without_estimates_are_refused():
    with pytest.raises(fb.InputError, match="not shots and observable"):
        fb.estimate(CIRCUIT, shots=1, observable="Z0")
    with pytest.raises(fb.UnsupportedError, match="Choose feynrank"):
        fb.estimate(CIRCUIT, simulator="feynmandd")
