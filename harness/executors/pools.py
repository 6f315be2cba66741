"""Choosing where a sweep runs."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from importlib.util import find_spec

from feynbench.circuits import InputError
from feynbench.harness.config.contenders import Contender
from feynbench.harness.config.model import SweepConfig
from feynbench.harness.executors.local import local_pool
from feynbench.harness.executors.slots import Needs, Pool
from feynbench.harness.workers.environments import find_interpreter
from feynbench.harness.workers.inspection import packages_of
from feynbench.harness.workers.programs import SimulatorProgram
from feynbench.simulators.registry import SimulatorEntry


def sweep_pool(
    config: SweepConfig,
    contenders: Sequence[Contender],
    jobs: int | None,
    scheduler: str | None,
    is_local: bool,
) -> AbstractContextManager[Pool]:
    """Slots on this machine, on the scheduler's workers, or in the config's batch system."""
    programs = tuple(contender.program for contender in contenders)
    elsewhere = {each.label: each.program for each in contenders if _is_elsewhere(each.program)}
    here = (program for program in programs if program not in elsewhere.values())
    packages = tuple(name for program in here for name in packages_of(program))
    needs = Needs(config.threads, config.limits.memory_bytes, programs, packages, elsewhere)
    if is_local:
        return local_pool(needs, jobs or 1)
    require_dask()
    from feynbench.harness.executors import cluster

    if config.cluster and not scheduler:
        return cluster.batch_pool(config.cluster, config.limits.time_s, needs, jobs)
    return cluster.scheduler_pool(str(scheduler), needs, jobs)


def _is_elsewhere(program: SimulatorProgram) -> bool:
    return find_interpreter(program.python, program.name) is not None


def require_dask() -> None:
    """Raise InputError unless the extra `cluster` is installed."""
    if not all(map(find_spec, ("dask", "distributed", "dask_jobqueue"))):
        install = SimulatorEntry("", "", ("distributed", "dask-jobqueue")).install_command
        raise InputError(f"a cluster needs Dask, which is missing. Run: {install}")
