"""One piece of work off the clock."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from feynbench.harness.workers.job import PackedCircuit, Program, Task
from feynbench.schema.names import CHECKS_FILE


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
    file: str = CHECKS_FILE
    circuit: PackedCircuit | None = None
    """If it is not the case's."""
