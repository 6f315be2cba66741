"""One question about one circuit, and the runs that ask it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

from feynbench.harness.config.contenders import Contender
from feynbench.harness.ids import short_hash
from feynbench.harness.tasks.kind import UNDRAWN, Undrawn
from feynbench.harness.workers.job import PackedCircuit, Task
from feynbench.schema.names import Drawn


class Run(NamedTuple):
    """One timing of one simulator on a case. `id` hashes what defines it, not where it stands."""

    id: str
    contender: Contender
    repeat: int


@dataclass(frozen=True)
class Draw:
    """The outcome that a case with `bits: likely` waits for."""

    id: str
    circuit: PackedCircuit
    """Before any relabelling, so that both rows of a relabelled circuit have the same answer."""
    old_qubits: tuple[int, ...]
    """For each qubit of the case, its number in `circuit`."""
    bits: Undrawn


@dataclass(frozen=True)
class Case:
    """One question about one circuit, the fields that describe it, and its runs in order."""

    circuit: PackedCircuit
    task: Task
    fields: dict[str, Any]
    runs: tuple[Run, ...]
    question: str = ""
    """What sets the question apart from others of its task on this circuit, such as the bits."""
    draw: Draw | None = None
    refusal: str | None = None
    """Why none of the runs can be done."""

    @property
    def contenders(self) -> list[Contender]:
        """The simulator of each run."""
        return [run.contender for run in self.runs]

    @property
    def question_id(self) -> str:
        return short_hash(self._definition)

    @property
    def _definition(self) -> str:
        return f"{self.circuit.digest} {self.fields['task']} {self.question}"

    def asked_of(self, turns: Iterable[tuple[int, Contender]], threads: int) -> Self:
        """The case with a run for each repeat and simulator of `turns`."""
        asked = f"{self._definition} {threads}"
        runs = tuple(
            Run(short_hash(f"{asked} {repeat} {contender.definition}"), contender, repeat)
            for repeat, contender in turns
        )
        return replace(self, runs=runs)

    def with_drawn_bits(self, outcome: str, drawn: Drawn, threads: int) -> Self:
        """The case as if the config had named the bits of `outcome`."""
        assert self.draw
        places = zip(self.draw.bits.pattern, self.draw.old_qubits, strict=True)
        bits = "".join(outcome[old] if mark == UNDRAWN else mark for mark, old in places)
        case = replace(
            self,
            task=self.draw.bits.task_for(bits),
            fields=self.fields | {"bits": bits, "drawn": drawn.value},
            question=bits,
            draw=None,
        )
        return case.asked_of(((run.repeat, run.contender) for run in self.runs), threads)

    def refused(self, reason: str) -> Self:
        """The case whose outcome could not be drawn."""
        return replace(self, fields=self.fields | {"drawn": Drawn.FAILED.value}, refusal=reason)
