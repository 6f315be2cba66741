"""The harness's end of one Dask worker."""

from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass, field
from threading import Event
from typing import Any

from distributed import Client, Future, KilledWorker

from feynbench.harness.executors.on_worker import Lease, Survey, close_workshop, run_job
from feynbench.harness.executors.slots import SlotLostError
from feynbench.harness.recording.provenance import Machine
from feynbench.harness.workers.job import Job, Outcome
from feynbench.harness.workers.monitor import Progress

_LOOK_S = 0.25


@dataclass(frozen=True)
class Worker:
    """One stay of a worker at an address. Once `gone` is set, it gets no more tasks."""

    client: Client
    address: str
    gone: Event = field(default_factory=Event)

    def submit(self, function: Callable[..., Any], *arguments: Any) -> "Future[Any]":
        """Tied to this address, so that Dask does not move it."""
        if self.gone.is_set():
            raise self.lost("it has left the cluster", job_is_suspect=False)
        try:
            return self.client.submit(function, *arguments, workers=[self.address], pure=False)
        except Exception as error:  # A closed client fails in many ways.
            raise self.lost(repr(error), job_is_suspect=False) from None

    def result(self, future: "Future[Any]", look: Callable[[], None] = lambda: None) -> Any:
        """Wait for the task's result, calling `look` now and then."""
        ended = Event()
        future.add_done_callback(lambda _: ended.set())
        try:
            while not ended.wait(_LOOK_S) and not self.gone.is_set():
                look()
            if ended.is_set():
                return future.result(timeout=10)
            cause = "it has left the cluster"
        except KilledWorker:
            cause = "it died"
        except (OSError, CancelledError) as error:
            cause = repr(error)
        raise self.lost(cause)

    def lost(self, cause: str, *, job_is_suspect: bool = True) -> SlotLostError:
        """Give the worker up. The pool starts afresh with whatever is at its address."""
        self.gone.set()
        message = f"lost the worker {self.address}: {cause}"
        return SlotLostError(message, job_is_suspect=job_is_suspect)

    def died_during(self, future: "Future[Any]") -> bool:
        """Whether the scheduler saw the worker vanish, unannounced, while it had this task."""
        events = []
        with suppress(Exception):  # The scheduler may be what was lost.
            events = [event for _, event in self.client.get_events(self.address)]
        return any(
            future.key in event.get("processing-tasks", ()) and not event.get("expected")
            for event in events
            if isinstance(event, dict)
        )


@dataclass
class WorkerSlot:
    """A worker with an open workshop."""

    worker: Worker
    survey: Survey
    lease: "Future[Survey]"
    machine: Machine
    _has_finished_a_job: bool = False

    @property
    def _terms(self) -> Lease:
        return Lease(str(self.lease.key), self.survey.worker_id)

    def start_closing(self) -> "Future[None]":
        """End the lease, and with it any job. The task ends when the workshop has closed."""
        self.lease.release()
        return self.worker.submit(close_workshop, self._terms)

    def run(self, job: Job, progress: Progress) -> Outcome:
        future = self.worker.submit(run_job, self._terms, job)
        try:
            answer = self.worker.result(future, lambda: progress(None))
            if answer is None:
                raise self.worker.lost("it has retired or restarted")
        except SlotLostError as error:
            # A job that a worker cannot finish in its whole life would otherwise be tried for ever.
            error.job_is_suspect = not self._has_finished_a_job or self.worker.died_during(future)
            raise
        finally:
            future.release()
        self._has_finished_a_job = True
        outcome: Outcome = answer[0]
        self.machine = answer[1]
        return outcome
