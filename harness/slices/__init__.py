"""One amplitude, or one batch, computed in parts: on a cluster, with a checkpoint, or both.

A run's process imports `slice_tasks`, so `run_in_slices`, which loads NumPy, waits for its use.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["run_in_slices"]

if TYPE_CHECKING:
    from feynbench.harness.slices.run import run_in_slices
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.run"), name)
