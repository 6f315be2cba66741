"""What a reader needs to know of the machines and the software, and whether they changed."""

import hashlib
import json
import platform
import re
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import psutil

from feynbench.harness.workers.cores import Cores, cpu_quota, thread_environment
from feynbench.harness.workers.inspection import describe_environment, describe_software
from feynbench.harness.workers.programs import SimulatorProgram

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

    @property
    def shares_cores(self) -> bool:
        return "cores" in self.setup

    def sharing_cores(self) -> Self:
        """This machine, for runs that had another sweep on their cores."""
        return replace(self, setup=self.setup | {"cores": "shared with another sweep"})


def describe_machine(
    packages: Iterable[str], cores: Cores, elsewhere: Mapping[str, SimulatorProgram] | None = None
) -> Machine:
    """This machine: versions, processor, BLAS, and how the limits are enforced.

    `elsewhere` holds, by label, the simulators that run in an environment of their own.
    """
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    software = describe_software(("feynbench", "numpy", "numba", "goatd", *packages))
    setup = {
        "python": software["python"],
        "system": f"{platform.system()} {platform.release()} {platform.machine()}",
        "cpu": model[1] if model else platform.machine(),
        "cpu_count": psutil.cpu_count(),
        "memory_bytes": psutil.virtual_memory().total,
        "blas": software["blas"],
        "versions": software["versions"],
        "environment": thread_environment(len(cores.run)),
        "monitor": "on a spare core" if cores.spare else "on the run's cores",
        "enforcement": "sampling of the process tree from outside, the kernel's peaks, SIGKILL",
    }
    if (quota := cpu_quota()) < (psutil.cpu_count() or 1):
        setup["cpu_quota"] = quota
    if elsewhere:
        setup["environments"] = {
            label: describe_environment(program) for label, program in elsewhere.items()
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
        facts = _facts(setup)
        for label, environment in setup.get("environments", {}).items():
            facts |= {f"{key} of {label}": value for key, value in _facts(environment).items()}
        if "cpu_count" in setup:
            facts["cpu_quota"] = setup.get("cpu_quota", "none")
        if "memory_bytes" in setup:
            facts["memory"] = f"{setup['memory_bytes'] / 1e9:.0f} GB"
        for key, value in facts.items():
            values.setdefault(key, {})[value] = None
    return [f"{key} {' / '.join(map(str, seen))}" for key, seen in values.items() if len(seen) > 1]


def _facts(setup: dict[str, Any]) -> dict[str, Any]:
    return {**{key: setup[key] for key in _COMPARED if key in setup}, **setup.get("versions", {})}


def _short_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:8]
