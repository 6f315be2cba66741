import shutil
import subprocess
from dataclasses import replace

import pytest

from feynbench.circuits import Circuit, Gate, InputError
from feynbench.harness.slices import run_in_slices
from feynbench.harness.tasks.amplitude import AmplitudeTask
from feynbench.harness.tasks.amplitudes import AmplitudesTask
from feynbench.harness.workers.job import Job, PackedCircuit
from feynbench.harness.workers.programs import SimulatorProgram
from feynbench.simulators import Resources

SUM_OF_SLICES = 0.75 + 0.375j
ALL_RUNS = ("plan", 0, 1, 2, 3)


@pytest.fixture
def job(held):
    program = SimulatorProgram.of("held_simulator:Held", {"folder": str(held.folder)})
    circuit = PackedCircuit.pack(Circuit(3, ()))
    return Job(program, AmplitudeTask("010"), circuit, Resources(1, 200 * 10**6))


@pytest.fixture
def kept(tmp_path):
    return tmp_path / "kept"


@pytest.fixture
def stopped(job, held, kept):
    """The outcome of an attempt whose last slice ran out of memory."""
    (held.folder / "hoard-3").touch()
    outcome = run_in_slices(job, None, kept)
    (held.folder / "hoard-3").unlink()
    return outcome


def value(outcome):
    return complex(outcome.fields["re"], outcome.fields["im"])


def names(held):
    return [run["name"] for run in held.started(*ALL_RUNS)]


def test_after_kill_9_the_same_command_goes_on(command, held, kept, eventually, tmp_path):
    (tmp_path / "c.qasm").write_text("OPENQASM 2.0;\nqreg q[1];")
    ask = [*command, "amplitude", tmp_path / "c.qasm", "--checkpoint", kept]
    ask += ["--simulator", "held_simulator:Held", "--option", f"folder={tmp_path}"]
    held.hold(3)
    with subprocess.Popen(ask) as first:
        eventually(lambda: held.started(3))
        first.kill()
    held.release()
    second = subprocess.run(ask, capture_output=True, text=True)
    assert complex(second.stdout) == SUM_OF_SLICES
    assert "3 of 4 slices are done" in second.stderr
    assert names(held) == [*ALL_RUNS, 3]


def test_each_part_is_within_the_memory_limit_and_a_failure_loses_nothing(job, stopped, kept, held):
    assert stopped.status == "out_of_memory"
    assert stopped.message.endswith(f"{kept} keeps the plan and 3 of 4 slices.")
    with pytest.raises(InputError, match="made for --memory 200MB, and does not fit 50MB"):
        run_in_slices(replace(job, resources=Resources(1, 50 * 10**6)), None, kept)
    for resumed in (0.75, 1):
        outcome = run_in_slices(replace(job, resources=Resources()), None, kept)
        assert (value(outcome), outcome.fields["resumed"]) == (3 * SUM_OF_SLICES, resumed)
    assert names(held) == [*ALL_RUNS, 3]
    assert {path.name for path in kept.iterdir()} == {"checkpoint.lock", "plan", "parts-0-4"}


def test_the_checkpoint_of_another_question_is_refused_and_kept(job, stopped, kept):
    before = {path: path.read_bytes() for path in kept.iterdir()}
    others = {
        "another circuit": {"circuit": PackedCircuit.pack(Circuit(3, (Gate("x", (0,)),)))},
        "bits 010, not 011": {"task": AmplitudeTask("011")},
        "bits 010, not 01.": {"task": AmplitudesTask("01.")},
        "bits 010, not list": {"task": AmplitudesTask(("010",))},
        "options": {"program": SimulatorProgram.of(job.program.name, {"folder": "."})},
    }
    for cause, change in others.items():
        with pytest.raises(InputError, match=f"another question, with {cause}"):
            run_in_slices(replace(job, **change), None, kept)
    assert before == {path: path.read_bytes() for path in kept.iterdir()}


def test_no_stray_or_damaged_sum_is_added(job, stopped, kept, held, caplog):
    shutil.copy(kept / "parts-2-3", kept / "parts-1-2")  # Already a part of parts-0-2.
    shutil.copy(kept / "parts-2-3", kept / "parts-3-4")
    (kept / "parts-2-3").write_bytes((kept / "parts-2-3").read_bytes()[:-1] + b"\1")
    assert value(run_in_slices(job, None, kept)) == 3 * SUM_OF_SLICES
    assert names(held) == [*ALL_RUNS, 2, 3]
    assert "parts-2-3 is damaged" in caplog.text
    (kept / "plan").write_bytes(b"\xff")
    with pytest.raises(InputError, match="plan: the file is damaged"):
        run_in_slices(job, None, kept)


def test_a_folder_that_cannot_be_a_checkpoint_is_left_alone(job, tmp_path):
    with pytest.raises(InputError, match="no checkpoint, and it is not empty"):
        run_in_slices(job, None, tmp_path)
    with pytest.raises(InputError, match="it is a file"):
        run_in_slices(job, None, tmp_path / "log")
    assert [path.name for path in tmp_path.iterdir()] == ["log"]


def test_a_part_that_is_killed_is_done_again_but_not_for_ever(job, held):
    (held.folder / "die-1").write_text("once")
    assert value(run_in_slices(job, "local", None)) == 3 * SUM_OF_SLICES
    (held.folder / "die-2").write_text("always")
    assert run_in_slices(job, "local", None).message.startswith("part 3 of 4: killed by signal 15")
    assert names(held) == ["plan", 0, 1, 1, 2, 3, "plan", 0, 1, 2, 2, 2]


def test_without_a_terminal_progress_is_logged(job, monkeypatch, caplog):
    monkeypatch.setattr("feynbench.harness.progress._LOG_PERIOD_S", 0)
    with caplog.at_level("INFO", "feynbench"):
        run_in_slices(job, "local", None)
    assert "3 of 4 slices" in caplog.text


def test_the_time_limit_ends_an_attempt(job, held, kept):
    held.hold(0)
    outcome = run_in_slices(replace(job, resources=Resources(time_s=0.7)), None, kept)
    assert outcome.status == "timeout"


def test_a_hopeless_plan_is_not_started_or_kept(job, held, kept):
    program = SimulatorProgram.of(job.program.name, {"folder": str(held.folder), "needs_s": 1e9})
    outcome = run_in_slices(replace(job, program=program), None, kept)
    assert (outcome.status, outcome.message) == ("timeout", "it would take ages")
    assert not (kept / "plan").exists()


def test_a_simulator_without_slices_is_refused(job, kept):
    with pytest.raises(InputError, match="'feynmandd' cannot hand out its slices"):
        run_in_slices(replace(job, program=SimulatorProgram("feynmandd")), None, kept)


@pytest.mark.parametrize(
    ("bits", "numbers"),
    [(".1.", [2, 3, 6, 7]), (("111", "000", "101", "000", "001"), [7, 0, 5, 0, 1])],
)
def test_a_batch_keeps_its_order(job, bits, numbers):
    fields = run_in_slices(replace(job, task=AmplitudesTask(bits, True)), "local", None).fields
    values = map(complex, fields["batch_re"], fields["batch_im"])
    expected = [(1 + number) * SUM_OF_SLICES for number in numbers]
    assert [each * 2.0 ** fields["batch_exponent"] for each in values] == expected
