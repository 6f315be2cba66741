"""What a Dask worker runs. Jobs go through the same runner as on a single machine.

Dask moves, spills and recomputes the results of tasks as it sees fit, so a worker's `Workshop` is
not one. It stays in this module, and lasts as long as its *lease*: a small result that the harness
keeps on that worker. Dask drops the lease when the harness disconnects, however it ended, and
takes it away from a worker that retires.
"""

import platform
import threading
import time
from collections.abc import Mapping
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from importlib import metadata
from pathlib import Path
from typing import Any

from distributed import get_worker

from feynbench.harness.executors.slots import Needs, StoppedError
from feynbench.harness.recording.provenance import Machine, describe_machine
from feynbench.harness.workers.core_reservations import CoreReservations
from feynbench.harness.workers.cores import Cores, reserve_cores, share_cores, usable_cores
from feynbench.harness.workers.job import Job, Outcome
from feynbench.harness.workers.memory import memory_budgets
from feynbench.harness.workers.monitor import was_killed
from feynbench.harness.workers.programs import SimulatorProgram
from feynbench.harness.workers.runner import Runner
from feynbench.harness.workers.scratch import Scratch
from feynbench.simulators.control_groups import cpu_quotas

Files = Mapping[str, tuple[bytes, int]]
"""The content and mode of the user's files, by their absolute paths on the harness's machine."""

_LOOK_AT_LEASE_S = 0.25
_GRACE_S = 1.0


@dataclass(frozen=True)
class Survey:
    """What a worker has to offer."""

    host: str
    processors: int
    budgets: dict[tuple[str, str], int]
    """The bytes of each store of memory that it draws on. Other workers may draw on the same."""
    quotas: dict[tuple[str, str], float]
    """The cores of each CPU quota that it draws on, perhaps with other workers."""
    version: str
    worker_id: str
    """Unlike its address, this is never used again."""


@dataclass(frozen=True)
class Lease:
    """The key of a task's result, and the worker that must hold it."""

    key: str
    worker_id: str


_workshops: dict[Lease, "Workshop"] = {}


def survey(dask_worker: Any = None) -> Survey:
    """This worker. `Client.run` passes it in, and a task finds it by itself."""
    host, worker = platform.node(), dask_worker or get_worker()
    budgets = {(host, name): size for name, size in memory_budgets().items()}
    quotas = {(host, name): cores for name, cores in cpu_quotas().items()}
    return Survey(host, usable_cores(), budgets, quotas, metadata.version("feynbench"), worker.id)


def open_workshop(lease: Lease, needs: Needs, files: Files, may_share: bool) -> Machine | None:
    """Take cores and get ready for jobs. None if no cores are free and they may not be shared."""
    worker = get_worker()
    if lease.worker_id != worker.id:
        return None
    with ExitStack() as stack:
        reservations = stack.enter_context(closing(CoreReservations()))
        free = reserve_cores(reservations, needs.threads)
        if not free and not may_share:
            return None
        # A core that is spare now may go to the next worker on this host.
        cores = Cores((free[0] if free else share_cores(reservations, needs.threads)).run)
        machine = describe_machine(needs.packages, cores, needs.elsewhere)
        root = stack.enter_context(closing(Scratch())).path
        _write_files(files, root)
        runner = stack.enter_context(Runner(cores))
        workshop = _workshops[lease] = Workshop(worker, lease, machine, runner, root)
        threading.Thread(target=workshop.keep, args=[stack.pop_all()], daemon=True).start()
    return machine if free else machine.sharing_cores()


def run_job(lease: Lease, job: Job) -> tuple[Outcome, Machine] | None:
    """The job's outcome, or None if the workshop has closed.

    Dask repeats a lost task on a worker that comes back at the same address. That worker has no
    workshop of this lease, so the job, which the harness has given to another, does not run twice.
    """
    workshop = _workshops.get(lease)
    return workshop.run(job) if workshop else None


def close_workshop(lease: Lease) -> None:
    """Return once the workshop's cores are free for the next sweep."""
    if workshop := _workshops.get(lease):
        workshop.close()


class Workshop:
    """A runner on cores of its own, and a copy of the user's files."""

    def __init__(
        self, worker: Any, lease: Lease, machine: Machine, runner: Runner, root: Path
    ) -> None:
        self._worker, self._lease, self._machine = worker, lease, machine
        self._runner, self._root = runner, root
        self._in_use = threading.Lock()
        self._ending, self._ended = threading.Event(), threading.Event()

    def keep(self, belongings: ExitStack) -> None:
        """Wait for the end of the lease and of the job under way, then give everything back."""
        while self._is_open():
            self._ending.wait(_LOOK_AT_LEASE_S)
        try:
            with self._in_use:
                belongings.close()
        finally:
            del _workshops[self._lease]
            self._ended.set()

    def close(self) -> None:
        self._ending.set()
        self._ended.wait()

    def run(self, job: Job) -> tuple[Outcome, Machine] | None:
        with self._in_use:
            try:
                self._give_up_if_closed(None)
                outcome = self._runner.run(self._with_own_files(job), self._give_up_if_closed)
                if was_killed(outcome):
                    # A batch system that ends a job may reach the run just before the worker.
                    time.sleep(_GRACE_S)
                    self._give_up_if_closed(None)
            except StoppedError:
                self._runner.close()
                return None
        shared = self._runner.shared_cores
        return outcome, self._machine.sharing_cores() if shared else self._machine

    def _is_open(self) -> bool:
        lease = self._worker.state.tasks.get(self._lease.key)
        is_held = lease is not None and lease.state == "memory"
        if not is_held or self._worker.status.name in ("closing", "closed"):
            self._ending.set()
        return not self._ending.is_set()

    def _give_up_if_closed(self, _: float | None) -> None:
        if not self._is_open():
            raise StoppedError

    def _with_own_files(self, job: Job) -> Job:
        if not (isinstance(job.program, SimulatorProgram) and job.program.files):
            return job
        folder = Path(f"{self._root}{job.program.folder}")
        folder.mkdir(parents=True, exist_ok=True)
        return replace(job, program=replace(job.program, folder=str(folder)))


def _write_files(files: Files, root: Path) -> None:
    for name, (content, mode) in files.items():
        path = Path(f"{root}{name}")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        path.chmod(mode)
