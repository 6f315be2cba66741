"""A progress bar on standard error."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from rich import progress
from rich.console import Console

from feynbench.simulators.units import duration_text

_REDRAW_PERIOD_S, _LOG_PERIOD_S = 0.5, 60.0
_log = logging.getLogger(__name__)


@dataclass
class Bar:
    """Drawn only from the caller's thread, which keeps off the cores of a timed run."""

    display: progress.Progress
    task: progress.TaskID
    drawn_s: float
    logs: bool = False
    """Whether a line now and then stands in for a bar that is not shown, as in a batch job."""
    _began_s: float = field(default_factory=time.monotonic)
    _logged_s: float = field(default_factory=time.monotonic)
    _first: tuple[float, float] | None = None
    """A time and its fraction, from which the pace is taken: at the last line or standstill."""

    def show(self, fraction: float | None, description: str | None = None) -> None:
        """None keeps the last value. Work that ends within one redraw period shows no bar."""
        total = None if fraction is None else 1
        self.display.update(self.task, total=total, completed=fraction, description=description)
        if time.monotonic() - self.drawn_s >= _REDRAW_PERIOD_S:
            self.drawn_s = time.monotonic()
            self.display.start()
            self.display.refresh()
        if self.logs and self.display.disable and fraction is not None:
            self._log_now_and_then(fraction, description)

    def _log_now_and_then(self, fraction: float, description: str | None) -> None:
        now = time.monotonic()
        if self._first is None or fraction <= self._first[1]:
            self._first = now, fraction
        if now < self._logged_s + _LOG_PERIOD_S:
            return
        (since, before), self._logged_s, self._first = self._first, now, (now, fraction)
        said = [description or f"{fraction:.0%} is done"]
        if fraction > before:
            left_s = (now - since) * (1 - fraction) / (fraction - before)
            said.append(f"about {duration_text(left_s)} left")
        _log.info("After %.0f s: %s.", now - self._began_s, ", ".join(said))


@contextmanager
def progress_bar(description: str, *, logs: bool = False) -> Iterator[Bar]:
    """A bar that leaves no trace, and none at all unless standard error is a terminal."""
    console = Console(stderr=True)
    display = progress.Progress(
        progress.BarColumn(20),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("left"),
        progress.TimeRemainingColumn(),
        progress.TextColumn("{task.description}", markup=False),
        console=console,
        auto_refresh=False,
        transient=True,
        speed_estimate_period=120,
        disable=not console.is_terminal,
    )
    try:
        yield Bar(display, display.add_task(description, total=None), time.monotonic(), logs)
    finally:
        if console.is_terminal:
            display.stop()
