"""One slot on each Dask worker that has cores and memory to spare."""

import logging
import math
import os
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence, Set
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from threading import Lock

from distributed import Client

from feynbench.circuits import InputError
from feynbench.harness.executors.dask_slot import Worker, WorkerSlot
from feynbench.harness.executors.on_worker import Files, Lease, Survey, open_workshop, survey
from feynbench.harness.executors.slots import Needs, Slot, SlotLostError, runs_that_fit

_log = logging.getLogger(__name__)

_POLL_S = 0.4
_RETRY_S = 10.0
_CLOSING_S = 3.0
_OPENED_AT_ONCE = 64


class _DeclinedError(Exception):
    """The worker cannot be used for now."""


class DaskPool:
    """Workers may come and go. Those on one host get disjoint cores and share out its memory.

    `tend` is called at each look at the cluster.
    """

    def __init__(
        self, client: Client, needs: Needs, jobs: int | None, tend: Callable[[], None] | None = None
    ) -> None:
        self._client, self._needs, self._most, self._tend = client, needs, jobs or math.inf, tend
        self._files = _read_files(needs)
        self._workers: dict[str, Worker] = {}
        self._opening: dict[str, Future[WorkerSlot]] = {}
        self._slots: dict[str, WorkerSlot] = {}
        self._given_back: list[Slot] = []
        self._retry_s: dict[str, float] = {}
        """When to try again each worker that has been declined."""
        self._threads = ThreadPoolExecutor(_OPENED_AT_ONCE)
        self._host_locks: dict[str, Lock] = defaultdict(Lock)
        self._host_slots: dict[str, list[WorkerSlot]] = defaultdict(list)
        self._room: dict[tuple[str, str], int] = {}
        """How many runs each budget of memory holds."""
        self._polled_s = -math.inf
        self._is_waiting = False

    def new_slots(self) -> Sequence[Slot]:
        done = [address for address, opening in self._opening.items() if opening.done()]
        opened = [slot for address in done if (slot := self._collect(address))]
        if time.monotonic() - self._polled_s >= _POLL_S:
            self._poll()
        idle, self._given_back = self._given_back, []
        return [*idle, *opened]

    def give_back(self, slots: Iterable[Slot]) -> None:
        self._given_back += slots

    def close(self) -> None:
        """Give the workers a moment to free their cores, then stop waiting for any of them."""
        with suppress(Exception):  # Whatever is lost frees its cores by itself.
            slots = [slot for slot in self._slots.values() if not slot.worker.gone.is_set()]
            deadline_s = time.monotonic() + _CLOSING_S
            for closing in [slot.start_closing() for slot in slots]:
                closing.result(timeout=max(deadline_s - time.monotonic(), 0.01))
        for worker in self._workers.values():
            worker.gone.set()
        self._threads.shutdown(cancel_futures=True)

    def _poll(self) -> None:
        present = present_workers(self._client)
        self._polled_s = time.monotonic()
        for address, worker in list(self._workers.items()):
            if address not in present:
                worker.gone.set()
            if worker.gone.is_set() and address not in self._opening:
                self._forget(address)
        for address in sorted(present - self._slots.keys() - self._opening.keys()):
            worker = self._workers.setdefault(address, Worker(self._client, address))
            is_wanted = len(self._slots) + len(self._opening) < self._most
            if is_wanted and self._retry_s.get(address, -math.inf) <= self._polled_s:
                self._opening[address] = self._threads.submit(self._open, worker)
        if not self._slots and not self._opening and not self._is_waiting:
            _log.info("Waiting for workers.")
            self._is_waiting = True
        if self._tend:
            self._tend()

    def _forget(self, address: str) -> None:
        del self._workers[address]
        self._retry_s.pop(address, None)
        if slot := self._slots.pop(address, None):
            slot.lease.release()
            self._retry_s = dict.fromkeys(self._retry_s, -math.inf)  # Its share is free again.

    def _collect(self, address: str) -> WorkerSlot | None:
        try:
            self._slots[address] = self._opening.pop(address).result()
            self._is_waiting = False
        except SlotLostError as error:
            _log.warning("Warning: %s.", error)
        except _DeclinedError as reason:
            if address not in self._retry_s:
                _log.warning("Warning: the worker %s stays idle: %s.", address, reason)
            self._retry_s[address] = time.monotonic() + _RETRY_S
        except InputError as error:
            raise InputError(f"the worker {address}: {error}") from None
        except Exception as error:
            raise InputError(
                f"the worker {address} cannot take runs: {error}. "
                "The scheduler and every worker need this version of feynbench."
            ) from None
        return self._slots.get(address)

    def _open(self, worker: Worker) -> WorkerSlot:
        """Runs in a thread of its own. A host's workers take turns, so that they add up."""
        lease = worker.submit(survey)
        offer: Survey = worker.result(lease)
        if offer.version != (version := metadata.version("feynbench")):
            raise RuntimeError(f"it has feynbench {offer.version}, not {version}")
        with self._host_locks[offer.host]:
            neighbours = self._host_slots[offer.host]
            neighbours[:] = [slot for slot in neighbours if not slot.worker.gone.is_set()]
            self._check_room(offer, [slot.survey for slot in neighbours])
            terms = Lease(str(lease.key), offer.worker_id), self._needs, self._files, not neighbours
            machine = worker.result(worker.submit(open_workshop, *terms))
            if machine is None:
                raise _DeclinedError(f"{offer.host} has no cores left for a run")
            neighbours.append(WorkerSlot(worker, offer, lease, machine))
            return neighbours[-1]

    def _check_room(self, offer: Survey, neighbours: Sequence[Survey]) -> None:
        if offer.processors < self._needs.threads:
            raise _DeclinedError(f"it has {offer.processors} cores, not {self._needs.threads}")
        for quota, cores in offer.quotas.items():
            users = sum(quota in neighbour.quotas for neighbour in neighbours)
            if users and (users + 1) * self._needs.threads > cores:
                raise _DeclinedError(f"other workers use up its CPU quota of {cores:g}")
        for budget, size in offer.budgets.items():
            users = sum(budget in neighbour.budgets for neighbour in neighbours)
            if not users:  # Later, the runs themselves lower what is available.
                self._room[budget] = runs_that_fit(size, self._needs, offer.host)
            elif users >= self._room[budget]:
                raise _DeclinedError(f"{offer.host} has no memory left for a run")


def present_workers(client: Client) -> Set[str]:
    """The addresses of the scheduler's workers."""
    try:
        return set(client.nthreads())
    except Exception:  # A closed client fails in many ways.
        raise OSError("lost the scheduler. Run the same command to go on.") from None


def _read_files(needs: Needs) -> Files:
    paths = {
        Path(os.path.normpath(Path(program.folder, file)))
        for program in needs.programs
        for file in program.files
    }
    return {str(path): (path.read_bytes(), path.stat().st_mode & 0o700) for path in paths}
