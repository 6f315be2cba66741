"""Reaching a Dask cluster: a running scheduler, or workers started as batch jobs."""

import logging
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

from distributed import Client

from feynbench.circuits import InputError
from feynbench.harness.config.model import Cluster
from feynbench.harness.executors.batch import batch_jobs
from feynbench.harness.executors.batch import job_settings as job_settings
from feynbench.harness.executors.dask_pool import DaskPool, present_workers
from feynbench.harness.executors.on_worker import Survey, survey
from feynbench.harness.executors.slots import Needs, Pool

_log = logging.getLogger(__name__)

_CONNECT_S = 10
_SHARE_OF_FREE_MEMORY = 0.8


def connect(address: str) -> Client:
    """A client of the scheduler at `address`."""
    try:
        return Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"no Dask scheduler answers at {address!r}: {error}") from None


@contextmanager
def scheduler_pool(address: str, needs: Needs, jobs: int | None) -> Iterator[Pool]:
    """The workers of the scheduler at `address`, at most `jobs` of them at a time."""
    with connect(address) as client, closing(DaskPool(client, needs, jobs)) as pool:
        yield pool


@contextmanager
def batch_pool(cluster: Cluster, time_s: float, needs: Needs, jobs: int | None) -> Iterator[Pool]:
    """Keep `jobs` batch jobs submitted, each with one worker, and cancel them at the end."""
    count = jobs or cluster.jobs
    with (
        batch_jobs(cluster.kind, job_settings(cluster, time_s, needs), count) as batch,
        Client(batch.cluster, set_as_default=False) as client,
        closing(DaskPool(client, needs, count, batch.tend)) as pool,
    ):
        yield pool


def size_up(address: str, look: Callable[[], None]) -> tuple[int, int]:
    """How many workers the scheduler has, and the bytes that all of them can use at once.

    Waits until there is a worker, calling `look` now and then.
    """
    with connect(address) as client:
        if not present_workers(client):
            _log.info("Waiting for workers.")
        surveys: list[Survey] = []
        while not surveys:
            look()
            present = list(present_workers(client))
            answers = client.run(survey, on_error="return").values() if present else []
            surveys = [answer for answer in answers if isinstance(answer, Survey)]
            faults = [answer for answer in answers if not isinstance(answer, Survey | OSError)]
            if faults:
                raise InputError(f"every worker needs this version of feynbench: {faults[0]}")
            if not surveys:
                time.sleep(0.5)
    users = Counter(key for each in surveys for key in each.budgets)
    share = min(size / users[key] for each in surveys for key, size in each.budgets.items())
    return len(surveys), int(_SHARE_OF_FREE_MEMORY * share)
