"""Many amplitudes of one circuit."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any, Protocol, Self, overload

from feynbench.simulators.amplitude import Amplitude, times_power_of_two
from feynbench.simulators.rounding import stated_error

Details = Mapping[str, float | str | Sequence[float]]

_LOG2_LEAST_POSITIVE, _LOG2_LEAST_WITH_DIGITS = -1074, -1054


class Scaled(Protocol):
    """What a batch reads of an Amplitude."""

    @property
    def mantissa(self) -> complex: ...
    @property
    def exponent(self) -> int: ...
    @property
    def log2_abs(self) -> float | None: ...


@dataclass(frozen=True)
class Summand:
    """What some of a plan's slices add to a sum. The parts may cancel, so digits are kept apart."""

    log2_error: float
    """Of values + remainders, without `shared_error`."""
    shared_error: float = 0.0
    """The relative error of a factor that all parts share. It cancels as they do."""
    remainders: Sequence[complex] | None = None
    """In double-double, what rounding to doubles took from each value."""


@dataclass(frozen=True)
class Batch:
    """Amplitudes that share an exponent, and what they took: number i is values[i] · 2^exponent.

    >>> Batch([1, 1j], exponent=-1).amplitude(1) == 0.5j
    True
    """

    values: Sequence[complex]
    """A list, a flat NumPy array, or `PackedValues`."""
    exponent: int = 0
    plan_s: float | None = None
    contract_s: float | None = None
    error_bound: float = 0.0
    """A bound on the absolute error of each amplitude."""
    details: Details = field(default_factory=dict)
    log2_errors: Sequence[float] | None = None
    """The rounding error of each amplitude, where they differ. `rounding_error` is the largest."""
    summand: Summand | None = None

    @property
    def rounding_error(self) -> float | None:
        """An estimate of the absolute error of each amplitude, or None if there is none."""
        return stated_error(self.details)

    @classmethod
    def of(cls, amplitudes: Sequence[Scaled], **fields: Any) -> Self:
        """The batch of `amplitudes`, with the largest of them scaled to about 1."""
        sizes = [each.log2_abs for each in amplitudes]
        # Infinity and NaN fail the comparison. They stay among the values, for the caller to see.
        exponent = round(max((s for s in sizes if s is not None and s < 1e300), default=0))
        values = [
            times_power_of_two(complex(a.mantissa), a.exponent - exponent) for a in amplitudes
        ]
        if any(size is not None and size < exponent + _LOG2_LEAST_WITH_DIGITS for size in sizes):
            fields = _with_flushed_values(fields, exponent + _LOG2_LEAST_POSITIVE)
        return cls(values, exponent, **fields)

    def amplitude(self, index: int) -> Amplitude:
        return Amplitude(complex(self.values[index]), self.exponent)


def _with_flushed_values(fields: dict[str, Any], log2_floor: float) -> dict[str, Any]:
    """The fields of a batch whose smallest amplitudes are lost beside its largest."""
    details = {**fields.get("details", {}), "imprecise": True, "too_wide_a_range": True}
    errors = fields.get("log2_errors")
    floored = errors and [max(error, log2_floor) for error in errors]
    return {**fields, "details": details, "log2_errors": floored}


class PackedValues(Sequence[complex]):
    """Complex numbers as a buffer of doubles, re and im in turn: 16 bytes each, and no NumPy.

    >>> from array import array
    >>> list(PackedValues(array("d", [1, 0, 0, 2])))
    [(1+0j), 2j]
    """

    def __init__(self, buffer: Any) -> None:
        self.parts: memoryview[float] = memoryview(buffer).cast("B").cast("d")

    def __len__(self) -> int:
        return len(self.parts) // 2

    @overload
    def __getitem__(self, index: int) -> complex: ...
    @overload
    def __getitem__(self, index: slice) -> list[complex]: ...
    def __getitem__(self, index: int | slice) -> complex | list[complex]:
        if isinstance(index, slice):
            return list(map(complex, self.parts[::2][index], self.parts[1::2][index]))
        return complex(self.parts[2 * index], self.parts[2 * index + 1])

    def __iter__(self) -> Iterator[complex]:
        return map(complex, self.parts[::2], self.parts[1::2])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __reduce__(self) -> tuple[type[Self], tuple[bytes]]:
        return type(self), (self.parts.tobytes(),)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        import numpy

        values = numpy.frombuffer(self.parts.cast("B"), numpy.complex128)
        return numpy.array(values, dtype=dtype, copy=copy)


def batch_size(bits: str | Sequence[str]) -> int:
    """How many amplitudes a pattern, or a list of bit strings, asks for."""
    return 1 << bits.count(".") if isinstance(bits, str) else len(bits)


def batch_strings(bits: str | Sequence[str]) -> Iterator[str]:
    """The bit strings of a batch, in the order of its values.

    >>> list(batch_strings(".1."))
    ['010', '011', '110', '111']
    """
    if not isinstance(bits, str):
        return iter(bits)
    template = bits.replace(".", "%s")
    return (template % setting for setting in product("01", repeat=bits.count(".")))
