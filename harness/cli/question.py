"""The flags that every command with one question about one circuit has, and how it ends."""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import TYPE_CHECKING, Annotated, Any

import typer

from feynbench.circuits import Circuit
from feynbench.harness.catalogue import DEFAULT_SIMULATOR
from feynbench.harness.cli import options
from feynbench.schema.names import Status
from feynbench.schema.record import Answer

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

    @cached_property
    def circuit(self) -> Circuit:
        return options.read(self.file, self.parameters, self.u_gate)

    def ask(self, measure: Callable[..., "Outcome"], *question: Any, **place: Any) -> "Outcome":
        """Call a `measure_` function. Without an answer, say why and exit with 1."""
        from feynbench.harness.arguments import resources_of
        from feynbench.harness.imprecision import imprecision_text

        resources = resources_of(self.threads, self.memory, self.time)
        chosen = options.parse_options(self.settings)
        outcome = measure(self.circuit, *question, self.simulator, resources, chosen, **place)
        if outcome.status is not Status.OK:
            typer.echo(f"{self.file}: {outcome.status}: {outcome.message}", err=True)
            raise typer.Exit(1)
        if (answer := Answer.from_fields(outcome.fields)).imprecise:
            typer.echo(f"Warning: {imprecision_text(answer)}", err=True)
        return outcome

    def print_costs(self, outcome: "Outcome") -> None:
        """One line on standard error."""
        from feynbench.simulators.rounding import error_text, log2_rounding_error

        line = f"{self.simulator}: {outcome.total_s:.3g} s, {outcome.peak_mb:.1f} MB"
        if (log2_error := log2_rounding_error(outcome.fields)) not in (None, -math.inf):
            line += f", rounding error {error_text(log2_error or 0.0)}"
        typer.echo(line, err=True)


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
