"""One file and one line in the registry make a task. See `site/toy_task.py`."""

import json
import subprocess
import sys

SWEEP = """
simulators: [feynrank, 'toy_task:Wrong']
experiments: [{files: plus.qasm, leading: [1, 2]}]
report: {plots: []}
"""
# The config's keys and the commands are made at import, so this needs an interpreter of its own.
SCRIPT = """
import contextlib, io, json, toy_task
from feynbench.harness.tasks.registry import TASKS

TASKS.append(toy_task.KIND)

import feynbench
from feynbench.harness import plan_sweep
from feynbench.harness.cli import app
from feynbench.harness.results import answer_text
from feynbench.reports import build_tables

def printed(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        app(arguments, standalone_mode=False)
    return out.getvalue()

def refusal(**keys):
    try:
        plan_sweep({"simulators": "feynrank", "experiments": [{"files": "plus.qasm", **keys}]})
    except feynbench.InputError as error:
        return str(error).partition(": ")[2]

runs = feynbench.run("sweep.yaml", "out")
table = build_tables(runs)[0]
print(json.dumps({
    "help": printed("--help"),
    "text": printed("ones", "plus.qasm", "--leading", "2"),
    "json": json.loads(printed("ones", "plus.qasm", "--leading", "1", "--json")),
    "refusals": [refusal(task="ones"), refusal(task="sample", leading=1), refusal(leading=10)],
    "ids": runs["id"].nunique(),
    "runs": runs[["label", "leading", "verdict", "refereed"]].values.tolist(),
    "answer": answer_text(runs.iloc[1]),
    "table": [table.name, table.title],
    "columns": {each.heading: [cell.text for cell in each.cells] for each in table.columns},
}))
"""


def test_a_new_task_reaches_the_command_the_sweep_the_cross_check_and_the_table(fake, tmp_path):
    (tmp_path / "plus.qasm").write_text("OPENQASM 3; qubit[3] q; h q;")
    (tmp_path / "sweep.yaml").write_text(SWEEP)
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    seen = json.loads(done.stdout)

    assert "Compute the chance of leading ones." in seen["help"]
    assert seen["text"] == "2 ones: 0.250\n"
    assert round(seen["json"]["miss"], 9) == 0.5
    assert seen["refusals"] == [
        "'task: ones' needs 'leading'",
        "'leading' needs 'task: ones'",
        "leading: input should be less than or equal to 9",
    ]

    assert seen["ids"] == 4
    assert seen["runs"] == [
        [label, first, verdict, True]
        for first in (1, 2)
        for label, verdict in (("feynrank", "agree"), ("Wrong", "disagree"))
    ]
    assert seen["answer"] == "a chance of 0.900"

    assert seen["table"] == ["files ones", "Circuits from files, plus.qasm, leading ones"]
    assert seen["columns"]["Hit"] == ["0.500000", "0.250000"]
    assert seen["columns"]["Miss"] == ["0.500000", "0.750000"]
    assert "files-ones/file=plus.qasm,leading=2/miss" in "".join(
        file.read_text() for file in (tmp_path / "out/report").glob("*.tex")
    )
