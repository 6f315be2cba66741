"""The families by name."""

from collections.abc import Mapping
from random import Random
from typing import Any

from feynbench.circuits import Circuit, InputError, unknown_name
from feynbench.generators.family import Family
from feynbench.generators.graph_state import check_graph_state, graph_state
from feynbench.generators.grcs import check_grcs, grcs
from feynbench.generators.hypercube_iqp import check_hypercube_iqp, hypercube_iqp
from feynbench.generators.kicked_ising import check_kicked_ising, kicked_ising
from feynbench.generators.linear_network import check_linear_network, linear_network
from feynbench.generators.lrw_iqp import check_lrw_iqp, lrw_iqp
from feynbench.generators.mqt_bench import check_mqt_bench, mqt_bench
from feynbench.generators.qaoa import check_qaoa, qaoa
from feynbench.generators.quantum_volume import check_quantum_volume, quantum_volume
from feynbench.generators.sycamore import check_sycamore, sycamore
from feynbench.generators.user_families import installed_families, load_family

FAMILIES: dict[str, Family] = {
    "graph_state": Family(graph_state, check_graph_state),
    "grcs": Family(grcs, check_grcs),
    "hypercube_iqp": Family(hypercube_iqp, check_hypercube_iqp),
    "kicked_ising": Family(kicked_ising, check_kicked_ising),
    "linear_network": Family(linear_network, check_linear_network),
    "lrw_iqp": Family(lrw_iqp, check_lrw_iqp),
    "mqt_bench": Family(mqt_bench, check_mqt_bench),
    "qaoa": Family(qaoa, check_qaoa),
    "quantum_volume": Family(quantum_volume, check_quantum_volume),
    "sycamore": Family(sycamore, check_sycamore),
}


def find_family(name: str) -> Family:
    """The family `path/file.py:name` or `module:name`, or a built-in or installed one by name."""
    if ":" in name:
        return load_family(name)
    if family := FAMILIES.get(name) or FAMILIES.get(name.lower()):
        return family
    installed = installed_families()
    if reference := installed.get(name.lower()):
        return load_family(reference)
    if name.endswith(".py"):
        raise InputError(f"{name}: name the function too, as in '{name}:ring'")
    raise InputError(unknown_name("family", name, {*FAMILIES, *installed}))


def check_parameters(family: str, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """All of the family's parameters, typed and in its own order. Nothing is generated.

    >>> check_parameters("lrw_iqp", {"k": "5", "n": 20})
    {'n': 20, 'k': 5, 'phases': 'all'}
    """
    found = find_family(family)
    try:
        return found.resolve(parameters)
    except InputError as error:
        raise InputError(f"{family}: {error}") from None


def generate(family: str, /, *, seed: int = 0, **parameters: Any) -> Circuit:
    """The family's circuit for these parameters and this seed.

    >>> len(generate("grcs", grid="4x4", depth=10).gates)
    115
    """
    # Seeded with text, because Random gives the integers s and −s the same stream.
    return find_family(family).build(Random(str(seed)), **check_parameters(family, parameters))
