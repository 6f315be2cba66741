import sys
from pathlib import Path

import pytest

from feynbench.circuits import InputError
from feynbench.simulators.registry import SIMULATORS, SimulatorEntry

ROWS = "experiments: [{family: lrw_iqp, n: 4, k: 2}]\n"


def test_one_simulator_in_two_environments_makes_two_columns(sweep, tmp_path):
    frame = sweep(
        ROWS + f"simulators: [feynrank, {{name: feynrank, label: b, python: {sys.prefix}}}]"
    )
    assert list(frame["verdict"]) == ["agree", "agree"]
    assert frame["id"].is_unique
    assert frame["python"][1] == Path(sys.prefix).name
    assert frame.attrs["provenance"]["environments"]["b"]["versions"]["feynbench"]
    assert not any(sys.prefix in file.read_text() for file in (tmp_path / "out").glob("*.json*"))


def test_a_wrong_path_is_bad_input(sweep):
    with pytest.raises(InputError, match=r"sweep.yaml:2: python: .*nowhere"):
        sweep(ROWS + "simulators: [{name: feynrank, python: ./nowhere}]")


def test_a_missing_peer_gets_one_line_and_stays_due(sweep, monkeypatch, caplog):
    monkeypatch.setitem(SIMULATORS, "fake", SimulatorEntry("fake_simulator:Fake", "", ("absent",)))
    frame = sweep(ROWS + "simulators: [feynrank, fake]")
    (line,) = (each for each in caplog.messages if "fake" in each)
    assert "not installed" in line
    assert "\n" not in line
    assert (list(frame["label"]), frame.attrs["pending"]) == (["feynrank"], 1)
    assert frame.attrs["sweep"]["simulators"][1]["missing"]
    with pytest.raises(InputError, match="not installed"):
        sweep(ROWS + "simulators: [fake]")
    monkeypatch.setitem(SIMULATORS, "fake", SimulatorEntry("fake_simulator:Fake", ""))
    after = sweep(ROWS + "simulators: [feynrank, fake]")
    assert (after["total_s"][0], after.attrs["pending"]) == (frame["total_s"][0], 0)
