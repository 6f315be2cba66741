"""A tensor network ordered by TreeSA. NumPy, omeco and cotengra are imported only by a run."""

from feynbench.simulators.adapters.treesa.simulator import TreeSA

__all__ = ["TreeSA"]
