import json
from collections import Counter

import numpy as np
import pytest

import feynbench as fb
from feynbench.circuits import write_qasm
from feynbench.reports import draw_figure
from support.oracle import state_vector

CIRCUIT = fb.generate("sycamore", grid="2x5", cycles=12)
P = np.abs(state_vector(CIRCUIT)) ** 2
DRAWN = np.random.default_rng(0).choice(1024, 600, p=0.8 * P / P.sum() + 0.2 / 1024)
SHOTS = [f"{index:010b}" for index in DRAWN]


def scores(p, outcomes):
    linear, log = outcomes * p - 1, np.log(outcomes * p) + np.euler_gamma
    return [f(x) for x in (linear, log) for f in (np.mean, lambda x: x.std(ddof=1) / len(x) ** 0.5)]


def numbers(score):
    return [score.linear, score.linear_error, score.log, score.log_error]


def with_measurements(qubits):
    lines = [f"measure q[{qubit}] -> c[{bit}];" for bit, qubit in enumerate(qubits)]
    return f"{write_qasm(CIRCUIT)}\ncreg c[{len(qubits)}];\n{' '.join(lines)}"


def test_the_scores_of_a_list_a_dict_and_an_array_are_those_of_a_state_vector():
    score = fb.xeb(CIRCUIT, SHOTS)
    assert numbers(score) == pytest.approx(scores(P[DRAWN], 1024))
    assert score.log2_probabilities == pytest.approx(np.log2(P[DRAWN]))
    assert 0 < score.rounding_error < 1e-9
    for shots in (Counter(SHOTS), np.array([list(map(int, shot)) for shot in SHOTS])):
        other = fb.xeb(CIRCUIT, shots)
        assert (numbers(other), other.shots) == (pytest.approx(numbers(score)), 600)
    assert fb.xeb(CIRCUIT, SHOTS, first=7).log2_probabilities == pytest.approx(
        np.log2(P[DRAWN[:7]])
    )


@pytest.mark.parametrize("most_strings", [1 << 20, 1], ids=["summed", "doubled"])
def test_unmeasured_qubits_are_summed_over(most_strings, monkeypatch, tmp_path):
    monkeypatch.setattr("feynbench.simulators.outcomes.marginals._MOST_STRINGS", most_strings)
    shots = [shot[1] + shot[7] + shot[4] for shot in SHOTS]
    marginal = P.reshape((2,) * 10).sum(axis=(0, 2, 3, 5, 6, 8, 9))
    p = np.array([marginal[int(s[0]), int(s[2]), int(s[1])] for s in shots])
    for how in ({}, {"checkpoint": tmp_path}):
        score = fb.xeb(with_measurements([4, 7, 1]), shots, "qiskit", **how)
        assert numbers(score) == pytest.approx(scores(p, 8))


def test_threads_and_a_checkpoint_give_the_same_probabilities(tmp_path):
    circuit = fb.generate("grcs", grid="6x6", depth=16)
    shots = fb.sample(circuit, 40)
    plain, threaded = (fb.xeb(circuit, shots, threads=count) for count in (1, 2))
    assert threaded.log2_probabilities == plain.log2_probabilities
    first, resumed = (fb.xeb(circuit, shots, checkpoint=tmp_path) for _ in range(2))
    assert first.log2_probabilities == pytest.approx(plain.log2_probabilities)
    assert (resumed, resumed.details["resumed"]) == (first, 1)


def test_the_first_of_some_counts_are_marked_as_biased():
    with pytest.warns(fb.InputWarning, match="biased"):
        score = fb.xeb(CIRCUIT, {SHOTS[0]: 2, SHOTS[1]: 5, SHOTS[2]: 1}, first=4)
    assert (score.shots, score.linear) == (4, pytest.approx(1024 * P[DRAWN[:2]].mean() - 1))


def test_a_shot_that_cannot_occur_is_counted():
    score = fb.xeb("qreg q[2]; h q[0]; cx q[0], q[1];", {"00": 5, "11": 4, "01": 1})
    assert (score.linear, score.log) == (pytest.approx(0.8), -np.inf)
    assert "of which 1 cannot occur" in str(score)


def test_a_better_bit_order_is_named_and_noise_gets_no_advice(recwarn):
    noise = [f"{index:010b}" for index in np.random.default_rng(1).integers(1024, size=600)]
    assert abs(fb.xeb(CIRCUIT, noise).linear) < 0.15
    assert not recwarn
    with pytest.warns(fb.InputWarning, match="75 of them score .* Try --bit-order qiskit"):
        fb.xeb(CIRCUIT, [shot[::-1] for shot in SHOTS])


@pytest.mark.parametrize(
    ("shots", "more", "message"),
    [
        ([SHOTS[0], "0110"], {}, "entry 2: '0110' has 4 bit"),
        ({SHOTS[0]: 0.5}, {}, "are not counts"),
        (SHOTS, {"first": 0}, "at least 1"),
        ([], {}, "no bit string"),
    ],
)
def test_bad_shots_are_refused(shots, more, message):
    with pytest.raises(fb.InputError, match=message):
        fb.xeb(CIRCUIT, shots, **more)


def test_the_command_reads_counts_through_the_measurements(feynbench, tmp_path):
    order = [3, 9, 0, 5, 1, 8, 2, 7, 4, 6]
    (tmp_path / "c.qasm").write_text(with_measurements(order))
    counts = Counter("".join(shot[qubit] for qubit in reversed(order)) for shot in SHOTS)
    (tmp_path / "counts.json").write_text(json.dumps(counts))
    command = ("xeb", "c.qasm", "--shots-file", "counts.json")
    fields = json.loads(feynbench(*command, "--bit-order", "qiskit", "--json").stdout)
    stated = [fields[name] for name in ("linear", "linear_error", "log", "log_error")]
    assert stated == pytest.approx(scores(P[DRAWN], 1024))
    assert (fields["shots"], len(fields["log2_probabilities"])) == (600, len(counts))
    assert "Try --bit-order qiskit" in feynbench(*command).stderr


def test_a_sweep_cross_checks_the_scores_and_draws_them(tmp_path):
    (tmp_path / "shots.txt").write_text("\n".join(SHOTS[:50]))
    reference = {"value": 0.8, "error": 0.1, "source": "A paper"}
    experiment = {
        "files": [CIRCUIT],
        "shots_file": str(tmp_path / "shots.txt"),
        "reference": reference,
    }
    runs = fb.run(
        {"simulators": ["feynrank", "aer"], "experiments": [experiment]}, out=tmp_path / "out"
    )
    linear, error, *_ = scores(P[DRAWN[:50]], 1024)
    assert list(runs["verdict"]) == ["agree"] * 2
    assert list(runs["linear"]) == pytest.approx([linear] * 2)
    table = (tmp_path / "out/report/tables.md").read_text()
    assert f"{linear:.3f} ± {error:.3f}" in table
    assert "0.8 ± 0.1" in table
    assert "A paper" in table
    (panel,) = draw_figure(runs, kind="porter_thomas").axes
    assert panel.patches[0].get_data().values.sum() / 4 == pytest.approx(1)
