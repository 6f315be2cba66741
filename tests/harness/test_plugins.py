import shutil
import sys

import pytest

from feynbench.harness import load_sweep, plan_sweep

OWN = """
from feynbench.circuits import Circuit, Gate
from feynbench.simulators import Amplitude, Result

class Half:
    def amplitude(self, circuit, bits, resources):
        return Result(Amplitude(0.5))

def plus(rng, status: int = 2):
    return Circuit(status, [Gate("h", (qubit,)) for qubit in range(status)])
"""
SWEEP = f"""
simulators:
- My Code/own.py:Half
- name: command
  argv: ['{sys.executable}', -S, '{{here}}/My Code/script.py', '{{circuit}}']
  pattern: '(?P<re>\\S+) (?P<im>\\S+)'
  depends_on: table.txt
experiments: [{{family: 'My Code/own.py:plus'}}]
"""


@pytest.fixture(autouse=True)
def own_files(tmp_path):
    (tmp_path / "My Code").mkdir()
    (tmp_path / "My Code/own.py").write_text(OWN)
    (tmp_path / "My Code/script.py").write_text("print(0.5, 0)")
    (tmp_path / "table.txt").write_text("1")
    (tmp_path / "sweep.yaml").write_text(SWEEP)


def ids(folder):
    return [run.id for run in plan_sweep(load_sweep(folder / "sweep.yaml")).cases[0].runs]


def test_plugins_lie_beside_the_config_and_no_folder_is_stored(sweep, tmp_path):
    frame = sweep(SWEEP)
    assert list(frame["label"]) == ["Half", "command"]
    assert set(frame["family"]) == {"own.py:plus"}
    assert (set(frame["status"]), set(frame["verdict"])) == ({"ok"}, {"agree"})
    for file in (tmp_path / "out").iterdir():
        assert str(tmp_path) not in file.read_text()
        assert sys.executable not in file.read_text()


def test_moving_the_folder_reruns_nothing(tmp_path, tmp_path_factory):
    moved = shutil.copytree(tmp_path, tmp_path_factory.mktemp("moved") / "{other} place")
    assert ids(moved) == ids(tmp_path)


@pytest.mark.parametrize(
    ("file", "kept"),
    [
        ("My Code/own.py", [False, True]),
        ("My Code/script.py", [True, False]),
        ("table.txt", [True, False]),
    ],
)
def test_an_edited_file_reruns_its_simulator(tmp_path, file, kept):
    before = ids(tmp_path)
    with (tmp_path / file).open("a") as edited:
        edited.write("\n# changed\n")
    assert [old == new for old, new in zip(before, ids(tmp_path), strict=True)] == kept
