"""Our own engine: reduce the sum over paths, find a tree for the rest, and contract along it."""

from feynbench.simulators.feynrank.engine import INSTRUCTION_SETS, RULES, FeynRank
from feynbench.simulators.feynrank.plan import Plan

__all__ = ["INSTRUCTION_SETS", "RULES", "FeynRank", "Plan"]
