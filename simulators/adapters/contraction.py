"""A tensor network as plain arrays, and its contraction by cotengra, slice by slice."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from feynbench.simulators.memory import spare_bytes
from feynbench.simulators.protocol import Resources

Indices = tuple[str, ...]

BYTES_PER_NUMBER = {"double": 16, "single": 8}

# The rest of the free memory is for Python's and the allocator's own needs.
_SHARE_FOR_TENSORS = 0.85
# A tensor is rescaled once its largest entry leaves this range, which suits single precision too.
_SMALLEST, _LARGEST = 2.0**-16, 2.0**16
_SAMPLED_ENTRIES = 61
_SMALL_TENSOR = 1024


@dataclass(frozen=True)
class Network:
    """factor · 2^exponent · Σ Π arrays, summed over the indices that are not in `output`.

    `inputs[i]` names the axes of `arrays[i]`. Any number of arrays may share an index.
    """

    arrays: Sequence[Any]
    inputs: Sequence[Indices]
    output: Indices = ()
    factor: complex = 1
    exponent: int = 0

    def in_precision(self, precision: str) -> Self:
        dtype = f"complex{8 * BYTES_PER_NUMBER[precision]}"
        return replace(self, arrays=[array.astype(dtype, copy=False) for array in self.arrays])

    @cached_property
    def sizes(self) -> dict[str, int]:
        return {
            index: size
            for array, indices in zip(self.arrays, self.inputs, strict=True)
            for index, size in zip(indices, array.shape, strict=True)
        }


def as_letters(
    inputs: Iterable[Iterable[Hashable]], output: Iterable[Hashable]
) -> tuple[list[Indices], Indices]:
    """The same indices, renamed to single characters as cotengrust needs them."""
    from cotengra import get_symbol

    letters: dict[Hashable, str] = defaultdict(lambda: get_symbol(len(letters)))
    renamed = [tuple(letters[index] for index in indices) for indices in inputs]
    return renamed, tuple(letters[index] for index in output)


def numbers_that_fit(resources: Resources, bytes_per_number: int) -> int:
    """How many entries all the tensors of a contraction may have together."""
    return int(_SHARE_FOR_TENSORS * spare_bytes(resources) // bytes_per_number) + 1


def peak_numbers(tree: Any) -> int:
    """The most numbers that the contraction of one slice holds at once.

    A step transposes its operands into copies before it multiplies them.
    """
    held = peak = sum(tree.get_size(leaf) for leaf in tree.gen_leaves())
    for parent, left, right in tree.traverse():
        operands, result = tree.get_size(left) + tree.get_size(right), tree.get_size(parent)
        peak = max(peak, held + operands + result)
        held += result - operands
    return int(peak)


def slice_to_fit(tree: Any, room: int, **settings: Any) -> Any:
    """Slice summed indices until the tree fits in `room`. `settings` go to cotengra.

    A search bounds only the largest tensor, and its last reconfiguration may undo even that.
    """
    smallest = max(2, math.prod(tree.size_dict[index] for index in tree.output))
    while tree.N > 2 and peak_numbers(tree) > room:
        if tree.max_size() <= smallest:
            raise MemoryError("the contraction does not fit in memory, however finely it is sliced")
        target_size = max(tree.max_size() // 2, smallest)
        tree = tree.slice_and_reconfigure(target_size, allow_outer=False, **settings)
    return tree


def contract(
    network: Network, tree: Any, progress: Callable[[float], None] | None = None
) -> tuple[Any, int]:
    """The network's value as an array of doubles and a power of two, so that nothing underflows."""
    import numpy as np

    steps = _Steps()
    total, exponent = np.zeros((), complex), 0
    for number in range(tree.nslices):
        steps.exponent = 0
        part = tree.contract_slice(
            network.arrays, number, prefer_einsum=True, implementation=(steps.einsum, None)
        )
        part = np.asarray(part, complex)
        if number == 0 or not total.any():
            total, exponent = part, steps.exponent
        elif part.any():
            common = max(exponent, steps.exponent)
            total = total * 2.0 ** (exponent - common) + part * 2.0 ** (steps.exponent - common)
            exponent = common
        if progress and tree.nslices > 1:
            progress((number + 1) / tree.nslices)
    return total * network.factor, exponent + network.exponent


class _Steps:
    """cotengra's pairwise contractions, with the scale of their results moved into `exponent`.

    cotengra's `strip_exponent` makes three more passes over every tensor. A look at a few entries
    nearly always shows that none is needed.
    """

    def __init__(self) -> None:
        from cotengra.contract import einsum

        self.exponent = 0
        self._einsum = einsum

    def einsum(self, equation: str, *arrays: Any) -> Any:
        if len(arrays) == 1:  # The result may be a view of the operand, which must not be rescaled.
            return self._einsum(equation, *arrays, backend="numpy")
        if max(arrays[0].size, arrays[1].size) > _SMALL_TENSOR:
            equation, arrays = _in_memory_order(equation, arrays)
        return self._rescaled(self._einsum(equation, *arrays, backend="numpy"))

    def _rescaled(self, array: Any) -> Any:
        entries = array.ravel("K")
        sample = entries[:: entries.size // _SAMPLED_ENTRIES | 1]
        if _SMALLEST < abs(sample).max() < _LARGEST:
            return array
        parts = entries.view(entries.real.dtype)
        largest = max(parts.max(), -parts.min())
        if largest == 0 or _SMALLEST < largest < _LARGEST:
            return array
        shift = max(math.frexp(largest)[1], -120)  # 2^120 is still a finite single.
        self.exponent += shift
        array *= 2.0**-shift  # In place, since a copy might not fit.
        return array


def _in_memory_order(equation: str, arrays: Sequence[Any]) -> tuple[str, tuple[Any, ...]]:
    """The same contraction, with the larger operand last and all axes as they lie in memory.

    cotengra then copies that operand in long runs, which NumPy does several times as fast.
    """
    terms, output = equation.split("->")
    sorted_terms, views = [], []
    for term, array in sorted(zip(terms.split(","), arrays, strict=True), key=lambda t: t[1].size):
        axes = sorted(range(array.ndim), key=array.strides.__getitem__, reverse=True)
        sorted_terms.append("".join(term[axis] for axis in axes))
        views.append(array.transpose(axes))
    return f"{','.join(sorted_terms)}->{output}", tuple(views)
