"""The flags that every command with one question about one circuit has, and how it ends."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import TYPE_CHECKING, Annotated, Any

import typer

from feynbench.harness.catalogue import DEFAULT_SIMULATOR
from feynbench.harness.cli import options
from feynbench.schema.names import Status

if TYPE_CHECKING:
    from feynbench.harness.workers.job import Outcome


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

    def ask(self, measure: Callable[..., "Outcome"], *question: Any, **place: Any) -> "Outcome":
        """Call a `measure_` function. Without an answer, say why and exit with 1."""
        from feynbench.harness.arguments import resources_of

        resources = resources_of(self.threads, self.memory, self.time)
        chosen = options.parse_options(self.settings)
        circuit = options.read(self.file, self.parameters, self.u_gate)
        outcome = measure(circuit, *question, self.simulator, resources, chosen, **place)
        if outcome.status is not Status.OK:
            typer.echo(f"{self.file}: {outcome.status}: {outcome.message}", err=True)
            raise typer.Exit(1)
        return outcome

    def print_costs(self, outcome: "Outcome") -> None:
        """One line on standard error."""
        typer.echo(f"{self.simulator}: {outcome.total_s:.3g} s, {outcome.peak_mb:.1f} MB", err=True)


def with_shared_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer the fields of `SharedFlags` in place of the command's first parameter."""
    file, *shared = inspect.signature(SharedFlags).parameters.values()
    _, *particular = inspect.signature(command).parameters.values()

    @wraps(command)
    def call(**values: Any) -> None:
        flags = SharedFlags(**{each.name: values.pop(each.name) for each in (file, *shared)})
        command(flags, **values)

    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (file, *particular, *shared)]
    call.__annotations__ = {each.name: each.annotation for each in parameters}
    vars(call)["__signature__"] = inspect.Signature(parameters)
    return call


def json_fields(outcome: "Outcome") -> dict[str, Any]:
    """The answer and what it took."""
    costs = {"total_s": outcome.total_s, "cpu_s": outcome.cpu_s, "peak_mb": outcome.peak_mb}
    return {**outcome.fields, **costs}
