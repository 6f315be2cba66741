"""A state vector in fixed point, with 300 bits after the point: exact beside any of our precisions.

Each angle is the double that the gate holds, taken as an exact number.
"""

import mpmath
import numpy as np

BITS = 300
_mp = mpmath.mp.clone()
_mp.prec = BITS + 64


def _phase(angle):
    return [[1, 0], [0, _mp.expj(angle)]]


def _rotation(axis):
    def matrix(angle):
        cos, sin = _mp.cos(_mp.mpf(angle) / 2), _mp.sin(_mp.mpf(angle) / 2)
        size = range(len(axis))
        return [[cos * (i == j) - 1j * sin * axis[i][j] for j in size] for i in size]

    return matrix


_ROOT_HALF = _mp.sqrt(0.5)
_MATRICES = {
    "h": lambda: [[_ROOT_HALF, _ROOT_HALF], [_ROOT_HALF, -_ROOT_HALF]],
    "x": lambda: [[0, 1], [1, 0]],
    "s": lambda: [[1, 0], [0, 1j]],
    "sdg": lambda: [[1, 0], [0, -1j]],
    "t": lambda: _phase(_mp.pi / 4),
    "tdg": lambda: _phase(-_mp.pi / 4),
    "p": _phase,
    "rx": _rotation([[0, 1], [1, 0]]),
    "ry": _rotation([[0, -1j], [1j, 0]]),
    "rz": _rotation([[1, 0], [0, -1]]),
    "rzz": _rotation(np.diag([1, -1, -1, 1]).tolist()),
    "cz": lambda: np.diag([1, 1, 1, -1]).tolist(),
    "cx": lambda: np.eye(4, dtype=int)[[0, 1, 3, 2]].tolist(),
}


class ExactState:
    """circuit|0…0⟩, as two arrays of Python's integers."""

    def __init__(self, circuit):
        shape = (2,) * circuit.num_qubits
        self.re, self.im = np.zeros(shape, object), np.zeros(shape, object)
        self.re[(0,) * len(shape)] = 1 << BITS
        for gate in circuit.gates:
            self._apply(_MATRICES[gate.name](*gate.params), gate.qubits)

    def _apply(self, matrix, qubits):
        def place(setting):
            index = [slice(None)] * self.re.ndim
            for slot, qubit in enumerate(reversed(qubits)):
                index[qubit] = setting >> slot & 1
            return tuple(index)

        re, im = np.zeros_like(self.re), np.zeros_like(self.im)
        for i, row in enumerate(matrix):
            for j, entry in enumerate(map(_mp.mpc, row)):
                a, b = (int(_mp.ldexp(part, BITS)) for part in (entry.real, entry.imag))
                if a:
                    re[place(i)] += a * self.re[place(j)]
                    im[place(i)] += a * self.im[place(j)]
                if b:
                    re[place(i)] -= b * self.im[place(j)]
                    im[place(i)] += b * self.re[place(j)]
        self.re, self.im = re >> BITS, im >> BITS

    def amplitude(self, bits):
        index = tuple(map(int, bits))
        return _mp.mpc(self.re[index], self.im[index]) / 2**BITS

    def probability(self, bits):
        index = tuple(slice(None) if bit == "." else int(bit) for bit in bits)
        return _mp.mpf(int(np.sum(self.re[index] ** 2 + self.im[index] ** 2))) / 4**BITS


def true_error(found, exact):
    """|found − exact|, less what the fixed point itself may be off by."""
    return max(float(abs(_mp.mpc(complex(found)) - exact)) - 2.0 ** (20 - BITS), 0.0)
