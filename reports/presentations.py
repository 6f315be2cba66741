"""How to show each task's runs. A frame from `load_results` says so in `attrs["tasks"]`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from feynbench.schema.presentation import Presentation

if TYPE_CHECKING:
    from pandas import DataFrame

WITHOUT_ATTRS = {
    "amplitude": Presentation(title=None),
    "probability": Presentation(
        title="one probability", answer_fields=("probability",), beside_reference={"Value": "re"}
    ),
    "sample": Presentation(title="samples", question_fields=()),
    "amplitudes": Presentation(title="batches of amplitudes", time_is_for="the whole batch"),
    "expectation": Presentation(
        title="expectation values",
        question_fields=("observable_text",),
        value_columns={"Value": "re"},
        value_axis="Expectation value",
    ),
}
"""For a frame that was built by hand, or has lost its `attrs`. A new task needs no entry."""


def presentation_of(frame: DataFrame, task: str) -> Presentation:
    """A task that nothing describes is shown under its name, with its costs alone."""
    if stated := frame.attrs.get("tasks", {}).get(task):
        return Presentation(**stated)
    return WITHOUT_ATTRS.get(task) or Presentation(title=task)


def presentations(frame: DataFrame) -> dict[str, Presentation]:
    """By name, for each task that has runs in `frame`."""
    tasks = frame["task"].dropna().unique() if "task" in frame else ()
    return {task: presentation_of(frame, task) for task in tasks}


def table_presentation(runs: DataFrame) -> Presentation:
    """For the runs of one table, which share a task."""
    return presentation_of(runs, runs["task"].iloc[0])
