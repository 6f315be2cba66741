"""What a task's file states. The rest of feynbench knows a task only through its `TaskKind`."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, runtime_checkable

from feynbench.circuits import Circuit
from feynbench.harness.workers.job import Task
from feynbench.schema.presentation import Presentation
from feynbench.schema.record import Answer
from feynbench.schema.shapes import OBJECT, Shape
from feynbench.simulators import Batch

if TYPE_CHECKING:
    from feynbench.harness.checks.comparison import Comparison


@runtime_checkable
class RunsInSlices(Protocol):
    """A task whose answer follows from one batch. It takes --scheduler and --checkpoint."""

    def batch_of(self, circuit: Circuit) -> tuple[Circuit, str | tuple[str, ...]]:
        """The circuit, and the pattern or the bit strings, whose amplitudes it needs."""
        ...

    def answer_from(self, batch: Batch) -> Any:
        """What `call` would have returned."""
        ...


@runtime_checkable
class Advises(Protocol):
    """A task whose answer may suggest that the user meant another question."""

    def advice(self, answer: Answer, ask: Callable[[Task], Answer | None]) -> Iterable[str]:
        """Warnings. `ask` answers a further question about the circuit, unless that fails."""
        ...


class Flag(NamedTuple):
    """An option of a task's command. `bits_file` is written --bits-file."""

    name: str
    type: Any
    help: str
    default: Any = ...
    """`...` makes it required."""
    metavar: str | None = None


def _one_object(task: Task, fields: Mapping[str, Any]) -> Iterable[str]:
    return [json.dumps(fields), "\n"]


@dataclass(frozen=True, kw_only=True)
class Command:
    """`feynbench NAME FILE`, which also has the flags that all questions share."""

    summary: str
    flags: tuple[Flag, ...]
    task: Callable[..., Task]
    """Checks the circuit and the value of each flag, given by name, and makes the task."""
    lines: Callable[[Any, Answer], Iterable[str]]
    """From the task and its answer, the lines to print."""
    json: Callable[[Any, Mapping[str, Any]], Iterable[str]] | None = _one_object
    """From the task and the fields, the text of --json in pieces. None leaves that flag out."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Key:
    """A key of an experiment. Tasks that share a key share this object."""

    name: str
    type: Any
    """Such as `str` or `list[int]`. An `int` is from 1, and one value stands for a list of one."""
    read: Callable[[Any], Any] | None = None
    """Sees the written value first. It may raise ValueError, or write out a short form."""
    most: int | None = None
    """The largest `int`, by default the most runs of a sweep."""
    default: Any = None
    required: str | None = None
    """If the task cannot do without the key, what completes "'task: NAME' needs"."""
    rows: Callable[[Any], Iterable[tuple[Any, Any]]] | None = None
    """For an axis: of each row, what a table shows and the value that the task gets."""
    is_random: Callable[[Any], bool] | None = None
    """Whether each instance of one circuit gets another question from this value."""
    for_whole_sweep: bool = False
    """It may also stand at the top of the config, for the experiments that do not set it."""
    is_handed_down: bool = False
    """The stored config then repeats it in each experiment, and not at the top."""
    needs_its_task: bool = True
    """An experiment that sets it and asks no task that reads it is refused."""
    yields_to_family: bool = True
    """A family that has a parameter of this name gets the key."""


class CaseInput(NamedTuple):
    """One circuit of a sweep, and all that a question about it may depend on."""

    keys: Mapping[str, Any]
    """The value of each of the task's keys. An axis has that of this row."""
    circuit: Circuit
    old_qubits: tuple[int, ...]
    """For each qubit of `circuit`, its number in the config. They differ under `relabel`."""
    seed: int
    salt: str
    """Seeds a choice that must differ between circuits, but not under `relabel`."""
    folder: Path
    """Where the config's paths start."""
    observable_widths: Mapping[str, set[int]]
    """By their text, the widths of the Qiskit operators that the config held."""
    source: Circuit
    """`circuit` before any relabelling, with its measurements."""


class Undrawn(NamedTuple):
    """Bits that wait for a likely outcome, and what makes the task once they are known."""

    pattern: str
    task_for: Callable[[str], Task]


UNDRAWN = "?"
"""Stands in `Undrawn.pattern` for each bit that the outcome fills in."""


class PosedQuestion(NamedTuple):
    """What a sweep asks about one circuit."""

    task: Task
    identity: str
    """The task's part of a run's id: all that sets the question apart on this circuit."""
    fields: Mapping[str, Any]
    """For the case's line and the DataFrame. `log2_typical` is the size of a usual answer."""
    undrawn: Undrawn | None = None


@dataclass(frozen=True, kw_only=True)
class SweepTask:
    """A task in a sweep: from its keys to its records, their cross-check and their tables."""

    keys: tuple[Key, ...]
    implied_by: Key | None = None
    """Where a config names no task, this key stands for this one."""
    pose: Callable[[CaseInput], PosedQuestion]
    case_shape: Shape = OBJECT
    """What the fields of its `PosedQuestion` must look like when they are read back."""
    answer_shape: Shape
    """The same for the record of a run that ended well."""
    compared_list: str | None = None
    """A field whose list must be equally long in all answers to one question."""
    comparison: Callable[[], "Comparison"]
    """A function, so that a run's process does not import the cross-check."""
    describe: Callable[[Mapping[str, Any]], str]
    """The answer of a line of the DataFrame, in a few words."""
    presentation: Presentation


@dataclass(frozen=True)
class TaskKind:
    """One line of the registry."""

    name: str
    task_type: type[Task]
    """Its instances are the questions that reach a run's process."""
    command: Command
    sweep: SweepTask | None = None
    """None for a question that no sweep can ask."""

    @property
    def runs_in_slices(self) -> bool:
        return issubclass(self.task_type, RunsInSlices)
