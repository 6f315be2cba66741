"""Handing the parts of a plan to slots, and adding up what comes back."""

import logging
import math
import time
from collections import Counter
from dataclasses import dataclass, field, replace

from feynbench.circuits import Circuit
from feynbench.harness.executors.handout import MOST_LOSSES
from feynbench.harness.progress import Bar
from feynbench.harness.recording.provenance import Machine
from feynbench.harness.slices.checkpoint import Checkpoint
from feynbench.harness.slices.division import Division
from feynbench.harness.slices.sums import PartialSum, SumTree
from feynbench.harness.workers.job import Job, Outcome, PackedCircuit, Status
from feynbench.harness.workers.monitor import was_killed
from feynbench.simulators import batch_size

_log = logging.getLogger(__name__)

_NO_CIRCUIT = PackedCircuit.pack(Circuit(1, ()))


class NoAnswerError(Exception):
    """The plan or one of its parts has failed, or the time is up."""

    def __init__(self, status: Status, message: str) -> None:
        super().__init__(message)
        self.status = status


@dataclass
class Account:
    """What this attempt has taken so far, over all its jobs."""

    time_limit_s: float | None
    started_s: float = field(default_factory=time.monotonic)
    cpu_s: float = 0.0
    peak_mb: float = 0.0
    """Of the largest job."""

    @property
    def elapsed_s(self) -> float:
        return time.monotonic() - self.started_s

    def check_time(self) -> None:
        if self.elapsed_s > (self.time_limit_s or math.inf):
            raise NoAnswerError(Status.TIMEOUT, f"passed the time limit of {self.time_limit_s:g} s")

    def charge(self, outcome: Outcome, prefix: str = "") -> None:
        """Add a job's costs. NoAnswerError if it has failed."""
        self.cpu_s += outcome.cpu_s or 0.0
        self.peak_mb = max(self.peak_mb, outcome.peak_mb or 0.0)
        if outcome.status is not Status.OK:
            raise NoAnswerError(outcome.status, f"{prefix}{outcome.message}")


@dataclass(frozen=True)
class Part:
    index: int
    parts: int

    def __str__(self) -> str:
        return f"part {self.index + 1} of {self.parts}"


class SliceWork:
    """The parts that `tree` lacks. `template` is a job with the program and the limits of each."""

    def __init__(
        self,
        template: Job,
        division: Division,
        tree: SumTree,
        checkpoint: Checkpoint | None,
        account: Account,
        bar: Bar,
    ) -> None:
        self._template, self._division, self._tree = template, division, tree
        self._checkpoint, self._account, self._bar = checkpoint, account, bar
        self._missing = tree.missing()
        self._again: list[int] = []
        self._kills: Counter[int] = Counter()
        self._under_way = 0
        self.most_at_once = 0

    def welcome(self, machine: Machine) -> None:
        """Any machine will do: parts are not timings."""

    def take(self) -> Part | None:
        index = self._again.pop() if self._again else next(self._missing, None)
        if index is None:
            return None
        self._under_way += 1
        self.most_at_once = max(self.most_at_once, self._under_way)
        return Part(index, self._tree.parts)

    def job(self, item: Part) -> Job:
        return replace(self._template, task=self._division.task(item.index), circuit=_NO_CIRCUIT)

    def finish(self, item: Part, outcome: Outcome, machine: Machine) -> None:
        self._under_way -= 1
        # A batch system that ends a job may kill the part long before the worker.
        if was_killed(outcome) and self._kills[item.index] + 1 < MOST_LOSSES:
            _log.warning("%s: %s. It is done again.", item, str(outcome.message).splitlines()[0])
            self._kills[item.index] += 1
            self._again.append(item.index)
            return
        self._account.charge(outcome, f"{item}: ")
        offset, size = self._division.strings_of(item.index).start, batch_size(self._division.bits)
        batch, work_s = outcome.fields["batch"], outcome.total_s or 0.0
        part = PartialSum.of_part(item.index, batch, offset, size, work_s)
        if not part.is_finite:
            raise NoAnswerError(Status.ERROR, f"{item}: the answer is not a finite number")
        merged = self._tree.add(part)
        if self._checkpoint:
            self._checkpoint.write_sum(merged)

    def is_finished(self) -> bool:
        return self._tree.total is not None

    def look(self, under_way: float) -> None:
        self._account.check_time()
        text = f"{slices_done(self._division, self._tree)}, {self._under_way} worker(s)"
        self._bar.show((self._tree.done + under_way) / self._tree.parts, text)


def slices_done(division: Division, tree: SumTree) -> str:
    """Such as "12 of 64 slices"."""
    done = sum(pieces.stop - pieces.start for pieces in map(division.pieces_of, tree.sums))
    return f"{done:,} of {division.pieces:,} slices"
