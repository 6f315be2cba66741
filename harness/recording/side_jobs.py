"""Work that a sweep does off the clock: widths, draws of likely bits, and checks of answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from feynbench.harness.recording import store
from feynbench.harness.workers.job import PackedCircuit, Program, Task


@dataclass(frozen=True, slots=True)
class SideJob:
    """It runs under the sweep's limits, like a timed run, and leaves a record in `file`."""

    id: str
    name: str
    """For the progress bar and for warnings."""
    program: Program
    task: Task
    about: Mapping[str, Any] = field(default_factory=dict)
    """More fields for its record."""
    file: str = store.CHECKS
    circuit: PackedCircuit | None = None
    """If it is not the case's."""
