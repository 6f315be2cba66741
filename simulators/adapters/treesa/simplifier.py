"""Rewrites that shrink a network of two-valued indices, and never raise a tensor's rank."""

import math
from collections import defaultdict, deque
from collections.abc import Iterable
from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from feynbench.simulators.adapters.contraction import Network, as_letters

Array = NDArray[np.complex128]
_Tensor = tuple[tuple[int, ...], Array]

_ROUNDING_NOISE = 1e-15


def without_noise(sums: Array, magnitudes: NDArray[np.float64]) -> Array:
    """`sums`, with 0 wherever terms whose sizes add up to `magnitudes` have cancelled.

    A number that is merely small stays, however small.
    """
    return sums * (abs(sums) > _ROUNDING_NOISE * magnitudes)


class Simplifier:
    """Applies three rules until none applies. None removes an index of `output`.

    - A tensor that is zero unless an index has one value fixes that index everywhere.
    - A tensor that is zero unless two indices agree, or unless they differ, makes them one.
    - Two neighbours merge if the result has no more indices than the larger of them.
    """

    def __init__(self, tensors: Iterable[_Tensor], output: tuple[int, ...]) -> None:
        self._output, self._open = output, set(output)
        self._tensors: dict[int, _Tensor] = {}
        self._holders: dict[int, set[int]] = defaultdict(set)
        self._queue: deque[int] = deque()
        self._factor, self._exponent = 1 + 0j, 0
        for key, (indices, array) in enumerate(tensors):
            self._put(key, indices, array)
        for may_merge in (False, True):  # A merge could hide what the other rules look for.
            self._queue = deque(self._tensors)
            while self._queue:
                key = self._queue.popleft()
                if key in self._tensors and not self._use_zeros(key) and may_merge:
                    self._merge(key)

    def network(self, phase: complex) -> Network:
        """What is left, times `phase`, with each tensor's largest entry near 1."""
        if self._factor == 0 or not self._tensors:
            ones = [((index,), np.ones(2, complex)) for index in self._output]
            self._tensors = dict(enumerate(ones or [((), np.ones((), complex))]))
        arrays = [self._normalized(array) for _, array in self._tensors.values()]
        inputs, output = as_letters((t[0] for t in self._tensors.values()), self._output)
        return Network(arrays, inputs, output, self._factor * phase, self._exponent)

    def _put(self, key: int, indices: tuple[int, ...], array: Array) -> None:
        if not indices:
            product = self._factor * complex(array)
            shift = _exponent_of(abs(product))
            self._factor, self._exponent = product * 2.0**-shift, self._exponent + shift
            return
        self._tensors[key] = indices, array
        self._queue.append(key)
        for index in indices:
            self._holders[index].add(key)

    def _take(self, key: int) -> _Tensor:
        tensor = self._tensors.pop(key)
        for index in tensor[0]:
            self._holders[index].discard(key)
        return tensor

    def _normalized(self, array: Array) -> Array:
        shift = _exponent_of(abs(array).max())
        self._exponent += shift
        return array * 2.0**-shift

    def _use_zeros(self, key: int) -> bool:
        indices, array = self._tensors[key]
        if np.count_nonzero(array) * 2 > array.size:
            return False
        for axis, other, bit in _constraints((array != 0).tobytes()):
            if indices[axis] not in self._open:
                self._substitute(indices[axis], None if other is None else indices[other], bit)
                return True
        return False

    def _substitute(self, index: int, other: int | None, bit: int) -> None:
        """Set `index` to `bit` everywhere, or to `other` XOR `bit`."""
        for key in sorted(self._holders[index]):
            indices, array = self._take(key)
            axis = indices.index(index)
            rest = indices[:axis] + indices[axis + 1 :]
            if other is None:
                self._put(key, rest, np.asarray(array.take(bit, axis)))
                continue
            renamed = (*indices[:axis], other, *indices[axis + 1 :])
            kept = rest if other in rest else renamed
            self._put(key, kept, _einsum(kept, (renamed, np.flip(array, axis) if bit else array)))

    def _merge(self, key: int) -> None:
        indices, _ = self._tensors[key]
        if len(kept := self._outer({key}, indices)) < len(indices):
            self._replace(kept, key)
            return
        for neighbour in sorted(set().union(*(self._holders[index] for index in indices)) - {key}):
            others, _ = self._tensors[neighbour]
            kept = self._outer({key, neighbour}, indices + others)
            if len(kept) <= max(len(indices), len(others)):
                self._replace(kept, key, neighbour)
                return

    def _outer(self, keys: set[int], indices: tuple[int, ...]) -> tuple[int, ...]:
        """Those of `indices` that are open, or that a tensor besides `keys` holds."""
        holders, is_open = self._holders, self._open
        return tuple({i: None for i in indices if i in is_open or not holders[i] <= keys})

    def _replace(self, kept: tuple[int, ...], *keys: int) -> None:
        tensors = [self._take(key) for key in keys]
        array = _einsum(kept, *tensors)
        sizes = abs(array).ravel().tolist()
        if min(sizes) < 1e-12:
            magnitudes = _einsum(
                kept, *((indices, abs(a).astype(complex)) for indices, a in tensors)
            )
            array = without_noise(array, magnitudes.real)
        self._put(keys[0], kept, array if 1e-2 < max(sizes) < 1e2 else self._normalized(array))


def _exponent_of(size: float) -> int:
    return max(math.frexp(size)[1], -1000)  # 2^1000 is still a finite double.


def _einsum(output: tuple[int, ...], *tensors: _Tensor) -> Array:
    labels: dict[int, int] = {}  # NumPy takes only labels below 52.
    operands: list[Any] = []
    for indices, array in tensors:
        operands += array, [labels.setdefault(index, len(labels)) for index in indices]
    result: Array = np.einsum(*operands, [labels[index] for index in output])
    return result


@lru_cache(maxsize=1024)
def _constraints(is_nonzero: bytes) -> list[tuple[int, int | None, int]]:
    """Each (axis, other, bit) such that all nonzero entries have axis = other XOR bit.

    Where `other` is None, they have axis = bit.
    """
    rank = len(is_nonzero).bit_length() - 1
    entries = [position for position, flag in enumerate(is_nonzero) if flag] or [0]
    columns = [[entry >> (rank - 1 - axis) & 1 for entry in entries] for axis in range(rank)]
    found: list[tuple[int, int | None, int]] = [
        (axis, None, column[0]) for axis, column in enumerate(columns) if len(set(column)) == 1
    ]
    for first, second in combinations(range(rank), 2):
        differences = {a ^ b for a, b in zip(columns[first], columns[second], strict=True)}
        if len(differences) == 1:
            bit = differences.pop()
            found += (first, second, bit), (second, first, bit)
    return found
