"""The simulators by name. Looking one up imports no third-party package."""

import inspect
from dataclasses import dataclass
from importlib import import_module, metadata
from typing import Any

from feynbench.circuits import InputError, unknown_name
from feynbench.simulators.protocol import Simulator


@dataclass(frozen=True)
class SimulatorEntry:
    """Where a simulator's class is, and the distributions that it needs."""

    target: str
    summary: str
    packages: tuple[str, ...] = ()
    extra: str | None = None
    """The extra of feynbench that installs `packages`, unless they always come with it."""

    def versions(self) -> dict[str, str | None]:
        """The installed version of each package, None where it is missing."""
        return {package: _version(package) for package in self.packages}

    @property
    def installed(self) -> bool:
        return None not in self.versions().values()

    @property
    def install_command(self) -> str:
        return f"pip install {' '.join(self.packages)}"


_PATH_FINDERS = ("cotengra", "cotengrust", "kahypar", "optuna", "cmaes")

SIMULATORS: dict[str, SimulatorEntry] = {
    "feynmandd": SimulatorEntry(
        "feynbench.simulators.feynmandd:FeynmanDD", "The paper's decision diagrams"
    ),
    "feynrank": SimulatorEntry(
        "feynbench.simulators.feynrank:FeynRank", "Our tuned engine: reduce, order and sweep"
    ),
    "quimb": SimulatorEntry(
        "feynbench.simulators.adapters.quimb:Quimb",
        "Tensor networks, with cotengra's path search",
        ("quimb", *_PATH_FINDERS),
    ),
    "tensorcircuit": SimulatorEntry(
        "feynbench.simulators.adapters.tensorcircuit:TensorCircuit",
        "Tensor networks, with the white paper's path finder",
        ("tensorcircuit-ng", *_PATH_FINDERS),
        extra="tensorcircuit",
    ),
}


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def find_simulator(name: str) -> SimulatorEntry:
    """The registry's entry for `name`."""
    if name not in SIMULATORS:
        fault = unknown_name("simulator", name, SIMULATORS)
        raise InputError(f"{fault} Run 'feynbench simulators' for the list.")
    return SIMULATORS[name]


def load_simulator(name: str, **options: Any) -> Simulator:
    """Construct the simulator `name` with `options`."""
    entry = find_simulator(name)
    if not entry.installed:
        raise InputError(f"simulator {name!r} is not installed. Run '{entry.install_command}'.")
    module, _, attribute = entry.target.partition(":")
    constructor = getattr(import_module(module), attribute)
    accepted = inspect.signature(constructor).parameters
    for option in options:
        if option not in accepted:
            raise InputError(unknown_name(f"{name} option", option, accepted))
    simulator: Simulator = constructor(**options)
    return simulator
