"""What a Dask worker runs. Jobs go through the same runner as on a single machine."""

import os
import platform
import shutil
import tempfile
import weakref
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from distributed import get_worker

from feynbench.harness.executors.slots import Needs, StoppedError
from feynbench.harness.recording.provenance import Machine, describe_machine
from feynbench.harness.workers.cores import Cores, choose_cores
from feynbench.harness.workers.job import Job, Outcome
from feynbench.harness.workers.memory import available_memory
from feynbench.harness.workers.programs import SimulatorProgram
from feynbench.harness.workers.runner import Runner

Files = Mapping[str, tuple[bytes, int]]
"""The content and mode of the user's files, by their absolute paths on the harness's machine."""


def survey() -> tuple[str, frozenset[int], int]:
    """This worker's host, the processors that it may use, and the memory available there."""
    return platform.node(), frozenset(os.sched_getaffinity(0)), available_memory()


class Workshop:
    """A runner and a copy of the user's files, kept on the worker as the result of a task.

    Dask drops that result when the harness disconnects, however it ended, and both go with it.
    """

    def __init__(self, needs: Needs, taken: frozenset[int], files: Files) -> None:
        # A core that is spare now may go to the next worker on this host.
        self.cores = Cores(choose_cores(needs.threads, taken=taken)[0].run)
        self.machine = describe_machine(needs.packages, self.cores)
        self._runner = Runner(self.cores)
        self._root = tempfile.mkdtemp(prefix="feynbench-")
        weakref.finalize(self, shutil.rmtree, self._root, ignore_errors=True)
        weakref.finalize(self, self._runner.close)
        for name, (content, mode) in files.items():
            path = Path(self._root + name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
            path.chmod(mode)

    def describe(self) -> tuple[Machine, Cores]:
        return self.machine, self.cores

    def run(self, job: Job) -> Outcome | None:
        """The job's outcome, or None if nobody waits for it any more."""
        worker = get_worker()
        task = worker.state.tasks[worker.get_current_task()]

        def give_up_if_cancelled(_: float | None) -> None:
            if task.state == "cancelled" or worker.status.name in ("closing", "closed"):
                raise StoppedError

        if isinstance(job.program, SimulatorProgram) and job.program.files:
            folder = self._root + job.program.folder
            Path(folder).mkdir(parents=True, exist_ok=True)
            job = replace(job, program=replace(job.program, folder=folder))
        try:
            return self._runner.run(job, give_up_if_cancelled)
        except StoppedError:
            self._runner.close()
            return None
