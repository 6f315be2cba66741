"""Handing a sweep's jobs to slots, in order. Only the calling thread writes records."""

import logging
import time
from collections import Counter, deque
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from threading import Event

from feynbench.harness.config.model import SweepConfig
from feynbench.harness.executors.slots import Pool, Slot, SlotLostError, StoppedError
from feynbench.harness.progress import progress_bar
from feynbench.harness.recording.journal import Journal
from feynbench.harness.recording.records import PlannedJob
from feynbench.harness.workers.job import Outcome, Status

_log = logging.getLogger(__name__)

MOST_LOSSES = 3
"""A run that has been on this many workers when they died is taken to be the cause."""
_MOST_SLOTS = 10_000
_PAUSE_S = 0.5


def dispatch(config: SweepConfig, journal: Journal, pool: Pool) -> None:
    """Do the journal's pending jobs. The job of a slot that is lost goes to another."""
    waiting = deque(journal.pending)
    idle: deque[Slot] = deque()
    running: dict[Future[Outcome], tuple[Slot, PlannedJob]] = {}
    losses: Counter[str] = Counter()
    stop = Event()

    def give_up_if_stopped(_: float | None) -> None:
        if stop.is_set():
            raise StoppedError

    def collect(future: Future[Outcome]) -> None:
        slot, planned = running.pop(future)
        try:
            journal.add(planned, future.result(), slot.machine)
            idle.append(slot)
        except SlotLostError as error:
            losses[planned.id] += 1
            _log.warning("%s: %s", planned, error)
            if losses[planned.id] < MOST_LOSSES:
                waiting.appendleft(planned)
            else:
                message = f"{MOST_LOSSES} workers were lost while they had this run"
                journal.add(planned, Outcome(Status.ERROR, message=message), slot.machine)

    with progress_bar("waiting for workers") as bar, ThreadPoolExecutor(_MOST_SLOTS) as threads:
        try:
            while True:
                for slot in pool.new_slots():
                    journal.compare(slot.machine)
                    idle.append(slot)
                while idle and waiting:
                    if not journal.skip(planned := waiting.popleft()):
                        done = 1 - (len(waiting) + len(running) + 1) / len(journal.pending)
                        bar.show(done, str(planned))
                        slot = idle.popleft()
                        future = threads.submit(slot.run, planned.job(config), give_up_if_stopped)
                        running[future] = slot, planned
                if not running and not waiting:
                    return
                if not running:
                    time.sleep(_PAUSE_S)
                for future in wait(running, _PAUSE_S, FIRST_COMPLETED).done:
                    collect(future)
                bar.show(None)
        finally:
            stop.set()
