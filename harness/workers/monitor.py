"""Watching one run from outside: its limits, its memory and how it ended."""

import math
import signal
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from multiprocessing.connection import Connection, wait
from pathlib import Path

from feynbench.harness.workers.job import ClockStarted, Outcome, Status, TreeEnded
from feynbench.harness.workers.memory import resident_bytes
from feynbench.harness.workers.stderr import StderrTail
from feynbench.harness.workers.stops import AwakeClock
from feynbench.harness.workers.watcher_placement import WatcherPlacement
from feynbench.simulators import Resources

PREPARATION_LIMIT_S = 600.0
"""For what comes before the clock: imports, warm-up and priming."""

_SHORTEST_PAUSE_S = 0.02
_LONGEST_PAUSE_S = 0.5

Progress = Callable[[float | None], None]
"""Called at each look at a run, with the fraction done if the simulator has reported one."""


def was_killed(outcome: Outcome) -> bool:
    """Whether a signal ended the run or its server, and no limit is known to be the cause."""
    return outcome.status is Status.ERROR and "killed" in (outcome.message or "").split("\n")[0]


def _kernel_oom_kills() -> str | None:
    with suppress(OSError):
        lines = Path("/proc/vmstat").read_text().splitlines()
        return next((line for line in lines if line.startswith("oom_kill ")), None)
    return None


@dataclass
class Monitor:
    """What is known of one run so far."""

    server_pid: int
    channel: Connection
    stderr: StderrTail
    limits: Resources
    _age: AwakeClock = field(default_factory=AwakeClock)
    _oom_kills_before: str | None = field(default_factory=_kernel_oom_kills)
    _clock: ClockStarted | None = None
    _fraction: float | None = None
    _reported: Outcome | None = None
    _stopped: Outcome | None = None
    _peak_bytes: int = 0

    def watch(
        self, control: Connection, placement: WatcherPlacement, progress: Progress | None
    ) -> bool:
        """Sleep and look until the run ends (True) or breaks a limit (False).

        The child's messages wake nobody: they wait in the channel until the next look. Looking
        takes about a tenth of a spare core, or else a hundredth of the run's own.
        """
        pause_per_look = 10 if placement.settle() else 100
        next_look_s = time.monotonic() + _SHORTEST_PAUSE_S * pause_per_look / 10
        while True:
            ready = wait([control, self.stderr.fileno()], max(0, next_look_s - time.monotonic()))
            if control in ready:
                return True
            self.stderr.drain()
            if time.monotonic() < next_look_s:
                continue
            look_start_s = time.thread_time()
            self._read_messages()
            self._peak_bytes = max(self._peak_bytes, resident_bytes(self.server_pid))
            self._stopped = self._broken_limit(self._elapsed_s())
            if self._stopped:
                return False
            if progress:
                progress(self._fraction)
            pause_per_look = 10 if placement.settle() else 100
            pause_s = pause_per_look * (time.thread_time() - look_start_s)
            next_look_s = time.monotonic() + min(max(pause_s, _SHORTEST_PAUSE_S), _LONGEST_PAUSE_S)

    def outcome(self, ended: TreeEnded) -> Outcome:
        """The verdict. A limit that was passed between two looks counts like any other."""
        self._read_messages()
        self._peak_bytes = max(self._peak_bytes, ended.largest_process_bytes)
        outcome = self._reported or self._stopped or self._crash(ended.exit_code)
        if outcome.total_s is None and self._clock:
            cpu_s = max(0.0, ended.child_cpu_s - self._clock.cpu_s)
            outcome = replace(outcome, total_s=ended.at_s - self._clock.at_s, cpu_s=cpu_s)
        if outcome.status is Status.OK and (broken := self._broken_limit(outcome.total_s)):
            outcome = replace(broken, cpu_s=outcome.cpu_s, total_s=outcome.total_s)
        if outcome.status is not Status.OK:
            outcome = replace(outcome, message=f"{outcome.message}\n{self.stderr.drain()}".strip())
        if outcome.cpu_s is not None:
            outcome = replace(outcome, cpu_s=outcome.cpu_s + ended.orphans_cpu_s)
        return replace(outcome, peak_mb=self._peak_bytes / 1e6)

    def _read_messages(self) -> None:
        with suppress(EOFError, OSError):
            while self.channel.poll():
                match self.channel.recv():
                    case ClockStarted() as clock:
                        self._clock = clock
                    case Outcome() as outcome:
                        self._reported = outcome
                    case fraction:
                        self._fraction = fraction

    def _elapsed_s(self) -> float | None:
        return time.monotonic() - self._clock.at_s if self._clock else None

    def _broken_limit(self, elapsed_s: float | None) -> Outcome | None:
        memory_bytes, time_s = self.limits.memory_bytes or math.inf, self.limits.time_s or math.inf
        if self._peak_bytes > memory_bytes:
            message = f"passed the memory limit of {memory_bytes / 1e6:g} MB"
            return Outcome(Status.OUT_OF_MEMORY, message=message)
        if elapsed_s is not None and elapsed_s > time_s:
            return Outcome(Status.TIMEOUT, message=f"passed the time limit of {time_s:g} s")
        if elapsed_s is None and self._age.elapsed_s() > PREPARATION_LIMIT_S:
            return Outcome(Status.ERROR, message=f"not ready after {PREPARATION_LIMIT_S:g} s")
        return None

    def _crash(self, exit_code: int) -> Outcome:
        if exit_code == -signal.SIGKILL and _kernel_oom_kills() != self._oom_kills_before:
            return Outcome(Status.OUT_OF_MEMORY, message="killed by the kernel for lack of memory")
        if exit_code < 0:
            cause = f"killed by signal {-exit_code} ({signal.strsignal(-exit_code)})"
            return Outcome(Status.ERROR, message=cause)
        return Outcome(Status.ERROR, message=f"exited with status {exit_code} and no answer")
