"""The gates that a circuit can hold, and the look-ups into their table, `gate_table.py`.

Names and matrices are Qiskit's, global phase included. `sw` is Google's square root of
W = (X + Y)/√2, and `fsim` is qsim's. In a matrix, the gate's first qubit is the most significant
bit of the index.
"""

from typing import NamedTuple, get_args

from feynbench.circuits.gate_row import Controlled, Format, Toolkit
from feynbench.circuits.gate_row import GateKind as GateKind
from feynbench.circuits.gate_table import GATE_TABLE
from feynbench.circuits.matrices import Matrix


class Gate(NamedTuple):
    """One gate: `Gate("cp", (0, 3), (0.25,))`. Controls come first among the qubits."""

    name: str
    qubits: tuple[int, ...]
    params: tuple[float, ...] = ()


GATES: dict[str, GateKind] = {name: row.kind for name, row in GATE_TABLE.items()}
MATRIX_GATES = ("unitary1", "unitary2")
"""Their parameters are the matrix, row by row, as pairs of real and imaginary part."""
CONTROLLED_GATES: dict[str, Controlled] = {
    name: row.controlled for name, row in GATE_TABLE.items() if row.controlled
}
"""The gates that are another one under controls: `ccx` is `Controlled("x", 2)`."""


def gate_matrix(gate: Gate) -> Matrix:
    """The gate's unitary, as a list of rows.

    >>> gate_matrix(Gate("s", (0,)))
    [[1, 0], [0, 1j]]
    """
    return GATES[gate.name].matrix(*gate.params)


def _foreign_names() -> dict[str, dict[str, list[str]]]:
    """For each format and toolkit, the gates that it has, each with all its names there."""
    found: dict[str, dict[str, list[str]]] = {
        system: {} for system in (*get_args(Format), *get_args(Toolkit))
    }
    for name, row in GATE_TABLE.items():
        for word in f"{row.formats} {row.toolkits}".split():
            system, _, theirs = word.partition("=")
            found[system][name] = (theirs or name).split(",")
    return found


_FOREIGN_NAMES = _foreign_names()


def names_in(system: Format | Toolkit) -> dict[str, str]:
    """From our name to that in a format or toolkit, for each gate that it has: for writing.

    >>> names_in("quimb")["cp"]
    'CPHASE'
    """
    return {ours: theirs[0] for ours, theirs in _FOREIGN_NAMES[system].items()}


def names_from(system: Format | Toolkit) -> dict[str, str]:
    """From each name in a format or toolkit to ours: for reading.

    >>> names_from("qc")["tof"]
    'x'
    """
    return {each: ours for ours, theirs in _FOREIGN_NAMES[system].items() for each in theirs}
