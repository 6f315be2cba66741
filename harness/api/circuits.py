"""Making a circuit, and measuring its widths."""

from typing import TYPE_CHECKING, Any

from feynbench.circuits import Circuit, CircuitSource, load

if TYPE_CHECKING:
    from feynbench.simulators.pathsum.widths import Widths


def generate(family: str, /, *, seed: int = 0, **parameters: Any) -> Circuit:
    """The circuit of `family` for these parameters. The same seed gives the same circuit.

    >>> generate("grcs", grid="7x7", depth=24).num_qubits
    49
    """
    from feynbench import generators
    from feynbench.harness.tasks.arguments import whole_number

    if not isinstance(family, str):
        raise TypeError(
            f"a family is given by its name, such as 'grcs', not {type(family).__name__}"
        )
    return generators.generate(family, seed=whole_number("seed", seed), **parameters)


def widths(circuit: CircuitSource) -> "Widths":
    """The treewidth and the rank-widths of the circuit's variable graph.

    >>> widths(generate("lrw_iqp", n=12, k=5)).variables
    12
    """
    from feynbench.simulators.pathsum import circuit_widths

    return circuit_widths(load(circuit))
