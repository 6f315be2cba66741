"""What the keys of an experiment ask, checked through whole sweeps where the answer matters."""

import math

import numpy as np
import pytest

from feynbench.circuits import InputError
from feynbench.harness import plan_sweep

TURNS = "OPENQASM 3; input float a; qubit[3] q; ry(a) q[0]; ry(2*a) q[1]; x q[2];"
OWN = """
from feynbench.circuits import Circuit, Gate
from feynbench.simulators import Amplitude, Result

def family(rng, *, open: int, observable: str):
    return Circuit(open, (Gate(observable, (0,)),))

class Own:
    def __init__(self, python="", depth: int = 0, tag: str = ""):
        assert (python, depth, tag) == ("snake", 3, "7")

    def amplitude(self, circuit, bits, resources):
        return Result(Amplitude(0j))
"""


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "turns.qasm").write_text(TURNS)
    (tmp_path / "own.py").write_text(OWN)


@pytest.fixture
def plan(tmp_path):
    def make(experiment, rest="simulators: feynrank"):
        (tmp_path / "s.yaml").write_text(f"{rest}\nexperiments: [{{{experiment}}}]")
        return plan_sweep(tmp_path / "s.yaml")

    return make


def test_batches_and_observables_survive_relabelling(sweep):
    frame = sweep(
        "simulators: feynrank\nexperiments:\n"
        "- &file {files: turns.qasm, parameters: {a: pi/5}, relabel: [false, true]}\n"
        "- {<<: *file, observable: {first: Z0, both: X0 Z2 + 2*Z1}}\n"
        "- {<<: *file, task: amplitudes, bits: [001, 101, 000]}\n"
        "- {<<: *file, open: 2, bits: 001, relabel: false}\n"
    )
    a = math.pi / 5
    values = frame[frame["experiment"] == 1]
    assert list(values["observable"]) == ["first", "first", "both", "both"]
    expected = [math.cos(a)] * 2 + [2 * math.cos(2 * a) - math.sin(a)] * 2
    assert list(values["expectation"]) == pytest.approx(expected)
    state = np.outer([math.cos(a / 2), math.sin(a / 2)], [math.cos(a), math.sin(a)])
    batches = frame[frame["task"] == "amplitudes"]
    found = [np.ldexp(run.batch_re, int(run.batch_exponent)) for run in batches.itertuples()]
    assert found[0] == pytest.approx([*state[:, 0], 0]) == found[1]
    assert found[2] == pytest.approx(state.ravel())


def test_the_sweeps_bits_and_observable_are_defaults(plan):
    rest = "simulators: feynrank\nbits: 0110\nobservable: Z1"
    cases = plan("family: lrw_iqp, n: 4, k: 2, task: [amplitude, expectation]", rest).cases
    assert [case.question for case in cases] == ["0110", "Z1"]


def test_the_meaning_of_u_reaches_the_reader(plan, tmp_path):
    (tmp_path / "u.qasm").write_text("OPENQASM 3; qubit q; U(1, 0, 0) q;")
    phases = [
        plan(f"files: u.qasm, u_gate: {name}").cases[0].circuit.unpack().global_phase
        for name in ("qiskit", "Specification")
    ]
    assert phases[1] - phases[0] == pytest.approx(0.5)


def test_plug_ins_keep_their_own_keys_and_get_numbers_where_they_take_them(plan):
    rest = "simulators: [{name: 'own.py:Own', python: snake, depth: '3', tag: '7'}]"
    (case,) = plan("family: 'own.py:family', open: 5, observable: h", rest).cases
    assert (case.fields["task"], case.fields["qubits"]) == ("amplitude", 5)
    assert case.runs[0].contender.program.python is None


def test_a_quoted_number_defines_the_same_run(plan):
    entries = ("effort: '0.5', seed: \"3\"", "effort: 0.5, seed: 3")
    rests = (f"simulators: [{{name: feynrank, {entry}}}]" for entry in entries)
    first, second = (plan("family: lrw_iqp, n: 4, k: 2", rest).cases[0] for rest in rests)
    assert first.runs[0].id == second.runs[0].id


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("task: expectation", "needs an 'observable'"),
        ("task: amplitude, observable: Z0", "'observable' needs 'task: expectation'"),
        ("observable: Z4", "Z4 is out of range"),
        ("observable: []", "observable: expected a text"),
        ("task: amplitudes", "needs 'open'"),
        ("open: 5", "open: 5 qubits of a circuit with 4"),
        ("bits: [0000, 0001]", "a list of bits needs"),
        ("bits: likly", "is not zeros, random, likely"),
        ("parameters: {a: 1}", "need 'files'"),
        ("u_gate: spec", "unknown meaning of U"),
    ],
)
def test_a_faulty_question_is_named_with_its_line(plan, keys, message):
    with pytest.raises(InputError, match=f"s.yaml:2: .*{message}"):
        plan(f"family: lrw_iqp, n: 4, k: 2, {keys}")


def test_an_experiment_names_its_table_and_an_angle_is_no_size(sweep):
    frame = sweep(
        "simulators: [{name: fake, does: give_up}]\nskip_after_failure: true\nexperiments:\n"
        "- {files: turns.qasm, table: Turns, parameters: {a: [1, 2]}}\n"
        "- {family: kicked_ising, lattice: chain, steps: 1, n: [3, 4], theta: [1, 2]}"
    )
    assert list(frame["family"].unique()) == ["Turns", "kicked_ising"]
    assert list(frame["status"]) == ["timeout"] * 4 + ["skipped"] * 2
