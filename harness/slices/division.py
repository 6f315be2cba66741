"""Dividing a plan into parts, each of which is one job."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from feynbench.harness.slices.slice_tasks import BYTES_PER_VALUE, PackedPlan, PartTask
from feynbench.simulators import batch_size

Bits = str | tuple[str, ...]

_FEWEST_PARTS = 16
_PARTS_PER_WORKER = 4
# Long beside the cost of starting a job, and short beside a batch job's life.
_PART_S = 30.0
_INTERPRETER_BYTES = 256 * 10**6
_UNPICKLED_GROWTH = 32


def fewest_parts(workers: int) -> int:
    """Enough for a checkpoint to save something, and for a slow worker to hold nobody up.

    >>> [fewest_parts(workers) for workers in (1, 4, 5, 100)]
    [16, 16, 32, 512]
    """
    return 1 << (max(_FEWEST_PARTS, _PARTS_PER_WORKER * workers) - 1).bit_length()


@dataclass(frozen=True)
class Division:
    """A plan and its parts. Together they fix every bit of the answer."""

    plan: PackedPlan
    bits: Bits
    parts: int
    """A power of two."""
    memory_bytes: int
    """The limit that the plan was made for."""
    planning_bytes: int = 0
    """What making the plan took. A part compiles it again, and may have to plan for other bits."""

    @classmethod
    def of(
        cls, plan: PackedPlan, bits: Bits, workers: int, memory_bytes: int, planning_bytes: int = 0
    ) -> Self:
        strings = _count_strings(plan, bits)
        by_time = 1 << math.ceil(plan.predicted_s * strings / _PART_S).bit_length()
        most = 1 << (plan.slices * strings).bit_length() - 1
        parts = min(max(fewest_parts(workers), by_time), most)
        return cls(plan, bits, parts, memory_bytes, planning_bytes)

    @property
    def pieces(self) -> int:
        return self.plan.slices * _count_strings(self.plan, self.bits)

    @property
    def ample_bytes(self) -> int:
        """A memory limit that suits each part, and leaves the rest of a host to other workers."""
        answer_bytes = BYTES_PER_VALUE * batch_size(self.bits)
        # The plan holds its circuit, whose gates are far larger as objects than as bytes.
        plan_bytes = max(2 * self.planning_bytes, _UNPICKLED_GROWTH * len(self.plan.data))
        ample = 2 * self.plan.predicted_bytes + plan_bytes + answer_bytes + _INTERPRETER_BYTES
        return min(ample, self.memory_bytes)

    def pieces_of(self, span: range) -> range:
        """The pieces of the parts in `span`."""
        return range(*(part * self.pieces // self.parts for part in (span.start, span.stop)))

    def strings_of(self, part: int) -> slice:
        """The strings of a list that the part has pieces of. A pattern counts as string 0."""
        pieces = self.pieces_of(range(part, part + 1))
        return slice(pieces.start // self.plan.slices, (pieces.stop - 1) // self.plan.slices + 1)

    def strings_partly_in(self, spans: Iterable[range]) -> list[int]:
        """The strings of a list of which the parts in `spans` hold some slices, but not all."""
        ends: set[int] = set()
        for pieces in map(self.pieces_of, spans):
            ends ^= {pieces.start, pieces.stop}  # Where two spans meet, nothing ends.
        return sorted({end // self.plan.slices for end in ends if end % self.plan.slices})

    def task(self, part: int) -> PartTask:
        is_one_plan = isinstance(self.bits, str) or self.plan.covers_list
        strings = None if is_one_plan else tuple(self.bits[self.strings_of(part)])
        return PartTask(self.plan, self.pieces_of(range(part, part + 1)), strings)


def _count_strings(plan: PackedPlan, bits: Bits) -> int:
    """Those that each have all the plan's slices."""
    return 1 if isinstance(bits, str) or plan.covers_list else len(bits)
