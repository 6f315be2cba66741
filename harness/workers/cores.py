"""Which cores a run gets, and how libraries are told."""

import logging
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import psutil

from feynbench.circuits import InputError
from feynbench.harness.workers.core_reservations import CoreReservations, reserved_processors
from feynbench.simulators.control_groups import cpu_quotas

_log = logging.getLogger(__name__)

_THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "NUMEXPR_NUM_THREADS",
    "NUMBA_NUM_THREADS",
    "RAYON_NUM_THREADS",
    "COTENGRA_NUM_WORKERS",
    "QUIMB_NUM_THREAD_WORKERS",
    "QUIMB_NUM_PROCS",
)


@dataclass(frozen=True)
class Cores:
    """The processors for runs, and the spare ones on which the harness watches them."""

    run: frozenset[int]
    spare: frozenset[int] = frozenset()


def cpu_quota() -> float:
    """The cores' worth of time that a container or batch job grants. Infinite without a quota."""
    return min(cpu_quotas().values(), default=math.inf)


def usable_cores() -> int:
    """How many processors this process can keep busy without being throttled, and at least one."""
    return max(1, int(min(len(os.sched_getaffinity(0)), cpu_quota())))


def all_cores(threads: int) -> Cores:
    """Every processor that this process may use, provided that there are `threads` of them.

    Warns if the CPU quota is too small for that many.
    """
    allowed = _allowed_processors(threads)
    if threads > (quota := cpu_quota()):
        _log.warning(
            "Warning: the CPU quota of this container or batch job is %g, and threads is %d. "
            "Runs will be throttled, so their times will be too long.",
            *(quota, threads),
        )
    return Cores(allowed)


def cores_for_timing(threads: int) -> int:
    """`usable_cores`. InputError if they are too few: a quota would slow only parallel code."""
    if usable_cores() < threads <= len(os.sched_getaffinity(0)):
        raise InputError(
            f"threads must be from 1 to {usable_cores()} here, not {threads}: "
            f"the CPU quota of this container or batch job is {cpu_quota():g}"
        )
    all_cores(threads)
    return usable_cores()


def _allowed_processors(threads: int) -> frozenset[int]:
    allowed = frozenset(os.sched_getaffinity(0))
    if not 1 <= threads <= len(allowed):
        raise InputError(f"threads must be from 1 to {len(allowed)} on this machine, not {threads}")
    return allowed


def choose_cores(threads: int, count: int = 1, taken: frozenset[int] = frozenset()) -> list[Cores]:
    """`count` disjoint sets of `threads` processors, none of them `taken`.

    They are the idlest, on different physical cores as far as there are any.
    """
    allowed = _allowed_processors(threads) - taken
    load = dict(enumerate(psutil.cpu_percent(interval=0.05, percpu=True)))
    physical = {cpu: _physical_core(cpu) for cpu in allowed | taken}
    chosen: list[int] = []
    occupied = {physical[cpu] for cpu in taken}
    for _ in range(threads * count):
        best = min(
            allowed.difference(chosen),
            key=lambda cpu: (physical[cpu] in occupied, load.get(cpu, 0.0), -cpu),
        )
        chosen.append(best)
        occupied.add(physical[best])
    apart = frozenset(cpu for cpu in allowed if physical[cpu] not in occupied)
    spare = apart or allowed.difference(chosen)
    return [Cores(frozenset(chosen[share::count]), spare) for share in range(count)]


def reserve_cores(reservations: CoreReservations, threads: int, count: int = 1) -> list[Cores]:
    """Up to `count` sets of processors that no other sweep has, now held by `reservations`."""
    allowed, taken = _allowed_processors(threads), frozenset(reserved_processors())
    while fitting := min(count, len(allowed - taken) // threads):
        shares = choose_cores(threads, fitting, taken)
        # In order, so that of two sweeps that want the same processors, one gets all of them.
        wanted = sorted(cpu for share in shares for cpu in share.run)
        lost = next((cpu for cpu in wanted if not reservations.take(cpu)), None)
        if lost is None:
            return shares
        reservations.close()
        taken |= {lost, *reserved_processors()}
    return []


def share_cores(reservations: CoreReservations, threads: int) -> Cores:
    """The idlest processors, although other sweeps have some of them. Those sweeps can tell."""
    (cores,) = choose_cores(threads)
    for cpu in cores.run:
        if not reservations.take(cpu):
            reservations.share(cpu)
    return cores


def _physical_core(cpu: int) -> str:
    try:
        return Path(f"/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list").read_text()
    except OSError:
        return str(cpu)


@contextmanager
def pinned(cpus: frozenset[int]) -> Iterator[None]:
    """Keep this thread, and the processes that it starts, on `cpus`. None leaves it free."""
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, cpus or before)
    try:
        yield
    finally:
        os.sched_setaffinity(0, before)


def thread_environment(threads: int) -> dict[str, str]:
    """The variables that size the thread and process pools of numerical libraries."""
    # Numba's OpenMP layer aborts in the fork of a process that has used it.
    return dict.fromkeys(_THREAD_VARIABLES, str(threads)) | {"NUMBA_THREADING_LAYER": "forksafe"}
