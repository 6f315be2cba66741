"""What the adapters share for batches: lists as parts of patterns, and batches of one."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from feynbench.simulators.batch import Batch, batch_size
from feynbench.simulators.protocol import Result

# Opening a qubit at most doubles the cost, so this bounds what a covering pattern can waste.
_MOST_AMPLITUDES_PER_STRING = 4


def covering_pattern(strings: Sequence[str]) -> str:
    """The bits on which all strings agree, and a dot wherever they differ.

    >>> covering_pattern(["0110", "0011"])
    '0.1.'
    """
    columns = zip(*strings, strict=True)
    return "".join(column[0] if len(set(column)) == 1 else "." for column in columns)


def open_bits(pattern: str, string: str) -> str:
    """The bits that `string` has at the dots of `pattern`."""
    return "".join(bit for bit, place in zip(string, pattern, strict=True) if place == ".")


def by_pattern_or_list(
    bits: str | Sequence[str],
    of_pattern: Callable[[str], Batch],
    of_list: Callable[[Sequence[str]], Batch],
) -> Batch:
    """The batch of `bits`. A list that nearly fills a pattern is picked from that pattern's."""
    if isinstance(bits, str):
        return of_pattern(bits)
    pattern = covering_pattern(bits)
    if batch_size(pattern) > _MOST_AMPLITUDES_PER_STRING * len(bits):
        return of_list(bits)
    whole = of_pattern(pattern)
    places = (int("0" + open_bits(pattern, string), 2) for string in bits)
    return replace(whole, values=[complex(whole.values[place]) for place in places])


def only_result(batch: Batch) -> Result:
    """The batch of one amplitude, as a result."""
    costs = batch.plan_s, batch.contract_s, batch.error_bound, batch.details
    return Result(batch.amplitude(0), *costs)
