"""The method of arXiv:2510.06775: count the values of a sum of powers on its decision diagram."""

from feynbench.simulators.feynmandd.engine import FeynmanDD

__all__ = ["FeynmanDD"]
