"""A progress bar on standard error."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from rich import progress
from rich.console import Console

_REDRAW_PERIOD_S = 0.5


@dataclass
class Bar:
    """Drawn only from the caller's thread, which keeps off the cores of a timed run."""

    display: progress.Progress
    task: progress.TaskID
    drawn_s: float

    def show(self, fraction: float | None, description: str | None = None) -> None:
        """None keeps the last value. Work that ends within one redraw period shows no bar."""
        total = None if fraction is None else 1
        self.display.update(self.task, total=total, completed=fraction, description=description)
        if time.monotonic() - self.drawn_s >= _REDRAW_PERIOD_S:
            self.drawn_s = time.monotonic()
            self.display.start()
            self.display.refresh()


@contextmanager
def progress_bar(description: str) -> Iterator[Bar]:
    """A bar that leaves no trace, and none at all unless standard error is a terminal."""
    console = Console(stderr=True)
    display = progress.Progress(
        progress.BarColumn(20),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False),
        console=console,
        auto_refresh=False,
        transient=True,
        disable=not console.is_terminal,
    )
    try:
        yield Bar(display, display.add_task(description, total=None), time.monotonic())
    finally:
        if console.is_terminal:
            display.stop()
