"""Keeping the thread that watches a run off the cores of other sweeps."""

import math
import os
import time
from dataclasses import dataclass, field

from feynbench.harness.workers.core_reservations import reserved_processors
from feynbench.harness.workers.cores import Cores

_REFRESH_S = 1.0


@dataclass
class WatcherPlacement:
    """Another sweep may start at any time, on a core that was spare or on the run's own."""

    cores: Cores
    has_seen_sharing: bool = False
    """Whether another sweep has been on the run's cores since this was last reset."""
    _reserved: list[int] = field(default_factory=list)
    _read_s: float = -math.inf

    def settle(self) -> bool:
        """Move this thread to the cores that are still spare (True), or else to the run's."""
        if time.monotonic() - self._read_s > _REFRESH_S:
            self._reserved, self._read_s = reserved_processors(), time.monotonic()
        self.has_seen_sharing |= any(self._reserved.count(cpu) > 1 for cpu in self.cores.run)
        spare = self.cores.spare.difference(self._reserved)
        os.sched_setaffinity(0, spare or self.cores.run)
        return bool(spare)
