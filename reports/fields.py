"""What the fields of a record are called in tables and on axes."""

from feynbench.reports.wording import capitalised, parameter_name
from feynbench.schema.names import Status, Verdict

_AXIS_TITLES = {
    "total_s": "Total time (s)",
    "plan_s": "Planning time (s)",
    "contract_s": "Contraction time (s)",
    "cpu_s": "CPU time (s)",
    "peak_mb": "Peak memory (MB)",
    "nodes": "Nodes in the diagram",
    "width": "Width of the plan",
    "log2_cost": "log₂ of the cost",
    "xeb": "Linear cross-entropy",
    "batch_size": "Amplitudes in the batch",
    "open": "Open qubits",
    "n": "Qubits n",
    "theta": "Angle θ",
    "gates": "Gates",
    "qubits": "Qubits",
    "treewidth": "Treewidth",
    "treewidth_lower": "Treewidth, lower bound",
    "qubit_order_width": "Width of the qubit order",
    "linear_rank_width": "Linear rank-width",
    "rank_width": "Rank-width",
}
_HEADINGS = {
    "total_s": "Total",
    "plan_s": "Planning",
    "contract_s": "Contraction",
    "cpu_s": "CPU",
    "peak_mb": "Memory",
    "log2_cost": "log₂ cost",
    "xeb": "XEB",
}
# The widths that a table shows, each with its heading and its meaning.
WIDTH_HEADINGS = {
    "treewidth_lower": ("tw-low", "a lower bound on treewidth"),
    "treewidth": ("tw", "treewidth"),
    "qubit_order_width": ("lrw-q", "the largest cut-rank in qubit order"),
    "linear_rank_width": ("lrw", "linear rank-width"),
    "rank_width": ("rw", "rank-width"),
}
NOT_RUN = "not_run"
"""In place of a status, for a run that has no record."""
# The summary's counts that a table shows, each with its letter and its meaning.
FLAGS: dict[str, tuple[str, str]] = {
    Status.TIMEOUT: ("T", "timed out"),
    Status.OUT_OF_MEMORY: ("M", "out of memory"),
    Status.UNSUPPORTED: ("U", Status.UNSUPPORTED),
    Status.ERROR: ("E", "failed"),
    Status.SKIPPED: ("S", Status.SKIPPED),
    NOT_RUN: ("N", "not run"),
    Verdict.DISAGREE: ("D", "disputed answer"),
}


def axis_title(field: str) -> str:
    return _AXIS_TITLES.get(field) or capitalised(parameter_name(field))


def field_heading(field: str) -> str:
    return _HEADINGS.get(field, field)
