"""Running jobs one after another on one set of cores."""

import logging
from typing import Self

from feynbench.circuits import InputError
from feynbench.harness.workers.client import ServerClient, ServerError
from feynbench.harness.workers.cores import Cores, pinned
from feynbench.harness.workers.environments import find_interpreter
from feynbench.harness.workers.job import Job, Outcome, Program, Status
from feynbench.harness.workers.monitor import Progress
from feynbench.harness.workers.programs import SimulatorProgram
from feynbench.harness.workers.watcher_placement import WatcherPlacement

_log = logging.getLogger(__name__)

_ServerKey = tuple[Program, int]

MOST_STOPS = 10
"""Of one job. A tool that throttles by signals would otherwise have it repeated for ever."""


class Runner:
    """Keeps one server for each program and thread count, started when first needed."""

    def __init__(self, cores: Cores) -> None:
        self._cores = cores
        self._placement = WatcherPlacement(cores)
        self._servers: dict[_ServerKey, ServerClient] = {}
        self._load_failures: dict[_ServerKey, Outcome] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def shared_cores(self) -> bool:
        """Whether another sweep was on these cores during the last run."""
        return self._placement.has_seen_sharing

    def close(self) -> None:
        """End every server, and any run in progress."""
        for key in list(self._servers):
            self._discard(key)

    def run(self, job: Job, progress: Progress | None = None) -> Outcome:
        """The job's outcome. Whatever the program does is an outcome, never an exception."""
        key = (job.program, job.resources.threads)
        if key in self._load_failures:
            return self._load_failures[key]
        loaded = key in self._servers
        self._placement.has_seen_sharing = False
        try:
            with pinned(self._cores.spare):
                if not loaded:
                    self._start(key, job, progress)
                    loaded = True
                return self._run_without_stop(self._servers[key], job, progress)
        except (ServerError, InputError) as error:
            self._discard(key)
            outcome = Outcome(Status.ERROR, message=str(error))
            if not loaded:
                self._load_failures[key] = outcome
            return outcome

    def _run_without_stop(
        self, server: ServerClient, job: Job, progress: Progress | None
    ) -> Outcome:
        for attempt in range(MOST_STOPS):
            if attempt:
                _log.warning("A run was stopped, as by Ctrl-Z. It starts again.")
            if outcome := server.run(job, self._placement, progress):
                return outcome
        message = f"stopped {MOST_STOPS} times by Ctrl-Z or SIGSTOP, so it cannot be timed"
        return Outcome(Status.ERROR, message=message)

    def _start(self, key: _ServerKey, job: Job, progress: Progress | None) -> None:
        interpreter = None
        if isinstance(job.program, SimulatorProgram):
            interpreter = find_interpreter(job.program.python, job.program.name)
        self._servers[key] = ServerClient(self._cores, job.resources.threads, interpreter)
        if self._servers[key].load(job, progress, warm_up_each_run=False):
            return
        _log.warning(
            "%s leaves threads or processes running after its warm-up, which a fork would break. "
            "It will warm up before each run instead, outside the clock.",
            getattr(job.program, "name", job.program),
        )
        self._discard(key)
        self._servers[key] = ServerClient(self._cores, job.resources.threads, interpreter)
        self._servers[key].load(job, progress, warm_up_each_run=True)

    def _discard(self, key: _ServerKey) -> None:
        if server := self._servers.pop(key, None):
            server.close()
