"""Users' own families: a function in a file or a module, or behind an entry point."""

from collections.abc import Callable
from functools import cache, wraps
from inspect import unwrap
from typing import Any

from feynbench.circuits import Circuit, Gate, InputError, is_circuit, load
from feynbench.circuits.limits import check_size
from feynbench.circuits.plugins import describe_exception, load_object
from feynbench.generators.family import EXAMPLE, Family

ENTRY_POINT_GROUP = "feynbench.families"


@cache
def installed_families() -> dict[str, str]:
    """`module:name` for each family that an installed package offers, by its lower-case name."""
    from importlib.metadata import entry_points

    return {point.name.lower(): point.value for point in entry_points(group=ENTRY_POINT_GROUP)}


@cache  # A sweep asks once for every row.
def load_family(reference: str) -> Family:
    """The function or `Family` that `reference` names, with its faults turned into `InputError`."""
    found = load_object(reference)
    if not (callable(found) or isinstance(found, Family)):
        raise InputError(f"{reference}: expected a function like {EXAMPLE}, not {_kind(found)}")
    given = found if isinstance(found, Family) else Family(found)
    try:
        _ = given.parameters
    except InputError as error:
        raise InputError(f"{reference}: {error}") from None
    build = _explaining_faults(given.build)

    @wraps(given.build)
    def checked_build(*rng: Any, **parameters: Any) -> Circuit:
        try:
            return _checked(build(*rng, **parameters))
        except InputError as error:
            setting = ", ".join(f"{key}={value!r}" for key, value in parameters.items())
            raise InputError(f"{reference}({setting}): {error}") from None

    return Family(checked_build, given.check and _explaining_faults(given.check))


def _explaining_faults(function: Callable[..., Any]) -> Callable[..., Any]:
    def call(*arguments: Any, **parameters: Any) -> Any:
        try:
            return function(*arguments, **parameters)
        except (Exception, SystemExit) as error:
            file = getattr(getattr(unwrap(function), "__code__", None), "co_filename", None)
            raise InputError(describe_exception(error, file).replace("InputError: ", "")) from None

    return call


def _kind(value: Any) -> str:
    return "None" if value is None else f"a value of type {type(value).__name__}"


def _checked(returned: Any) -> Circuit:
    """What a family returned, in the plain Python numbers and tuples that simulators rely on."""
    if not is_circuit(returned):
        raise InputError(
            f"returned {_kind(returned)}, not a feynbench.circuits.Circuit "
            "or a circuit of Qiskit, Cirq or quimb"
        )
    circuit = load(returned)
    check_size(circuit.num_qubits, len(circuit.gates))
    gates = tuple(
        Gate(name, tuple(map(_whole, qubits)), tuple(map(float, params)))
        for name, qubits, params in circuit.gates
    )
    return Circuit(_whole(circuit.num_qubits), gates, float(circuit.global_phase))


def _whole(number: Any) -> int:
    if number != int(number):
        raise InputError(f"qubits are counted and numbered in whole numbers, not {number!r}")
    return int(number)
