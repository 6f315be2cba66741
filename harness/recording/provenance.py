"""What a reader needs to know of the machines and the software, and whether they changed."""

import hashlib
import json
import platform
import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from importlib import metadata
from pathlib import Path
from typing import Any

import psutil

from feynbench.harness.workers.cores import Cores, thread_environment

_COMPARED = ("python", "system", "cpu", "cpu_count", "blas")


@dataclass(frozen=True)
class Machine:
    """Where runs take place. `setup` holds no host name and no path."""

    name: str
    pseudonym: str
    setup: dict[str, Any]

    @cached_property
    def setup_id(self) -> str:
        return _short_hash(json.dumps(self.setup, sort_keys=True))


def describe_machine(packages: Iterable[str], cores: Cores) -> Machine:
    """This machine: versions, processor, BLAS, and how the limits are enforced."""
    import numpy as np

    blas = np.show_config(mode="dicts")["Build Dependencies"]["blas"]
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    names = ("feynbench", "numpy", "numba", "goatd", *packages)
    setup = {
        "python": platform.python_version(),
        "system": f"{platform.system()} {platform.release()} {platform.machine()}",
        "cpu": model[1] if model else platform.machine(),
        "cpu_count": psutil.cpu_count(),
        "memory_bytes": psutil.virtual_memory().total,
        "blas": f"{blas.get('name')} {blas.get('version')}",
        "versions": {name: _version(name) for name in names},
        "environment": thread_environment(len(cores.run)),
        "monitor": "on a spare core" if cores.spare else "on the run's cores",
        "enforcement": "sampling of the process tree from outside, the kernel's peaks, SIGKILL",
    }
    # The machine's random id keeps a reader from finding the name by trying likely ones.
    secret = ""
    with suppress(OSError):
        secret = Path("/etc/machine-id").read_text()
    return Machine(platform.node(), f"host-{_short_hash(secret + platform.node())}", setup)


def differences(setups: Collection[dict[str, Any]]) -> list[str]:
    """Each version or piece of hardware that is not the same in all setups that have it.

    >>> differences([{"versions": {"quimb": "1.16"}}, {"versions": {"quimb": "1.17", "x": "1"}}])
    ['quimb 1.16 / 1.17']
    """
    values: dict[str, dict[Any, None]] = {}
    for setup in setups:
        facts = {key: setup[key] for key in _COMPARED if key in setup} | setup.get("versions", {})
        if "memory_bytes" in setup:
            facts["memory"] = f"{setup['memory_bytes'] / 1e9:.0f} GB"
        for key, value in facts.items():
            values.setdefault(key, {})[value] = None
    return [f"{key} {' / '.join(map(str, seen))}" for key, seen in values.items() if len(seen) > 1]


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def _short_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:8]
