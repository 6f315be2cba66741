"""A simulator with four slices, which logs each run and can be held up in one.

Slice s of the bits b is worth (1 + b, read as a number) · i^s / 2^s. A run is named by its first
slice or, in a sweep, by its qubits. It waits while the file `hold-NAME` exists in `folder`.
"""

import json
import os
import signal
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

from feynbench.simulators import Amplitude, Batch, OutOfReachError, Result, batch_strings

SUM_OF_SLICES = 0.75 + 0.375j


def log_and_wait(folder, name):
    entry = {
        "name": name,
        "pid": os.getpid(),
        "tmp": tempfile.gettempdir(),
        "trim": os.environ.get("MALLOC_TRIM_THRESHOLD_"),
    }
    with Path(folder, "log").open("a") as log:
        log.write(json.dumps(entry) + "\n")
    while Path(folder, f"hold-{name}").exists():
        time.sleep(0.02)


@dataclass(frozen=True)
class HeldPlan:
    folder: str
    bits: str
    within_reach: bool
    predicted_bytes: int
    slices: int = 4
    predicted_s: float = 0.1

    def run(self):
        raise OutOfReachError("it would take ages")

    def with_bits(self, bits):
        return replace(self, bits=bits)

    def run_slices(self, start, stop, *, threads, progress):
        log_and_wait(self.folder, start)
        if Path(self.folder, f"hoard-{start}").exists():
            b"x" * (300 * 10**6)
        if (fate := Path(self.folder, f"die-{start}")).exists():
            if fate.read_text() == "once":
                fate.unlink()
            os.kill(os.getpid(), signal.SIGTERM)
        share = sum(0.5j**index for index in range(start, stop))
        return Batch([(1 + int(bits, 2)) * share for bits in batch_strings(self.bits)])


@dataclass(frozen=True)
class Held:
    folder: str
    needs_s: float = 0

    def plan(self, circuit, bits, resources, min_slices=1, uses=1):
        log_and_wait(self.folder, "plan")
        return HeldPlan(self.folder, bits, self.needs_s < resources.time_s, 100 * 10**6)

    def amplitude(self, circuit, bits, resources):
        log_and_wait(self.folder, circuit.num_qubits)
        return Result(Amplitude(SUM_OF_SLICES))
