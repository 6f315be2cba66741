import json
from dataclasses import fields
from pathlib import Path

import pytest

from feynbench.circuits import InputError
from feynbench.harness.recording import store
from feynbench.schema.names import Status
from feynbench.schema.record import Answer, Question, RunRecord

ROOT = Path(__file__).parents[2]
OLD_RUNS = (ROOT / "tests/releases/0.1/results/runs.jsonl").read_text().splitlines()


def record(**parts):
    question = Question(task="amplitude", bits="01", simulator="s", options={}, threads=1, repeat=0)
    plain = {"id": "a", "circuit": "c", "time_limit_s": 10, "memory_limit_bytes": 10**9}
    return RunRecord(**{"status": Status.OK, "question": question, **plain, **parts})


def test_the_lines_of_release_0_1_come_back_unchanged():
    for line in map(json.loads, OLD_RUNS):
        assert RunRecord.from_fields(line).to_fields() == line


def test_neither_a_parameter_nor_a_detail_replaces_a_field():
    strays = {"status": "mine", "total_s": 0, "re": 7, "bits": "11"}
    answer = Answer(re=0.5, details=strays | {"n": 1, "nodes": 3})
    flat = record(total_s=2, answer=answer, parameters=strays | {"n": 20}).to_fields()
    wanted = {"status": "ok", "total_s": 2, "re": 0.5, "bits": "01", "n": 20, "nodes": 3}
    assert {key: flat[key] for key in wanted} == wanted


def test_a_damaged_record_is_named_by_its_line(tmp_path):
    line = json.loads(OLD_RUNS[0])
    del line["time_limit_s"]
    (tmp_path / "runs.jsonl").write_text(f"{OLD_RUNS[1]}\n{json.dumps(line)}\n")
    with pytest.raises(InputError, match=r"runs.jsonl:2: a damaged record: .*time_limit_s"):
        store.latest_records(tmp_path / "runs.jsonl")


def test_the_manual_names_every_field():
    page = (ROOT / "docs/results-format.md").read_text()
    names = {each.name for part in (RunRecord, Question, Answer) for each in fields(part)}
    assert {name for name in names if f"`{name}`" not in page} <= {"answer", "question", "details"}
