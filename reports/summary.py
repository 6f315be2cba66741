"""From one line per run to one line per table row and simulator."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pandas import DataFrame

MEASURES = ("total_s", "plan_s", "contract_s", "peak_mb", "cpu_s", "nodes", "width", "log2_cost")
WIDTHS = ("variables", "treewidth", "qubit_order_width", "linear_rank_width")
STATUSES = ("ok", "timeout", "out_of_memory", "unsupported", "error")
_CIRCUIT = ["row", "instance", "circuit"]


def summarise(frame: DataFrame) -> DataFrame:
    """One line for each `row` and `label` that has runs, indexed by those two.

    A measure is the median over a circuit's finished repeats, then the mean over the circuits.
    Each status, `disagree` and `unchecked` is a count of runs. `not_run` counts those that the
    row's circuits still lack, and `partial` says that the means leave some runs out.
    """
    keys = ["row", "label"]
    ok = frame["status"] == "ok"
    measures = _numeric(frame, MEASURES).where(ok, axis=0).join(frame[[*_CIRCUIT, "label"]])
    medians = measures.groupby([*_CIRCUIT, "label"], dropna=False).median()
    counts = frame[keys].assign(
        **{status: frame["status"] == status for status in STATUSES},
        **{verdict: ok & (frame["verdict"] == verdict) for verdict in ("disagree", "unchecked")},
    )
    summary = medians.groupby(keys).mean().join(counts.groupby(keys).sum())
    circuits = frame.drop_duplicates(_CIRCUIT).groupby("row").size()
    repeats = frame.attrs.get("sweep", {}).get("repeats", 1)
    due = circuits.reindex(summary.index, level="row") * repeats
    runs = frame.groupby(keys).size()
    not_run = (due - runs).clip(lower=0)
    return summary.assign(not_run=not_run, partial=summary["ok"] < runs + not_run)


def describe_rows(frame: DataFrame) -> DataFrame:
    """What each row's circuits are, whoever simulated them, indexed by `row`.

    Sizes and widths are means over the circuits; `<width>_circuits` counts those that have it.
    Of the `answered` circuits, whose answer is not in dispute, `zeros` have the amplitude zero.
    """
    sizes = _numeric(frame, ("qubits", "gates", *WIDTHS)).join(frame[_CIRCUIT])
    by_row = sizes.groupby(_CIRCUIT, dropna=False).first().groupby("row")
    answers = frame[(frame["status"] == "ok") & (frame["verdict"] != "disagree")]
    flags = answers[_CIRCUIT].assign(zero=_numeric(answers, ("zero",))["zero"] == 1)
    is_zero = flags.groupby(_CIRCUIT, dropna=False)["zero"].all().groupby("row")
    rows = frame.drop_duplicates("row").set_index("row")[["family", "parameters"]].sort_index()
    return rows.join([by_row.mean(), by_row[list(WIDTHS)].count().add_suffix("_circuits")]).assign(
        circuits=by_row.size(),
        answered=is_zero.size().reindex(rows.index, fill_value=0),
        zeros=is_zero.sum().reindex(rows.index, fill_value=0),
    )


def parameter_values(rows: DataFrame) -> dict[str, list[object]]:
    """Each parameter's value in each of `rows`, None where a row does not have it."""
    names = dict.fromkeys(name for parameters in rows["parameters"] for name in parameters)
    return {name: [parameters.get(name) for parameters in rows["parameters"]] for name in names}


def runs_by_label(frame: DataFrame, summary: DataFrame, rows: DataFrame) -> dict[str, DataFrame]:
    """For each simulator with runs in `rows`, in the sweep's order, its summary of every row."""
    simulators = frame.attrs.get("sweep", {}).get("simulators", [])
    configured = [simulator.get("label") for simulator in simulators]
    present = summary[summary.index.isin(rows.index, level="row")]
    labels = list(present.index.unique("label"))
    return {
        label: present.loc[present.index.get_level_values("label") == label]
        .droplevel("label")
        .reindex(rows.index)
        for label in dict.fromkeys([*configured, *labels])
        if label in labels
    }


def _numeric(frame: DataFrame, columns: tuple[str, ...]) -> DataFrame:
    """`columns` as floats, NaN where one is absent or a simulator put text in it."""
    from pandas import to_numeric

    selected = frame.reindex(columns=list(columns))
    converted = {name: to_numeric(selected[name], errors="coerce") for name in columns}
    return selected.assign(**converted).astype(float)
