"""Probabilities and samples, from any simulator."""

from feynbench.simulators.outcomes.tasks import probability, sample

__all__ = ["probability", "sample"]
