"""One slot on each Dask worker that has cores and memory to spare."""

import logging
import math
import os
import time
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event
from typing import Any

from distributed import Client, Future

from feynbench.circuits import InputError
from feynbench.harness.executors.on_worker import Files, Workshop, survey
from feynbench.harness.executors.slots import Needs, Slot, SlotLostError, runs_that_fit
from feynbench.harness.recording.provenance import Machine
from feynbench.harness.workers.job import Job, Outcome
from feynbench.harness.workers.monitor import Progress

_log = logging.getLogger(__name__)

_POLL_S = 0.5


@dataclass(frozen=True)
class _Worker:
    client: Client
    address: str
    gone: Event = field(default_factory=Event)

    def submit(self, function: Callable[..., Any], *arguments: Any) -> "Future[Any]":
        """Tied to this worker, so that Dask neither moves nor repeats it."""
        return self.client.submit(function, *arguments, workers=[self.address], pure=False)

    def result(self, future: "Future[Any]", look: Callable[[], None]) -> Any:
        ended = Event()
        future.add_done_callback(lambda _: ended.set())
        try:
            while not ended.wait(_POLL_S) and not self.gone.is_set():
                look()
            if ended.is_set():
                return future.result(timeout=60)
            cause = "it has left the cluster"
        except (OSError, CancelledError) as error:
            cause = repr(error)
        raise SlotLostError(f"lost the worker {self.address}: {cause}")


@dataclass(frozen=True)
class _WorkerSlot:
    worker: _Worker
    workshop: "Future[Workshop]"
    machine: Machine
    cores: frozenset[int]

    def run(self, job: Job, progress: Progress) -> Outcome:
        future = self.worker.submit(Workshop.run, self.workshop, job)
        outcome = self.worker.result(future, lambda: progress(None))
        if not isinstance(outcome, Outcome):
            raise SlotLostError(f"the worker {self.worker.address} is shutting down")
        return outcome


class DaskPool:
    """Workers may come and go. Those on one host get disjoint cores and share out its memory."""

    def __init__(self, client: Client, needs: Needs, jobs: int | None) -> None:
        self._client, self._needs, self._most = client, needs, jobs or math.inf
        self._files = _read_files(needs)
        self._workers: dict[str, _Worker] = {}
        self._slots: dict[str, _WorkerSlot] = {}
        self._declined: set[str] = set()
        self._room: dict[str, int] = {}
        self._polled_s = -math.inf
        self._is_waiting = False

    def new_slots(self) -> Sequence[Slot]:
        if time.monotonic() - self._polled_s < _POLL_S:
            return []
        self._poll()
        opened = []
        for address in sorted(self._workers.keys() - self._slots.keys() - self._declined):
            if len(self._slots) < self._most and (slot := self._open(self._workers[address])):
                self._slots[address] = slot
                opened.append(slot)
        if not self._slots and not self._is_waiting:
            _log.info("Waiting for workers.")
        self._is_waiting = not self._slots
        return opened

    def _poll(self) -> None:
        try:
            present = self._client.nthreads()
        except Exception:  # A closed client fails in many ways.
            raise OSError("lost the scheduler. Run the same command to go on.") from None
        self._polled_s = time.monotonic()
        for address in self._workers.keys() - present.keys():
            self._workers.pop(address).gone.set()
            if self._slots.pop(address, None):
                self._declined.clear()  # Its cores and memory are free again.
        for address in present.keys() - self._workers.keys():
            self._workers[address] = _Worker(self._client, address)

    def _open(self, worker: _Worker) -> _WorkerSlot | None:
        try:
            host, allowed, available = worker.result(worker.submit(survey), self._poll)
            neighbours = [slot for slot in self._slots.values() if slot.machine.name == host]
            if not neighbours:
                self._room[host] = runs_that_fit(available, self._needs, host)
            taken = frozenset(cpu for slot in neighbours for cpu in slot.cores)
            if len(allowed - taken) < self._needs.threads or len(neighbours) >= self._room[host]:
                self._decline(worker, f"{host} has no cores or memory left for a run")
                return None
            workshop = worker.submit(Workshop, self._needs, taken, self._files)
            machine, cores = worker.result(worker.submit(Workshop.describe, workshop), self._poll)
            return _WorkerSlot(worker, workshop, machine, cores.run)
        except SlotLostError as error:
            self._decline(worker, str(error))
            return None
        except (ImportError, AttributeError, RuntimeError) as error:
            raise InputError(
                f"the worker {worker.address} cannot run the sweep: {error}. "
                "The scheduler and every worker need this version of feynbench."
            ) from None

    def _decline(self, worker: _Worker, reason: str) -> None:
        self._declined.add(worker.address)
        _log.warning("Warning: the worker %s stays idle: %s.", worker.address, reason)


def _read_files(needs: Needs) -> Files:
    paths = {
        Path(os.path.normpath(Path(program.folder, file)))
        for program in needs.programs
        for file in program.files
    }
    return {str(path): (path.read_bytes(), path.stat().st_mode & 0o700) for path in paths}
