"""The `feynbench` command. Commands import what they need when they run, so --help is quick."""

import logging
import signal
import sys
import warnings
from typing import Annotated, Any

import typer

import feynbench
from feynbench.circuits import InputError, InputWarning
from feynbench.harness.cli import catalogue, compare, data, sweeps, tasks, widths

app = typer.Typer(
    help="Compare quantum circuit simulators and put the result in a paper.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for group in (sweeps, compare, tasks, widths, catalogue, data):
    app.add_typer(group.app)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"feynbench {feynbench.__version__}")
        raise typer.Exit


@app.callback()
def _common_flags(
    version: Annotated[
        bool,
        typer.Option(
            "--version", help="Print the version.", callback=_print_version, is_eager=True
        ),
    ] = False,
) -> None:
    pass


def _show_input_warnings(log: logging.Logger) -> None:
    """Once each, as a plain line: a place in our source would tell the user nothing."""
    show_others, shown = warnings.showwarning, set()

    def show(message: Warning | str, category: type[Warning], *place: Any, **named: Any) -> None:
        if not issubclass(category, InputWarning):
            show_others(message, category, *place, **named)
        elif str(message) not in shown:
            shown.add(str(message))
            log.warning("Warning: %s", message)

    warnings.showwarning = show


class _CurrentStderr(logging.Handler):
    """A progress bar replaces sys.stderr while it shows, to keep messages above itself."""

    def emit(self, record: logging.LogRecord) -> None:
        print(self.format(record), file=sys.stderr)


def main() -> None:
    """Exit with 0 when done, 1 if simulators disagree or a run failed, 2 for bad input."""
    log = logging.getLogger("feynbench")
    log.addHandler(_CurrentStderr())
    log.setLevel(logging.INFO)
    _show_input_warnings(log)
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        app()
    except InputError as error:
        log.error("%s", error)
        sys.exit(2)
    except OSError as error:
        log.error("%s", f"{error.filename}: {error.strerror}" if error.filename else error)
        sys.exit(1)
