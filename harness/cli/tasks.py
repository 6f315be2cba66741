"""A command for each task, such as `feynbench amplitude`."""

import sys
from collections.abc import Callable, Iterator
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any

import typer

from feynbench.harness.cli.options import AsJson
from feynbench.harness.cli.question import SharedFlags, json_fields
from feynbench.harness.tasks.kind import TaskKind
from feynbench.harness.tasks.registry import TASKS
from feynbench.schema.record import Answer

app = typer.Typer()

Scheduler = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS", help="A Dask scheduler for the slices, or a YAML file with 'cluster'."
    ),
]
Checkpoint = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Keep finished slices here, to go on later.")
]


def _command(kind: TaskKind) -> Callable[..., None]:
    """A function whose signature shows typer the task's flags among the shared ones."""
    command = kind.command
    file, *shared = signature(SharedFlags).parameters.values()

    def run(
        scheduler: str | None = None,
        checkpoint: Path | None = None,
        as_json: bool = False,
        **values: Any,
    ) -> None:
        flags = SharedFlags(**{each.name: values.pop(each.name) for each in (file, *shared)})
        task, outcome = flags.ask(
            lambda circuit: command.task(circuit, **values), scheduler, checkpoint
        )
        if as_json and command.json:
            sys.stdout.writelines(command.json(task, json_fields(outcome)))
            return
        lines = command.lines(task, Answer.from_fields(outcome.fields))
        sys.stdout.writelines(f"{line}\n" for line in lines)
        flags.print_costs(outcome)

    in_order = (file, *_own_parameters(kind), *shared)
    parameters = [each.replace(kind=Parameter.KEYWORD_ONLY) for each in in_order]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    vars(run)["__signature__"] = Signature(parameters)
    return run


def _own_parameters(kind: TaskKind) -> Iterator[Parameter]:
    def parameter(name: str, annotation: Any, default: Any) -> Parameter:
        return Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=annotation)

    for flag in kind.command.flags:
        annotation = Annotated[flag.type, typer.Option(help=flag.help, metavar=flag.metavar)]  # type: ignore[name-defined]
        default = Parameter.empty if flag.default is ... else flag.default
        yield parameter(flag.name, annotation, default)
    if kind.runs_in_slices:
        yield parameter("scheduler", Scheduler, None)
        yield parameter("checkpoint", Checkpoint, None)
    if kind.command.json:
        yield parameter("as_json", AsJson, False)


# The help lists first the tasks that can be spread over a cluster.
for _kind in sorted(TASKS, key=lambda kind: not kind.runs_in_slices):
    app.command(_kind.name, help=_kind.command.summary)(_command(_kind))
