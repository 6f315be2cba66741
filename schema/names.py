"""The fixed words of a record. Measured processes import this, so it imports nothing heavy."""

from enum import StrEnum


class Status(StrEnum):
    """How a run ended."""

    OK = "ok"
    TIMEOUT = "timeout"
    OUT_OF_MEMORY = "out_of_memory"
    UNSUPPORTED = "unsupported"
    ERROR = "error"
    SKIPPED = "skipped"


class Verdict(StrEnum):
    """What the cross-check makes of an answer."""

    AGREE = "agree"
    DISAGREE = "disagree"
    UNCHECKED = "unchecked"
    APPROXIMATE = "approximate"
    UNRESOLVED = "unresolved"


class Precision(StrEnum):
    """The floating-point numbers that an answer was computed in."""

    SINGLE = "single"
    DOUBLE = "double"
    DOUBLE_DOUBLE = "double-double"


class Drawn(StrEnum):
    """How the outcome for `bits: likely` was drawn."""

    EXACTLY = "exactly"
    APPROXIMATELY = "approximately"
    FAILED = "failed"


DEFAULT_TASK = "amplitude"
"""Of a config, or a line of a DataFrame, that names none."""
CHECKS_FILE = "checks.jsonl"
COST_FIELDS = ("total_s", "plan_s", "contract_s", "cpu_s", "peak_mb")
WIDTH_FIELDS = (
    *("variables", "treewidth", "treewidth_lower"),
    *("qubit_order_width", "linear_rank_width", "rank_width"),
)
