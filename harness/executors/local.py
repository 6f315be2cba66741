"""Slots on this machine, each on cores of its own."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace

from feynbench.harness.executors.slots import Needs, Pool, Slot, runs_that_fit
from feynbench.harness.recording.provenance import Machine, describe_machine
from feynbench.harness.workers.core_reservations import CoreReservations
from feynbench.harness.workers.cores import cores_for_timing, pinned, reserve_cores, share_cores
from feynbench.harness.workers.job import Job, Outcome
from feynbench.harness.workers.memory import available_memory
from feynbench.harness.workers.monitor import Progress
from feynbench.harness.workers.runner import Runner

_log = logging.getLogger(__name__)


@dataclass
class _LocalSlot:
    _machine: Machine
    _runner: Runner
    _shares_cores: bool = False

    @property
    def machine(self) -> Machine:
        return self._machine.sharing_cores() if self._shares_cores else self._machine

    def run(self, job: Job, progress: Progress) -> Outcome:
        outcome = self._runner.run(job, progress)
        self._shares_cores = self._runner.shared_cores
        return outcome


@dataclass
class _LocalPool:
    slots: Sequence[Slot]

    def new_slots(self) -> Sequence[Slot]:
        slots, self.slots = self.slots, ()
        return slots

    def give_back(self, slots: Iterable[Slot]) -> None:
        self.slots = [*self.slots, *slots]


@contextmanager
def local_pool(needs: Needs, jobs: int) -> Iterator[Pool]:
    """Up to `jobs` slots: as many as there are cores and memory for."""
    available, processors = available_memory(), cores_for_timing(needs.threads)
    count = min(jobs, processors // needs.threads, runs_that_fit(available, needs, "this machine"))
    if count < jobs:
        _log.warning(
            "Warning: %d at a time, not %d. Each run is promised %d of %d cores "
            "and %.3g of %.3g GB of available memory.",
            *(count, jobs, needs.threads, processors, needs.memory_bytes / 1e9, available / 1e9),
        )
    with ExitStack() as stack:
        reservations = stack.enter_context(closing(CoreReservations()))
        free = reserve_cores(reservations, needs.threads, count)
        shares = free or [share_cores(reservations, needs.threads)]
        if len(shares) < count:
            _log.warning(
                "Warning: %d at a time, not %d. Another sweep has the other cores.",
                *(len(shares), count),
            )
        machine = describe_machine(needs.packages, shares[0], needs.elsewhere)
        machine = replace(machine, setup=machine.setup | {"jobs": len(shares)})
        stack.enter_context(pinned(shares[0].spare))
        runners = [stack.enter_context(Runner(share)) for share in shares]
        yield _LocalPool([_LocalSlot(machine, runner, not free) for runner in runners])


def unpinned_pool(runner: Runner) -> Pool:
    """One slot, for work that is not a timing and so needs no cores of its own."""
    return _LocalPool([_LocalSlot(Machine("", "", {}), runner)])
