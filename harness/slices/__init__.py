"""One amplitude, or one batch, computed in parts: on a cluster, with a checkpoint, or both."""

from feynbench.harness.slices.run import run_in_slices

__all__ = ["run_in_slices"]
