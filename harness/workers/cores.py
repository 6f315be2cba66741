"""Which cores a run gets, and how libraries are told."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import psutil

from feynbench.circuits import InputError
from feynbench.harness.workers.claims import Claims, claimed_processors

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


def all_cores(threads: int) -> Cores:
    """Every processor that this process may use, provided that there are `threads` of them."""
    allowed = frozenset(os.sched_getaffinity(0))
    if not 1 <= threads <= len(allowed):
        raise InputError(f"threads must be from 1 to {len(allowed)} on this machine, not {threads}")
    return Cores(allowed)


def choose_cores(threads: int, count: int = 1, taken: frozenset[int] = frozenset()) -> list[Cores]:
    """`count` disjoint sets of `threads` processors, none of them `taken`.

    They are the idlest, on different physical cores as far as there are any.
    """
    allowed = all_cores(threads).run - taken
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


def claim_cores(claims: Claims, threads: int, count: int = 1) -> list[Cores]:
    """Up to `count` sets of processors that no other sweep has. `claims` keeps others off them."""
    allowed, taken = all_cores(threads).run, frozenset(claimed_processors())
    while fitting := min(count, len(allowed - taken) // threads):
        shares = choose_cores(threads, fitting, taken)
        # In order, so that of two sweeps that want the same processors, one gets all of them.
        wanted = sorted(cpu for share in shares for cpu in share.run)
        lost = next((cpu for cpu in wanted if not claims.take(cpu)), None)
        if lost is None:
            return shares
        claims.close()
        taken |= {lost, *claimed_processors()}
    return []


def share_cores(claims: Claims, threads: int) -> Cores:
    """The idlest processors, although other sweeps have some of them. Those sweeps can tell."""
    (cores,) = choose_cores(threads)
    for cpu in cores.run:
        if not claims.take(cpu):
            claims.share(cpu)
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
