"""The sum of all parts as an answer: its rounding errors, and which of its numbers lack digits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from feynbench.harness.slices.sums import PartialSum
from feynbench.simulators import Batch, PackedValues
from feynbench.simulators.rounding import (
    LOG2_DOUBLE_ROUNDING,
    PRECISIONS,
    is_within_noise,
    log2_allowed_error,
    rounding_details,
)

_OF_ONE_PART = ("rounding_error", "log2_rounding_error", "imprecise")


@dataclass(frozen=True)
class Total:
    """A list is judged string by string, and a pattern as one, by its largest number."""

    batch: Batch
    """Without the details about rounding."""
    is_list: bool
    log2_errors: NDArray[np.float64] | None
    """One for each string or pattern. None if some part gave no estimate."""

    @classmethod
    def of(cls, total: PartialSum, is_list: bool, details: dict[str, Any]) -> Self:
        kept = {name: value for name, value in total.details.items() if name not in _OF_ONE_PART}
        values = PackedValues(total.values.view(float))
        batch = Batch(values, total.exponent, error_bound=total.error_bound, details=kept | details)
        if total.log2_errors is None:
            return cls(batch, is_list, None)
        relative = np.log2(total.shared_error + 2**LOG2_DOUBLE_ROUNDING)
        of_size = _log2_sizes(batch, is_list) + relative
        return cls(batch, is_list, np.logaddexp2(total.log2_errors, of_size))

    @property
    def precision(self) -> str:
        return str(self.batch.details.get("precision", "double"))

    def lacking_digits(self, asked_precision: str) -> list[int]:
        """The numbers of those strings, or 0 for the pattern. An exact 0 may be a lost number."""
        if self.log2_errors is None:
            return []
        sizes = _log2_sizes(self.batch, self.is_list)
        lacks = self.log2_errors > sizes + log2_allowed_error(asked_precision)
        if self.precision == PRECISIONS[-1]:
            lacks &= sizes > -np.inf
        return [int(index) for index in np.flatnonzero(lacks)]

    def improved_by(self, finer: Self, indices: Sequence[int]) -> Self:
        """With the numbers of `finer` at `indices`. A 0 stays if no precision sees more."""
        assert self.log2_errors is not None and finer.log2_errors is not None
        old, new = (_log2_sizes(each.batch, each.is_list) for each in (self, finer))
        log2_errors, replaced = self.log2_errors.copy(), {}
        for place, index in enumerate(indices):
            log2_errors[index] = finer.log2_errors[place]
            is_noise = is_within_noise(new[place], finer.log2_errors[place])
            if old[index] == -np.inf and is_noise and finer.precision == PRECISIONS[-1]:
                log2_errors[index] = np.logaddexp2(log2_errors[index], new[place])
            else:
                replaced[index] = place
        numbers = finer.batch if replaced else self.batch
        if self.is_list:
            numbers = self._strings_replaced(finer, replaced)
        batch = replace(finer.batch, values=numbers.values, exponent=numbers.exponent)
        return replace(self, batch=batch, log2_errors=log2_errors)

    def with_strings_of(self, other: Self, indices: Sequence[int]) -> Self:
        """With the numbers of the list `other` at `indices`."""
        numbers = self._strings_replaced(other, {index: at for at, index in enumerate(indices)})
        batch = replace(self.batch, values=numbers.values, exponent=numbers.exponent)
        return replace(self, batch=batch)

    def _strings_replaced(self, other: Self, places: Mapping[int, int]) -> Batch:
        return Batch.of(
            [
                other.batch.amplitude(places[i]) if i in places else self.batch.amplitude(i)
                for i in range(len(self.batch.values))
            ]
        )

    def answer(self, imprecise: bool, plan_s: float, contract_s: float) -> Batch:
        batch = replace(self.batch, plan_s=plan_s, contract_s=contract_s)
        if self.log2_errors is None:
            return (
                replace(batch, details={**batch.details, "imprecise": True}) if imprecise else batch
            )
        details = {**batch.details, **rounding_details(float(self.log2_errors.max()), imprecise)}
        each = self.log2_errors.tolist() if self.is_list else None
        return replace(batch, details=details, log2_errors=each)


def _log2_sizes(batch: Batch, is_list: bool) -> NDArray[np.float64]:
    sizes = np.abs(np.asarray(batch.values))
    with np.errstate(divide="ignore"):
        log2_sizes: NDArray[np.float64] = np.log2(sizes if is_list else sizes.max(keepdims=True))
    return log2_sizes + batch.exponent
