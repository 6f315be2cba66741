"""What release 0.2 promises beyond 0.1: five tasks, their run ids, and plug-ins that answer them.

`frame.jsonl` is that release's `load_results("results").to_json(orient="records", lines=True)`,
cut to the columns that are not in the records.
"""

import json
from pathlib import Path

import pytest
from releases import surface

import feynbench
from feynbench.harness import load_results, measure_amplitude, run_sweep

RELEASE = Path(__file__).parent / "0.2"
# What defines a run, and what a correct simulator must answer.
QUESTION = ("task", "bits", "shots", "seed", "simulator", "options", "circuit", "status", "method")
ANSWER = ("re", "im", "probability", "expectation", "batch_size")


def records(folder):
    lines = (folder / "runs.jsonl").read_text().splitlines()
    return {record["id"]: record for record in map(json.loads, lines)}


def batch(record):
    parts = zip(record.get("batch_re", ()), record.get("batch_im", ()), strict=True)
    return [complex(re, im) * 2 ** record["batch_exponent"] for re, im in parts]


def test_a_config_with_every_key_has_the_same_run_ids():
    pinned = json.loads((RELEASE / "surface.json").read_text())
    assert surface.run_ids(RELEASE / "every_key.yaml") == pinned["run_ids"]


def test_its_results_have_the_same_columns_and_verdicts():
    frame = load_results(RELEASE / "results")
    rows = json.loads(frame.to_json(orient="records"))
    pinned = map(json.loads, (RELEASE / "frame.jsonl").read_text().splitlines())
    for row, old in zip(rows, pinned, strict=True):
        for column, value in old.items():
            expected = pytest.approx(value, abs=1e-8) if isinstance(value, float) else value
            assert row[column] == expected, column
    assert {"sweep", "shipped", "provenance", "pending"} <= set(frame.attrs)


def test_its_sweep_and_plug_ins_give_the_same_runs_and_answers_afresh(tmp_path):
    run_sweep(RELEASE / "sweep.yaml", tmp_path)
    stored, fresh = records(RELEASE / "results"), records(tmp_path)
    assert fresh.keys() == stored.keys()
    for run_id, old in stored.items():
        new = fresh[run_id]
        assert old.keys() <= new.keys()
        for key in (*QUESTION, "calls", "given"):
            assert new.get(key) == old.get(key), key
        for key in old.keys() & ANSWER:
            assert new[key] == pytest.approx(old[key], abs=1e-12), key
        assert batch(new) == pytest.approx(batch(old), abs=1e-12)
    verdicts = (load_results(folder)["verdict"] for folder in (tmp_path, RELEASE / "results"))
    assert list(next(verdicts)) == list(next(verdicts))


@pytest.mark.parametrize("name", ["Plain", "Complete"])
def test_its_plug_ins_answer_in_the_callers_process(name):
    plugin = RELEASE / "plugin.py"
    circuit = feynbench.generate(f"{plugin}:checked_ring", n=3)
    chosen = {"simulator": f"{plugin}:{name}", "max_qubits": 6}
    for ask, question in [
        (feynbench.amplitude, "010"),
        (feynbench.amplitudes, "0.."),
        (feynbench.probability, "1.0"),
        (feynbench.expectation, "X0 Z1 - Y2"),
    ]:
        assert ask(circuit, question, **chosen) == pytest.approx(ask(circuit, question), abs=1e-12)
    assert [len(shot) for shot in feynbench.sample(circuit, 4, **chosen)] == [3] * 4
    with pytest.raises(feynbench.InputError, match="a ring needs three qubits"):
        feynbench.generate(f"{plugin}:checked_ring", n=2)


def test_what_its_functions_return_has_the_attributes_of_its_manual():
    circuit = feynbench.load("OPENQASM 3; qubit q; h q;")
    outcome = measure_amplitude(circuit, "0")
    assert (outcome.status, outcome.message) == ("ok", None)
    assert outcome.fields["re"] == pytest.approx(0.5**0.5)
    assert min(outcome.total_s, outcome.cpu_s, outcome.peak_mb) >= 0
    for result in (feynbench.amplitude(circuit), feynbench.expectation(circuit, "X0")):
        assert result.log2_abs <= 1e-12
        assert min(result.plan_s, result.contract_s, result.error_bound) >= 0
        assert result.details["precision"] == "double"
