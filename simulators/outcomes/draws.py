"""Random draws that the samplers share."""

from collections import Counter
from collections.abc import Mapping, Sequence
from math import hypot, isfinite
from random import Random

from feynbench.simulators.batch import PackedValues


def draw_indices(values: Sequence[complex], count: int, rng: Random) -> dict[int, int]:
    """How often each index comes up in `count` draws, with weights |value|².

    A row of about √len(values) numbers is drawn first, and then a place in it: `hypot` takes the
    norm of a row several times faster than Python could square its numbers.

    >>> draw_indices([0, 0, 1e-200j, 0], 5, Random(0))
    {2: 5}
    """
    if isinstance(values, PackedValues):
        parts: Sequence[float] = values.parts
    else:
        parts = [part for value in values for part in (value.real, value.imag)]
    row_size = 2 << len(values).bit_length() // 2
    norms = [hypot(*parts[start : start + row_size]) for start in range(0, len(parts), row_size)]
    found = {}
    for row, times in _draw(norms, count, rng).items():
        numbers = parts[row * row_size : (row + 1) * row_size]
        sizes = list(map(hypot, numbers[::2], numbers[1::2]))
        for place, hits in _draw(sizes, times, rng).items():
            found[row * row_size // 2 + place] = hits
    return found


def _draw(sizes: Sequence[float], count: int, rng: Random) -> Mapping[int, int]:
    norm = hypot(*sizes)
    if not (norm and isfinite(norm)):
        raise ArithmeticError(f"the amplitudes to draw from have the norm {norm}")
    weights = [(size / norm) ** 2 for size in sizes]
    return Counter(rng.choices(range(len(sizes)), weights, k=count))


def text_of(string: int, num_qubits: int) -> str:
    """The bit string whose character i is bit i of `string`."""
    return f"{string:0{num_qubits}b}"[::-1]


def shuffled_shots(counts: Mapping[int, int], num_qubits: int, rng: Random) -> tuple[str, ...]:
    """Each string as often as it is counted, in a random order."""
    texts = {text_of(string, num_qubits): count for string, count in counts.items()}
    shots = list(Counter(texts).elements())
    rng.shuffle(shots)
    return tuple(shots)
