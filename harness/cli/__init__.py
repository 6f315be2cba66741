"""The `feynbench` command. Commands import what they need when they run, so --help is quick."""

import logging
import signal
import sys

import typer

from feynbench.circuits import InputError
from feynbench.harness.cli import amplitude, catalogue, compare, outcomes, sweeps, widths

app = typer.Typer(
    help="Compare quantum circuit simulators and put the result in a paper.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for group in (sweeps, compare, amplitude, outcomes, widths, catalogue):
    app.add_typer(group.app)


class _CurrentStderr(logging.Handler):
    """A progress bar replaces sys.stderr while it shows, to keep messages above itself."""

    def emit(self, record: logging.LogRecord) -> None:
        print(self.format(record), file=sys.stderr)


def main() -> None:
    """Exit with 0 when done, 1 if simulators disagree or a run failed, 2 for bad input."""
    log = logging.getLogger("feynbench")
    log.addHandler(_CurrentStderr())
    log.setLevel(logging.INFO)
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        app()
    except (InputError, OSError) as error:
        log.error("%s", error)
        sys.exit(2 if isinstance(error, InputError) else 1)
