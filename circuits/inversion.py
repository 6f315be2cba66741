"""The inverse of a sequence of gates."""

from collections.abc import Iterable, Iterator

from feynbench.circuits.decompose import decompose
from feynbench.circuits.gate_table import GATE_TABLE
from feynbench.circuits.gates import Gate

# A gate that is not here is decomposed, and inverted in parts.
_INVERSES = {name: row.inverse for name, row in GATE_TABLE.items() if row.inverse}


def inverse(gates: Iterable[Gate]) -> Iterator[Gate]:
    """The gates of the adjoint circuit, global phase included.

    >>> [gate.name for gate in inverse([Gate("h", (0,)), Gate("t", (0,))])]
    ['tdg', 'h']
    """
    for name, qubits, params in reversed(list(decompose(gates, keep=_INVERSES))):
        inverse_name, inverse_params = _INVERSES[name]
        yield Gate(inverse_name or name, qubits, inverse_params(*params))
