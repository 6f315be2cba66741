"""What families and record fields are called in tables and on axes."""

FAMILY_TITLES = {
    "linear_network": "Linear-network circuits",
    "grcs": "Google random circuits (GRCS)",
    "lrw_iqp": "IQP circuits of bounded linear rank-width",
    "qaoa": "QAOA on random regular graphs",
    "files": "Circuits from files",
}
_AXIS_TITLES = {
    "total_s": "Total time (s)",
    "plan_s": "Planning time (s)",
    "contract_s": "Contraction time (s)",
    "cpu_s": "CPU time (s)",
    "peak_mb": "Peak memory (MB)",
    "nodes": "Nodes in the diagram",
    "width": "Width of the plan",
    "gates": "Gates",
    "qubits": "Qubits",
    "treewidth": "Treewidth",
    "treewidth_lower": "Treewidth, lower bound",
    "qubit_order_width": "Width of the qubit order",
    "linear_rank_width": "Linear rank-width",
    "rank_width": "Rank-width",
}
# The widths that a table shows, each with its heading and its meaning.
WIDTH_HEADINGS = {
    "treewidth_lower": ("tw-low", "a lower bound on treewidth"),
    "treewidth": ("tw", "treewidth"),
    "qubit_order_width": ("lrw-q", "the largest cut-rank in qubit order"),
    "linear_rank_width": ("lrw", "linear rank-width"),
    "rank_width": ("rw", "rank-width"),
}
# The summary's counts that a table shows, each with its letter and its meaning.
FLAGS = {
    "timeout": ("T", "timed out"),
    "out_of_memory": ("M", "out of memory"),
    "unsupported": ("U", "unsupported"),
    "error": ("E", "failed"),
    "skipped": ("S", "skipped"),
    "not_run": ("N", "not run yet"),
    "disagree": ("D", "DISAGREE with another answer"),
}


def axis_title(field: str) -> str:
    return _AXIS_TITLES.get(field, field)
