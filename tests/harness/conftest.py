import json
import subprocess
import sys
import time
from pathlib import Path

import pytest

from feynbench.harness import load_results, load_sweep, plan_sweep, run_sweep
from feynbench.simulators.registry import SIMULATORS, SimulatorEntry

SITE = Path(__file__).parent / "site"


@pytest.fixture
def fake(monkeypatch):
    """Make the simulator `fake` known here and in every process started from here."""
    monkeypatch.setenv("PYTHONPATH", str(SITE))
    monkeypatch.syspath_prepend(SITE)
    monkeypatch.setitem(SIMULATORS, "fake", SimulatorEntry("fake_simulator:Fake", ""))


@pytest.fixture
def sweep(fake, tmp_path):
    def run(text, **keywords):
        (tmp_path / "sweep.yaml").write_text(text)
        run_sweep(plan_sweep(load_sweep(tmp_path / "sweep.yaml")), tmp_path / "out", **keywords)
        return load_results(tmp_path / "out")

    return run


@pytest.fixture
def eventually():
    def wait_for(condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.05)

    return wait_for


@pytest.fixture
def command():
    return [str(Path(sys.executable).parent / "feynbench")]


@pytest.fixture
def feynbench(command, tmp_path):
    def run(*arguments):
        return subprocess.run([*command, *arguments], cwd=tmp_path, capture_output=True, text=True)

    return run


class HeldRuns:
    """The runs of the simulator `held_simulator:Held`."""

    def __init__(self, folder):
        self.folder = folder
        (folder / "log").touch()

    def hold(self, *names):
        for name in names:
            (self.folder / f"hold-{name}").touch()

    def release(self):
        for path in self.folder.glob("hold-*"):
            path.unlink()

    def started(self, *names):
        entries = map(json.loads, (self.folder / "log").read_text().splitlines())
        return [entry for entry in entries if entry["name"] in names]


@pytest.fixture
def held(fake, tmp_path):
    runs = HeldRuns(tmp_path)
    yield runs
    runs.release()
