"""What the dispatcher needs of a place to run."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from feynbench.harness.recording.provenance import Machine
from feynbench.harness.workers.job import Job, Outcome
from feynbench.harness.workers.monitor import Progress
from feynbench.harness.workers.programs import SimulatorProgram

_log = logging.getLogger(__name__)


class SlotLostError(Exception):
    """The slot is gone, and its job has no outcome."""

    def __init__(self, message: str, *, job_is_suspect: bool = True) -> None:
        super().__init__(message)
        self.job_is_suspect = job_is_suspect
        """False if the loss cannot have been the job's doing, as when a worker retires."""


class StoppedError(Exception):
    """Raised from a progress callback to give up a job."""


@dataclass(frozen=True)
class Needs:
    """What every slot of a sweep must offer."""

    threads: int
    memory_bytes: int
    programs: tuple[SimulatorProgram, ...]
    packages: tuple[str, ...]
    """Those whose versions belong in the provenance."""
    elsewhere: Mapping[str, SimulatorProgram] = field(default_factory=dict)
    """By label, the simulators that run in an environment of their own."""


class Slot(Protocol):
    """Cores and memory for one run at a time."""

    @property
    def machine(self) -> Machine:
        """As it was during the slot's last run."""
        ...

    def run(self, job: Job, progress: Progress) -> Outcome:
        """Block until the job ends, calling `progress` about once a second or more often."""
        ...


class Pool(Protocol):
    """A source of slots, whose number may change."""

    def new_slots(self) -> Sequence[Slot]:
        """The slots that have appeared, or were given back, since the last call."""
        ...

    def give_back(self, slots: Iterable[Slot]) -> None:
        """Keep idle slots for the next piece of work."""


def runs_that_fit(available_bytes: int, needs: Needs, where: str) -> int:
    """How many runs can be promised their memory. One is always tried, with a warning."""
    if available_bytes < needs.memory_bytes:
        _log.warning(
            "Warning: only %.1f GB of memory is available on %s, less than the limit.",
            available_bytes / 1e9,
            where,
        )
    return max(1, available_bytes // needs.memory_bytes)
