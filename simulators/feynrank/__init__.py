"""The tuned engine: reduce the sum over paths, order what is left, and sweep a dense array."""

from feynbench.simulators.feynrank.engine import INSTRUCTION_SETS, RULES, FeynRank
from feynbench.simulators.feynrank.plan import Plan

__all__ = ["INSTRUCTION_SETS", "RULES", "FeynRank", "Plan"]
