"""Two sweeps side by side, or one beside the paper. Rows match by content, never by position."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from feynbench.reports.presentations import presentations
from feynbench.reports.runs import numeric, row_parameters, settings, with_tasks
from feynbench.reports.tables.published import published_figures
from feynbench.schema.names import DEFAULT_TASK, Status, Verdict

if TYPE_CHECKING:
    from pandas import DataFrame

FIELDS = ("total_s", "contract_s", "peak_mb")
_ROW = ["setting", "label"]
_CIRCUIT = [*_ROW, "question"]


@dataclass(frozen=True)
class Comparison:
    """docs/reports.md lists the columns of the two frames."""

    names: tuple[str, str]
    """What the tables call the baseline and the sweep that is divided by it."""
    runs: DataFrame
    """Those of the second sweep."""
    ratios: DataFrame
    changes: DataFrame
    notes: tuple[str, ...]


def paired_runs(before: DataFrame, after: DataFrame) -> DataFrame:
    """One line per run that both sweeps made, with its fields as `<field>_a` and `<field>_b`."""
    keys = [*_CIRCUIT, "repeat"]
    a, b = (_keyed(frame).drop_duplicates(keys).set_index(keys) for frame in (before, after))
    return a.add_suffix("_a").join(b.add_suffix("_b"), how="inner").reset_index()


def ratios_between(before: DataFrame, after: DataFrame) -> DataFrame:
    """Per row, simulator and field, the ratio of the means over the circuits that both finished.

    `low` and `high` are the extreme ratios of two runs on one circuit. Where two rows have no
    circuit in common, their own means and extremes are divided instead, and `paired` is false.
    """
    import pandas

    a, b = _by_circuit(_keyed(before)), _by_circuit(_keyed(after))
    pairs = a.merge(b, on=[*_CIRCUIT, "field"], suffixes=("_a", "_b"))
    shared = pandas.MultiIndex.from_frame(pairs[_ROW])
    a, b = (side[~pandas.MultiIndex.from_frame(side[_ROW]).isin(shared)] for side in (a, b))
    loose = _pooled(a).merge(_pooled(b), on=[*_ROW, "field"], suffixes=("_a", "_b"))
    return _divide(pandas.concat([pairs.assign(paired=True), loose.assign(paired=False)]))


def ratios_to_paper(frame: DataFrame) -> DataFrame:
    """As `ratios_between`, with the paper's means as the baseline of each label of a simulator."""
    runs = _keyed(frame)
    if "bits" in runs:
        runs = runs[runs["bits"].fillna("").str.strip("0") == ""]
    paper = published_figures().assign(task=DEFAULT_TASK)
    paper = _keyed(paper.assign(row=paper.index, circuit=""))
    paper = paper.merge(runs[["simulator", "label"]].drop_duplicates())
    paper = paper.melt([*_ROW, "partial"], list(FIELDS), "field").dropna(subset="value")
    paper = paper.assign(low=paper["value"], high=paper["value"], row=-1, wrong=False)
    loose = paper.merge(_pooled(_by_circuit(runs)), on=[*_ROW, "field"], suffixes=("_a", "_b"))
    return _divide(loose.assign(paired=False))


def _keyed(frame: DataFrame) -> DataFrame:
    """`setting` names a row in any sweep, and `question` a circuit with what is asked of it."""
    frame = with_tasks(frame)
    rows = {row: " ".join(sorted(settings(each))) for row, each in row_parameters(frame).items()}
    question = frame.get("digest", frame["circuit"])
    for task, presentation in presentations(frame).items():
        for name in (each for each in presentation.question_fields if each in frame):
            is_asked = (frame["task"] == task) & frame[name].notna()
            question = question + frame[name].astype(str).where(is_asked, "")
    return frame.assign(
        setting=frame["family"] + " " + frame["task"] + " " + frame["row"].map(rows),
        question=question,
    )


def _by_circuit(runs: DataFrame) -> DataFrame:
    ok = runs["status"] == Status.OK
    values = numeric(runs, FIELDS).where(ok, axis=0).join(runs[[*_CIRCUIT, "row"]])
    values = values.assign(partial=~ok, wrong=runs["verdict"].isin([Verdict.DISAGREE]))
    values = values.melt([*_CIRCUIT, "row", "partial", "wrong"], list(FIELDS), "field")
    return _merged(values.assign(low=values["value"], high=values["value"]), _CIRCUIT, "median")


def _pooled(circuits: DataFrame) -> DataFrame:
    return _merged(circuits, _ROW, "mean")


def _merged(values: DataFrame, keys: list[str], average: str) -> DataFrame:
    how = {"row": "first", "value": average, "low": "min", "high": "max"}
    how |= dict.fromkeys(("partial", "wrong"), "any")
    return values.groupby([*keys, "field"], sort=False).agg(how).reset_index()


def _divide(pairs: DataFrame) -> DataFrame:
    both = (pairs["value_a"] > 0) & pairs["value_b"].notna()
    circuits = pairs[["label", "field", "paired", "wrong_a", "wrong_b"]].assign(
        row=pairs["row_b"],
        a=pairs["value_a"].where(both | ~pairs["paired"]),
        b=pairs["value_b"].where(both | ~pairs["paired"]),
        low=(pairs["low_b"] / pairs["high_a"]).where(both),
        high=(pairs["high_b"] / pairs["low_a"]).where(both),
        partial=pairs["partial_a"] | pairs["partial_b"],
        wrong=pairs["wrong_a"] | pairs["wrong_b"],
        partial_a=pairs["partial_a"] | (pairs["paired"] & pairs["partial_b"]),
        partial_b=pairs["partial_b"] | (pairs["paired"] & pairs["partial_a"]),
    )
    how = {"a": "mean", "b": "mean", "low": "min", "high": "max", "paired": "all"}
    how |= dict.fromkeys(
        ("partial", "partial_a", "partial_b", "wrong", "wrong_a", "wrong_b"), "any"
    )
    rows = circuits.groupby(["row", "label", "field"]).agg(how)
    return rows.assign(ratio=rows["b"] / rows["a"]).reset_index()
