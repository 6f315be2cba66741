"""How many times more one simulator needs than another."""

from dataclasses import dataclass
from math import isnan, nan

from feynbench.reports.tables.numbers import MISSING, significant


@dataclass(frozen=True)
class Ratio:
    value: float = nan
    is_lower_bound: bool = False
    partial: bool = False
    """Some circuits are left out, for want of a figure on one side."""

    @property
    def text(self) -> str:
        """
        >>> Ratio(31.416, is_lower_bound=True).text
        '≥31.4'
        """
        return MISSING if isnan(self.value) else "≥" * self.is_lower_bound + significant(self.value)
