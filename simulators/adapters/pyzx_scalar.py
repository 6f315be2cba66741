"""The scalar of a PyZX diagram, kept as a mantissa and a power of two."""

import sys
from cmath import rect
from collections.abc import Mapping
from fractions import Fraction
from math import frexp, pi, sin, sqrt
from typing import Any

from feynbench.simulators.amplitude import Amplitude, times_power_of_two
from feynbench.simulators.protocol import UnsupportedError


class WideScalar:
    """Takes over the factors that PyZX 0.10 gets wrong, and leaves it the phase and the √2s.

    PyZX's product of lone spiders overflows. It multiplies out its sums of phases, whose terms then
    cancel. And for two joined spiders of phases ±απ, which are √2·cos(απ), it leaves out that π.
    """

    def __init__(self, scalar: Any) -> None:
        self._scalar, self._add_spider_pair = scalar, scalar.add_spider_pair
        self._mantissa, self._exponent = 1 + 0j, 0
        scalar.add_spider_pair = self._times_spider_pair
        scalar.multiply_sum_of_phases = self._times_sum_of_phases
        scalar.add_node = self._times_lone_spider
        scalar.add_float = self._times

    def value(self) -> Amplitude:
        scalar = self._scalar
        (halves, odd), scalar.power2 = divmod(int(scalar.power2), 2), 0
        mantissa = self._mantissa * scalar.to_number() * sqrt(2) ** odd
        scalar.power2 = 2 * halves + odd
        return Amplitude(mantissa, self._exponent + halves)

    def contract(self, graph: Any, tree: Any) -> Any:
        """The tensor of `tensorfy_rw_subtree`, with an axis for each output. Its scale goes here.

        Each edge is a factor 1/√2, so 2,200 of them underflow unless subtrees are rescaled. The
        function calls itself by its name in its module, which is where the rescaling goes in.
        """
        import numpy as np
        from pyzx import rank_width

        original, depth = rank_width.tensorfy_rw_subtree, sys.getrecursionlimit()

        def rescaled(*arguments: Any, **named: Any) -> tuple[Any, ...]:
            tensor, *rest = original(*arguments, **named)
            parts = tensor.ravel("K").view(float)
            if abs(shift := frexp(max(parts.max(), -parts.min()))[1]) > 32:
                tensor *= np.float64(2) ** -shift
                self._exponent += shift
            return tensor, *rest

        rank_width.tensorfy_rw_subtree = rescaled
        sys.setrecursionlimit(depth + 2 * graph.num_vertices())
        try:
            with np.errstate(over="raise", divide="raise"):
                tensor, _, _, boundary = rescaled(graph, tree)
        except (FloatingPointError, OverflowError):
            raise UnsupportedError(
                "one step of PyZX's contraction leaves the range of a double. "
                "Try 'strategy: rw-greedy-linear', whose steps are smaller."
            ) from None
        finally:
            rank_width.tensorfy_rw_subtree = original
            sys.setrecursionlimit(depth)
        axes = [boundary.index(output) for output in graph.outputs()]
        return tensor.reshape((2,) * len(axes), order="F").transpose(axes)

    def _times(self, factor: complex) -> None:
        product = self._mantissa * factor
        shift = frexp(abs(product))[1]
        self._mantissa, self._exponent = times_power_of_two(product, -shift), self._exponent + shift

    def _times_lone_spider(self, half_turns: Fraction) -> None:
        """1 + e^(iπα) = 2·cos(πα/2)·e^(iπα/2), which does not cancel near α = 1."""
        half = Fraction(half_turns) / 2
        self._times(2 * _cos_pi(half))
        self._scalar.add_phase(half)

    def _times_sum_of_phases(self, terms: Mapping[Fraction, int]) -> None:
        self._times(sum(weight * rect(1, pi * phase) for phase, weight in terms.items()))

    def _times_spider_pair(self, first: Fraction, second: Fraction) -> None:
        if (first + second) % 2 or 4 % first.denominator == 0:
            self._add_spider_pair(first, second)
        else:
            self._times(sqrt(2) * _cos_pi(first))


def _cos_pi(half_turns: Fraction) -> float:
    """cos(πα), with all its digits near its zeros too."""
    return sin(pi * (abs(half_turns % 2 - 1) - Fraction(1, 2)))
