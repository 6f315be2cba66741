import json
import signal
import subprocess
from importlib import metadata

import psutil
import pytest

from feynbench.harness import load_results


def qasm(qubits, body):
    return f'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[{qubits}];\n{body}\n'


def test_wrong_simulators_are_caught_at_100_qubits(fake, feynbench, tmp_path):
    (tmp_path / "wide.qasm").write_text(qasm(100, "h q; t q[0]; x q[0];"))
    wrong = ["zero", "conjugate", "rotate"]
    entries = ", ".join(f"{{name: fake, label: {does}, does: {does}}}" for does in wrong)
    (tmp_path / "s.yaml").write_text(
        f"simulators: [feynmandd, fake, {entries}]\nexperiments: [{{files: wide.qasm}}]\n"
        "report: {plots: []}"
    )
    result = feynbench("run", "s.yaml")
    assert result.returncode == 1
    assert "conjugate on wide.qasm disagrees" in result.stderr
    assert list(load_results(tmp_path / "results/s")["verdict"]) == ["agree"] * 2 + ["disagree"] * 3


def test_timeouts_are_results_and_report_prints_the_same_tables(fake, feynbench, tmp_path):
    (tmp_path / "s.yaml").write_text(
        "simulators: [feynmandd, {name: fake, does: give_up}]\n"
        "experiments: [{family: grcs, grid: 2x2, depth: 4}]\nreport: {plots: []}"
    )
    run, report = feynbench("run", "s.yaml", "--out", "out"), feynbench("report", "out")
    assert (run.returncode, report.returncode) == (0, 0)
    assert "feynmandd" in run.stdout
    assert report.stdout == run.stdout
    assert any((tmp_path / "out" / "report").iterdir())


def test_amplitude_below_the_range_of_a_double(feynbench, tmp_path):
    (tmp_path / "h.qasm").write_text(qasm(2200, "h q;"))
    fields = json.loads(feynbench("amplitude", "h.qasm", "--json").stdout)
    assert fields["log2_abs"] == pytest.approx(-1100)
    assert {"re", "im", "phase", "total_s", "plan_s", "contract_s", "peak_mb"} <= set(fields)


def test_a_generated_circuit_has_one_amplitude_in_both_formats(feynbench, tmp_path):
    values = []
    for form in ("qasm", "grcs"):
        text = feynbench("generate", "grcs", "grid=2x3", "depth=8", "--format", form).stdout
        (tmp_path / form).write_text(text)
        values.append(complex(feynbench("amplitude", form, "--bits", "010011").stdout))
    assert values[0] == pytest.approx(values[1])


def test_a_dry_run_writes_nothing(feynbench, tmp_path):
    assert "on 6 circuits" in feynbench("run", "quick", "--family", "grcs", "--dry-run").stdout
    assert not any(tmp_path.iterdir())


def test_the_version_is_printed(feynbench):
    assert feynbench("--version").stdout == f"feynbench {metadata.version('feynbench')}\n"


def test_simulators_are_listed(feynbench):
    assert feynbench("simulators").stdout.startswith("feyn")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run quik", "Did you mean 'quick'"),
        ("run quick --family grsc", "Did you mean 'grcs'"),
        ("run quick --retry eror", "Did you mean 'error'"),
        ("run quick --jobs 0", "at least 1"),
        ("amplitude a.qasm --option treads=2", "unknown feynrank option"),
        ("report nowhere", "nowhere"),
        ("amplitude missing.qasm", "missing.qasm"),
        ("amplitude a.qasm --threads 0", "threads must be"),
        ("amplitude a.qasm --memory lots", "'lots'"),
        ("generate grcs 4x4", "KEY=VALUE"),
    ],
)
def test_bad_input_exits_with_2(feynbench, tmp_path, arguments, message):
    (tmp_path / "a.qasm").write_text(qasm(1, "h q;"))
    result = feynbench(*arguments.split())
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr
    assert "Traceback" not in result.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_sweep_leaves_no_process(fake, command, tmp_path, eventually, number):
    (tmp_path / "s.yaml").write_text(
        "simulators: [{name: fake, does: hang, pid_file: pid}]\n"
        "experiments: [{family: grcs, grid: 2x2, depth: 4}]"
    )
    sweep = subprocess.Popen(
        [*command, "run", "s.yaml"],
        cwd=tmp_path,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    eventually((tmp_path / "pid").exists)
    processes = psutil.Process(sweep.pid).children(recursive=True)
    assert len(processes) >= 3
    sweep.send_signal(number)
    assert sweep.wait(30) in (130, -signal.SIGKILL)
    _, alive = psutil.wait_procs(processes, timeout=5)
    assert all(process.status() == psutil.STATUS_ZOMBIE for process in alive)
