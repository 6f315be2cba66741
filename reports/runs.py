"""Reading and selecting from the frame that has one line per run."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from feynbench.reports.options import check_report_options
from feynbench.reports.presentations import presentation_of
from feynbench.schema.names import DEFAULT_TASK, Precision, Status, Verdict

if TYPE_CHECKING:
    from pandas import DataFrame, Series

CIRCUIT = ["row", "instance", "circuit"]
"""The columns that tell one circuit of a sweep from another."""


class _Shared(dict[str, Any]):
    """pandas deep-copies `attrs` in every operation, which would be most of a table's time."""

    def __deepcopy__(self, memo: object) -> _Shared:
        return self


def sweep_of(frame: DataFrame) -> Mapping[str, Any]:
    sweep: Mapping[str, Any] = frame.attrs.get("sweep", {})
    return sweep


def report_options(frame: DataFrame) -> dict[str, Any]:
    return check_report_options(sweep_of(frame).get("report"))


def numeric(frame: DataFrame, columns: Iterable[str]) -> DataFrame:
    """`columns` as floats, NaN where one is absent or a simulator put text in it."""
    from pandas import to_numeric

    selected = frame.reindex(columns=list(dict.fromkeys(columns)))
    for name in selected.columns:
        selected[name] = to_numeric(selected[name], errors="coerce")
    return selected.astype(float)


def with_tasks(frame: DataFrame) -> DataFrame:
    """`frame` numbered from 0, with a `task` on every line and `attrs` that copy cheaply."""
    tasks = frame["task"].fillna(DEFAULT_TASK) if "task" in frame else DEFAULT_TASK
    frame = frame.assign(task=tasks).reset_index(drop=True)
    pending = frame.attrs.get("pending", 0)
    shared = ("sweep", "provenance", "tasks")
    frame.attrs = {key: _Shared(frame.attrs.get(key, {})) for key in shared}
    frame.attrs["pending"] = pending
    return frame


def split_by_table(frame: DataFrame) -> dict[str, DataFrame]:
    """The runs of each family and task, in the sweep's order, under the name of their table."""
    if frame.empty:
        return {}
    groups = with_tasks(frame).sort_values("row", kind="stable")
    return {
        f"{family} {task}" if presentation_of(frame, str(task)).title else str(family): runs
        for (family, task), runs in groups.groupby(["family", "task"], sort=False)
    }


def labels_of(frame: DataFrame) -> list[str]:
    """The simulators that have runs in `frame`, in the sweep's order."""
    configured = [simulator.get("label") for simulator in sweep_of(frame).get("simulators", [])]
    present = list(frame["label"].unique())
    return [label for label in dict.fromkeys([*configured, *present]) if label in present]


def due_labels(frame: DataFrame) -> dict[int, list[str]]:
    """For each row, the simulators that ran there, and those that still have to.

    Where no run is pending, a simulator without runs was filtered out of `frame` on purpose.
    """
    sweep = sweep_of(frame)
    configured = [simulator.get("label") for simulator in sweep.get("simulators", [])]
    due: dict[int, list[str]] = {}
    for row, label in frame[["row", "label"]].drop_duplicates().itertuples(index=False):
        due.setdefault(row, []).append(label)
    if frame.attrs.get("pending") and (experiments := sweep.get("experiments")):
        for row, index in frame[["row", "experiment"]].drop_duplicates().itertuples(index=False):
            wanted = [label.lower() for label in experiments[index].get("simulators") or configured]
            due[row] += [label for label in configured if label.lower() in wanted]
    order = list(dict.fromkeys([*configured, *labels_of(frame)]))
    return {row: [label for label in order if label in labels] for row, labels in due.items()}


def in_single_precision(frame: DataFrame) -> Series[bool]:
    return frame.reindex(columns=["precision"])["precision"].isin([Precision.SINGLE])


def is_undisputed(frame: DataFrame) -> Series[bool]:
    """Which runs gave an answer that did not fail the cross-check."""
    return (frame["status"] == Status.OK) & (frame["verdict"] != Verdict.DISAGREE)


def is_true(frame: DataFrame, column: str) -> Series[bool]:
    """Which runs gave an answer of which `column`, such as `imprecise`, holds."""
    return (frame["status"] == Status.OK) & frame.reindex(columns=[column])[column].isin([True])


def is_approximate(frame: DataFrame) -> Series[bool]:
    return is_true(frame, "approximate") | (frame["verdict"] == Verdict.APPROXIMATE)


def each_record_once(frame: DataFrame) -> DataFrame:
    """Identical circuits share their runs, so one record can stand on several lines."""
    return frame.drop_duplicates("id") if "id" in frame else frame


def verdict_counts(frame: DataFrame) -> dict[str, int]:
    """How many answers have each verdict."""
    frame = each_record_once(frame)
    verdicts = list(frame["verdict"][frame["status"] == Status.OK]) if len(frame) else []
    return {verdict.value: verdicts.count(verdict) for verdict in Verdict}


def row_parameters(frame: DataFrame) -> dict[int, dict[str, Any]]:
    rows = frame[["row", "parameters"]].drop_duplicates("row").sort_values("row")
    return dict(zip(rows["row"], rows["parameters"], strict=True))


def select(frame: DataFrame, filters: Mapping[str, Any]) -> DataFrame:
    """The runs that pass the `family`, `simulators` and `where` of a plot or a speed-up.

    A row that lacks a parameter has the value false for it.
    """
    for key, column in (("family", "family"), ("simulators", "label")):
        if key in filters:
            frame = frame[frame[column].isin(filters[key])]
    for name, wanted in filters.get("where", {}).items():
        if name == "task":
            frame = frame[frame["task"].isin(wanted)]
        elif name == "experiment" and not any(name in each for each in frame["parameters"]):
            frame = frame[(frame["experiment"] + 1).isin(wanted)]
        else:
            rows = row_parameters(frame).items()
            frame = frame[frame["row"].isin([r for r, p in rows if p.get(name, False) in wanted])]
    return frame


def settings(parameters: Mapping[str, Any]) -> list[str]:
    """Parameters as they stand in the keys of macros. A switch is named only where it is on.

    >>> settings({"n": 20, "relabel": True, "odd": False, "k": None})
    ['n=20', 'relabel']
    """
    return [
        name if value is True else f"{name}={value}"
        for name, value in parameters.items()
        if value is not None and value is not False
    ]
