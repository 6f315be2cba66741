"""Batches, probabilities, samples and expectation values, from any simulator."""

from feynbench.simulators.outcomes.batches import amplitudes
from feynbench.simulators.outcomes.tasks import expectation, probability, sample

__all__ = ["amplitudes", "expectation", "probability", "sample"]
