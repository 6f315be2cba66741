"""From one line per run to one line per table row and simulator."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from feynbench.reports.fields import NOT_RUN
from feynbench.reports.runs import (
    CIRCUIT,
    due_labels,
    is_approximate,
    is_true,
    is_undisputed,
    numeric,
    report_options,
    sweep_of,
)
from feynbench.reports.tables.table import Cell
from feynbench.schema.names import COST_FIELDS, WIDTH_FIELDS, Status, Verdict

if TYPE_CHECKING:
    from pandas import DataFrame

MEASURES = (*COST_FIELDS, "nodes", "width", "log2_cost")
_SIZES = ("qubits", "gates", "batch_size")
SEARCHED_WIDTHS = ("treewidth", "linear_rank_width", "rank_width")
"""The widths that a column `<width>_bound` calls exact or an upper bound."""


def summarise(frame: DataFrame) -> DataFrame:
    """One line for each `row` and `label` that has runs, indexed by those two.

    A measure is the median over a circuit's finished repeats, then the mean over the circuits.
    `spread` is half the range of a circuit's total times over their median, averaged likewise.
    Each status, each verdict but `agree`, and `imprecise` is a count of runs. `not_run` counts
    those that the row's circuits still lack, and `partial` says that the means leave some runs out.
    """
    keys = ["row", "label"]
    ok = frame["status"] == Status.OK
    fields = [*MEASURES, *report_options(frame).get("columns", [])]
    measures = numeric(frame, fields).where(ok, axis=0)
    repeats = measures.groupby([frame[key] for key in (*CIRCUIT, "label")], dropna=False)
    medians, times = repeats.median(), repeats["total_s"]
    spread = (times.max() - times.min()) / (2 * medians["total_s"])
    medians["spread"] = spread.where(times.count() > 1)
    counts = frame[keys].assign(
        **{status.value: frame["status"] == status for status in Status},
        **{
            each.value: ok & (frame["verdict"] == each) for each in Verdict if each != Verdict.AGREE
        },
    )
    counts = counts.assign(approximate=is_approximate(frame), imprecise=is_true(frame, "imprecise"))
    summary = medians.groupby(level=keys).mean().assign(**counts.groupby(keys).sum())
    circuits = frame.drop_duplicates(CIRCUIT).groupby("row").size()
    due = circuits.reindex(summary.index, level="row") * sweep_of(frame).get("repeats", 1)
    runs = frame.groupby(keys).size()
    not_run = (due - runs).clip(lower=0)
    return summary.assign(not_run=not_run, partial=summary[Status.OK] < runs + not_run)


def describe_rows(frame: DataFrame) -> DataFrame:
    """What each row's circuits are, whoever simulated them, indexed by `row`.

    Sizes and widths are means over the circuits; `<width>_circuits` counts those that have it,
    and `<width>_exact` those for which it is no mere upper bound.
    Of the `answered` circuits, whose answer is not in dispute, `zeros` have the answer zero.
    """
    bounds = frame.reindex(columns=[f"{name}_bound" for name in SEARCHED_WIDTHS])
    exact = bounds.eq("exact").set_axis([f"{name}_exact" for name in SEARCHED_WIDTHS], axis=1)
    sizes = numeric(frame, (*_SIZES, *WIDTH_FIELDS)).join([exact, frame[CIRCUIT]])
    by_row = sizes.groupby(CIRCUIT, dropna=False).first().groupby("row")
    answers = frame[is_undisputed(frame)]
    flags = answers[CIRCUIT].assign(zero=numeric(answers, ("zero",))["zero"] == 1)
    is_zero = flags.groupby(CIRCUIT, dropna=False)["zero"].all().groupby("row")
    rows = frame.drop_duplicates("row").set_index("row")[["family", "parameters"]].sort_index()
    return rows.assign(
        **by_row[[*_SIZES, *WIDTH_FIELDS]].mean(),
        **by_row[list(WIDTH_FIELDS)].count().add_suffix("_circuits"),
        **by_row[list(exact.columns)].sum(),
        circuits=by_row.size(),
        answered=is_zero.size().reindex(rows.index, fill_value=0),
        zeros=is_zero.sum().reindex(rows.index, fill_value=0),
    )


def marked_cell(text: str, line: Mapping[Any, Any]) -> Cell:
    """A figure from a `line` of the summary, with the marks of the runs behind it."""
    return Cell(
        text,
        partial=line["partial"] is True,
        wrong=line[Verdict.DISAGREE] > 0,
        imprecise=line["imprecise"] > 0,
        approximate=line["approximate"] > 0,
    )


def parameter_values(rows: DataFrame) -> dict[str, list[object]]:
    """Each parameter's value in each of `rows`, None where a row does not have it."""
    names = dict.fromkeys(name for parameters in rows["parameters"] for name in parameters)
    return {name: [parameters.get(name) for parameters in rows["parameters"]] for name in names}


def summaries_by_label(runs: DataFrame, rows: DataFrame) -> dict[str, DataFrame]:
    """For each simulator that is due in `runs`, in the sweep's order, its summary of `rows`.

    One that is due in a row and has no run there is counted as `not_run`, so that it stays in view.
    """
    summary, due = summarise(runs), due_labels(runs)
    labels = summary.index.get_level_values("label")
    configured = [simulator.get("label") for simulator in sweep_of(runs).get("simulators", [])]
    summaries = {}
    for label in dict.fromkeys([*configured, *labels]):
        is_due = rows.index.isin([row for row in due if label in due[row]])
        if is_due.any():
            results = summary.loc[labels == label].droplevel("label").reindex(rows.index)
            if (missing := results[Status.OK].isna() & is_due).any():
                results["partial"] = results["partial"].astype(object).mask(missing, True)
                results.loc[missing, Status.OK] = 0
                results.loc[missing, NOT_RUN] = rows["circuits"] * sweep_of(runs).get("repeats", 1)
            summaries[label] = results
    return summaries
