"""A batch of amplitudes from a network with open indices, for treesa and tuned quimb."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from time import perf_counter
from typing import Any

from feynbench.simulators.adapters.batches import by_pattern_or_list, covering_pattern, open_bits
from feynbench.simulators.adapters.contraction import Network, as_letters, contract
from feynbench.simulators.adapters.tensor_networks import tree_details
from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.outcomes.costs import part_of
from feynbench.simulators.protocol import Batch, Resources

# About as many numbers as a core's cache holds.
_CACHED_NUMBERS = 1 << 17


def batch_of_network(
    build: Callable[[str], Network],
    search: Callable[[Network, int], Any],
    bits: str | Sequence[str],
    resources: Resources,
) -> Batch:
    """`build` makes a pattern's network, and `search` a sliced tree for so many uses of it."""
    start = perf_counter()

    def costs(network: Network, tree: Any, uses: int, planned: float) -> dict[str, Any]:
        precision = "single" if network.arrays[0].dtype == "complex64" else "double"
        details = {
            **tree_details(tree, uses),
            "slices": tree.nslices * uses,
            "precision": precision,
        }
        times = {"plan_s": planned - start, "contract_s": perf_counter() - planned}
        return {**times, "details": details}

    def of_pattern(pattern: str) -> Batch:
        network = build(pattern)
        tree = search(network, 1)
        planned = perf_counter()
        values, exponent = contract(network, tree, resources.progress)
        return Batch(values.ravel(), exponent, **costs(network, tree, 1, planned))

    def of_list(strings: Sequence[str]) -> Batch:
        """One open index runs over the strings, so that they share what does not depend on it.

        The list is cut into equal parts, with one tree, if that tree would have to be sliced. So
        it is if the strings differ on most qubits: they share little, and small arrays are faster.
        """
        pattern = covering_pattern(strings)
        network, settings = build(pattern), [open_bits(pattern, string) for string in strings]
        shares_little = 2 * pattern.count(".") > len(pattern)
        size = 1 if shares_little else len(strings)
        tree = search(_at_strings(network, settings[:size]), len(strings) // size)
        wanted = _CACHED_NUMBERS // tree.max_size() if shares_little else size
        parts = math.ceil(len(strings) / max(wanted // tree.nslices, 1))
        if (even := math.ceil(len(strings) / parts)) != size:
            size, parts = even, math.ceil(len(strings) / even)
            settings += settings[: parts * size - len(strings)]
            tree = search(_at_strings(network, settings[:size]), parts)
        planned, found = perf_counter(), []
        for number in range(parts):
            part = _at_strings(network, settings[number * size : (number + 1) * size])
            values, exponent = contract(part, tree, part_of(resources, number, parts).progress)
            found += [Amplitude(value, exponent) for value in values.ravel().tolist()]
        return Batch.of(found[: len(strings)], **costs(network, tree, parts, planned))

    return by_pattern_or_list(bits, of_pattern, of_list)


def _at_strings(network: Network, strings: Sequence[str]) -> Network:
    """The network at each of `strings`, which set its output indices, along one new index."""
    import numpy as np

    ones = np.array([[bit == "1" for bit in string] for string in strings])
    dtype = network.arrays[0].dtype
    selectors = [np.stack([~column, column], axis=1).astype(dtype) for column in ones.T]
    ends = [("string", index) for index in network.output]
    inputs, output = as_letters([*network.inputs, *ends], ["string"])
    return replace(network, arrays=[*network.arrays, *selectors], inputs=inputs, output=output)
