import json
import shutil

import pytest
from typer.testing import CliRunner

from feynbench import harness
from feynbench.circuits import InputError
from feynbench.harness.cli.compare import app
from feynbench.harness.comparison import compare_results

SWEEP = """
simulators: [feynmandd]
experiments: [{family: grcs, gate: cz, grid: [4x4, 4x5, 2x2], depth: 10}]
"""


@pytest.fixture(scope="module")
def before(tmp_path_factory):
    folder = tmp_path_factory.mktemp("compare")
    (config := folder / "sweep.yaml").write_text("name: small" + SWEEP)
    harness.run_sweep(harness.plan_sweep(harness.load_sweep(str(config))), folder / "a")
    return folder / "a"


def test_a_slower_run_a_changed_answer_and_a_changed_status(before, tmp_path):
    after = shutil.copytree(before, tmp_path / "b")
    runs = [json.loads(line) for line in (after / "runs.jsonl").read_text().splitlines()]
    runs[0]["total_s"] *= 2
    runs[0]["phase"] += 1e-12
    runs[1]["phase"] += 1
    runs[2].update(status="error", message="broken")
    (after / "runs.jsonl").write_text("".join(json.dumps(run) + "\n" for run in runs))
    found = compare_results(before, after)
    assert list(found.ratios.query("field == 'total_s'")["ratio"].dropna()) == [2, 1]
    assert list(found.changes["what"]) == ["answer", "status"]
    result = CliRunner().invoke(app, [str(before), str(after)])
    assert (result.exit_code, "ok -> error" in result.output) == (1, True)


def test_beside_the_paper(before):
    result = CliRunner().invoke(app, [str(before), "paper"])
    assert result.exit_code == 0
    for text in ("0.0123", "arXiv:2510.06775", "the machines differ"):
        assert text in result.output
    assert "2x2" not in result.output


def test_a_missing_folder_is_bad_input(before, tmp_path):
    with pytest.raises(InputError):
        compare_results(before, tmp_path)
