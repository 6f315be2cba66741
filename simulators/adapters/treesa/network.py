"""A circuit's tensor network, built directly from the gates' matrices."""

import cmath
from collections.abc import Iterable
from itertools import count
from typing import Any

import numpy as np

from feynbench.circuits import Circuit, Gate, gate_matrix
from feynbench.simulators.adapters.contraction import Network
from feynbench.simulators.adapters.treesa.simplifier import Array, Simplifier, without_noise

_BASIS = {"0": np.array([1, 0], complex), "1": np.array([0, 1], complex)}
# cos(π/2) and the like, which stand for zeros.
_ROUNDED_ZERO = 4e-16
_SWAPPED = np.ix_([0, 2, 1, 3], [0, 2, 1, 3])
_IDENTITY = np.eye(2, dtype=complex)

_Block = tuple[tuple[int, ...], Array]


def build_network(circuit: Circuit, pattern: str) -> Network:
    """⟨pattern|circuit|0…0⟩, simplified, with one output index for each '.' of the pattern."""
    fresh = count(circuit.num_qubits)
    wires = list(range(circuit.num_qubits))
    tensors: list[tuple[tuple[int, ...], Array]] = [((wire,), _BASIS["0"]) for wire in wires]
    shapes: dict[bytes, tuple[list[int | None], Array]] = {}
    for qubits, matrix in _blocks(circuit.gates):
        key = matrix.tobytes()
        if key not in shapes:
            shapes[key] = _share_wires(matrix)
        sources, array = shapes[key]
        before = [wires[qubit] for qubit in qubits]
        created = []
        for qubit, source in zip(qubits, sources, strict=True):
            wires[qubit] = next(fresh) if source is None else before[source]
            if source is None:
                created.append(wires[qubit])
        tensors.append(((*created, *before), array))
    ends = list(zip(wires, pattern, strict=True))
    tensors += [((wire,), _BASIS[bit]) for wire, bit in ends if bit != "."]
    output = tuple(wire for wire, bit in ends if bit == ".")
    return Simplifier(tensors, output).network(cmath.rect(1, circuit.global_phase))


def _share_wires(matrix: Array) -> tuple[list[int | None], Array]:
    """For each output, the input that it always equals, if any; and the tensor of the rest.

    The tensor's axes are the other outputs, then all inputs. CZ gives [0, 1] and a 2 × 2 tensor,
    iSWAP gives [1, 0] and another, and CX gives [0, None] and a 2 × 2 × 2 tensor.
    """
    size = len(matrix).bit_length() - 1
    array = matrix.reshape((2,) * (2 * size))
    support = [bits.tolist() for bits in array.nonzero()]
    outputs, inputs = support[:size], support[size:]
    sources = [inputs.index(bits) if bits in inputs else None for bits in outputs]
    axes = [axis if source is None else size + source for axis, source in enumerate(sources)]
    kept = [axis for axis in range(2 * size) if axis >= size or sources[axis] is None]
    operands: list[Any] = [array, [*axes, *range(size, 2 * size)], kept]
    return sources, np.einsum(*operands)


def _blocks(gates: Iterable[Gate]) -> list[_Block]:
    """The gates' matrices, with each run of gates on one pair of qubits multiplied out.

    Thus CX·RZ·CX is seen to be diagonal. One-qubit gates at the ends of a run stay out of it,
    because they would hide such a structure.
    """
    matrices: dict[tuple[str, tuple[float, ...]], Array] = {}
    blocks: list[_Block] = []
    last_block: dict[int, int] = {}
    waiting: dict[int, Array] = {}  # The product of a qubit's gates since its last block.
    for gate in gates:
        name, qubits, params = gate
        if (matrix := matrices.get((name, params))) is None:
            matrix = matrices[name, params] = np.array(gate_matrix(gate), complex)
            matrix[abs(matrix) < _ROUNDED_ZERO] = 0
        if len(qubits) == 1:
            earlier = waiting.get(qubits[0])
            waiting[qubits[0]] = matrix if earlier is None else _product(matrix, earlier)
            continue
        position = last_block.get(qubits[0])
        is_shared = len(qubits) == 2 and position == last_block.get(qubits[1])
        if position is not None and is_shared and len(blocks[position][0]) == 2:
            pair, earlier = blocks[position]
            first, second = (waiting.pop(qubit, _IDENTITY) for qubit in pair)
            between = (first[:, None, :, None] * second[None, :, None, :]).reshape(4, 4)
            aligned = matrix if pair == qubits else matrix[_SWAPPED]
            blocks[position] = pair, _product(aligned, _product(between, earlier))
            continue
        blocks += [((qubit,), waiting.pop(qubit)) for qubit in qubits if qubit in waiting]
        last_block |= dict.fromkeys(qubits, len(blocks))
        blocks.append((qubits, matrix))
    return blocks + [((qubit,), matrix) for qubit, matrix in waiting.items()]


def _product(left: Array, right: Array) -> Array:
    return without_noise(left @ right, abs(left) @ abs(right))
