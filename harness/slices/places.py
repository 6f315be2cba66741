"""Where the parts run: on this machine, on a scheduler's workers, or in batch jobs."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from pydantic import ValidationError

from feynbench.circuits import InputError
from feynbench.harness.config.model import Cluster, Limits
from feynbench.harness.config.yaml_file import YamlFile
from feynbench.harness.executors.local import unpinned_pool
from feynbench.harness.executors.pools import require_dask
from feynbench.harness.executors.slots import Needs, Pool
from feynbench.harness.workers.cores import all_cores
from feynbench.harness.workers.memory import available_memory
from feynbench.harness.workers.runner import Runner
from feynbench.schema.sections import describe_fault

# Only a batch job's default wall time follows from it.
_LONGEST_PART_S = 900.0


class Place(Protocol):
    def size_up(self, look: Callable[[], None]) -> tuple[int, int]:
        """The workers to plan for, and the bytes of each. Calls `look` while it waits."""
        ...

    def pool(self, needs: Needs) -> AbstractContextManager[Pool]: ...


def find_place(scheduler: str | None) -> Place:
    """What a value of `--scheduler` names."""
    if scheduler in (None, "local"):
        return _ThisMachine()
    require_dask()
    if str(scheduler).endswith((".yaml", ".yml")):
        return _BatchSystem(_read_cluster(Path(str(scheduler))))
    return _Scheduler(str(scheduler))


class _ThisMachine:
    def size_up(self, look: Callable[[], None]) -> tuple[int, int]:
        return 1, available_memory()

    @contextmanager
    def pool(self, needs: Needs) -> Iterator[Pool]:
        with Runner(all_cores(needs.threads)) as runner:
            yield unpinned_pool(runner)


@dataclass(frozen=True)
class _Scheduler:
    address: str

    def size_up(self, look: Callable[[], None]) -> tuple[int, int]:
        from feynbench.harness.executors.cluster import size_up

        return size_up(self.address, look)

    def pool(self, needs: Needs) -> AbstractContextManager[Pool]:
        from feynbench.harness.executors.cluster import scheduler_pool

        return scheduler_pool(self.address, needs, None)


@dataclass(frozen=True)
class _BatchSystem:
    cluster: Cluster

    def size_up(self, look: Callable[[], None]) -> tuple[int, int]:
        return self.cluster.jobs, Limits.model_validate({}).memory_bytes

    def pool(self, needs: Needs) -> AbstractContextManager[Pool]:
        from feynbench.harness.executors.cluster import batch_pool

        return batch_pool(self.cluster, _LONGEST_PART_S, needs, None)


def _read_cluster(path: Path) -> Cluster:
    try:
        source = YamlFile.parse(str(path), path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if not isinstance(source.data, dict) or "cluster" not in source.data:
        raise InputError(f"{path}: expected a section such as 'cluster: {{kind: slurm, jobs: 8}}'")
    try:
        return Cluster.model_validate(source.data["cluster"])
    except ValidationError as error:
        place, cause = describe_fault(error)
        raise InputError(f"{source.place('cluster', *place)}: {cause}") from None
