"""Handing a sweep's jobs to slots, in order. Only the calling thread writes records."""

import logging
from collections import deque

from feynbench.harness.config.model import SweepConfig
from feynbench.harness.executors.handout import hand_out
from feynbench.harness.executors.slots import Pool
from feynbench.harness.progress import Bar, progress_bar
from feynbench.harness.recording.journal import Journal
from feynbench.harness.recording.provenance import Machine
from feynbench.harness.recording.records import PlannedJob
from feynbench.harness.workers.job import Job, Outcome

_log = logging.getLogger(__name__)


def dispatch(config: SweepConfig, journal: Journal, pool: Pool) -> None:
    """Do the journal's pending jobs. The job of a slot that is lost goes to another."""
    with progress_bar("waiting for workers") as bar:
        hand_out(_SweepWork(config, journal, bar), pool)


class _SweepWork:
    def __init__(self, config: SweepConfig, journal: Journal, bar: Bar) -> None:
        self._config, self._journal, self._bar = config, journal, bar
        self._waiting = deque(journal.pending)
        self._under_way = 0
        self._hosts_with_sharing: set[str] = set()

    def welcome(self, machine: Machine) -> None:
        self._journal.compare(machine)
        self._warn_of_sharing(machine)

    def take(self) -> PlannedJob | None:
        while self._waiting:
            if not self._journal.skip(planned := self._waiting.popleft()):
                self._under_way += 1
                left = len(self._waiting) + self._under_way
                self._bar.show(1 - left / len(self._journal.pending), str(planned))
                return planned
        return None

    def job(self, item: PlannedJob) -> Job:
        return item.job(self._config)

    def finish(self, item: PlannedJob, outcome: Outcome, machine: Machine) -> None:
        self._under_way -= 1
        self._warn_of_sharing(machine)
        self._journal.add(item, outcome, machine)

    def is_finished(self) -> bool:
        return not self._waiting

    def look(self, under_way: float) -> None:
        self._bar.show(None)

    def _warn_of_sharing(self, machine: Machine) -> None:
        if machine.shares_cores and machine.name not in self._hosts_with_sharing:
            self._hosts_with_sharing.add(machine.name)
            _log.warning(
                "Warning: this sweep shares its cores with another sweep on %s, which has too few "
                "for both. Their timings will be too long. Run one after the other.",
                machine.name,
            )
