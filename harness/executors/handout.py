"""Keeping a pool's slots busy. The work is only ever called from the calling thread."""

import logging
import time
from collections import deque
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import partial
from threading import Event
from typing import Generic, Protocol, TypeVar

from feynbench.harness.executors.slots import Pool, Slot, SlotLostError, StoppedError
from feynbench.harness.recording.provenance import Machine
from feynbench.harness.workers.job import Job, Outcome, Status

_log = logging.getLogger(__name__)

MOST_LOSSES = 3
"""A job that has been on this many workers when they died is taken to be the cause."""
_MOST_SLOTS = 10_000
_PAUSE_S = 0.5
_IDLE_PAUSE_S = 0.1

Item = TypeVar("Item")


class Work(Protocol[Item]):
    """A supply of items, each of which is one job. `str(item)` names it in messages."""

    def welcome(self, machine: Machine) -> None:
        """A new slot is there."""

    def take(self) -> Item | None:
        """The next item to do, or None if there is none for now."""

    def job(self, item: Item) -> Job: ...

    def finish(self, item: Item, outcome: Outcome, machine: Machine) -> None: ...

    def is_finished(self) -> bool:
        """Asked whenever no item is under way."""

    def look(self, under_way: float) -> None:
        """Called at least twice a second, with the sum of the running jobs' fractions done."""


@dataclass
class _Attempt(Generic[Item]):
    item: Item
    losses: int = 0
    fraction: float = 0.0


def hand_out(work: Work[Item], pool: Pool) -> None:
    """Do all of `work`, in order. The item of a slot that is lost goes to another."""
    idle: deque[Slot] = deque()
    again: deque[_Attempt[Item]] = deque()
    running: dict[Future[Outcome], tuple[Slot, _Attempt[Item]]] = {}
    stop = Event()

    def note(attempt: _Attempt[Item], fraction: float | None) -> None:
        if stop.is_set():
            raise StoppedError
        attempt.fraction = fraction or 0.0

    def collect(future: Future[Outcome]) -> None:
        slot, attempt = running.pop(future)
        try:
            outcome = future.result()
            idle.append(slot)
        except SlotLostError as error:
            _log.warning("%s: %s", attempt.item, error)
            attempt.losses += error.job_is_suspect
            if attempt.losses < MOST_LOSSES:
                again.append(attempt)
                return
            message = f"{MOST_LOSSES} workers were lost while they had this run"
            outcome = Outcome(Status.ERROR, message=message)
        work.finish(attempt.item, outcome, slot.machine)

    with ThreadPoolExecutor(_MOST_SLOTS) as threads:
        try:
            while True:
                for slot in pool.new_slots():
                    work.welcome(slot.machine)
                    idle.append(slot)
                while idle and (attempt := again.popleft() if again else _first_attempt(work)):
                    slot, job = idle.popleft(), work.job(attempt.item)
                    running[threads.submit(slot.run, job, partial(note, attempt))] = slot, attempt
                work.look(sum(attempt.fraction for _, attempt in running.values()))
                if not running and not idle:
                    time.sleep(_IDLE_PAUSE_S)
                for future in wait(running, _PAUSE_S, FIRST_COMPLETED).done:
                    collect(future)
                if not running and not again and work.is_finished():
                    pool.give_back(idle)
                    return
        finally:
            stop.set()


def _first_attempt(work: Work[Item]) -> _Attempt[Item] | None:
    item = work.take()
    return None if item is None else _Attempt(item)
