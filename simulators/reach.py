"""When work is refused on its predicted time."""

DEFAULT_TIME_S = 2 * 3600.0
"""Stands in for the time limit where there is none."""
BENEFIT_OF_DOUBT = 4
"""A prediction can be off, so only work this many times too long is refused untried."""
