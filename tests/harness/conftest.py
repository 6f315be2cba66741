import subprocess
import sys
from pathlib import Path

import pytest

from feynbench.simulators.registry import SIMULATORS, SimulatorEntry

SITE = Path(__file__).parent / "site"


@pytest.fixture
def fake(monkeypatch):
    """Make the simulator `fake` known here and in every process started from here."""
    monkeypatch.setenv("PYTHONPATH", str(SITE))
    monkeypatch.syspath_prepend(SITE)
    monkeypatch.setitem(SIMULATORS, "fake", SimulatorEntry("fake_simulator:Fake", ""))


@pytest.fixture
def command():
    return [str(Path(sys.executable).parent / "feynbench")]


@pytest.fixture
def feynbench(command, tmp_path):
    def run(*arguments):
        return subprocess.run([*command, *arguments], cwd=tmp_path, capture_output=True, text=True)

    return run
