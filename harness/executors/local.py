"""Slots on this machine, each on cores of its own."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace

from feynbench.harness.executors.slots import Needs, Pool, Slot, runs_that_fit
from feynbench.harness.recording.provenance import Machine, describe_machine
from feynbench.harness.workers.cores import all_cores, choose_cores, pinned
from feynbench.harness.workers.job import Job, Outcome
from feynbench.harness.workers.memory import available_memory
from feynbench.harness.workers.monitor import Progress
from feynbench.harness.workers.runner import Runner

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _LocalSlot:
    machine: Machine
    runner: Runner

    def run(self, job: Job, progress: Progress) -> Outcome:
        return self.runner.run(job, progress)


@dataclass
class _LocalPool:
    slots: Sequence[Slot]

    def new_slots(self) -> Sequence[Slot]:
        slots, self.slots = self.slots, ()
        return slots


@contextmanager
def local_pool(needs: Needs, jobs: int) -> Iterator[Pool]:
    """Up to `jobs` slots: as many as there are cores and memory for."""
    available, processors = available_memory(), len(all_cores(needs.threads).run)
    count = min(jobs, processors // needs.threads, runs_that_fit(available, needs, "this machine"))
    if count < jobs:
        _log.warning(
            "Warning: %d at a time, not %d. Each run is promised %d of %d cores "
            "and %.3g of %.3g GB of available memory.",
            *(count, jobs, needs.threads, processors, needs.memory_bytes / 1e9, available / 1e9),
        )
    shares = choose_cores(needs.threads, count)
    machine = describe_machine(needs.packages, shares[0])
    machine = replace(machine, setup=machine.setup | {"jobs": count})
    with ExitStack() as stack, pinned(shares[0].spare):
        yield _LocalPool([_LocalSlot(machine, stack.enter_context(Runner(s))) for s in shares])
