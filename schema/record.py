"""The record of one run. docs/results-format.md says what each field means."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cache
from itertools import chain
from typing import Any, Self

from feynbench.schema.names import Status

FORMAT = 1
LOG2_LEAST_DOUBLE = -1022
"""Below this, `re` and `im` lose digits, and only `log2_abs` and `phase` hold the answer."""


@dataclass(kw_only=True, slots=True)
class Answer:
    """What a simulator gave. A record always has the fields up to `error_bound`, if only null."""

    re: float | None = None
    im: float | None = None
    log2_abs: float | None = None
    phase: float | None = None
    plan_s: float | None = None
    contract_s: float | None = None
    error_bound: float | None = None

    precision: str | None = None
    rounding_error: float | None = None
    """An estimate of the absolute error from rounding. None if the simulator gives none."""
    log2_rounding_error: float | None = None
    """Its log2, which does not underflow. None if it is zero or unknown."""
    imprecise: bool | None = None
    """True if rounding has left too few digits."""
    probability: float | None = None
    expectation: float | None = None
    batch_size: int | None = None
    batch_exponent: int | None = None
    batch_re: Sequence[float] | None = None
    batch_im: Sequence[float] | None = None
    batch_log2_errors: Sequence[float] | None = None
    """The rounding error of each amplitude of a list. Only a single question keeps these."""

    details: Mapping[str, Any] = field(default_factory=dict)
    """Whatever else the task or the simulator states, such as `nodes`."""

    @classmethod
    def from_fields(cls, flat: Mapping[str, Any]) -> Self:
        details = dict(flat)
        return cls(**_take(cls, details), details=details)

    def to_fields(self) -> dict[str, Any]:
        return _followed_by(_stated(self, even_if_null=ANSWER_NUMBERS), self.details)

    def accuracy(self) -> dict[str, Any]:
        """The fields about rounding that are stated, as a simulator gives them in its details."""
        names = ("precision", "rounding_error", "log2_rounding_error", "imprecise")
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}

    def batch_underflows(self) -> bool:
        """Whether even the largest amplitude of the batch is below the range of a double."""
        parts = (self.batch_re or (), self.batch_im or ())
        least = LOG2_LEAST_DOUBLE - (self.batch_exponent or 0)
        sizes = (math.log2(abs(part)) for part in filter(None, chain(*parts)))
        return any(chain(*parts)) and all(size < least for size in sizes)


ANSWER_NUMBERS = ("re", "im", "log2_abs", "phase", "plan_s", "contract_s", "error_bound")


@dataclass(kw_only=True, slots=True)
class Question:
    """What defines a timed run, beside its circuit."""

    task: str
    bits: str | None
    shots: int | None = None
    seed: int | None = None
    simulator: str
    options: Mapping[str, Any]
    python: str | None = None
    threads: int
    repeat: int


@dataclass(kw_only=True, slots=True)
class RunRecord:
    """One line of a results file. Work off the clock, such as the widths, has no `question`."""

    id: str
    circuit: str
    host: str | None = None
    setup: str | None = None
    status: Status
    total_s: float | None = None
    cpu_s: float | None = None
    peak_mb: float | None = None
    time_limit_s: float
    memory_limit_bytes: int
    message: str | None = None

    question: Question | None = None
    answer: Answer = field(default_factory=Answer)
    parameters: Mapping[str, Any] = field(default_factory=dict)
    """Of the table row. A stored line does not tell them from the answer's details."""

    @classmethod
    def from_fields(cls, flat: Mapping[str, Any]) -> Self:
        """Raises TypeError or ValueError if a field is missing or the status is unknown."""
        rest = {name: value for name, value in flat.items() if name != "format"}
        plain = _take(cls, rest)
        plain["status"] = Status(plain.get("status", ""))
        question = Question(**_take(Question, rest)) if "simulator" in rest else None
        return cls(**plain, question=question, answer=Answer.from_fields(rest))

    def to_fields(self) -> dict[str, Any]:
        """The flat form that is stored. No parameter or detail replaces a field of the record."""
        flat = {"format": FORMAT, **_stated(self, even_if_null=_plain_names(RunRecord))}
        flat["status"] = self.status.value
        if self.question is None:
            stated = {k: v for k, v in self.answer.to_fields().items() if v is not None}
            return _followed_by(flat, stated)
        flat |= _stated(self.question, even_if_null=("bits",))
        return _followed_by(flat, free_parameters(self.parameters), self.answer.to_fields())

    def holds_under(self, time_s: float, memory_bytes: int) -> bool:
        """Whether the run would have ended the same way under these limits."""
        if (self.time_limit_s, self.memory_limit_bytes) == (time_s, memory_bytes):
            return True
        used_s = self.total_s or 0
        fits_memory = math.floor((self.peak_mb or 0) * 1e6) <= memory_bytes
        if self.status is Status.TIMEOUT:
            # A simulator that gave up on a prediction may have a quicker plan with more memory.
            may_replan = used_s < self.time_limit_s and memory_bytes > self.memory_limit_bytes
            return time_s <= self.time_limit_s and fits_memory and not may_replan
        if self.status is Status.OUT_OF_MEMORY:
            return memory_bytes <= self.memory_limit_bytes and used_s <= time_s
        return used_s <= time_s and fits_memory


def free_parameters(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """A row's parameters, but for those that a user's family named like a record's field."""
    taken = _taken_names()
    return {name: value for name, value in parameters.items() if name not in taken}


@cache
def _taken_names() -> frozenset[str]:
    declared = {name for part in (RunRecord, Question, Answer) for name in _plain_names(part)}
    of_engines = {"exact", "nodes", "width", "log2_cost"}
    # Only a sample states `shots` and `seed`, so a family may use those names.
    return frozenset((declared | of_engines | {"format", "label"}) - {"shots", "seed"})


@cache
def _plain_names(part: type) -> tuple[str, ...]:
    nested = ("question", "answer", "parameters", "details")
    return tuple(each.name for each in fields(part) if each.name not in nested)


def _take(part: type, flat: dict[str, Any]) -> dict[str, Any]:
    """Remove the fields of `part` from `flat`, and return them."""
    return {name: flat.pop(name) for name in _plain_names(part) if name in flat}


def _stated(part: object, even_if_null: Sequence[str]) -> dict[str, Any]:
    kind: type = type(part)
    return {
        name: value
        for name in _plain_names(kind)
        if (value := getattr(part, name)) is not None or name in even_if_null
    }


def _followed_by(flat: dict[str, Any], *others: Mapping[str, Any]) -> dict[str, Any]:
    """`flat`, with each entry of `others` whose name is still free."""
    for other in others:
        for name, value in other.items():
            flat.setdefault(name, value)
    return flat
