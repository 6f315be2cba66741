"""A NumPy array of amplitudes that knows their rounding error."""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray


class AmplitudeArray(np.ndarray[Any, np.dtype[np.complex128]]):
    """Parts of it keep `rounding_error`. Arithmetic gives plain arrays, which have none."""

    rounding_error: float | None
    """An estimate of the absolute error of each entry, or None if the simulator gives none."""

    @classmethod
    def of(cls, values: NDArray[np.complex128], rounding_error: float | None) -> Self:
        array = values.view(cls)
        array.rounding_error = rounding_error
        return array

    def __array_finalize__(self, source: Any) -> None:
        self.rounding_error = getattr(source, "rounding_error", None)

    def __array_wrap__(self, result: Any, context: Any = None, return_scalar: bool = False) -> Any:
        plain = np.asarray(result)
        return plain[()] if return_scalar or not plain.shape else plain

    def __reduce__(self) -> tuple[Any, ...]:
        return self.of, (np.asarray(self), self.rounding_error)

    def __repr__(self) -> str:
        return repr(np.asarray(self))
