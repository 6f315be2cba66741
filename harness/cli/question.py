"""The flags that every command with one question about one circuit has, and how it ends."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from feynbench.circuits import Circuit
from feynbench.harness.catalogue import DEFAULT_SIMULATOR
from feynbench.harness.cli import options
from feynbench.harness.imprecision import imprecision_text
from feynbench.harness.tasks.kind import Advises
from feynbench.harness.workers.job import Outcome, Task
from feynbench.schema.names import Status
from feynbench.schema.record import Answer
from feynbench.simulators.rounding import error_text, log2_rounding_error


@dataclass(frozen=True)
class SharedFlags:
    """The circuit, who simulates it, and with what."""

    file: options.File
    simulator: Annotated[str, typer.Option(help="See 'feynbench simulators'.")] = DEFAULT_SIMULATOR
    settings: Annotated[
        list[str] | None,
        typer.Option("--option", metavar="KEY=VALUE", help="For the simulator: precision=single."),
    ] = None
    parameters: options.Parameters = None
    u_gate: options.UGateName = None
    threads: Annotated[int, typer.Option(help="Threads for the simulator.")] = 1
    memory: Annotated[str | None, typer.Option(help="Such as 4GB. Default: what is free.")] = None
    time: Annotated[
        str | None, typer.Option(help="Such as 10m. Default: none, but hopeless work is refused.")
    ] = None

    def ask(
        self, task_for: Callable[[Circuit], Task], scheduler: str | None, checkpoint: Path | None
    ) -> tuple[Task, Outcome]:
        """The task about the circuit, and its outcome. With no answer, say why and exit with 1."""
        from feynbench.harness.arguments import resources_of
        from feynbench.harness.one_question import measure

        resources = resources_of(self.threads, self.memory, self.time)
        chosen = options.parse_options(self.settings)
        circuit = options.read(self.file, self.parameters, self.u_gate)
        task = task_for(circuit)
        outcome = measure(circuit, task, self.simulator, resources, chosen, scheduler, checkpoint)
        if outcome.status is not Status.OK:
            typer.echo(f"{self.file}: {outcome.status}: {outcome.message}", err=True)
            raise typer.Exit(1)
        if (answer := Answer.from_fields(outcome.fields)).imprecise:
            typer.echo(f"Warning: {imprecision_text(answer)}", err=True)

        def ask_also(other: Task) -> Answer | None:
            found = measure(circuit, other, self.simulator, resources, chosen, scheduler)
            return Answer.from_fields(found.fields) if found.status is Status.OK else None

        for advice in task.advice(answer, ask_also) if isinstance(task, Advises) else ():
            typer.echo(f"Warning: {advice}", err=True)
        return task, outcome

    def print_costs(self, outcome: Outcome) -> None:
        """One line on standard error."""
        line = f"{self.simulator}: {outcome.total_s:.3g} s, {outcome.peak_mb:.1f} MB"
        if (log2_error := log2_rounding_error(outcome.fields)) not in (None, -math.inf):
            line += f", rounding error {error_text(log2_error or 0.0)}"
        typer.echo(line, err=True)


def json_fields(outcome: Outcome) -> dict[str, Any]:
    """The answer and what it took."""
    costs = {"total_s": outcome.total_s, "cpu_s": outcome.cpu_s, "peak_mb": outcome.peak_mb}
    return {**outcome.fields, **costs}
