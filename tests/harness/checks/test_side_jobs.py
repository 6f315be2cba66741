"""The checks off the clock, with their jobs run in this process."""

from math import acos, pi, sqrt
from random import Random

import numpy as np
import pytest

from feynbench.circuits import Circuit, Gate
from feynbench.generators import generate
from feynbench.harness.checks.referee import Referee
from feynbench.harness.checks.typical import log2_typical_answer
from feynbench.harness.cross_check import check_case, side_jobs
from feynbench.harness.planning.cases import Case
from feynbench.harness.tasks.amplitude import AmplitudeTask
from feynbench.harness.tasks.amplitudes import AmplitudesTask
from feynbench.harness.tasks.expectation import ExpectationTask
from feynbench.harness.tasks.probability import ProbabilityTask
from feynbench.harness.tasks.sample import SampleTask
from feynbench.harness.workers.job import PackedCircuit
from feynbench.simulators import (
    Amplitude,
    Batch,
    Observable,
    Resources,
    Result,
    Samples,
    load_simulator,
)
from support.distributions import exact_probability
from support.oracle import state_vector
from support.strategies import random_circuit

SINGLE = {"precision": "single"}
NAMES = {
    AmplitudeTask: "amplitude",
    AmplitudesTask: "amplitudes",
    ProbabilityTask: "probability",
    ExpectationTask: "expectation",
    SampleTask: "sample",
}


def judge(circuit, task, answers, tamper=lambda record: record, only=None):
    """The columns of each answer, and the records of the jobs that it took.

    If `only` names a witness, the jobs of all others time out without being run.
    """
    fields = {"task": NAMES[type(task)], "qubits": circuit.num_qubits, "gates": len(circuit.gates)}
    is_expectation = isinstance(task, ExpectationTask)
    fields["log2_typical"] = 0 if is_expectation else log2_typical_answer(circuit)
    fields["shots"] = getattr(task, "shots", None)
    case, side = Case(PackedCircuit.pack(circuit), task, fields, ()), {}
    runs = [
        {"label": str(index), "simulator": str(index), "status": "ok", **task.fields(answer)}
        for index, answer in enumerate(answers)
    ]
    while jobs := [j for j in side_jobs(case, runs, list(side.values())) if j.id not in side]:
        for job in jobs:
            if only not in (None, job.about["witness"]):
                side[job.id] = fails({"id": job.id, **job.about})
                continue
            found = job.task.fields(job.task.call(job.program.load(), circuit, Resources()))
            side[job.id] = tamper({"id": job.id, "status": "ok", **found, **job.about})
    return check_case(runs, fields, list(side.values())), list(side.values())


def verdicts(*arguments, **keywords):
    return [columns["verdict"] for columns in judge(*arguments, **keywords)[0]]


def number(value, **details):
    return Result(Amplitude(complex(value)), details=details)


def at_zeros(circuit):
    return AmplitudeTask("0" * circuit.num_qubits)


def true_value(circuit):
    return complex(at_zeros(circuit).call(load_simulator("feynrank"), circuit, Resources()))


def fails(record):
    return record | {"status": "timeout"}


def w_state(size):
    gates = [Gate("x", (0,))]
    for qubit in range(1, size):
        angle = acos(1 / sqrt(size - qubit + 1))
        turns = [Gate("ry", (qubit,), (sign * angle,)) for sign in (-1, 1)]
        gates += [turns[0], Gate("cz", (qubit - 1, qubit)), turns[1]]
    return Circuit(size, (*gates, *(Gate("cx", (q + 1, q)) for q in range(size - 1))))


@pytest.mark.parametrize("size", [30, 76, 120, 250])
def test_noise_on_a_true_zero_agrees_at_any_width(size):
    circuit = w_state(size)
    answers = [number(0), number(3e-17), number(-1e-18j), number(1e-8, **SINGLE), number(1e-3)]
    columns, _ = judge(circuit, at_zeros(circuit), answers)
    assert [each["verdict"] for each in columns] == [*["agree"] * 4, "disagree"]
    assert all(each["zero"] for each in columns)


def test_noise_that_two_simulators_share_does_not_outvote_a_zero():
    circuit = Circuit(110, [Gate("rx", (0,), (pi,)), *[Gate("h", (q,)) for q in range(1, 110)] * 2])
    answers = [number(0), number(np.cos(pi / 2)), number(np.cos(pi / 2))]
    assert verdicts(circuit, at_zeros(circuit), answers) == ["agree"] * 3


def test_an_exact_zero_does_not_blame_noise_above_the_floor():
    circuit = Circuit(120, [Gate("x", (0,)), *[Gate("h", (q,)) for q in range(120)] * 2])
    answers = [number(0, exact=True), number(2e-17)]
    assert verdicts(circuit, at_zeros(circuit), answers) == ["agree"] * 2


@pytest.mark.parametrize("size", [76, 110])
def test_without_nudged_answers_noise_is_unresolved(size):
    """At 110 qubits this noise has the size of a typical amplitude."""
    circuit = w_state(size)
    task, answers = at_zeros(circuit), [number(0), number(3e-17)]
    assert verdicts(circuit, task, answers, fails) == ["unresolved"] * 2
    assert verdicts(circuit, task, [*answers, answers[1]], fails)[0] == "unresolved"


def test_nudged_answers_that_are_noise_decide_nothing():
    def blurred(record):
        return record | {"rounding_error": 1.0, "log2_rounding_error": 0.0, "imprecise": True}

    circuit = Circuit(120, [Gate("x", (0,)), *[Gate("h", (q,)) for q in range(120)] * 2])
    answers = [number(0), number(2e-17)]
    assert verdicts(circuit, at_zeros(circuit), answers, blurred) == ["unresolved"] * 2


def test_a_tie_far_below_the_typical_size_blames_nobody():
    circuit = Circuit(30, [Gate("ry", (qubit,), (0.3,)) for qubit in range(30)])
    task, right, noise = AmplitudeTask("1" * 30), number(np.sin(0.15) ** 30), number(2e-17)
    assert verdicts(circuit, task, [right, noise]) == ["unresolved"] * 2
    assert verdicts(circuit, task, [right, right, noise]) == ["agree", "agree", "disagree"]


@pytest.mark.parametrize(
    "circuit",
    [
        generate("lrw_iqp", seed=0, n=120, k=3, phases="odd"),
        generate("grcs", seed=0, grid="10x12", depth=8),
    ],
    ids=["far below typical", "typical"],
)
def test_a_wrong_zero_at_120_qubits_is_the_only_one_marked(circuit):
    right, task = number(true_value(circuit)), at_zeros(circuit)
    assert 0 < abs(right) < 1e-17
    assert verdicts(circuit, task, [right, number(0)]) == ["unchecked", "disagree"]
    found = verdicts(circuit, task, [right, right, *[number(0)] * 2, number(0, **SINGLE)])
    assert found == [*["agree"] * 2, *["disagree"] * 3]


@pytest.mark.parametrize(
    ("factor", "details", "expected"),
    [(1 + 3e-5, SINGLE, "agree"), (1 + 3e-5, {}, "disagree"), (1.01, SINGLE, "disagree")],
)
def test_each_answer_is_held_to_its_own_precision(factor, details, expected):
    circuit = generate("grcs", seed=0, grid="6x6", depth=12)
    right = true_value(circuit)
    answers = [number(right), number(right), number(right * factor, **details)]
    assert verdicts(circuit, at_zeros(circuit), answers) == ["agree", "agree", expected]


SMALL = random_circuit(5, 11, 150)
STATE = state_vector(SMALL)
Z0 = exact_probability(SMALL, "0" + "." * 10) - exact_probability(SMALL, "1" + "." * 10)


@pytest.mark.parametrize(
    ("task", "right"),
    [
        (AmplitudeTask("00000000101"), STATE[5]),
        (ProbabilityTask("01.0......."), exact_probability(SMALL, "01.0.......")),
        (ExpectationTask(Observable.parse("Z0")), Z0),
    ],
)
def test_the_referee_settles_a_tie_and_overrules_a_majority(task, right):
    wrong = number(right * 1.001)
    columns, _ = judge(SMALL, task, [number(right), wrong])
    assert [(each["verdict"], each["refereed"]) for each in columns] == [
        ("agree", True),
        ("disagree", True),
    ]
    assert verdicts(SMALL, task, [wrong, wrong, number(right)]) == [*["disagree"] * 2, "agree"]
    assert verdicts(SMALL, task, [number(right), wrong], fails) == ["disagree"] * 2
    assert judge(SMALL, task, [number(right)] * 2)[1] == []


def test_a_zero_expectation_value_agrees_with_its_noise():
    task, answers = ExpectationTask(Observable.parse("X0")), [number(0), number(1e-16)]
    assert verdicts(Circuit(50), task, [*answers, number(1e-7)]) == ["agree", "agree", "disagree"]


@pytest.mark.parametrize("bits", ["." * 11, "0" * 5 + "." * 6])
def test_one_wrong_amplitude_of_a_batch_is_found(bits):
    right = STATE[: 1 << bits.count(".")]
    wrong = right.copy()
    wrong[np.argsort(abs(right))[len(right) // 2]] *= -1
    rounded = Batch(list(right.astype(np.complex64) * 8), exponent=-3, details=SINGLE)
    found = verdicts(SMALL, AmplitudesTask(bits), [Batch(list(right)), rounded, Batch(list(wrong))])
    assert found == ["agree", "agree", "disagree"]


def test_the_referee_matches_the_oracle():
    assert Referee().amplitudes(SMALL, "." * 11, Resources()).values == pytest.approx(STATE)


SCRAMBLED = generate("grcs", seed=0, grid="3x4", depth=30)
WEIGHTS = abs(state_vector(SCRAMBLED)) ** 2
TASK = SampleTask(12, 300, 0)


def shots(weights, seed=0):
    """Sorted, as a simulator that returns counts would give them."""
    drawn = Random(seed).choices(range(len(weights)), weights, k=TASK.shots)
    return Samples(tuple(f"{index:012b}" for index in sorted(drawn)))


@pytest.mark.parametrize(
    "wrong",
    [np.ones(4096), WEIGHTS[::-1], WEIGHTS * 0.2 + 0.8 / 4096, np.sort(WEIGHTS)[-9] < WEIGHTS],
    ids=["coins", "inverted bits", "noisy", "only the heaviest"],
)
def test_cross_entropy_confirms_true_shots_and_refutes_others(wrong):
    columns, _ = judge(SCRAMBLED, TASK, [shots(WEIGHTS), shots(wrong * 1.0)])
    assert [each["verdict"] for each in columns] == ["agree", "disagree"]
    assert columns[0]["xeb"] == pytest.approx(4096 * sum(WEIGHTS**2) - 1, abs=0.4)


def test_a_wrong_witness_does_not_convict_true_shots():
    def spoil(record):
        is_first = record["witness"] == "state vector"
        return record | {"batch_re": [0.0] * 200, "batch_im": [0.0] * 200} if is_first else record

    for tamper in (spoil, lambda r: fails(r) if r["witness"] == "state vector" else r):
        columns, side = judge(SCRAMBLED, TASK, [shots(WEIGHTS)], tamper)
        assert (columns[0]["verdict"], side[-1]["witness"]) == ("agree", "feynrank")


@pytest.mark.parametrize(
    "flaw", [{"approximate": True}, {"error_bound": 1e-9}, {"log2_rounding_error": -3.0}]
)
def test_an_approximate_or_noisy_witness_is_not_heard(flaw):
    def spoil(record):
        return record | {"batch_re": [0.0] * 200, "batch_im": [0.0] * 200} | flaw

    columns, side = judge(SCRAMBLED, TASK, [shots(WEIGHTS)], spoil, only="state vector")
    assert (columns[0]["verdict"], side[0]["status"]) == ("unchecked", "ok")


def test_approximate_shots_are_weighed_and_not_blamed():
    coins = Samples(shots(np.ones(4096)).shots, {"approximate": True})
    columns, _ = judge(SCRAMBLED, TASK, [shots(WEIGHTS), coins])
    assert [each["verdict"] for each in columns] == ["agree", "approximate"]
    assert columns[1]["xeb"] == pytest.approx(0, abs=0.3)


def test_fair_coins_are_not_refuted_where_they_are_right():
    uniform = Circuit(12, [Gate("h", (qubit,)) for qubit in range(12)])
    assert verdicts(uniform, TASK, [shots(np.ones(4096))]) == ["unchecked"]
