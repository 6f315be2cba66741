"""Seeded families of circuits, the same on every machine."""

from feynbench.generators.family import Family
from feynbench.generators.registry import FAMILIES, check_parameters, find_family, generate

__all__ = ["FAMILIES", "Family", "check_parameters", "find_family", "generate"]
