"""Making the gates that are given by their matrix: `unitary1` and `unitary2`."""

from cmath import isfinite, rect
from collections.abc import Callable, Iterable
from typing import SupportsComplex

from feynbench.circuits.errors import InputError
from feynbench.circuits.gates import GATES, MATRIX_GATES, Gate
from feynbench.circuits.matrices import (
    Matrix,
    kron,
    nearest_unitary,
    product,
    scaled,
    to_params,
    unitarity_error,
)

_SINGLE_PRECISION = 1e-5


def matrix_gate(
    matrix: Iterable[Iterable[SupportsComplex | complex]], qubits: Iterable[int]
) -> Gate:
    """The gate of a 2 × 2 or 4 × 4 unitary. The first qubit is the most significant bit.

    A matrix that was rounded, to six digits or more, becomes the nearest unitary one, so that all
    simulators get the same gate.

    >>> matrix_gate([[0, 1], [1j, 0]], [3])
    Gate(name='unitary1', qubits=(3,), params=(0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0))
    """
    targets = tuple(map(int, qubits))
    if len(targets) not in (1, 2):
        raise InputError(f"a gate given as a matrix acts on 1 or 2 qubits, not {len(targets)}")
    size = 2 ** len(targets)
    try:
        rows = [[complex(entry) for entry in row] for row in matrix]
    except (TypeError, ValueError):
        rows = []
    if [len(row) for row in rows] != [size] * size:
        raise InputError(f"a gate on {len(targets)} qubit(s) needs {size} rows of {size} numbers")
    if not all(isfinite(entry) for row in rows for entry in row):
        raise InputError("the matrix has an entry that is not a finite number")
    if (error := unitarity_error(rows)) > _SINGLE_PRECISION:
        raise InputError(f"the matrix is not unitary: M†M is {error:.1e} from the identity")
    return Gate(f"unitary{len(targets)}", targets, to_params(nearest_unitary(rows)))


def params_from_angles(name: str, draw: Callable[[], float]) -> tuple[float, ...]:
    """Valid parameters for any gate, from the angles that `draw` gives: for random circuits."""
    if name not in MATRIX_GATES:
        return tuple(draw() for _ in range(GATES[name].num_params))

    def drawn(name: str) -> Matrix:
        return GATES[name].matrix(*params_from_angles(name, draw))

    if name == "unitary1":
        return to_params(scaled(rect(1, draw()), drawn("u")))
    before, after = (kron(drawn("unitary1"), drawn("u")) for _ in range(2))
    return to_params(product(after, drawn("rxx"), drawn("ryy"), drawn("rzz"), before))
