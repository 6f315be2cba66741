"""What a reader needs to know of the machine and the software. No host name, no path."""

import platform
import re
from importlib import metadata
from pathlib import Path
from typing import Any

import psutil

from feynbench.harness.config.model import SweepConfig
from feynbench.harness.workers.cores import Cores, thread_environment
from feynbench.simulators import find_simulator


def describe_machine(config: SweepConfig, cores: Cores) -> dict[str, Any]:
    """Versions, processor, BLAS, and how the limits are enforced."""
    import numpy as np

    versions: dict[str, str | None] = {
        package: metadata.version(package) for package in ("feynbench", "numpy", "numba", "goatd")
    }
    for column in config.simulators:
        versions |= find_simulator(column.name).versions()
    blas = np.show_config(mode="dicts")["Build Dependencies"]["blas"]
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return {
        "python": platform.python_version(),
        "system": f"{platform.system()} {platform.release()} {platform.machine()}",
        "cpu": model[1] if model else platform.machine(),
        "cpu_count": psutil.cpu_count(),
        "memory_bytes": psutil.virtual_memory().total,
        "blas": f"{blas.get('name')} {blas.get('version')}",
        "versions": versions,
        "environment": thread_environment(config.threads),
        "monitor": "on a spare core" if cores.spare else "on the run's cores",
        "enforcement": "sampling of the process tree from outside, the kernel's peaks, SIGKILL",
    }
