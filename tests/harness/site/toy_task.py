"""The task `ones`: the probability that the leading qubits all read 1, and its complement."""

from dataclasses import dataclass, replace

from feynbench.harness.checks.number_comparison import NumberComparison
from feynbench.harness.tasks.answers import costs_answer
from feynbench.harness.tasks.kind import Command, Flag, Key, PosedQuestion, SweepTask, TaskKind
from feynbench.harness.tasks.probability import ProbabilityReferee
from feynbench.schema.presentation import Presentation
from feynbench.schema.shapes import NUMBER, record
from feynbench.simulators import Amplitude, Result, probability

LEADING = Key(
    name="leading",
    type=list[int],
    most=9,
    required="'leading'",
    rows=lambda counts: zip(counts, counts, strict=True),
)


@dataclass(frozen=True)
class OnesTask:
    leading: int

    def call(self, tool, circuit, resources):
        pattern = ("1" * self.leading).ljust(circuit.num_qubits, ".")
        return probability(tool, circuit, pattern, resources)

    def fields(self, answer):
        costs = costs_answer(answer.plan_s, answer.contract_s, answer.error_bound, {})
        return replace(costs, details={"hit": answer.real, "miss": 1 - answer.real}).to_fields()


def pose(given):
    leading = given.keys["leading"]
    return PosedQuestion(OnesTask(leading), str(leading), {"log2_typical": 0})


def as_batch(line):
    values = {"batch_re": [line["hit"], line["miss"]], "batch_im": [0, 0]}
    return values | {"batch_size": 2, "batch_exponent": 0}


KIND = TaskKind(
    "ones",
    OnesTask,
    Command(
        summary="Compute the chance of leading ones.",
        flags=(Flag("leading", int, "How many qubits."),),
        task=lambda circuit, leading: OnesTask(leading),
        lines=lambda task, answer: [f"{task.leading} ones: {answer.details['hit']:.3f}"],
    ),
    SweepTask(
        keys=(LEADING,),
        implied_by=LEADING,
        pose=pose,
        answer_shape=record({"hit": NUMBER, "miss": NUMBER}),
        comparison=lambda: NumberComparison(ProbabilityReferee(), True, compared=as_batch),
        describe=lambda run: f"a chance of {run['hit']:.3f}",
        presentation=Presentation(
            title="leading ones", value_columns={"Hit": "hit", "Miss": "miss"}
        ),
    ),
)


class Wrong:
    """A simulator that has no amplitudes."""

    def probability(self, circuit, bits, resources):
        return Result(Amplitude(0.9))
