"""A sweep given as a dict, which may hold more kinds of value than a file can."""

import os
from collections.abc import Mapping
from typing import Any

from feynbench.circuits import InputError, is_circuit
from feynbench.harness.config.yaml_loader import MAX_NESTING
from feynbench.simulators import Observable


def split_off_circuits(
    config: Mapping[str, Any],
) -> tuple[dict[str, Any], dict[int, dict[str, Any]]]:
    """`config` with names for the circuits under `files`, and those by experiment and name."""
    experiments = config.get("experiments")
    if isinstance(experiments, Mapping):
        experiments = [experiments]
    if not isinstance(experiments, list | tuple):
        return dict(config), {}
    entries, objects = list(experiments), dict[int, dict[str, Any]]()
    for index, entry in enumerate(entries):
        if isinstance(entry, Mapping) and (named := _named_circuits(entry.get("files"), objects)):
            entries[index], objects[index] = {**entry, "files": list(named)}, named
    return {**config, "experiments": entries}, objects


def _named_circuits(files: Any, earlier: Mapping[int, Mapping[str, Any]]) -> dict[str, Any]:
    """Circuits without names are numbered through the whole sweep."""
    if isinstance(files, Mapping):
        return {str(name): circuit for name, circuit in files.items()}
    circuits = files if isinstance(files, list | tuple) else [files]
    if not any(map(is_circuit, circuits)):
        return {}
    first = 1 + sum(map(len, earlier.values()))
    return {f"circuit {number}": circuit for number, circuit in enumerate(circuits, first)}


def observable_widths(config: Mapping[str, Any]) -> dict[str, set[int]]:
    """By their text, the widths of the Qiskit operators in `config`. A text has no width."""
    experiments = config.get("experiments")
    sections = [config, *(experiments if isinstance(experiments, list | tuple) else [])]
    widths: dict[str, set[int]] = {}
    for given in (each.get("observable") for each in sections if isinstance(each, Mapping)):
        several = given if isinstance(given, list | tuple) else [given]
        for each in given.values() if isinstance(given, Mapping) else several:
            if hasattr(each, "num_qubits") or isinstance(each, Observable):
                observable = Observable.of(each)
                if observable.width is not None:
                    widths.setdefault(str(observable), set()).add(observable.width)
    return widths


def plain_values(value: Any, place: str, levels: int = MAX_NESTING) -> Any:
    """`value` in the types that a file holds.

    >>> plain_values({"n": range(4, 9, 2), "grid": ("4x4",)}, "config")
    {'n': [4, 6, 8], 'grid': ['4x4']}
    """
    if levels == 0:
        raise InputError(f"{place[:80]}: values may be nested at most {MAX_NESTING} deep")
    if hasattr(value, "tolist"):  # NumPy's arrays and numbers.
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(k): plain_values(v, f"{place}[{k!r}]", levels - 1) for k, v in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain_values(each, f"{place}[{i}]", levels - 1) for i, each in enumerate(value)]
    if isinstance(value, str | os.PathLike):
        return str(value)
    if value is None or isinstance(value, int | float):
        return value
    if "['observable']" in place:
        return str(Observable.of(value))
    raise InputError(
        f"{place}: a config holds text, numbers, lists and dicts, and circuits under 'files', "
        f"but no {type(value).__name__}"
    )
