"""The simulators by name. Looking one up imports no third-party package and runs no plug-in."""

import inspect
import shlex
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import metadata
from typing import Any

from feynbench.circuits import InputError, unknown_name
from feynbench.circuits.plugins import describe_exception, load_object
from feynbench.simulators.adapters import approximations
from feynbench.simulators.outcomes.tasks import answers_any_task
from feynbench.simulators.protocol import Simulator

ENTRY_POINT_GROUP = "feynbench.simulators"


@dataclass(frozen=True)
class SimulatorEntry:
    """Where a simulator's class is, and the distributions that it needs."""

    target: str
    summary: str
    packages: tuple[str, ...] = ()
    oldest_python: tuple[int, int] = (3, 0)
    """The first version of Python for which the packages are built."""
    approximates: Callable[[Mapping[str, Any], int], bool] | None = None
    """Whether it approximates with these options, on so many qubits."""

    def versions(self) -> dict[str, str | None]:
        """The installed version of each package, None where it is missing."""
        return {package: _version(package) for package in self.packages}

    @property
    def installed(self) -> bool:
        return None not in self.versions().values()

    @property
    def install_command(self) -> str:
        """For this very interpreter. An environment that uv made has no pip of its own."""
        if sys.version_info < self.oldest_python:
            version = ".".join(map(str, self.oldest_python))
            return f"make peers (in a checkout; {self.packages[0]} needs Python {version} or later)"
        python, packages = shlex.quote(sys.executable), " ".join(self.packages)
        if _version("pip"):
            return f"{python} -m pip install {packages}"
        uv = f"{python} -m uv" if _version("uv") else "uv"
        return f"{uv} pip install --python {python} {packages}"


_PATH_FINDERS = ("cotengra", "cotengrust", "kahypar", "optuna", "cmaes")

SIMULATORS: dict[str, SimulatorEntry] = {
    "feynmandd": SimulatorEntry(
        "feynbench.simulators.feynmandd:FeynmanDD", "The paper's decision diagrams"
    ),
    "feynrank": SimulatorEntry(
        "feynbench.simulators.feynrank:FeynRank",
        "Our own engine: contraction along a tree of small rank-width",
    ),
    "quimb": SimulatorEntry(
        "feynbench.simulators.adapters.quimb:Quimb",
        "Tensor networks, with cotengra's path search",
        ("quimb", *_PATH_FINDERS),
        approximates=approximations.quimb_approximates,
    ),
    "tensorcircuit": SimulatorEntry(
        "feynbench.simulators.adapters.tensorcircuit:TensorCircuit",
        "Tensor networks, with the white paper's path finder",
        ("tensorcircuit-ng", *_PATH_FINDERS),
    ),
    "treesa": SimulatorEntry(
        "feynbench.simulators.adapters.treesa:TreeSA",
        "Tensor networks, ordered by omeco's simulated annealing",
        ("omeco", "cotengra", "cotengrust"),
        oldest_python=(3, 12),
    ),
    "pyzx": SimulatorEntry(
        "feynbench.simulators.adapters.pyzx:PyZX",
        "ZX rewriting, then rank-width contraction",
        ("pyzx",),
    ),
    "aer": SimulatorEntry(
        "feynbench.simulators.adapters.aer:Aer",
        "Qiskit Aer's state vector, or with 'method: mps' its MPS",
        ("qiskit-aer", "qiskit"),
        approximates=approximations.aer_approximates,
    ),
    "qsim": SimulatorEntry(
        "feynbench.simulators.adapters.qsim:Qsim",
        "Google's state vector, in single precision",
        ("qsimcirq",),
    ),
    "ddsim": SimulatorEntry(
        "feynbench.simulators.adapters.ddsim:DDSIM",
        "MQT's decision diagrams of the state",
        ("mqt.ddsim", "mqt.core"),
        approximates=approximations.ddsim_approximates,
    ),
    "command": SimulatorEntry(
        "feynbench.simulators.adapters.command:Command",
        "Any program that prints an amplitude",
        approximates=approximations.command_approximates,
    ),
}


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def available_simulators() -> dict[str, SimulatorEntry]:
    """The built-in simulators, then those that installed packages declare as entry points."""
    entries = dict(SIMULATORS)
    for point in metadata.entry_points(group=ENTRY_POINT_GROUP):
        packages = (point.dist.name,) if point.dist else ()
        entry = SimulatorEntry(f"{point.module}:{point.attr}", f"Plug-in: {point.value}", packages)
        entries.setdefault(point.name, entry)
    return entries


def find_simulator(name: str) -> SimulatorEntry:
    """The entry for a built-in name, `path/file.py:Name`, `module:Name` or an entry point."""
    if name in SIMULATORS:
        return SIMULATORS[name]
    if ":" in name:
        return SimulatorEntry(name, f"Plug-in: {name}")
    if name.endswith(".py"):
        raise InputError(f"simulator {name!r} names no class. Write '{name}:Name'.")
    entries = {known.lower(): entry for known, entry in reversed(available_simulators().items())}
    if name.lower() not in entries:
        fault = unknown_name("simulator", name, entries)
        raise InputError(f"{fault} Run 'feynbench simulators' for the list.")
    return entries[name.lower()]


def approximates_by_options(name: str, options: Mapping[str, Any], qubits: int) -> bool | None:
    """Whether the simulator approximates when it is set so. None if only its answers can say."""
    for known, entry in SIMULATORS.items():
        if entry.approximates and (name.lower() == known or name == entry.target):
            return entry.approximates(options, qubits)
    return None


def load_simulator(name: str, /, **options: Any) -> Simulator:
    """Construct the simulator `name` with `options`."""
    entry = find_simulator(name)
    if not entry.installed:
        raise InputError(f"simulator {name!r} is not installed. Run: {entry.install_command}")
    constructor = load_object(entry.target)
    if not callable(constructor):
        raise InputError(f"simulator {name!r} is a {type(constructor).__name__}, not a class")
    _check_options(name, inspect.signature(constructor), options)
    try:
        simulator: Simulator = constructor(**options)
    except InputError:
        raise
    except Exception as error:
        file = getattr(inspect.getmodule(constructor), "__file__", None)
        raise InputError(f"simulator {name!r}: {describe_exception(error, file)}") from None
    if not answers_any_task(simulator):
        raise InputError(f"simulator {name!r} has no method amplitude(circuit, bits, resources)")
    return simulator


def _check_options(name: str, signature: inspect.Signature, options: dict[str, Any]) -> None:
    accepted = signature.parameters
    if all(parameter.kind != parameter.VAR_KEYWORD for parameter in accepted.values()):
        for option in options:
            if option not in accepted:
                raise InputError(unknown_name(f"{name} option", option, accepted))
    try:
        signature.bind(**options)
    except TypeError as error:
        raise InputError(f"simulator {name!r}: {error}".replace("argument", "option")) from None
