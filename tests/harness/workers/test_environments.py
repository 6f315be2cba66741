import sys
import venv
from pathlib import Path

import pytest

from feynbench.circuits import Circuit, Gate, InputError
from feynbench.harness.recording.provenance import describe_machine, differences
from feynbench.harness.tasks.amplitude import AmplitudeTask
from feynbench.harness.workers.cores import all_cores
from feynbench.harness.workers.environments import (
    MissingSimulatorError,
    anchored_python,
    find_interpreter,
)
from feynbench.harness.workers.inspection import check_program
from feynbench.harness.workers.job import Job, PackedCircuit
from feynbench.harness.workers.programs import SimulatorProgram
from feynbench.harness.workers.runner import Runner
from feynbench.simulators import Resources
from feynbench.simulators.registry import SIMULATORS, SimulatorEntry

BELL = PackedCircuit.pack(Circuit(2, (Gate("h", (0,)), Gate("t", (0,)), Gate("cx", (0, 1)))))
PEERS = Path(sys.prefix).parent / ".venv-peers"
PLUGIN = """
import sys, time
from feynbench.simulators import Amplitude, Result, UnsupportedError

class Own:
    def __init__(self, does=None):
        self.does = does

    def amplitude(self, circuit, bits, resources):
        if self.does == "hang":
            time.sleep(100)
        if self.does == "hoard":
            b"x" * (200 * 10**6)
        if self.does == "refuse":
            raise UnsupportedError("not this one")
        return Result(Amplitude(len(circuit.gates)), details={"prefix": sys.prefix})
"""


def environment(folder, version):
    """An environment without feynbench, whose one package is `widget`."""
    venv.create(folder, symlinks=True)
    (packages,) = folder.glob("lib/python*/site-packages")
    (packages / "widget.py").write_text(PLUGIN)
    (packages / f"widget-{version}.dist-info").mkdir()
    (packages / f"widget-{version}.dist-info/METADATA").write_text(
        f"Name: widget\nVersion: {version}\n"
    )
    return str(folder)


@pytest.fixture
def other(tmp_path):
    return environment(tmp_path / "other", "1.0")


def run(program, time_s=30):
    with Runner(all_cores(1)) as runner:
        return runner.run(Job(program, AmplitudeTask("11"), BELL, Resources(1, 10**8, time_s)))


def test_a_simulator_runs_in_an_environment_that_has_no_feynbench(other):
    program = SimulatorProgram("widget:Own", python=other)
    assert check_program(program).startswith(other)
    outcome = run(program)
    assert (outcome.fields["re"], outcome.fields["prefix"]) == (3, other)
    assert outcome.total_s > 0 < outcome.peak_mb


@pytest.mark.parametrize(
    ("does", "time_s", "status"),
    [("hang", 0.2, "timeout"), ("hoard", 30, "out_of_memory"), ("refuse", 30, "unsupported")],
)
def test_limits_and_statuses_are_the_same_there(other, does, time_s, status):
    program = SimulatorProgram.of("widget:Own", {"does": does}, python=other)
    assert run(program, time_s).status == status


def test_the_provenance_has_the_versions_of_each_environment_and_no_path(other, tmp_path):
    old = SimulatorProgram("widget:Own", python=other)
    new = SimulatorProgram("widget:Own", python=environment(tmp_path / "newer", "2.0"))
    setup = describe_machine((), all_cores(1), {"a": old, "b": new}).setup
    versions = {label: each["versions"] for label, each in setup["environments"].items()}
    assert versions == {"a": {"widget": "1.0"}, "b": {"widget": "2.0"}}
    assert str(tmp_path) not in str(setup)
    assert differences([setup]) == []
    upgraded = setup | {"environments": {"a": setup["environments"]["b"]}}
    assert differences([setup, upgraded]) == ["widget of a 1.0 / 2.0"]


def test_a_missing_peer_gets_one_line_that_installs_it_in_the_right_place(other):
    with pytest.raises(MissingSimulatorError, match=f"^[^\n]*'pyzx'.* {other}/bin/python pyzx$"):
        check_program(SimulatorProgram("pyzx", python=other))


def test_other_faults_are_not_taken_for_a_missing_peer(other, tmp_path):
    faults = {
        "neither a Python interpreter": SimulatorProgram("pyzx", python=str(tmp_path)),
        "did not answer as Python": SimulatorProgram("pyzx", python="false"),
        "Did you mean 'does'": SimulatorProgram.of("widget:Own", {"dose": 1}, python=other),
    }
    for words, program in faults.items():
        with pytest.raises(InputError, match=words) as caught:
            check_program(program)
        assert not isinstance(caught.value, MissingSimulatorError)


def test_a_built_in_peer_goes_to_the_peers_environment_only_if_that_has_it(other, monkeypatch):
    monkeypatch.setenv("FEYNBENCH_PEERS", other)
    monkeypatch.setitem(SIMULATORS, "there", SimulatorEntry("", "", ("widget",)))
    monkeypatch.setitem(SIMULATORS, "nowhere", SimulatorEntry("", "", ("widget", "gadget")))
    assert find_interpreter(None, "there") == f"{other}/bin/python"
    assert find_interpreter(None, "nowhere") is find_interpreter(None, "feynrank") is None
    with pytest.raises(MissingSimulatorError):
        check_program(SimulatorProgram("nowhere"))


def test_a_relative_python_starts_at_the_config(other, tmp_path):
    assert anchored_python("other", tmp_path) == other
    assert anchored_python("./other/bin/python", tmp_path) == f"{other}/bin/python"
    assert anchored_python("python3", tmp_path) == "python3"


@pytest.mark.skipif(not PEERS.exists(), reason="needs 'make peers'")
def test_a_run_under_another_python_version_needs_no_compiled_code(tmp_path):
    (tmp_path / "own.py").write_text(PLUGIN)
    outcome = run(SimulatorProgram("own.py:Own", folder=str(tmp_path), python=str(PEERS)))
    assert outcome.fields["prefix"] == str(PEERS), outcome.message
